#include "mesh/ray_casting.hpp"

#include <algorithm>

#include "mesh/polygon.hpp"

namespace tdbem {
namespace {

bool ray_meets(const Vec3& from, const Vec3& direction, const Box& box) {
  double enter = 0;
  double leave = Box::far;
  for (const auto axis : {&Vec3::x, &Vec3::y, &Vec3::z}) {
    const double at_low = (box.low.*axis - from.*axis) / direction.*axis;
    const double at_high = (box.high.*axis - from.*axis) / direction.*axis;
    enter = std::max(enter, std::min(at_low, at_high));
    leave = std::min(leave, std::max(at_low, at_high));
  }
  return enter <= leave;
}

/// Counts a fan of triangles modulo 2, which is right for non-convex faces too.
bool ray_crosses(const Vec3& from, const Vec3& direction, const Mesh& mesh, int64_t face) {
  const auto corners = mesh.face(face);
  bool crosses = false;
  for (size_t i = 1; i + 1 < corners.size(); ++i) {
    const Vec3 a = mesh.vertices[corners[0]] - from;
    const Vec3 b = mesh.vertices[corners[i]] - from;
    const Vec3 c = mesh.vertices[corners[i + 1]] - from;
    const bool ahead = dot(a, cross(b - a, c - a)) > 0;
    const auto passes = [&](const Vec3& p, const Vec3& q) {
      return (dot(direction, cross(p, q)) > 0) == ahead;
    };
    if (passes(a, b) && passes(b, c) && passes(c, a)) crosses = !crosses;
  }
  return crosses;
}

}  // namespace

BoxTree tree_of_faces(const Mesh& mesh, std::span<const int64_t> faces) {
  std::vector<Box> boxes(faces.size());
  for (size_t index = 0; index < faces.size(); ++index)
    for (const int64_t vertex : mesh.face(faces[index])) boxes[index].add(mesh.vertices[vertex]);
  return BoxTree(boxes);
}

std::vector<RayHit> cast_ray(const Vec3& from, const Vec3& direction, const Mesh& mesh,
                             std::span<const int64_t> faces, const BoxTree& tree) {
  std::vector<RayHit> hits;
  const auto try_face = [&](int64_t index) {
    if (!ray_crosses(from, direction, mesh, faces[index])) return;
    const Polygon polygon = mesh.polygon(faces[index]);
    const Vec3 normal = area_vector(polygon);
    if (const double slope = dot(direction, normal); slope != 0)
      hits.push_back({dot(polygon[0] - from, normal) / slope, faces[index], slope > 0});
  };
  tree.search([&](const Box& box) { return ray_meets(from, direction, box); }, try_face);
  std::ranges::sort(hits, {}, &RayHit::distance);
  return hits;
}

}  // namespace tdbem
