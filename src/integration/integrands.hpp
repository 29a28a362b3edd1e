#pragma once

#include <cstdint>

#include "support/accuracy_limits.hpp"

namespace tdbem {

/// The integrals wanted of a pair of panels P and Q, at a radius R. With x in P, y in Q,
/// r = |x - y|, the step length h, and the barycentric coordinates λ of x and μ of y:
///
///   constant(j)      ∬ ((R - r)/h)₊^j / (4π r)                   j = 0 … constant_degree
///   linear(j, a, b)  ∬ ((R - r)/h)₊^j / (4π r) λ_a μ_b           j = 0 … linear_degree
///   dipole_y(b)      ∬ ∂/∂n_y [((R - r)/h)₊ / (4π r)] μ_b
///                    = (R/h) ∬_{r<R} n_y·(x - y) μ_b / (4π r³)
///   dipole_x(a)      ∬ ∂/∂n_x [((R - r)/h)₊ / (4π r)] λ_a
///
/// Every time kernel is a sum of such truncated powers, which do not cancel at long lags as powers
/// of r would. Normals follow the corners by the right-hand rule. All but `constant` need
/// triangles.
///
/// The tolerance is relative to B = ∬ 1/(4π r): times the largest ((R - r)/h)^j over the pair, or 1
/// if that is less, for the powers; times R/(h ρ) for the dipoles, ρ being the pair's largest r.
struct Integrands {
  static constexpr int highest_degree = 2;

  int constant_degree = 0;  ///< -1 for none.
  int linear_degree = -1;   ///< -1 for none.
  bool dipoles = false;

  [[nodiscard]] constexpr bool weighted() const { return linear_degree >= 0 || dipoles; }

  /// Where each integral stands among the `count()` values of one radius.
  [[nodiscard]] static constexpr int constant(int j) { return j; }
  [[nodiscard]] constexpr int linear(int j, int a, int b) const {
    return constant_degree + 1 + 9 * j + 3 * a + b;
  }
  [[nodiscard]] constexpr int dipole_y(int b) const { return linear(linear_degree + 1, 0, b); }
  [[nodiscard]] constexpr int dipole_x(int a) const { return dipole_y(3) + a; }
  [[nodiscard]] constexpr int count() const { return dipole_y(dipoles ? 6 : 0); }
};

/// The radii R = d h, d = first … last, at which a pair's integrals are computed. Below `first`
/// they vanish. At `last` the whole pair is within R, so beyond it they are polynomials in R.
struct RadiusRange {
  int32_t first = 1;
  int32_t last = 1;

  [[nodiscard]] constexpr int32_t count() const { return last - first + 1; }
};

/// How the integrals are computed. See <tdbem/operator.h>.
struct Accuracy {
  double tolerance = default_tolerance;
  bool pyramids_only = false;
  int order = 0;  ///< If positive, the paper's quadrature of this degree, with no error control.
  /// If positive, the integrals are only ever summed at wave numbers up to this. Those sums are
  /// then right, though the integrals at the radii that cut a pair need not be.
  double highest_wavenumber = 0;
};

}  // namespace tdbem
