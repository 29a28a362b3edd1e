#pragma once

#include <array>
#include <span>
#include <tuple>

#include "integration/triangle_pair.hpp"

namespace tdbem::pairs {

/// A product of Gauss rules that finds the moments of the distance r over a pair.
struct MomentRule {
  static constexpr int most_axis_points = 10;
  static constexpr int most_cut_points = 5;
  static constexpr int most_moments = 2 * most_cut_points;

  int x_points = 0;  ///< Along each of the triangle's two axes.
  int y_points = 0;
  /// That give the distribution of r, which the radii that cut a pair need. It is even, and 0 if no
  /// radius does.
  int cut_moments = 0;

  bool operator<(const MomentRule& other) const {
    return std::tie(x_points, y_points, cut_moments) <
           std::tie(other.x_points, other.y_points, other.cut_moments);
  }
};

/// A density f on [-1, 1] is taken to be 1 - t² times the polynomial that gives it its first
/// moments. Then ∫ (t - s)₊^j f(s) ds is the sum of [j][k][m] × t^m × the k-th moment.
using TruncatedPowerTable = std::array<
    std::array<std::array<double, MomentRule::most_moments + 5>, MomentRule::most_moments>,
    Integrands::highest_degree + 1>;

const TruncatedPowerTable& truncated_power_table(int moments);

/// Adds to the values of each pair. The result does not depend on the other pairs.
void integrate_by_moments(const PairRequest& request, MomentRule rule,
                          std::span<const TrianglePair* const> list);

}  // namespace tdbem::pairs
