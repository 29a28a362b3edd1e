#pragma once

#include "potentials/distant/equivalent_sources.hpp"

// The vector kernels of a distant field. Each works on `width` snapshots of the densities side by
// side, and a snapshot's numbers do not depend on its place. Call simd_target() first.
namespace tdbem {

/// A width is one or two times this.
constexpr int snapshot_multiple = 16;
constexpr int most_snapshots = 2 * snapshot_multiple;

/// A probe at `place / nearness` from the centre of some monopoles, in cells. With a nearness of 0
/// it is a direction. `place` has a length of at most 1.
struct Listener {
  std::array<float, 3> place{};
  float nearness = 0;
  float length = 0;        ///< Of `place`.
  float amplitude = 0;     ///< Of a monopole at the distance 1 / nearness.
  float centre_delay = 0;  ///< In steps.
  float steps_per_cell = 0;
};

/// Adds to strengths[monopole][width], from densities[unknown][width].
void spread_snapshots(const EquivalentSources& sources, const float* densities, int width,
                      float* strengths);

/// Adds each monopole's sound to bins[step][width], with a cubic B-spline round its delay.
void delay_and_sum(const EquivalentSources& sources, const float* strengths, int width,
                   const Listener& listener, float* bins);

}  // namespace tdbem
