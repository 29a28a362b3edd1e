#pragma once

#include <span>
#include <vector>

#include "linalg/sparse_matrix.hpp"

namespace tdbem {

/// A sparse matrix P that gives each of many unknowns in terms of fewer. The Galerkin equations for
/// the fewer have the matrix Pᵀ A P and the load Pᵀ f.
class Prolongation {
 public:
  Prolongation() = default;

  /// The entries come by rising row, and each row has one at least.
  explicit Prolongation(std::vector<Entry> entries);

  [[nodiscard]] bool empty() const { return entries_.empty(); }

  /// Overwrites `many` with P few.
  void prolong(std::span<const double> few, std::span<double> many) const;

  /// Overwrites `few` with Pᵀ many.
  void restrict_to(std::span<const double> many, std::span<double> few) const;

  /// The upper triangle of Pᵀ A P, from that of a symmetric A.
  [[nodiscard]] std::vector<Entry> project(std::span<const Entry> upper) const;

 private:
  [[nodiscard]] std::span<const Entry> row(int32_t index) const {
    return {entries_.begin() + row_starts_[index], entries_.begin() + row_starts_[index + 1]};
  }

  std::vector<Entry> entries_;
  std::vector<int64_t> row_starts_;
};

}  // namespace tdbem
