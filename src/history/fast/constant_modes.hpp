#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "history/fast/far_part.hpp"

namespace tdbem {

int32_t count_constant_jumps(const Discretisation& discretisation);

/// A constant jump round an enclosed region radiates nothing, so the exact matrices give it neither
/// stiffness nor damping: their moments 0 and 1 have no row sums. The least negative value there
/// would make it grow. This finds the diagonal that takes the fast history's row sums away.
class ConstantModes {
 public:
  using RowSums = std::array<double, moment_count>;

  ConstantModes(const Discretisation& discretisation, const FarPart& far);

  /// Counts an entry of this process that the exact matrices lack, apart from the far part's.
  void add_entry(int32_t row, int32_t column, double moment_0, double moment_1);

  /// For each node. All processes call it together, and once.
  std::span<const RowSums> find_diagonal(const Context& context);

 private:
  struct ForeignEntry {
    int32_t row;
    RowSums moments;
  };

  /// The nodes round one region.
  struct Surface {
    std::vector<int32_t> nodes;
    double area = 0;
    std::vector<ForeignEntry> foreign;  ///< In its columns and the rows of other surfaces.
    RowSums excess{};
  };

  /// Which of a node's two sides belongs to the surface, or -1.
  [[nodiscard]] int side_of(int32_t node, int32_t surface) const;
  void take_row_sums(int32_t surface, int moment, std::span<const double> sums);
  void cancel_row_sums(int moment);

  const FarPart& far_;
  double grid_width_;
  std::vector<std::array<ConstantJump, 2>> jumps_;
  std::vector<double> areas_;  ///< Of each node, in squared grid spacings.
  std::vector<Surface> surfaces_;
  std::vector<std::array<RowSums, 2>> own_sums_;  ///< For each side of each node.
  std::vector<RowSums> diagonal_;
  std::vector<double> couplings_;
};

}  // namespace tdbem
