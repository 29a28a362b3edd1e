#include "history/fast/near_kernel.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

namespace tdbem {
namespace {

/// A dipole and a monopole get half the shift of two dipoles, and two monopoles none. Where their
/// spectra then differ, the product of the mixed ones exceeds that of the others by twice this
/// loss.
constexpr double mixed_share = 0.99;

/// With x = cos 2α, the values of sin(α n) at every second n obey s_(n+2) = 2 x s_n - s_(n-2). The
/// same recurrence with (1 - shift) x - shift in place of x raises sin² α to shift + (1 - shift)
/// sin² α. Each row holds its result as a sum of the s_n, and so serves all modes at once.
std::vector<std::vector<double>> dispersion_matrix(int64_t size, double shift, bool odd) {
  std::vector<std::vector<double>> rows = {{1}};
  for (int64_t i = 0; i + 1 < size; ++i) {
    std::vector<double> next(i + 2);
    for (int64_t j = 0; j <= i; ++j) {
      next[j + 1] += (1 - shift) * rows[i][j];
      next[j] -= 2 * shift * rows[i][j];
      if (j > 0) next[j - 1] += (1 - shift) * rows[i][j];
      if (j < i) next[j] -= rows[i - 1][j];
    }
    // Before the first travel comes s_0 = 0, or s_(-1) = -s_1.
    if (odd) next[0] += (i == 0 ? 1 : 0) - (1 - shift) * rows[i][0];
    rows.push_back(std::move(next));
  }
  return rows;
}

}  // namespace

NearKernel::NearKernel(const FastParameters& parameters) : window_(parameters) {
  if (!parameters.dipoles) return;
  const double shift = std::pow(parameters.cutoff * parameters.step / 2, 2);
  const int64_t lags = parameters.window_lags();
  layers_[2] = {parameters.dipole_share, shift, dispersion_matrix(lags, shift, true)};
  if (parameters.monopoles)
    layers_[1] = {mixed_share * std::sqrt(parameters.dipole_share), shift / 2,
                  dispersion_matrix(lags, shift / 2, false)};
}

double NearKernel::bytes_for(const FastParameters& parameters) {
  const double entries = std::pow(static_cast<double>(parameters.window_lags()), 2) / 2;
  return parameters.dipoles ? parameters.components() * entries * sizeof(double) : 0;
}

void NearKernel::remove_from(std::span<double> kernel, int64_t first, int dipoles) const {
  const auto& [share, shift, rows] = layers_[dipoles];
  // The recurrence keeps the first value, which `of_mode` makes smaller at the even travels.
  const double scale = share * (first % 2 == 0 ? std::sqrt(1 - shift) : 1);
  const int64_t skipped = (first - 1) / 2;
  int64_t before_tail = std::ssize(kernel);
  while (before_tail > 0 && kernel[before_tail - 1] == 0) --before_tail;
  for (int64_t i = std::ssize(kernel) - 1; i >= 0; --i) {
    const double weight = scale * window_.at(first + 2 * i);
    if (weight == 0) continue;
    kernel[i] -=
        weight * (rows.empty() ? kernel[i]
                               : std::inner_product(kernel.data(),
                                                    kernel.data() + std::min(i + 1, before_tail),
                                                    &rows[skipped + i][skipped], 0.0));
  }
}

void NearKernel::of_mode(double angle, int64_t first, int dipoles, std::span<double> near) const {
  const double shift = layers_[dipoles].shift;
  const double sine = std::sin(angle);
  const double raised_sine = std::sqrt(shift + (1 - shift) * sine * sine);
  const double raised = shift == 0 ? angle : std::asin(raised_sine);
  const double scale = layers_[dipoles].share * sine / raised_sine;
  const std::complex<double> turn = std::polar(1.0, 2 * raised);
  std::complex<double> phase = std::polar(scale, static_cast<double>(first) * raised);
  for (int64_t i = 0; i < std::ssize(near); ++i, phase *= turn)
    near[i] = window_.at(first + 2 * i) * phase.imag();
}

}  // namespace tdbem
