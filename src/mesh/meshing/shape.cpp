#include "mesh/meshing/shape.hpp"

#include <numeric>

#include "mesh/face_shape.hpp"
#include "mesh/ray_casting.hpp"

namespace tdbem {
namespace {

/// A point keeps at least this share of its height over a mirror.
constexpr double least_height_share = 0.1;

/// A wall faces another if their normals are within 45° of being in line.
constexpr double facing_cosine = 0.7;

}  // namespace

Shape::Shape(const Mesh& mesh, std::span<const Mirror> mirrors)
    : facets_(mesh),
      contact_(mesh, mirrors),
      mirrors_(mirrors.begin(), mirrors.end()),
      rounding_(touching_distance(used_points(mesh))),
      all_triangles_(facets_.count()) {
  std::iota(all_triangles_.begin(), all_triangles_.end(), 0);
  if (mesh.crease_angle == 0) return;
  smooth_ = std::make_unique<SmoothSurface>(*mesh.facets, mesh.crease_angle);
  for (int64_t triangle = 0; triangle < facets_.count(); ++triangle) {
    const Place place =
        smooth_->locate(centroid(facets_.corners(triangle)), facets_.normals[triangle],
                        std::min(triangle, smooth_->facets().count() - 1));
    facet_below_.push_back(place.triangle);
    greatest_bulge_ = std::max(greatest_bulge_, smooth_->over(place).bulge);
  }
}

ShapePoint Shape::over(int64_t triangle, const Vec3& point) const {
  const Vec3& normal = facets_.normals[triangle];
  if (!smooth_) return {{point, normal}, triangle};
  const Place place = smooth_->locate(point, normal, facet_below_[triangle]);
  ShapePoint result{smooth_->over(place), triangle};
  result.point = kept_to_mirrors(point, point + (result.point - place.point));
  if (dot(result.normal, normal) < 0) result.normal = -result.normal;
  return result;
}

double Shape::thickness(int64_t triangle, const Vec3& point) const {
  const Vec3& normal = facets_.normals[triangle];
  const Vec3 from = facets_.nearest_in(triangle, point).point;
  double least = Box::far;
  for (const double sign : {1, -1}) {
    // The tilt keeps the ray off the planes of a box.
    const Vec3 direction = sign * normal + 1e-3 * oblique_directions[0];
    for (const RayHit& hit : cast_ray(from, direction, facets_.mesh, all_triangles_, facets_.tree))
      if (hit.distance > rounding_ &&
          std::abs(dot(facets_.normals[hit.face], normal)) > facing_cosine)
        least = std::min(least, hit.distance);
  }
  for (const Mirror& mirror : mirrors_)
    if (const double height = contact_.height(from, mirror);
        height > rounding_ && std::abs(normal.*coordinate_axes[mirror.axis]) > facing_cosine)
      least = std::min(least, 2 * height);
  return least;
}

Vec3 Shape::kept_to_mirrors(const Vec3& point, Vec3 moved) const {
  for (const Mirror& mirror : mirrors_) {
    const auto axis = coordinate_axes[mirror.axis];
    const double height = contact_.height(point, mirror);
    if (std::abs(height) <= rounding_)
      moved.*axis = point.*axis;
    else if (contact_.height(moved, mirror) / height < least_height_share)
      moved.*axis = mirror.level + least_height_share * (point.*axis - mirror.level);
  }
  return moved;
}

}  // namespace tdbem
