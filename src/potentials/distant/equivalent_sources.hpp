#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "formulation/discretisation.hpp"
#include "support/context.hpp"

namespace tdbem {

/// Monopoles on a grid round the surface. Well away from it they have the field of the unknowns,
/// times `gain`. Lengths are counted in cells, and a monopole's field is 1/r.
struct EquivalentSources {
  /// A point of the surface is spread over so many monopoles along each axis.
  static constexpr int stencil = 7;
  /// With so many cells to a wavelength or more, a point's field errs by less than 1e-4.
  static constexpr double cells_per_wavelength = 4.5;
  /// The monopoles fill vectors of this many numbers.
  static constexpr int64_t multiple = 16;

  /// An unknown's share in some monopoles in a row.
  struct Run {
    int32_t first = 0;
    int32_t count = 0;
  };

  struct OfUnknown {
    std::vector<Run> runs;
    std::vector<float> weights;  ///< Of each run in turn.
  };

  /// For the given unknowns, and without the images in mirrors.
  EquivalentSources(const Discretisation& discretisation, std::span<const int32_t> unknowns,
                    double cell, const Context& context);

  /// For a wavenumber in radians to the cell.
  static double gain(double wavenumber);

  [[nodiscard]] int64_t size() const { return std::ssize(places[0]); }

  Vec3 centre;                               ///< In the mesh's units.
  std::array<std::vector<float>, 3> places;  ///< From the centre.
  std::vector<OfUnknown> shares;
};

}  // namespace tdbem
