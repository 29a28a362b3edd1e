#pragma once

#include "response/state.hpp"

namespace tdbem {

/// Has the engine march the sources of a state's present pass until their sound has died away, and
/// records their traces. All processes call its functions together. After a failure the state is
/// whole, and needs a new Pass.
class Pass {
 public:
  /// Begins the next pass of the state, or goes on with the one that it has.
  Pass(const Plan& plan, Engine& engine, ResponseState& state, const Context& context);

  /// Takes the rest of a block of steps, or at most so many, and gives their number. The last one
  /// ends the state's pass.
  int64_t advance(const Context& context, const Poll& poll, int64_t most_steps);

 private:
  /// What a recording is after some further steps.
  struct Verdict {
    int64_t steps = 0;
    double tail = 1;
    bool is_finished = false;
  };

  [[nodiscard]] Verdict judge(const Context& context, IndexRange block, Recording& recording,
                              const NewSamples& samples) const;
  void add_local_forces(int64_t source, NewSamples& samples) const;
  void record() noexcept;

  const Plan& plan_;
  Engine& engine_;
  ResponseState& state_;
  std::vector<NewSamples> samples_;
  std::vector<Verdict> verdicts_;
};

}  // namespace tdbem
