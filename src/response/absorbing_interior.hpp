#pragma once

#include "formulation/discretisation.hpp"
#include "response/settings.hpp"
#include "support/context.hpp"

namespace tdbem {

/// Warns of a step of the user's that is too long for the band, and refuses a hopeless one.
void check_time_step(double step, double highest, const Context& context);

/// The step that suits the band, but at most `longest_ratio` times the mesh's suggested one.
double usual_time_step(const Discretisation& given, FrequencyBand band, double longest_ratio);

/// The user's problem with a step that suits the band, unless it has one, and with bodies that
/// absorb on their inner side. The field in the fluid is that of the user's problem. It warns of a
/// band that is not resolved, and of damping that the step adds.
Discretisation with_absorbing_interior(const ResponseSettings& settings, const Context& context);

bool pressure_needs_direct_solver(const ResponseSettings& settings);

/// Whether the step adds a noticeable share to the damping of a room's walls.
bool step_damps_room(const Discretisation& room, double highest);

}  // namespace tdbem
