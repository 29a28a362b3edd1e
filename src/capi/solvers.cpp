#include <tdbem/solvers.h>

#include "capi/problem.hpp"
#include "capi/response.hpp"
#include "response/frequencies.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

namespace {

/// Gives [unknown][frequency], with zeros for the unknowns that the run did not have.
std::vector<Complex> surface_of(tdbem_response response, int64_t source,
                                std::span<const double> frequencies) {
  if (!response->settings.keeps_surface)
    fail(TDBEM_ERROR_STATE, "the response keeps no surface: call tdbem_response_set_keep_surface");
  const Response& solved = study_of(response).result();
  const Plan& plan = solved.plan();
  const std::vector<int32_t> unknowns = free_unknowns(*plan.discretisation);
  std::vector<Complex> values(surface_size(plan) * frequencies.size());
  parallel_for(response->context, "surface", std::ssize(unknowns), [&](int64_t index, int) {
    std::ranges::copy(
        solved.transfer_function(source, plan.receivers.targets() + index).at(frequencies),
        values.begin() + unknowns[index] * std::ssize(frequencies));
  });
  return values;
}

}  // namespace

int64_t tdbem::surface_size(const Plan& plan) {
  return plan.discretisation->components[0].size +
         (plan.problem().boundary == Boundary::soft ? 0 : plan.problem().mesh->face_count());
}

tdbem_status tdbem_response_set_solver(tdbem_response response, tdbem_response_solver solver) {
  return change_response(response, [&] {
    response->goal.solver = setting(solver, Solver::automatic, "tdbem_response_solver");
  });
}

tdbem_status tdbem_response_get_solver(tdbem_response response, tdbem_response_solver* solver) {
  return safe_call([&] {
    required(solver, "solver") = static_cast<int>(required(response, "response").goal.solver);
  });
}

tdbem_status tdbem_response_choose_solver(tdbem_response response, tdbem_response_solver* solver) {
  return safe_call([&] {
    required(solver, "solver") =
        plan_of(response).is_direct() ? TDBEM_SOLVER_DIRECT : TDBEM_SOLVER_MARCHING;
  });
}

tdbem_status tdbem_response_set_keep_surface(tdbem_response response, int keep) {
  return change_response(response, [&] { response->settings.keeps_surface = flag(keep, "keep"); });
}

tdbem_status tdbem_response_get_keep_surface(tdbem_response response, int* keep) {
  return safe_call([&] {
    required(keep, "keep") = required(response, "response").settings.keeps_surface ? 1 : 0;
  });
}

tdbem_status tdbem_response_get_surface(tdbem_response response, int64_t source,
                                        const double* frequencies, int64_t frequencies_length,
                                        double* values, int64_t values_length) {
  return safe_call([&] {
    const auto lines = frequencies_for(response, source, frequencies, frequencies_length);
    copy_complex(surface_of(response, source, lines), values, values_length);
  });
}

tdbem_status tdbem_response_get_face_means(tdbem_response response, int64_t source,
                                           const double* frequencies, int64_t frequencies_length,
                                           double* values, int64_t values_length) {
  return safe_call([&] {
    const auto lines = frequencies_for(response, source, frequencies, frequencies_length);
    const std::vector<Complex> surface = surface_of(response, source, lines);
    const Traces traces = face_mean_traces(*plan_of(response).discretisation);
    std::vector<Complex> means(traces.count * lines.size());
    for (int64_t face = 0; face < traces.count; ++face) {
      const Filter filter = traces.filter(face);
      const double* weight = filter.weights.data();
      for (const Filter::Segment& segment : filter.segments)
        for (int32_t lag = 0; lag < segment.count; ++lag, ++weight)
          for (size_t line = 0; line < lines.size(); ++line)
            means[face * lines.size() + line] +=
                *weight * surface[segment.series * lines.size() + line];
    }
    copy_complex(std::move(means), values, values_length);
  });
}

tdbem_status tdbem_response_set_surface(tdbem_response response, const double* frequencies,
                                        int64_t frequencies_length, const double* values,
                                        int64_t values_length) {
  return change_response(response, [&] {
    const auto lines = input_array(frequencies, frequencies_length, "frequencies");
    const auto numbers = input_array(values, values_length, "values");
    require_in_band(lines, response->settings.band);
    if (lines.empty() || numbers.empty() || numbers.size() % (2 * lines.size()) != 0)
      fail(TDBEM_ERROR_ARGUMENT, "`values` must have two numbers for each of the ", lines.size(),
           " frequencies in each row, but has ", numbers.size());
    if (!std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); }))
      fail(TDBEM_ERROR_ARGUMENT, "`values` has a number that is not finite");
    KeptSurface surface{{lines.begin(), lines.end()}, std::vector<Complex>(numbers.size() / 2)};
    std::ranges::copy(numbers, real_numbers_of(surface.values).begin());
    response->settings.surface = std::make_shared<const KeptSurface>(std::move(surface));
  });
}
