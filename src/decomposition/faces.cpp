#include "decomposition/faces.hpp"

namespace tdbem {

void Faces::assign(const Polygon& polygon, const Vec3& origin, double scale) {
  sides_.clear();
  Vec3 previous = scale * (polygon.back() - origin);
  for (const Vec3& given : polygon) {
    const Vec3 point = scale * (given - origin);
    if (point != previous) sides_.push_back({.start = point, .direction = {}, .inward = {}});
    previous = point;
  }
  corners_ = static_cast<int>(sides_.size());

  Vec3 twice_area;
  for (int i = 2; i < corners_; ++i)
    twice_area += cross(sides_[i - 1].start - sides_[0].start, sides_[i].start - sides_[0].start);
  area_ = norm(twice_area) / 2;
  normal_ = (0.5 / area_) * twice_area;

  perimeter_ = 0;
  for (int i = 0; i < corners_; ++i) {
    const Vec3 edge = corner(corners_ + i, 1) - sides_[i].start;
    const double length = norm(edge);
    perimeter_ += length;
    sides_[i].direction = (1 / length) * edge;
    sides_[i].inward = cross(normal_, sides_[i].direction);
  }
}

bool Faces::covers(int face, const Vec3& point) const {
  for (int index = 0; index < facet_count(face); ++index) {
    if (!(height(face, index, point) > 0)) return false;
  }
  return true;
}

Vec3 Faces::project(int face, const Vec3& point) const {
  const Vec3& start = corner(face, 0);
  if (face == whole()) return point - dot(point - start, normal_) * normal_;
  return start + dot(point - start, direction(face)) * direction(face);
}

}  // namespace tdbem
