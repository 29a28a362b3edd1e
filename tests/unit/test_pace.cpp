// When checkpoints come, on a simulated clock.
#include <random>

#include "driver/pace.hpp"
// CMocka comes last.
#include "testing.h"

using namespace tdbem::io::driver;

namespace {

constexpr double interval = 10;

/// The longest time between two checkpoints. A call may take twice the steps that it is asked
/// for, and the machine's speed varies by half.
double longest_gap(double step_seconds, double call_seconds, double saving_seconds) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> slowness(1, 1.5);
  Pace pace;
  CheckpointTimer timer(interval);
  double longest = 0;
  for (int checkpoint = 0; checkpoint < 100; ++checkpoint) {
    double elapsed = 0;
    int calls = 0;
    for (; !timer.is_due(elapsed); ++calls) {
      const int64_t asked = pace.steps_in(timer.seconds_to_work());
      const int64_t taken = slowness(random) > 1.25 ? 2 * asked : asked;
      const double seconds =
          slowness(random) * (call_seconds + static_cast<double>(taken) * step_seconds);
      pace.note(taken, seconds);
      elapsed += seconds;
    }
    assert_true(calls < 20);
    timer.note_saving(saving_seconds);
    longest = std::max(longest, elapsed);
  }
  return longest;
}

void a_checkpoint_is_less_than_two_intervals_late(void**) {
  for (const double step_seconds : {1e-4, 0.03, 0.7, 3.0})
    for (const double call_seconds : {0.0, 1.0}) {
      assert_true(longest_gap(step_seconds, call_seconds, 0.1) < 2.5 * interval);
      assert_true(longest_gap(step_seconds, call_seconds, 60) < 3 * interval);
    }
}

/// The seconds that 2,000 steps take, if each call costs some of its own.
double total_seconds(double step_seconds, double call_seconds) {
  Pace pace;
  double total = 0;
  for (int64_t done = 0; done < 2000;) {
    const int64_t steps = pace.steps_in(interval / 2);
    const double seconds = call_seconds + static_cast<double>(steps) * step_seconds;
    pace.note(steps, seconds);
    done += steps;
    total += seconds;
  }
  return total;
}

void calls_that_cost_more_than_the_interval_still_get_on(void**) {
  assert_true(total_seconds(0.5, 2 * interval) < 2 * total_seconds(0.5, 0));
}

void without_an_interval_every_step_is_saved(void**) {
  CheckpointTimer timer(0);
  timer.note_saving(1);
  assert_true(timer.is_due(0));
  assert_int_equal(Pace(8).steps_in(timer.seconds_to_work()), 1);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(a_checkpoint_is_less_than_two_intervals_late),
      cmocka_unit_test(calls_that_cost_more_than_the_interval_still_get_on),
      cmocka_unit_test(without_an_interval_every_step_is_saved),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
