#include "mesh/repair/face_cutting.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <set>

#include "mesh/box_tree.hpp"
#include "mesh/polygon.hpp"
#include "mesh/topology.hpp"
#include "mesh/triangulation.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

using Ends = std::pair<int32_t, int32_t>;

/// A constrained Delaunay triangulation of one face. Its points are moved into the face's plane,
/// and onto its sides, so that rounding cannot turn a triangle over.
class FaceCutter {
 public:
  FaceCutter(const Mesh& mesh, int64_t face, const Intersections& found, double tolerance)
      : points_(found.points),
        tolerance_(tolerance),
        normal_(unit_normal(mesh.polygon(face))),
        left_(found.faces[face].points),
        cut_(outline(
            mesh.polygon(face),
            std::span(found.corners).subspan(mesh.face_starts[face], mesh.face(face).size()))) {
    cut_.make_delaunay();
    // Neighbours follow each other, which keeps the walks short.
    std::vector<Vec3> inner;
    inner.reserve(left_.size());
    for (const int64_t point : left_) inner.push_back(points_[point]);
    if (inner.empty()) return;
    const BoxTree tree(inner);
    for (const int64_t index : tree.items(tree.nodes()[0])) insert(left_[index]);
  }

  /// False if they cannot all be edges.
  bool add_segments(const std::vector<Segment>& segments) {
    std::set<Ends> missing;
    const BoxTree tree(cut_.points);
    for (const Segment& segment : segments) {
      const std::vector<int32_t> chain = points_along(segment, tree);
      for (size_t i = 1; i < chain.size(); ++i) missing.insert(std::minmax(chain[i - 1], chain[i]));
    }
    for (int32_t half = 0; half < cut_.halves(); ++half)
      if (missing.erase(ends_of(half)) > 0) cut_.set_fixed(half, true);
    if (!std::ranges::all_of(missing, [&](const Ends& ends) { return recover(ends); }))
      return false;
    cut_.make_delaunay();
    return true;
  }

  /// A part of the face that is narrower than the tolerance has repeated points, and is left out.
  [[nodiscard]] std::vector<std::array<int64_t, 3>> triangles() const {
    std::vector<std::array<int64_t, 3>> all;
    for (int32_t half = 0; half < cut_.halves(); half += 3) {
      const int64_t a = numbers_[cut_.from(half)];
      const int64_t b = numbers_[cut_.from(half + 1)];
      const int64_t c = numbers_[cut_.from(half + 2)];
      if (a != b && b != c && c != a) all.push_back({a, b, c});
    }
    return all;
  }

 private:
  [[nodiscard]] bool is_on(const Segment& segment, int64_t point) const {
    const auto [low, high] = std::minmax(segment[0], segment[1]);
    return distance_to_segment(points_[low], points_[high], points_[point]) <= tolerance_;
  }

  /// The face with the points on its sides as further corners. The others stay in `left_`.
  Mesh outline(const Polygon& corners, std::span<const int64_t> ring) {
    Mesh face;
    std::vector<int64_t> all = left_;
    all.insert(all.end(), ring.begin(), ring.end());
    for (size_t i = 0; i < ring.size(); ++i) {
      const Segment side = {ring[i], ring[(i + 1) % ring.size()]};
      const Vec3 along = corners[(i + 1) % ring.size()] - corners[i];
      std::vector<std::pair<double, int64_t>> on_side = {{0, ring[i]}};
      for (const int64_t point : all)
        if (const double share = dot(points_[point] - corners[i], along) / dot(along, along);
            point != side[0] && point != side[1] && share > 0 && share < 1 && is_on(side, point))
          on_side.emplace_back(share, point);
      std::ranges::sort(on_side);
      for (const auto& [share, point] : on_side) {
        face.vertices.push_back(corners[i] + share * along);
        numbers_.push_back(point);
      }
    }
    const std::set<int64_t> taken(numbers_.begin(), numbers_.end());
    std::erase_if(left_, [&](int64_t point) { return taken.contains(point); });
    std::vector<int64_t> order(face.vertices.size());
    std::iota(order.begin(), order.end(), 0);
    face.add_face(order, 0, 0);
    return face;
  }

  void insert(int64_t number) {
    const Vec3 point = points_[number] - dot(points_[number] - cut_.points[0], normal_) * normal_;
    const auto [half, is_reached] = cut_.locate(cut_.triangles() - 1, point);
    if (is_reached) {
      cut_.split_triangle(half / 3, point);
    } else {
      const Vec3 along = cut_.along(half);
      const double share = dot(point - cut_.start(half), along) / dot(along, along);
      cut_.split_edge(half, cut_.start(half) + std::clamp(share, 1e-6, 1 - 1e-6) * along);
    }
    numbers_.push_back(number);
    cut_.make_delaunay();
    cut_.changed.clear();
  }

  [[nodiscard]] std::vector<int32_t> points_along(const Segment& segment,
                                                  const BoxTree& tree) const {
    const Vec3 start = points_[segment[0]];
    const Box near = bounding_box(std::array{start, points_[segment[1]]}).widened(4 * tolerance_);
    std::vector<int32_t> chain;
    tree.search([&](const Box& box) { return box.meets(near); },
                [&](int64_t point) {
                  if (is_on(segment, numbers_[point])) chain.push_back(static_cast<int32_t>(point));
                });
    std::ranges::sort(chain, {}, [&](int32_t point) {
      return dot(cut_.points[point] - start, points_[segment[1]] - start);
    });
    return chain;
  }

  [[nodiscard]] Ends ends_of(int32_t half) const {
    return std::minmax(cut_.from(half), cut_.to(half));
  }

  [[nodiscard]] bool cross_each_other(const Ends& a, const Ends& b) const {
    const auto separates = [&](const Ends& line, const Ends& pair) {
      const Vec3 start = cut_.points[line.first];
      const Vec3 left = normalised(cross(normal_, cut_.points[line.second] - start));
      const auto [low, high] = std::minmax({dot(left, cut_.points[pair.first] - start),
                                            dot(left, cut_.points[pair.second] - start)});
      // Rounding alone must not put a point on a side.
      const double margin = 1e-3 * tolerance_;
      return low < -margin && high > margin;
    };
    return a.first != b.first && a.first != b.second && a.second != b.first &&
           a.second != b.second && separates(a, b) && separates(b, a);
  }

  /// Flips the edges that cross a segment until it is an edge itself, after Sloan (1993).
  bool recover(const Ends& segment) {
    std::vector<int32_t> crossed;
    std::deque<Ends> waiting;
    for (int32_t half = 0; half < cut_.halves(); ++half) {
      if (ends_of(half) == segment) crossed.push_back(half / 3);
      if (!cross_each_other(ends_of(half), segment)) continue;
      if (cut_.is_fixed(half)) return false;
      crossed.push_back(half / 3);
      if (half < cut_.twin(half)) waiting.push_back(ends_of(half));
    }
    const auto find = [&](const Ends& ends) {
      for (const int32_t triangle : crossed)
        for (int32_t half = 3 * triangle; half < 3 * triangle + 3; ++half)
          if (ends_of(half) == ends) return half;
      return -1;
    };
    for (size_t tries = 4 * crossed.size() * crossed.size(); !waiting.empty();
         waiting.pop_front()) {
      if (tries-- == 0) return false;
      const int32_t half = find(waiting.front());
      Ends edge = std::minmax(cut_.from(Triangulation::previous(half)),
                              cut_.from(Triangulation::previous(cut_.twin(half))));
      if (cross_each_other(edge, waiting.front()))
        cut_.flip(half);
      else
        edge = waiting.front();
      if (cross_each_other(edge, segment)) waiting.push_back(edge);
    }
    const int32_t half = find(segment);
    if (half >= 0) cut_.set_fixed(half, true);
    return half >= 0;
  }

  const std::vector<Vec3>& points_;
  double tolerance_;
  Vec3 normal_;
  std::vector<int64_t> left_;
  std::vector<int64_t> numbers_;  ///< Of the triangulation's points among all.
  Triangulation cut_;
};

}  // namespace

std::vector<std::array<int64_t, 3>> cut_face(const Mesh& mesh, int64_t face,
                                             const Intersections& intersections, double tolerance) {
  FaceCutter cutter(mesh, face, intersections, tolerance);
  if (!cutter.add_segments(intersections.faces[face].segments))
    fail(TDBEM_ERROR_MESH, "other faces meet ", describe_face(mesh, face),
         " along lines that are too close to tell apart");
  return cutter.triangles();
}

}  // namespace tdbem
