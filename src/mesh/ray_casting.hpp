#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "mesh/box_tree.hpp"
#include "mesh/mesh.hpp"

namespace tdbem {

/// No edge or face of a designed shape lies along these, and all their components are far from
/// zero.
constexpr std::array<Vec3, 4> oblique_directions = {{{0.5377, 0.6133, 0.5786},
                                                     {0.6271, -0.5519, -0.5497},
                                                     {-0.5923, 0.5261, -0.6103},
                                                     {-0.5591, -0.6047, 0.5672}}};

BoxTree tree_of_faces(const Mesh& mesh, std::span<const int64_t> faces);

struct RayHit {
  double distance = 0;
  int64_t face = 0;
  bool from_behind = false;
};

/// Those of the faces that a ray passes through, the nearest first.
std::vector<RayHit> cast_ray(const Vec3& from, const Vec3& direction, const Mesh& mesh,
                             std::span<const int64_t> faces, const BoxTree& tree);

}  // namespace tdbem
