#pragma once

#include <array>
#include <functional>
#include <optional>

#include "mesh/box_tree.hpp"
#include "mesh/polygon.hpp"
#include "mesh/topology.hpp"

namespace tdbem {

/// Faces or edges that meet at less than this many radians go straight on. It covers the rounding
/// of a file's coordinates.
constexpr double least_bend = 1e-3;

double angle_between(const Vec3& a, const Vec3& b);

/// A point of a triangle.
struct Place {
  int64_t triangle = -1;
  std::array<double, 3> weights{};
  Vec3 point;
};

/// A mesh cut into triangles, in which points can be found. Corner 3 t + i is corner i of triangle
/// t, and also stands for the side that begins there.
struct Facets {
  explicit Facets(const Mesh& polygons);

  std::vector<int64_t> source_faces;  ///< Of each triangle, among the polygons.
  Mesh mesh;
  Edges edges;
  std::vector<Vec3> normals;
  std::vector<Box> boxes;
  BoxTree tree;

  static int64_t next(int64_t corner) { return corner % 3 == 2 ? corner - 2 : corner + 1; }

  [[nodiscard]] int64_t count() const { return mesh.face_count(); }
  [[nodiscard]] const Vec3& at(int64_t corner) const { return mesh.vertices[mesh.corners[corner]]; }
  [[nodiscard]] std::array<Vec3, 3> corners(int64_t triangle) const {
    return {at(3 * triangle), at(3 * triangle + 1), at(3 * triangle + 2)};
  }
  [[nodiscard]] Vec3 along(int64_t edge) const {
    return mesh.vertices[edges.ends[edge][1]] - mesh.vertices[edges.ends[edge][0]];
  }
  [[nodiscard]] Vec3 middle(int64_t edge) const {
    return mesh.vertices[edges.ends[edge][0]] + 0.5 * along(edge);
  }

  /// The triangles at an edge, if they are two and wound alike.
  [[nodiscard]] std::optional<std::array<int64_t, 2>> pair_at(int64_t edge) const;
  [[nodiscard]] bool have_same_groups(int64_t one, int64_t other) const;

  [[nodiscard]] Place nearest_in(int64_t triangle, const Vec3& point) const;

  /// The nearest point of the triangles that are `wanted`; its triangle is -1 if there is none
  /// within `reach`. A `hint` near it shortens the search.
  template <class Wanted>
  [[nodiscard]] Place nearest(const Vec3& point, int64_t hint, const Wanted& wanted,
                              double reach = Box::far) const {
    Place best;
    const auto visit = [&](int64_t triangle) {
      if (triangle == best.triangle || boxes[triangle].distance_to({point, point}) > reach ||
          std::abs(dot(normals[triangle], point - at(3 * triangle))) >= reach || !wanted(triangle))
        return;
      const Place place = nearest_in(triangle, point);
      if (const double distance = norm(place.point - point); distance < reach) {
        reach = distance;
        best = place;
      }
    };
    if (hint >= 0) visit(hint);
    tree.search_near(point, reach, visit);
    return best;
  }
};

/// The sets of triangles that are connected through certain edges.
struct Patches {
  Patches(const Facets& facets, const std::function<bool(int64_t edge)>& connects);

  std::vector<int64_t> of_triangle;  ///< A patch is named by its first triangle.
  std::vector<double> areas;
  /// Four times the area over the perimeter, which is the diameter of a disc.
  std::vector<double> widths;
};

/// For each corner, the first corner at its vertex that it is connected to through certain edges.
std::vector<int64_t> fans_of(const Facets& facets,
                             const std::function<bool(int64_t edge)>& connects);

}  // namespace tdbem
