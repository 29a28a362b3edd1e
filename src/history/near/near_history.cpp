#include "history/near/near_history.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "history/near/kernels.hpp"
#include "history/packed/kernels.hpp"
#include "history/single_precision.hpp"
#include "support/aligned_array.hpp"
#include "support/error.hpp"
#include "support/simd_target.hpp"

namespace tdbem {
namespace {

/// So many steps fill a vector even for one source.
constexpr int32_t most_steps_at_once = near_vector_bytes / sizeof(float);

/// In entries times vectors, about 20 µs: less is not worth waking a thread for.
constexpr int64_t least_entries_per_share = 15000;

/// So many stay in the nearest cache while their steps are transposed.
constexpr int64_t places_in_cache = 32;

/// A lag of b or more reads only densities that are known b steps ahead.
int32_t steps_at_once(int32_t first_lag) {
  return std::min(static_cast<int32_t>(std::bit_floor(static_cast<uint32_t>(first_lag))),
                  most_steps_at_once);
}

/// The lag groups that are applied to the same number of steps at once.
template <class Real>
struct GroupList {
  void add(const LagGroup<Real>& group) {
    if (group.values.empty()) return;
    groups.push_back(&group);
    first_lag = std::min(first_lag, group.first_lag);
    last_lag = std::max(last_lag, group.first_lag + group_lags - 1);
    entries += std::ssize(group.values);
    most_columns = std::max(most_columns, std::ssize(group.places));
  }

  std::vector<const LagGroup<Real>*> groups;
  int32_t first_lag = std::numeric_limits<int32_t>::max();
  int32_t last_lag = 0;
  int64_t entries = 0;
  int64_t most_columns = 0;
};

/// The same number of values for each of the latest steps.
class RingOfSteps {
 public:
  RingOfSteps(int64_t steps, int64_t width)
      : steps_(steps), stride_(width | cache_line), values_(steps * stride_) {}

  double* at(int64_t step) { return &values_[(step % steps_ + steps_) % steps_ * stride_]; }
  void clear() { std::ranges::fill(values_, 0.0); }

 private:
  /// In doubles. An odd number of lines keeps the steps out of each other's sets of the cache.
  static constexpr int64_t cache_line = 8;

  int64_t steps_;
  int64_t stride_;
  std::vector<double> values_;
};

/// What the levels of a history share.
struct NearRings {
  int64_t places;
  int64_t sources;
  RingOfSteps past;     ///< [place][source]
  RingOfSteps largest;  ///< [source], of the past.
  RingOfSteps future;   ///< [place][source]
};

/// The product of one list of groups with the past, a block of steps at a time.
template <class Real>
class NearLevel {
 public:
  NearLevel(const GroupList<Real>& list, NearRings& rings)
      : list_(list),
        rings_(rings),
        block_(steps_at_once(list.first_lag)),
        lanes_(lanes_with_padding<Real>(block_ * rings.sources)),
        steps_read_(list.last_lag - list.first_lag + block_),
        densities_(rings.places * steps_read_ * rings.sources + near_vector_bytes),
        scales_(rings.sources, 1),
        rows_(std::max(steps_read_, block_)) {
    set_threads(1);
  }

  /// Fixed shares, each with its own sums, give the same rounding in every run.
  void set_threads(int threads) {
    const int64_t vectors = (lanes_ * int64_t{sizeof(Real)} - 1) / near_vector_bytes + 1;
    const int64_t count = std::clamp<int64_t>(
        vectors * list_.entries / (least_entries_per_share + vectors * rings_.places), 1, threads);
    if (count == std::ssize(shares_)) return;
    std::vector<Share> shares(count);
    int64_t before = 0;
    for (const LagGroup<Real>* group : list_.groups) {
      Share& share = shares[(before + std::ssize(group->values) / 2) * count / list_.entries];
      before += std::ssize(group->values);
      if (share.groups.empty()) share.first_place = group->places.front();
      share.groups.push_back(group);
      share.end_place = std::max<int64_t>(share.end_place, std::ranges::max(group->places) + 1);
    }
    for (Share& share : shares) {
      share.sums = AlignedArray<double>(share.end_place * lanes_);
      share.scratch = AlignedArray<Real>(list_.most_columns * (group_lags + 1) *
                                         (near_vector_bytes / sizeof(Real)));
    }
    shares_ = std::move(shares);
  }

  /// Adds to the future what this level gives from `step` to the end of its block, if not yet done.
  void prepare(int64_t step, const Poll& report) {
    if (step < prepared_until_) return;
    const int64_t start = step - step % block_;
    const auto threads = static_cast<int>(shares_.size());
    const int64_t oldest = start - list_.last_lag;
    choose_scales(oldest);
    for (int64_t row = 0; row < steps_read_; ++row) rows_[row] = rings_.past.at(oldest + row);
    in_parts(threads, rings_.places, [&](int64_t first, int64_t end) { transpose(first, end); });
    const auto work = [&](int64_t share, int, const Poll& poll) { multiply(shares_[share], poll); };
    parallel_for_polled(threads, threads, report, std::cref(work));
    for (int64_t row = 0; row < block_; ++row) rows_[row] = rings_.future.at(start + row);
    in_parts(threads, rings_.places,
             [&](int64_t first, int64_t end) { collect(first, end, step - start); });
    prepared_until_ = start + block_;
  }

  void restart() { prepared_until_ = 0; }

 private:
  struct Share {
    std::vector<const LagGroup<Real>*> groups;
    int64_t first_place = 0;
    int64_t end_place = 0;
    AlignedArray<double> sums;
    AlignedArray<Real> scratch;
  };

  static constexpr bool is_single = std::is_same_v<Real, float>;

  /// Powers of two that bring each source's densities into the range of single precision.
  void choose_scales(int64_t oldest) {
    for (int64_t source = 0; is_single && source < rings_.sources; ++source) {
      double largest = 0;
      for (int64_t step = oldest; step < oldest + steps_read_; ++step)
        largest = std::max(largest, rings_.largest.at(step)[source]);
      scales_[source] = std::isnormal(largest) ? std::ldexp(1.0, std::ilogb(largest)) : 1;
    }
  }

  void transpose(int64_t first, int64_t end) {
    const int64_t sources = rings_.sources;
    const int64_t stride = steps_read_ * sources;
    for (int64_t from = first; from < end; from += places_in_cache) {
      const int64_t to = std::min(from + places_in_cache, end);
      for (int64_t row = 0; row < steps_read_; ++row) {
        for (int64_t source = 0; source < sources; ++source) {
          Real* densities = densities_.data() + row * sources + source;
          const double* past = rows_[row] + source;
          const double factor = is_single ? 1 / scales_[source] : 1;
          for (int64_t place = from; place < to; ++place) {
            const double value = factor * past[place * sources];
            densities[place * stride] = static_cast<Real>(is_single ? to_single(value) : value);
          }
        }
      }
    }
  }

  void multiply(Share& share, const Poll& poll) {
    const int64_t sources = rings_.sources;
    std::fill(share.sums.data() + share.first_place * lanes_,
              share.sums.data() + share.end_place * lanes_, 0.0);
    int64_t unpolled = 0;
    for (const LagGroup<Real>* group : share.groups) {
      const int64_t skipped = list_.last_lag - (group->first_lag + group_lags - 1);
      apply_group(*group, {densities_.data() + skipped * sources, steps_read_ * sources, sources,
                           block_ * sources, share.sums.data(), share.scratch.data()});
      unpolled += std::ssize(group->values);
      if (unpolled < least_entries_per_share) continue;
      unpolled = 0;
      poll();
    }
  }

  void collect(int64_t first, int64_t end, int64_t first_row) {
    const int64_t sources = rings_.sources;
    for (Share& share : shares_) {
      const int64_t own_end = std::min(end, share.end_place);
      for (int64_t from = std::max(first, share.first_place); from < own_end;
           from += places_in_cache) {
        const int64_t to = std::min(from + places_in_cache, own_end);
        for (int64_t row = first_row; row < block_; ++row) {
          for (int64_t source = 0; source < sources; ++source) {
            const double* sums = share.sums.data() + row * sources + source;
            double* future = rows_[row] + source;
            const double scale = scales_[source];
            for (int64_t place = from; place < to; ++place)
              future[place * sources] += scale * sums[place * lanes_];
          }
        }
      }
    }
  }

  const GroupList<Real>& list_;
  NearRings& rings_;
  int64_t block_;
  int64_t lanes_;
  int64_t steps_read_;
  std::vector<Real> densities_;  ///< [place][step][source]
  std::vector<double> scales_;
  std::vector<double*> rows_;  ///< Of the ring that is being read or written.
  std::vector<Share> shares_;
  int64_t prepared_until_ = 0;
};

class NearStorage final : public Storage {
 public:
  NearStorage(RowBlocks blocks, int64_t unknowns)
      : blocks_(std::move(blocks)), unknowns_(unknowns) {
    for (const RowBlock& block : blocks_.blocks) {
      recent_.add(block.recent);
      for (const LagGroup<float>& group : block.later) {
        const size_t level = std::bit_width(static_cast<uint32_t>(steps_at_once(group.first_lag)));
        later_.resize(std::max(later_.size(), level));
        later_[level - 1].add(group);
      }
    }
    std::erase_if(later_, [](const GroupList<float>& list) { return list.groups.empty(); });
  }

  [[nodiscard]] int64_t bytes() const override {
    size_t total = 0;
    const auto add = [&](const auto& group) {
      total += sizeof(group) + group.places.size_bytes() + group.row_starts.size_bytes() +
               group.columns.size_bytes() + group.values.size_bytes();
    };
    for (const RowBlock& block : blocks_.blocks) {
      total += block.present.size_bytes();
      add(block.recent);
      std::ranges::for_each(block.later, add);
    }
    return static_cast<int64_t>(total);
  }

  /// A block's scale depends on all the densities that its first step reads.
  [[nodiscard]] int64_t last_lag() const override {
    if (later_.empty()) return group_lags;
    return later_.back().last_lag + steps_at_once(later_.back().first_lag) - 1;
  }

  void append_entries(int64_t lag, std::vector<Entry>& entries) const override {
    if (lag > 0) fail(TDBEM_ERROR_INTERNAL, "the fast history has no matrix for lag ", lag);
    if (lag < 0) return;
    for (const RowBlock& block : blocks_.blocks)
      entries.insert(entries.end(), block.present.begin(), block.present.end());
  }

  [[nodiscard]] int most_sources() const override { return most_sources_at_once; }
  [[nodiscard]] std::unique_ptr<History> make_history(int sources) const override;

 private:
  friend class NearHistory;

  RowBlocks blocks_;
  int64_t unknowns_;
  GroupList<double> recent_;
  std::vector<GroupList<float>> later_;
};

class NearHistory final : public History {
 public:
  NearHistory(const NearStorage& storage, int sources)
      : unknown_at_(storage.blocks_.unknowns),
        unknowns_(storage.unknowns_),
        steps_kept_(storage.last_lag()),
        rings_{std::ssize(unknown_at_), sources,
               RingOfSteps(steps_kept_, std::ssize(unknown_at_) * sources),
               RingOfSteps(steps_kept_, sources),
               RingOfSteps(most_steps_at_once, std::ssize(unknown_at_) * sources)} {
    simd_target();
    if (!storage.recent_.groups.empty()) recent_.emplace(storage.recent_, rings_);
    for (const GroupList<float>& list : storage.later_) later_.emplace_back(list, rings_);
  }

  void set_threads(int threads) override {
    for_each_level([&](auto& level) { level.set_threads(threads); });
  }

  void apply(int64_t step, std::span<double> sum, const Poll& poll) override {
    for_each_level([&](auto& level) { level.prepare(step, poll); });
    std::ranges::fill(sum, 0.0);
    for (int64_t source = 0; source < rings_.sources; ++source) {
      const double* future = rings_.future.at(step) + source;
      for (int64_t place = 0; place < rings_.places; ++place)
        sum[source * unknowns_ + unknown_at_[place]] = future[place * rings_.sources];
    }
  }

  void push(int64_t step, std::span<const double> density) noexcept override {
    for (int64_t source = 0; source < rings_.sources; ++source) {
      double* past = rings_.past.at(step) + source;
      double largest = 0;
      for (int64_t place = 0; place < rings_.places; ++place) {
        const double value = density[source * unknowns_ + unknown_at_[place]];
        past[place * rings_.sources] = value;
        largest = std::max(largest, std::abs(value));
      }
      rings_.largest.at(step)[source] = largest;
    }
    std::fill_n(rings_.future.at(step), rings_.places * rings_.sources, 0.0);
  }

  void restart(int64_t step, std::span<const double> densities) override {
    for (RingOfSteps* ring : {&rings_.past, &rings_.largest, &rings_.future}) ring->clear();
    const int64_t width = unknowns_ * rings_.sources;
    for (int64_t lag = std::min(std::ssize(densities) / width, steps_kept_); lag > 0; --lag)
      push(step - lag, densities.last(lag * width).first(width));
    for_each_level([](auto& level) { level.restart(); });
  }

 private:
  /// The longest blocks first, which is the order in which a run that never stopped adds them up.
  template <class Visit>
  void for_each_level(const Visit& visit) {
    for (auto level = later_.rbegin(); level != later_.rend(); ++level) visit(*level);
    if (recent_) visit(*recent_);
  }

  const std::vector<int32_t>& unknown_at_;
  int64_t unknowns_;
  int64_t steps_kept_;
  NearRings rings_;
  std::optional<NearLevel<double>> recent_;
  std::vector<NearLevel<float>> later_;
};

std::unique_ptr<History> NearStorage::make_history(int sources) const {
  return std::make_unique<NearHistory>(*this, sources);
}

}  // namespace

std::unique_ptr<Storage> make_near_storage(RowBlocks blocks, int64_t unknowns) {
  return std::make_unique<NearStorage>(std::move(blocks), unknowns);
}

}  // namespace tdbem
