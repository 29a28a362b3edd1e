#pragma once

#include <cstdint>
#include <span>

// The vector kernels that turn a pair's integrals into its entries at successive lags.
namespace tdbem {

/// A tap of a time kernel, as a place in a table of integrals.
struct TableTap {
  int radius;     ///< That the first lag reads.
  int integrand;  ///< The first of those for the term's pairs of shape functions.
  double weight;
};

/// Whole vectors are read and written, so the table's rows and the entries must be followed by so
/// many numbers. Those keep their values.
constexpr int lag_sum_overrun = 8;

/// Pair k of the shape functions gains `scale` times the sum over the taps of its own integrand,
/// and `curls[k]` times the sum over the taps of the curls, which is the same for all.
struct LagSums {
  const double* table;  ///< [integrand][radius]
  int64_t stride;       ///< From one integrand to the next.
  int32_t lags;
  std::span<const TableTap> taps;
  double scale;
  std::span<const TableTap> curl_taps;
  const double* curls;
  std::span<double* const> entries;  ///< At the first lag, for 1, 3 or 9 pairs of shape functions.
};

void add_lag_sums(const LagSums& sums);

/// Copies integrals from [radius][integrand] to a table whose integrands are `stride` apart.
void transpose_table(std::span<const double> integrals, int width, double* table, int64_t stride);

}  // namespace tdbem
