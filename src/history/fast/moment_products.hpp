#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "history/fast/far_part.hpp"

namespace tdbem {

/// The products with vectors of the moments Σ_d d^j F_d of the far part's matrices between dipoles,
/// over the grid spacing, and averaged over the steps of a generation. They take the same way as
/// the marching, and so have its errors.
class MomentProducts {
 public:
  /// It does not communicate.
  MomentProducts(const FarPart& far, const Context& context);

  /// Gives this process's share of products[moment][unknowns]. All processes call it together.
  void multiply(std::span<const float> vector,
                std::array<std::span<double>, moment_count> products);

 private:
  /// For each moment. A lag is the sum of the steps in which a wave leaves the surface, of those
  /// that it spends in the outer box, and of those in which it returns.
  struct InnerSums {
    std::array<ModeBlock, moment_count> within_generation;
    std::array<Propagator, moment_count> leaving;
    std::array<Propagator, moment_count> returning;
  };
  using OuterSums = std::array<Propagator, moment_count>;

  void sum_inner_lags(int64_t block, int lane);
  void sum_outer_lags(int64_t block, int lane);

  const FarPart& far_;
  FarPaths paths_;
  std::vector<InnerSums> inner_;
  std::vector<OuterSums> outer_;
  std::array<InnerWave, moment_count> waves_;
};

}  // namespace tdbem
