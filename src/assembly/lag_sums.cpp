#include "assembly/lag_sums.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "assembly/lag_sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tdbem::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <int Count>
HWY_INLINE void add_for_shapes(const LagSums& given) {
  const hn::CappedTag<double, lag_sum_overrun> tag;
  using V = hn::Vec<decltype(tag)>;
  const int64_t stride = given.stride;
  for (int32_t lag = 0; lag < given.lags; lag += hn::Lanes(tag)) {
    V of_curls = hn::Zero(tag);
    for (const auto& [radius, integrand, weight] : given.curl_taps)
      of_curls =
          hn::MulAdd(hn::Set(tag, weight),
                     hn::LoadU(tag, given.table + integrand * stride + radius + lag), of_curls);
    V sums[Count];
    for (V& sum : sums) sum = hn::Zero(tag);
    for (const auto& [radius, integrand, weight] : given.taps) {
      const double* row = given.table + integrand * stride + radius + lag;
      for (int k = 0; k < Count; ++k)
        sums[k] = hn::MulAdd(hn::Set(tag, weight), hn::LoadU(tag, row + k * stride), sums[k]);
    }
    const auto wanted = hn::FirstN(tag, std::min<size_t>(given.lags - lag, hn::Lanes(tag)));
    const V scale = hn::Set(tag, given.scale);
    HWY_UNROLL(9)
    for (int k = 0; k < Count; ++k) {
      const V sum = hn::MulAdd(hn::Set(tag, given.curls[k]), of_curls, scale * sums[k]);
      double* entries = given.entries[k] + lag;
      hn::StoreU(hn::LoadU(tag, entries) + hn::IfThenElseZero(wanted, sum), tag, entries);
    }
  }
}

}  // namespace

void add_lag_sums_in_lanes(const LagSums& sums) {
  if (sums.entries.size() == 9) return add_for_shapes<9>(sums);
  if (sums.entries.size() == 3) return add_for_shapes<3>(sums);
  add_for_shapes<1>(sums);
}

}  // namespace tdbem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem {

HWY_EXPORT(add_lag_sums_in_lanes);
void add_lag_sums(const LagSums& sums) { HWY_DYNAMIC_DISPATCH(add_lag_sums_in_lanes)(sums); }

void transpose_table(std::span<const double> integrals, int width, double* table, int64_t stride) {
  const double* source = integrals.data();
  for (const double* end = source + integrals.size(); source != end; ++table) {
    double* target = table;
    int left = width;
    for (; left >= 4; left -= 4)
      for (int k = 0; k < 4; ++k, target += stride) *target = *source++;
    for (; left > 0; --left, target += stride) *target = *source++;
  }
}

}  // namespace tdbem
#endif
