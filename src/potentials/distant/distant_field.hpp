#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "potentials/distant/delay_and_sum.hpp"
#include "potentials/distant/layout.hpp"
#include "potentials/field.hpp"
#include "support/aligned_array.hpp"

namespace tdbem {

/// The traces of many distant targets, for densities that hold little above a band. It needs no
/// filter for each target, and agrees with those in the band. See docs/theory/potentials.md.
class DistantField {
 public:
  /// The sound that is on its way from one source to this process's targets. A new one is found
  /// from the densities, with the same rounding as if it had been kept.
  struct Arrivals {
    int64_t end = 0;           ///< The steps of the densities that it has had.
    std::vector<double> sums;  ///< [target][step], from the first step that a trace will read.
  };

  /// What `evaluate` reads and writes for one source.
  struct Channel {
    std::span<const double> densities;  ///< [step][unknown]
    Arrivals* arrivals = nullptr;
    std::span<double> traces;  ///< [sample][column]
  };

  /// The densities are those of `unknowns`. The discretisation must outlive the field.
  DistantField(const Discretisation& discretisation, const DistantLayout& layout, Sampling sampling,
               std::span<const DistantTarget> targets, std::span<const int32_t> unknowns,
               const Context& context);

  /// Gives this process's targets their samples of `steps`. The traces begin with the provisional
  /// samples before those, even before step 0, which it gives again. The densities begin at
  /// `first_step`, at least the layout's `steps_read` before the new ones unless that is 0. After a
  /// failure the arrivals are useless.
  void evaluate(const Context& context, int64_t first_step, IndexRange steps,
                std::span<const Channel> channels) const;

 private:
  struct Target {
    std::vector<Listener> listeners;  ///< One for each image.
    double scale = 0;
    int64_t column = 0;
  };

  /// The densities of a channel at a step.
  struct Snapshot {
    size_t channel = 0;
    int64_t step = 0;
    double scale = 1;  ///< Of its numbers in single precision.
  };

  /// Up to `most_snapshots` of them, side by side.
  struct Batch {
    std::vector<Snapshot> snapshots;
    int width = 0;
    AlignedArray<float> strengths;  ///< [monopole][width]
  };

  /// Some of the steps of one call of `evaluate`.
  struct Round {
    std::span<const Channel> channels;
    int64_t first_step = 0;  ///< Of the densities.
    IndexRange samples;      ///< That the traces have.
    IndexRange steps{};
    bool gives_traces = false;
    std::vector<Batch> batches{};
  };

  [[nodiscard]] Listener listener_of(const DistantTarget& target, const Image& image) const;
  [[nodiscard]] std::vector<double> densities_at(const Round& round,
                                                 const Snapshot& snapshot) const;
  void add_batch(Round& round, std::span<const Snapshot> snapshots) const;
  void take(const Context& context, Round round) const;
  void take_for_target(Round& round, int64_t index) const;

  /// The first step of the arrivals that the samples after `end` steps read.
  [[nodiscard]] int64_t first_arrival(int64_t end) const {
    return end - layout_.provisional_samples() - layout_.behind;
  }
  /// The steps from there to the last arrival that there is, or that a sample reads.
  [[nodiscard]] int64_t arrival_steps() const {
    return std::max(bins_ - layout_.overhang, layout_.ahead) - first_arrival(0);
  }

  const Discretisation& discretisation_;
  DistantLayout layout_;
  EquivalentSources sources_;
  std::vector<double> taps_;
  std::vector<Layer> layers_;  ///< Of each unknown.
  std::vector<Target> targets_;
  int64_t bins_ = 0;  ///< The delays that a snapshot can have, from minus the overhang on.
};

}  // namespace tdbem
