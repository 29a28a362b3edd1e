#include <tdbem/loudspeaker.h>

#include "capi/context.hpp"
#include "capi/motion.hpp"
#include "capi/points.hpp"
#include "capi/response.hpp"
#include "response/loudspeaker/polars.hpp"

using namespace tdbem;

struct tdbem_transducer_s : Transducer {};

namespace {

int known_parameter(tdbem_transducer_parameter what) {
  return setting<int>(what, TDBEM_TRANSDUCER_VB, "tdbem_transducer_parameter");
}

/// Gives whether the loudspeaker is in a baffle.
bool evaluate_polars(tdbem_response response, int64_t source, std::span<const double> frequencies,
                     double* values, int64_t length) {
  if (!response->settings.axes)
    fail(TDBEM_ERROR_STATE,
         "the response has no polar planes: call tdbem_response_set_orientation");
  evaluate_traces(response, source, ReceiverKind::polar, frequencies, values, length);
  return has_baffle(*plan_of(response).discretisation, response->settings);
}

}  // namespace

tdbem_status tdbem_transducer_create(tdbem_transducer* transducer) {
  return safe_call([&] {
    required(transducer, "transducer");
    *transducer = new tdbem_transducer_s;
  });
}

tdbem_status tdbem_transducer_destroy(tdbem_transducer* transducer) {
  return destroy_handle(transducer, "transducer");
}

tdbem_status tdbem_transducer_set_parameter(tdbem_transducer transducer,
                                            tdbem_transducer_parameter what, double value) {
  return safe_call([&] { required(transducer, "transducer").set(known_parameter(what), value); });
}

tdbem_status tdbem_transducer_get_parameter(tdbem_transducer transducer,
                                            tdbem_transducer_parameter what, double* value) {
  return safe_call([&] {
    required(value, "value") = required(transducer, "transducer").get(known_parameter(what));
  });
}

tdbem_status tdbem_transducer_set_hollow_box(tdbem_transducer transducer, int hollow) {
  return safe_call(
      [&] { required(transducer, "transducer").has_hollow_box = flag(hollow, "hollow"); });
}

tdbem_status tdbem_transducer_get_hollow_box(tdbem_transducer transducer, int* hollow) {
  return safe_call([&] {
    required(hollow, "hollow") = required(transducer, "transducer").has_hollow_box ? 1 : 0;
  });
}

tdbem_status tdbem_transducer_check(tdbem_transducer transducer, tdbem_context context) {
  return safe_call(
      [&] { required(transducer, "transducer").check(required(context, "context").context); });
}

tdbem_status tdbem_response_add_transducer(tdbem_response response, tdbem_transducer transducer,
                                           double voltage, const double* direction,
                                           int64_t direction_length, const int64_t* groups,
                                           int64_t groups_length) {
  return change_response(response, [&] {
    required(transducer, "transducer").check({});
    if (!has_dense_solver())
      fail(TDBEM_ERROR_UNSUPPORTED, "a driver needs LAPACK, which cannot be loaded");
    ResponseSettings settings = response->settings;
    settings.cones.push_back(
        {std::ssize(settings.sources), *transducer, positive(voltage, "voltage")});
    add_load_case(settings, piston_of({}, direction, direction_length, groups, groups_length));
    response->settings = std::move(settings);
  });
}

tdbem_status tdbem_response_evaluate_transducer(tdbem_response response, int64_t source,
                                                const double* frequencies,
                                                int64_t frequencies_length, double* values,
                                                int64_t values_length) {
  return safe_call([&] {
    const auto lines = frequencies_for(response, source, frequencies, frequencies_length);
    const auto results = output_array(values, values_length, "values", 3 * frequencies_length);
    const Superposition::Weights weights =
        study_of(response).result().superposition().weights(source, lines);
    const std::vector<DrivenCone>& cones = response->settings.cones;
    const auto cone =
        std::ranges::find(cones, response->settings.cases[source].first, &DrivenCone::source);
    std::ranges::fill(results, std::nan(""));
    for (size_t line = 0; cone != cones.end() && line < lines.size(); ++line) {
      const Complex velocity = *(weights[line].end() - (cones.end() - cone));
      const Complex impedance =
          cone->transducer.blocked_impedance(lines[line]) /
          (1.0 - cone->transducer.get(TDBEM_TRANSDUCER_BL) * velocity / cone->voltage);
      results[3 * line] = impedance.real();
      results[3 * line + 1] = impedance.imag();
      results[3 * line + 2] =
          std::numbers::sqrt2 * std::abs(velocity) / (2 * std::numbers::pi * lines[line]);
    }
  });
}

tdbem_status tdbem_response_set_orientation(tdbem_response response, const double* axis,
                                            int64_t axis_length, const double* up,
                                            int64_t up_length) {
  return change_response(response, [&] {
    const Vec3 forwards = unit_direction(vector_of(axis, axis_length, "axis"), "the axis");
    const Vec3 upwards = unit_direction(vector_of(up, up_length, "up"), "the upward direction");
    const Vec3 across = upwards - dot(upwards, forwards) * forwards;
    constexpr double least_sine = 1e-6;
    if (norm(across) < least_sine)
      fail(TDBEM_ERROR_ARGUMENT, "the upward direction ", upwards, " lies along the axis");
    response->settings.axes = {forwards, normalised(across)};
  });
}

tdbem_status tdbem_response_get_orientation(tdbem_response response, double* axis,
                                            int64_t axis_length, double* up, int64_t up_length) {
  return safe_call([&] {
    const SpeakerAxes axes = required(response, "response").settings.axes.value_or(SpeakerAxes{});
    const auto forwards = output_array(axis, axis_length, "axis", 3);
    std::ranges::copy(coordinates_of({&axes.up, 1}), output_array(up, up_length, "up", 3).begin());
    std::ranges::copy(coordinates_of({&axes.axis, 1}), forwards.begin());
  });
}

tdbem_status tdbem_response_evaluate_polars(tdbem_response response, int64_t source,
                                            const double* frequencies, int64_t frequencies_length,
                                            double* values, int64_t values_length) {
  return safe_call([&] {
    const auto lines = frequencies_for(response, source, frequencies, frequencies_length);
    if (!evaluate_polars(response, source, lines, values, values_length)) return;
    for (size_t index = 0; index < size_t{2} * TDBEM_POLAR_ANGLES; ++index)
      if (std::abs(polar_angle(index)) > 90)
        std::fill_n(values + 2 * index * lines.size(), 2 * lines.size(), std::nan(""));
  });
}

tdbem_status tdbem_response_evaluate_cta2034(tdbem_response response, int64_t source,
                                             const double* frequencies, int64_t frequencies_length,
                                             double* values, int64_t values_length) {
  return safe_call([&] {
    const auto lines = frequencies_for(response, source, frequencies, frequencies_length);
    const auto results =
        output_array(values, values_length, "values", TDBEM_CTA2034_CURVES * frequencies_length);
    std::array<double, size_t{2} * TDBEM_POLAR_ANGLES> squares{};
    std::vector<Complex> polars(squares.size() * lines.size());
    const std::span<double> numbers = real_numbers_of(polars);
    const bool is_in_baffle =
        evaluate_polars(response, source, lines, numbers.data(), std::ssize(numbers));
    for (size_t line = 0; line < lines.size(); ++line) {
      for (size_t i = 0; i < squares.size(); ++i)
        squares[i] = std::norm(polars[i * lines.size() + line]);
      std::ranges::copy(cta2034_curves(squares, is_in_baffle),
                        &results[line * TDBEM_CTA2034_CURVES]);
    }
  });
}
