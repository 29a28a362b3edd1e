#pragma once

#include "history/storage.hpp"
#include "response/plan.hpp"

namespace tdbem {

/// At how many the direct solver will solve.
double likely_frequencies(const Plan& plan);

/// Of its samples in a sweep.
double sweep_bytes(const Plan& plan, double frequencies);

/// The peak memory and the time of a run of the direct solver. It does not communicate.
Cost direct_cost(const Plan& plan, const OperatorSettings& chosen);

/// The time of one core for the factors alone, with this many unknowns at the fewest frequencies.
double least_direct_seconds(const Discretisation& discretisation);

}  // namespace tdbem
