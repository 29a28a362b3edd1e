// Hosts with threads of their own. CI also runs this under the thread sanitizer.
#include <latch>
#include <string>
#include <thread>

#include "small_solve.hpp"
#include "testing.h"

using namespace embedding;

namespace {

constexpr int host_threads = 8;

/// Runs `work(thread, caller)` on all host threads at once. CMocka's checks serve one thread alone.
void run_together(const std::function<void(int, const Caller&)>& work) {
  std::array<std::string, host_threads> failures;
  std::latch start(host_threads);
  std::vector<std::thread> threads;
  threads.reserve(host_threads);
  for (int thread = 0; thread < host_threads; ++thread) {
    threads.emplace_back([&, thread] {
      start.arrive_and_wait();
      work(thread, [&](const char* text, const std::function<tdbem_status()>& call) {
        if (call() != TDBEM_SUCCESS && failures[thread].empty())
          failures[thread] = std::string(text) + ": " + tdbem_last_error();
      });
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (const std::string& failure : failures) assert_string_equal(failure.c_str(), "");
}

// This comes first, so that the threads also meet in whatever the library sets up at first use.
void separate_problems_match_the_serial_result(void**) {
  std::array<std::vector<double>, host_threads> results;
  run_together([&](int thread, const Caller& caller) {
    results[thread] = small_solve(variants[thread % variants.size()], caller);
  });
  for (int thread = 0; thread < host_threads; ++thread)
    assert_same(results[thread], small_solve(variants[thread % variants.size()], call_once));
}

void share_operator(const Variant& variant, int64_t threads, tdbem_mesh mesh) {
  Body body;
  prepare(body, variant, threads, call_once, mesh);
  assert_ok(tdbem_operator_assemble(body.op));
  const auto centre = [](int thread) { return 3.5 + 0.1 * thread; };
  std::array<std::vector<double>, host_threads> results;
  run_together([&](int thread, const Caller& caller) {
    results[thread] = scatter(body, centre(thread), caller);
  });
  for (int thread = 0; thread < host_threads; ++thread)
    assert_same(results[thread], scatter(body, centre(thread), call_once));
}

void solvers_on_one_operator_match_the_serial_result(void**) {
  for (const Variant& variant : variants) share_operator(variant, 1, nullptr);
}

void each_solver_may_have_threads_of_its_own(void**) {
  Mesh sphere;
  assert_ok(tdbem_mesh_create_sphere(1, sphere.renewed()));
  share_operator(variants[0], 2, sphere);
}

void each_thread_has_its_own_message(void**) {
  std::array<std::string, host_threads> messages;
  std::latch all_failed(host_threads);
  run_together([&](int thread, const Caller&) {
    Mesh mesh;
    tdbem_mesh_create_sphere(-100 - thread, mesh.renewed());
    all_failed.arrive_and_wait();
    messages[thread] = tdbem_last_error();
  });
  for (int thread = 0; thread < host_threads; ++thread)
    assert_true(messages[thread].find(std::to_string(-100 - thread)) != std::string::npos);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(separate_problems_match_the_serial_result),
      cmocka_unit_test(solvers_on_one_operator_match_the_serial_result),
      cmocka_unit_test(each_solver_may_have_threads_of_its_own),
      cmocka_unit_test(each_thread_has_its_own_message),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
