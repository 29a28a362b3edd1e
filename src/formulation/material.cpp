#include "formulation/material.hpp"

#include <cmath>
#include <numbers>

namespace tdbem {

std::complex<double> Branch::admittance(double frequency) const {
  const double omega = 2 * std::numbers::pi * frequency;
  return 1.0 / std::complex(resistance, mass * omega - stiffness / omega);
}

std::complex<double> Material::admittance(double frequency) const {
  std::complex<double> sum = 0;
  for (const Branch& branch : branches) sum += branch.admittance(frequency);
  return sum;
}

double Material::admittance_in_step(double time_step) const {
  double sum = 0;
  for (const Branch& branch : branches) sum += 1 / branch.impedance_in_step(time_step);
  return sum;
}

double random_incidence_absorption(std::complex<double> admittance) {
  const double g = admittance.real();
  const double b = admittance.imag();
  const double square = std::norm(admittance);
  if (!(g > 0) || !std::isnormal(square)) return 0;
  const double angle_over_b = b == 0 ? 1 / (g + square) : std::atan(b / (g + square)) / b;
  return 8 * g * (1 - g * std::log1p((1 + 2 * g) / square) + (g * g - b * b) * angle_over_b);
}

}  // namespace tdbem
