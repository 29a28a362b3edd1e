#include <tdbem/radiation.h>

#include "capi/motion.hpp"
#include "capi/response.hpp"
#include "mesh/groups.hpp"

using namespace tdbem;

namespace {

const Response& result_with_power(tdbem_response response) {
  if (!response->settings.gives_power)
    fail(TDBEM_ERROR_STATE,
         "the response gives no power or impedances: call tdbem_response_set_power");
  return study_of(response).result();
}

std::vector<double> radiated_power(tdbem_response response, int64_t source,
                                   std::span<const double> frequencies) {
  const ResponseSettings& settings = response->settings;
  const std::vector<double>& weights = settings.sphere.weights;
  std::vector<double> fields(2 * weights.size() * frequencies.size());
  evaluate_traces(response, source, ReceiverKind::sphere, frequencies, fields.data(),
                  std::ssize(fields));
  const double impedance = settings.problem.fluid_density * settings.problem.speed;
  std::vector<double> powers(frequencies.size());
  for (size_t i = 0; i < fields.size(); ++i)
    powers[i / 2 % powers.size()] +=
        weights[i / 2 / powers.size()] * fields[i] * fields[i] / (2 * impedance);
  return powers;
}

}  // namespace

tdbem_status tdbem_response_set_power(tdbem_response response, int wanted) {
  return change_response(response, [&] {
    ResponseSettings& settings = response->settings;
    if (flag(wanted, "wanted"))
      settings.sphere = sphere_rule_for(settings.problem, settings.band.highest);
    settings.gives_power = wanted == 1;
  });
}

tdbem_status tdbem_response_get_power(tdbem_response response, int* wanted) {
  return safe_call([&] {
    required(wanted, "wanted") = required(response, "response").settings.gives_power ? 1 : 0;
  });
}

tdbem_status tdbem_response_evaluate_power(tdbem_response response, int64_t source,
                                           const double* frequencies, int64_t frequencies_length,
                                           double* values, int64_t values_length) {
  return safe_call([&] {
    const auto lines = frequencies_for(response, source, frequencies, frequencies_length);
    const auto results = output_array(values, values_length, "values", 2 * frequencies_length);
    const Response& solved = result_with_power(response);
    const ResponseSettings& settings = response->settings;
    if (is_wave(settings.sources[settings.cases[source].first])) {
      std::ranges::fill(results, std::nan(""));
      return;
    }
    const std::vector<double> powers = solved.plan().is_room()
                                           ? solved.superposition().input_power(source, lines)
                                           : radiated_power(response, source, lines);
    const std::vector<double> squares = solved.superposition().square_integrals(source, lines);
    const double impedance = settings.problem.fluid_density * settings.problem.speed;
    for (size_t line = 0; line < lines.size(); ++line) {
      results[2 * line] = powers[line];
      results[2 * line + 1] = powers[line] / (impedance / 2 * squares[line]);
    }
  });
}

tdbem_status tdbem_response_evaluate_impedances(tdbem_response response, int64_t source,
                                                const double* frequencies,
                                                int64_t frequencies_length, double* values,
                                                int64_t values_length) {
  return safe_call([&] {
    const auto lines = frequencies_for(response, source, frequencies, frequencies_length);
    for (int64_t other = 0; other < std::ssize(response->settings.cases); ++other)
      frequencies_for(response, other, frequencies, frequencies_length);
    copy_complex(result_with_power(response).superposition().impedances(source, lines), values,
                 values_length);
  });
}

tdbem_status tdbem_response_set_contributing_groups(tdbem_response response, const int64_t* groups,
                                                    int64_t groups_length) {
  return change_response(response, [&] {
    const auto chosen = input_array(groups, groups_length, "groups");
    const std::map<int64_t, int64_t> known = group_sizes(*response->settings.problem.mesh);
    for (const int64_t group : chosen)
      if (!known.contains(group)) fail(TDBEM_ERROR_ARGUMENT, "no face is in group ", group);
    response->settings.contributing_groups = std::vector(chosen.begin(), chosen.end());
  });
}

tdbem_status tdbem_response_get_contributing_groups(tdbem_response response, int64_t* groups,
                                                    int64_t groups_length) {
  return safe_call([&] {
    const std::vector<int64_t>& all = required(response, "response").settings.contributing_groups;
    std::ranges::copy(all, output_array(groups, groups_length, "groups", std::ssize(all)).begin());
  });
}

tdbem_status tdbem_response_evaluate_contributions(tdbem_response response, int64_t source,
                                                   const double* frequencies,
                                                   int64_t frequencies_length, double* values,
                                                   int64_t values_length) {
  return safe_call([&] {
    evaluate_traces(response, source, ReceiverKind::contribution,
                    frequencies_for(response, source, frequencies, frequencies_length), values,
                    values_length);
  });
}

tdbem_status tdbem_response_add_structure(tdbem_response response, tdbem_motion motion,
                                          double damping_ratio) {
  return change_response(response, [&] {
    const Motion& modes = modes_of(motion);
    const std::vector<double>& frequencies = modes.shapes->frequencies();
    if (frequencies.empty())
      fail(TDBEM_ERROR_ARGUMENT,
           "the modes of an elastic structure need their natural frequencies");
    if (!(damping_ratio >= 0 && damping_ratio <= 1))
      fail(TDBEM_ERROR_ARGUMENT, "the damping ratio must be from 0 to 1, not ", damping_ratio);
    if (!has_dense_solver())
      fail(TDBEM_ERROR_UNSUPPORTED, "an elastic structure needs LAPACK, which cannot be loaded");
    ResponseSettings settings = response->settings;
    settings.sphere = sphere_rule_for(settings.problem, settings.band.highest);
    for (int64_t mode = 0; mode < modes.shape_count(); ++mode) {
      settings.elastic_modes.push_back(
          {std::ssize(settings.sources), frequencies[mode], damping_ratio});
      settings.sources.emplace_back(modes.source_of(mode, {}));
    }
    response->settings = std::move(settings);
  });
}

tdbem_status tdbem_response_get_wet_frequencies(tdbem_response response, double* frequencies,
                                                int64_t frequencies_length) {
  return safe_call([&] {
    const std::vector<Resonance>& modes = study_of(response).result().superposition().wet_modes();
    std::ranges::transform(
        modes,
        output_array(frequencies, frequencies_length, "frequencies", std::ssize(modes)).begin(),
        &Resonance::frequency);
  });
}

tdbem_status tdbem_response_evaluate_modal_velocities(tdbem_response response, int64_t source,
                                                      const double* frequencies,
                                                      int64_t frequencies_length, double* values,
                                                      int64_t values_length) {
  return safe_call([&] {
    const auto lines = frequencies_for(response, source, frequencies, frequencies_length);
    const Superposition::Weights weights =
        study_of(response).result().superposition().weights(source, lines);
    const int64_t first = response->settings.cases[source].count();
    std::vector<Complex> velocities;
    for (int64_t mode = 0; mode < std::ssize(response->settings.elastic_modes); ++mode)
      for (const std::vector<Complex>& own : weights) velocities.push_back(own[first + mode]);
    copy_complex(std::move(velocities), values, values_length);
  });
}
