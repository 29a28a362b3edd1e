#include "history/near/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "history/near/kernels.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tdbem::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// In the scratch, a column has its densities at each lag and then its sum.
constexpr int64_t vectors_per_column = group_lags + 1;

/// In bytes. The processor's own prefetching does not keep up with the entries.
constexpr int64_t fetched_ahead = 2048;

template <class D, class Real = hn::TFromD<D>>
HWY_INLINE void multiply_rows(D d, const LagGroup<Real>& group, Real* scratch) {
  constexpr int64_t lanes = hn::MaxLanes(D());
  constexpr int64_t values_ahead = fetched_ahead / sizeof(Real);
  const uint16_t* columns = group.columns.data();
  const Real* values = reinterpret_cast<const Real*>(group.values.data());
  for (int64_t row = 0; row < group.rows; ++row) {
    Real* own = scratch + row * vectors_per_column * lanes;
    hn::Vec<D> past[group_lags];
    hn::Vec<D> sums[group_lags];
#pragma GCC unroll 4
    for (int lag = 0; lag < group_lags; ++lag) {
      past[lag] = hn::Load(d, own + lag * lanes);
      sums[lag] = hn::Zero(d);
    }
    for (const uint16_t* end = group.columns.data() + group.row_starts[row + 1]; columns != end;
         ++columns, values += group_lags) {
      hwy::Prefetch(values + values_ahead);
      hwy::Prefetch(columns + values_ahead / group_lags);
      Real* other = scratch + *columns * vectors_per_column * lanes;
      auto transposed = hn::Load(d, other + group_lags * lanes);
#pragma GCC unroll 4
      for (int lag = 0; lag < group_lags; ++lag) {
        const auto value = hn::Set(d, values[lag]);
        sums[lag] = hn::MulAdd(value, hn::Load(d, other + lag * lanes), sums[lag]);
        transposed = hn::MulAdd(value, past[lag], transposed);
      }
      hn::Store(transposed, d, other + group_lags * lanes);
    }
    static_assert(group_lags == 4);
    const auto sum = hn::Add(hn::Add(sums[0], sums[1]), hn::Add(sums[2], sums[3]));
    hn::Store(hn::Add(sum, hn::Load(d, own + group_lags * lanes)), d, own + group_lags * lanes);
  }
}

/// Each lag's densities are first copied to aligned vectors, which load twice as fast.
template <class Real, int Lanes>
void apply_in_vectors(const LagGroup<Real>& group, const GroupOperands<Real>& operands) {
  const hn::CappedTag<Real, Lanes> d;
  const hn::CappedTag<double, Lanes> wide;
  constexpr int64_t lanes = hn::MaxLanes(decltype(d)());
  const int64_t sums_stride = lanes_with_padding<Real>(operands.lanes);
  const int64_t sources = operands.sources;
  const int64_t stride = operands.stride;
  const auto scale = hn::Set(wide, group.scale);
  for (int64_t lane = 0; lane < operands.lanes; lane += lanes) {
    const Real* densities = operands.densities + lane;
    Real* column = operands.scratch;
    for (const int64_t place : group.places) {
#pragma GCC unroll 4
      for (int lag = 0; lag < group_lags; ++lag)
        hn::Store(hn::LoadU(d, densities + place * stride + (group_lags - 1 - lag) * sources), d,
                  column + lag * lanes);
      hn::Store(hn::Zero(d), d, column + group_lags * lanes);
      // The sums, and the next vector's densities, arrive while the rows are multiplied.
      for (int64_t part = 0; part < lanes; part += near_vector_bytes / sizeof(double))
        hwy::Prefetch(operands.sums + lane + place * sums_stride + part);
      hwy::Prefetch(densities + place * stride + (group_lags - 1) * sources + 2 * lanes - 1);
      column += vectors_per_column * lanes;
    }
    multiply_rows(d, group, operands.scratch);
    column = operands.scratch + group_lags * lanes;
    double* sums = operands.sums + lane;
    for (const int64_t place : group.places) {
      for (int64_t part = 0; part < lanes; part += hn::MaxLanes(wide)) {
        double* target = sums + place * sums_stride + part;
        auto term = hn::Load(hn::Rebind<Real, decltype(wide)>(), column + part);
        if constexpr (std::is_same_v<Real, double>)
          hn::StoreU(hn::Add(term, hn::LoadU(wide, target)), wide, target);
        else
          hn::StoreU(hn::MulAdd(scale, hn::PromoteTo(wide, term), hn::LoadU(wide, target)), wide,
                     target);
      }
      column += vectors_per_column * lanes;
    }
  }
}

void apply_recent_group(const LagGroup<double>& group, const GroupOperands<double>& operands) {
  if (operands.lanes > 4) return apply_in_vectors<double, 8>(group, operands);
  if (operands.lanes > 2) return apply_in_vectors<double, 4>(group, operands);
  if (operands.lanes > 1) return apply_in_vectors<double, 2>(group, operands);
  apply_in_vectors<double, 1>(group, operands);
}

void apply_later_group(const LagGroup<float>& group, const GroupOperands<float>& operands) {
  if (operands.lanes > 8) return apply_in_vectors<float, 16>(group, operands);
  if (operands.lanes > 4) return apply_in_vectors<float, 8>(group, operands);
  apply_in_vectors<float, 4>(group, operands);
}

}  // namespace
}  // namespace tdbem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem {

HWY_EXPORT(apply_recent_group);
HWY_EXPORT(apply_later_group);

void apply_group(const LagGroup<double>& group, const GroupOperands<double>& operands) {
  HWY_DYNAMIC_DISPATCH(apply_recent_group)(group, operands);
}

void apply_group(const LagGroup<float>& group, const GroupOperands<float>& operands) {
  HWY_DYNAMIC_DISPATCH(apply_later_group)(group, operands);
}

}  // namespace tdbem
#endif
