#include "potentials/field.hpp"

#include <tdbem/field.h>
#include <tdbem/fluids.h>

#include <utility>

#include "capi/context.hpp"
#include "capi/points.hpp"
#include "capi/problem.hpp"
#include "capi/source.hpp"
#include "formulation/weak_scatterers.hpp"
#include "potentials/trace_check.hpp"
#include "support/safe_call.hpp"
#include "support/simd_target.hpp"

using namespace tdbem;

struct tdbem_field_s {
  template <class MakeTraces>
  tdbem_field_s(const Problem& problem, const MakeTraces& make_traces)
      : given(problem),
        discretisation(problem),
        field(discretisation, make_traces(discretisation)) {}

  Problem given;
  Discretisation discretisation;
  Field field;
  Context context;
  std::optional<TraceCheck> trace_check;
  std::optional<std::vector<Vec3>> point_sources;  ///< Known once any source is declared.
  bool has_checked_sources = false;
};

namespace {

/// Keeps sums of steps and lags, and times, far from overflow.
constexpr int64_t most_steps = int64_t{1} << 52;

template <class MakeTraces>
void hand_out(tdbem_problem problem, const MakeTraces& make_traces, tdbem_field* field) {
  required(field, "field");
  *field = new tdbem_field_s(required(problem, "problem").problem, make_traces);
}

int64_t in_range(int64_t value, const char* name) {
  if (value < 0 || value > most_steps)
    fail(TDBEM_ERROR_ARGUMENT, "`", name, "` must be from 0 to ", most_steps, ", not ", value);
  return value;
}

void declare(tdbem_field_s& self, const Source& source) {
  if (self.discretisation.subdomains.empty()) return;
  if (!self.point_sources) self.point_sources.emplace();
  if (const auto* point = std::get_if<PointSource>(&source);
      point != nullptr && std::ranges::count(*self.point_sources, point->position) == 0)
    self.point_sources->push_back(point->position);
  if (!mark_weak_subdomains(self.discretisation, *self.point_sources)) return;
  const Traces& old = self.field.definition();
  if (!old.probes.empty())
    self.field.redefine(probe_traces(self.discretisation, old.probes));
  else if (!old.directions.empty())
    self.field.redefine(far_traces(self.discretisation, old.directions));
}

void warn_of_unknown_sources(tdbem_field_s& self) {
  if (std::exchange(self.has_checked_sources, true) || self.point_sources) return;
  const Problem& problem = self.discretisation.problem;
  const Traces& traces = self.field.definition();
  const auto is_weak = [&](const Fluid& fluid) { return fluid.is_like(problem.fluid()); };
  if (std::ranges::any_of(problem.inner_fluids, is_weak) &&
      (!traces.probes.empty() || !traces.directions.empty()))
    self.context.warn(
        "a body's fluid is so like the outermost that the mesh's error may swamp what it "
        "scatters: call tdbem_field_declare_source for each source");
}

IndexRange samples_of(int64_t first_sample, int64_t samples) {
  return {in_range(first_sample, "first_sample"), in_range(samples, "samples")};
}

}  // namespace

tdbem_status tdbem_field_create_probes(tdbem_problem problem, const double* xyz, int64_t xyz_length,
                                       tdbem_field* field) {
  return safe_call([&] {
    const auto make = [&](const Discretisation& discretisation) {
      return probe_traces(discretisation, vectors_of(xyz, xyz_length, "xyz"));
    };
    hand_out(problem, make, field);
  });
}

tdbem_status tdbem_field_create_far(tdbem_problem problem, const double* directions,
                                    int64_t directions_length, tdbem_field* field) {
  return safe_call([&] {
    const auto make = [&](const Discretisation& discretisation) {
      return far_traces(discretisation, vectors_of(directions, directions_length, "directions"));
    };
    hand_out(problem, make, field);
  });
}

tdbem_status tdbem_field_create_face_means(tdbem_problem problem, tdbem_field* field) {
  return safe_call([&] { hand_out(problem, face_mean_traces, field); });
}

tdbem_status tdbem_field_create_surface_mean(tdbem_problem problem, tdbem_field* field) {
  return safe_call([&] { hand_out(problem, surface_mean_trace, field); });
}

tdbem_status tdbem_field_destroy(tdbem_field* field) { return destroy_handle(field, "field"); }

tdbem_status tdbem_field_set_context(tdbem_field field, tdbem_context context) {
  return safe_call([&] {
    required(field, "field").context = required(context, "context").context;
    check_simd_request(field->context);
    field->field.warn_of_places(field->context);
  });
}

tdbem_status tdbem_field_add_source(tdbem_field field, tdbem_source source) {
  return safe_call([&] {
    tdbem_field_s& handle = required(field, "field");
    handle.field.add_source(required(source, "source").source, handle.context);
    declare(handle, *source->source);
  });
}

tdbem_status tdbem_field_declare_source(tdbem_field field, tdbem_source source) {
  return safe_call([&] { declare(required(field, "field"), *required(source, "source").source); });
}

tdbem_status tdbem_field_create_problem(tdbem_field field, tdbem_problem* problem) {
  return safe_call([&] {
    required(problem, "problem");
    *problem = new tdbem_problem_s{required(field, "field").given};
  });
}

tdbem_status tdbem_field_get_trace_count(tdbem_field field, int64_t* traces) {
  return safe_call([&] { required(traces, "traces") = required(field, "field").field.traces(); });
}

tdbem_status tdbem_field_get_window(tdbem_field field, int64_t first_sample, int64_t samples,
                                    int64_t* first_step, int64_t* steps) {
  return safe_call([&] {
    const IndexRange window =
        required(field, "field").field.steps_for(samples_of(first_sample, samples));
    required(first_step, "first_step");
    required(steps, "steps") = window.count;
    *first_step = window.first;
  });
}

tdbem_status tdbem_field_evaluate(tdbem_field field, int64_t first_step, const double* density,
                                  int64_t density_length, int64_t first_sample, int64_t samples,
                                  double* values, int64_t values_length) {
  return safe_call([&] {
    tdbem_field_s& self = required(field, "field");
    std::span<double> results;
    self.context.processes.collectively([&] {
      const IndexRange wanted = samples_of(first_sample, samples);
      int64_t needed = 0;
      if (__builtin_mul_overflow(samples, self.field.traces(), &needed))
        fail(TDBEM_ERROR_ARGUMENT, "`values` cannot hold ", samples, " samples");
      results = output_array(values, values_length, "values", needed);
      const auto steps =
          input_array(density, density_length, "density", self.discretisation.unknowns());
      warn_of_unknown_sources(self);
      self.field.evaluate(self.context, in_range(first_step, "first_step"), steps, wanted, results);
    });
    self.context.processes.sum(results);
  });
}

tdbem_status tdbem_field_check_traces(tdbem_field field, int64_t first_sample, int64_t all_samples,
                                      const double* values, int64_t values_length) {
  return safe_call([&] {
    tdbem_field_s& self = required(field, "field");
    const int64_t width = std::max<int64_t>(self.field.traces(), 1);
    const auto rows = input_array(values, values_length, "values", width);
    if (values_length / width >
        in_range(all_samples, "all_samples") - in_range(first_sample, "first_sample"))
      fail(TDBEM_ERROR_ARGUMENT, "`values` reaches beyond the last of ", all_samples, " samples");
    std::optional<TraceCheck>& check = self.trace_check;
    if (first_sample == 0) check.emplace(width, all_samples);
    if (!check || check->samples_done() != first_sample || check->samples() != all_samples)
      fail(TDBEM_ERROR_STATE, "the rows from sample ", first_sample,
           " on do not follow those that were checked last");
    check->add(rows);
    if (!rows.empty() && check->samples_done() == all_samples)
      check->warn(self.context, self.discretisation.problem, self.field.definition());
  });
}
