#pragma once

#include <tdbem/loudspeaker.h>

#include "formulation/discretisation.hpp"
#include "response/settings.hpp"

namespace tdbem {

/// Those of tdbem_response_evaluate_polars, plane after plane.
std::vector<Vec3> polar_directions(const SpeakerAxes& axes);

/// In degrees, for such a direction.
int polar_angle(size_t index);

/// Whether a mirror across the axis is a wall that the loudspeaker sits in, and no symmetry.
bool has_baffle(const Discretisation& discretisation, const ResponseSettings& settings);

/// From the squared pressures in the polar directions, of which those behind a baffle are ignored.
std::array<double, TDBEM_CTA2034_CURVES> cta2034_curves(std::span<const double> squares,
                                                        bool is_in_baffle);

}  // namespace tdbem
