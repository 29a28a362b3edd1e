#include "capi/response.hpp"

#include <algorithm>

#include "capi/context.hpp"
#include "capi/operator.hpp"
#include "capi/points.hpp"
#include "capi/problem.hpp"
#include "response/bands.hpp"
#include "response/frequencies.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

ConvergenceStudy& tdbem::study_of(tdbem_response response) {
  if (!required(response, "response").study)
    response->study =
        std::make_unique<ConvergenceStudy>(response->settings, response->goal, response->context);
  return *response->study;
}

std::vector<double> tdbem::frequencies_of(tdbem_response response) {
  const ConvergenceStudy& study = study_of(response);
  std::vector<double> frequencies =
      response->frequencies.empty() ? study.default_frequencies() : response->frequencies;
  for (const LoadCase& load_case : response->settings.cases)
    require_known_motion(frequencies, load_case);
  return frequencies;
}

void tdbem::add_load_case(ResponseSettings& settings, Source source) {
  settings.cases.reserve(settings.cases.size() + 1);
  settings.sources.push_back(std::move(source));
  settings.cases.push_back({std::ssize(settings.sources) - 1});
}

namespace {

const ResponseSettings& settings_of(tdbem_response response) {
  return required(response, "response").settings;
}

template <class Change>
tdbem_status change_settings(tdbem_response response, const Change& change) {
  return change_response(response, [&] { change(response->settings); });
}

void copy_out(const std::vector<Vec3>& points, double* xyz, int64_t xyz_length) {
  std::ranges::copy(coordinates_of(points),
                    output_array(xyz, xyz_length, "xyz", 3 * std::ssize(points)).begin());
}

std::unique_ptr<tdbem_operator_s> operator_for(tdbem_response response) {
  const ConvergenceStudy& study = study_of(response);
  auto op = std::make_unique<tdbem_operator_s>();
  op->discretisation = study.present().plan().discretisation;
  op->settings = study.operator_settings(study.present(), response->context);
  return op;
}

void march_present_run(tdbem_response response) {
  std::unique_ptr<tdbem_operator_s> op;
  response->context.processes.collectively([&] { op = operator_for(response); });
  if (study_of(response).present().is_marched()) return;
  assemble(op.get());
  study_of(response).advance(op->assembled, response->context, std::numeric_limits<int64_t>::max());
}

int64_t count_of(tdbem_response response, tdbem_response_count what) {
  const ResponseSettings& settings = settings_of(response);
  switch (what) {
    case TDBEM_RESPONSE_SOURCES: return std::ssize(settings.cases);
    case TDBEM_RESPONSE_PROBES: return std::ssize(settings.probes);
    case TDBEM_RESPONSE_DIRECTIONS: return settings.far_traces();
    case TDBEM_RESPONSE_THIRD_OCTAVES: return std::ssize(band_centres(settings.band, 3));
    case TDBEM_RESPONSE_OCTAVES: return std::ssize(band_centres(settings.band, 1));
    case TDBEM_RESPONSE_ELASTIC_MODES: return std::ssize(settings.elastic_modes);
    case TDBEM_RESPONSE_CONTRIBUTING_GROUPS: return std::ssize(settings.contributing_groups);
    case TDBEM_RESPONSE_SOLVED_SOURCES: return std::ssize(settings.sources);
    case TDBEM_RESPONSE_TRACES: return plan_of(response).receivers.targets();
    case TDBEM_RESPONSE_FINISHED: return study_of(response).is_finished() ? 1 : 0;
    case TDBEM_RESPONSE_STEPS: return study_of(response).present().response->steps();
    case TDBEM_RESPONSE_EXPECTED_STEPS: return plan_of(response).expected_steps;
    case TDBEM_RESPONSE_STATE_SIZE: return study_of(response).state_size();
    case TDBEM_RESPONSE_RUNS: return std::ssize(study_of(response).runs());
    case TDBEM_RESPONSE_MARCHED: return study_of(response).present().is_marched() ? 1 : 0;
    case TDBEM_RESPONSE_SHARP_RESONANCES: return std::ssize(estimate_of(response).sharp_resonances);
    case TDBEM_RESPONSE_SURFACE_SIZE: return surface_size(plan_of(response));
    case TDBEM_RESPONSE_FREQUENCIES: return std::ssize(frequencies_of(response));
    default: fail(TDBEM_ERROR_ARGUMENT, what, " is not a tdbem_response_count");
  }
}

}  // namespace

tdbem_status tdbem_response_create(tdbem_problem problem, double lowest, double highest,
                                   tdbem_response* response) {
  return safe_call([&] {
    required(response, "response");
    if (positive(lowest, "band's lowest frequency") >=
        positive(highest, "band's highest frequency"))
      fail(TDBEM_ERROR_ARGUMENT, "the band must rise, but goes from ", lowest, " to ", highest);
    // The impulse responses last for some periods of the lowest.
    constexpr double widest_band = 1e5;
    if (highest > widest_band * lowest)
      fail(TDBEM_ERROR_ARGUMENT, "the band's lowest frequency must be at least ",
           highest / widest_band);
    *response = new tdbem_response_s{{required(problem, "problem").problem, {lowest, highest}}};
  });
}

tdbem_status tdbem_response_destroy(tdbem_response* response) {
  return destroy_handle(response, "response");
}

tdbem_status tdbem_response_set_context(tdbem_response response, tdbem_context context) {
  return safe_call(
      [&] { required(response, "response").context = required(context, "context").context; });
}

tdbem_status tdbem_response_add_plane_wave(tdbem_response response, const double* direction,
                                           int64_t direction_length) {
  return change_settings(response, [&](ResponseSettings& settings) {
    const Vec3 given = vector_of(direction, direction_length, "direction");
    add_load_case(settings, PlaneWave{{}, unit_direction(given, "the direction of a plane wave")});
  });
}

tdbem_status tdbem_response_add_point_source(tdbem_response response, const double* position,
                                             int64_t position_length) {
  return change_settings(response, [&](ResponseSettings& settings) {
    add_load_case(settings, PointSource{{}, source_position(position, position_length)});
  });
}

tdbem_status tdbem_response_add_velocity(tdbem_response response, const int64_t* groups,
                                         int64_t groups_length) {
  return change_settings(response, [&](ResponseSettings& settings) {
    const auto chosen = input_array(groups, groups_length, "groups");
    add_load_case(settings,
                  SurfaceSignal{TDBEM_QUANTITY_VELOCITY, {}, {chosen.begin(), chosen.end()}});
  });
}

tdbem_status tdbem_response_set_probes(tdbem_response response, const double* xyz,
                                       int64_t xyz_length) {
  return change_settings(response, [&](ResponseSettings& settings) {
    std::vector<Vec3> probes = vectors_of(xyz, xyz_length, "xyz");
    if (const auto bad = std::ranges::find_if_not(probes, is_finite); bad != probes.end())
      fail(TDBEM_ERROR_ARGUMENT, "probe ", bad - probes.begin() + 1, " is not finite");
    settings.probes = std::move(probes);
  });
}

tdbem_status tdbem_response_get_probes(tdbem_response response, double* xyz, int64_t xyz_length) {
  return safe_call([&] { copy_out(settings_of(response).probes, xyz, xyz_length); });
}

tdbem_status tdbem_response_set_directions(tdbem_response response, const double* xyz,
                                           int64_t xyz_length) {
  return change_settings(response, [&](ResponseSettings& settings) {
    std::vector<Vec3> directions = vectors_of(xyz, xyz_length, "xyz");
    for (size_t i = 0; i < directions.size(); ++i)
      directions[i] = unit_direction(directions[i], text("direction ", i + 1));
    settings.directions = std::move(directions);
  });
}

tdbem_status tdbem_response_get_directions(tdbem_response response, double* xyz,
                                           int64_t xyz_length) {
  return safe_call([&] { copy_out(settings_of(response).directions, xyz, xyz_length); });
}

tdbem_status tdbem_response_set_backscatter(tdbem_response response, int backscatter) {
  return change_settings(response, [&](ResponseSettings& settings) {
    settings.backscatter = flag(backscatter, "backscatter");
  });
}

tdbem_status tdbem_response_get_backscatter(tdbem_response response, int* backscatter) {
  return safe_call(
      [&] { required(backscatter, "backscatter") = settings_of(response).backscatter ? 1 : 0; });
}

tdbem_status tdbem_response_set_field(tdbem_response response, tdbem_response_field field) {
  return change_settings(response, [&](ResponseSettings& settings) {
    if (field < TDBEM_RESPONSE_SCATTERED || field > TDBEM_RESPONSE_HEAD_RELATED)
      fail(TDBEM_ERROR_ARGUMENT, field, " is not a tdbem_response_field");
    settings.quantity = static_cast<Quantity>(field);
  });
}

tdbem_status tdbem_response_get_field(tdbem_response response, tdbem_response_field* field) {
  return safe_call(
      [&] { required(field, "field") = static_cast<int>(settings_of(response).quantity); });
}

tdbem_status tdbem_response_set_duration(tdbem_response response, double duration) {
  return change_settings(response, [&](ResponseSettings& settings) {
    settings.duration = duration == 0 ? 0 : positive(duration, "duration");
  });
}

tdbem_status tdbem_response_set_frequencies(tdbem_response response, const double* frequencies,
                                            int64_t frequencies_length) {
  return safe_call([&] {
    const auto given = input_array(frequencies, frequencies_length, "frequencies");
    require_in_band(given, settings_of(response).band);
    response->frequencies = std::vector(given.begin(), given.end());
  });
}

tdbem_status tdbem_response_get_frequencies(tdbem_response response, double* frequencies,
                                            int64_t frequencies_length) {
  return safe_call([&] {
    const std::vector<double> all = frequencies_of(response);
    std::ranges::copy(
        all, output_array(frequencies, frequencies_length, "frequencies", std::ssize(all)).begin());
  });
}

tdbem_status tdbem_response_solve(tdbem_response response) {
  return safe_call([&] {
    const Context& context = required(response, "response").context;
    context.processes.collectively([&] { frequencies_of(response); });
    ConvergenceStudy& study = study_of(response);
    const std::vector<double> solvers =
        value_of_each_process(context.processes, plan_of(response).is_direct() ? 1 : 0);
    if (std::ranges::min(solvers) != std::ranges::max(solvers))
      fail(TDBEM_ERROR_STATE, "the direct solver fits on only some processes: set the solver");
    while (!study.is_finished()) {
      try {
        march_present_run(response);
      } catch (const Error& error) {
        if (study.runs().size() == 1 || error.status() == TDBEM_ERROR_CANCELLED) throw;
        study.stop(frequencies_of(response), text("a further run failed: ", error.what()), context);
      }
      study.refine(frequencies_of(response), context);
    }
  });
}

tdbem_status tdbem_response_create_operator(tdbem_response response, tdbem_operator* op) {
  return safe_call([&] {
    required(op, "op");
    *op = operator_for(response).release();
  });
}

tdbem_status tdbem_response_advance(tdbem_response response, tdbem_operator op, int64_t steps) {
  return safe_call([&] {
    assembled(op)->settings.context.processes.collectively([&] {
      if (steps < 0)
        fail(TDBEM_ERROR_ARGUMENT, "the number of steps must not be negative: ", steps);
      study_of(response);
    });
    study_of(response).advance(op->assembled, response->context, steps);
  });
}

tdbem_status tdbem_response_get_state(tdbem_response response, double* state,
                                      int64_t state_length) {
  return safe_call([&] {
    const ConvergenceStudy& study = study_of(response);
    study.save(0, output_array(state, state_length, "state", study.state_size()));
  });
}

tdbem_status tdbem_response_get_state_part(tdbem_response response, int64_t first, double* part,
                                           int64_t part_length) {
  return safe_call([&] {
    const ConvergenceStudy& study = study_of(response);
    const int64_t size = study.state_size();
    if (first < 0 || part_length < 0 || part_length > size - first)
      fail(TDBEM_ERROR_ARGUMENT, "the state has ", size, " numbers, so `part` cannot hold ",
           part_length, " from number ", first, " on");
    study.save(first, output_array(part, part_length, "part", part_length));
  });
}

tdbem_status tdbem_response_set_state(tdbem_response response, const double* state,
                                      int64_t state_length) {
  return safe_call([&] {
    study_of(response).restore(input_array(state, state_length, "state"), response->frequencies,
                               response->context);
  });
}

tdbem_status tdbem_response_get_count(tdbem_response response, tdbem_response_count what,
                                      int64_t* count) {
  return safe_call([&] { required(count, "count") = count_of(response, what); });
}
