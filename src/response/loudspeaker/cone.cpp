#include "response/loudspeaker/cone.hpp"

#include "sources/wall_velocity.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// A maker's Sd counts half of the surround, and a model may have all or none of it.
constexpr double usual_area_mismatch = 0.15;
/// The squares of inches, centimetres or millimetres differ by far more.
constexpr double greatest_area_ratio = 30;
/// Of the direction, along the normal of a mirror in which the cone moves.
constexpr double rounding_of_direction = 1e-6;

const SurfaceSignal& piston_of(const ResponseSettings& settings, const DrivenCone& driven) {
  return std::get<SurfaceSignal>(settings.sources[driven.source]);
}

}  // namespace

Cone::Cone(const Discretisation& discretisation, const SurfaceSignal& piston) {
  const Mesh& mesh = *discretisation.problem.mesh;
  const WallVelocity velocity = wall_velocity(discretisation, piston);
  unsigned touched = 0;
  double forwards = 0;
  double backwards = 0;
  for (size_t e = 0; e < discretisation.elements.size(); ++e) {
    if (!velocity.moves(e)) continue;
    const int64_t face = discretisation.elements[e].face;
    const bool is_sheet = discretisation.walls[face].back_medium == BackMedium::fluid;
    (velocity.flow(e) > 0 || is_sheet ? forwards : backwards) += std::abs(velocity.flow(e));
    if (is_sheet) is_one_sided = false;
    const auto corners = mesh.face(face);
    for (size_t i = 0; i < corners.size(); ++i)
      touched |=
          discretisation.contact.holding(std::array{corners[i], corners[(i + 1) % corners.size()]});
  }
  for (const Mirror& mirror : discretisation.problem.mirrors)
    if (!mirror.is_baffle && (touched >> mirror.axis & 1) != 0 &&
        std::abs(piston.direction.value_or(Vec3{}).*coordinate_axes[mirror.axis]) <
            rounding_of_direction)
      parts *= 2;
  area = parts * std::max(forwards, backwards);
  if (2 * std::min(forwards, backwards) > std::max(forwards, backwards)) is_one_sided = false;
}

void check_cones(const Discretisation& discretisation, const ResponseSettings& settings,
                 const Context& context) {
  for (const DrivenCone& driven : settings.cones) {
    const Cone cone(discretisation, piston_of(settings, driven));
    const auto own = std::ranges::find(settings.cases, driven.source, &LoadCase::first);
    const std::string name = text("the cone of source ", own - settings.cases.begin() + 1);
    if (cone.area == 0) fail(TDBEM_ERROR_ARGUMENT, name, " moves along its own faces");
    const double stated = driven.transducer.get(TDBEM_TRANSDUCER_SD);
    const double mismatch = std::abs(std::log(cone.area / stated));
    const std::string areas = text(name, " has an area of ", three_digits(cone.area),
                                   " in the mesh, but its Sd is ", three_digits(stated), " m^2");
    if (mismatch > std::log(greatest_area_ratio) || cone.area > 1)
      fail(TDBEM_ERROR_ARGUMENT,
           std::isnan(stated) ? text(name, " has an area of ", three_digits(cone.area)) : areas,
           ": the mesh must be in metres, which --scale can make it");
    if (mismatch > usual_area_mismatch) context.warn(text(areas, "; the mesh's area counts"));
    if (!cone.is_one_sided && driven.transducer.get(TDBEM_TRANSDUCER_VB) > 0)
      context.warn(text("the air in the mesh loads the back of ", name,
                        ", and its box's volume does so once more"));
  }
}

// A thin cone in a box with thick walls has inner walls behind it, which no air would touch.
bool has_hollow_box(const Discretisation& discretisation, const ResponseSettings& settings) {
  const auto is_hollow = [](const DrivenCone& driven) { return driven.transducer.has_hollow_box; };
  if (std::ranges::any_of(settings.cones, is_hollow)) return true;
  if (!discretisation.regions) return false;
  const Regions& regions = *discretisation.regions;
  const auto is_solid = [&](int32_t region) {
    return region > 0 && !holds_fluid(regions, discretisation.problem.side, region);
  };
  std::vector<bool> has_inner_walls(regions.count());
  for (int64_t face = 0; face < std::ssize(discretisation.walls); ++face)
    if (is_solid(regions.behind(face)) && is_solid(regions.in_front_of(face)))
      has_inner_walls[regions.behind(face)] = has_inner_walls[regions.in_front_of(face)] = true;
  for (const DrivenCone& driven : settings.cones) {
    const std::vector<bool> moves =
        moving_faces(*discretisation.problem.mesh, piston_of(settings, driven));
    for (int64_t face = 0; face < std::ssize(moves); ++face)
      for (const int32_t region : {regions.behind(face), regions.in_front_of(face)})
        if (moves[face] && region > 0 && has_inner_walls[region]) return true;
  }
  return false;
}

}  // namespace tdbem
