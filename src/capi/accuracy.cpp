#include <tdbem/accuracy.h>

#include "capi/problem.hpp"
#include "capi/response.hpp"
#include "response/frequencies.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

namespace {

const Goal& goal_of(tdbem_response response) { return required(response, "response").goal; }

template <class Change>
tdbem_status change_goal(tdbem_response response, const Change& change) {
  return change_response(response, [&] { change(response->goal); });
}

void require_same_scene(const Problem& problem, const Problem& geometry) {
  const auto mirrors = [](const Problem& own) {
    std::string names;
    for (const Mirror& mirror : own.mirrors)
      names += mirror.name() + (mirror.is_baffle ? " baffle" : "");
    return names;
  };
  for (const auto& [name, is_same] :
       {std::pair("speed", problem.speed == geometry.speed),
        std::pair("density", problem.fluid_density == geometry.fluid_density),
        std::pair("kind of wall", problem.boundary == geometry.boundary),
        std::pair("fluid", problem.inner_fluids == geometry.inner_fluids),
        std::pair("side", problem.side == geometry.side),
        std::pair("mirror", mirrors(problem) == mirrors(geometry))})
    if (!is_same)
      fail(TDBEM_ERROR_ARGUMENT, "the geometry has another ", name, " than the response's problem");
}

}  // namespace

tdbem_status tdbem_response_set_accuracy(tdbem_response response, double accuracy) {
  return change_goal(response, [&](Goal& goal) {
    goal.accuracy = accuracy == 0 ? 0 : checked_accuracy(accuracy);
  });
}

tdbem_status tdbem_response_get_accuracy(tdbem_response response, double* accuracy) {
  return safe_call([&] { required(accuracy, "accuracy") = goal_of(response).accuracy; });
}

tdbem_status tdbem_response_set_meshing(tdbem_response response, tdbem_meshing meshing) {
  return change_goal(response, [&](Goal& goal) {
    goal.meshing = setting(meshing, Meshing::never, "tdbem_meshing");
  });
}

tdbem_status tdbem_response_get_meshing(tdbem_response response, tdbem_meshing* meshing) {
  return safe_call(
      [&] { required(meshing, "meshing") = static_cast<int>(goal_of(response).meshing); });
}

tdbem_status tdbem_response_set_geometry(tdbem_response response, tdbem_problem geometry) {
  return change_goal(response, [&](Goal& goal) {
    require_same_scene(response->settings.problem, required(geometry, "geometry").problem);
    goal.geometry = geometry->problem;
  });
}

tdbem_status tdbem_response_create_geometry(tdbem_response response, tdbem_problem* geometry) {
  return safe_call([&] {
    const Goal& goal = goal_of(response);
    required(geometry, "geometry");
    *geometry = new tdbem_problem_s{goal.geometry.value_or(response->settings.problem)};
  });
}

tdbem_status tdbem_response_set_history(tdbem_response response, tdbem_history history) {
  return change_goal(response, [&](Goal& goal) {
    goal.history = setting(history, HistoryKind::exact_if_it_fits, "tdbem_history");
  });
}

tdbem_status tdbem_response_get_history(tdbem_response response, tdbem_history* history) {
  return safe_call(
      [&] { required(history, "history") = static_cast<int>(goal_of(response).history); });
}

tdbem_status tdbem_response_set_memory_limit(tdbem_response response, int64_t bytes) {
  return change_goal(response, [&](Goal& goal) {
    if (bytes < 0) fail(TDBEM_ERROR_ARGUMENT, "the memory limit must not be negative: ", bytes);
    goal.memory_limit = bytes;
  });
}

tdbem_status tdbem_response_get_memory_limit(tdbem_response response, int64_t* bytes) {
  return safe_call([&] { required(bytes, "bytes") = goal_of(response).memory_limit; });
}

tdbem_status tdbem_response_refine(tdbem_response response) {
  return safe_call([&] {
    required(response, "response").context.processes.collectively([&] { study_of(response); });
    study_of(response).refine(frequencies_of(response), response->context);
  });
}

tdbem_status tdbem_response_stop_refining(tdbem_response response, const char* reason) {
  return safe_call([&] {
    required(response, "response").context.processes.collectively([&] {
      required(reason, "reason");
      study_of(response);
    });
    study_of(response).stop(frequencies_of(response), reason, response->context);
  });
}

tdbem_status tdbem_response_create_problem(tdbem_response response, tdbem_problem* problem) {
  return safe_call([&] {
    required(problem, "problem");
    const Run& run = study_of(response).present();
    Problem solved = run.plan().settings.problem;
    solved.requested_time_step = run.step();
    *problem = new tdbem_problem_s{std::move(solved)};
  });
}

tdbem_status tdbem_response_create_forecast(tdbem_response response, tdbem_response* forecast) {
  return safe_call([&] {
    required(forecast, "forecast");
    ConvergenceStudy& study = study_of(response);
    const std::vector<Run>& further = study.expected_runs(response->context);
    const Run& last = further.empty() || further.back().role == Run::Role::comparison
                          ? study.runs()[0]
                          : further.back();
    *forecast = new tdbem_response_s{
        last.plan().settings,
        response->context,
        response->frequencies,
        {.history = last.history,
         .memory_limit = response->goal.memory_limit,
         .solver = last.plan().is_direct() ? Solver::direct : Solver::marching}};
  });
}

tdbem_status tdbem_response_estimate_errors(tdbem_response response, int64_t source,
                                            const double* frequencies, int64_t frequencies_length,
                                            double* errors, int64_t errors_length) {
  return safe_call([&] {
    const auto wanted = input_array(frequencies, frequencies_length, "frequencies");
    require_in_band(wanted, required(response, "response").settings.band);
    require_source(response, source);
    const auto results = output_array(errors, errors_length, "errors", std::ssize(wanted));
    if (wanted.empty()) return;
    if (const ResponseError* estimate = study_of(response).estimate(wanted, response->context))
      std::ranges::copy(estimate->errors[source], results.begin());
    else
      std::ranges::fill(results, std::nan(""));
  });
}

tdbem_status tdbem_response_get_runs(tdbem_response response, double* values,
                                     int64_t values_length) {
  return safe_call([&] {
    std::vector<double> rows;
    for (const Run& run : study_of(response).runs())
      rows.insert(rows.end(),
                  {run.faces(), run.step(), static_cast<double>(run.response->steps()), run.error});
    std::ranges::copy(rows,
                      output_array(values, values_length, "values", std::ssize(rows)).begin());
  });
}

tdbem_status tdbem_response_get_sharp_resonances(tdbem_response response, double* frequencies,
                                                 int64_t frequencies_length) {
  return safe_call([&] {
    const std::vector<double> found = estimate_of(response).sharp_resonances;
    std::ranges::copy(
        found,
        output_array(frequencies, frequencies_length, "frequencies", std::ssize(found)).begin());
  });
}
