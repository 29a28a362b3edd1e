#include "formulation/surface_distance.hpp"

#include <algorithm>
#include <numbers>

#include "mesh/polygon.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

double distance_to_outline(const Polygon& corners, const Vec3& point) {
  double nearest = norm(point - corners[0]);
  for (size_t i = 0; i < corners.size(); ++i)
    nearest = std::min(nearest,
                       distance_to_segment(corners[i], corners[(i + 1) % corners.size()], point));
  return nearest;
}

}  // namespace

Box bounding_box(const Discretisation& discretisation) {
  Box box;
  for (const Element& element : discretisation.elements) box.add(bounding_box(element.corners));
  const Box own = box;
  for (const Image& image : discretisation.images)
    for (const Vec3& corner : {own.low, own.high}) box.add(image.of_point(corner));
  return box;
}

void check_within_reach(const Vec3& point, const Problem& problem, const std::string& name) {
  if (!is_finite(point)) fail(TDBEM_ERROR_ARGUMENT, name, " is not finite: ", point);
  // Here a distance is still good to a thousandth of either.
  constexpr double farthest = 1e13;
  if (norm(point) > farthest * std::min(problem.panel_size, problem.step_length()))
    fail(TDBEM_ERROR_ARGUMENT, name, ", at ", point,
         ", is too far away for double precision: use the far field or a plane wave");
}

double distance_to(const Element& element, const Vec3& point) {
  const Polygon& corners = element.corners;
  if (!lies_over(corners, element.normal, point)) return distance_to_outline(corners, point);
  return std::abs(dot(point - corners[0], element.normal));
}

double angle_round(const Element& element, const Vec3& point, double tolerance) {
  const Polygon& corners = element.corners;
  for (size_t i = 0; i < corners.size(); ++i) {
    if (norm(point - corners[i]) > tolerance) continue;
    const Vec3 next = corners[(i + 1) % corners.size()] - corners[i];
    const Vec3 previous = corners[(i + corners.size() - 1) % corners.size()] - corners[i];
    return std::atan2(norm(cross(next, previous)), dot(next, previous));
  }
  return std::numbers::pi * (distance_to_outline(corners, point) <= tolerance ? 1 : 2);
}

}  // namespace tdbem
