#include "mesh/weld.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "mesh/box_tree.hpp"
#include "mesh/face_shape.hpp"
#include "mesh/topology.hpp"

namespace tdbem {
namespace {

/// A vertex moves by at most this share of its smallest face, which saves finely graded parts.
constexpr double largest_move = 0.25;

std::vector<int64_t> identity(int64_t count) {
  std::vector<int64_t> targets(count);
  std::iota(targets.begin(), targets.end(), 0);
  return targets;
}

/// For each vertex, the first used one at the very same point.
std::vector<int64_t> first_coincident(const Mesh& mesh) {
  const std::vector<bool> used = used_vertices(mesh);
  struct Entry {
    Vec3 point;
    int64_t vertex;
  };
  std::vector<Entry> entries;
  entries.reserve(used.size());
  for (int64_t vertex = 0; vertex < mesh.vertex_count(); ++vertex)
    if (used[vertex]) entries.push_back({mesh.vertices[vertex], vertex});
  std::ranges::sort(entries, {}, [](const Entry& entry) {
    return std::tie(entry.point.x, entry.point.y, entry.point.z, entry.vertex);
  });
  std::vector<int64_t> targets = identity(mesh.vertex_count());
  for (size_t i = 1; i < entries.size(); ++i)
    if (entries[i].point == entries[i - 1].point)
      targets[entries[i].vertex] = targets[entries[i - 1].vertex];
  return targets;
}

std::vector<double> weld_radii(const Mesh& mesh, double tolerance) {
  const Box box = bounding_box(used_points(mesh));
  const double radius = std::max(tolerance * box.diagonal(), double_rounding * box.reach());
  std::vector<double> radii(mesh.vertices.size(), radius);
  Polygon polygon;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    mesh.copy_polygon(face, polygon);
    const double length = measure_extent(polygon).length;
    // A face that is a point but for rounding needs no saving.
    if (length <= double_rounding * box.reach()) continue;
    for (const int64_t vertex : mesh.face(face))
      radii[vertex] = std::min(radii[vertex], largest_move * length);
  }
  return radii;
}

/// Each rim vertex that is still free takes the free ones near it. Those take no others, so that
/// a chain of close vertices cannot shrink to a point, and a crowd is searched only once.
std::vector<int64_t> first_nearby(const Mesh& mesh, double tolerance) {
  std::vector<int64_t> targets = identity(mesh.vertex_count());
  const std::vector<bool> on_rim = rim_vertices(mesh, Edges(mesh));
  std::vector<int64_t> rim;
  std::vector<Vec3> points;
  for (int64_t vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
    if (!on_rim[vertex]) continue;
    rim.push_back(vertex);
    points.push_back(mesh.vertices[vertex]);
  }
  if (rim.empty()) return targets;

  const std::vector<double> radii = weld_radii(mesh, tolerance);
  const BoxTree tree(points);
  for (const int64_t taker : rim) {
    if (targets[taker] != taker) continue;
    const Vec3& point = mesh.vertices[taker];
    const Box near = Box{point, point}.widened(radii[taker]);
    tree.search([&](const Box& box) { return box.meets(near); },
                [&](int64_t i) {
                  const int64_t vertex = rim[i];
                  const double distance = norm(points[i] - point);
                  if (vertex > taker && distance <= radii[taker] && targets[vertex] == vertex &&
                      distance <= radii[vertex])
                    targets[vertex] = taker;
                });
  }
  return targets;
}

void redirect(Mesh& mesh, const std::vector<int64_t>& targets, Tally& welded) {
  for (int64_t vertex = 0; vertex < mesh.vertex_count(); ++vertex)
    if (targets[vertex] != vertex) welded.add(mesh.vertices[vertex]);
  for (int64_t& vertex : mesh.corners) vertex = targets[vertex];
}

}  // namespace

void weld_vertices(Mesh& mesh, double tolerance, Tally& welded) {
  redirect(mesh, first_coincident(mesh), welded);
  if (tolerance > 0) redirect(mesh, first_nearby(mesh, tolerance), welded);
}

}  // namespace tdbem
