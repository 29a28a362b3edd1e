#pragma once

#include "mesh/repair/intersections.hpp"

namespace tdbem {

/// Cuts a face into triangles that have its further points as corners and its segments as edges.
/// Throws TDBEM_ERROR_MESH, with the place, if the segments are tangled.
std::vector<std::array<int64_t, 3>> cut_face(const Mesh& mesh, int64_t face,
                                             const Intersections& intersections, double tolerance);

}  // namespace tdbem
