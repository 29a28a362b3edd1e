#include <algorithm>
#include <cmath>

#include "capi/response.hpp"
#include "mesh/meshing/faceting.hpp"
#include "response/bands.hpp"
#include "response/decay.hpp"
#include "response/frequencies.hpp"
#include "response/impulse_response.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

namespace {

/// Calls `use(index, transfer function)` for the traces of one kind.
void for_each_trace(tdbem_response response, int64_t source, ReceiverKind kind,
                    const std::function<void(int64_t, const TransferFunction&)>& use) {
  require_source(response, source);
  const Response& self = study_of(response).result();
  const IndexRange traces = self.plan().receivers.traces_of(kind);
  parallel_for(response->context, "spectra", traces.count, [&](int64_t index, int) {
    use(index, self.transfer_function(source, traces.first + index));
  });
}

int64_t probes_of(tdbem_response response) {
  return std::ssize(required(response, "response").settings.probes);
}

/// Bands and impulse responses need the spectrum between the frequencies too.
void require_whole_spectrum(tdbem_response response, int64_t source) {
  require_source(response, source);
  if (response->settings.cases[source].harmonic)
    fail(TDBEM_ERROR_UNSUPPORTED, "a harmonic motion has results only at its own frequencies");
}

/// Fills values[probes][width] with what `compute` gives for each probe.
template <class Compute>
void fill_for_probes(tdbem_response response, int64_t source, int64_t width, double* values,
                     int64_t length, const char* name, const Compute& compute) {
  const auto results = output_array(values, length, name, probes_of(response) * width);
  require_whole_spectrum(response, source);
  for_each_trace(response, source, ReceiverKind::probe,
                 [&](int64_t probe, const TransferFunction& function) {
                   std::ranges::copy(compute(function), results.begin() + probe * width);
                 });
}

double measure_of(tdbem_response response, tdbem_response_measure what) {
  const ResponseSettings& settings = required(response, "response").settings;
  switch (what) {
    case TDBEM_RESPONSE_LOWEST: return settings.band.lowest;
    case TDBEM_RESPONSE_HIGHEST: return settings.band.highest;
    case TDBEM_RESPONSE_DURATION: return settings.duration;
    case TDBEM_RESPONSE_TIME_STEP: return plan_of(response).problem().time_step();
    case TDBEM_RESPONSE_TAIL_LEVEL: return study_of(response).result().tail_level();
    case TDBEM_RESPONSE_IMPULSE_START: return study_of(response).result().impulse_times().first;
    case TDBEM_RESPONSE_IMPULSE_END: return study_of(response).result().impulse_times().second;
    case TDBEM_RESPONSE_SOUND_DURATION: return study_of(response).result().duration();
    case TDBEM_RESPONSE_ERROR: return estimate_of(response).total;
    case TDBEM_RESPONSE_FACETING_ERROR: {
      const Problem& geometry = study_of(response).geometry();
      if (geometry.mesh->crease_angle > 0) return 0;
      return faceting_error(*geometry.mesh, geometry.speed / settings.band.highest);
    }
    default: fail(TDBEM_ERROR_ARGUMENT, what, " is not a tdbem_response_measure");
  }
}

}  // namespace

void tdbem::require_source(tdbem_response response, int64_t source) {
  if (const auto count = std::ssize(plan_of(response).settings.cases);
      source < 0 || source >= count)
    fail(TDBEM_ERROR_ARGUMENT, "there is no source ", source, " among ", count);
}

std::span<const double> tdbem::frequencies_for(tdbem_response response, int64_t source,
                                               const double* frequencies, int64_t length) {
  const auto lines = input_array(frequencies, length, "frequencies");
  require_in_band(lines, required(response, "response").settings.band);
  require_source(response, source);
  require_known_motion(lines, response->settings.cases[source]);
  return lines;
}

void tdbem::evaluate_traces(tdbem_response response, int64_t source, ReceiverKind kind,
                            std::span<const double> frequencies, double* values, int64_t length) {
  const int64_t count = plan_of(response).receivers.traces_of(kind).count;
  const auto results = output_array(values, length, "values", 2 * count * std::ssize(frequencies));
  for_each_trace(response, source, kind, [&](int64_t trace, const TransferFunction& function) {
    auto next = results.begin() + 2 * trace * std::ssize(frequencies);
    for (const Complex& value : function.at(frequencies)) {
      *next++ = value.real();
      *next++ = value.imag();
    }
  });
}

void tdbem::copy_complex(std::vector<Complex> from, double* values, int64_t length) {
  std::ranges::copy(real_numbers_of(from),
                    output_array(values, length, "values", 2 * std::ssize(from)).begin());
}

ResponseError tdbem::estimate_of(tdbem_response response) {
  const ResponseError* const estimate =
      study_of(response).estimate(frequencies_of(response), response->context);
  return estimate != nullptr ? *estimate : ResponseError{.total = std::nan("")};
}

tdbem_status tdbem_response_get_measure(tdbem_response response, tdbem_response_measure what,
                                        double* value) {
  return safe_call([&] { required(value, "value") = measure_of(response, what); });
}

tdbem_status tdbem_response_evaluate(tdbem_response response, int64_t source,
                                     const double* frequencies, int64_t frequencies_length,
                                     double* values, int64_t values_length) {
  return safe_call([&] {
    evaluate_traces(response, source, ReceiverKind::probe,
                    frequencies_for(response, source, frequencies, frequencies_length), values,
                    values_length);
  });
}

tdbem_status tdbem_response_evaluate_far(tdbem_response response, int64_t source,
                                         const double* frequencies, int64_t frequencies_length,
                                         double* values, int64_t values_length) {
  return safe_call([&] {
    evaluate_traces(response, source, ReceiverKind::direction,
                    frequencies_for(response, source, frequencies, frequencies_length), values,
                    values_length);
  });
}

tdbem_status tdbem_response_get_band_centres(tdbem_response response, int per_octave,
                                             double* centres, int64_t centres_length) {
  return safe_call([&] {
    if (per_octave != 1 && per_octave != 3)
      fail(TDBEM_ERROR_ARGUMENT, "`per_octave` must be 1 or 3, not ", per_octave);
    const std::vector<double> all =
        band_centres(required(response, "response").settings.band, per_octave);
    std::ranges::copy(all,
                      output_array(centres, centres_length, "centres", std::ssize(all)).begin());
  });
}

tdbem_status tdbem_response_get_band_levels(tdbem_response response, int64_t source, double* levels,
                                            int64_t levels_length) {
  return safe_call([&] {
    const int64_t bands = std::ssize(band_centres(required(response, "response").settings.band, 3));
    fill_for_probes(response, source, bands, levels, levels_length, "levels", third_octave_levels);
  });
}

tdbem_status tdbem_response_get_decay(tdbem_response response, int64_t source, double* values,
                                      int64_t values_length) {
  return safe_call([&] {
    const int64_t octaves =
        std::ssize(band_centres(required(response, "response").settings.band, 1));
    fill_for_probes(response, source, octaves * decay_parameter_count, values, values_length,
                    "values", decay_parameters);
  });
}

tdbem_status tdbem_response_get_impulse(tdbem_response response, int64_t source, double rate,
                                        double* values, int64_t values_length) {
  return safe_call([&] {
    const int64_t probes = probes_of(response);
    if (probes == 0) fail(TDBEM_ERROR_STATE, "the response has no probes");
    const int64_t samples = std::max<int64_t>(values_length / probes, 1);
    const auto results = output_array(values, values_length, "values", samples * probes);
    if (const double highest = response->settings.band.highest;
        positive(rate, "rate") < 2 * highest)
      fail(TDBEM_ERROR_ARGUMENT, "the rate ", rate, " cannot hold a band up to ", highest);
    require_whole_spectrum(response, source);
    if (study_of(response).result().superposition().rings_too_long())
      fail(TDBEM_ERROR_UNSUPPORTED, "the elastic structure rings too long for an impulse response");
    const double start = study_of(response).result().impulse_times().first;
    for_each_trace(response, source, ReceiverKind::probe,
                   [&](int64_t probe, const TransferFunction& function) {
                     const std::vector<double> impulse = ImpulseResponse(function).sample(
                         start, rate, samples, high_pass(function.plan()));
                     for (int64_t k = 0; k < samples; ++k)
                       results[k * probes + probe] = impulse[k] / rate;
                   });
  });
}
