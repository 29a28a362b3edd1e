#pragma once

#include <mutex>

#include "engine/direct_solver.hpp"
#include "response/direct/sweep_part.hpp"
#include "response/state_numbers.hpp"

namespace tdbem {

/// The band, and with probes also what their impulse responses need beside it.
FrequencyBand swept_band(const Plan& plan);

/// The frequencies with which each part of a sweep begins. Neighbours share an end.
std::vector<std::vector<double>> first_frequencies(const Plan& plan);

/// A response as the direct solver has it: samples at some frequencies, and rational interpolants
/// between them. It chooses those frequencies. See docs/theory/direct.md. It does not communicate,
/// and gives the same on all processes. The plan must outlive it.
class Sweep {
 public:
  explicit Sweep(const Plan& plan);
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;
  ~Sweep() = default;

  [[nodiscard]] bool is_finished() const;
  /// Whether it has finished without meeting its tolerance.
  [[nodiscard]] bool has_given_up() const;
  [[nodiscard]] int64_t sample_count() const;

  /// If it can, it gives a multiple of the processes.
  [[nodiscard]] std::vector<double> next_frequencies(int64_t processes) const;

  /// From the scattered field values[source][receivers' width].
  [[nodiscard]] SharedSample sample_of(double frequency, std::span<const Complex> values,
                                       std::span<const Complex> densities) const;

  /// Takes the samples of `next_frequencies`. A failure changes nothing.
  void add(std::span<const SharedSample> samples);

  /// Keeps the samples of the first few of those until the next `add`, so that they are saved too.
  void hold(std::vector<SharedSample> samples) { held_ = std::move(samples); }
  [[nodiscard]] const std::vector<SharedSample>& held() const { return held_; }

  /// Takes samples that are all there will be, and between which it does not interpolate.
  void tabulate(std::vector<SharedSample> samples);

  /// The scattered field. With `damping`, its impulse response is multiplied by exp(-damping t).
  [[nodiscard]] std::vector<Complex> at(int64_t source, int64_t trace,
                                        std::span<const double> frequencies, double damping) const;

  /// Once it has finished. Most are broad, and only stand for the delays across the body.
  [[nodiscard]] const std::vector<Resonance>& resonances() const { return resonances_; }

  /// See docs/reference/run-file.md.
  void write(const std::function<void(std::span<const double>)>& write) const;
  void read(StateReader& reader);

 private:
  struct Stretch {
    SweepPart part;
    bool is_settled = false;
  };

  /// How the samples give the values at some frequencies. It is the same for all traces.
  struct Interpolation {
    std::vector<double> frequencies;
    double damping = 0;
    std::vector<std::pair<const SweepPart*, std::vector<Complex>>> factors{};
  };

  [[nodiscard]] std::shared_ptr<const Interpolation> interpolation_at(
      std::span<const double> frequencies, double damping) const;
  [[nodiscard]] double delay_of(int64_t source, int64_t trace) const;
  [[nodiscard]] double tolerance_at(double frequency) const;
  [[nodiscard]] int64_t row_length() const { return plan_.receivers.width() + sketch_length_; }
  /// The number of first parts that have their samples.
  [[nodiscard]] size_t parts_begun() const;
  void commit(std::vector<Stretch> stretches);

  const Plan& plan_;
  int64_t sketch_length_;
  std::vector<ValueGroup> groups_;
  std::vector<std::vector<double>> first_frequencies_;
  std::vector<Stretch> stretches_;
  std::vector<SharedSample> held_;
  std::vector<SharedSample> table_;
  std::vector<Resonance> resonances_;
  mutable std::shared_ptr<const Interpolation> last_interpolation_;
  mutable std::mutex mutex_;
};

}  // namespace tdbem
