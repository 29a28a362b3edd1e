#pragma once

#include <tdbem/loudspeaker.h>

#include <array>
#include <complex>
#include <optional>

#include "support/context.hpp"

namespace tdbem {

/// A moving-coil driver. See <tdbem/loudspeaker.h>.
class Transducer {
 public:
  /// Throws if no driver has such a value.
  void set(tdbem_transducer_parameter what, double value);
  /// As it was set or follows from the others, or else NaN.
  [[nodiscard]] double get(tdbem_transducer_parameter what) const;

  /// Throws if the parameters are incomplete or contradict each other. The functions below need it.
  void check(const Context& context) const;

  /// Of the coil, while it is held still.
  [[nodiscard]] std::complex<double> blocked_impedance(double frequency) const;
  /// The force over the velocity, with the terminals shorted and without any air.
  [[nodiscard]] std::complex<double> mechanical_impedance(double frequency) const;
  /// The slower rate at which that motion dies away.
  [[nodiscard]] double decay_rate() const;

  bool has_hollow_box = false;

 private:
  using Values = std::array<std::optional<double>, TDBEM_TRANSDUCER_VB + 1>;

  Values given_;
  Values known_;  ///< With those that follow.
};

}  // namespace tdbem
