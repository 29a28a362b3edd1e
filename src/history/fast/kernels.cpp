#include "history/fast/kernels.hpp"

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
