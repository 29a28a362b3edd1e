#pragma once

#include <complex>

#include "formulation/discretisation.hpp"
#include "sources/source.hpp"

namespace tdbem {

/// The velocity v of a hard or absorbing wall along the normals of its elements.
struct WallVelocity {
  /// For each element, the integrals of v against its three shape functions.
  std::vector<std::array<double, 3>> moments;
  double square_integral = 0;
  double scale = 1;  ///< The length of the longest vector that it comes from, or else 1.

  [[nodiscard]] bool moves(size_t element) const {
    return moments[element] != std::array<double, 3>{};
  }
  [[nodiscard]] double flow(size_t element) const {
    return moments[element][0] + moments[element][1] + moments[element][2];
  }
};

/// For a signal of 1. It throws if the source does not fit the walls, the groups or the mesh.
WallVelocity wall_velocity(const Discretisation& discretisation, const SurfaceSignal& source);

/// The integral of the product of two different velocities.
double product_integral(const Discretisation& discretisation, const WallVelocity& one,
                        const WallVelocity& other);

/// How a face's mean velocity enters the equations. See Wall, which has those of marching.
template <class Number>
struct MotionFactors {
  Number in_flux = 1;
  Number in_jump = 0;
};

/// The same at a frequency.
MotionFactors<std::complex<double>> motion_factors(const Wall& wall, const FaceAdmittances& sides);

/// Adds to load[unknowns] the right-hand side of ρ ∂v/∂t = `scale` v. By reciprocity, its product
/// with a density is the integral of that density's pressure times v, but for a local term.
/// `factors(face)` gives the MotionFactors.
template <class Number, class Factors>
void add_motion_load(const Discretisation& discretisation, const WallVelocity& velocity,
                     Number scale, const Factors& factors, std::span<Number> load) {
  for (size_t e = 0; e < velocity.moments.size(); ++e) {
    if (!velocity.moves(e)) continue;
    const Element& element = discretisation.elements[e];
    const MotionFactors<Number> own = factors(element.face);
    if (own.in_jump != 0.0)
      load[discretisation.components[1].offset + element.face] -=
          scale * own.in_jump * velocity.flow(e);
    // A face has one monopole. What varies across it moves both sides, which the front cannot tell.
    for (size_t corner = 0; corner < 3; ++corner)
      load[element.nodes[corner]] += scale * (own.in_flux * (velocity.flow(e) / 3) +
                                              (velocity.moments[e][corner] - velocity.flow(e) / 3));
  }
}

/// The factors of marching.
inline auto factors_of_walls(const Discretisation& discretisation) {
  return [&walls = discretisation.walls](int64_t face) {
    return MotionFactors<double>{walls[face].motion_in_flux, walls[face].motion_in_jump};
  };
}

/// For each face, its volume velocity over the root of its area. A face's own motion adds ρc times
/// `in_jump` times the product of two of these to the integral of a pressure times a velocity.
std::vector<double> weighted_face_means(const Discretisation& discretisation,
                                        const WallVelocity& velocity);

}  // namespace tdbem
