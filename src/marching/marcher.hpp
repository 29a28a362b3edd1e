#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "marching/operator.hpp"
#include "marching/wall_memory.hpp"

namespace tdbem {

/// Solves for one step's density after another, given their loads. With several sources, the
/// loads and densities of a step are those of each in turn.
class Marcher {
 public:
  using StepLoad = std::function<std::span<const double>()>;

  Marcher(const Operator& op, int threads, int sources = 1);

  [[nodiscard]] int64_t step() const { return step_; }

  void set_threads(int threads) {
    history_->set_threads(threads);
    threads_ = threads;
  }

  /// See History::restart. It leaves the memory of the walls to the caller.
  void restart(int64_t step, std::span<const double> densities);

  [[nodiscard]] WallMemory& walls(int64_t source) { return walls_[source]; }

  /// Takes a step on all processes, or fails on all and changes nothing. `load` gives the step's
  /// right-hand side; it and `poll` may throw. The density lasts until the next call.
  std::span<const double> advance(const StepLoad& load, const Poll& poll);

  // The three parts of a step, for a caller whose load depends on the density.

  /// The load less the history, on all processes. It lasts until the next call.
  std::span<double> residual(const StepLoad& load, const Poll& poll);

  /// Multiplies by the inverse of A_0. It does not communicate.
  void solve(std::span<double> values);

  /// Ends the step. `for_walls` is the density as it drives the oscillators of materials.
  void accept(std::span<const double> density, std::span<const double> for_walls) noexcept;

 private:
  const Operator& op_;
  std::unique_ptr<History> history_;
  std::vector<WallMemory> walls_;
  std::vector<int64_t> constrained_;
  /// The residual, which becomes the density, and a count of failures: one sum a step gives both.
  std::vector<double> message_;
  std::vector<double> scratch_;
  int threads_ = 1;
  int64_t step_ = 0;
};

}  // namespace tdbem
