#include "history/fast/windows.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace tdbem {
namespace {

/// The power series in 1 - x², which has converged by then for every shape in use.
class Kaiser {
 public:
  static constexpr int terms = 20;

  explicit constexpr Kaiser(double shape) {
    double term = 1;
    double at_centre = 0;
    for (int k = 1; k <= terms; ++k)
      at_centre += coefficients_[k] = term *= shape * shape / (4 * k * k);
    for (double& coefficient : coefficients_) coefficient /= at_centre;
  }

  /// The values and derivatives at several points. The value at 0 is 1.
  template <size_t Count>
  void evaluate(const std::array<double, Count>& x, std::array<double, Count>& values,
                std::array<double, Count>& slopes) const {
    std::array<double, Count> u{};
    for (size_t i = 0; i < Count; ++i) u[i] = std::max(1 - x[i] * x[i], 0.0);
    values = slopes = {};
    for (int k = terms; k >= 0; --k) {
      for (size_t i = 0; i < Count; ++i) {
        slopes[i] = slopes[i] * u[i] + values[i];
        values[i] = values[i] * u[i] + coefficients_[k];
      }
    }
    for (size_t i = 0; i < Count; ++i) slopes[i] *= u[i] > 0 ? -2 * x[i] : 0;
  }

  double operator()(double x) const {
    std::array<double, 1> value{};
    std::array<double, 1> slope{};
    evaluate<1>({x}, value, slope);
    return value[0];
  }

 private:
  std::array<double, terms + 1> coefficients_{};
};

/// The shape that best parts the modes below two thirds of the Nyquist number from their aliases.
constexpr Kaiser stencil_kernel(2 * std::numbers::pi * stencil_width / 3);

/// Of the tables and the midpoint rules, which then err by about 1e-6.
constexpr int intervals = 1000;

/// The integral of `f` from 0 to each of the points i / intervals.
template <class Function>
std::vector<double> running_integral(const Function& f) {
  std::vector<double> table(intervals + 1);
  for (int i = 0; i < intervals; ++i)
    table[i + 1] = table[i] + f((i + 0.5) / intervals) / intervals;
  return table;
}

double interpolate(const std::vector<double>& table, double x) {
  const double place = std::clamp(x, 0.0, 1.0) * intervals;
  const int below = std::min(static_cast<int>(place), intervals - 1);
  return std::lerp(table[below], table[below + 1], place - below);
}

}  // namespace

double kaiser_window(double shape, double x) { return Kaiser(shape)(x); }

double kaiser_with_step(double shape, double x) {
  const auto bessel = [](double squared) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-10 * sum; ++k) sum += term *= squared / (4 * k * k);
    return sum;
  };
  return bessel(shape * shape * (1 - x * x)) / bessel(shape * shape);
}

// For a radial f with F(t) = ∫₀ᵗ r f dr, (f * f)(x) is (2π / x) ∫ r f (F(x + r) - F(|x - r|)) dr.
TimeWindow::TimeWindow(const FastParameters& parameters) {
  const Kaiser ball(parameters.window_shape);
  const std::vector<double> moment = running_integral([&](double r) { return r * ball(r); });
  const double half_step = parameters.step / parameters.window;  // In the ball's radii.
  values_.resize(parameters.window_half_steps() + 1);
  for (int64_t n = 1; n < std::ssize(values_); ++n) {
    const double x = static_cast<double>(n) * half_step;
    for (int i = 0; i < intervals; ++i) {
      const double r = (i + 0.5) / intervals;
      values_[n] += (moment[i + 1] - moment[i]) / x *
                    (interpolate(moment, x + r) - interpolate(moment, std::abs(x - r)));
    }
  }
  const double first = values_[1];
  for (double& value : values_) value /= first;
}

Taper::Taper(double start, double end, double shape) : start_(start), end_(end) {
  const Kaiser bump(shape);
  values_ = running_integral([&](double x) { return bump(2 * x - 1); });
}

double Taper::at(double x) const {
  return interpolate(values_, (end_ - x) / (end_ - start_)) / values_.back();
}

AxisWeights::AxisWeights(double position)
    : first(static_cast<int64_t>(std::ceil(position - stencil_width / 2.0))) {
  std::array<double, stencil_width> x{};
  for (int i = 0; i < stencil_width; ++i)
    x[i] = (position - static_cast<double>(first + i)) * 2 / stencil_width;
  stencil_kernel.evaluate(x, values, slopes);
  // The kernel's kinks leave its slopes a hundred times less exact than its values, and the error
  // is the same all over a flat wall. So they are made exact for linear functions.
  double total = 0;
  double spread = 0;
  double of_constant = 0;
  double of_linear = 0;
  for (int i = 0; i < stencil_width; ++i) {
    total += values[i];
    spread += values[i] * x[i] * x[i];
    of_constant += slopes[i];
    of_linear += slopes[i] * x[i];
  }
  for (int i = 0; i < stencil_width; ++i) {
    slopes[i] -= values[i] * (of_constant / total + (of_linear + total) * x[i] / spread);
    slopes[i] *= 2.0 / stencil_width;
  }
}

double stencil_spectrum(double wave_number) {
  constexpr int points = 100;
  double sum = 0;
  for (int i = 0; i < points; ++i) {
    const double x = (i + 0.5) / points;
    sum += stencil_kernel(x) * std::cos(wave_number * x * stencil_width / 2);
  }
  return sum * stencil_width / points;
}

}  // namespace tdbem
