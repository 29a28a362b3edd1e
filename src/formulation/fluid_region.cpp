#include "formulation/fluid_region.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "formulation/surface_distance.hpp"
#include "mesh/face_shape.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// Of the panel size. A mesh so far from the origin that its rounding is more has more digits.
constexpr double most_rounding = 1e-3;

/// Six digits are what C's %g and many programs print. They hold a mesh and a point to this share
/// of their coordinates together.
constexpr int fewest_digits = 6;
constexpr double printed_rounding = 1e-5;

/// Of the panel size. Moving a point by twice this changes the phase of a resolved wave by 6° at
/// most.
constexpr double deepest_rounding = 0.05;

/// Half a unit in the last digit of a number that was read from text.
double rounding_of_digits(double number) {
  if (number == 0) return 0;
  std::array<char, 32> buffer{};
  char* const end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), std::abs(number),
                                  std::chars_format::scientific)
                        .ptr;
  const auto digits = static_cast<int>(std::find(buffer.data(), end, 'e') - buffer.data()) - 1;
  return 5 *
         std::pow(10.0, std::floor(std::log10(std::abs(number))) - std::max(digits, fewest_digits));
}

}  // namespace

FluidRegion::FluidRegion(const Discretisation& discretisation)
    : discretisation_(discretisation),
      finder_(*discretisation.problem.mesh, *discretisation.regions, discretisation.contact),
      bounds_(bounding_box(discretisation)) {}

FluidRegion::Contact FluidRegion::walls_within(const Vec3& point, double reach) const {
  Contact contact;
  const Box near = Box{point, point}.widened(reach);
  const auto add_face = [&](int64_t index) {
    const std::vector<Element>& elements = discretisation_.elements;
    const int64_t face = finder_.faces()[index];
    for (auto element = std::ranges::lower_bound(elements, face, {}, &Element::face);
         element != elements.end() && element->face == face; ++element) {
      const double distance = distance_to(*element, point);
      contact.distance = std::min(contact.distance, distance);
      if (distance <= reach)
        contact.normal += angle_round(*element, point, reach) * element->normal;
    }
  };
  finder_.tree().search([&](const Box& box) { return box.meets(near); }, add_face);
  return contact;
}

std::optional<Vec3> FluidRegion::in_fluid(const Vec3& given) const {
  const auto is_fluid = [&](const Vec3& place) {
    return holds_fluid(*discretisation_.regions, discretisation_.problem.side,
                       finder_.region_of(place));
  };
  if (is_fluid(given)) return given;
  const double panel = discretisation_.problem.panel_size;
  const auto rounding = [&](double share) {
    return std::min(share * bounds_.reach(), most_rounding * panel);
  };
  const double of_digits =
      norm({rounding_of_digits(given.x), rounding_of_digits(given.y), rounding_of_digits(given.z)});
  const double deepest =
      std::max(rounding(printed_rounding), std::min(of_digits, deepest_rounding * panel));
  const Image folding = discretisation_.contact.folding(given);
  const Vec3 point = folding.of_point(given);
  const double depth = walls_within(point, deepest).distance;
  if (depth <= rounding_distance(bounds_)) return given;
  if (depth > deepest) return std::nullopt;
  // Behind a sharp corner of the fluid, the way out is some times longer than the depth.
  for (const double lengthening : {1, 2, 4, 8}) {
    const double reach = lengthening * std::max(rounding(4 * single_rounding), depth);
    const Vec3 normal = walls_within(point, reach).normal;
    if (norm(normal) == 0) continue;
    const Vec3 moved = point + 2 * reach * normalised(normal);
    if (is_fluid(moved)) return folding.of_point(moved);
  }
  return std::nullopt;
}

void FluidRegion::require_apart(const Vec3& source, std::span<const Vec3> probes,
                                const std::function<bool(size_t)>& hears_it) const {
  Box box = bounds_;
  box.add(source);
  for (size_t i = 0; i < probes.size(); ++i)
    for (const Image& image : discretisation_.images)
      if (hears_it(i) && norm(image.of_point(probes[i]) - source) <= rounding_distance(box))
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
