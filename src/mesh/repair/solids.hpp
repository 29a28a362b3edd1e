#pragma once

#include <vector>

#include "mesh/repair/arrangement.hpp"

namespace tdbem {

struct Wetting {
  std::vector<bool> has_fluid;  ///< For each side of each face, numbered as FaceSide has it.
  std::vector<bool> is_buried;  ///< For each face, whether it is no wall of the united bodies.
};

/// Tells solid from fluid among the regions of an arrangement. With the fluid outside, all that
/// joined surfaces enclose is solid. For a room see docs/using/meshes.md.
Wetting find_wetting(const Arrangement& arrangement, const Mesh& given, bool is_room);

}  // namespace tdbem
