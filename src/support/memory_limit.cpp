#include "support/memory_limit.hpp"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <limits>
#include <optional>
#include <string_view>

#include "support/error.hpp"

namespace tdbem {
namespace {

std::string read_system_file(const std::string& path) {
  std::array<char, 4096> buffer{};
  std::FILE* file = std::fopen(path.c_str(), "re");
  if (file == nullptr) return {};
  const size_t length = std::fread(buffer.data(), 1, buffer.size(), file);
  std::fclose(file);
  return {buffer.data(), length};
}

/// The number that follows `key`, if there is one.
std::optional<int64_t> number_in(const std::string& path, std::string_view key = "") {
  const std::string content = read_system_file(path);
  size_t at = content.find(key);
  if (at != std::string::npos) at = content.find_first_not_of(" \t", at + key.size());
  int64_t number = 0;
  if (at == std::string::npos ||
      std::from_chars(&content[at], content.data() + content.size(), number).ec != std::errc())
    return std::nullopt;
  return number;
}

/// How one version of Linux's control groups names its files.
struct GroupFiles {
  const char* line;
  const char* root;
  const char* limit;
  const char* anonymous;
};

/// The least that this process's group, or one above it, has left. Cached files count as free.
int64_t free_in_control_group(const std::string& root, const GroupFiles& files) {
  const std::string groups = read_system_file(root + "/proc/self/cgroup");
  int64_t least = std::numeric_limits<int64_t>::max();
  size_t start = groups.find(files.line);
  if (start == std::string::npos) return least;
  start += std::string_view(files.line).size();
  for (std::string group = groups.substr(start, groups.find('\n', start) - start);;) {
    const std::string folder = text(root, files.root, group);
    if (const auto limit = number_in(folder + files.limit))
      least =
          std::min(least, *limit - number_in(folder + "/memory.stat", files.anonymous).value_or(0));
    const size_t slash = group.rfind('/');
    if (slash == std::string::npos) return least;
    group.resize(slash);
  }
}

/// What a limit of the process has left. `used` names its line in the status.
int64_t free_under_limit(int resource, const char* used) {
  constexpr int64_t unlimited = std::numeric_limits<int64_t>::max();
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur > unlimited) return unlimited;
  return static_cast<int64_t>(limit.rlim_cur) -
         number_in("/proc/self/status", used).value_or(0) * 1024;
}

int64_t processes_on_machine(const Processes& processes) {
  if (processes.size() == 1) return 1;
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  const auto machine = static_cast<double>(std::hash<std::string_view>()(name.data()));
  return std::ranges::count(value_of_each_process(processes, machine), machine);
}

std::string byte_text(double bytes) {
  const bool large = bytes >= 1e9;
  const double units = bytes / (large ? 1e9 : 1e6);
  return text(units < 100 ? std::round(units * 100) / 100 : std::round(units),
              large ? " GB" : " MB");
}

}  // namespace

int64_t free_on_machine(const std::string& root) {
  const auto kibibytes = number_in(root + "/proc/meminfo", "MemAvailable:");
  return std::min({kibibytes ? *kibibytes * 1024 : sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE),
                   free_in_control_group(root, {"0::", "/sys/fs/cgroup", "/memory.max", "anon"}),
                   free_in_control_group(root, {"0::", "/sys/fs/cgroup", "/memory.high", "anon"}),
                   free_in_control_group(root, {":memory:", "/sys/fs/cgroup/memory",
                                                "/memory.limit_in_bytes", "total_rss"})});
}

int64_t allowed_bytes(const Processes& processes, int64_t users_limit) {
  const int64_t neighbours = processes_on_machine(processes);
  int64_t allowed = users_limit;
  processes.collectively([&] {
    if (allowed == 0)
      allowed = std::min({free_on_machine() / neighbours, free_under_limit(RLIMIT_AS, "VmSize:"),
                          free_under_limit(RLIMIT_DATA, "VmData:")});
  });
  return std::max<int64_t>(allowed, 0);
}

void require_memory(double needed, int64_t allowed, const std::string& what, const char* advice) {
  if (!(needed <= static_cast<double>(allowed)))
    fail(TDBEM_ERROR_MEMORY, what, " needs an estimated ", byte_text(needed),
         " of memory, but this process may use ", byte_text(static_cast<double>(allowed)), ": ",
         advice);
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace tdbem
