#include "potentials/distant/delay_and_sum.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "potentials/distant/delay_and_sum.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tdbem::HWY_NAMESPACE {
namespace distant_kernels {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, snapshot_multiple> tag;
constexpr int lanes = hn::MaxLanes(tag);
using Floats = hn::Vec<decltype(tag)>;

constexpr int spline_taps = 4;
constexpr int64_t monopoles_at_once = 128;

/// The first bin and the weights of some monopoles.
struct Taps {
  std::array<int32_t, monopoles_at_once> bins;
  std::array<float, spline_taps * monopoles_at_once> weights;  ///< [tap][monopole]
};

HWY_INLINE void find_taps(const EquivalentSources& sources, int64_t first, int64_t count,
                          const Listener& listener, Taps& taps) {
  const auto all = [](float value) HWY_ATTR { return hn::Set(tag, value); };
  for (int64_t i = 0; i < count; i += lanes) {
    // The difference of two distances is formed from that of their squares, which does not cancel.
    Floats distance2 = hn::Zero(tag);
    Floats excess = hn::Zero(tag);
    for (int axis = 0; axis < 3; ++axis) {
      const Floats y = hn::LoadU(tag, &sources.places[axis][first + i]);
      const Floats gap = all(listener.place[axis]) - all(listener.nearness) * y;
      distance2 += gap * gap;
      excess -= y * (gap + all(listener.place[axis]));
    }
    const Floats distance = hn::Sqrt(distance2);
    const Floats sum = distance + all(listener.length);
    const Floats inverse = all(1) / (distance * sum);
    const Floats delay =
        all(listener.centre_delay) + all(listener.steps_per_cell) * excess * distance * inverse;
    const Floats whole = hn::Floor(delay);
    const Floats s = delay - whole;
    const Floats t = all(1) - s;
    const Floats sixth = all(listener.amplitude / 6) * sum * inverse;
    const hn::RebindToSigned<decltype(tag)> integers;
    hn::StoreU(hn::ConvertTo(integers, whole - all(1)), integers, &taps.bins[i]);
    hn::StoreU(sixth * t * t * t, tag, &taps.weights[i]);
    hn::StoreU(sixth * (all(4) - all(3) * s * s * (all(1) + t)), tag,
               &taps.weights[monopoles_at_once + i]);
    hn::StoreU(sixth * (all(4) - all(3) * t * t * (all(1) + s)), tag,
               &taps.weights[2 * monopoles_at_once + i]);
    hn::StoreU(sixth * s * s * s, tag, &taps.weights[3 * monopoles_at_once + i]);
  }
}

/// Adds weights[j * stride] times `row` to row j of `sums`.
template <int Width>
HWY_INLINE void add_to_rows(const float* row, const float* weights, int64_t stride, int64_t count,
                            float* sums) {
  constexpr int vectors = Width / lanes;
  Floats values[vectors];
  for (int v = 0; v < vectors; ++v) values[v] = hn::LoadU(tag, row + v * lanes);
  for (int64_t j = 0; j < count; ++j, sums += Width) {
    const Floats weight = hn::Set(tag, weights[j * stride]);
    for (int v = 0; v < vectors; ++v)
      hn::StoreU(hn::MulAdd(weight, values[v], hn::LoadU(tag, sums + v * lanes)), tag,
                 sums + v * lanes);
  }
}

template <int Width>
void spread(const EquivalentSources& sources, const float* densities, float* strengths) {
  for (const EquivalentSources::OfUnknown& share : sources.shares) {
    const float* weights = share.weights.data();
    for (const EquivalentSources::Run run : share.runs) {
      add_to_rows<Width>(densities, weights, 1, run.count, strengths + int64_t{run.first} * Width);
      weights += run.count;
    }
    densities += Width;
  }
}

template <int Width>
void sum(const EquivalentSources& sources, const float* strengths, const Listener& listener,
         float* bins) {
  Taps taps;
  for (int64_t first = 0; first < sources.size(); first += monopoles_at_once) {
    const int64_t count = std::min(monopoles_at_once, sources.size() - first);
    find_taps(sources, first, count, listener, taps);
    for (int64_t i = 0; i < count; ++i)
      add_to_rows<Width>(strengths + (first + i) * Width, &taps.weights[i], monopoles_at_once,
                         spline_taps, bins + int64_t{taps.bins[i]} * Width);
  }
}

}  // namespace distant_kernels

void spread_snapshots(const EquivalentSources& sources, const float* densities, int width,
                      float* strengths) {
  (width == most_snapshots
       ? distant_kernels::spread<most_snapshots>
       : distant_kernels::spread<snapshot_multiple>)(sources, densities, strengths);
}

void delay_and_sum(const EquivalentSources& sources, const float* strengths, int width,
                   const Listener& listener, float* bins) {
  (width == most_snapshots
       ? distant_kernels::sum<most_snapshots>
       : distant_kernels::sum<snapshot_multiple>)(sources, strengths, listener, bins);
}

}  // namespace tdbem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem {

HWY_EXPORT(spread_snapshots);
HWY_EXPORT(delay_and_sum);

void spread_snapshots(const EquivalentSources& sources, const float* densities, int width,
                      float* strengths) {
  HWY_DYNAMIC_DISPATCH(spread_snapshots)(sources, densities, width, strengths);
}

void delay_and_sum(const EquivalentSources& sources, const float* strengths, int width,
                   const Listener& listener, float* bins) {
  HWY_DYNAMIC_DISPATCH(delay_and_sum)(sources, strengths, width, listener, bins);
}

}  // namespace tdbem
#endif
