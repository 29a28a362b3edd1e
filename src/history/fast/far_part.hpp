#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "history/fast/modes.hpp"
#include "history/fast/spreading.hpp"
#include "history/fast/transform.hpp"

namespace tdbem {

/// What does not change of one process's share of the far part.
struct FarPart {
  FarPart(const Discretisation& discretisation, const FastParameters& sizes,
          const ModeKernel& kernel, Stencils& stencils, const Context& context);

  [[nodiscard]] int64_t bytes() const { return spreading.bytes() + tables.bytes(); }

  FastParameters parameters;
  Processes processes;
  int64_t unknowns;
  std::vector<int32_t> free_unknowns;
  /// From here on the unknowns radiate through their rate of change, as an absorbing wall's do.
  int64_t first_monopole_unknown;
  ModeTransform inner;
  ModeTransform outer;
  Spreading spreading;
  ModeTables tables;
};

/// The oscillators of the inner box's modes, in the places that ModeSet gives them.
using InnerWave = std::vector<Oscillators>;

/// The ways from the surface to the inner box and back, and from there to the outer box and back.
/// All processes take them together.
class FarPaths {
 public:
  FarPaths(const FarPart& far, Spreading::Channels channels);

  /// A failure leaves it usable.
  void set_threads(int threads);

  /// Spreads densities[unknown][source], lets `multiply` change their modes, and gives this
  /// process's share of tested[source][unknown].
  void through_inner_box(std::span<const float> densities,
                         const std::function<void(const ModeColumn&, ModeBlock*)>& multiply,
                         std::span<double> tested);

  /// Takes two waves to the outer box, where `multiply(column, class, modes)` changes the values
  /// and the rates of both, and brings one or two back. Those may be the same waves.
  void through_outer_box(std::array<const InnerWave*, 2> waves,
                         const std::function<void(const ModeColumn&, int, ModeBlock*)>& multiply,
                         std::span<InnerWave* const> results);

 private:
  const FarPart& far_;
  Spreading::Channels channels_;
  Convolver inner_;
  Convolver outer_;
  std::vector<float> patch_sums_;
};

}  // namespace tdbem
