#pragma once

#include <span>
#include <vector>

namespace tdbem {

/// A rule on a simplex. Its weights are positive and sum to 1: multiply them by the volume.
struct SimplexRule {
  int dimension = 0;
  std::vector<double> barycentric;  ///< [point][dimension + 1]
  std::vector<double> weights;

  [[nodiscard]] int size() const { return static_cast<int>(weights.size()); }

  /// The shares of the simplex's corners in one point.
  [[nodiscard]] std::span<const double> point(int index) const {
    const size_t corners = dimension + 1;
    return std::span(barycentric).subspan(index * corners, corners);
  }
};

/// A rule that is exact for polynomials of this degree: a conical product of Gauss-Jacobi rules.
/// It is computed once and lasts for good. Any thread may ask, at the cost of a lock.
const SimplexRule& simplex_rule(int dimension, int degree);

inline const SimplexRule& triangle_rule(int degree) { return simplex_rule(2, degree); }

}  // namespace tdbem
