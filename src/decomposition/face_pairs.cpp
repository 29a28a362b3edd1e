#include "decomposition/face_pairs.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace tdbem {
namespace {

double extent(const Polygon& polygon, const Vec3& origin) {
  double largest = 0;
  for (const Vec3& corner : polygon) {
    const Vec3 offset = corner - origin;
    largest = std::max({largest, std::abs(offset.x), std::abs(offset.y), std::abs(offset.z)});
  }
  return largest;
}

/// The point where the line of an edge comes closest to the line or plane of another face. It is
/// not finite if they are parallel.
Vec3 approach(const Faces& own, int edge, const Faces& other, int face) {
  const Vec3& along = own.direction(edge);
  const Vec3 normal = face == other.whole()
                          ? other.normal()
                          : cross(other.direction(face), cross(along, other.direction(face)));
  const Vec3& start = own.corner(edge, 0);
  return start + (dot(other.corner(face, 0) - start, normal) / dot(along, normal)) * along;
}

/// The closest points of two faces, if they are in the interior of both; the first face has the
/// lower dimension. Nearly parallel faces make the first point uncertain but not the distance,
/// since the second is its projection. Two polygons always have closest points on a rim.
std::optional<PairPoint> inner_minimum(const Faces& low, int low_face, const Faces& high,
                                       int high_face) {
  if (low_face == low.whole()) return std::nullopt;
  const Vec3 point = low.dimension(low_face) == 0 ? low.corner(low_face, 0)
                                                  : approach(low, low_face, high, high_face);
  if (!low.covers(low_face, point) || !high.covers(high_face, point)) return std::nullopt;
  return PairPoint{point, high.project(high_face, point)};
}

void include_facet(FaceDistances& face, const FaceDistances& facet) {
  face.closest = facet.least < face.least ? facet.closest : face.closest;
  face.least = std::min(face.least, facet.least);
  face.closest_vertices = facet.least_of_vertices < face.least_of_vertices ? facet.closest_vertices
                                                                           : face.closest_vertices;
  face.least_of_vertices = std::min(face.least_of_vertices, facet.least_of_vertices);
  face.greatest = std::max(face.greatest, facet.greatest);
}

}  // namespace

void FacePairs::assign(const Polygon& x, const Polygon& y) {
  origin_ = extent(x, x[0]) <= extent(y, y[0]) ? x[0] : y[0];
  unit_ = std::ldexp(2.0, std::ilogb(std::max(extent(x, origin_), extent(y, origin_))));
  x_.assign(x, origin_, 1 / unit_);
  y_.assign(y, origin_, 1 / unit_);
  if (!have_area()) return;
  closed_gap_ = 0;
  table_.resize(index(whole()) + 1);
  points_.resize(table_.size());
  // Facets have lower numbers than their face, so they come first.
  for (int i = 0; i < x_.count(); ++i) {
    for (int j = 0; j < y_.count(); ++j) {
      if (x_.dimension(i) + y_.dimension(j) == 0) {
        measure_vertices({i, j});
      } else {
        measure({i, j});
      }
    }
  }
}

double FacePairs::local_radius(double radius) const {
  // A smaller ball holds nothing that a tolerance could notice, and 1/r³ would overflow in it.
  constexpr double smallest = 0x1p-200;
  return std::max(radius / unit_, smallest);
}

double FacePairs::close_gap(double distance) {
  if (distance > contact) return distance;
  closed_gap_ = std::max(closed_gap_, distance);
  return 0;
}

void FacePairs::measure_vertices(FacePair face) {
  const PairPoint point = {x_.corner(face.x, 0), y_.corner(face.y, 0)};
  const double distance = close_gap(norm(point.x - point.y));
  points_[index(face)] = point;
  table_[index(face)] = {distance, distance, distance, face, face};
}

void FacePairs::measure(FacePair face) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  FaceDistances result = {infinity, 0, infinity, face, face};
  for (int i = 0; i < x_.facet_count(face.x); ++i)
    include_facet(result, distances({x_.facet(face.x, i), face.y}));
  for (int j = 0; j < y_.facet_count(face.y); ++j)
    include_facet(result, distances({face.x, y_.facet(face.y, j)}));

  const bool x_is_lower = x_.dimension(face.x) <= y_.dimension(face.y);
  const std::optional<PairPoint> inner =
      x_is_lower ? inner_minimum(x_, face.x, y_, face.y) : inner_minimum(y_, face.y, x_, face.x);
  // Ties go to the smaller face, whose apex makes fewer pyramids.
  if (inner && norm(inner->x - inner->y) < result.least - rounding) {
    points_[index(face)] = x_is_lower ? *inner : PairPoint{inner->y, inner->x};
    result.least = close_gap(norm(inner->x - inner->y));
    result.closest = face;
  } else if (result.least_of_vertices <= result.least) {
    result.closest = result.closest_vertices;
  }
  table_[index(face)] = result;
}

}  // namespace tdbem
