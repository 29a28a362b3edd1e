// The diameter of a set of points, by branch and bound over pairs of boxes.
#include <algorithm>
#include <cmath>
#include <limits>

#include "mesh/box_tree.hpp"
#include "mesh/polygon.hpp"

namespace tdbem {
namespace {

/// Up to here, trying all pairs is quicker than building a tree.
constexpr size_t few_points = 48;

/// A bound that beats the best pair by no more than rounding is a tie; a sphere has many.
constexpr double tie = 1 + 16 * std::numeric_limits<double>::epsilon();

double squared(const Vec3& a) { return dot(a, a); }

Vec3 farthest_from(const Vec3& from, std::span<const Vec3> points) {
  return *std::ranges::max_element(points, {}, [&](const Vec3& p) { return squared(p - from); });
}

class FarthestPair {
 public:
  /// The origin should be the middle of a long pair, whose squared distance is `best`.
  FarthestPair(std::span<const Vec3> points, double best)
      : points_(points), tree_(points), squared_radii_(tree_.nodes().size()), best_(best) {
    for (int64_t index = std::ssize(squared_radii_) - 1; index >= 0; --index) {
      const BoxTree::Node& node = tree_.nodes()[index];
      double& radius = squared_radii_[index];
      if (node.child != 0) {
        radius = std::max(squared_radii_[node.child], squared_radii_[node.child + 1]);
        continue;
      }
      for (const int64_t i : tree_.items(node)) radius = std::max(radius, squared(points[i]));
    }
  }

  double squared_distance() {
    search(0, 0);
    return best_;
  }

 private:
  /// Boxes alone bound |p - q|^2 to first order in their size, which on a sphere leaves n^1.5
  /// pairs. Writing it as 2|p|^2 + 2|q|^2 - |p + q|^2 leaves only the antipodes.
  [[nodiscard]] double bound(int64_t a, int64_t b) const {
    const Box& p = tree_.nodes()[a].box;
    const Box& q = tree_.nodes()[b].box;
    double by_boxes = 0;
    double by_radii = 2 * (squared_radii_[a] + squared_radii_[b]);
    for (const auto axis : {&Vec3::x, &Vec3::y, &Vec3::z}) {
      const double span = std::max(p.high.*axis - q.low.*axis, q.high.*axis - p.low.*axis);
      const double sum = std::max({0.0, p.low.*axis + q.low.*axis, -p.high.*axis - q.high.*axis});
      by_boxes += span * span;
      by_radii -= sum * sum;
    }
    return std::min(by_boxes, by_radii);
  }

  void search(int64_t a, int64_t b) {
    if (bound(a, b) <= tie * best_) return;
    const BoxTree::Node& p = tree_.nodes()[a];
    const BoxTree::Node& q = tree_.nodes()[b];
    if (p.child == 0 && q.child == 0) {
      for (const int64_t i : tree_.items(p))
        for (const int64_t j : tree_.items(q))
          best_ = std::max(best_, squared(points_[i] - points_[j]));
    } else if (a == b) {
      search(p.child, p.child + 1);
      search(p.child, p.child);
      search(p.child + 1, p.child + 1);
    } else if (q.child == 0 || (p.child != 0 && squared(p.box.high - p.box.low) >
                                                    squared(q.box.high - q.box.low))) {
      search_children(p, b);
    } else {
      search_children(q, a);
    }
  }

  void search_children(const BoxTree::Node& node, int64_t other) {
    const int64_t likelier = bound(node.child + 1, other) > bound(node.child, other) ? 1 : 0;
    search(node.child + likelier, other);
    search(node.child + 1 - likelier, other);
  }

  std::span<const Vec3> points_;
  BoxTree tree_;
  std::vector<double> squared_radii_;
  double best_;
};

}  // namespace

double diameter(std::span<const Vec3> points) {
  if (points.size() <= few_points) {
    double best = 0;
    for (size_t i = 0; i < points.size(); ++i)
      for (size_t j = 0; j < i; ++j) best = std::max(best, squared(points[i] - points[j]));
    return std::sqrt(best);
  }
  const Vec3 one_end = farthest_from(farthest_from(points[0], points), points);
  const Vec3 other_end = farthest_from(one_end, points);
  const Vec3 middle = 0.5 * (one_end + other_end);
  std::vector<Vec3> centred;
  centred.reserve(points.size());
  for (const Vec3& point : points) centred.push_back(point - middle);
  return std::sqrt(FarthestPair(centred, squared(one_end - other_end)).squared_distance());
}

}  // namespace tdbem
