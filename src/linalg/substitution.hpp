#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

// Every step solves with the same factors, and no other thread can help with that. So they are kept
// in dense panels, which take a fraction of the time of a column with an index for each entry.
namespace tdbem {

/// A column of L D Lᵀ: first the pivot, then L's entries by rising row.
struct FactorColumn {
  std::span<const int64_t> rows;
  std::span<const double> values;
};

/// L and D. A panel is a few successive columns that have the same rows below their triangle.
struct PanelFactor {
  static constexpr int widest = 8;

  struct Panel {
    int32_t first_column = 0;
    int32_t width = 0;
    int32_t height = 0;  ///< Below the triangle.
    int64_t first_row = 0;
    int64_t first_value = 0;
  };

  std::vector<Panel> panels;
  std::vector<int32_t> rows;

  /// For each panel, the triangle by rows without its diagonal, and then [height][width].
  std::vector<double> values;
  std::vector<double> inverse_pivots;
};

PanelFactor make_panel_factor(int64_t size, const std::function<FactorColumn(int64_t)>& column_of);

/// Replaces x[size][count] by (L D Lᵀ)⁻¹ x. It is quickest if `count` is a power of two.
void substitute(const PanelFactor& factor, double* x, int64_t count);

}  // namespace tdbem
