#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "assembly/assembly.hpp"
#include "history/fast/kernels.hpp"
#include "history/fast/near_kernel.hpp"
#include "history/history.hpp"

namespace tdbem {

/// Σ_d d^j of a pair's entries, over the grid spacing. Like a tile, it adds M + Mᵀ.
struct PairMoments {
  int32_t row = 0;
  int32_t column = 0;
  std::array<float, moment_count> moments{};
};

/// Some pairs whose columns belong to one image of the surface.
struct MomentList {
  int32_t image = 0;
  std::vector<PairMoments> pairs;
};

/// Leaves of each tile the near part. For an absorbing wall, that is taken of the kernel before its
/// differences in time, as it is in the far part.
class TileWindow {
 public:
  TileWindow(const Discretisation& discretisation, const WeakForm& form,
             const FastParameters& parameters);

  /// Of a pair with so many differences in time, which is one for each monopole of an absorbing
  /// wall.
  [[nodiscard]] int32_t last_lag(int differences) const;

  /// Gives the tile the ranges of the near part, and leaves the values alone.
  void lay_out(const Cluster& rows, const Cluster& columns, Tile& tile) const;

  /// Gives it their values too, and returns what it took from the pairs of dipoles.
  MomentList apply(const NearKernel& kernel, const Cluster& rows, const Cluster& columns,
                   int32_t image, Tile& tile) const;

 private:
  /// For each pair of a cluster's unknowns, what the wall's admittance gives to the lag 0.
  [[nodiscard]] std::vector<double> local_damping(const Cluster& cluster) const;

  [[nodiscard]] int differences(int32_t row, int32_t column) const {
    return (row >= first_monopole_unknown_ ? 1 : 0) + (column >= first_monopole_unknown_ ? 1 : 0);
  }

  [[nodiscard]] int dipoles(int differences) const {
    return parameters_.dipoles ? 2 - differences : 0;
  }

  /// The half steps that a wave travels at a lag.
  [[nodiscard]] int64_t travel(int64_t lag, int differences) const {
    return 2 * lag + (parameters_.dipoles ? differences - 1 : 1);
  }

  const Discretisation& discretisation_;
  const WeakForm& form_;
  const FastParameters& parameters_;
  int64_t first_monopole_unknown_;
};

/// One process's share of the near part.
struct NearPart {
  std::unique_ptr<Storage> storage;
  std::vector<MomentList> removed;    ///< By the window, from each tile.
  std::vector<int32_t> own_unknowns;  ///< Each unknown is on one process, near its tiles.
};

NearPart assemble_near_part(const Discretisation& discretisation, const WeakForm& form,
                            const FastParameters& parameters, const NearKernel& kernel,
                            const Accuracy& accuracy, const Context& context,
                            AssemblyCounts& counts);

}  // namespace tdbem
