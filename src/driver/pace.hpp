#pragma once

#include <algorithm>
#include <cstdint>

// When a task saves its progress, and how much it does in between. Neither reads a clock.
namespace tdbem::io::driver {

/// How many steps or frequencies fit into some time, judged by the last that were taken.
class Pace {
 public:
  /// The first call takes `first` steps, and none takes more than `most`.
  explicit Pace(int64_t first = 1, int64_t most = int64_t{1} << 20)
      : trusted_(first), most_(most) {}

  [[nodiscard]] int64_t steps_in(double seconds) const {
    if (!(seconds > 0)) return 1;
    // A few steps at once show whether a single one was slow, or the call.
    if (!knows_overhead_ && seconds_of_fewest_ > seconds && fewest_steps_ == 1)
      return least_step_ratio;
    if (overhead_ > most_overhead_share * seconds) seconds = time_over_overhead * overhead_;
    if (seconds >= static_cast<double>(trusted_) * seconds_per_step_) return trusted_;
    return std::max<int64_t>(static_cast<int64_t>(seconds / seconds_per_step_), 1);
  }

  void note(int64_t steps, double seconds) {
    // The first call has the set-up.
    if (seconds_per_step_ > 0) note_overhead(steps, seconds);
    seconds_per_step_ = seconds / static_cast<double>(steps);
    trusted_ = std::clamp(most_growth * steps, trusted_, most_);
  }

 private:
  /// What a call costs whatever its steps, as when it computes the filters of many probes anew. It
  /// is where the line through this call and the shortest one meets zero steps.
  void note_overhead(int64_t steps, double seconds) {
    if (fewest_steps_ == 0 || steps <= fewest_steps_) {
      fewest_steps_ = steps;
      seconds_of_fewest_ = seconds;
    } else if (steps >= least_step_ratio * fewest_steps_) {
      knows_overhead_ = true;
      const double slope =
          (seconds - seconds_of_fewest_) / static_cast<double>(steps - fewest_steps_);
      overhead_ = std::clamp(seconds_of_fewest_ - slope * static_cast<double>(fewest_steps_), 0.0,
                             seconds_of_fewest_);
    }
    overhead_ = std::min(overhead_, seconds);
  }

  /// Calls that spend more than this share on that would hardly get on, and are made longer.
  static constexpr double most_overhead_share = 0.6;
  static constexpr double time_over_overhead = 3;

  /// Calls that differ less are too much alike, beside the noise of the clock.
  static constexpr int64_t least_step_ratio = 4;

  /// A few steps say little about many, since some of a history's work comes every so many steps.
  static constexpr int64_t most_growth = 4;

  int64_t trusted_;
  int64_t most_;
  double seconds_per_step_ = 0;
  double overhead_ = 0;
  bool knows_overhead_ = false;
  int64_t fewest_steps_ = 0;
  double seconds_of_fewest_ = 0;
};

/// Keeps checkpoints an interval apart.
class CheckpointTimer {
 public:
  explicit CheckpointTimer(double interval) : asked_(interval), interval_(interval) {}

  /// After this time since the last checkpoint.
  [[nodiscard]] bool is_due(double elapsed) const { return elapsed >= interval_; }

  /// How long a piece of work should take. A response may take twice that, to finish a block.
  [[nodiscard]] double seconds_to_work() const { return asked_ / 2; }

  void note_saving(double seconds) {
    interval_ = std::clamp(seconds / most_time_for_saving, asked_, most_lengthening * asked_);
  }

 private:
  /// The interval grows by up to the second factor, so that saving takes only the first share.
  static constexpr double most_time_for_saving = 0.05;
  static constexpr double most_lengthening = 1.5;

  double asked_;
  double interval_;
};

}  // namespace tdbem::io::driver
