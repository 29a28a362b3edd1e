#pragma once

#include <span>

#include "integration/triangle_pair.hpp"

namespace tdbem {
namespace pairs {

/// Integrates measured pairs, each in the cheapest way that meets the tolerance. Returns the pairs
/// that no way does, whose values it leaves alone.
PendingPairs integrate_signed_pyramids(const PairRequest& request,
                                       std::span<const TrianglePair> list);

}  // namespace pairs

constexpr int highest_signed_power = pairs::highest_constant_degree - 1;

/// ∬ H(R - r) r^power / (4π) over two convex polygons in any position, by the signed pyramids, for
/// powers from -1 to highest_signed_power. The tolerance is a share of the value for R = ∞.
double power_integral(const Polygon& x, const Polygon& y, double radius, int power,
                      double tolerance);

}  // namespace tdbem
