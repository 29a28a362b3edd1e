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

  /// Replaces `x` by A⁻¹ x. `scratch` is as long as `x`.
  void solve(std::span<double> x, std::span<double> scratch) const;

 private:
  std::vector<int32_t> order_;
  PanelFactor factor_;
};

}  // namespace tdbem
