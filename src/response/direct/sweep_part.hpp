#pragma once

#include <memory>
#include <optional>

#include "response/plan.hpp"
#include "signals/rational_interpolant.hpp"

namespace tdbem {

/// The results at one frequency: for each source its row of traces, without their delays, and then
/// a sketch of its density.
struct SweepSample {
  double frequency = 0;
  std::vector<Complex> values;
};
using SharedSample = std::shared_ptr<const SweepSample>;

/// Values of a sample that have one unit, and whose error is judged together.
struct ValueGroup {
  IndexRange places;
  double least_size = 0;  ///< Below it they may be rounding.
  bool is_sketch = false;
};

struct Resonance {
  double frequency = 0;
  double half_width = 0;
  double energy_share = 0;  ///< Of the octave round it, where that is greatest.
};

/// The error that a frequency may have.
using Tolerance = std::function<double(double frequency)>;

/// A stretch of frequencies with one rational interpolant.
class SweepPart {
 public:
  /// The samples rise, and there is one at each end.
  SweepPart(std::vector<SharedSample> samples, std::span<const ValueGroup> groups);

  [[nodiscard]] const std::vector<SharedSample>& samples() const { return samples_; }
  [[nodiscard]] double low() const { return samples_.front()->frequency; }
  [[nodiscard]] double high() const { return samples_.back()->frequency; }

  [[nodiscard]] std::vector<Complex> factors_at(Complex frequency) const {
    return interpolant_.factors_at(frequency);
  }
  /// With the factors of a frequency.
  [[nodiscard]] Complex value_with(std::span<const Complex> factors, int64_t place) const;

  /// Up to so many frequencies at which it is likely to err most.
  [[nodiscard]] std::vector<double> least_certain(int64_t count, const Tolerance& tolerance) const;

  /// The relative error with which it foretells a new sample.
  [[nodiscard]] double error_at(const SweepSample& sample) const;

  [[nodiscard]] std::vector<Resonance> resonances() const;

 private:
  [[nodiscard]] size_t interval_of(double frequency) const;
  /// The length of a group in a sum of the samples, less `known` if that is given.
  [[nodiscard]] double size_of_sum(const ValueGroup& group, std::span<const Complex> factors,
                                   const SweepSample* known = nullptr) const;
  [[nodiscard]] std::vector<double> relative_sizes() const;
  [[nodiscard]] RationalInterpolant fitted() const;

  std::vector<SharedSample> samples_;
  std::span<const ValueGroup> groups_;
  std::vector<std::vector<double>> sizes_;  ///< [group][sample]
  std::vector<double> typical_sizes_;       ///< For each group.
  RationalInterpolant interpolant_;
};

/// Adds a value to a shorter list, at a place and with a sign that depend on its index alone. Such
/// a sketch keeps the lengths of a few vectors and of their sums nearly as they are.
void add_to_sketch(uint64_t index, Complex value, std::span<Complex> sketch);

}  // namespace tdbem
