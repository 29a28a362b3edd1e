// It is a Wiener filter. It suppresses the images of the pulse's spectrum that the snapshots make,
// undoes the smoothing by the grid and by the splines, and applies the trial function in time.
#include "potentials/distant/interpolation.hpp"

#include <cmath>
#include <complex>
#include <numbers>

#include "linalg/small_system.hpp"
#include "potentials/distant/equivalent_sources.hpp"

namespace tdbem {
namespace {

/// A response's pulse has at most exp(-this f²) of its peak power at f times the highest frequency.
constexpr double pulse_power_decay = 4.5;
/// The band and a tenth more count this much more, since only they are used.
constexpr double favoured_top = 1.1;
constexpr double band_emphasis = 1e4;
/// It keeps the gain small where there is no signal, and the equations well conditioned.
constexpr double noise_power = 1e-8;
constexpr int64_t lines_per_tap = 4;

}  // namespace

std::vector<double> interpolation_taps(const Discretisation& discretisation,
                                       const DistantLayout& layout, Sampling sampling) {
  using std::numbers::pi;
  const int64_t taps = layout.behind + 1 + layout.ahead;
  const int64_t lines = lines_per_tap * taps;
  const auto interval = static_cast<double>(layout.interval);
  const double top = 2 * pi / layout.period;
  const auto power = [&](double angle) {
    return std::exp(-pulse_power_decay * std::pow(angle / top, 2));
  };
  std::vector<double> correlation(taps), side(taps);
  for (int64_t line = 0; line < lines; ++line) {
    const double angle = pi * (static_cast<double>(line) + 0.5) / static_cast<double>(lines);
    double unwanted = noise_power;
    for (int64_t image = 1; image < layout.interval; ++image)
      unwanted += power(angle - 2 * pi * static_cast<double>(image) / interval);
    const double weight = power(angle) * (angle < favoured_top * top ? band_emphasis : 1);
    const double smoothing =
        EquivalentSources::gain(angle * layout.cell / discretisation.problem.step_length()) *
        std::pow(std::sin(angle / 2) / (angle / 2), 4);
    const std::complex<double> wanted =
        interval * discretisation.components.front().trial.spectrum(angle) *
        (sampling == Sampling::step_mean ? TimeFunction::box().spectrum(angle) : 1);
    for (int64_t j = 0; j < taps; ++j) {
      correlation[j] +=
          (weight * smoothing * smoothing + unwanted) * std::cos(angle * static_cast<double>(j));
      side[j] += weight * smoothing *
                 (wanted * std::polar(1.0, angle * static_cast<double>(layout.behind - j))).real();
    }
  }
  std::vector<double> matrix;
  for (int64_t i = 0; i < taps; ++i)
    for (int64_t j = 0; j < taps; ++j) matrix.push_back(correlation[std::abs(i - j)]);
  return solve_small_system(std::move(matrix), std::move(side), taps);
}

}  // namespace tdbem
