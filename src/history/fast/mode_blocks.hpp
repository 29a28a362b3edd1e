#pragma once

#include <array>
#include <cstdint>

// The vector code for the transforms of the fast history. Call simd_target() before using it.
namespace tdbem {

constexpr int mode_lanes = 16;

/// A value for each of some modes along z, or of some grid points.
struct alignas(mode_lanes * sizeof(float)) ModeBlock {
  std::array<float, mode_lanes> at{};
};

constexpr int64_t blocks_for(int64_t values) { return (values + mode_lanes - 1) / mode_lanes; }

enum class MatrixOrder : uint8_t {
  by_columns,
  by_rows,
  pairs_by_rows  ///< An entry is two numbers, for the even and the odd lanes.
};

struct MatrixView {
  const float* values = nullptr;
  int64_t stride = 0;  ///< From one column or row to the next.
  MatrixOrder order = MatrixOrder::by_columns;
};

template <class Block>
struct StridedBlocks {
  Block* blocks = nullptr;
  int64_t stride = 1;
};

/// to[i] = Σ_k matrix[i][k] from[k], for i below `rows` and k below `columns`.
struct BlockProduct {
  MatrixView matrix;
  int64_t rows = 0;
  int64_t columns = 0;
  StridedBlocks<const ModeBlock> from;
  StridedBlocks<ModeBlock> to;
  bool adds = false;  ///< To what is there.
};

void multiply_blocks(const BlockProduct& product);

/// Replaces a[i] and b[i] by their sum and their difference.
void add_and_subtract(ModeBlock* a, ModeBlock* b, int64_t count);

/// Gives pairs[2k] and pairs[2k + 1] as the sum and the difference of values[half + k] and
/// values[half - 1 - k].
void fold_row(int64_t half, const float* values, float* pairs);

/// The transpose of that.
void unfold_row(int64_t half, const float* pairs, float* values);

}  // namespace tdbem
