#include "history/fast/kernels.hpp"

#include <hwy/cache_control.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "history/fast/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tdbem::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, block_width> floats;
constexpr int float_lanes = hn::MaxLanes(floats);
using FloatVector = hn::Vec<decltype(floats)>;

HWY_INLINE FloatVector load(const Floats& block, int lane) {
  return hn::Load(floats, &block.at[lane]);
}

/// The processor's own prefetching does not keep up with the weights and the entries.
constexpr int entries_ahead = 64;

template <int Sources>
void spread_sources(const PlaneWeights& weights, const float* densities, int sources, float* planes,
                    int64_t stride) {
  const int32_t* place = weights.places.data();
  const Floats* block = weights.weights.data();
  for (const PlanePatch patch : weights.patches) {
    FloatVector values[Sources];
    for (int source = 0; source < Sources; ++source)
      values[source] = hn::Set(floats, densities[int64_t{patch.unknown} * sources + source]);
    for (int row = 0; row < patch.rows; ++row, ++place, ++block) {
      hwy::Prefetch(block + entries_ahead);
      for (int lane = 0; lane < block_width; lane += float_lanes) {
        const FloatVector weight = load(*block, lane);
        float* target = planes + *place + lane;
        for (int source = 0; source < Sources; ++source, target += stride)
          hn::StoreU(hn::MulAdd(values[source], weight, hn::LoadU(floats, target)), floats, target);
      }
    }
  }
}

template <int Sources>
void test_sources(const PlaneWeights& weights, const float* planes, int64_t stride, int sources,
                  float* sums) {
  const int32_t* place = weights.places.data();
  const Floats* block = weights.weights.data();
  for (const PlanePatch patch : weights.patches) {
    FloatVector totals[Sources];
    for (FloatVector& total : totals) total = hn::Zero(floats);
    for (int row = 0; row < patch.rows; ++row, ++place, ++block) {
      hwy::Prefetch(block + entries_ahead);
      for (int lane = 0; lane < block_width; lane += float_lanes) {
        const FloatVector weight = load(*block, lane);
        const float* values = planes + *place + lane;
        for (int source = 0; source < Sources; ++source, values += stride)
          totals[source] = hn::MulAdd(weight, hn::LoadU(floats, values), totals[source]);
      }
    }
    for (int source = 0; source < Sources; ++source)
      sums[source] = hn::GetLane(hn::SumOfLanes(floats, totals[source]));
    sums += sources;
  }
}

/// Sources that go through the weights together.
constexpr int most_sources = 4;

void spread_on_plane(const PlaneWeights& weights, const float* densities, int sources,
                     float* planes, int64_t stride) {
  constexpr std::array kernels = {spread_sources<1>, spread_sources<2>, spread_sources<3>,
                                  spread_sources<most_sources>};
  for (int first = 0; first < sources; first += most_sources)
    kernels[std::min(sources - first, most_sources) - 1](weights, densities + first, sources,
                                                         planes + first * stride, stride);
}

void test_on_plane(const PlaneWeights& weights, const float* planes, int64_t stride, int sources,
                   float* sums) {
  constexpr std::array kernels = {test_sources<1>, test_sources<2>, test_sources<3>,
                                  test_sources<most_sources>};
  for (int first = 0; first < sources; first += most_sources)
    kernels[std::min(sources - first, most_sources) - 1](weights, planes + first * stride, stride,
                                                         sources, sums + first);
}

template <int Sources>
void multiply_correction_of(std::span<const CorrectionEntry> row, const FilteredPast* past,
                            int64_t sources, double* products) {
  const hn::CappedTag<double, moment_count> d;
  // Several sums hide the latency of the addition.
  constexpr size_t ways = Sources > 2 ? 2 : 4;
  hn::Vec<decltype(d)> sums[ways][Sources];
  for (auto& way : sums)
    for (auto& sum : way) sum = hn::Zero(d);
  const auto add = [&](const CorrectionEntry& entry, size_t way) HWY_ATTR {
    const FilteredPast* own = past + entry.column * sources;
    for (size_t j = 0; j < moment_count; j += hn::MaxLanes(d)) {
      const auto moments =
          hn::PromoteTo(d, hn::LoadU(hn::Rebind<float, decltype(d)>(), &entry.of[j]));
#pragma GCC unroll 4
      for (int source = 0; source < Sources; ++source)
        sums[way][source] = hn::MulAdd(moments, hn::LoadU(d, &own[source][j]), sums[way][source]);
    }
  };
  for (; row.size() >= ways; row = row.subspan(ways)) {
    hwy::Prefetch(row.data() + entries_ahead);
#pragma GCC unroll 4
    for (size_t way = 0; way < ways; ++way) add(row[way], way);
  }
  for (const CorrectionEntry& entry : row) add(entry, 0);
  for (int source = 0; source < Sources; ++source) {
    for (size_t way = 1; way < ways; ++way)
      sums[0][source] = hn::Add(sums[0][source], sums[way][source]);
    products[source] = hn::GetLane(hn::SumOfLanes(d, sums[0][source]));
  }
}

void multiply_correction(std::span<const CorrectionEntry> row, const FilteredPast* past,
                         int sources, double* products) {
  constexpr std::array kernels = {multiply_correction_of<1>, multiply_correction_of<2>,
                                  multiply_correction_of<3>, multiply_correction_of<most_sources>};
  for (int first = 0; first < sources; first += most_sources)
    kernels[std::min(sources - first, most_sources) - 1](row, past + first, sources,
                                                         products + first);
}

void add_multiple(double weight, const double* values, int64_t count, double* sums) {
  const hn::ScalableTag<double> d;
  constexpr int64_t lanes = hn::MaxLanes(d);
  int64_t i = 0;
  for (; i + lanes <= count; i += lanes)
    hn::StoreU(hn::MulAdd(hn::Set(d, weight), hn::LoadU(d, values + i), hn::LoadU(d, sums + i)), d,
               sums + i);
  const hn::CappedTag<double, 1> one;
  for (; i < count; ++i)
    hn::StoreU(
        hn::MulAdd(hn::Set(one, weight), hn::LoadU(one, values + i), hn::LoadU(one, sums + i)), one,
        sums + i);
}

void convolve_moments(std::span<const KernelRead> reads, const float* table, int64_t stride,
                      float* sums, int64_t sums_stride) {
  for (int lane = 0; lane < block_width; lane += float_lanes) {
    // Two sums for each moment hide the latency of the addition.
    FloatVector totals[moment_count][2];
    for (auto& pair : totals) pair[0] = pair[1] = hn::Zero(floats);
    for (const KernelRead& read : reads) {
      const float* kernel = table + read.place + lane;
#pragma GCC unroll 8
      for (int k = 0; k < block_width; ++k) {
        const FloatVector weight = hn::Set(floats, read.weights->at[k]);
#pragma GCC unroll 2
        for (int moment = 0; moment < moment_count; ++moment)
          totals[moment][k % 2] = hn::MulAdd(
              weight, hn::LoadU(floats, kernel + moment * stride - k), totals[moment][k % 2]);
      }
    }
    for (int moment = 0; moment < moment_count; ++moment)
      hn::StoreU(hn::Add(totals[moment][0], totals[moment][1]), floats,
                 sums + moment * sums_stride + lane);
  }
}

std::array<float, moment_count> test_moments(std::span<const KernelRead> reads, const float* field,
                                             int64_t stride) {
  FloatVector totals[moment_count] = {hn::Zero(floats), hn::Zero(floats)};
  for (const KernelRead& read : reads)
    for (int lane = 0; lane < block_width; lane += float_lanes)
      for (int moment = 0; moment < moment_count; ++moment)
        totals[moment] = hn::MulAdd(load(*read.weights, lane),
                                    hn::LoadU(floats, field + read.place + moment * stride + lane),
                                    totals[moment]);
  std::array<float, moment_count> sums{};
  for (int moment = 0; moment < moment_count; ++moment)
    sums[moment] = hn::GetLane(hn::SumOfLanes(floats, totals[moment]));
  return sums;
}

}  // namespace
}  // namespace tdbem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem {

HWY_EXPORT(spread_on_plane);
HWY_EXPORT(test_on_plane);
HWY_EXPORT(multiply_correction);
HWY_EXPORT(add_multiple);
HWY_EXPORT(convolve_moments);
HWY_EXPORT(test_moments);

void spread_on_plane(const PlaneWeights& weights, const float* densities, int sources,
                     float* planes, int64_t stride) {
  HWY_DYNAMIC_DISPATCH(spread_on_plane)(weights, densities, sources, planes, stride);
}

void test_on_plane(const PlaneWeights& weights, const float* planes, int64_t stride, int sources,
                   float* sums) {
  HWY_DYNAMIC_DISPATCH(test_on_plane)(weights, planes, stride, sources, sums);
}

void multiply_correction(std::span<const CorrectionEntry> row, const FilteredPast* past,
                         int sources, double* products) {
  HWY_DYNAMIC_DISPATCH(multiply_correction)(row, past, sources, products);
}

void add_multiple(double weight, const double* values, int64_t count, double* sums) {
  HWY_DYNAMIC_DISPATCH(add_multiple)(weight, values, count, sums);
}

void convolve_moments(std::span<const KernelRead> reads, const float* table, int64_t stride,
                      float* sums, int64_t sums_stride) {
  HWY_DYNAMIC_DISPATCH(convolve_moments)(reads, table, stride, sums, sums_stride);
}

std::array<float, moment_count> test_moments(std::span<const KernelRead> reads, const float* field,
                                             int64_t stride) {
  return HWY_DYNAMIC_DISPATCH(test_moments)(reads, field, stride);
}

}  // namespace tdbem
#endif
