#include "signals/frames.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "signals/spline.hpp"

namespace tdbem {
namespace {

/// A pressure follows the acceleration, which a cubic spline gives poorly: by 8 % with 4.5 frames
/// to a period. So polynomials through twice so many frames first fill in further samples.
constexpr int64_t widest_half_stencil = 8;
constexpr int64_t narrowest_half_stencil = 3;
constexpr int samples_per_frame = 4;
/// Such a polynomial would swing where the frames' spacing changes by more.
constexpr double most_uneven_share = 0.05;

/// The frames on each side of an interval that are as evenly spaced as it is.
int64_t half_stencil(std::span<const double> times, int64_t interval) {
  const auto length = [&](int64_t i) { return times[i + 1] - times[i]; };
  const auto is_even = [&](int64_t i) {
    return i >= 0 && i + 1 < std::ssize(times) &&
           std::abs(length(i) / length(interval) - 1) < most_uneven_share;
  };
  int64_t half = 1;
  while (half < widest_half_stencil && is_even(interval - half) && is_even(interval + half)) ++half;
  return half;
}

double lagrange(std::span<const double> times, std::span<const double> values, double time) {
  double sum = 0;
  for (size_t i = 0; i < times.size(); ++i) {
    double term = values[i];
    for (size_t j = 0; j < times.size(); ++j)
      if (j != i) term *= (time - times[j]) / (times[i] - times[j]);
    sum += term;
  }
  return sum;
}

struct Curve {
  std::vector<double> times;
  std::vector<double> values;
};

Curve filled_in(std::span<const double> times, std::span<const double> values) {
  const Spline spline({times.begin(), times.end()}, {values.begin(), values.end()});
  Curve curve{{times[0]}, {values[0]}};
  for (int64_t i = 0; i + 1 < std::ssize(times); ++i) {
    const int64_t half = half_stencil(times, i);
    for (int part = 1; part <= samples_per_frame; ++part) {
      const double time = std::lerp(times[i], times[i + 1], 1.0 * part / samples_per_frame);
      curve.times.push_back(time);
      curve.values.push_back(half < narrowest_half_stencil
                                 ? spline(time)
                                 : lagrange(times.subspan(i + 1 - half, 2 * half),
                                            values.subspan(i + 1 - half, 2 * half), time));
    }
  }
  return curve;
}

/// At the frames. The slope of the filled-in curve would jump there.
std::vector<double> slopes_at_frames(std::span<const double> times,
                                     std::span<const double> values) {
  std::vector<double> slopes =
      Spline({times.begin(), times.end()}, {values.begin(), values.end()}).slopes();
  for (int64_t i = 1; i + 1 < std::ssize(times); ++i) {
    const int64_t half = std::min(half_stencil(times, i - 1), half_stencil(times, i));
    if (half < narrowest_half_stencil) continue;
    const auto near = [&](std::span<const double> all) {
      return all.subspan(i - half, 2 * half + 1);
    };
    constexpr double difference_share = 1e-4;
    const double step = difference_share * (times[i + 1] - times[i]);
    slopes[i] = (lagrange(near(times), near(values), times[i] + step) -
                 lagrange(near(times), near(values), times[i] - step)) /
                (2 * step);
  }
  return slopes;
}

/// A jump of the velocity or of its slope would click.
void fade_out(Curve& curve) {
  const size_t last = curve.times.size() - 1;
  const double spacing = curve.times[last] - curve.times[last - 1];
  const double change = curve.values[last] - curve.values[last - 1];
  constexpr int count = fading_frames * samples_per_frame;
  for (int sample = 1; sample <= count; ++sample) {
    const double continued =
        curve.values[last] + change * sample * std::exp(-1.0 * sample / samples_per_frame);
    curve.times.push_back(curve.times[last] + sample * spacing);
    curve.values.push_back(continued * (1 + std::cos(std::numbers::pi * sample / count)) / 2);
  }
}

}  // namespace

Signal velocity_between_frames(std::span<const double> times, std::span<const double> values,
                               Derivative derivative, bool starts_at_rest) {
  std::vector<double> frames = derivative == Derivative::displacement
                                   ? slopes_at_frames(times, values)
                                   : std::vector(values.begin(), values.end());
  if (starts_at_rest && derivative != Derivative::acceleration) frames[0] = 0;
  Curve curve = filled_in(times, frames);
  if (derivative == Derivative::acceleration)
    curve.values = Spline(curve.times, curve.values).integrals();
  fade_out(curve);
  return sampled_signal(std::move(curve.times), std::move(curve.values));
}

}  // namespace tdbem
