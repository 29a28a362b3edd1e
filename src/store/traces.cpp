#include "store/traces.hpp"

#include <algorithm>
#include <cmath>

#include "client/names.hpp"

namespace tdbem::io {
namespace {

using CreateField = std::function<OwnedField(tdbem_problem)>;

void evaluate_whole(tdbem_context context, tdbem_run run, const char* name,
                    std::span<const double> points, const CreateField& create, double* values,
                    int64_t length) {
  const int64_t wanted = count_of(run, TDBEM_RUN_STEPS) + 1;
  const int64_t width = std::ssize(points) / 3;
  OwnedField field;
  std::span<double> all;
  collectively(context, [&] {
    if (wanted == 1) fail(TDBEM_ERROR_STATE, "the run has no steps yet: solve with --resume");
    all = output_array(values, length, "values", wanted * width);
    field = create(OwnedProblem::from(tdbem_run_create_problem, run));
  });
  const int64_t samples = samples_available(context, run, field, wanted, name);
  check(tdbem_run_evaluate(run, field, 0, samples, values, length));
  std::ranges::fill(all.subspan(samples * width), NAN);
  collectively(context, [&] {
    check(tdbem_field_check_traces(field, 0, samples, values, samples * width));
  });
}

}  // namespace

void declare_sources(tdbem_run run, tdbem_field field) {
  const auto problem = OwnedProblem::from(tdbem_field_create_problem, field);
  if (get<int64_t>(tdbem_problem_get_fluid_count, problem) == 0) return;
  for (int64_t index = 0; index < count_of(run, TDBEM_RUN_SOURCES); ++index)
    check(
        tdbem_field_declare_source(field, OwnedSource::from(tdbem_run_create_source, run, index)));
}

void select_part(tdbem_run run, tdbem_field_part part, tdbem_field probes) {
  name_of(field_names, part, "field");
  const int64_t sources = part == TDBEM_FIELD_TOTAL ? count_of(run, TDBEM_RUN_SOURCES) : 0;
  for (int64_t index = 0; index < sources; ++index)
    check(tdbem_field_add_source(probes, OwnedSource::from(tdbem_run_create_source, run, index)));
}

int64_t samples_available(tdbem_context context, tdbem_run run, tdbem_field field, int64_t wanted,
                          const std::string& name) {
  const int64_t stored = count_of(run, TDBEM_RUN_STORED_STEPS);
  const int64_t needed = StepRange(field, 0, wanted).end();
  if (needed <= stored) return wanted;
  const int64_t available = wanted - (needed - stored);
  const double step =
      measure_of(OwnedProblem::from(tdbem_field_create_problem, field), TDBEM_PROBLEM_TIME_STEP);
  const std::string reason =
      text("its rows up to t = ", static_cast<double>(wanted - 1) * step, " need ", needed,
           " steps, and the run has ", stored, "; solve --resume --far-field adds the rest");
  if (available < 1) fail(TDBEM_ERROR_STATE, name, " would be empty: ", reason);
  warn(context,
       text(name, " ends early, at t = ", static_cast<double>(available - 1) * step, ": ", reason));
  return available;
}

void evaluate_probes(tdbem_context context, tdbem_run run, std::span<const double> xyz,
                     tdbem_field_part part, double* values, int64_t length) {
  const auto create = [&](tdbem_problem problem) {
    auto probes = OwnedField::from(tdbem_field_create_probes, problem, xyz.data(), std::ssize(xyz));
    check(tdbem_field_set_context(probes, context));
    select_part(run, part, probes);
    return probes;
  };
  evaluate_whole(context, run, "the field", xyz, create, values, length);
}

void evaluate_far_field(tdbem_context context, tdbem_run run, std::span<const double> directions,
                        double* values, int64_t length) {
  const auto create = [&](tdbem_problem problem) {
    auto field = OwnedField::from(tdbem_field_create_far, problem, directions.data(),
                                  std::ssize(directions));
    check(tdbem_field_set_context(field, context));
    declare_sources(run, field);
    return field;
  };
  evaluate_whole(context, run, "the far field", directions, create, values, length);
}

}  // namespace tdbem::io
