#include "response/plan.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "formulation/damping.hpp"
#include "formulation/mirror_checks.hpp"
#include "formulation/surface_distance.hpp"
#include "mesh/groups.hpp"
#include "mesh/polygon.hpp"
#include "response/absorbing_interior.hpp"
#include "response/loudspeaker/polars.hpp"
#include "sources/right_hand_side.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// In crossings of the surface: how long the sound of a body usually lasts, and when a run that
/// does not die away is cut.
constexpr double usual_crossings = 6;
constexpr double most_crossings = 100;
constexpr double most_crossings_of_room = 2000;
/// Some modes of a room hardly touch its absorbing walls, and outlast Sabine's time by this much.
constexpr double slowest_mode_ratio = 5;

const ResponseSettings& checked(const ResponseSettings& settings) {
  if (settings.keeps_surface && settings.problem.time_basis() == TimeBasis::dg1)
    fail(TDBEM_ERROR_UNSUPPORTED, "a response with dg1 in time cannot keep its surface");
  if (settings.sources.empty()) fail(TDBEM_ERROR_STATE, "the response has no source");
  if (settings.cases.empty())
    fail(TDBEM_ERROR_STATE, "the response has an elastic structure, but no source that drives it");
  const auto moves = [&](const LoadCase& own) { return !is_wave(settings.sources[own.first]); };
  if (settings.gives_power && std::ranges::none_of(settings.cases, moves))
    fail(TDBEM_ERROR_ARGUMENT, "power and impedances need a source that moves the surface");
  if (!settings.contributing_groups.empty() && settings.probes.empty())
    fail(TDBEM_ERROR_STATE, "the groups' contributions need probes");
  if (settings.probes.empty() && settings.far_traces() == 0 && !settings.needs_forces() &&
      !settings.axes)
    fail(TDBEM_ERROR_STATE, "the response has no probe or direction");
  const auto is_plane = [](const Source& source) {
    return std::holds_alternative<PlaneWave>(source);
  };
  if (settings.backscatter && std::ranges::none_of(settings.sources, is_plane))
    fail(TDBEM_ERROR_ARGUMENT, "backscatter needs a plane wave");
  if ((settings.far_traces() > 0 || settings.axes) && settings.problem.side == FluidSide::inside)
    fail(TDBEM_ERROR_ARGUMENT, "a room has no far field");
  if (settings.quantity != Quantity::head_related) return settings;
  for (const Source& source : settings.sources)
    if (const auto* ear = std::get_if<SurfaceSignal>(&source);
        !ear || ear->direction || ear->shapes)
      fail(TDBEM_ERROR_ARGUMENT, "a head-related response has velocities as its sources");
  if (const auto at = std::ranges::find(settings.probes, Vec3{}); at != settings.probes.end())
    fail(TDBEM_ERROR_ARGUMENT, "probe ", at - settings.probes.begin() + 1,
         " lies at the origin, which must be the centre of the head");
  return settings;
}

ResponseSettings for_its_solver(ResponseSettings settings) {
  if (settings.surface) {
    settings.is_direct = true;
    settings.checks_resolution = false;
  }
  if (settings.is_direct) settings.duration = 0;
  return settings;
}

void check_point_source(const Plan& plan, const SubdomainFinder& finder, const PointSource& point,
                        const Context& context) {
  check_within_reach(point.position, plan.problem(), "the point source");
  const PlacedWave wave(finder, std::make_shared<const Source>(point));
  if (const FluidRegion region(plan.discretisation->subdomain(0));
      wave.subdomain == 0 && !region.in_fluid(point.position))
    fail(TDBEM_ERROR_ARGUMENT, "the point source at ", point.position, " lies ",
         region.describe_outside());
  if (plan.settings.probes.empty()) return;
  check_probes_for(wave, *plan.discretisation, plan.settings.probes, plan.locations_of_probes(),
                   plan.settings.quantity == Quantity::total, context);
}

std::vector<Vec3> backscatter_directions(const ResponseSettings& settings) {
  std::vector<Vec3> directions;
  for (const Source& source : settings.sources)
    if (const auto* plane = std::get_if<PlaneWave>(&source); plane && settings.backscatter)
      directions.push_back(-1 * plane->direction);
  return directions;
}

void warn_of_motions(const Plan& plan, const Context& context) {
  std::set<std::string> doubts;
  for (const Source& source : plan.settings.sources)
    if (const auto* velocity = std::get_if<SurfaceSignal>(&source))
      doubts.insert(doubt_of_motion(*plan.discretisation, *velocity));
  for (const std::string& doubt : doubts)
    if (!doubt.empty()) context.warn(doubt);
}

void warn_of_hidden_targets(const Plan& plan, const Context& context) {
  std::vector<Vec3> directions = backscatter_directions(plan.settings);
  std::ranges::copy(plan.settings.directions, back_inserter(directions));
  for (const std::string& doubt :
       {describe_probes_behind_mirror(*plan.discretisation, plan.settings.probes),
        describe_directions_behind_mirror(*plan.discretisation, directions)})
    if (!doubt.empty()) context.warn(doubt);
}

/// The least and the greatest way that a source's wave has to the surface.
std::pair<double, double> paths_to_surface(const Discretisation& discretisation,
                                           const Source& source) {
  const auto* const plane = std::get_if<PlaneWave>(&source);
  const auto* const point = std::get_if<PointSource>(&source);
  if (plane == nullptr && point == nullptr) return {0, 0};
  double least = Box::far;
  double greatest = -Box::far;
  for (const Image& image : discretisation.images) {
    for (const Element& element : discretisation.elements) {
      if (point != nullptr)
        least = std::min(least, distance_to(element, image.of_point(point->position)));
      for (const Vec3& corner : element.corners) {
        const Vec3 place = image.of_point(corner);
        if (plane != nullptr) least = std::min(least, dot(plane->direction, place));
        greatest = std::max(greatest, plane != nullptr ? dot(plane->direction, place)
                                                       : norm(place - point->position));
      }
    }
  }
  return {least, greatest};
}

TimedSource timed(const Plan& plan, const SubdomainFinder& finder, Source source) {
  const PlacedWave wave(finder, std::make_shared<const Source>(source));
  const Discretisation& surface = plan.discretisation->subdomain(wave.subdomain);
  const auto [least, greatest] = paths_to_surface(surface, *wave.source);
  const double centre = plan.pulse.half_length() - least / surface.problem.speed;
  std::visit(
      [&](auto& kind) {
        if constexpr (requires { kind.signal; })
          kind.signal = std::make_shared<const Signal>(plan.pulse.signal(centre));
      },
      source);
  TimedSource result{std::make_shared<const Source>(source), wave, centre,
                     (least + greatest) / (2 * surface.problem.speed)};
  // It refuses a source that does not fit the walls or the groups.
  RightHandSide(plan.discretisation).add({}, result.source);
  if (const auto* velocity = std::get_if<SurfaceSignal>(&source)) {
    const WallVelocity on_wall = wall_velocity(*plan.discretisation, *velocity);
    for (size_t e = 0; const Element& element : plan.discretisation->elements)
      if (on_wall.moves(e++) || on_wall.square_integral == 0)
        result.moving_elements.push_back(&element);
    result.scale = on_wall.scale;
  }
  return result;
}

Receiver backscatter_receiver(const Plan& plan) {
  const auto all = std::make_shared<const Traces>(
      far_traces(*plan.discretisation, backscatter_directions(plan.settings), plan.sampling));
  Receiver receiver{ReceiverKind::direction, 1, {}};
  for (int64_t next = 0; const Source& source : plan.settings.sources) {
    std::optional<Traces>& traces = receiver.traces.emplace_back();
    if (!std::holds_alternative<PlaneWave>(source)) continue;
    traces = {.count = 1,
              .lags = all->own_lags[next],
              .filter = [all, next](int64_t) { return all->filter(next); },
              .probes = {},
              .own_lags = {all->own_lags[next]},
              .directions = {all->directions[next]}};
    ++next;
  }
  return receiver;
}

/// The echo of a small rigid body falls as the square of its size in wavelengths, and the sound of
/// a small source as that size. A distant field's error does not, and is about 1e-4 of them
/// where the body's diagonal is so many radians long.
bool may_be_too_weak_for_distant_field(const Plan& plan) {
  const double least_size = std::ranges::any_of(plan.settings.sources, is_wave) ? 0.3 : 0.03;
  const double wavenumber = 2 * std::numbers::pi * plan.settings.band.lowest / plan.problem().speed;
  return wavenumber * plan.size < least_size;
}

void add_receivers_of_vibration(const Plan& plan, Receivers& receivers) {
  const ResponseSettings& settings = plan.settings;
  const Discretisation& discretisation = *plan.discretisation;
  if (settings.axes)
    receivers.add(ReceiverKind::polar,
                  far_traces(discretisation, polar_directions(*settings.axes), plan.sampling));
  if (settings.needs_forces()) {
    receivers.add(ReceiverKind::sphere,
                  far_traces(discretisation, settings.sphere.directions, plan.sampling));
    if (!settings.loaded_sources().empty())
      receivers.add(ReceiverKind::echo,
                    far_traces(discretisation, backscatter_directions(settings), plan.sampling));
    receivers.add(ForceReceivers(discretisation, settings.sources), discretisation);
  }
  for (const int64_t group : settings.contributing_groups) {
    Traces traces = probe_traces(discretisation, settings.probes, plan.sampling,
                                 faces_in_groups(*plan.problem().mesh, {group}));
    traces.probes.clear();  // Equivalent sources stand for the whole surface.
    receivers.add(ReceiverKind::contribution, std::move(traces));
  }
}

/// Their order is part of the saved state, so a new receiver goes just before the surface.
Receivers receivers_of(const Plan& plan, const Context& context) {
  Traces probes = probe_traces(*plan.discretisation, plan.settings.probes, plan.sampling);
  if (!probes.warning.empty()) {
    // A plane through a kept surface may cut the body.
    if (!plan.settings.surface) fail(TDBEM_ERROR_ARGUMENT, probes.warning);
    context.warn(probes.warning);
  }
  Receivers receivers;
  receivers.add(ReceiverKind::probe, std::move(probes));
  if (plan.settings.backscatter) receivers.add(backscatter_receiver(plan));
  receivers.add(ReceiverKind::direction,
                far_traces(*plan.discretisation, plan.settings.directions, plan.sampling));
  add_receivers_of_vibration(plan, receivers);
  if (plan.settings.keeps_surface)
    receivers.add(ReceiverKind::surface, surface_traces(*plan.discretisation));
  if (!plan.is_direct() && !may_be_too_weak_for_distant_field(plan))
    receivers.choose_distant(*plan.discretisation, plan.settings.band.highest, plan.sampling);
  return receivers;
}

void choose_length(Plan& plan) {
  const Problem& problem = plan.problem();
  const auto steps_in = [&](double time) {
    constexpr double most_countable = 1e12;
    constexpr double rounding = 1e-12;
    const double steps = std::ceil(time / problem.time_step() * (1 - rounding));
    if (!(steps <= most_countable))
      fail(TDBEM_ERROR_ARGUMENT, "the response would take ", steps, " steps of ",
           problem.time_step());
    return static_cast<int64_t>(steps);
  };
  const double crossing = crossing_time(*plan.discretisation);
  const double pulse = 2 * plan.pulse.half_length();
  plan.round_trip = steps_in(2 * crossing);
  plan.passage = steps_in(pulse + 2 * crossing);
  double expected = usual_crossings * crossing;
  double most = most_crossings * crossing;
  if (plan.is_room()) {
    const auto [lowest, highest] = plan.settings.band;
    double admittance = Box::far;
    for (const double frequency : {lowest, std::sqrt(lowest * highest), highest})
      admittance = std::min(admittance, mean_admittance(*plan.discretisation, frequency));
    expected = admittance > 0 ? reverberation_time(*plan.discretisation, admittance) : most;
    if (admittance > 0)
      most = std::clamp(slowest_mode_ratio * expected, most, most_crossings_of_room * crossing);
  }
  plan.usual_most_steps = steps_in(2 * pulse + most);
  plan.most_steps =
      steps_in(2 * pulse + (plan.is_room() ? 1 : plan.settings.ending.lengthening) * most);
  plan.expected_steps = steps_in(pulse + std::min(expected, most));
  if (plan.settings.duration == 0) return;
  plan.expected_steps = plan.most_steps = steps_in(plan.settings.duration);
  if (plan.settings.duration < pulse + crossing)
    fail(TDBEM_ERROR_ARGUMENT, "the duration ", plan.settings.duration,
         " ends before the pulse has passed the surface, which takes ",
         three_digits(pulse + crossing));
}

}  // namespace

Plan::Plan(ResponseSettings asked, const Context& context)
    : settings(for_its_solver(std::move(asked))),
      discretisation(
          std::make_shared<Discretisation>(with_absorbing_interior(checked(settings), context))),
      size(bounding_box(*discretisation).diagonal()),
      pulse(settings),
      sampling(has_step_means(problem()) ? Sampling::step_mean : Sampling::instant),
      receivers(receivers_of(*this, context)) {
  warn_of_hidden_targets(*this, context);
  const SubdomainFinder finder(*discretisation);
  for (const Source& source : settings.sources) {
    if (const auto* point = std::get_if<PointSource>(&source))
      check_point_source(*this, finder, *point, context);
    sources.push_back(timed(*this, finder, source));
  }
  for (const Source& source : settings.sources)
    if (check_reach_of_wave(source, *discretisation, context)) break;
  warn_of_motions(*this, context);
  check_cones(*discretisation, settings, context);
  for (const DrivenCone& driven : settings.cones)
    cones.emplace_back(*discretisation, std::get<SurfaceSignal>(settings.sources[driven.source]));
  choose_length(*this);
}

const std::vector<Location>& Plan::locations_of_probes() const {
  return receivers.list().front().of(0).value().locations;
}

double Plan::field_close_by(int64_t source, ReceiverKind kind) const {
  const Source& given = settings.sources[source];
  const bool is_far = kind >= ReceiverKind::direction && kind <= ReceiverKind::echo;
  double field = (is_far ? size : 1) * sources[source].scale;
  if (kind == ReceiverKind::surface && problem().boundary == Boundary::soft) field /= size;
  if (std::holds_alternative<PointSource>(given)) field /= size;
  return is_wave(given) ? field : field * problem().fluid_density * problem().speed;
}

double Plan::first_time(int64_t source, int64_t trace) const {
  const bool is_mean =
      sampling == Sampling::step_mean && !receivers.place_of(trace).receiver.reads_densities();
  return (static_cast<double>(receivers.delay(source, trace)) - (is_mean ? 0.5 : 0)) *
         problem().time_step();
}

}  // namespace tdbem
