#include "formulation/material_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "formulation/branch_fit.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

using Admittance = std::complex<double>;

/// A worse fit changes an echo audibly, or a decay time by more than a listener can tell.
constexpr double noticeable_reflection_error = 0.05;
constexpr double noticeable_absorption_error = 0.03;

/// No measurement is better, and further branches would put ripples between the rows.
constexpr double negligible_reflection_error = 1e-3;
constexpr double negligible_relative_absorption = 0.01;

/// A longer table is thinned out for the fit, though not for its error.
constexpr size_t most_fitted_rows = 300;

/// The most that a locally reacting wall absorbs at random incidence, and its admittance then.
constexpr double greatest_absorption = 0.951;
constexpr double best_admittance = 0.638;
/// Edge effects raise a measured coefficient above 1, but not to this.
constexpr double greatest_measured_absorption = 2;

/// The rows by rising frequency.
std::vector<size_t> rising_rows(std::span<const double> frequencies) {
  if (frequencies.empty()) fail(TDBEM_ERROR_ARGUMENT, "the table has no rows");
  constexpr double widest_range = 1e30;
  for (size_t row = 0; row < frequencies.size(); ++row)
    if (const double f = frequencies[row]; !(f > 1 / widest_range && f < widest_range))
      fail(TDBEM_ERROR_ARGUMENT, "row ", row + 1, " has the frequency ", f,
           ", which must be positive and finite");
  std::vector<size_t> rows(frequencies.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, {}, [&](size_t row) { return frequencies[row]; });
  for (size_t i = 1; i < rows.size(); ++i)
    if (frequencies[rows[i]] == frequencies[rows[i - 1]])
      fail(TDBEM_ERROR_ARGUMENT, "rows ", rows[i - 1] + 1, " and ", rows[i] + 1,
           " have the same frequency ", frequencies[rows[i]]);
  return rows;
}

/// Keeps the ends, and half of the rest evenly by number and half by the logarithm of frequency.
std::vector<size_t> thinned(const std::vector<size_t>& rows, std::span<const double> frequencies) {
  if (rows.size() <= most_fitted_rows) return rows;
  const double ratio =
      std::pow(frequencies[rows.back()] / frequencies[rows[0]], 2.0 / most_fitted_rows);
  std::vector<size_t> kept = {rows[0]};
  for (size_t i = 1, last = 0; i < rows.size(); ++i) {
    if (i + 1 < rows.size() && (i - last) * most_fitted_rows < 2 * rows.size() &&
        frequencies[rows[i]] < ratio * frequencies[rows[last]])
      continue;
    kept.push_back(rows[last = i]);
  }
  return kept;
}

/// Sets the material's error, and gives the row that has it.
template <class ErrorOf>
size_t measure_error(Material& material, std::span<const double> frequencies,
                     const ErrorOf& error_of) {
  size_t worst = 0;
  for (size_t row = 0; row < frequencies.size(); ++row) {
    const double error = error_of(row, material.admittance(frequencies[row]));
    if (error <= material.fit_error) continue;
    material.fit_error = error;
    worst = row;
  }
  return worst;
}

/// Of the two real admittances that absorb so much, the harder.
double real_admittance_for(double absorption) {
  double low = 0;
  double high = best_admittance;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    (random_incidence_absorption(middle) < absorption ? low : high) = middle;
  }
  return low;
}

/// A table gives no phase, so a weak pull towards a real admittance settles it. A small coefficient
/// counts for more, since a room's decay time goes with its inverse.
FitSample absorption_sample(double frequency, double coefficient, double width, double weight) {
  constexpr double pull = 0.02;
  const double wanted = std::min(coefficient, greatest_absorption);
  const double real = real_admittance_for(wanted);
  weight /= std::min(0.1 + wanted, 0.5);
  return {frequency, width, [=](Admittance admittance) {
            const Admittance offset = weight * pull * (admittance - real) / (0.3 + real);
            return FitResidual{weight * (random_incidence_absorption(admittance) - wanted),
                               offset.real(), offset.imag()};
          }};
}

std::vector<FitSample> absorption_samples(std::span<const double> frequencies,
                                          std::span<const double> coefficients, double smoothness) {
  const double samples_per_octave = 3 / smoothness;
  const double weight_between_rows = 0.2 * smoothness;
  constexpr int octaves_beyond = 6;
  constexpr double weight_beyond = 0.5;
  const std::vector<size_t> rows = thinned(rising_rows(frequencies), frequencies);
  std::vector<FitSample> samples;
  for (size_t i = 0; i < rows.size(); ++i) {
    const size_t next = rows[std::min(i + 1, rows.size() - 1)];
    const double ratio = frequencies[next] / frequencies[rows[i]];
    const int parts =
        std::clamp(static_cast<int>(std::lround(samples_per_octave * std::log2(ratio))), 1, 8);
    for (int part = 0; part < parts; ++part) {
      const double share = static_cast<double>(part) / parts;
      samples.push_back(
          absorption_sample(frequencies[rows[i]] * std::pow(ratio, share),
                            std::lerp(coefficients[rows[i]], coefficients[next], share),
                            next == rows[i] ? 1 : smoothness * std::min(0.8 * std::log(ratio), 1.0),
                            part == 0 ? 1 : weight_between_rows));
    }
  }
  for (int half_octaves = 1; half_octaves <= 2 * octaves_beyond; ++half_octaves) {
    const double ratio = std::exp2(half_octaves / 2.0);
    for (const auto& [row, factor] : {std::pair(rows[0], 1 / ratio), std::pair(rows.back(), ratio)})
      samples.push_back(
          absorption_sample(frequencies[row] * factor, coefficients[row], 1, weight_beyond));
  }
  return samples;
}

Material fitted_to_samples(const std::vector<FitSample>& samples) {
  return {fit_branches(samples, [&](const Material& tried) {
    return std::ranges::all_of(samples, [&](const FitSample& sample) {
      return std::abs(sample.residual(tried.admittance(sample.frequency))[0]) <
             negligible_relative_absorption;
    });
  })};
}

}  // namespace

Material fit_impedance(std::span<const double> frequencies,
                       std::span<const std::complex<double>> impedances, const Context& context) {
  const std::vector<size_t> all_rows = rising_rows(frequencies);
  for (size_t row = 0; row < impedances.size(); ++row) {
    if (!std::isfinite(std::norm(impedances[row])))
      fail(TDBEM_ERROR_ARGUMENT, "the impedance in row ", row + 1, " is not finite");
    if (impedances[row].real() < 0)
      fail(TDBEM_ERROR_ARGUMENT, "the impedance in row ", row + 1, ", at the frequency ",
           frequencies[row], ", has the negative real part ", impedances[row].real(),
           ": such a wall is not passive, and would feed the wave");
  }
  const std::vector<size_t> rows = thinned(all_rows, frequencies);
  const auto samples_of = [&](bool conjugated) {
    constexpr double least_impedance = 1e-6;
    std::vector<FitSample> samples;
    for (size_t i = 0; i < rows.size(); ++i) {
      Admittance wanted =
          1.0 /
          (std::abs(impedances[rows[i]]) < least_impedance ? least_impedance : impedances[rows[i]]);
      if (conjugated) wanted = std::conj(wanted);
      const double span = std::log(frequencies[rows[std::min(i + 1, rows.size() - 1)]] /
                                   frequencies[rows[std::max<size_t>(i, 1) - 1]]);
      samples.push_back({frequencies[rows[i]], span > 0 ? span / 8 : 1, [=](Admittance admittance) {
                           const Admittance error =
                               (admittance - wanted) / (0.1 + std::abs(wanted));
                           return FitResidual{error.real(), error.imag(), 0};
                         }});
    }
    return samples;
  };
  const auto fitted = [&](bool conjugated, size_t& worst) {
    const auto error_of = [&](size_t row, Admittance admittance) {
      const std::complex<double> z = conjugated ? std::conj(impedances[row]) : impedances[row];
      return std::abs((1.0 - admittance) / (1.0 + admittance) - (z - 1.0) / (z + 1.0));
    };
    // On a wall that is nearly hard, a small error of the reflection is a large one of the decay.
    const auto is_close_enough = [&](const Material& tried) {
      return std::ranges::all_of(rows, [&](size_t row) {
        const Admittance admittance = tried.admittance(frequencies[row]);
        return error_of(row, admittance) <=
               negligible_reflection_error * std::min(10 * std::abs(admittance), 1.0);
      });
    };
    Material material{fit_branches(samples_of(conjugated), is_close_enough), 0,
                      frequencies[rows[0]], frequencies[rows.back()]};
    worst = measure_error(material, frequencies, error_of);
    return material;
  };
  size_t worst = 0;
  Material material = fitted(false, worst);
  if (material.fit_error <= noticeable_reflection_error) return material;
  size_t unused = 0;
  const bool has_other_sign = fitted(true, unused).fit_error < material.fit_error / 3;
  context.warn(text("the passive fit errs by ", two_digits(material.fit_error),
                    " in the reflection coefficient, at the frequency ", frequencies[worst],
                    has_other_sign ? ": the imaginary parts fit far better with the other sign, "
                                     "and a mass must have a positive one"
                                   : ": the table may be noisy, or not that of a causal wall"));
  return material;
}

Material fit_absorption(std::span<const double> frequencies, std::span<const double> coefficients,
                        const Context& context) {
  for (size_t row = 0; row < coefficients.size(); ++row)
    if (const double alpha = coefficients[row];
        !(alpha >= 0 && alpha <= greatest_measured_absorption))
      fail(TDBEM_ERROR_ARGUMENT, "row ", row + 1, " has the absorption coefficient ", alpha,
           alpha < 0 ? ": such a wall is not passive, and would feed the wave"
                     : ", but it must be from 0 to about 1, and not in per cent");
  Material material;
  double least_error = std::numeric_limits<double>::infinity();
  // Broad resonances leave no ripples between the rows, but a steep table needs narrower ones.
  for (double smoothness = 1; smoothness > 0.1 && least_error > noticeable_absorption_error / 3;
       smoothness /= 2) {
    Material tried = fitted_to_samples(absorption_samples(frequencies, coefficients, smoothness));
    measure_error(tried, frequencies, [&](size_t row, Admittance admittance) {
      return std::abs(random_incidence_absorption(admittance) -
                      std::min(coefficients[row], greatest_absorption));
    });
    if (tried.fit_error >= least_error) continue;
    least_error = tried.fit_error;
    material.branches = std::move(tried.branches);
  }
  const size_t worst = measure_error(material, frequencies, [&](size_t row, Admittance admittance) {
    return std::abs(random_incidence_absorption(admittance) - coefficients[row]);
  });
  if (material.fit_error > noticeable_absorption_error)
    context.warn(text("the passive fit errs by ", two_digits(material.fit_error),
                      " in the absorption coefficient, at the frequency ", frequencies[worst],
                      coefficients[worst] > greatest_absorption
                          ? ": no locally reacting wall absorbs more than 0.95 at random incidence"
                          : ": the table changes too abruptly there"));
  return material;
}

}  // namespace tdbem
