#include "mesh/sphere.hpp"

#include <algorithm>
#include <array>

#include "mesh/topology.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// 12.6 million triangles, which take a few GB to make; nobody can solve on the next.
constexpr int64_t highest_level = 9;

void add_triangle(Mesh& mesh, const std::array<int64_t, 3>& corners) {
  mesh.add_face(corners, 0, mesh.face_count());
}

/// The cube [-1, 1]^3 with 8 triangles around the centre of each side.
Mesh make_cube() {
  Mesh cube;
  const auto vertex = [&](const Vec3& point) {
    const int64_t index = std::ranges::find(cube.vertices, point) - cube.vertices.begin();
    if (index == cube.vertex_count()) cube.vertices.push_back(point);
    return index;
  };
  constexpr std::array<Vec3, 3> axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (size_t axis = 0; axis < 3; ++axis) {
    for (const Vec3& centre : {axes[axis], Vec3{} - axes[axis]}) {
      Vec3 along = axes[(axis + 1) % 3];
      for (int quarter = 0; quarter < 4; ++quarter) {
        const Vec3 across = cross(centre, along);
        const Vec3 corner = centre + along + across;
        add_triangle(cube, {vertex(centre), vertex(centre + along), vertex(corner)});
        add_triangle(cube, {vertex(centre), vertex(corner), vertex(centre + across)});
        along = across;
      }
    }
  }
  return cube;
}

/// Splits every triangle in 4 by the midpoints of its edges.
Mesh refine(const Mesh& coarse) {
  const Edges edges(coarse);
  Mesh fine;
  fine.vertices = coarse.vertices;
  for (const auto& [from, to] : edges.ends)
    fine.vertices.push_back(0.5 * (coarse.vertices[from] + coarse.vertices[to]));
  for (int64_t face = 0; face < coarse.face_count(); ++face) {
    const auto middle = [&](int64_t side) {
      return coarse.vertex_count() + edges.of_corner[3 * face + side % 3];
    };
    for (int64_t i = 0; i < 3; ++i)
      add_triangle(fine, {coarse.face(face)[i], middle(i), middle(i + 2)});
    add_triangle(fine, {middle(0), middle(1), middle(2)});
  }
  return fine;
}

}  // namespace

Mesh make_sphere(int64_t level) {
  if (level < 0 || level > highest_level)
    fail(TDBEM_ERROR_ARGUMENT, "the sphere's level must be from 0 to ", highest_level, ", not ",
         level);
  Mesh mesh = make_cube();
  for (int64_t k = 0; k < level; ++k) mesh = refine(mesh);
  for (Vec3& vertex : mesh.vertices) vertex = normalised(vertex);
  return mesh;
}

}  // namespace tdbem
