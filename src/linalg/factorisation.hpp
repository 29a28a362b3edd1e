#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "linalg/sparse_matrix.hpp"
#include "linalg/substitution.hpp"
#include "support/context.hpp"

namespace tdbem {

/// P A Pᵀ = L D Lᵀ of a matrix that needs no pivoting. Threads may share it.
class Factorisation {
 public:
  /// Sees each pivot in the order of elimination, and throws if it has the wrong sign or is NaN.
  using PivotCheck = std::function<void(int64_t unknown, double pivot)>;

  Factorisation() = default;
  Factorisation(const SparseMatrix& upper, const PivotCheck& check_pivot, const Context& context);

  /// Replaces each of the `count` vectors in `x` by A⁻¹ times it, and reads the factors only once
  /// for all. No result depends on the others. Each vector needs `scratch_for` its length.
  void solve(std::span<double> x, int64_t count, std::span<double> scratch) const;

  /// Room to fill up the vector lanes, and to start on a cache line.
  static int64_t scratch_for(int64_t size) { return 2 * size + 8; }

 private:
  std::vector<int32_t> order_;  ///< Without the unknowns whose rows are those of the identity.
  PanelFactor factor_;
};

}  // namespace tdbem
