#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

// The vector code for the stencils and the correction of the fast history. Call simd_target()
// before using it.
namespace tdbem {

constexpr int block_width = 8;

/// A value for each of some grid points along z.
struct alignas(block_width * sizeof(float)) Floats {
  std::array<float, block_width> at{};
};

/// The weights of one unknown in one plane of the grid: the next `rows` blocks of weights.
struct PlanePatch {
  int32_t unknown = 0;
  int32_t rows = 0;
};

/// The weights of a component's unknowns in a plane of constant x.
struct PlaneWeights {
  std::vector<PlanePatch> patches;
  std::vector<int32_t> places;  ///< Of each block of weights in the plane.
  std::vector<Floats> weights;
};

/// Adds densities[unknown][source] to the plane of each source, which are `stride` apart.
void spread_on_plane(const PlaneWeights& weights, const float* densities, int sources,
                     float* planes, int64_t stride);

/// The transpose of that. It gives sums[patch][source].
void test_on_plane(const PlaneWeights& weights, const float* planes, int64_t stride, int sources,
                   float* sums);

/// The stiffness and the damping.
constexpr int moment_count = 2;

/// A vertex's past through the filter of each moment.
using FilteredPast = std::array<double, moment_count>;

struct CorrectionEntry {
  int32_t column = 0;
  std::array<float, moment_count> of{};
};

/// Gives products[source] for one row, from past[column][source].
void multiply_correction(std::span<const CorrectionEntry> row, const FilteredPast* past,
                         int sources, double* products);

/// Adds `weight` times some values to their sums.
void add_multiple(double weight, const double* values, int64_t count, double* sums);

/// Some weights along z, and where their kernel lies in a table.
struct KernelRead {
  const Floats* weights = nullptr;
  int64_t place = 0;
};

/// Gives sums[moment][i] = Σ weights[k] table[place + moment * stride + i - k] over the reads.
void convolve_moments(std::span<const KernelRead> reads, const float* table, int64_t stride,
                      float* sums, int64_t sums_stride);

/// Gives for each moment Σ weights[k] field[place + moment * stride + k] over the reads.
std::array<float, moment_count> test_moments(std::span<const KernelRead> reads, const float* field,
                                             int64_t stride);

}  // namespace tdbem
