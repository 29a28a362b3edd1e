#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "assembly/assembly.hpp"

// The vector code of the packed history.
namespace tdbem {

/// A block's steps are dealt in turn to its phases: step s has phase s % phases and position
/// s / phases, and each phase's positions are contiguous. One vector of positions then serves every
/// phase at successive lags, so a run of n lags takes n * phases products from n + phases - 1
/// loads.
constexpr int block_positions(int level) { return block_steps[level] < 8 ? block_steps[level] : 8; }
constexpr int block_phases(int level) { return block_steps[level] / block_positions(level); }

/// The densities of the `steps` steps before a block, the oldest first, stored by phases.
struct Window {
  const double* densities = nullptr;  ///< [unknowns][stride]
  int64_t stride = 0;
  int64_t steps = 0;
  const int32_t* places = nullptr;  ///< Of each step within an unknown's stride.
};

/// Adds a level of a tile, and its transpose, times the window to sums[unknowns][phase][position].
void apply_level(const Tiles& tiles, const PackedTile& tile, int level, const Window& window,
                 double* sums);

/// A value for each of the lags 1 … near_lags.
struct alignas(near_lags * sizeof(double)) NearLags {
  std::array<double, near_lags> at{};
};

/// The near lags as compressed rows, with both triangles.
struct NearMatrix {
  std::vector<int64_t> row_starts;
  std::vector<int32_t> columns;
  std::vector<NearLags> values;
};

/// Overwrites sums[row] for the rows from `first` to before `end`.
void apply_near(const NearMatrix& matrix, const NearLags* recent, int64_t first, int64_t end,
                double* sums);

}  // namespace tdbem
