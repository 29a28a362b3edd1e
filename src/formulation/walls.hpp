#pragma once

#include <complex>
#include <vector>

#include "formulation/problem.hpp"
#include "mesh/regions.hpp"

// The condition on each face, from the settings and from what lies on its two sides.
namespace tdbem {

/// What lies at the back of a face: a screen or a partition has fluid there, a body its inside, and
/// the walls of a room the open space around it.
enum class BackMedium : uint8_t { fluid, cavity, open_space, rigid_mirror, soft_mirror };

struct Wall {
  BackMedium back_medium = BackMedium::fluid;
  Passage passage = Passage::none;
  Fluid fluid;  ///< In front of it.
  /// Whether it lies in a baffle and covers a recess. It is then a wall of the recess alone.
  bool is_lid = false;
  /// The admittances β⁺ and β⁻. For a material, the part that answers within one step. A passage
  /// has no local terms of them; in a subdomain, β⁺ is what a plane wave would meet there.
  double front = 0;
  double back = 0;
  const Material* material = nullptr;  ///< Of the front, and of the back unless it has its own.
  bool has_own_back = false;
  /// The factors of its acceleration in Datum::mean_flux and Datum::flux_jump.
  double motion_in_flux = 1;
  double motion_in_jump = 0;

  /// Whether the flux may jump across it.
  [[nodiscard]] bool has_monopoles() const;
  /// Whether it is the foot of a body that stands on a mirror.
  [[nodiscard]] bool is_dry() const {
    return back_medium >= BackMedium::rigid_mirror && front == 0;
  }
  /// Whether a motion acts on it, or passes it by.
  [[nodiscard]] bool is_wet_wall() const { return passage == Passage::none && !is_dry(); }
};

/// The admittances β⁺ and β⁻ at one frequency.
struct FaceAdmittances {
  std::complex<double> front;
  std::complex<double> back;
};

/// Fluid and solid take turns from the open space inwards.
inline bool holds_fluid(const Regions& regions, FluidSide side, int32_t region) {
  return region >= 0 && (regions.depths[region] % 2 == 1) == (side == FluidSide::inside);
}

/// For each face, whether its winding gives a normal that points away from the fluid. With fluid on
/// both sides, it keeps what `wound_alike` says.
std::vector<bool> faces_to_reverse(const Regions& regions, FluidSide side,
                                   std::vector<bool> wound_alike);

std::vector<Wall> walls_of(const Problem& problem, const MirrorContact& contact,
                           const Regions& regions, const std::vector<bool>& reversed);

}  // namespace tdbem
