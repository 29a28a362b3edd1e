#pragma once

#include "response/transfer_function.hpp"

// Octaves and their thirds, on base 2 and round 1000, as IEC 61260 allows.
namespace tdbem {

/// The centres of those that lie wholly in the band, rising.
std::vector<double> band_centres(const FrequencyBand& band, int per_octave);

/// 10 log₁₀ of the mean of |H|² over each third of an octave.
std::vector<double> third_octave_levels(const TransferFunction& function);

}  // namespace tdbem
