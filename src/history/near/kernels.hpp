#pragma once

#include <bit>
#include <cstdint>

#include "history/near/row_blocks.hpp"

// The vector code of the near part. Its lanes hold the sources of a step and then those of the next
// steps, and no lane's result depends on another's.
namespace tdbem {

/// Of the widest vector that the product uses.
constexpr int64_t near_vector_bytes = 64;

/// What a lag group is multiplied with, and where the result goes. The densities may be read for
/// one vector beyond their end.
template <class Real>
struct GroupOperands {
  const Real* densities = nullptr;  ///< [place][stride], from the step that the last lag reads.
  int64_t stride = 0;
  int64_t sources = 0;
  int64_t lanes = 0;
  double* sums = nullptr;   ///< [place][lanes_with_padding(lanes)]
  Real* scratch = nullptr;  ///< Aligned, with `group_lags` + 1 vectors for each column.
};

/// The lanes that whole vectors take.
template <class Real>
constexpr int64_t lanes_with_padding(int64_t lanes) {
  constexpr int64_t widest = near_vector_bytes / sizeof(Real);
  if (lanes < widest) return static_cast<int64_t>(std::bit_ceil(static_cast<uint64_t>(lanes)));
  return (lanes + widest - 1) / widest * widest;
}

/// Adds the group and its transpose, times the densities, to the sums.
void apply_group(const LagGroup<double>& group, const GroupOperands<double>& operands);
void apply_group(const LagGroup<float>& group, const GroupOperands<float>& operands);

}  // namespace tdbem
