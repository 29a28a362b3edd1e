#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "support/processes.hpp"

namespace tdbem {

struct Entry {
  int32_t row = 0;
  int32_t column = 0;
  double value = 0;
};

/// A square matrix as compressed columns, with the rows of each ascending.
struct SparseMatrix {
  SparseMatrix() = default;

  /// Entries at one place add up, in their order.
  SparseMatrix(int64_t size, std::span<const Entry> entries);

  std::vector<int64_t> column_starts = {0};
  std::vector<int64_t> rows;
  std::vector<double> values;

  [[nodiscard]] int64_t size() const { return std::ssize(column_starts) - 1; }
  [[nodiscard]] int64_t bytes() const;

  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    for (int32_t column = 0; column < size(); ++column)
      for (int64_t at = column_starts[column]; at < column_starts[column + 1]; ++at)
        visit(Entry{static_cast<int32_t>(rows[at]), column, values[at]});
  }
};

/// Adds `scale` times the symmetric matrix with this upper triangle, times x, to y.
void symmetric_multiply_add(double scale, const SparseMatrix& upper, std::span<const double> x,
                            std::span<double> y);

/// Gives every process the entries of all.
void gather_entries(const Processes& processes, std::vector<Entry>& entries);

}  // namespace tdbem
