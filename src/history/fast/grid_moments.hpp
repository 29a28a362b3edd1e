#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "history/fast/modes.hpp"
#include "history/fast/stencils.hpp"

namespace tdbem {

/// The kernels of the moments Σ_d d^j F_d of the far part's matrices between dipoles, over the grid
/// spacing, for offsets on the grid up to a bound.
class MomentKernels {
 public:
  MomentKernels(const FastParameters& parameters, const ModeKernel& kernel, double longest_offset,
                const Context& context);

  /// The entries of a stencil with those of some vertices, which have been computed.
  [[nodiscard]] std::vector<std::array<float, moment_count>> entries(
      const Stencil& source, const Stencils& stencils, std::span<const int32_t> others) const;

 private:
  [[nodiscard]] int64_t place(int64_t x, int64_t y, int64_t z) const {
    return (std::abs(x) * size_[1] + std::abs(y)) * moment_count * row_length_ + row_length_ / 2 +
           z;
  }

  std::array<int64_t, 3> size_{};
  int64_t row_length_ = 0;
  std::vector<float> table_;  ///< [|x|][|y|][moment][z]
};

}  // namespace tdbem
