#pragma once

#include <span>
#include <vector>

#include "integration/integrands.hpp"
#include "support/vec3.hpp"

namespace tdbem::pairs {

/// A triangle, and the frame in which its corners are (0, 0, 0), (x1, 0, 0) and (x2, y2, 0).
struct FramedTriangle {
  FramedTriangle(const Vec3& corner0, const Vec3& corner1, const Vec3& corner2);

  Vec3 origin;
  Vec3 side1;  ///< From corner 0 to corner 1.
  Vec3 side2;
  Vec3 axis_x;
  Vec3 axis_y;
  Vec3 normal;
  double x1;
  double x2;
  double y2;

  [[nodiscard]] double twice_area() const { return x1 * y2; }
  [[nodiscard]] bool operator==(const FramedTriangle&) const = default;
};

/// The triangles of a convex polygon. A triangle keeps the order of its corners.
void append_triangles(const Polygon& polygon, std::vector<FramedTriangle>& triangles);

/// One piece of work: the integrals over x × y, to be added to values[radius][integrand].
struct TrianglePair {
  const FramedTriangle* x = nullptr;
  const FramedTriangle* y = nullptr;
  double nearest = 0;   ///< The least distance between points of the two.
  double farthest = 0;  ///< The greatest.
  RadiusRange range;
  double* values = nullptr;
};

/// Constant weights go beyond the time kernels, for the powers r^m of the decomposition API.
constexpr int highest_constant_degree = 11;

/// What all pairs of a list have in common.
struct PairRequest {
  double step_length = 1;
  Integrands integrands;
  double tolerance = 0;
  double window_reach = 0;        ///< If positive, see PairIntegrator::windowed.
  double highest_wavenumber = 0;  ///< If positive, see Accuracy.
};

/// Pairs still to be integrated. Each method removes those that it has done.
using PendingPairs = std::vector<const TrianglePair*>;

/// Fills in `nearest` and `farthest`.
void measure_distances(std::span<TrianglePair> list);

}  // namespace tdbem::pairs
