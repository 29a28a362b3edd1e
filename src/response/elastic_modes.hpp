#pragma once

#include "response/direct/sweep_part.hpp"
#include "response/impedances.hpp"

// The modes of an elastic structure and the cones of drivers, loaded by the fluid. See
// docs/theory/vibration.md.
namespace tdbem {

/// Overwrites the forces[load case][loaded source] that the fluid puts against the modes and the
/// cones while these are held still. They become the velocities that they then have.
void solve_for_loaded_velocities(const Plan& plan, double frequency,
                                 const ImpedanceMatrix& impedances, std::span<Complex> forces);

/// The resonances of the loaded structure, rising, with NaN for those outside the band.
std::vector<Resonance> find_wet_modes(const Plan& plan, const SolvedFunction& solved);

}  // namespace tdbem
