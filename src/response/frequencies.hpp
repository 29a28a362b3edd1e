#pragma once

#include <span>
#include <vector>

#include "response/plan.hpp"

namespace tdbem {

/// Throws unless all lie in the band, but for rounding.
void require_in_band(std::span<const double> frequencies, const FrequencyBand& band);

/// Throws unless a harmonic motion was given at these frequencies.
void require_known_motion(std::span<const double> frequencies, const LoadCase& load_case);

/// An even grid over the band, fine enough for a resonance that lasts as long as the run, and for
/// one of this width.
std::vector<double> default_frequencies(const Plan& plan, double narrowest_width);

}  // namespace tdbem
