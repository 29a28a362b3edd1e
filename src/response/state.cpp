#include "response/state.hpp"

#include <algorithm>
#include <array>

#include "marching/wall_memory.hpp"

namespace tdbem {
namespace {

double hash_of_sources(const ResponseSettings& settings) {
  Hash hash;
  for (const Source& source : settings.sources) {
    if (const auto* plane = std::get_if<PlaneWave>(&source)) hash.add(1).add(plane->direction);
    if (const auto* point = std::get_if<PointSource>(&source)) hash.add(2).add(point->position);
    if (const auto* velocity = std::get_if<SurfaceSignal>(&source)) {
      const std::vector<bool> moves = moving_faces(*settings.problem.mesh, *velocity);
      hash.add(3).add(std::vector<double>(moves.begin(), moves.end()));
      if (velocity->direction) hash.add(*velocity->direction);
      if (const Shapes* const shapes = velocity->shapes.get())
        hash.add(shapes->fields()[velocity->shape])
            .add(shapes->surface().vertices)
            .add(shapes->surface().crease_angle);
    }
  }
  return hash.value();
}

double hash_of_walls(const Problem& problem) {
  Hash hash;
  hash.add(problem.admittances)
      .add_choices(problem.boundary, problem.space(), problem.time_basis());
  for (const int32_t material : problem.face_materials) hash.add(material);
  for (const auto& material : problem.materials)
    for (const auto& [mass, resistance, stiffness] : material->branches)
      hash.add(Vec3{mass, resistance, stiffness});
  if (problem.has_absorbing_interior) hash.add(1);
  for (const int32_t fluid : problem.face_fluids) hash.add(fluid);
  for (const auto& [density, speed] : problem.inner_fluids) hash.add(density).add(speed);
  for (const Mirror& mirror : problem.mirrors)
    hash.add_choices(mirror.axis, mirror.level, mirror.soft);
  return hash.value();
}

double hash_of_receivers(const ResponseSettings& settings) {
  Hash hash;
  hash.add(settings.probes)
      .add(settings.directions)
      .add_choices((settings.backscatter ? 1 : 0) + (settings.keeps_surface ? 2 : 0));
  if (settings.needs_forces())
    hash.add_choices(settings.sphere.directions.size(), settings.loaded_sources().empty());
  if (settings.axes) hash.add(settings.axes->axis).add(settings.axes->up);
  for (const DrivenCone& cone : settings.cones)
    if (cone.transducer.has_hollow_box) hash.add_choices(cone.source);
  for (const int64_t group : settings.contributing_groups) hash.add_choices(group);
  return hash.value();
}

/// A source whose last densities are gone must begin again, and then so do all.
ResponseState extended(const Plan& plan, ResponseState state) {
  bool can_go_on = state.first_source == 0;
  for (Recording& recording : state.recordings) {
    const int64_t steps = std::ssize(recording.traces) / plan.receivers.width();
    if (steps >= plan.most_steps)
      fail(TDBEM_ERROR_STATE, "the saved response has another duration, and this is not longer");
    can_go_on = can_go_on && (steps == 0 || steps == state.recent.end);
    recording.finished = false;
    recording.tail = 1;
  }
  return can_go_on ? std::move(state) : ResponseState{std::vector<Recording>(plan.sources.size())};
}

}  // namespace

Fingerprint fingerprint(const ResponseSettings& settings, double time_step) {
  const Problem& problem = settings.problem;
  return {{
      {"mesh", Hash().add(problem.mesh->vertices).add(problem.mesh->corners).value()},
      {"fluid",
       Hash().add(problem.speed).add(problem.fluid_density).add_choices(problem.side).value()},
      {"wall or mirror", hash_of_walls(problem)},
      {"band", Hash().add(settings.band.lowest).add(settings.band.highest).value()},
      {"kind of response", settings.quantity == Quantity::head_related ? 1 : 0},
      {"time step", time_step},
      {"duration", settings.duration},
      {"list of sources", hash_of_sources(settings)},
      {"list of probes or directions, or --keep-surface, --power, --axis or --contributions",
       hash_of_receivers(settings)},
  }};
}

bool read_fingerprint(StateReader& reader, const Fingerprint& wanted) {
  bool has_other_duration = false;
  for (const auto& part : wanted) {
    if (reader.number() == part.second) continue;
    if (&part != &wanted[duration_in_fingerprint])
      fail(TDBEM_ERROR_STATE, "the saved response has another ", part.first);
    has_other_duration = true;
  }
  return has_other_duration;
}

void write_state(const Plan& plan, const ResponseState& state, const WriteNumbers& write) {
  const auto write_one = [&](auto number) { write(std::array{static_cast<double>(number)}); };
  const RecentSteps& recent = state.recent;
  for (const int64_t count : {state.first_source, state.sources(), recent.end, recent.kept})
    write_one(count);
  for (const Recording& recording : state.recordings) {
    write_one(std::ssize(recording.traces) / plan.receivers.width());
    write_one(recording.finished ? 1 : 0);
    write_one(recording.tail);
    write(recording.traces);
  }
  const size_t kept = recent.kept * free_unknowns(*plan.discretisation).size();
  for (const RecentSteps::OfSource& source : recent.sources)
    write(std::span(source.densities).first(kept));
  for (const RecentSteps::OfSource& source : recent.sources)
    if (recent.end > 0) write(source.walls);
}

ResponseState read_state(const Plan& plan, StateReader& reader) {
  const bool is_extended =
      read_fingerprint(reader, fingerprint(plan.settings, plan.problem().time_step()));
  const int64_t most_steps = is_extended ? int64_t{1} << 52 : plan.most_steps;
  ResponseState state{std::vector<Recording>(plan.sources.size())};
  state.first_source = reader.count(std::ssize(plan.sources));
  RecentSteps& recent = state.recent;
  recent.sources.resize(reader.count(std::ssize(plan.sources) - state.first_source));
  recent.end = reader.count(state.sources() > 0 ? most_steps : 0);
  recent.kept = reader.count(recent.end);
  for (int64_t source = 0; source < std::ssize(plan.sources); ++source) {
    Recording& recording = state.recordings[source];
    const int64_t steps = reader.count(most_steps);
    recording.finished = reader.count(1) == 1;
    recording.tail = reader.number();
    recording.traces = reader.take(steps, plan.receivers.width());
    const bool has_begun = source < state.first_source + state.sources();
    StateReader::require(recording.finished ? has_begun && steps > 0
                                            : source >= state.first_source &&
                                                  steps == (has_begun ? recent.end : 0));
  }
  const int64_t unknowns = std::ssize(free_unknowns(*plan.discretisation));
  for (RecentSteps::OfSource& source : recent.sources)
    source.densities = reader.take(recent.kept, unknowns);
  const int64_t wall_numbers = std::ssize(WallMemory(*plan.discretisation).state());
  for (RecentSteps::OfSource& source : recent.sources)
    if (recent.end > 0) source.walls = reader.take(1, wall_numbers);
  reader.require_end();
  if (is_extended) return extended(plan, std::move(state));
  StateReader::require(recent.end < plan.most_steps || state.finished());
  return state;
}

}  // namespace tdbem
