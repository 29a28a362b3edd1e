#pragma once

#include <complex>
#include <limits>
#include <vector>

namespace tdbem {

/// A damped oscillator with the impedance  mass s + resistance + stiffness / s,  over ρc.
struct Branch {
  double mass = 0;
  double resistance = 0;
  double stiffness = 0;

  [[nodiscard]] std::complex<double> admittance(double frequency) const;

  /// The impedance with which the trapezoidal rule answers within one step.
  [[nodiscard]] double impedance_in_step(double time_step) const {
    return 2 * mass / time_step + resistance + stiffness * time_step / 2;
  }
};

/// A wall whose admittance is the sum of its branches'. None is negative, so it is passive.
struct Material {
  std::vector<Branch> branches;
  double fit_error = 0;
  /// The frequencies between which it is known.
  double lowest = 0;
  double highest = std::numeric_limits<double>::infinity();

  [[nodiscard]] std::complex<double> admittance(double frequency) const;
  [[nodiscard]] double admittance_in_step(double time_step) const;
};

/// Paris's absorption coefficient for random incidence on a locally reacting wall.
double random_incidence_absorption(std::complex<double> admittance);

}  // namespace tdbem
