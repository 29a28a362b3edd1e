#include "formulation/fluid_region.hpp"

#include <algorithm>

#include "formulation/surface_distance.hpp"
#include "mesh/face_shape.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// Of the panel size. A mesh so far from the origin that its rounding is more is not in single
/// precision.
constexpr double most_rounding = 1e-3;

/// Relative to the coordinates. A point that is less deep behind a wall was put there on purpose,
/// unless the mesh is known to be in single precision.
constexpr double least_depth = 1e-8;

bool is_in_single_precision(const Mesh& mesh) {
  const auto fits = [](double x) {
    const volatile auto single = static_cast<float>(x);  // g++ 12 optimises a plain cast away.
    return single == x;
  };
  return std::ranges::all_of(mesh.vertices,
                             [&](const Vec3& p) { return fits(p.x) && fits(p.y) && fits(p.z); });
}

}  // namespace

FluidRegion::FluidRegion(const Discretisation& discretisation)
    : discretisation_(discretisation),
      finder_(*discretisation.problem.mesh, *discretisation.regions, discretisation.contact),
      bounds_(bounding_box(discretisation)),
      rounding_(std::min(4 * single_rounding * bounds_.reach(),
                         most_rounding * discretisation.problem.panel_size)),
      least_depth_(is_in_single_precision(*discretisation.problem.mesh)
                       ? 0
                       : least_depth * bounds_.reach()) {}

std::optional<Vec3> FluidRegion::in_fluid(const Vec3& given) const {
  if (holds_fluid(*discretisation_.regions, discretisation_.problem.side, finder_.region_of(given)))
    return given;
  const Image folding = discretisation_.contact.folding(given);
  const Vec3 point = folding.of_point(given);
  // Weighted by their angles, the normals point into the fluid from any edge or corner.
  Vec3 normal;
  double depth = Box::far;
  const Box near = Box{point, point}.widened(rounding_);
  const auto add_face = [&](int64_t index) {
    const std::vector<Element>& elements = discretisation_.elements;
    const int64_t face = finder_.faces()[index];
    for (auto element = std::ranges::lower_bound(elements, face, {}, &Element::face);
         element != elements.end() && element->face == face; ++element) {
      const double distance = distance_to(*element, point);
      depth = std::min(depth, distance);
      if (distance <= rounding_)
        normal += angle_round(*element, point, rounding_) * element->normal;
    }
  };
  finder_.tree().search([&](const Box& box) { return box.meets(near); }, add_face);
  if (depth <= rounding_distance(bounds_)) return given;
  if (depth < least_depth_ || norm(normal) == 0) return std::nullopt;
  return folding.of_point(point + 2 * rounding_ * normalised(normal));
}

void FluidRegion::require_apart(const Vec3& source, std::span<const Vec3> probes) const {
  Box box = bounds_;
  box.add(source);
  for (size_t i = 0; i < probes.size(); ++i)
    for (const Image& image : discretisation_.images)
      if (norm(image.of_point(probes[i]) - source) <= rounding_distance(box))
        fail(TDBEM_ERROR_ARGUMENT, "probe ", i + 1, " lies on the point source at ", source,
             ", where the total field is infinite");
}

void FluidRegion::warn_if_sealed_off(const Vec3& source, std::span<const Vec3> probes,
                                     const Context& context) const {
  const Regions& regions = *discretisation_.regions;
  const auto is_fluid = [&](int32_t region) {
    return holds_fluid(regions, discretisation_.problem.side, region);
  };
  const int32_t own = finder_.region_of(source);
  int64_t others = 0;
  for (int32_t region = 0; region < regions.count(); ++region)
    others += region != own && is_fluid(region) ? 1 : 0;
  for (size_t i = 0; others > 0 && is_fluid(own) && i < probes.size(); ++i)
    if (const int32_t region = finder_.region_of(probes[i]); region != own && is_fluid(region))
      return context.warn(text(
          "probe ", i + 1, " at ", probes[i], " is sealed off from the point source at ", source,
          ", since no wall transmits sound, so all that it hears is error: leave an "
          "opening, such as a door"));
}

const char* FluidRegion::describe_outside() const {
  if (discretisation_.problem.side == FluidSide::inside)
    return "outside the room, or inside a body in it, where there is no fluid; check the "
           "coordinates and their unit";
  return "inside a closed surface, where there is no fluid; check the coordinates and their unit, "
         "or for a room pass --inside (TDBEM_SIDE_INSIDE)";
}

}  // namespace tdbem
