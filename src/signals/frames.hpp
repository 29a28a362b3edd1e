#pragma once

#include <span>

#include "signals/signal.hpp"

namespace tdbem {

/// Which derivative of the displacement some values are.
enum class Derivative : uint8_t { displacement, velocity, acceleration };

/// After the last frame, the velocity is faded out over so many of the last intervals.
constexpr int fading_frames = 8;

/// The smooth velocity of a coordinate that a structural code gives at two or more rising times.
/// An acceleration is integrated from rest. Displacements give the first velocity only roughly.
Signal velocity_between_frames(std::span<const double> times, std::span<const double> values,
                               Derivative derivative, bool starts_at_rest);

}  // namespace tdbem
