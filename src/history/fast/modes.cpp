#include "history/fast/modes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "history/fast/moment_filters.hpp"

namespace tdbem {
namespace {

/// The wave number below which `stiffness_below_taper` levels off, over the middle of the taper.
/// A higher one departs from the error within the taper, and a lower one reaches too far in space.
constexpr double levelling_ratio = 0.5;

/// Of the kernel sin κτ between dipoles, with the functions of time.
double dipole_gain(double kappa, double step) {
  return step * std::pow(sinc_of(kappa * step / 2), 3) / kappa;
}

ExactPropagator propagator_for(double kappa, double travel) {
  const double sine = std::sin(kappa * travel);
  return {std::cos(kappa * travel), sine / kappa, sine * kappa};
}

ExactPropagator power(ExactPropagator base, int64_t exponent) {
  ExactPropagator result = ExactPropagator::identity();
  for (; exponent > 0; exponent /= 2, base = base * base)
    if (exponent % 2 == 1) result = result * base;
  return result;
}

/// Kaiser's function has the least tails for its radius. The polynomial flattens it at no cost in
/// that, since the outer box has to undo it, and would else amplify its own rounding.
double blur_of(const FastParameters& parameters, double kappa) {
  const double x = kappa / parameters.taper_end;
  if (x >= 1) return 0;
  const double shape = blur_radius * parameters.taper_end;
  const double fall = shape * x * x / 2;
  return kaiser_with_step(shape, x) * (1 + fall + fall * fall / 2);
}

/// Calls `visit(block, lane, κ, the product of the axes' gains)` for each of a process's modes.
template <class Visit>
void for_each_mode(const ModeSet& modes, const Context& context, const Visit& visit) {
  const AxisModes& planes = modes.along(modes.plane_axis());
  const AxisModes& rows = modes.along(modes.row_axis());
  const AxisModes& z = modes.along(2);
  const std::array gains = {axis_gains(planes), axis_gains(rows), axis_gains(z)};
  parallel_for(context, "grid", modes.planes().own(), [&](int64_t plane, int) {
    for (const ModeColumn& column : modes.columns(plane)) {
      const int64_t first = column.z_block * mode_lanes;
      for (int64_t row = 0; row < column.rows; ++row) {
        for (int lane = 0; lane < std::min<int64_t>(mode_lanes, modes.z_modes() - first); ++lane) {
          const int64_t number = modes.z_number(first + lane);
          visit(column.first_block + row, lane,
                norm({planes.wave_number(column.plane), rows.wave_number(row),
                      z.wave_number(number)}),
                gains[0][column.plane] * gains[1][row] * gains[2][number]);
        }
      }
    }
  });
}

}  // namespace

ModeKernel::ModeKernel(const FastParameters& parameters, const NearKernel& near)
    : parameters_(parameters),
      near_(near),
      taper_(parameters.taper_start, parameters.taper_end, parameters.taper_shape) {}

double ModeKernel::sinc(double kappa) const { return sinc_of(kappa * parameters_.step / 2); }

// The hypersingular operator has the opposite sign to the single layer.
double ModeKernel::gain(double kappa) const {
  return (parameters_.dipoles ? -1 : 1) * taper_.at(kappa) * parameters_.step * sinc(kappa);
}

/// The near part's error of stiffness remains only above the taper, and that edge makes it ripple
/// in space far beyond the corrected pairs. So the modes below get an error too, which continues it
/// smoothly. The sum is short in space, and the correction removes it. This gives the added error,
/// as a multiple of the mode's gain.
double ModeKernel::stiffness_below_taper(double kappa) const {
  const double level = levelling_ratio * (parameters_.taper_start + parameters_.taper_end) / 2;
  const double raised = kappa / std::sqrt(-std::expm1(-std::pow(kappa / level, 2)));
  const double angle = raised * parameters_.step / 2;
  std::vector<double> kernel(parameters_.window_lags());
  near_.of_mode(angle, 1, 2, kernel);
  const double exact = 1 / (2 * std::sin(angle));
  return (exact - std::reduce(kernel.begin(), kernel.end())) *
         dipole_gain(raised, parameters_.step) / dipole_gain(kappa, parameters_.step);
}

void ModeKernel::filter(double kappa, int coupling, std::span<double> taps) const {
  // At lag d, the travel is 2d - 1 half steps between dipoles, and one more for each monopole.
  const int monopoles = parameters_.monopoles_in(coupling);
  near_.of_mode(kappa * parameters_.step / 2, 1 + monopoles, 2 - monopoles, taps);
  if (monopoles == 0) {
    const double stiffness = stiffness_below_taper(kappa);
    for (size_t i = 0; i < stiffness_filter.size(); ++i) taps[i] += stiffness * stiffness_filter[i];
  }
  const double weight = -std::pow(sinc(kappa), 2 - monopoles) / kappa;
  for (double& tap : taps) tap *= weight;
}

// A mirror's image doubles the modes that it leaves.
std::vector<double> axis_gains(const AxisModes& modes) {
  std::vector<double> gains(modes.count);
  for (int64_t mode = 0; mode < modes.count; ++mode)
    gains[mode] = 2 / (std::pow(stencil_spectrum(modes.wave_number(mode)), 2) * modes.half_width *
                       static_cast<double>(modes.parities.size()));
  return gains;
}

ModeTables::ModeTables(const FastParameters& parameters, const ModeKernel& kernel,
                       const ModeSet& inner_modes, const ModeSet& outer_modes,
                       const Context& context)
    : couplings(2 * parameters.components() - 1),
      lanes_per_tap(parameters.axes[2].parities()),
      past_groups((parameters.window_lags() + group_steps - 2) / group_steps) {
  Progress progress(context, "grid");
  const Poll poll = [&] { progress.report(0); };
  grow_polled(inner, inner_modes.blocks(), poll);
  grow_polled(blur, inner.size(), poll);
  grow_polled(taps, tap_place(0, 0, (past_groups + 1) * group_steps, 0) + mode_lanes, poll);
  grow_polled(first_taps, tap_place(0, 0, group_steps, 0) + mode_lanes, poll);
  grow_polled(outer, outer_modes.blocks(), poll);

  for_each_mode(inner_modes, context, [&](int64_t block, int lane, double kappa, double factor) {
    if (kappa >= parameters.taper_end) return;
    const double gain = factor * kernel.gain(kappa);
    propagator_for(kappa, parameters.step / 2).store(inner[block].half_step, lane);
    inner[block].gain.at[lane] = static_cast<float>(gain);
    inner[block].sinc.at[lane] = static_cast<float>(kernel.sinc(kappa));
    blur[block].at[lane] = static_cast<float>(blur_of(parameters, kappa));
    if (lane % lanes_per_tap > 0) return;
    std::vector<double> filter(parameters.window_lags());
    for (int coupling = 0; coupling < couplings; ++coupling) {
      kernel.filter(kappa, coupling, filter);
      for (int64_t lag = 0; lag < std::ssize(filter); ++lag)
        taps[tap_place(block, lane, lag, coupling)] = static_cast<float>(gain * filter[lag]);
      // From the rounded constants, like all later lags.
      const int monopoles = parameters.monopoles_in(coupling);
      const ExactPropagator half_step = ExactPropagator::of(inner[block].half_step, lane);
      const double weight =
          inner[block].gain.at[lane] * std::pow(double{inner[block].sinc.at[lane]}, 2 - monopoles);
      for (int64_t lag = 0; lag < group_steps; ++lag) {
        const int64_t place = tap_place(block, lane, lag, coupling);
        first_taps[place] = static_cast<float>(
            taps[place] + weight * power(half_step, 2 * lag + 1 + monopoles).sine_over);
      }
    }
  });

  const double travel = static_cast<double>(parameters.generation_steps) * parameters.step;
  for_each_mode(outer_modes, context, [&](int64_t block, int lane, double kappa, double factor) {
    if (kappa >= parameters.taper_end) return;
    OuterConstants& constants = outer[block];
    propagator_for(kappa, travel).store(constants.generation, lane);
    constants.gain.at[lane] =
        static_cast<float>(factor * kernel.gain(kappa) / std::pow(blur_of(parameters, kappa), 2));
  });
}

int64_t ModeTables::bytes() const {
  return static_cast<int64_t>(
      inner.size() * sizeof(InnerConstants) + (taps.size() + first_taps.size()) * sizeof(float) +
      blur.size() * sizeof(ModeBlock) + outer.size() * sizeof(OuterConstants));
}

}  // namespace tdbem
