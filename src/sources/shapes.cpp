#include "sources/shapes.hpp"

#include "mesh/ear_clipping.hpp"
#include "mesh/polygon.hpp"
#include "sources/motion_transfer.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// Of the square of its perimeter. Such a triangle is the collapsed side of a solid.
constexpr double least_area_of_facet = 1e-9;

Mesh triangles_with_area(const Mesh& polygons) {
  Mesh triangles;
  triangles.vertices = polygons.vertices;
  for (int64_t face = 0; face < polygons.face_count(); ++face) {
    const auto ring = polygons.face(face);
    const Polygon polygon = polygons.polygon(face);
    for (const auto& [a, b, c] :
         triangulate_polygon(polygon, [](int64_t, int64_t) { return false; })) {
      const std::array corners = {polygon[a], polygon[b], polygon[c]};
      if (area(corners) > least_area_of_facet * std::pow(perimeter(corners), 2))
        triangles.add_face(std::array{ring[a], ring[b], ring[c]}, 0, face);
    }
  }
  if (triangles.face_count() == 0) fail(TDBEM_ERROR_MESH, "the structure's surface has no area");
  return triangles;
}

}  // namespace

Shapes::Shapes(const Mesh& surface, double crease_angle, std::vector<Field> fields,
               std::vector<double> frequencies)
    : surface_(triangles_with_area(surface)),
      fields_(std::move(fields)),
      frequencies_(std::move(frequencies)) {
  if (crease_angle > 0) surface_.facets = std::make_shared<const Mesh>(surface_);
  surface_.crease_angle = crease_angle;
}

std::shared_ptr<const MotionTransfer> Shapes::transfer_to(
    const Discretisation& discretisation) const {
  const std::scoped_lock lock(mutex_);
  if (!last_transfer_ || !last_transfer_->serves(discretisation)) {
    last_transfer_ = std::make_shared<const MotionTransfer>(surface_, discretisation);
    velocities_.clear();
  }
  return last_transfer_;
}

WallVelocity Shapes::velocity_on(const Discretisation& discretisation, int64_t field) const {
  const std::shared_ptr<const MotionTransfer> transfer = transfer_to(discretisation);
  const std::scoped_lock lock(mutex_);
  // Another thread may have asked for another surface since.
  if (transfer != last_transfer_) return transfer->velocity_of(fields_[field]);
  if (!velocities_.contains(field)) velocities_[field] = transfer->velocity_of(fields_[field]);
  return velocities_[field];
}

}  // namespace tdbem
