#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "history/fast/parameters.hpp"

// The smooth functions of the fast history. The windows are made of Kaiser's I₀(β √(1 - x²)) - 1.
namespace tdbem {

inline double sinc_of(double x) { return x == 0 ? 1 : std::sin(x) / x; }

/// From 1 at x = 0 to 0 at x = ±1.
double kaiser_window(double shape, double x);

/// The same of I₀ itself, which ends with a small step.
double kaiser_with_step(double shape, double x);

/// The near part's share of the kernel after a travel of so many half steps: a Kaiser ball
/// convolved with itself. That is positive definite in space, so the split feeds no wave.
class TimeWindow {
 public:
  explicit TimeWindow(const FastParameters& parameters);

  [[nodiscard]] double at(int64_t half_steps) const {
    if (half_steps <= 1) return 1;
    return half_steps < std::ssize(values_) ? values_[half_steps] : 0;
  }

 private:
  std::vector<double> values_;
};

/// Falls smoothly from 1 at `start` to 0 at `end`.
class Taper {
 public:
  Taper(double start, double end, double shape);

  [[nodiscard]] double at(double x) const;

 private:
  double start_;
  double end_;
  std::vector<double> values_;
};

/// A point's weights on the grid points from `first` on along one axis, and their derivatives by
/// its position.
struct AxisWeights {
  explicit AxisWeights(double position);

  int64_t first;
  std::array<double, stencil_width> values{};
  std::array<double, stencil_width> slopes{};
};

/// The factor by which spreading multiplies a wave along an axis.
double stencil_spectrum(double wave_number);

}  // namespace tdbem
