#pragma once

#include <array>
#include <cstdint>

#include "formulation/discretisation.hpp"

// The fast history splits A_d by a window in time into a near part, which is kept as tiles, and a
// far part, which is an oscillator for each Fourier mode of a grid. See docs/theory/fast.md.
namespace tdbem {

enum class FastAccuracy { fast, fine };

/// The grid points along each axis that a point of the surface is spread on.
constexpr int stencil_width = 6;

/// By so many grid spacings a field is smoothed on its way between the boxes. With fewer, more of a
/// field lies beyond the inner box, and with more the outer box amplifies more of its rounding.
/// Both errors are about 1e-3 of the far part for white noise, and 1e-6 of the product for a smooth
/// density.
constexpr double blur_radius = 5;

/// The far part along one axis. Its modes are cosines and sines about a centre, and a mirror there
/// leaves only one of the two.
struct GridAxis {
  int64_t points = 0;  ///< That the surface can reach, from 0 on. Without a mirror, an even number.
  double centre = 0;   ///< Half way between two points, which need not be among those.
  double mirror = 0;   ///< The sign of the image, or 0.
  double width = 0;    ///< Of the surface with its image.

  /// The inner box holds the sound of one generation, and the outer box that of all.
  double inner_half_width = 0;
  double outer_half_width = 0;

  [[nodiscard]] int parities() const { return mirror == 0 ? 2 : 1; }
};

/// The sizes of a fast history. Lengths are in grid spacings, unless stated.
struct FastParameters {
  /// The wavelength is 0 if it is not known.
  FastParameters(const Discretisation& discretisation, FastAccuracy accuracy,
                 double shortest_wavelength);

  double spacing = 0;  ///< In the mesh's units.
  Vec3 origin;         ///< Of the grid, in the mesh's units.
  double step = 0;     ///< c dt.

  std::array<GridAxis, 3> axes;

  double window = 0;  ///< The travel after which the near part is zero.
  double window_shape = 0;
  double taper_start = 0;  ///< The wave numbers between which the far part falls to zero.
  double taper_end = 0;
  double taper_shape = 0;
  /// The least frequency of the near part between dipoles, as a wave number, and the share of their
  /// strength that it has. See NearKernel.
  double cutoff = 0;
  double dipole_share = 1;
  double margin = 0;  ///< Beyond which a wave front's tails no longer matter.

  double near_reach = 0;        ///< Of the pairs of elements that are integrated.
  double correction_reach = 0;  ///< Of the pairs of vertices whose moments are made exact.

  /// A density acts on the grid for `generations` whole blocks of this many steps after its own
  /// block. By then its wave has left the surface, and that of its periodic images has not arrived.
  int64_t generation_steps = 0;
  int generations = 0;
  int64_t life_steps = 0;  ///< After which a wave has left the surface, with its tails.

  /// Which layers the components are. Dipoles come first.
  bool dipoles = false;
  bool monopoles = false;

  [[nodiscard]] int components() const { return dipoles && monopoles ? 2 : 1; }

  /// How many of two components are monopoles, if their numbers add up to `coupling`.
  [[nodiscard]] int monopoles_in(int coupling) const { return dipoles ? coupling : 2; }

  /// The most half steps of travel, and the most lags, within the window.
  [[nodiscard]] int64_t window_half_steps() const {
    return static_cast<int64_t>(2 * window / step);
  }
  [[nodiscard]] int64_t window_lags() const { return (window_half_steps() + 1) / 2; }

  /// The oldest density that a step's rounding depends on; the older half have no other effect. An
  /// absorbing wall takes two differences in time.
  [[nodiscard]] int64_t last_lag() const { return 2 * generations * generation_steps + 2; }

  [[nodiscard]] Vec3 on_grid(const Vec3& point) const { return (point - origin) / spacing; }
};

}  // namespace tdbem
