#pragma once

#include <cstdint>
#include <vector>

#include "assembly/clusters.hpp"
#include "assembly/packed_tile.hpp"
#include "formulation/weak_form.hpp"
#include "linalg/sparse_matrix.hpp"
#include "support/context.hpp"

namespace tdbem {

/// One process's share of the matrices A_d.
struct Tiles {
  std::vector<Cluster> clusters;
  std::vector<PackedTile> tiles;
  std::vector<Arena> arenas;  ///< Of the tiles, one for each thread.

  /// The highest lag with an entry; 0 if there is none.
  [[nodiscard]] int32_t last_lag() const;

  /// Appends the upper triangle of A_lag. Entries at one place add up.
  void append_entries(int64_t lag, std::vector<Entry>& entries) const;
};

/// What an assembly has done.
struct AssemblyCounts {
  int64_t nonzeros = 0;  ///< Of the Galerkin matrices, in both triangles.
  int64_t integrals = 0;
  int64_t hulls = 0;

  AssemblyCounts& operator+=(const AssemblyCounts& other) {
    return *this = {nonzeros + other.nonzeros, integrals + other.integrals, hulls + other.hulls};
  }
};

/// Takes the tile of this number, which it may change, on this thread.
using TileConsumer = std::function<void(int64_t number, Tile& tile, int thread)>;

/// Assembles some tiles on the context's threads. It does not communicate. With `near`, the other
/// pairs of elements are left out, and the entries are counted as the consumer leaves them.
AssemblyCounts assemble_each_tile(const Discretisation& discretisation, const WeakForm& form,
                                  const Accuracy& accuracy, const Context& context,
                                  const std::vector<Cluster>& clusters,
                                  std::span<const TileIndex> tiles, const NearPairs* near,
                                  const TileConsumer& consume);

/// Assembles and packs this process's share of all tiles.
Tiles assemble_tiles(const Discretisation& discretisation, const WeakForm& form,
                     const Accuracy& accuracy, const Context& context, AssemblyCounts& counts);

}  // namespace tdbem
