#pragma once

#include <tdbem/problem.h>

#include <memory>
#include <optional>
#include <vector>

#include "formulation/material.hpp"
#include "mesh/mirrors.hpp"
#include "support/context.hpp"

namespace tdbem {

enum class Boundary {
  soft = TDBEM_BOUNDARY_SOFT,
  hard = TDBEM_BOUNDARY_HARD,
  admittance = TDBEM_BOUNDARY_ADMITTANCE
};

enum class Space { automatic = TDBEM_SPACE_DEFAULT, p0 = TDBEM_SPACE_P0, p1 = TDBEM_SPACE_P1 };

enum class TimeBasis {
  automatic = TDBEM_TIME_DEFAULT,
  box = TDBEM_TIME_BOX,
  dg1 = TDBEM_TIME_DG1,
  hat = TDBEM_TIME_HAT
};

enum class FluidSide { outside = TDBEM_SIDE_OUTSIDE, inside = TDBEM_SIDE_INSIDE };

/// Whether the matrices are to be marched with, or summed at single frequencies.
enum class Domain : uint8_t { time, frequency };

struct Fluid {
  double density = 1;
  double speed = 1;

  [[nodiscard]] double impedance() const { return density * speed; }
  /// Whether a body of one in the other scatters so little that the mesh's error would swamp it.
  [[nodiscard]] bool is_like(const Fluid& other) const;
  bool operator==(const Fluid&) const = default;
};

/// How sound passes through a face: between two fluids, or into a recess of a baffle.
enum class Passage : uint8_t { none, interface, mouth };

/// An admittance with which a wall is soft, but for rounding.
constexpr double soft_admittance = 1e12;

/// The user's settings. See <tdbem/problem.h>. Discretisation checks that they fit together.
struct Problem {
  explicit Problem(std::shared_ptr<const Mesh> checked_mesh);

  std::shared_ptr<const Mesh> mesh;
  double speed = 1;
  double fluid_density = 1;
  double requested_time_step = 0;  ///< 0 for the suggested one.
  Boundary boundary = Boundary::soft;
  Space requested_space = Space::automatic;
  TimeBasis requested_time_basis = TimeBasis::automatic;
  FluidSide side = FluidSide::outside;
  Domain domain = Domain::time;
  std::vector<double> admittances;  ///< For each face. Only Boundary::admittance reads them.
  /// For each face, the admittance of its back, which then stays at rest unless the front has a
  /// material. If it is empty or NaN, the back is like the front.
  std::vector<double> back_admittances;
  /// See tdbem_problem_set_absorbing_interior. Any `back_admittances` say how much it absorbs.
  bool has_absorbing_interior = false;
  /// For each face, the material that takes the place of its admittance, or -1. It may be empty.
  std::vector<int32_t> face_materials;
  std::vector<std::shared_ptr<const Material>> materials;
  std::vector<Mirror> mirrors;  ///< By rising axis.
  double panel_size = 0;        ///< The length of edge that limits the resolution.

  /// For each face, the one of `inner_fluids` that its surface holds, or one of the two values
  /// below. It is empty if all faces are walls, and is changed with `set_face_fluids`.
  std::vector<int32_t> face_fluids;
  static constexpr int32_t no_fluid = -1;
  static constexpr int32_t open_mouth = -2;
  std::vector<Fluid> inner_fluids;
  std::vector<double> panel_shares;  ///< For each of those, its faces' share in `panel_size`.
  /// Whether it is the problem of one Subdomain, whose faces with a passage bound it.
  bool is_subdomain = false;

  void set_face_fluids(std::vector<int32_t> of_faces);
  [[nodiscard]] Passage passage(int64_t face) const;
  [[nodiscard]] bool has_subdomains() const { return !face_fluids.empty() && !is_subdomain; }
  [[nodiscard]] Fluid fluid() const { return {fluid_density, speed}; }
  [[nodiscard]] const Mirror* baffle() const;
  /// Whether the field is a single layer alone.
  [[nodiscard]] bool is_all_soft() const {
    return boundary == Boundary::soft && face_fluids.empty();
  }

  [[nodiscard]] const Material* material_of(int64_t face) const;

  /// It absorbs next to nothing, but gives a face the unknown through which its front can move
  /// alone. The front's pressure is a difference over this number, so rounding sets a limit.
  [[nodiscard]] double vanishing_admittance() const {
    return has_absorbing_interior ? 1e-6 : 1e-12;
  }

  [[nodiscard]] Space space() const;
  [[nodiscard]] TimeBasis time_basis() const;
  [[nodiscard]] bool marches() const;
  [[nodiscard]] double time_step() const;
  [[nodiscard]] double suggested_time_step() const;

  /// That the mesh and the step resolve to a few per cent, in cycles per unit of time.
  [[nodiscard]] double highest_frequency() const;

  /// c dt: how far a wave goes in one step.
  [[nodiscard]] double step_length() const { return speed * time_step(); }
};

/// The same settings on another mesh. `source_faces` has, for each of its faces, one of the
/// problem's own with the same wall.
Problem with_faces_of(const Problem& problem, Mesh mesh, std::span<const int64_t> source_faces);

/// A refinement that resolves waves of this length, with a warning that says so, or nothing if the
/// mesh does as it is. See refine_mesh.
std::optional<Mesh> refined_for_wavelength(const Mesh& mesh, double wavelength, bool keeps_faces,
                                           const Context& context);

}  // namespace tdbem
