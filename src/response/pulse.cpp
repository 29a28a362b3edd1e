#include "response/pulse.hpp"

#include <cmath>
#include <numbers>

namespace tdbem {
namespace {

/// π f times the width, at the top of the band. The spectrum there is a fifth of its peak for
/// Ricker's pulse and a tenth for the Gaussian, and is below 1/300 at one and a half times that f.
constexpr double ricker_top = 2;
constexpr double gauss_top = 1.5;

/// In a wider band than this, Ricker's pulse would be too weak at the bottom.
constexpr double widest_ricker_band = 12;

/// Either pulse is below 4e-6 this many widths from its centre, and below 1e-9 at the second. A
/// room would keep the air that a shorter pulse adds.
constexpr double widths_to_end = 4;
constexpr double widths_to_end_in_room = 5;

/// Ricker's pulse spares the resonances below the band, and leaves no air behind in a room. A
/// head's impulse response needs all frequencies down to 0.
bool takes_ricker(const ResponseSettings& settings) {
  if (settings.problem.side == FluidSide::inside) return true;
  return settings.quantity != Quantity::head_related &&
         settings.band.highest <= widest_ricker_band * settings.band.lowest;
}

}  // namespace

Pulse::Pulse(const ResponseSettings& settings)
    : is_ricker_(takes_ricker(settings)),
      width_((is_ricker_ ? ricker_top : gauss_top) / (std::numbers::pi * settings.band.highest)),
      half_length_(width_ * (settings.problem.side == FluidSide::inside ? widths_to_end_in_room
                                                                        : widths_to_end)) {}

Signal Pulse::signal(double centre) const {
  return is_ricker_ ? ricker_signal(centre, 1 / (std::numbers::pi * width_))
                    : gauss_signal(centre, width_);
}

double Pulse::spectrum(double frequency) const {
  const double x = std::numbers::pi * frequency * width_;
  return (is_ricker_ ? 2 * x * x : 1) * width_ * std::exp(-x * x) / std::numbers::inv_sqrtpi;
}

}  // namespace tdbem
