#pragma once

#include <limits>
#include <span>

#include "support/vec3.hpp"

namespace tdbem {

/// The relative error of a coordinate that has been through a few operations.
constexpr double double_rounding = 4 * std::numeric_limits<double>::epsilon();

/// The spacing of the numbers in a single-precision file, relative to their size.
constexpr double single_rounding = std::numeric_limits<float>::epsilon();

/// Whether all coordinates are single-precision numbers, as those of a binary STL file are.
bool is_single_precision(std::span<const Vec3> points);

/// Parts of a mesh with these vertices touch if they are no further apart. It covers single
/// precision or seven printed digits, unless the mesh is far from the origin for its size.
double touching_distance(std::span<const Vec3> points);

/// How far a face stretches along its longest direction and across it.
struct Extent {
  Vec3 along;  ///< Of length 1, or zero for a point.
  double length = 0;
  double width = 0;  ///< The greatest distance of a corner from the line along it.
};

Extent measure_extent(std::span<const Vec3> polygon);

enum class FaceFault { none, no_area, repeated_corner, warped, not_convex };

/// What keeps the integrator from taking a face. Its allowance, 1e-12 of the face's size plus the
/// rounding of the coordinates, is multiplied by `lenience`.
FaceFault find_fault(std::span<const Vec3> polygon, double lenience = 1);

}  // namespace tdbem
