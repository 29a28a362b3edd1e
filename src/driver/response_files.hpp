#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "driver/out_directory.hpp"
#include "driver/tasks.hpp"

namespace tdbem::io::driver {

/// See tdbem_response_estimate_length.
struct ResponseLength {
  explicit ResponseLength(tdbem_response response) {
    check(tdbem_response_estimate_length(response, &least_steps, &likely_steps, &impulse_surplus));
  }

  int64_t least_steps = 0;
  int64_t likely_steps = 0;
  double impulse_surplus = 0;
};

/// What it takes to save a finished response, and to compute and write its results.
struct ResultsCost {
  double seconds = 0;
  double trace_bytes = 0;   ///< The response holds these, and a checkpoint copies them.
  double result_bytes = 0;  ///< The most memory beside the traces.
  double disk_bytes = 0;

  /// Of the whole job, if its run has this peak. The operator is gone when the results are made.
  [[nodiscard]] double peak_with(double run_bytes) const {
    return std::max(run_bytes, trace_bytes + result_bytes);
  }
};

/// Writes response.csv and far_response.csv, if the response has probes and directions.
void write_spectra(const Job& job, tdbem_response response, std::span<const double> frequencies,
                   const OutDirectory& out);

/// The tables and the sound that the options ask of a response. Only
/// `require_room` communicates.
class ResponseFiles {
 public:
  /// Reads and checks all that they need, so that nothing wrong is found after the work.
  ResponseFiles(const Job& job, tdbem_response response, tdbem_problem problem);

  /// The files in the directory that any response may have written, apart from its state.
  static std::vector<std::string> existing(const OutDirectory& out);

  [[nodiscard]] int64_t likely_steps() const { return length_.likely_steps; }
  [[nodiscard]] ResultsCost likely_cost() const;

  /// Refuses a job whose results would not fit even if it ended as soon as it can. All processes
  /// call it together.
  void require_room(tdbem_operator op, const OutDirectory& out) const;

  /// Adds their names and what describes them to the report.
  void write(const OutDirectory& out, std::span<const SourceChoice> sources, Report& report);

 private:
  using BandGetter = decltype(&tdbem_response_get_decay);

  /// Whether there are probes, and results between the frequencies too.
  [[nodiscard]] bool has_whole_spectra() const {
    return probes_ > 0 && job_.options.count_sources(TDBEM_SOURCE_VIBRATION) == 0;
  }
  void choose_rate(tdbem_problem problem);
  /// Impulse responses are computed at the rate over this, and resampled.
  [[nodiscard]] double thinning() const;
  [[nodiscard]] double impulse_length(int64_t steps) const;
  void check_wav_length() const;
  [[nodiscard]] ResultsCost cost_after(int64_t steps) const;
  void write_errors(const std::string& path) const;
  void write_by_band(const std::string& path, std::string_view columns, int per_octave,
                     BandGetter getter) const;
  [[nodiscard]] std::vector<double> impulses(int64_t source, double rate) const;
  [[nodiscard]] bool writes_wav() const;
  /// An elastic structure may ring too long.
  [[nodiscard]] bool has_impulses() const;
  void shorten(std::vector<double>& impulses) const;
  void write_impulses(const OutDirectory& out) const;
  void write_hrtf(const std::string& path) const;

  const Job& job_;
  tdbem_response response_;
  ResponseLength length_;
  int64_t faces_;
  int64_t sources_;
  int64_t probes_;
  bool is_hrtf_;
  std::vector<double> frequencies_;
  int64_t rate_ = 0;  ///< 0 if time is not in seconds.
  double ear_distance_ = 0;
  mutable bool has_warned_of_length_ = false;
};

}  // namespace tdbem::io::driver
