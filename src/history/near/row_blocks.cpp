#include "history/near/row_blocks.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <numeric>
#include <utility>

#include "history/single_precision.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// With fewer rows, gathering a block's columns would take a large part of its product.
constexpr int32_t least_block_rows = 64;

/// Rounds a pair's successive entries so that the errors are a second difference in time. Then
/// Σ A_d and Σ d A_d, on which the lowest frequencies depend, keep their values but for the
/// rounding of the last two entries, which are tiny.
class ErrorFeedback {
 public:
  float round(double value) {
    const double wanted = value + 2 * last_ - before_last_;
    const float rounded = to_single(wanted);
    before_last_ = std::exchange(last_, wanted - rounded);
    return rounded;
  }

 private:
  double last_ = 0;
  double before_last_ = 0;
};

template <class Value>
std::span<const Value> copy_into(Arena& arena, const std::vector<Value>& values) {
  const std::span<Value> copy = arena.take<Value>(values.size());
  std::uninitialized_copy(values.begin(), values.end(), copy.begin());
  return copy;
}

}  // namespace

RowBlockBuilder::RowBlockBuilder(const std::vector<Cluster>& clusters,
                                 std::span<const TileIndex> tiles, int64_t unknowns,
                                 int32_t last_lag, int threads)
    : clusters_(clusters),
      tiles_(tiles),
      first_full_lag_(group_lags + (last_lag + 1) % group_lags),
      place_of_(unknowns, -1),
      workspaces_(threads) {
  std::vector<bool> is_used(clusters.size());
  for (const TileIndex tile : tiles) is_used[tile.row] = is_used[tile.column] = true;
  std::vector<int32_t> rows;
  for (size_t cluster = 0; cluster < clusters.size(); ++cluster) {
    if (!is_used[cluster]) continue;
    if (rows.empty() || rows.back() >= least_block_rows) rows.push_back(0);
    for (const int32_t unknown : clusters[cluster].unknowns) {
      if (place_of_[unknown] >= 0) continue;
      place_of_[unknown] = static_cast<int32_t>(block_at_.size());
      result_.unknowns.push_back(unknown);
      block_at_.push_back(static_cast<int32_t>(rows.size() - 1));
      ++rows.back();
    }
  }
  unfinished_ = std::vector<Unfinished>(rows.size());
  for (int32_t block = 0, first = 0; block < std::ssize(rows); first += rows[block++]) {
    unfinished_[block].first_row = first;
    unfinished_[block].rows = rows[block];
  }
  for (int64_t tile = 0; tile < std::ssize(tiles); ++tile) {
    for (const int32_t block : blocks_of(tiles[tile])) {
      unfinished_[block].pieces.emplace_back().tile = tile;
      ++unfinished_[block].missing;
    }
  }
  result_.blocks.resize(rows.size());
  result_.arenas.resize(threads);
}

int32_t RowBlockBuilder::group_of(int32_t lag) const {
  if (lag >= first_full_lag_) return 2 + (lag - first_full_lag_) / group_lags;
  return lag > group_lags ? 1 : 0;
}

int32_t RowBlockBuilder::first_lag_of(int32_t group) const {
  if (group >= 2) return first_full_lag_ + (group - 2) * group_lags;
  return group == 0 ? 1 : std::min(1 + group_lags, first_full_lag_);
}

/// Those that may hold a pair of the tile, in rising order.
std::vector<int32_t> RowBlockBuilder::blocks_of(TileIndex tile) const {
  std::vector<int32_t> blocks;
  auto highest = static_cast<int32_t>(unfinished_.size());
  for (const int32_t cluster : {tile.row, tile.column}) {
    int32_t own_highest = 0;
    for (const int32_t unknown : clusters_[cluster].unknowns) {
      const int32_t block = block_at_[place_of_[unknown]];
      own_highest = std::max(own_highest, block);
      if (std::ranges::find(blocks, block) == blocks.end()) blocks.push_back(block);
    }
    highest = std::min(highest, own_highest);
  }
  std::erase_if(blocks, [&](int32_t block) { return block > highest; });
  std::ranges::sort(blocks);
  return blocks;
}

void RowBlockBuilder::add(int64_t number, const Tile& tile, int thread) {
  const auto for_each_range = [&](int32_t block, const auto& visit) {
    const int32_t first = unfinished_[block].first_row;
    const int32_t end = first + unfinished_[block].rows;
    const std::vector<int32_t>& columns = clusters_[tiles_[number].column].unknowns;
    const LagRange* ranges = tile.ranges.data();
    for (const int32_t row : clusters_[tiles_[number].row].unknowns) {
      for (size_t column = 0; place_of_[row] >= first && column < columns.size(); ++column) {
        const auto [low, high] = std::minmax(place_of_[row], place_of_[columns[column]]);
        if (low >= first && low < end && !ranges[column].empty()) visit(low, high, ranges[column]);
      }
      ranges += columns.size();
    }
  };
  for (const int32_t index : blocks_of(tiles_[number])) {
    Unfinished& block = unfinished_[index];
    Piece& piece = *std::ranges::lower_bound(block.pieces, number, {}, &Piece::tile);
    size_t ranges = 0;
    size_t values = 0;
    for_each_range(index, [&](int32_t, int32_t, const LagRange& range) {
      ++ranges;
      values += range.length();
    });
    piece.ranges.reserve(ranges);
    piece.values.reserve(values);
    for_each_range(index, [&](int32_t row, int32_t column, const LagRange& range) {
      piece.ranges.push_back({row, column, range.first, range.length()});
      const double* first = &tile.values[range.start];
      piece.values.insert(piece.values.end(), first, first + range.length());
    });
    if (--block.missing > 0) continue;
    result_.blocks[index] = merge(block, thread);
    block.pieces = std::vector<Piece>();
  }
}

RowBlock RowBlockBuilder::merge(const Unfinished& block, int thread) {
  struct Summand {
    const Range* range;
    const double* values;
  };
  std::vector<std::vector<Summand>> rows(block.rows);
  double largest = 0;
  int32_t end_lag = 0;
  for (const Piece& piece : block.pieces) {
    const double* values = piece.values.data();
    for (const Range& range : piece.ranges) {
      rows[range.row - block.first_row].push_back({&range, values});
      values += range.length;
      end_lag = std::max(end_lag, range.first_lag + range.length);
    }
    for (const double value : piece.values) largest = std::max(largest, std::abs(value));
  }
  const double scale = std::isnormal(largest) ? std::ldexp(1.0, std::ilogb(largest)) : 1;

  Workspace& work = workspaces_[thread];
  work.column_at.resize(block_at_.size(), -1);
  work.sums.resize(end_lag + group_lags + 1);
  work.later.resize(std::max<size_t>(work.later.size(), group_of(end_lag)));
  work.recent.row_lengths.assign(block.rows, 0);
  for (GrowingGroup<float>& group : work.later) group.row_lengths.assign(block.rows, 0);
  std::vector<int64_t> order;  // The column's place in the upper half, and the term in the lower.
  for (const std::vector<Summand>& terms : rows) {
    order.clear();
    for (const Summand& term : terms)
      order.push_back(int64_t{term.range->column} << 32 | std::ssize(order));
    std::ranges::sort(order);
    for (auto next = order.begin(); next != order.end();) {
      Range pair = *terms[static_cast<uint32_t>(*next)].range;
      int32_t end = 0;
      for (; next != order.end() && *next >> 32 == pair.column; ++next) {
        const auto [range, values] = terms[static_cast<uint32_t>(*next)];
        for (int32_t i = 0; i < range->length; ++i) work.sums[range->first_lag + i] += values[i];
        pair.first_lag = std::min(pair.first_lag, range->first_lag);
        end = std::max(end, range->first_lag + range->length);
      }
      pair.length = end - pair.first_lag;
      append_pair(pair, block, scale, work);
    }
  }

  RowBlock merged{
      copy_into(result_.arenas[thread], work.present), store(work.recent, block, thread), {}};
  work.present.clear();
  merged.recent.first_lag = 1;
  for (int32_t group = 0; group < std::ssize(work.later); ++group) {
    if (work.later[group].values.empty()) continue;
    merged.later.push_back(store(work.later[group], block, thread));
    merged.later.back().first_lag = first_lag_of(group + 1);
    merged.later.back().scale = scale;
  }
  return merged;
}

void RowBlockBuilder::append_pair(const Range& pair, const Unfinished& block, double scale,
                                  Workspace& work) const {
  if (pair.first_lag == 0) {
    const auto [low, high] = std::minmax(result_.unknowns[pair.row], result_.unknowns[pair.column]);
    work.present.push_back({low, high, (low == high ? 2 : 1) * std::exchange(work.sums[0], 0.0)});
  }
  ErrorFeedback feedback;
  const double inverse = 1 / scale;
  for (int32_t group = group_of(pair.first_lag); first_lag_of(group) < pair.first_lag + pair.length;
       ++group) {
    const int32_t first = first_lag_of(group);
    const int32_t lags = first_lag_of(group + 1) - first;
    if (lags == 0) continue;
    const auto append = [&](auto& growing, const auto& round) {
      ++growing.row_lengths[pair.row - block.first_row];
      growing.places.push_back(pair.column);
      auto& values = growing.values.emplace_back();
      for (int32_t i = 0; i < lags; ++i)
        values[i] = round(std::exchange(work.sums[first + i], 0.0));
    };
    if (group == 0)
      append(work.recent, std::identity());
    else
      append(work.later[group - 1], [&](double value) { return feedback.round(inverse * value); });
  }
}

template <class Real>
LagGroup<Real> RowBlockBuilder::store(GrowingGroup<Real>& growing, const Unfinished& block,
                                      int thread) {
  std::vector<int32_t>& column_at = workspaces_[thread].column_at;
  std::vector<int32_t> places;
  const auto column_of = [&](int32_t place) {
    if (column_at[place] < 0) {
      column_at[place] = static_cast<int32_t>(places.size());
      places.push_back(place);
    }
    return column_at[place];
  };
  for (int32_t row = 0; row < block.rows; ++row) column_of(block.first_row + row);
  std::vector<uint16_t> columns(growing.places.size());
  std::ranges::transform(growing.places, columns.begin(), column_of);
  // The entries of so dense a patch would take hundreds of gigabytes.
  if (places.size() > std::numeric_limits<uint16_t>::max())
    fail(TDBEM_ERROR_UNSUPPORTED,
         "the mesh is too strongly graded for the fast history: ", places.size(),
         " unknowns lie within a few mean edges of each other");
  for (const int32_t place : places) column_at[place] = -1;
  std::vector<int32_t> row_starts(block.rows + 1);
  std::partial_sum(growing.row_lengths.begin(), growing.row_lengths.end(), row_starts.begin() + 1);

  Arena& arena = result_.arenas[thread];
  const LagGroup<Real> group{.rows = block.rows,
                             .places = copy_into(arena, places),
                             .row_starts = copy_into(arena, row_starts),
                             .columns = copy_into(arena, columns),
                             .values = copy_into(arena, growing.values)};
  growing.places.clear();
  growing.values.clear();
  return group;
}

}  // namespace tdbem
