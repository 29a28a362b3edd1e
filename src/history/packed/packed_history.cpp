#include <algorithm>
#include <cstring>
#include <numeric>

#include "history/history.hpp"
#include "history/packed/kernels.hpp"
#include "support/aligned_array.hpp"
#include "support/load_balancer.hpp"
#include "support/simd_target.hpp"

namespace tdbem {
namespace {

constexpr int64_t longest_block = block_steps.back();
constexpr int64_t cache_line = 8;  ///< The doubles in a cache line.

/// In vector products, about 20 µs: a smaller piece of work is not worth waking a thread for.
constexpr int64_t least_share = 100000;

/// Tiles of so many values stay in the last cache from one source to the next. With fewer, the
/// sources would push each other's densities out of the nearer ones.
constexpr int64_t values_in_cache = 1 << 19;

/// Of the recent lags, with some tens of entries each.
constexpr int64_t rows_in_cache = 512;

/// In doubles. A delay line that has drifted so far is moved back: once in 64 blocks or more.
constexpr int64_t longest_drift = 512;

/// The last `longest_block` steps of something, for each unknown.
class StepRing {
 public:
  explicit StepRing(int64_t unknowns) : values_(unknowns * stride) {}

  double& at(int64_t unknown, int64_t step) {
    return values_.data()[unknown * stride + (step & (longest_block - 1))];
  }

  void clear() { values_.clear(); }

 private:
  /// The extra line keeps successive unknowns from falling into the same set of the cache.
  static constexpr int64_t stride = longest_block + cache_line;
  AlignedArray<double> values_;
};

/// The vector products that a level of a tile takes, counting the start and end of each range.
int64_t cost_of(const PackedTile& tile, int level) {
  constexpr int64_t products_per_range = 3;
  const PackedTile::Level& part = tile.level(level);
  return 2 * std::max(block_phases(level), 2) *
         (std::ssize(part.values) + products_per_range * std::ssize(part.ranges));
}

/// One level's view of the past, and its product with it a block at a time.
class BlockLevel {
 public:
  BlockLevel(const Tiles& tiles, int level, int64_t unknowns, int sources)
      : tiles_(tiles),
        level_(level),
        sources_(sources),
        unknowns_(unknowns * sources),
        block_(block_steps[level]) {
    for (const PackedTile& tile : tiles.tiles) {
      cost_ += cost_of(tile, level);
      values_ += std::ssize(tile.level(level).values);
      while (line_steps_ < tile.level(level).last_lag) line_steps_ += block_;
    }
    const int phases = block_phases(level);
    for (int64_t step = 0; step < line_steps_; ++step)
      places_.push_back(
          static_cast<int32_t>(step % phases * (line_steps_ / phases) + step / phases));
    stride_ = line_steps_ | (phases > 1 ? cache_line : 0);
    memory_ = AlignedArray<double>(unknowns_ * stride_ + longest_drift);
    set_threads(1);
  }

  /// Fixed shares, each with its own sums, give the same rounding in every run. A large level has
  /// further rounds of ever smaller shares, which a thread takes when it is ahead.
  void set_threads(int threads) {
    const int64_t count =
        std::clamp<int64_t>(sources_ * cost_ / (least_share + unknowns_ * block_), 1, threads);
    if (count == threads_) return;
    const int64_t affordable = values_ / (values_per_sum * count * unknowns_ * block_);
    const int64_t rounds = count == 1 ? 1 : std::clamp<int64_t>(affordable, 1, most_rounds);
    std::vector<std::vector<const PackedTile*>> shares(rounds * count);
    std::vector<LoadBalancer> balancers(rounds, LoadBalancer(count));
    int64_t round = 0;
    int64_t left = cost_;
    for (const PackedTile& tile : tiles_.tiles) {
      const int64_t cost = cost_of(tile, level_);
      if (cost == 0) continue;
      if (round + 1 < rounds && left <= cost_ >> (2 * round + 2)) ++round;
      shares[round * count + balancers[round].assign(cost)].push_back(&tile);
      left -= cost;
    }
    sums_ = AlignedArray<double>(std::ssize(shares) * unknowns_ * block_);
    shares_ = std::move(shares);
    threads_ = static_cast<int>(count);
  }

  /// Adds to `future` what this level gives from `step` to the end of its block, if not yet done.
  void prepare(int64_t step, StepRing& past, StepRing& future, const Poll& report) {
    if (step < prepared_until_) return;
    const int64_t start = step - step % block_;
    if (line_end_ < start) slide(past);
    if (start > 0) {
      parallel_for_polled(
          threads_, std::ssize(shares_), report,
          [&](int64_t share, int, const Poll& poll) { multiply(share, start, poll); });
      in_parts(threads_, unknowns_,
               [&](int64_t first, int64_t end) { collect(first, end, step, future); });
    }
    prepared_until_ = start + block_;
  }

  void restart(int64_t step, std::span<const double> densities) {
    memory_.clear();
    prepared_until_ = 0;
    line_end_ = step - step % block_;
    const int64_t first_given = step - std::ssize(densities) / unknowns_;
    const int64_t oldest = line_end_ - line_steps_;
    for (int64_t old = std::max(oldest, first_given); old < line_end_; ++old)
      for (int64_t unknown = 0; unknown < unknowns_; ++unknown)
        line()[unknown * stride_ + places_[old - oldest]] =
            densities[(old - first_given) * unknowns_ + unknown];
  }

 private:
  double* line() { return memory_.data() + drift_; }

  /// Drops the delay line's oldest block and appends the newest. The delay line drifts through its
  /// memory, so that the newest positions of each phase fall on the oldest of the next, and nothing
  /// is copied.
  void slide(StepRing& past) {
    const int positions = block_positions(level_);
    if (drift_ + positions > longest_drift) {
      std::memmove(memory_.data(), line(), unknowns_ * stride_ * sizeof(double));
      drift_ = 0;
    }
    const int32_t* newest = &places_[line_steps_ - block_];
    in_parts(threads_, unknowns_, [&](int64_t first, int64_t end) {
      for (int64_t unknown = first; unknown < end; ++unknown) {
        double* densities = line() + positions + unknown * stride_;
        const double* block = &past.at(unknown, line_end_);
        for (int64_t step = 0; step < block_; ++step) densities[newest[step]] = block[step];
      }
    });
    drift_ += positions;
    line_end_ += block_;
  }

  void multiply(int64_t share, int64_t start, const Poll& poll) {
    double* sums = sums_.data() + share * unknowns_ * block_;
    std::fill_n(sums, unknowns_ * block_, 0.0);
    std::span<const PackedTile* const> left = shares_[share];
    while (!left.empty()) {
      size_t count = 0;
      for (int64_t values = 0; count < left.size() && values < values_in_cache; ++count)
        values += std::ssize(left[count]->level(level_).values);
      for (int64_t first = 0; first < unknowns_; first += unknowns_ / sources_) {
        const DelayLine view{line() + first * stride_, stride_, line_steps_, places_.data()};
        for (const PackedTile* tile : left.first(count))
          if (tile->level(level_).first_lag < start + block_)
            apply_level(tiles_, *tile, level_, view, sums + first * block_);
        poll();
      }
      left = left.subspan(count);
    }
  }

  void collect(int64_t first, int64_t end, int64_t from_step, StepRing& future) {
    const int phases = block_phases(level_);
    std::array<int, longest_block> places{};
    for (int step = 0; step < block_; ++step)
      places[step] = step % phases * block_positions(level_) + step / phases;
    const int64_t skipped = from_step - line_end_;
    for (int64_t unknown = first; unknown < end; ++unknown) {
      double* block = &future.at(unknown, line_end_);
      for (int64_t share = 0; share < std::ssize(shares_); ++share) {
        const double* sums = sums_.data() + (share * unknowns_ + unknown) * block_;
        for (int64_t step = skipped; step < block_; ++step) block[step] += sums[places[step]];
      }
    }
  }

  const Tiles& tiles_;
  int level_;
  int sources_;
  int64_t unknowns_;  ///< Of all sources.
  int64_t block_;
  int64_t cost_ = 0;
  int64_t values_ = 0;
  int threads_ = 0;
  std::vector<std::vector<const PackedTile*>> shares_;
  AlignedArray<double> sums_{0};

  AlignedArray<double> memory_{0};  ///< Of the delay line.
  int64_t drift_ = 0;
  std::vector<int32_t> places_;
  int64_t line_steps_ = 0;
  int64_t stride_ = 0;
  int64_t line_end_ = 0;
  int64_t prepared_until_ = 0;
};

class PackedHistory final : public History {
 public:
  PackedHistory(const Tiles& tiles, const RecentMatrix& recent_matrix, int64_t unknowns,
                int sources)
      : recent_matrix_(recent_matrix),
        rows_(unknowns),
        recent_(unknowns * sources),
        past_(unknowns * sources),
        future_(unknowns * sources) {
    simd_target();
    for (int level = level_count - 1; level > 0; --level)
      if (std::ranges::any_of(tiles.tiles,
                              [&](const PackedTile& tile) { return cost_of(tile, level) > 0; }))
        levels_.emplace_back(tiles, level, unknowns, sources);
  }

  void set_threads(int threads) override {
    for (BlockLevel& level : levels_) level.set_threads(threads);
    // The recent lags wait for memory, so each takes as long as several products.
    constexpr int64_t products_per_entry = 4;
    recent_threads_ = static_cast<int>(std::clamp<int64_t>(
        products_per_entry * std::ssize(recent_matrix_.columns) / least_share, 1, threads));
  }

  void apply(int64_t step, std::span<double> sum, const Poll& poll) override {
    for (BlockLevel& level : levels_) level.prepare(step, past_, future_, poll);
    in_parts(recent_threads_, rows_, [&](int64_t first, int64_t end) {
      for (int64_t from = first; from < end; from += rows_in_cache) {
        const int64_t to = std::min(from + rows_in_cache, end);
        for (int64_t offset = 0; offset < std::ssize(sum); offset += rows_) {
          apply_recent(recent_matrix_, &recent_[offset], from, to, &sum[offset]);
          for (int64_t unknown = offset + from; unknown < offset + to; ++unknown)
            sum[unknown] += future_.at(unknown, step);
        }
      }
    });
  }

  void push(int64_t step, std::span<const double> density) noexcept override {
    // In the parts of `apply`, so that the rings stay in the caches of their threads.
    in_parts(recent_threads_, std::ssize(density), [&](int64_t first, int64_t end) {
      for (int64_t unknown = first; unknown < end; ++unknown) {
        auto& recent = recent_[unknown].at;
        for (int lag = recent_lags - 1; lag > 0; --lag) recent[lag] = recent[lag - 1];
        recent[0] = past_.at(unknown, step) = density[unknown];
        future_.at(unknown, step) = 0;
      }
    });
  }

  void restart(int64_t step, std::span<const double> densities) override {
    std::ranges::fill(recent_, RecentLags{});
    past_.clear();
    future_.clear();
    const int64_t unknowns = std::ssize(recent_);
    const int64_t given = std::ssize(densities) / unknowns;
    for (int64_t lag = std::min(given, longest_block); lag > 0; --lag)
      push(step - lag, densities.subspan((given - lag) * unknowns, unknowns));
    for (BlockLevel& level : levels_) level.restart(step, densities);
  }

 private:
  const RecentMatrix& recent_matrix_;
  int64_t rows_;
  int recent_threads_ = 1;
  std::vector<RecentLags> recent_;
  std::vector<BlockLevel> levels_;
  StepRing past_;
  StepRing future_;
};

/// Calls `visit(row, column, values)` for each range with recent lags, and for its transpose.
template <class Visit>
void for_each_recent_range(const Tiles& tiles, const Visit& visit) {
  for (const PackedTile& tile : tiles.tiles) {
    const std::vector<int32_t>& rows = tiles.clusters[tile.index().row].unknowns;
    const std::vector<int32_t>& columns = tiles.clusters[tile.index().column].unknowns;
    tile.for_each_range(0, [&](int row, int column, int64_t last, std::span<const double> range) {
      if (last < 1) return;
      RecentLags values;
      for (int64_t lag = last; lag >= 1 && last - lag < std::ssize(range); --lag)
        values.at[lag - 1] = range[last - lag];
      visit(rows[row], columns[column], values);
      visit(columns[column], rows[row], values);
    });
  }
}

RecentMatrix make_recent_matrix(const Tiles& tiles, int64_t unknowns, const Context& context) {
  Progress progress(context, "packing");
  const Poll poll = [&] { progress.report(0); };
  RecentMatrix matrix;
  matrix.row_starts.resize(unknowns + 1);
  for_each_recent_range(
      tiles, [&](int32_t row, int32_t, const RecentLags&) { ++matrix.row_starts[row + 1]; });
  std::partial_sum(matrix.row_starts.begin(), matrix.row_starts.end(), matrix.row_starts.begin());
  grow_polled(matrix.columns, matrix.row_starts.back(), poll);
  grow_polled(matrix.values, matrix.row_starts.back(), poll);
  std::vector<int64_t> next = matrix.row_starts;
  for_each_recent_range(tiles, [&](int32_t row, int32_t column, const RecentLags& values) {
    matrix.columns[next[row]] = column;
    matrix.values[next[row]++] = values;
  });
  return matrix;
}

class PackedStorage final : public Storage {
 public:
  PackedStorage(Tiles tiles, int64_t unknowns, const Context& context)
      : tiles_(std::move(tiles)),
        recent_matrix_(make_recent_matrix(tiles_, unknowns, context)),
        unknowns_(unknowns) {}

  [[nodiscard]] int64_t bytes() const override {
    auto total = static_cast<int64_t>(recent_matrix_.columns.size() *
                                      (sizeof(int32_t) + sizeof(RecentLags)));
    for (const PackedTile& tile : tiles_.tiles) total += tile.bytes();
    return total;
  }

  [[nodiscard]] int64_t last_lag() const override { return tiles_.last_lag(); }

  void append_entries(int64_t lag, std::vector<Entry>& entries) const override {
    tiles_.append_entries(lag, entries);
  }

  [[nodiscard]] int most_sources() const override { return most_sources_at_once; }

  [[nodiscard]] std::unique_ptr<History> make_history(int sources) const override {
    return std::make_unique<PackedHistory>(tiles_, recent_matrix_, unknowns_, sources);
  }

 private:
  Tiles tiles_;
  RecentMatrix recent_matrix_;
  int64_t unknowns_;
};

}  // namespace

std::unique_ptr<Storage> make_packed_storage(Tiles tiles, int64_t unknowns,
                                             const Context& context) {
  return std::make_unique<PackedStorage>(std::move(tiles), unknowns, context);
}

}  // namespace tdbem
