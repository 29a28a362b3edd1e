#include "field/filter.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "field/filter.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tdbem::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, 8> tag;
constexpr int64_t lanes = hn::MaxLanes(tag);

/// As many sums as keep two multiply-add units busy.
constexpr int most_vectors = 8;
static_assert(most_vectors * lanes <= SeriesTable::padding);

/// One filter, for as many samples as fit in `Vectors` vectors.
template <int Vectors>
void apply_block(const Filter& filter, const SeriesTable& table, int64_t first_sample,
                 int64_t samples, double* values, int64_t stride) {
  hn::Vec<decltype(tag)> sums[Vectors];
  for (auto& sum : sums) sum = hn::Zero(tag);
  const int64_t start = first_sample - table.first_step();
  const double* weights = filter.weights.data();
  for (const Filter::Run& run : filter.runs) {
    // Longer lags reach before the table for every sample.
    const int64_t count = std::min<int64_t>(run.count, start + samples - run.lag);
    const double* series = table.series(run.series);
    for (int64_t j = 0; j < count; ++j) {
      const auto weight = hn::Set(tag, weights[j]);
      const double* input = series + (start - run.lag - j);
      for (int v = 0; v < Vectors; ++v)
        sums[v] = hn::MulAdd(weight, hn::LoadU(tag, input + v * lanes), sums[v]);
    }
    weights += run.count;
  }
  std::array<double, Vectors * lanes> results{};
  for (int v = 0; v < Vectors; ++v) hn::StoreU(sums[v], tag, &results[v * lanes]);
  for (int64_t k = 0; k < samples; ++k) values[k * stride] += results[k];
}

}  // namespace

void apply_filters(std::span<const Filter> filters, const SeriesTable& table, int64_t first_sample,
                   int64_t samples, double* values, int64_t stride) {
  for (int64_t done = 0; done < samples; done += most_vectors * lanes) {
    const int64_t count = std::min(samples - done, most_vectors * lanes);
    const auto apply = count <= lanes       ? apply_block<1>
                       : count <= 2 * lanes ? apply_block<2>
                       : count <= 4 * lanes ? apply_block<4>
                                            : apply_block<most_vectors>;
    for (size_t f = 0; f < filters.size(); ++f)
      apply(filters[f], table, first_sample + done, count, values + done * stride + f, stride);
  }
}

}  // namespace tdbem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem {

// An odd number of cache lines between series spreads them over the cache's sets.
SeriesTable::SeriesTable(int64_t series, int64_t first_step, int64_t steps)
    : first_step_(first_step),
      stride_(((steps + padding + 7) / 8 | 1) * 8),
      values_(padding + series * stride_, 0.0) {}

HWY_EXPORT(apply_filters);

void apply_filters(std::span<const Filter> filters, const SeriesTable& table, int64_t first_sample,
                   int64_t samples, double* values, int64_t stride) {
  HWY_DYNAMIC_DISPATCH(apply_filters)(filters, table, first_sample, samples, values, stride);
}

}  // namespace tdbem
#endif
