#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "mesh/polygon.hpp"

namespace tdbem {

/// Whether a cut between two corners, by their positions, is better not made.
using Unwanted = std::function<bool(int64_t, int64_t)>;

/// Splits a polygon of n corners into n - 2 triangles, wound like it. It may be warped or not
/// convex, have corners on a straight side, and touch itself, as a keyhole does. The result is
/// empty if its sides cross so that it has no inside.
std::vector<CornerTriple> triangulate_polygon(std::span<const Vec3> polygon,
                                              const Unwanted& unwanted);

}  // namespace tdbem
