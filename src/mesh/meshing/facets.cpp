#include "mesh/meshing/facets.hpp"

#include "mesh/disjoint_sets.hpp"

namespace tdbem {
namespace {

Mesh cut_into_triangles(const Mesh& polygons, std::vector<int64_t>& source_faces) {
  Mesh triangles;
  triangles.vertices = polygons.vertices;
  triangles.group_lists = polygons.group_lists;
  for (int64_t face = 0; face < polygons.face_count(); ++face) {
    const auto ring = polygons.face(face);
    for (const auto& [a, b, c] : triangulate_convex(polygons.polygon(face))) {
      triangles.add_part_of(polygons, face, std::array{ring[a], ring[b], ring[c]});
      source_faces.push_back(face);
    }
  }
  return triangles;
}

std::vector<Box> boxes_of(const Facets& facets) {
  std::vector<Box> boxes(facets.count());
  for (int64_t triangle = 0; triangle < facets.count(); ++triangle)
    boxes[triangle] = bounding_box(facets.corners(triangle));
  return boxes;
}

}  // namespace

double angle_between(const Vec3& a, const Vec3& b) {
  return std::atan2(norm(cross(a, b)), dot(a, b));
}

Facets::Facets(const Mesh& polygons)
    : mesh(cut_into_triangles(polygons, source_faces)),
      edges(mesh),
      boxes(boxes_of(*this)),
      tree(boxes) {
  for (int64_t triangle = 0; triangle < count(); ++triangle)
    normals.push_back(unit_normal(corners(triangle)));
}

std::optional<std::array<int64_t, 2>> Facets::pair_at(int64_t edge) const {
  const auto sides = edges.sides(edge);
  if (sides.size() != 2 || sides[0].forward == sides[1].forward) return std::nullopt;
  return std::array{sides[0].face, sides[1].face};
}

bool Facets::have_same_groups(int64_t one, int64_t other) const {
  return mesh.groups[one] == mesh.groups[other] &&
         std::ranges::equal(mesh.further_groups(one), mesh.further_groups(other));
}

Place Facets::nearest_in(int64_t triangle, const Vec3& point) const {
  const auto at = corners(triangle);
  const auto weights = nearest_in_triangle(at, point);
  // In this form, a coordinate that all corners share is kept to the last bit.
  return {triangle, weights, at[0] + weights[1] * (at[1] - at[0]) + weights[2] * (at[2] - at[0])};
}

Patches::Patches(const Facets& facets, const std::function<bool(int64_t)>& connects)
    : of_triangle(facets.count()), areas(facets.count()), widths(facets.count()) {
  DisjointSets sets(facets.count());
  std::vector<int64_t> borders;
  for (int64_t edge = 0; edge < facets.edges.count(); ++edge) {
    const auto sides = facets.edges.sides(edge);
    if (!connects(edge))
      borders.push_back(edge);
    else
      for (const Side& side : sides) sets.join(sides[0].face, side.face);
  }
  for (int64_t triangle = 0; triangle < facets.count(); ++triangle)
    areas[of_triangle[triangle] = sets.find(triangle)] += area(facets.corners(triangle));
  std::vector<double> perimeters(facets.count());
  for (const int64_t edge : borders)
    for (const Side& side : facets.edges.sides(edge))
      perimeters[of_triangle[side.face]] += norm(facets.along(edge));
  for (int64_t patch = 0; patch < facets.count(); ++patch)
    widths[patch] = perimeters[patch] > 0 ? 4 * areas[patch] / perimeters[patch] : Box::far;
}

std::vector<int64_t> fans_of(const Facets& facets, const std::function<bool(int64_t)>& connects) {
  DisjointSets sets(3 * facets.count());
  const auto corner_at = [](const Side& side, bool first_end) {
    return side.forward == first_end ? side.corner : Facets::next(side.corner);
  };
  for (int64_t edge = 0; edge < facets.edges.count(); ++edge) {
    if (!connects(edge)) continue;
    const auto sides = facets.edges.sides(edge);
    for (const Side& side : sides)
      for (const bool first_end : {true, false})
        sets.join(corner_at(sides[0], first_end), corner_at(side, first_end));
  }
  std::vector<int64_t> fans(3 * facets.count());
  for (int64_t corner = 0; corner < std::ssize(fans); ++corner) fans[corner] = sets.find(corner);
  return fans;
}

}  // namespace tdbem
