#pragma once

#include <array>
#include <cstdint>

#include "mesh/orientation.hpp"
#include "support/context.hpp"

namespace tdbem {

/// The widest gap along an edge that is a flaw of the mesh, such as a hanging node written in
/// single precision, and not an opening that the user meant.
double widest_flaw(const Mesh& mesh, const std::array<int64_t, 2>& edge);

/// Throws TDBEM_ERROR_UNSUPPORTED with the place if two rims run along each other. A rim holds the
/// jump at zero, so a hard wall would leak through a crack of no width.
void refuse_cracks(const Mesh& mesh, const Edges& edges);

/// Throws TDBEM_ERROR_UNSUPPORTED with the place if one surface passes through another, or stands
/// on it with its rim, without sharing edges there. The jump of the field changes abruptly along
/// that line, which continuous elements cannot follow. Closed bodies may touch.
void require_separate_surfaces(const Mesh& mesh, const Edges& edges, const Orientation& orientation,
                               const char* purpose);

/// A point where two faces that share no vertex pass through each other.
std::optional<Vec3> find_self_intersection(const Mesh& mesh, const Edges& edges,
                                           const Context& context);

}  // namespace tdbem
