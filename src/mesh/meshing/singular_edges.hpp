#pragma once

#include "mesh/mirrors.hpp"
#include "mesh/regions.hpp"

namespace tdbem {

/// What the mesher must know of the condition on a face.
struct WallKind {
  /// The same for faces whose walls are alike, and which move alike.
  int64_t number = 0;
  bool is_soft = false;  ///< Or nearly so.
  bool transmits = false;
  bool is_mouth = false;  ///< Of a recess in a baffle.
  /// Between fluids that are so alike that the field is smooth at its edges.
  bool is_weak = false;
  /// The shorter wavelength of the fluids beside it, over that of the outermost one.
  double relative_wavelength = 1;
};

/// For each edge, the power of the distance by which the field varies near it. That is 1/2 at a rim
/// and 2/3 at the edge of a box, and 1 where the field is smooth.
std::vector<double> edge_exponents(const Mesh& mesh, const Edges& edges,
                                   std::span<const Mirror> mirrors, std::span<const WallKind> walls,
                                   bool is_room);

}  // namespace tdbem
