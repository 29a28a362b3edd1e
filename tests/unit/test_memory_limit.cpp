// The free memory, as Linux's files tell it.
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "support/memory_limit.hpp"
#include "testing.h"

namespace {

void each_limit_of_a_control_group_counts(void**) {
  std::string root = std::filesystem::temp_directory_path() / "tdbem-limits-XXXXXX";
  assert_non_null(mkdtemp(root.data()));
  const auto free_with = [&](const std::string& name, const char* content) {
    std::filesystem::create_directories(std::filesystem::path(root + name).parent_path());
    std::ofstream(root + name) << content;
    return tdbem::free_on_machine(root);
  };
  assert_int_equal(free_with("/proc/meminfo", "MemTotal: 99 kB\nMemAvailable:   10 kB\n"), 10240);
  assert_int_equal(free_with("/proc/self/cgroup", "0::/jobs/ours\n"), 10240);
  assert_int_equal(free_with("/sys/fs/cgroup/jobs/ours/memory.high", "max\n"), 10240);
  assert_int_equal(free_with("/sys/fs/cgroup/jobs/ours/memory.max", "9000\n"), 9000);
  assert_int_equal(free_with("/sys/fs/cgroup/jobs/memory.high", "8000\n"), 8000);
  assert_int_equal(free_with("/sys/fs/cgroup/jobs/memory.stat", "anon 500\nfile 4000\n"), 7500);
  std::filesystem::remove_all(root);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(each_limit_of_a_control_group_counts)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
