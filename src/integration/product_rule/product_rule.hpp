#pragma once

#include "integration/triangle_pair.hpp"

namespace tdbem::pairs {

/// Under a window, what a pair's integrals may err by at the radii that cut it, in the terms of
/// `Integrands`. It is proportional to the tolerance.
double cut_tolerance(const PairRequest& request, const TrianglePair& pair);

/// Integrates pairs that lie apart with a Gauss rule on each triangle: those between two radii,
/// where the integrands are smooth, under a window those whose `cut_tolerance` it can meet, and for
/// sums at frequencies those that are short against the wave. It leaves those that would need more
/// than `most_points` pairs of points.
void integrate_by_product_rule(const PairRequest& request, int most_points, PendingPairs& pending);

}  // namespace tdbem::pairs
