#pragma once

#include <span>
#include <vector>

#include "formulation/discretisation.hpp"

namespace tdbem {

/// Throws, and says what to set, unless the densities of this problem tell the pressure on it.
void check_for_coupling(const Discretisation& discretisation);

/// What passes between a structure and the fluid's unknowns. Each way out is the transpose of the
/// way in, which keeps the coupling symmetric and passive. See docs/theory/coupling.md.
class WettedSurface {
 public:
  struct Face {
    Vec3 normal;
    double area = 0;
    /// The pressure is  of_jump φ + of_flow (ρc v - P),  with means over the face.
    double of_jump = 0;
    double of_flow = 0;
  };

  /// The discretisation must outlive it.
  explicit WettedSurface(const Discretisation& discretisation);

  [[nodiscard]] std::span<const Face> faces() const { return faces_; }
  [[nodiscard]] int64_t vertex_count() const { return mesh_.vertex_count(); }

  /// Adds the load of a step in which the normal velocities rise by `rises`.
  void add_load(std::span<const double> rises, std::span<double> load) const;

  /// Without what the oscillators of materials remember.
  void find_pressures(std::span<const double> density, std::span<const double> velocities,
                      std::span<double> pressures) const;

  /// Replaces P by P - ρc v, which is what passes through the material of a moving face.
  void subtract_motion(std::span<const double> velocities, std::span<double> density) const;

  /// Adds to the pressures what a step takes from the past of materials, given WallMemory::add_to.
  void add_memory(std::span<const double> wall_terms, std::span<double> pressures) const;

  /// From vectors[vertices][3].
  void find_normal_velocities(std::span<const double> vectors, std::span<double> velocities) const;

  /// Overwrites forces[vertices][3] with those of the pressures along the normals, times `sign`.
  void find_forces(std::span<const double> pressures, double sign, std::span<double> forces) const;

 private:
  const Discretisation& discretisation_;
  const Mesh& mesh_;
  int64_t first_face_unknown_;
  double plane_wave_impedance_;
  std::vector<Face> faces_;
  std::vector<double> corner_shares_;  ///< Of each corner of the mesh in the mean over its face.
};

}  // namespace tdbem
