#pragma once

#include <array>
#include <functional>
#include <span>

#include "formulation/material.hpp"

namespace tdbem {

using FitResidual = std::array<double, 3>;

/// What is asked of the admittance at one frequency.
struct FitSample {
  double frequency = 0;
  double least_width = 0;                                     ///< Of a resonance near it, as 1 / Q.
  std::function<FitResidual(std::complex<double>)> residual;  ///< About a relative error.
};

/// The few branches that leave the least sum of squared residuals. It adds one at a time from a
/// dictionary, and then adjusts the logarithms of all by the method of Levenberg and Marquardt.
std::vector<Branch> fit_branches(std::span<const FitSample> samples,
                                 const std::function<bool(const Material&)>& is_close_enough);

}  // namespace tdbem
