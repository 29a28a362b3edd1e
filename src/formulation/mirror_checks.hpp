#pragma once

#include <span>
#include <string>
#include <vector>

#include "formulation/discretisation.hpp"
#include "mesh/topology.hpp"

// Uses of a mirror that have no meaning, or are unlikely to be meant.
namespace tdbem {

/// Throws TDBEM_ERROR_UNSUPPORTED, with the place, unless what is sunk into a baffle has a mouth.
void check_baffle(const Problem& problem, const MirrorContact& contact);

/// A message for each mirror that some faces or a rim just miss, with the gap and how to close it.
/// Such a gap changes the sound greatly, and the faces beside it are too large to resolve it.
std::vector<std::string> describe_mirror_gaps(const Discretisation& discretisation,
                                              const Edges& edges);

/// A message if some lie behind a mirror and none in front of it, or if a probe lies in the solid
/// behind a baffle. Else nothing.
std::string describe_probes_behind_mirror(const Discretisation& discretisation,
                                          std::span<const Vec3> probes);
std::string describe_directions_behind_mirror(const Discretisation& discretisation,
                                              std::span<const Vec3> directions);

}  // namespace tdbem
