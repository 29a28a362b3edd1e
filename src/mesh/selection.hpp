#pragma once

#include <span>
#include <vector>

#include "mesh/mesh.hpp"

namespace tdbem {

/// The faces whose centroids lie in a ball, rising. It throws if there is none.
std::vector<int64_t> faces_in_ball(const Mesh& mesh, const Vec3& centre, double radius);

/// A mesh of these faces in this order, with their groups. Each face is its own origin.
Mesh part_of(const Mesh& mesh, std::span<const int64_t> faces);

void drop_unused_vertices(Mesh& mesh);

}  // namespace tdbem
