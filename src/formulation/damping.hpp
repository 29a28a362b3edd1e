#pragma once

#include "formulation/discretisation.hpp"

// How quickly sound dies away in a room, through its walls and through the time step.
namespace tdbem {

/// The scheme absorbs like walls of this admittance. See docs/theory/responses.md.
double admittance_of_step(const Problem& problem, double frequency);

/// The walls' own at a frequency, weighted by area. It is the real part, which absorbs.
double mean_admittance(const Discretisation& discretisation, double frequency);

/// The time in which a room's sound falls by 60 dB, if all its walls have a small admittance.
double reverberation_time(const Discretisation& discretisation, double admittance);

/// A screen has no volume, and both of its sides count. It is that of the outermost fluid.
struct RoomSize {
  double area = 0;
  double volume = 0;
};
RoomSize room_size(const Discretisation& whole);

/// Whether a subdomain's surface sends nearly all sound back into it, as that of a gas in water
/// does.
bool traps_sound(const Discretisation& subdomain);

}  // namespace tdbem
