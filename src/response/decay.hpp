#pragma once

#include "response/transfer_function.hpp"

namespace tdbem {

constexpr int64_t decay_parameter_count = 5;

/// For each octave in the band: EDT, T20, T30, C80 in dB and D50, after ISO 3382-1. Each is NaN if
/// the run cannot tell.
std::vector<double> decay_parameters(const TransferFunction& function);

}  // namespace tdbem
