#include "mesh/selection.hpp"

#include <algorithm>

#include "mesh/groups.hpp"
#include "mesh/polygon.hpp"
#include "mesh/topology.hpp"
#include "support/error.hpp"

namespace tdbem {

std::vector<int64_t> faces_in_ball(const Mesh& mesh, const Vec3& centre, double radius) {
  std::vector<int64_t> faces;
  double nearest = HUGE_VAL;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    const double distance = norm(centroid(mesh.polygon(face)) - centre);
    nearest = std::min(nearest, distance);
    if (distance <= radius) faces.push_back(face);
  }
  if (faces.empty())
    fail(TDBEM_ERROR_ARGUMENT, "the nearest centroid of a face is ", three_digits(nearest),
         " from the ball's centre");
  return faces;
}

Mesh part_of(const Mesh& mesh, std::span<const int64_t> faces) {
  Mesh part;
  part.group_lists = mesh.group_lists;
  // The true shape is that of the whole, on which the part lies.
  part.curved_edges = mesh.curved_edges;
  part.crease_angle = mesh.crease_angle;
  part.facets = mesh.facets;
  part.longest_edges = mesh.longest_edges;
  std::vector<int64_t> new_vertex(mesh.vertices.size(), -1);
  std::vector<int64_t> corners;
  for (const int64_t face : faces) {
    corners.clear();
    for (const int64_t vertex : mesh.face(face)) {
      if (new_vertex[vertex] < 0) {
        new_vertex[vertex] = part.vertex_count();
        part.vertices.push_back(mesh.vertices[vertex]);
      }
      corners.push_back(new_vertex[vertex]);
    }
    part.add_part_of(mesh, face, corners);
    part.origins.back() = part.face_count() - 1;
  }
  for (const auto& [group, size] : group_sizes(part))
    if (const auto name = mesh.group_names.find(group); name != mesh.group_names.end())
      part.group_names.insert(*name);
  return part;
}

void drop_unused_vertices(Mesh& mesh) {
  const std::vector<bool> used = used_vertices(mesh);
  std::vector<int64_t> numbers(used.size());
  int64_t kept = 0;
  for (size_t vertex = 0; vertex < used.size(); ++vertex) {
    if (!used[vertex]) continue;
    numbers[vertex] = kept;
    mesh.vertices[kept++] = mesh.vertices[vertex];
  }
  mesh.vertices.resize(kept);
  mesh.vertices.shrink_to_fit();
  for (int64_t& vertex : mesh.corners) vertex = numbers[vertex];
}

}  // namespace tdbem
