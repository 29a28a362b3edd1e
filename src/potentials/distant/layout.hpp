#pragma once

#include <vector>

#include "potentials/traces.hpp"

namespace tdbem {

/// Of targets times unknowns. The filters of more have no room to be kept.
constexpr int64_t most_kept_filter_segments = 3'000'000;

/// A probe well away from the surface, or a direction.
struct DistantTarget {
  Vec3 place;
  bool is_direction = false;
  LagBounds lags;      ///< Of its filter. Its samples are counted from the first.
  int64_t column = 0;  ///< In a row of traces.
};

/// The sizes of a distant field, for densities that are the answer to a response's pulse with this
/// highest frequency. They are quick to find.
struct DistantLayout {
  DistantLayout(const Discretisation& discretisation, double highest, int64_t targets = 0);

  /// Whether the field is accurate on this surface, and quicker than the filters.
  bool is_suitable = false;

  double cell = 0;       ///< In the mesh's units.
  double monopoles = 0;  ///< About as many.
  double period = 0;     ///< Of the highest frequency, in steps.
  int64_t interval = 0;  ///< The steps from one snapshot of the densities to the next.
  int64_t overhang = 0;  ///< The steps by which the monopoles' delays exceed the surface's.
  int64_t ahead = 0;     ///< The later steps that the interpolation of a trace reads.
  int64_t behind = 0;    ///< And the earlier ones.

  /// A snapshot of a rate is a central difference over so many steps to either side.
  static constexpr int64_t difference_reach = 3;

  /// The last samples of a trace, which later densities still change a little.
  [[nodiscard]] int64_t provisional_samples() const { return ahead + overhang + difference_reach; }

  /// How far the next samples of a target with these lags reach back into the densities.
  [[nodiscard]] int64_t steps_read(LagBounds lags) const {
    return provisional_samples() + behind + lags.last - lags.first + overhang + difference_reach;
  }
};

/// The indices of the directions, or of the probes that are far enough from the surface.
std::vector<int64_t> distant_indices(const Discretisation& discretisation,
                                     const DistantLayout& layout, const Traces& traces);

}  // namespace tdbem
