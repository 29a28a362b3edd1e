#pragma once

#include "response/settings.hpp"
#include "signals/signal.hpp"

namespace tdbem {

/// The signal of a response: strong enough over the band to divide by, and weak above it.
class Pulse {
 public:
  explicit Pulse(const ResponseSettings& settings);

  /// From its start to its centre, and from there to its end.
  [[nodiscard]] double half_length() const { return half_length_; }
  [[nodiscard]] Signal signal(double centre) const;
  /// With its centre at t = 0.
  [[nodiscard]] double spectrum(double frequency) const;

 private:
  bool is_ricker_;
  double width_;
  double half_length_;
};

}  // namespace tdbem
