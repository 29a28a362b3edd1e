#include "signals/spline.hpp"

#include <algorithm>
#include <cmath>

namespace tdbem {

Spline::Spline(std::vector<double> times, std::vector<double> values)
    : times_(std::move(times)), values_(std::move(values)), slopes_(times_.size(), secant(0)) {
  const size_t count = times_.size();
  if (count == 2) return;
  slopes_.front() = end_slope(0, 1);
  slopes_.back() = end_slope(count - 2, count - 3);
  std::vector<bool> constrained(count, false);
  constrained.front() = constrained.back() = true;
  solve_slopes(constrained);
  if (constrain_wild_slopes(constrained)) solve_slopes(constrained);
}

double Spline::operator()(double t) const {
  // A time that misses an end by rounding alone, such as 3 * 0.1 for 0.3, still counts as inside.
  constexpr double relative_rounding = 1e-14;
  const double rounding =
      relative_rounding * std::max(std::abs(times_.front()), std::abs(times_.back()));
  if (t < times_.front() - rounding || t > times_.back() + rounding) return 0;
  const size_t i = std::upper_bound(times_.begin() + 1, times_.end() - 1, t) - times_.begin() - 1;
  const double s = std::clamp((t - times_[i]) / length(i), 0.0, 1.0);
  const double bend = (1 - s) * (slopes_[i] - secant(i)) - s * (slopes_[i + 1] - secant(i));
  return (1 - s) * values_[i] + s * values_[i + 1] + length(i) * s * (1 - s) * bend;
}

std::vector<double> Spline::integrals() const {
  std::vector<double> sums = {0};
  for (size_t i = 0; i + 1 < times_.size(); ++i)
    sums.push_back(sums.back() + length(i) * ((values_[i] + values_[i + 1]) / 2 +
                                              length(i) * (slopes_[i] - slopes_[i + 1]) / 12));
  return sums;
}

double Spline::length(size_t interval) const { return times_[interval + 1] - times_[interval]; }

double Spline::secant(size_t interval) const {
  return (values_[interval + 1] - values_[interval]) / length(interval);
}

/// That of the parabola over the outermost two intervals.
double Spline::end_slope(size_t outer, size_t inner) const {
  return secant(outer) +
         (secant(outer) - secant(inner)) * length(outer) / (length(outer) + length(inner));
}

double Spline::monotone_slope(size_t sample) const {
  const double before = secant(std::max<size_t>(sample, 1) - 1);
  const double after = secant(std::min(sample, times_.size() - 2));
  if ((before > 0) != (after > 0)) return 0;
  return std::abs(before) < std::abs(after) ? before : after;
}

/// Makes the second derivative continuous at each sample whose slope is free: a tridiagonal system.
void Spline::solve_slopes(const std::vector<bool>& constrained) {
  std::vector<double> upper(times_.size(), 0.0);
  for (size_t i = 1; i + 1 < times_.size(); ++i) {
    if (constrained[i]) continue;
    const double lower = length(i) / (length(i - 1) + length(i));
    const double pivot = 2 - lower * upper[i - 1];
    upper[i] = (1 - lower) / pivot;
    slopes_[i] =
        (3 * (lower * secant(i - 1) + (1 - lower) * secant(i)) - lower * slopes_[i - 1]) / pivot;
  }
  for (size_t i = times_.size() - 2; i > 0; --i) slopes_[i] -= upper[i] * slopes_[i + 1];
}

/// A slope is wild if it would cross the whole range of the values within one interval.
bool Spline::constrain_wild_slopes(std::vector<bool>& constrained) {
  const auto [lowest, highest] = std::ranges::minmax(values_);
  bool found = false;
  for (size_t i = 0; i < times_.size(); ++i) {
    const double reach =
        std::max(length(std::max<size_t>(i, 1) - 1), length(std::min(i, times_.size() - 2)));
    if (std::abs(slopes_[i]) * reach <= highest - lowest) continue;
    slopes_[i] = monotone_slope(i);
    constrained[i] = true;
    found = true;
  }
  return found;
}

}  // namespace tdbem
