#include "mesh/repair/intersections.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "mesh/box_tree.hpp"
#include "mesh/polygon.hpp"

namespace tdbem {
namespace {

/// Points, of which no two are within the tolerance.
class PointSet {
 public:
  PointSet(std::vector<Vec3>& points, double tolerance)
      : points_(points), origin_(points[0]), tolerance_(tolerance) {}

  /// The member that touches point `number`, which itself becomes one if there is none.
  int64_t admit(int64_t number) {
    const Box near = Box{points_[number], points_[number]}.widened(tolerance_);
    const Cell low = cell_of(near.low);
    const Cell high = cell_of(near.high);
    for (int64_t x = low[0]; x <= high[0]; ++x)
      for (int64_t y = low[1]; y <= high[1]; ++y)
        for (int64_t z = low[2]; z <= high[2]; ++z)
          for (auto [at, end] = cells_.equal_range({x, y, z}); at != end; ++at)
            if (norm(points_[at->second] - points_[number]) <= tolerance_) return at->second;
    cells_.emplace(cell_of(points_[number]), number);
    return number;
  }

  int64_t add(const Vec3& point) {
    points_.push_back(point);
    const int64_t number = admit(std::ssize(points_) - 1);
    if (number + 1 < std::ssize(points_)) points_.pop_back();
    return number;
  }

 private:
  using Cell = std::array<int64_t, 3>;

  [[nodiscard]] Cell cell_of(const Vec3& point) const {
    constexpr double tolerances_per_cell = 32;
    const Vec3 place = (point - origin_) / (tolerances_per_cell * tolerance_);
    return {std::llround(place.x), std::llround(place.y), std::llround(place.z)};
  }

  std::vector<Vec3>& points_;
  Vec3 origin_;
  double tolerance_;
  std::multimap<Cell, int64_t> cells_;
};

struct FlatFace {
  std::span<const int64_t> ring;
  Polygon corners;
  Vec3 normal;

  [[nodiscard]] double height(const Vec3& point) const { return dot(normal, point - corners[0]); }
  [[nodiscard]] Segment side(size_t i) const {
    const auto [low, high] = std::minmax(ring[i], ring[(i + 1) % ring.size()]);
    return {low, high};
  }
};

class IntersectionSearch {
 public:
  IntersectionSearch(const Mesh& mesh, double tolerance)
      : found_{mesh.vertices,
               mesh.corners,
               std::vector<Intersections::OnFace>(mesh.face_count()),
               {}},
        set_(found_.points, tolerance),
        tolerance_(tolerance),
        vertices_(mesh.vertex_count()) {
    for (int64_t& vertex : found_.corners) vertex = set_.admit(vertex);
    for (int64_t face = 0; face < mesh.face_count(); ++face) {
      const Polygon corners = mesh.polygon(face);
      faces_.push_back({std::span(found_.corners).subspan(mesh.face_starts[face], corners.size()),
                        corners, unit_normal(corners)});
      boxes_.push_back(bounding_box(corners).widened(tolerance));
    }
  }

  Intersections run(const Poll& poll) {
    const BoxTree tree(boxes_);
    for (int64_t face = 0; face < std::ssize(faces_); ++face) {
      poll();
      tree.search([&](const Box& box) { return box.meets(boxes_[face]); },
                  [&](int64_t other) {
                    if (other > face && boxes_[other].meets(boxes_[face])) intersect(face, other);
                  });
    }
    for (const Intersections::OnFace& face : found_.faces) cross_segments(face.segments);
    gather_points();
    return std::move(found_);
  }

 private:
  [[nodiscard]] const Vec3& at(int64_t point) const { return found_.points[point]; }

  [[nodiscard]] bool touches(int64_t point, const Segment& segment) const {
    return distance_to_segment(at(segment[0]), at(segment[1]), at(point)) <= tolerance_;
  }

  [[nodiscard]] bool touches(int64_t point, const FlatFace& face) const {
    if (std::abs(face.height(at(point))) > 3 * tolerance_) return false;
    if (lies_over(face.corners, face.normal, at(point)) &&
        std::abs(face.height(at(point))) <= tolerance_)
      return true;
    for (size_t i = 0; i < face.ring.size(); ++i)
      if (touches(point, face.side(i))) return true;
    return false;
  }

  [[nodiscard]] bool meet_at_an_end(const Segment& a, const Segment& b) const {
    return touches(a[0], b) || touches(a[1], b) || touches(b[0], a) || touches(b[1], a);
  }

  /// Where two segments pass each other away from their ends. Their order does not matter.
  std::optional<int64_t> crossing(Segment a, Segment b) {
    if (a[0] == b[0] || a[0] == b[1] || a[1] == b[0] || a[1] == b[1]) return std::nullopt;
    if (b < a) std::swap(a, b);
    const Vec3 u = at(a[1]) - at(a[0]);
    const Vec3 v = at(b[1]) - at(b[0]);
    const Vec3 offset = at(b[0]) - at(a[0]);
    const Vec3 normal = cross(u, v);
    const double share = dot(cross(offset, v), normal) / dot(normal, normal);
    if (!(share > 0 && share < 1)) return std::nullopt;
    const Vec3 point = at(a[0]) + share * u;
    if (distance_to_segment(at(b[0]), at(b[1]), point) > tolerance_ || meet_at_an_end(a, b))
      return std::nullopt;
    return set_.add(point);
  }

  /// Adds the points that the corners and sides of one face have on another.
  void add_points_on(const FlatFace& face, const FlatFace& target, bool may_pierce) {
    for (size_t i = 0; i < face.ring.size(); ++i) {
      if (touches(face.ring[i], target)) common_.push_back(face.ring[i]);
      const Segment side = face.side(i);
      bool meets_outline = false;
      for (size_t k = 0; k < target.ring.size(); ++k) {
        const std::optional<int64_t> point = crossing(side, target.side(k));
        if (point) common_.push_back(*point);
        meets_outline = meets_outline || point || touches(target.ring[k], side);
      }
      const double low = target.height(at(side[0]));
      const double high = target.height(at(side[1]));
      if (!may_pierce || meets_outline || low * high >= 0 || touches(side[0], target) ||
          touches(side[1], target))
        continue;
      const Vec3 point = at(side[0]) + low / (low - high) * (at(side[1]) - at(side[0]));
      if (lies_over(target.corners, target.normal, point)) common_.push_back(set_.add(point));
    }
  }

  /// Gives a face the segment between the outermost of some points on a line.
  void add_segment(int64_t face, const std::vector<int64_t>& points) {
    if (points.size() < 2) return;
    const auto farthest_from = [&](int64_t start) {
      return std::ranges::max(points, {},
                              [&](int64_t point) { return norm(at(point) - at(start)); });
    };
    const int64_t one = farthest_from(points[0]);
    const int64_t other = farthest_from(one);
    const Segment segment = {std::min(one, other), std::max(one, other)};
    for (size_t i = 0; i < faces_[face].ring.size(); ++i)
      if (touches(one, faces_[face].side(i)) && touches(other, faces_[face].side(i))) return;
    std::vector<Segment>& segments = found_.faces[face].segments;
    if (segments.empty() || segments.back() != segment) segments.push_back(segment);
  }

  /// For faces in one plane: the parts of the one's sides that lie on the other.
  void add_layer(int64_t face, int64_t target) {
    std::vector<int64_t> on_side;
    for (size_t i = 0; i < faces_[face].ring.size(); ++i) {
      on_side = common_;
      std::erase_if(on_side, [&](int64_t point) { return !touches(point, faces_[face].side(i)); });
      add_segment(target, on_side);
    }
    if (common_.size() > 2) found_.faces[target].layers.push_back(face);
  }

  void intersect(int64_t first, int64_t second) {
    const FlatFace& a = faces_[first];
    const FlatFace& b = faces_[second];
    bool is_coplanar = false;
    for (const auto& [face, plane] : {std::pair(&a, &b), std::pair(&b, &a)}) {
      double low = Box::far;
      double high = -Box::far;
      for (const Vec3& corner : face->corners) {
        low = std::min(low, plane->height(corner));
        high = std::max(high, plane->height(corner));
      }
      if (low > 3 * tolerance_ || high < -3 * tolerance_) return;
      is_coplanar = is_coplanar || std::max(-low, high) <= tolerance_;
    }
    common_.clear();
    add_points_on(a, b, !is_coplanar);
    add_points_on(b, a, !is_coplanar);
    std::ranges::sort(common_);
    common_.erase(std::unique(common_.begin(), common_.end()), common_.end());
    if (common_.size() < 2) return;
    for (const auto& [face, other] : {std::pair(first, second), std::pair(second, first)})
      is_coplanar ? add_layer(other, face) : add_segment(face, common_);
  }

  /// Where three faces meet in a point.
  void cross_segments(const std::vector<Segment>& segments) {
    if (segments.size() < 2) return;
    std::vector<Box> boxes;
    boxes.reserve(segments.size());
    for (const auto& [from, to] : segments)
      boxes.push_back(bounding_box(std::array{at(from), at(to)}).widened(tolerance_));
    const BoxTree tree(boxes);
    for (int64_t one = 0; one < std::ssize(segments); ++one)
      tree.search([&](const Box& box) { return box.meets(boxes[one]); },
                  [&](int64_t other) {
                    if (other > one) crossing(segments[one], segments[other]);
                  });
  }

  void gather_points() {
    std::vector<bool> is_used(found_.points.size(), true);
    std::fill_n(is_used.begin(), vertices_, false);
    for (const int64_t vertex : found_.corners) is_used[vertex] = true;
    std::vector<bool> hangs(vertices_);
    const BoxTree tree(found_.points);
    for (size_t face = 0; face < faces_.size(); ++face) {
      std::vector<int64_t>& points = found_.faces[face].points;
      for (const Segment& segment : found_.faces[face].segments)
        points.insert(points.end(), segment.begin(), segment.end());
      tree.search([&](const Box& box) { return box.meets(boxes_[face]); },
                  [&](int64_t point) {
                    if (is_used[point] && touches(point, faces_[face])) points.push_back(point);
                  });
      std::ranges::sort(points);
      points.erase(std::unique(points.begin(), points.end()), points.end());
      std::erase_if(
          points, [&](int64_t point) { return std::ranges::count(faces_[face].ring, point) > 0; });
      for (const int64_t point : points) {
        if (point >= vertices_ || hangs[point]) continue;
        hangs[point] = true;
        found_.hanging_nodes.add(at(point));
      }
    }
  }

  Intersections found_;
  PointSet set_;
  double tolerance_;
  int64_t vertices_;
  std::vector<FlatFace> faces_;
  std::vector<Box> boxes_;
  std::vector<int64_t> common_;  ///< The points of the pair in hand.
};

}  // namespace

Intersections find_intersections(const Mesh& mesh, double tolerance, const Poll& poll) {
  return IntersectionSearch(mesh, tolerance).run(poll);
}

}  // namespace tdbem
