// What the files of a response cost, which is known before the work.
#include <cmath>

#include "driver/loudspeaker.hpp"
#include "driver/radiation_files.hpp"
#include "driver/response_files.hpp"
#include "formats/sound/wav_writer.hpp"
#include "support/whole_count.hpp"

namespace tdbem::io::driver {
namespace {

// In seconds on one core of a recent server.
constexpr double seconds_per_faded_sample = 15e-9;
constexpr double seconds_per_fourier_term = 0.4e-9;
constexpr double seconds_per_spectral_line = 100e-9;
constexpr double seconds_per_impulse_term = 0.7e-9;
constexpr double seconds_per_row = 500e-9;
constexpr double seconds_per_sinc_frame = 1e-6;
constexpr double seconds_per_resampled_value = 28e-9;
constexpr double seconds_per_compressed_value = 200e-9;
constexpr double seconds_per_disk_byte = 1e-9;

/// Two indices, a frequency and three numbers of 17 digits.
constexpr double bytes_per_row = 72;
constexpr double saved_bytes_per_face = 100;
constexpr double share_after_compression = 0.9;

/// The traces of all runs, over those of the one that gives the results.
constexpr double traces_with_estimate = 2;
constexpr double traces_with_accuracy = 3.7;
constexpr double bytes_per_error_row = 35;
/// For each face of that run: the meshes of the runs in the state, and the solved one's own file.
constexpr double mesh_bytes_with_estimate = 60;
constexpr double mesh_bytes_with_accuracy = 200;
/// A small mesh is compared with a finer one.
constexpr double fewest_saved_faces = 500;

/// Of the estimate for the shortest run, this share is certain. Rows may have fewer digits.
constexpr double certain_share = 0.75;

/// The samples of a decay curve in a period of its frequency, summed over the onset and all
/// octaves.
constexpr double decay_samples_per_period = 36;

/// One impulse response by itself lacks the wait for its sound. It has a margin in periods of the
/// band's top, rings for some periods of its bottom, and has lines up to a little above the band.
constexpr double margin_periods = 48;
constexpr double ringing_periods = 6;
constexpr double top_over_band = 1.25;

/// The lines from which the levels in bands come: for each band, and for each ripple of a spectrum.
constexpr double lines_per_band = 8;
constexpr double lines_per_ripple = 4;

}  // namespace

double ResponseFiles::impulse_length(int64_t steps) const {
  return static_cast<double>(steps) * measure_of(response_, TDBEM_RESPONSE_TIME_STEP) +
         length_.impulse_surplus;
}

ResultsCost ResponseFiles::cost_after(int64_t whole_steps) const {
  const auto [lowest, highest] = job_.options.band;
  const auto steps = static_cast<double>(whole_steps);
  const auto sources = static_cast<double>(sources_);
  const auto probes = static_cast<double>(probes_);
  const auto directions = static_cast<double>(count_of(response_, TDBEM_RESPONSE_DIRECTIONS));
  const auto frequencies = static_cast<double>(frequencies_.size());
  const auto bands = static_cast<double>(count_of(response_, TDBEM_RESPONSE_THIRD_OCTAVES));
  const double duration = steps * measure_of(response_, TDBEM_RESPONSE_TIME_STEP);
  const double traces = sources * (probes + directions);

  const auto spectrum_seconds = [&](double lines) {
    return steps * seconds_per_faded_sample +
           lines * (seconds_per_spectral_line + steps * seconds_per_fourier_term);
  };
  const double own_length =
      duration + margin_periods / highest + (is_hrtf_ ? 0 : ringing_periods / lowest);
  const double lines = top_over_band * highest * own_length;
  const auto impulse_seconds = [&](double rate) {
    return spectrum_seconds(lines) + lines * own_length * rate * seconds_per_impulse_term;
  };
  double each_probe =
      spectrum_seconds(lines_per_band * bands + lines_per_ripple * (highest - lowest) * duration);
  if (job_.options.inside) each_probe += impulse_seconds(decay_samples_per_period * highest);

  ResultsCost cost;
  const auto solved = static_cast<double>(count_of(response_, TDBEM_RESPONSE_SOLVED_SOURCES));
  const double kept = solved * static_cast<double>(count_of(response_, TDBEM_RESPONSE_TRACES));
  cost.trace_bytes = sizeof(double) * kept * steps;
  cost.result_bytes =
      std::max(cost.trace_bytes, 2 * sizeof(double) * std::max(probes, directions) * frequencies);
  const double rows =
      (traces + radiation_rows(response_) + loudspeaker_rows(job_.options, response_)) *
          frequencies +
      sources * probes * bands / 2;
  cost.seconds = rows * seconds_per_row;
  cost.disk_bytes =
      cost.trace_bytes + static_cast<double>(faces_) * saved_bytes_per_face + rows * bytes_per_row;
  if (job_.options.keep_surface) {
    const auto size = static_cast<double>(count_of(response_, TDBEM_RESPONSE_SURFACE_SIZE));
    const double of_source = 2 * sizeof(double) * size * frequencies;
    const double frames = std::min(frequencies, static_cast<double>(job_.options.frames));
    cost.result_bytes = std::max(cost.result_bytes, 2 * of_source);
    cost.disk_bytes +=
        sources * (of_source + 3 * sizeof(double) * static_cast<double>(faces_) * frames);
    cost.seconds += sources * size * spectrum_seconds(frequencies + frames);
  }
  if (rate_ > 0) {
    const auto rate = static_cast<double>(rate_);
    const double frames = job_.options.impulse_length > 0
                              ? static_cast<double>(job_.options.impulse_length)
                              : rate * impulse_length(whole_steps);
    const double values = sources * probes * frames;
    const double channels = std::min<double>(probes, most_wav_channels);
    const double files = sources * std::ceil(probes / channels);
    if (writes_wav()) each_probe += impulse_seconds(rate / thinning());
    if (writes_wav() && thinning() > 1)
      cost.seconds += (files > 1 ? 2 : 1) * (files * frames * seconds_per_sinc_frame +
                                             values * seconds_per_resampled_value);
    if (writes_wav()) cost.disk_bytes += sizeof(float) * values;
    // The sounds of all sources, and one file's part of them before and after resampling.
    double held = writes_wav() ? (values + channels * frames) / thinning() + channels * frames : 0;
    if (is_hrtf_) {
      each_probe += impulse_seconds(rate);
      cost.seconds += values * seconds_per_compressed_value;
      cost.disk_bytes += share_after_compression * sizeof(double) * values;
      held = std::max(held, 2 * values);
    }
    cost.result_bytes = std::max(cost.result_bytes, sizeof(double) * held);
  }
  const auto threads = static_cast<double>(get<int64_t>(tdbem_context_get_threads, job_.context));
  cost.seconds += cost.disk_bytes * seconds_per_disk_byte +
                  kept * spectrum_seconds(frequencies) / std::min(threads, kept / solved) +
                  sources * probes * each_probe / std::clamp(probes, 1.0, threads);
  return cost;
}

ResultsCost ResponseFiles::likely_cost() const {
  ResultsCost cost = cost_after(likely_steps());
  if (!job_.options.estimates_error()) return cost;
  const bool makes_all = job_.options.makes_all_meshes();
  const double further =
      ((makes_all ? traces_with_accuracy : traces_with_estimate) - 1) * cost.trace_bytes;
  cost.trace_bytes += further;
  cost.disk_bytes +=
      further + static_cast<double>(sources_ * std::ssize(frequencies_)) * bytes_per_error_row +
      std::max(static_cast<double>(faces_), fewest_saved_faces) *
          (makes_all ? mesh_bytes_with_accuracy : mesh_bytes_with_estimate);
  return cost;
}

void ResponseFiles::check_wav_length() const {
  const double interval = thinning() / static_cast<double>(rate_);
  const double rows = certain_share * impulse_length(length_.least_steps) / interval;
  try {
    wav_shape(interval, std::min(probes_, most_wav_channels),
              std::max<int64_t>(whole_count(rows), 3), rate_);
  } catch (const Error& error) {
    wrong_call("the impulse responses cannot be written: ", error.what());
  }
}

void ResponseFiles::require_room(tdbem_operator op, const OutDirectory& out) const {
  ResultsCost least;
  on_writer(job_.context, [&] { least = cost_after(length_.least_steps); });
  check(
      tdbem_response_check_memory(response_, op, whole_count(certain_share * least.result_bytes)));
  on_writer(job_.context, [&] {
    // What is in the directory may be resumed or replaced, so it counts.
    const double room = out.free_bytes() + out.used_bytes();
    if (certain_share * least.disk_bytes > room)
      fail(TDBEM_ERROR_FILE, "the response needs ", std::ceil(least.disk_bytes / megabyte),
           " MB in ", job_.options.out, ", where ", std::floor(room / megabyte),
           " MB are free: use fewer probes, directions, sources or frequencies");
  });
}

}  // namespace tdbem::io::driver
