#pragma once

#include <cstdint>

#include "mesh/mesh.hpp"

namespace tdbem {

/// The paper's unit sphere M_level, of 48 * 4^level triangles wound outwards.
Mesh make_sphere(int64_t level);

}  // namespace tdbem
