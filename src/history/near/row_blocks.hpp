#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "assembly/clusters.hpp"
#include "assembly/tile_assembler.hpp"
#include "linalg/sparse_matrix.hpp"
#include "support/arena.hpp"

// The near part of the fast history as it is stored. Each pair of unknowns is kept once, in the row
// of the one that has the lower place, and adds M + Mᵀ like a tile.
namespace tdbem {

constexpr int group_lags = 4;

/// The compressed rows of a row block at `group_lags` successive lags.
template <class Real>
struct LagGroup {
  int32_t first_lag = 0;
  int32_t rows = 0;
  double scale = 1;  ///< Of the values: a power of two, so that any units fit single precision.
  std::span<const int32_t> places;  ///< Of the columns, which begin with the rows.
  std::span<const int32_t> row_starts;
  std::span<const uint16_t> columns;
  std::span<const std::array<Real, group_lags>> values;  ///< By rising lag.
};

/// The rows of a few clusters. The first lags hold differences in time that are far larger than
/// their sum, so only the later ones are in single precision.
struct RowBlock {
  std::span<const Entry> present;  ///< Of A_0's upper triangle, by unknowns.
  LagGroup<double> recent;
  std::vector<LagGroup<float>> later;  ///< By rising lag, without the empty ones.
};

/// One process's share.
struct RowBlocks {
  std::vector<int32_t> unknowns;  ///< At each place. Only those with entries have a place.
  std::vector<RowBlock> blocks;
  std::vector<Arena> arenas;
};

/// Adds up tiles into row blocks. A block is finished as soon as its last tile has come, so few
/// tiles are held at a time. The result does not depend on the order in which they come.
class RowBlockBuilder {
 public:
  /// The clusters and the tiles must outlive it. Most pairs should end at `last_lag`, where the
  /// last group then ends, so that few zeros are stored.
  RowBlockBuilder(const std::vector<Cluster>& clusters, std::span<const TileIndex> tiles,
                  int64_t unknowns, int32_t last_lag, int threads);

  /// Takes the tile of this number, which has no negative lags. Threads may call it at once.
  void add(int64_t number, const Tile& tile, int thread);

  /// After all tiles.
  RowBlocks finish() { return std::move(result_); }

 private:
  struct Range {
    int32_t row;  ///< Its place.
    int32_t column;
    int32_t first_lag;
    int32_t length;
  };

  /// What one tile gives to one block.
  struct Piece {
    int64_t tile = 0;
    std::vector<Range> ranges;
    std::vector<double> values;
  };

  struct Unfinished {
    int32_t first_row = 0;
    int32_t rows = 0;
    std::vector<Piece> pieces;  ///< By rising tile.
    std::atomic<int64_t> missing = 0;
  };

  /// A lag group while it grows, with places as its columns.
  template <class Real>
  struct GrowingGroup {
    std::vector<int32_t> row_lengths;
    std::vector<int32_t> places;
    std::vector<std::array<Real, group_lags>> values;
  };

  /// What a thread reuses from block to block.
  struct Workspace {
    std::vector<int32_t> column_at;  ///< For each place; -1 between uses.
    std::vector<Entry> present;
    GrowingGroup<double> recent;
    std::vector<GrowingGroup<float>> later;
    std::vector<double> sums;  ///< Of one pair, by lag; zero between uses.
  };

  /// Group 0 is the recent one. It and the next may have fewer lags than the others.
  [[nodiscard]] int32_t group_of(int32_t lag) const;
  [[nodiscard]] int32_t first_lag_of(int32_t group) const;

  [[nodiscard]] std::vector<int32_t> blocks_of(TileIndex tile) const;
  [[nodiscard]] RowBlock merge(const Unfinished& block, int thread);
  void append_pair(const Range& pair, const Unfinished& block, double scale, Workspace& work) const;

  template <class Real>
  LagGroup<Real> store(GrowingGroup<Real>& growing, const Unfinished& block, int thread);

  const std::vector<Cluster>& clusters_;
  std::span<const TileIndex> tiles_;
  int32_t first_full_lag_;         ///< Of group 2.
  std::vector<int32_t> place_of_;  ///< For each unknown.
  std::vector<int32_t> block_at_;  ///< For each place.
  std::vector<Unfinished> unfinished_;
  std::vector<Workspace> workspaces_;
  RowBlocks result_;
};

}  // namespace tdbem
