// Leaks, and allocations that fail. Every allocation of the default solve is failed, and a sample
// of those of other work, or all with the argument --all.
#include <limits>
#include <string_view>

#include "failing_allocator.hpp"
#include "small_solve.hpp"
#ifdef TDBEM_TEST_IO
#include "small_files.hpp"
#endif
#include "testing.h"

using namespace embedding;

namespace {

using Work = std::function<std::vector<double>(const Caller&)>;

/// The distance between the allocations of a sample.
int64_t sample_stride = 11;

/// Lets the call's allocations fail. After a failure, the same call must work on the same handles.
void call_watched(const char* text, const std::function<tdbem_status()>& call) {
  allocations.watched = true;
  const tdbem_status status = call();
  allocations.watched = false;
  if (status == TDBEM_SUCCESS) return;
  const int line = static_cast<int>(allocations.failures.first);
  check_status(status, TDBEM_ERROR_MEMORY, "memory", text, line);
  allocations.failures = {};
  call_once(text, call);
}

std::vector<double> with_failures(const Work& work, Failures failures) {
  allocations.next = 0;
  allocations.failures = failures;
  return work(call_watched);
}

/// Which allocations fail in one go.
enum class Failing : uint8_t { one, all_from_one_on, one_of_suitesparse };

/// Fails the allocations of `work` in turn. It must give the same numbers, and leak nothing.
void fail_allocations(const char* name, Failing failing, int64_t stride, const Work& work) {
  const bool suitesparse_only = failing == Failing::one_of_suitesparse;
  const std::vector<double> expected = work(call_once);  // Also fills the tables that last.
  with_failures(work, {.suitesparse_only = suitesparse_only});
  const int64_t count = allocations.next;
  print_message("%s: %ld allocations\n", name, count);
  assert_true(count > 0);
  const int64_t live = allocations.live;
  for (int64_t number = 0; number < count; number += stride) {
    const int64_t last =
        failing == Failing::all_from_one_on ? std::numeric_limits<int64_t>::max() : number;
    assert_same(with_failures(work, {number, last, suitesparse_only}), expected);
    if (allocations.live != live)
      fail_test("the failure of allocation %ld leaks %ld", number, allocations.live - live);
  }
}

void a_thousand_solves_leak_nothing(void**) {
  const std::vector<double> expected = small_solve(variants[0], call_once);
  const int64_t live = allocations.live;
  for (int cycle = 0; cycle < 1000; ++cycle)
    assert_same(small_solve(variants[0], call_once), expected);
  assert_int_equal(allocations.live, live);
}

void solves_survive_each_failed_allocation(void**) {
  for (const Variant& variant : variants)
    fail_allocations(variant.name, Failing::one, &variant == &variants[0] ? 1 : sample_stride,
                     std::bind_front(small_solve, variant));
}

void reporting_a_failure_needs_no_memory(void**) {
  fail_allocations("soft", Failing::all_from_one_on, sample_stride,
                   std::bind_front(small_solve, variants[0]));
}

void suitesparses_allocations_are_among_those_failed(void**) {
  fail_allocations("SuiteSparse", Failing::one_of_suitesparse, 1,
                   std::bind_front(small_solve, variants[0]));
}

void geometry_survives_each_failed_allocation(void**) {
  fail_allocations("geometry", Failing::one, sample_stride, small_geometry);
}

#ifdef TDBEM_TEST_IO
void files_survive_each_failed_allocation(void**) {
  const Folder folder;
  for (const Failing failing : {Failing::one, Failing::all_from_one_on}) {
    fail_allocations("tables", failing, sample_stride,
                     std::bind_front(small_tables, std::cref(folder)));
    fail_allocations("run", failing, sample_stride, std::bind_front(small_run, std::cref(folder)));
  }
}
#endif

}  // namespace

int main(int argc, char** argv) {
  if (argc > 1 && std::string_view(argv[1]) == "--all") sample_stride = 1;
  watch_suitesparse();
  const CMUnitTest tests[] = {
      cmocka_unit_test(a_thousand_solves_leak_nothing),
      cmocka_unit_test(solves_survive_each_failed_allocation),
      cmocka_unit_test(reporting_a_failure_needs_no_memory),
      cmocka_unit_test(suitesparses_allocations_are_among_those_failed),
      cmocka_unit_test(geometry_survives_each_failed_allocation),
#ifdef TDBEM_TEST_IO
      cmocka_unit_test(files_survive_each_failed_allocation),
#endif
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
