#pragma once

#include <vector>

namespace tdbem {

/// A rule on [0, 1]: the integral of f is about Σ weights[i] f(nodes[i]). The nodes ascend.
struct LineRule {
  std::vector<double> nodes;
  std::vector<double> weights;

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
};

/// The fewest Gauss points that are exact for polynomials of this degree.
constexpr int gauss_points(int degree) { return degree / 2 + 1; }

/// The Gauss rule for ∫ f(t) (1 - t)^alpha t^beta dt over [0, 1], alpha and beta being at least 0.
/// It is computed once and lasts for good. Any thread may ask, at the cost of a lock.
const LineRule& gauss_jacobi(int points, int alpha, int beta);

/// The same for the weight 1.
inline const LineRule& gauss_legendre(int points) { return gauss_jacobi(points, 0, 0); }

}  // namespace tdbem
