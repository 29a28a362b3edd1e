#include "response/absorbing_interior.hpp"

#include <algorithm>
#include <cmath>

#include "formulation/damping.hpp"
#include "formulation/walls.hpp"
#include "formulation/weak_scatterers.hpp"
#include "response/loudspeaker/cone.hpp"
#include "sources/placed_wave.hpp"
#include "sources/wall_velocity.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// In a period of the highest frequency. The step then errs by 0.3 % there. Where the mesh errs by
/// more, fewer will do, as long as the step stays near the suggested one.
constexpr double steps_per_period = 28;
constexpr double fewest_steps_per_period = 24;
constexpr double near_suggested_ratio = 1.4;
/// A longer step, against the suggested one, fills the first matrix and gains little.
constexpr double longest_step_ratio = 2;
/// A step that the user gives may be this much longer than ours, at a few per cent of error.
constexpr double tolerated_step_ratio = 2;
/// Beyond these ratios to what the step or the mesh resolves, no result would mean anything.
constexpr double hopeless_step_ratio = 6;
constexpr double hopeless_band_ratio = 16;

/// Against a room's own damping, at the top of the band: what the step is chosen to add, and what
/// gets a warning. The cost grows as the square of the steps, so their shortening has a limit.
constexpr double wanted_false_damping = 0.03;
constexpr double noticeable_false_damping = 0.1;
constexpr double most_shortening = 5;

/// On larger bodies only some faces absorb behind, since each has a further unknown.
constexpr double most_faces_that_all_absorb = 1000;
constexpr double least_absorbing_share = 0.125;
/// A face alone among rigid ones absorbs best with an admittance above 1.
constexpr double greatest_back_admittance = 4;

void check_resolution(const ResponseSettings& settings, const Context& context) {
  Problem on_mesh = settings.problem;
  on_mesh.requested_time_step = 0;
  const double highest = settings.band.highest;
  if (const double ratio = highest / on_mesh.highest_frequency(); ratio > 1) {
    const std::string message = text(
        "the band reaches ", highest, ", but the mesh resolves only ",
        three_digits(on_mesh.highest_frequency()), ": it needs edges of ",
        three_digits(on_mesh.panel_size / ratio), " in place of ", three_digits(on_mesh.panel_size),
        ", from --max-edge (tdbem_mesh_refine_for_wavelength)");
    if (ratio > hopeless_band_ratio)
      fail(TDBEM_ERROR_ARGUMENT, message, "; check the speed and the mesh's unit");
    context.warn(message);
  }
  check_time_step(settings.problem.requested_time_step, highest, context);
}

void warn_of_short_tables(const Discretisation& given, FrequencyBand band, const Context& context) {
  constexpr double harmless_ratio = 1.05;
  const auto is_short = [&](const Wall& wall) {
    return wall.material != nullptr && (wall.material->lowest > harmless_ratio * band.lowest ||
                                        harmless_ratio * wall.material->highest < band.highest);
  };
  if (const auto wall = std::ranges::find_if(given.walls, is_short); wall != given.walls.end())
    context.warn(text("the impedance of face ", wall - given.walls.begin(), " is known only from ",
                      wall->material->lowest, " to ", wall->material->highest,
                      ", and is extrapolated over the rest of the band: extend its table"));
}

/// `own` is the mean admittance of a room, or else 0.
double step_for(Problem problem, double highest, double own, double longest_ratio) {
  const double suggested = problem.suggested_time_step();
  problem.requested_time_step =
      std::min(longest_ratio * suggested,
               std::clamp(near_suggested_ratio * suggested, 1 / (steps_per_period * highest),
                          1 / (fewest_steps_per_period * highest)));
  if (own == 0) return problem.time_step();
  const double excess = admittance_of_step(problem, highest) / (wanted_false_damping * own);
  const double shortest = 1 / (most_shortening * steps_per_period * highest);
  return std::min(problem.time_step(), std::max(problem.time_step() / std::sqrt(excess), shortest));
}

void warn_of_false_damping(const Discretisation& room, double highest, const Context& context) {
  if (!step_damps_room(room, highest)) return;
  const double added = admittance_of_step(room.problem, highest);
  const double own = mean_admittance(room, highest);
  context.warn(text("the time step damps the room like an admittance of about ",
                    three_digits(added), " at the frequency ", highest,
                    ", beside its walls' mean of ", three_digits(own),
                    ", so resonances are too low and decay too soon there; half the step leaves a "
                    "quarter of that, and --solver direct has none"));
}

std::vector<bool> faces_that_move(const ResponseSettings& settings) {
  std::vector<bool> moves(settings.problem.mesh->face_count());
  for (const Source& source : settings.sources) {
    const auto* const velocity = std::get_if<SurfaceSignal>(&source);
    if (velocity == nullptr) continue;
    const std::vector<bool> own = moving_faces(*settings.problem.mesh, *velocity);
    std::transform(own.begin(), own.end(), moves.begin(), moves.begin(), std::logical_or());
  }
  return moves;
}

/// Which faces absorb does not depend on the sources, so each has the result of its own run.
void absorb_inside_bodies(const ResponseSettings& settings, std::span<const Wall> walls,
                          Problem& problem) {
  const auto body_faces =
      static_cast<double>(std::ranges::count(walls, BackMedium::cavity, &Wall::back_medium));
  if (problem.boundary == Boundary::soft) return;
  if (settings.needs_pressure()) problem.has_absorbing_interior = true;
  if (body_faces == 0 && !problem.has_absorbing_interior) return;
  if (problem.boundary == Boundary::hard) {
    std::ranges::fill(problem.admittances, 0.0);
    problem.face_materials.clear();
  }
  problem.boundary = Boundary::admittance;
  const double share =
      std::max(most_faces_that_all_absorb / std::max(body_faces, 1.0), least_absorbing_share);
  const std::vector<bool> moves = faces_that_move(settings);
  constexpr double golden_ratio = 0.6180339887498949;  // Its multiples spread most evenly.
  problem.back_admittances.assign(walls.size(), std::nan(""));
  for (size_t face = 0; face < walls.size(); ++face) {
    double& back = problem.back_admittances[face];
    if (walls[face].back_medium == BackMedium::open_space && problem.has_absorbing_interior &&
        moves[face])
      back = walls[face].front > 0 ? 1 : problem.vanishing_admittance();
    if (walls[face].back_medium != BackMedium::cavity) continue;
    back = moves[face] ? problem.vanishing_admittance() : 0;
    if (walls[face].front > 0) back = 1;
    if (std::fmod(golden_ratio * static_cast<double>(face), 1) < share)
      back = std::clamp(1 / share, 1.0, greatest_back_admittance);
  }
}

/// A kept surface may have them on any face.
void give_all_faces_monopoles(Problem& problem) {
  if (problem.boundary == Boundary::soft) return;
  problem.boundary = Boundary::admittance;
  problem.face_materials.clear();
  std::ranges::fill(problem.admittances, 1.0);
}

}  // namespace

bool step_damps_room(const Discretisation& room, double highest) {
  return admittance_of_step(room.problem, highest) >
         noticeable_false_damping * mean_admittance(room, highest);
}

// Marching moves the back of such a face too.
bool pressure_needs_direct_solver(const ResponseSettings& settings) {
  const Problem& problem = settings.problem;
  if (!settings.needs_pressure() || problem.boundary != Boundary::admittance ||
      problem.materials.empty())
    return false;
  const Discretisation given(problem);
  for (const Source& source : settings.sources) {
    if (is_wave(source)) continue;
    const WallVelocity velocity = wall_velocity(given, std::get<SurfaceSignal>(source));
    for (size_t e = 0; e < given.elements.size(); ++e)
      if (const Wall& wall = given.walls[given.elements[e].face];
          velocity.moves(e) && wall.material != nullptr && wall.back_medium != BackMedium::fluid)
        return true;
  }
  return false;
}

void check_time_step(double step, double highest, const Context& context) {
  if (const double ratio = step * steps_per_period * highest; ratio > tolerated_step_ratio) {
    const std::string message = text("the time step ", step, " is too long for a band up to ",
                                     highest, ", which needs ", three_digits(step / ratio));
    if (ratio > hopeless_step_ratio) fail(TDBEM_ERROR_ARGUMENT, message);
    context.warn(message);
  }
}

double usual_time_step(const Discretisation& given, FrequencyBand band, double longest_ratio) {
  const bool is_damped =
      given.problem.side == FluidSide::inside && given.problem.domain == Domain::time;
  return step_for(given.problem, band.highest, is_damped ? mean_admittance(given, band.highest) : 0,
                  longest_ratio);
}

Discretisation with_absorbing_interior(const ResponseSettings& settings, const Context& context) {
  Problem problem = settings.problem;
  if (settings.is_direct) {
    problem.domain = Domain::frequency;
    if (problem.is_all_soft()) problem.requested_time_basis = TimeBasis::box;
  }
  const Discretisation given(std::move(problem));
  problem = given.problem;
  if (!problem.marches())
    fail(TDBEM_ERROR_UNSUPPORTED, "a response is marched, so a soft wall needs box or dg1 in time");
  if (!settings.is_direct && pressure_needs_direct_solver(settings))
    fail(TDBEM_ERROR_UNSUPPORTED,
         "marching cannot give the pressure on a face that moves and has a material: "
         "use --solver direct, or a constant admittance");
  if (settings.checks_resolution) check_resolution(settings, context);
  warn_of_short_tables(given, settings.band, context);
  if (problem.requested_time_step == 0)
    problem.requested_time_step = usual_time_step(given, settings.band, longest_step_ratio);
  if (settings.surface)
    give_all_faces_monopoles(problem);
  else if (!has_hollow_box(given, settings))
    absorb_inside_bodies(settings, given.walls, problem);
  Discretisation adapted(std::move(problem));
  mark_weak_subdomains(adapted, positions_of(settings.sources));
  if (settings.problem.side == FluidSide::inside && settings.checks_resolution &&
      !settings.is_direct)
    warn_of_false_damping(adapted, settings.band.highest, context);
  return adapted;
}

}  // namespace tdbem
