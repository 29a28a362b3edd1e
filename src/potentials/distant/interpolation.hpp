#pragma once

#include "potentials/distant/layout.hpp"

namespace tdbem {

/// The filter that makes a trace of the monopoles' delayed snapshots. Sample k is the sum of
/// taps[j] times their step k - behind + j.
std::vector<double> interpolation_taps(const Discretisation& discretisation,
                                       const DistantLayout& layout, Sampling sampling);

}  // namespace tdbem
