#pragma once

#include <cstddef>
#include <vector>

namespace tdbem {

/// The cubic spline through samples, and 0 outside them. Where samples are spaced so unevenly that
/// it would swing far beyond their range, as at the corners of a trapezoid, it stays monotone.
class Spline {
 public:
  /// At least two samples, at rising times.
  Spline(std::vector<double> times, std::vector<double> values);

  double operator()(double t) const;

  /// At each sample: the derivative, and the integral from the first.
  [[nodiscard]] const std::vector<double>& slopes() const { return slopes_; }
  [[nodiscard]] std::vector<double> integrals() const;

 private:
  [[nodiscard]] double length(size_t interval) const;
  [[nodiscard]] double secant(size_t interval) const;
  [[nodiscard]] double end_slope(size_t outer, size_t inner) const;
  [[nodiscard]] double monotone_slope(size_t sample) const;
  void solve_slopes(const std::vector<bool>& constrained);
  bool constrain_wild_slopes(std::vector<bool>& constrained);

  std::vector<double> times_;
  std::vector<double> values_;
  std::vector<double> slopes_;
};

}  // namespace tdbem
