#pragma once

#include "response/direct/sweep_part.hpp"
#include "response/impedances.hpp"

// The modes of an elastic structure, loaded by the fluid. See docs/theory/vibration.md.
namespace tdbem {

/// Overwrites the forces[load case][mode] that the fluid puts against the modes while they are held
/// still with the velocities that they then have.
void solve_for_modal_velocities(const Plan& plan, double frequency,
                                const ImpedanceMatrix& impedances, std::span<Complex> forces);

/// The resonances of the loaded structure, rising, with NaN for those outside the band.
std::vector<Resonance> find_wet_modes(const Plan& plan, const SolvedFunction& solved);

}  // namespace tdbem
