#include "sources/harmonic_load.hpp"

#include <numbers>

#include "formulation/weak_scatterers.hpp"
#include "sources/placed_wave.hpp"

namespace tdbem {
namespace {

using Value = std::complex<double>;

/// This rule errs by about 1e-5 on a piece across which the phase changes by so much, or whose
/// centre is so many of its longest sides from a point source.
constexpr int harmonic_rule_degree = 5;
constexpr double greatest_phase_across_piece = 2;
constexpr double sides_to_source = 3;

double longest_for_phase(const Problem& problem, double highest) {
  return greatest_phase_across_piece * problem.speed / (2 * std::numbers::pi * highest);
}

}  // namespace

HarmonicLoads::Wave HarmonicLoads::mirrored(const Source& wave, int32_t subdomain,
                                            const Image& image) {
  if (const auto* plane = std::get_if<PlaneWave>(&wave))
    return {PlaneWave{{}, image.of_direction(plane->direction)}, subdomain, image.sign,
            dot(plane->direction, image.shift)};
  return {PointSource{{}, image.of_point(std::get<PointSource>(wave).position)}, subdomain,
          image.sign};
}

HarmonicLoads::HarmonicLoads(const Discretisation& discretisation, std::span<const Source> sources,
                             double highest)
    : discretisation_(discretisation), waves_(sources.size()), velocities_(sources.size()) {
  const SimplexRule& rule = triangle_rule(harmonic_rule_degree);
  for (int32_t index = 0; index < discretisation.subdomain_count(); ++index) {
    const Discretisation& own = discretisation.subdomain(index);
    const double longest = longest_for_phase(own.problem, highest);
    const auto is_long = [&](const Triangle& piece) { return longest_side(piece) > longest; };
    Rules& rules = rules_.emplace_back();
    for (const Element& element : own.elements)
      rules.push_back(adapted_rule(element, {}, rule, is_long));
  }
  const SubdomainFinder finder(discretisation);
  for (size_t index = 0; index < sources.size(); ++index) {
    if (const auto* velocity = std::get_if<SurfaceSignal>(&sources[index]))
      velocities_[index] = wall_velocity(discretisation, *velocity);
    else
      add_source(finder, sources[index], highest, waves_[index]);
  }
}

void HarmonicLoads::add_source(const SubdomainFinder& finder, const Source& source, double highest,
                               std::vector<Wave>& waves) const {
  const PlacedWave placed(finder, std::make_shared<const Source>(source));
  const Discretisation& own = discretisation_.subdomain(placed.subdomain);
  const double longest = longest_for_phase(own.problem, highest);
  Source in_fluid = *placed.source;
  if (auto* point = std::get_if<PointSource>(&in_fluid))
    point->position = FluidRegion(own).in_fluid(point->position).value_or(point->position);
  for (const Image& image : own.images) {
    Wave& wave = waves.emplace_back(mirrored(in_fluid, placed.subdomain, image));
    wave.sign *= placed.sign;
    const auto* const point = std::get_if<PointSource>(&wave.source);
    if (point == nullptr) continue;
    const auto is_near = [&](const Triangle& piece) {
      return sides_to_source * longest_side(piece) >
             norm((piece[0] + piece[1] + piece[2]) / 3 - point->position);
    };
    const auto is_large = [&](const Triangle& piece) {
      return longest_side(piece) > longest || is_near(piece);
    };
    for (size_t e = 0; e < own.elements.size(); ++e)
      if (std::ranges::any_of(triangles_of(own.elements[e]), is_near))
        wave.near_rules[e] =
            adapted_rule(own.elements[e], {}, triangle_rule(harmonic_rule_degree), is_large);
  }
}

void HarmonicLoads::add_wave(const Wave& wave, double frequency, std::span<Value> load) const {
  if (discretisation_.subdomains.empty()) return add_own_load(wave, frequency, load);
  const Subdomain& subdomain = discretisation_.subdomains[wave.subdomain];
  std::vector<Value> own(subdomain.unknowns.size());
  add_own_load(wave, frequency, own);
  for (size_t i = 0; i < own.size(); ++i)
    load[subdomain.unknowns[i]] += subdomain.weight * subdomain.factors[i] * own[i];
}

// The rows are those of the weak form: -u on a soft wall, and else ∂u/∂n and then u_τ.
void HarmonicLoads::add_own_load(const Wave& wave, double frequency, std::span<Value> load) const {
  const Discretisation& own = discretisation_.subdomain(wave.subdomain);
  const Problem& problem = own.problem;
  const Rules& rules = rules_[wave.subdomain];
  const double wave_number = 2 * std::numbers::pi * frequency / problem.speed;
  const Space space = problem.space();
  const std::vector<Component>& components = own.components;
  const auto* const plane = std::get_if<PlaneWave>(&wave.source);
  const auto* const point_source = std::get_if<PointSource>(&wave.source);
  for (size_t e = 0; e < rules.size(); ++e) {
    const Element& element = own.elements[e];
    const std::span<const int32_t> dofs = element.dofs(space);
    const auto near = wave.near_rules.find(e);
    Value integral = 0;
    for (const SurfacePoint& point : near == wave.near_rules.end() ? rules[e] : near->second) {
      Value pressure;
      Value flux_over_pressure;
      if (plane != nullptr) {
        const double path = wave.path_to_origin + dot(plane->direction, point.position);
        pressure = wave.sign * std::polar(1.0, -wave_number * path);
        flux_over_pressure = {0, -wave_number * dot(plane->direction, element.normal)};
      } else {
        const Vec3 away = point.position - point_source->position;
        const double r = norm(away);
        pressure = wave.sign * std::polar(1 / (4 * std::numbers::pi * r), -wave_number * r);
        flux_over_pressure = -dot(away, element.normal) / r * Value(1 / r, wave_number);
      }
      const Value tested =
          problem.boundary == Boundary::soft ? -pressure : flux_over_pressure * pressure;
      for (size_t shape = 0; shape < dofs.size(); ++shape)
        load[dofs[shape]] += point.weight_of(space, shape) * tested;
      integral += point.weight * pressure;
    }
    if (components.size() > 1)
      load[components[1].offset + element.face] += Value(0, wave_number) * integral;
  }
}

void HarmonicLoads::fill_far_field(const Vec3& direction, double frequency,
                                   std::span<Value> weights) const {
  const Problem& problem = discretisation_.problem;
  std::ranges::fill(weights, 0.0);
  for (const DistantLayers& layers : layers_heard_far_away(discretisation_, direction)) {
    const double weight = discretisation_.subdomains.empty()
                              ? 1
                              : discretisation_.subdomains[layers.subdomain].weight;
    const Discretisation& own = discretisation_.subdomain(layers.subdomain);
    for (const Image& image : own.images) {
      Wave wave = mirrored(PlaneWave{{}, -1 * layers.direction}, layers.subdomain, image);
      wave.path_to_origin += layers.delay * own.problem.speed;
      wave.sign /=
          layers.sign * weight * (problem.boundary == Boundary::soft ? -4 : 4) * std::numbers::pi;
      add_wave(wave, frequency, weights);
    }
  }
}

void HarmonicLoads::fill_motion(const WallVelocity& velocity, Value scale,
                                std::span<const FaceAdmittances> walls,
                                std::span<Value> load) const {
  std::ranges::fill(load, 0.0);
  const auto factors = [&](int64_t face) {
    return motion_factors(discretisation_.walls[face], walls[face]);
  };
  add_motion_load(discretisation_, velocity, scale, factors, load);
}

void HarmonicLoads::fill(int64_t source, double frequency, std::span<const FaceAdmittances> walls,
                         std::span<Value> load) const {
  const Problem& problem = discretisation_.problem;
  const double omega = 2 * std::numbers::pi * frequency;
  fill_motion(velocities_[source], {0, omega * problem.fluid_density}, walls, load);
  for (const Wave& wave : waves_[source]) add_wave(wave, frequency, load);
}

}  // namespace tdbem
