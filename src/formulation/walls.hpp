#pragma once

#include <vector>

#include "formulation/problem.hpp"
#include "mesh/orientation.hpp"
#include "mesh/topology.hpp"
#include "support/context.hpp"

// What the boundary condition and the side of the fluid ask of the surface.
namespace tdbem {

/// Throws TDBEM_ERROR_UNSUPPORTED, with the reason and the place, unless the surface suits them.
void check_walls(const Problem& problem, const Edges& edges, const Orientation& orientation);

/// For each face, whether its winding gives a normal that points away from the fluid.
std::vector<bool> faces_to_reverse(const Problem& problem, const Orientation& orientation);

/// What lies at the back of a face: a screen has fluid there, a body its inside, and the walls of a
/// room the open space around it.
enum class Behind : uint8_t { fluid, cavity, open_space };
std::vector<Behind> behind_faces(const Problem& problem);

/// Warns of a surface that can be solved, but is unlikely to be what the user meant.
void warn_of_doubtful_walls(const Problem& problem, const Context& context);

}  // namespace tdbem
