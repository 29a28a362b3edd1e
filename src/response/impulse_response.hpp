#pragma once

#include <functional>

#include "response/transfer_function.hpp"

namespace tdbem {

/// The frequency response of a filter.
using Gain = std::function<Complex(double frequency)>;

/// How long before and after H's own the impulse response within the band lasts.
double pre_ringing(const Plan& plan);
double post_ringing(const Plan& plan);

/// The frequency above which that impulse response holds nothing.
double top_of_impulse(const FrequencyBand& band);

/// A Butterworth band-pass of an octave and of order 3.
Complex octave_filter(double centre, double frequency);

/// What takes away the frequencies below the band. It is causal. A head-related response keeps
/// them.
Gain high_pass(const Plan& plan);

/// The impulse response of H, which falls off above the band with no change of phase.
class ImpulseResponse {
 public:
  explicit ImpulseResponse(const TransferFunction& function);

  /// h(t) at t = first + k / rate, after a filter, and without what the rate cannot hold.
  [[nodiscard]] std::vector<double> sample(double first, double rate, int64_t samples,
                                           const Gain& filter) const;

 private:
  /// Outside these times it is 0. It is one period of a Fourier series.
  double begin_;
  double end_;
  std::vector<double> frequencies_;
  std::vector<Complex> values_;
};

}  // namespace tdbem
