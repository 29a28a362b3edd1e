#include "sources/harmonic_load.hpp"

#include <numbers>

#include "formulation/fluid_region.hpp"

namespace tdbem {
namespace {

using Value = std::complex<double>;

/// This rule errs by about 1e-5 on a piece across which the phase changes by so much, or whose
/// centre is so many of its longest sides from a point source.
constexpr int harmonic_rule_degree = 5;
constexpr double greatest_phase_across_piece = 2;
constexpr double sides_to_source = 3;

}  // namespace

HarmonicLoads::Wave HarmonicLoads::mirrored(const Source& wave, const Image& image) {
  if (const auto* plane = std::get_if<PlaneWave>(&wave))
    return {PlaneWave{{}, image.of_direction(plane->direction)}, image.sign,
            dot(plane->direction, image.shift)};
  return {PointSource{{}, image.of_point(std::get<PointSource>(wave).position)}, image.sign};
}

HarmonicLoads::HarmonicLoads(const Discretisation& discretisation, std::span<const Source> sources,
                             double highest)
    : discretisation_(discretisation), waves_(sources.size()), velocities_(sources.size()) {
  const Problem& problem = discretisation.problem;
  const std::vector<Element>& elements = discretisation.elements;
  const SimplexRule& rule = triangle_rule(harmonic_rule_degree);
  const double longest =
      greatest_phase_across_piece * problem.speed / (2 * std::numbers::pi * highest);
  const auto is_long = [&](const Triangle& piece) { return longest_side(piece) > longest; };
  for (const Element& element : elements)
    rules_.push_back(adapted_rule(element, {}, rule, is_long));

  const FluidRegion region(discretisation);
  for (size_t index = 0; index < sources.size(); ++index) {
    Source source = sources[index];
    if (const auto* velocity = std::get_if<SurfaceSignal>(&source)) {
      velocities_[index] = wall_velocity(discretisation, *velocity);
      continue;
    }
    if (auto* point = std::get_if<PointSource>(&source))
      point->position = region.in_fluid(point->position).value_or(point->position);
    for (const Image& image : discretisation.images) {
      Wave& wave = waves_[index].emplace_back(mirrored(source, image));
      const auto* const point = std::get_if<PointSource>(&wave.source);
      if (point == nullptr) continue;
      const auto is_near = [&](const Triangle& piece) {
        return sides_to_source * longest_side(piece) >
               norm((piece[0] + piece[1] + piece[2]) / 3 - point->position);
      };
      const auto is_large = [&](const Triangle& piece) { return is_long(piece) || is_near(piece); };
      for (size_t e = 0; e < elements.size(); ++e)
        if (std::ranges::any_of(triangles_of(elements[e]), is_near))
          wave.near_rules[e] = adapted_rule(elements[e], {}, rule, is_large);
    }
  }
}

// The rows are those of the weak form: -u on a soft wall, and else ∂u/∂n and then u_τ.
void HarmonicLoads::add_wave(const Wave& wave, double wave_number, std::span<Value> load) const {
  const Problem& problem = discretisation_.problem;
  const Space space = problem.space();
  const std::vector<Component>& components = discretisation_.components;
  const auto* const plane = std::get_if<PlaneWave>(&wave.source);
  const auto* const point_source = std::get_if<PointSource>(&wave.source);
  for (size_t e = 0; e < rules_.size(); ++e) {
    const Element& element = discretisation_.elements[e];
    const std::span<const int32_t> dofs = element.dofs(space);
    const auto near = wave.near_rules.find(e);
    Value integral = 0;
    for (const SurfacePoint& point : near == wave.near_rules.end() ? rules_[e] : near->second) {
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
  for (const Image& image : discretisation_.images) {
    Wave wave = mirrored(PlaneWave{{}, -1 * direction}, image);
    wave.sign /= (problem.boundary == Boundary::soft ? -4 : 4) * std::numbers::pi;
    add_wave(wave, 2 * std::numbers::pi * frequency / problem.speed, weights);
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
  for (const Wave& wave : waves_[source]) add_wave(wave, omega / problem.speed, load);
}

}  // namespace tdbem
