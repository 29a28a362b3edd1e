#include "mesh/face_shape.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mesh/box_tree.hpp"
#include "mesh/polygon.hpp"

namespace tdbem {
namespace {

/// As a share of a face's size: a hundredth of the tightest tolerance of the integrals.
constexpr double flatness = 1e-12;

bool is_flat(std::span<const Vec3> polygon, const Vec3& normal, double allowance) {
  return std::ranges::all_of(polygon, [&](const Vec3& corner) {
    return std::abs(dot(normal, corner - polygon[0])) <= allowance;
  });
}

/// Convex means that the sides turn left or go straight on, and go round once.
FaceFault find_fault_in_turns(std::span<const Vec3> polygon, const Vec3& normal, double allowance) {
  const size_t count = polygon.size();
  double turned = 0;
  for (size_t i = 0; i < count; ++i) {
    const Vec3 in = polygon[i] - polygon[(i + count - 1) % count];
    const Vec3 out = polygon[(i + 1) % count] - polygon[i];
    if (in == Vec3{} || out == Vec3{}) return FaceFault::repeated_corner;
    const double left = dot(normal, cross(in, out));
    if (left < -allowance * norm(in + out) || (left <= 0 && dot(in, out) < 0))
      return FaceFault::not_convex;
    turned += std::atan2(left, dot(in, out));
  }
  return std::abs(turned - 2 * std::numbers::pi) < 1 ? FaceFault::none : FaceFault::not_convex;
}

}  // namespace

bool is_single_precision(std::span<const Vec3> points) {
  const auto fits = [](double x) {
    return std::abs(x) <= std::numeric_limits<float>::max() && static_cast<float>(x) == x;
  };
  return std::ranges::all_of(points,
                             [&](const Vec3& p) { return fits(p.x) && fits(p.y) && fits(p.z); });
}

Extent measure_extent(std::span<const Vec3> polygon) {
  Extent extent;
  if (polygon.empty()) return extent;
  const auto farthest_from = [&](const Vec3& from) {
    return *std::ranges::max_element(polygon, {},
                                     [&](const Vec3& p) { return dot(p - from, p - from); });
  };
  const Vec3 start = farthest_from(polygon[0]);
  const Vec3 chord = farthest_from(start) - start;
  extent.length = norm(chord);
  if (!(extent.length > 0)) return extent;
  extent.along = chord / extent.length;
  Vec3 widest;
  for (const Vec3& corner : polygon) {
    const Vec3 offset = corner - start - dot(corner - start, extent.along) * extent.along;
    if (dot(offset, offset) > dot(widest, widest)) widest = offset;
  }
  extent.width = norm(widest);
  return extent;
}

FaceFault find_fault(std::span<const Vec3> polygon, double lenience) {
  if (polygon.size() < 3) return FaceFault::no_area;
  const Extent extent = measure_extent(polygon);
  const double allowance =
      flatness * extent.length + double_rounding * bounding_box(polygon).reach();
  if (!(extent.width > allowance)) return FaceFault::no_area;
  if (polygon.size() == 3) return FaceFault::none;
  const Vec3 normal = unit_normal(polygon);
  if (!is_flat(polygon, normal, lenience * allowance)) return FaceFault::warped;
  return find_fault_in_turns(polygon, normal, lenience * allowance);
}

double touching_distance(std::span<const Vec3> points) {
  const Box box = bounding_box(points);
  constexpr double least_share = 2e-6;
  constexpr double greatest_share = 1e-4;
  return std::clamp(8 * single_rounding * box.reach(), least_share * box.diagonal(),
                    greatest_share * box.diagonal());
}

}  // namespace tdbem
