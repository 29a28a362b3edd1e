#pragma once

#include "response/accuracy/run.hpp"

namespace tdbem {

/// The errors of a run, from its differences to others. See docs/theory/accuracy.md.
struct ResponseError {
  /// For each source and frequency.
  std::vector<std::vector<double>> errors{};

  // The greatest of these, and of their parts. A part is NaN while no two runs differ in it alone.
  double total = 0;
  double of_mesh = 0;
  double of_step = 0;
  double of_end = 0;

  /// The frequencies of the resonances beside which it is the error of their frequency and peak.
  std::vector<double> sharp_resonances{};
};

/// The estimate for one of these marched runs: the plain one, and that by sharp resonances.
std::array<ResponseError, 2> estimate_error(std::span<const Run> runs, size_t index,
                                            std::span<const double> frequencies,
                                            const Context& context);

/// The estimate that the faces along a mesh's rims are likely to cause, within a factor of about 2.
/// It is 0 without rims, and on a soft wall, where they matter far less.
double likely_error_at_rims(const Plan& plan);

}  // namespace tdbem
