#pragma once

#include "formulation/discretisation.hpp"
#include "mesh/orientation.hpp"
#include "support/context.hpp"

// What the boundary condition and the side of the fluid ask of the surface.
namespace tdbem {

/// Throws TDBEM_ERROR_UNSUPPORTED, with the reason and the place, unless the surface suits them.
void check_walls(const Discretisation& discretisation, const Edges& edges,
                 const Orientation& orientation);

/// Warns of the first surface that lies inside a solid. The problem has no subdomains.
void warn_of_sealed_walls(const Discretisation& discretisation, const Context& context);

/// Warns of a surface that can be solved, but is unlikely to be what the user meant.
void warn_of_doubtful_walls(const Discretisation& discretisation, const Context& context);

}  // namespace tdbem
