#include "assembly/packed_tile.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#include "support/error.hpp"

namespace tdbem {
namespace {

/// A run is cut where it enters the next level if it has this many lags left. The longer block then
/// saves more than the extra run costs.
constexpr std::array<int32_t, level_count - 1> shortest_tail = {1, 4, 6, 16, 64};

int level_of(int32_t lag) {
  if (lag <= near_lags) return 0;
  const auto blocks = static_cast<uint32_t>(lag / block_steps[1]);
  return std::min(static_cast<int>(std::bit_width(blocks)), level_count - 1);
}

/// Calls `visit(level, first lag, last lag)` for each piece of a run.
template <class Visit>
void for_each_piece(const LagRun& run, const Visit& visit) {
  for (int32_t first = run.first; first <= run.last;) {
    const int level = level_of(first);
    int32_t last = run.last;
    if (level + 1 < level_count) {
      const int32_t level_end = level == 0 ? near_lags : block_steps[level + 1] - 1;
      if (last - level_end >= shortest_tail[level]) last = level_end;
    }
    visit(level, first, last);
    first = last + 1;
  }
}

int64_t stored_bytes(int64_t groups, int64_t runs, int64_t values) {
  return static_cast<int64_t>(sizeof(PackedTile) + groups * sizeof(RunGroup) +
                              runs * sizeof(PackedRun) + values * sizeof(double));
}

/// The runs of one level and one length: first their number, then where the next one goes.
struct Bin {
  int64_t run = 0;
  int64_t value = 0;
};

}  // namespace

PackedTile::PackedTile(TileIndex index, const Tile& tile) : index_(index) {
  LagRun all;
  int32_t longest = 0;
  for (const LagRun& run : tile.runs) {
    all = {std::min(all.first, run.first), std::max(all.last, run.last)};
    longest = std::max(longest, run.length());
  }
  if (all.length() > std::numeric_limits<uint16_t>::max())
    fail(TDBEM_ERROR_INTERNAL, "a tile spans ", all.length(), " lags");
  first_lag_ = all.first;

  std::vector<Bin> bins(level_count * longest);
  std::array<LagRun, level_count> lags;
  int64_t pieces = 0;
  for (const LagRun& run : tile.runs) {
    for_each_piece(run, [&](int level, int32_t first, int32_t last) {
      ++bins[level * longest + last - first].run;
      ++pieces;
      lags[level] = {std::min(lags[level].first, first), std::max(lags[level].last, last)};
    });
  }
  groups_.reserve(std::ranges::count_if(bins, [](const Bin& bin) { return bin.run > 0; }));
  runs_.resize(pieces);
  values_ = std::make_unique_for_overwrite<double[]>(tile.entries);

  Bin next;
  for (int level = 0; level < level_count; ++level) {
    const Bin start = next;
    const size_t first_group = groups_.size();
    for (int32_t length = 1; length <= longest; ++length) {
      const int64_t runs = std::exchange(bins[level * longest + length - 1], next).run;
      if (runs > 0) groups_.push_back({length, static_cast<int32_t>(runs)});
      next = {next.run + runs, next.value + runs * length};
    }
    levels_[level] = {std::span(groups_).subspan(first_group),
                      {runs_.data() + start.run, runs_.data() + next.run},
                      {values_.get() + start.value, values_.get() + next.value},
                      lags[level].first,
                      lags[level].last};
  }

  for (int row = 0; row < tile.rows; ++row) {
    for (int column = 0; column < tile.columns; ++column) {
      const LagRun& run = tile.runs[row * tile.columns + column];
      for_each_piece(run, [&](int level, int32_t first, int32_t last) {
        Bin& bin = bins[level * longest + last - first];
        runs_[bin.run++] = {static_cast<uint8_t>(row), static_cast<uint8_t>(column),
                            static_cast<uint16_t>(last - first_lag_)};
        const double* values = &tile.values[run.start + (first - run.first)];
        std::reverse_copy(values, values + (last - first + 1), values_.get() + bin.value);
        bin.value += last - first + 1;
      });
    }
  }
}

int64_t PackedTile::bytes_for(const Tile& tile) {
  int64_t pieces = 0;
  for (const LagRun& run : tile.runs) for_each_piece(run, [&](int, int32_t, int32_t) { ++pieces; });
  return stored_bytes(0, pieces, tile.entries);
}

int64_t PackedTile::bytes() const {
  int64_t values = 0;
  for (const Level& level : levels_) values += std::ssize(level.values);
  return stored_bytes(std::ssize(groups_), std::ssize(runs_), values);
}

}  // namespace tdbem
