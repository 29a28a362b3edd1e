// A host that uses FFTW too. It links the OpenMP variant, whose planner has no lock.
#include <fftw3.h>

#include <atomic>
#include <barrier>
#include <thread>

#include "small_solve.hpp"
#include "testing.h"

using namespace embedding;

namespace {

const Variant& fast = variants.back();

/// Each source plans the transform of its signal.
void threads_plan_side_by_side(void**) {
  constexpr int rounds = 40;
  std::array<Body, 2> bodies;
  for (Body& body : bodies) {
    prepare(body, fast, 1, call_once);
    assert_ok(tdbem_operator_assemble(body.op));
  }
  std::barrier together(bodies.size());
  std::atomic<int> failures = 0;
  std::array<std::vector<double>, 2> results;
  const auto work = [&](int thread) {
    for (int round = 0; round < rounds; ++round) {
      together.arrive_and_wait();
      results[thread] = scatter(bodies[thread], 3.5, [&](const char*, const auto& call) {
        if (call() != TDBEM_SUCCESS) ++failures;
      });
    }
  };
  std::thread other(work, 1);
  work(0);
  other.join();
  assert_int_equal(failures.load(), 0);
  for (const std::vector<double>& result : results)
    assert_same(result, small_solve(fast, call_once));
}

/// FFTW calls this in place of starting threads.
void count_loop(void* (*work)(char*), char* jobs, size_t size, int count, void* loops) {
  ++*static_cast<int*>(loops);
  for (int job = 0; job < count; ++job) work(jobs + size * job);
}

void the_hosts_threads_serve_its_own_plans_alone(void**) {
  const std::vector<double> expected = small_solve(fast, call_once);
  static int loops = 0;
  fftw_threads_set_callback(count_loop, &loops);
  fftw_plan_with_nthreads(3);
  assert_true(small_solve(fast, call_once) == expected);
  assert_int_equal(loops, 0);
  assert_int_equal(fftw_planner_nthreads(), 3);

  constexpr int side = 64;
  std::vector<double> values(size_t{side} * side);
  fftw_plan plan =
      fftw_plan_r2r_2d(side, side, values.data(), values.data(), FFTW_DHT, FFTW_DHT, FFTW_ESTIMATE);
  fftw_execute(plan);
  fftw_destroy_plan(plan);
  assert_true(loops > 0);
}

}  // namespace

int main() {
  fftw_init_threads();
  const CMUnitTest tests[] = {
      cmocka_unit_test(threads_plan_side_by_side),
      cmocka_unit_test(the_hosts_threads_serve_its_own_plans_alone),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
