#include "mesh/ear_clipping.hpp"

#include <algorithm>
#include <cmath>
#include <queue>
#include <tuple>

#include "mesh/box_tree.hpp"
#include "mesh/face_shape.hpp"

namespace tdbem {
namespace {

/// How clear an ear's tip and all other corners must be of its cut, as a share of the cut's
/// length. Each is tried when the one before finds no ear, so slivers are made only where the
/// polygon forces them. The last lets through ears without area, which repair then drops.
constexpr std::array<double, 5> clearances = {1e-2, 1e-4, 1e-6, 1e-9, -1e-9};

/// The polygon as seen from its normal, in the plane z = 0.
Polygon project(std::span<const Vec3> polygon) {
  const Vec3 along = measure_extent(polygon).along;
  const Vec3 across = cross(unit_normal(polygon), along);
  const Vec3 forward = cross(across, unit_normal(polygon));
  Polygon flat;
  flat.reserve(polygon.size());
  for (const Vec3& corner : polygon)
    flat.push_back({dot(corner - polygon[0], forward), dot(corner - polygon[0], across), 0});
  return flat;
}

/// The points on the left of a line, or to the right by no more than a margin.
struct HalfPlane {
  HalfPlane(const Vec3& from, const Vec3& to, double margin)
      : left{from.y - to.y, to.x - from.x, 0}, origin(from), least(-margin * norm(left)) {}

  [[nodiscard]] bool meets(const Box& box) const {
    return Box{box.low - origin, box.high - origin}.support(left) >= least;
  }

  Vec3 left;
  Vec3 origin;
  double least;
};

class EarClipper {
 public:
  EarClipper(std::span<const Vec3> polygon, const Unwanted& unwanted)
      : polygon_(polygon),
        unwanted_(unwanted),
        points_(project(polygon)),
        tree_(points_),
        remaining_(std::ssize(polygon)),
        clipped_(polygon.size()) {
    for (int64_t i = 0; i < remaining_; ++i) {
      previous_.push_back((i + remaining_ - 1) % remaining_);
      next_.push_back((i + 1) % remaining_);
    }
  }

  std::vector<CornerTriple> run() {
    size_t level = 0;
    while (remaining_ > 2) {
      if (level == clearances.size()) return {};
      const int64_t before = remaining_;
      clip_ears(clearances[level]);
      // Only a good share clipped pays for another look at all corners with the strictest rule.
      if (4 * remaining_ <= 3 * before) {
        level = 0;
      } else if (remaining_ == before) {
        ++level;
      }
    }
    return triangles_;
  }

 private:
  /// Short cuts come first: they make the best triangles and keep the searches local.
  struct Ear {
    bool unwanted;
    float cut;  ///< Relative to the whole, and rounded so that equal cuts tie in any position.
    int64_t tip;
    int64_t previous;
    int64_t next;

    bool operator<(const Ear& ear) const {
      return std::tie(unwanted, cut, tip) > std::tie(ear.unwanted, ear.cut, ear.tip);
    }
  };

  void clip_ears(double clearance) {
    std::priority_queue<Ear> ears;
    const double size = tree_.nodes()[0].box.diagonal();
    const auto offer = [&](int64_t tip) {
      const int64_t from = previous_[tip];
      const int64_t to = next_[tip];
      const auto cut = static_cast<float>(norm(polygon_[to] - polygon_[from]) / size);
      ears.push({unwanted_(from, to), cut, tip, from, to});
    };
    for (int64_t tip = start_, i = 0; i < remaining_; tip = next_[tip], ++i) offer(tip);
    while (!ears.empty() && remaining_ > 2) {
      const Ear ear = ears.top();
      ears.pop();
      const bool current =
          !clipped_[ear.tip] && previous_[ear.tip] == ear.previous && next_[ear.tip] == ear.next;
      if (!current || !is_ear(ear, clearance)) continue;
      clip(ear);
      offer(ear.previous);
      offer(ear.next);
    }
  }

  [[nodiscard]] bool is_ear(const Ear& ear, double clearance) const {
    const Vec3& a = points_[ear.previous];
    const Vec3& b = points_[ear.tip];
    const Vec3& c = points_[ear.next];
    const double longest = std::max({norm(b - a), norm(c - b), norm(a - c)});
    const double twice_area = cross(b - a, c - b).z;
    if (twice_area <= clearance * longest * longest) return false;
    if (twice_area <= -clearances.back() * longest * longest) return true;

    const double side_margin = std::min(clearance, -clearances.back()) * longest;
    const std::array<HalfPlane, 3> sides = {
        {{a, b, side_margin}, {b, c, side_margin}, {c, a, clearance * norm(a - c)}}};
    const Box around = bounding_box(std::array{a, b, c}).widened(std::abs(clearance) * longest);
    bool blocked = false;
    const auto may_block = [&](const Box& box) {
      return !blocked && around.meets(box) &&
             std::ranges::all_of(sides, [&](const HalfPlane& side) { return side.meets(box); });
    };
    tree_.search(may_block, [&](int64_t i) {
      // The second visit to a keyhole's corner is no obstacle.
      const Vec3& p = points_[i];
      if (!clipped_[i] && p != a && p != b && p != c && may_block({p, p})) blocked = true;
    });
    return !blocked;
  }

  void clip(const Ear& ear) {
    triangles_.push_back({ear.previous, ear.tip, ear.next});
    clipped_[ear.tip] = true;
    next_[ear.previous] = ear.next;
    previous_[ear.next] = ear.previous;
    start_ = ear.next;
    --remaining_;
  }

  std::span<const Vec3> polygon_;
  const Unwanted& unwanted_;
  Polygon points_;
  BoxTree tree_;
  int64_t remaining_;
  int64_t start_ = 0;  ///< A corner that remains.
  std::vector<bool> clipped_;
  std::vector<int64_t> previous_;
  std::vector<int64_t> next_;
  std::vector<CornerTriple> triangles_;
};

}  // namespace

std::vector<CornerTriple> triangulate_polygon(std::span<const Vec3> polygon,
                                              const Unwanted& unwanted) {
  // Crossed sides can cancel the area, and leave only rounding for a normal.
  const Extent extent = measure_extent(polygon);
  if (area(polygon) <= -clearances.back() * extent.length * extent.width) return {};
  return EarClipper(polygon, unwanted).run();
}

}  // namespace tdbem
