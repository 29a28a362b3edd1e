#include "history/fast/mode_blocks.hpp"

#include <hwy/cache_control.h>

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "history/fast/mode_blocks.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "history/fast/mode_blocks-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tdbem::HWY_NAMESPACE::modes {
namespace {

/// Successive products take the neighbouring blocks, of more rows than the processor can foresee.
constexpr int neighbours_ahead = 2;

HWY_INLINE Vector pair_in_turn(const float* pair, [[maybe_unused]] int lane) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(tag, pair[lane % 2]);
#else
  double both = 0;
  hwy::CopyBytes<sizeof(both)>(pair, &both);
  return hn::BitCast(tag, hn::Set(hn::Repartition<double, decltype(tag)>(), both));
#endif
}

template <int Rows, MatrixOrder Order>
void multiply_rows(const BlockProduct& product, int64_t first_row) {
  constexpr bool by_columns = Order == MatrixOrder::by_columns;
  constexpr bool has_pairs = Order == MatrixOrder::pairs_by_rows;
  const int64_t stride = product.matrix.stride;
  const int64_t from_stride = product.from.stride;
  const int64_t to_stride = product.to.stride;
  ModeBlock* const to = product.to.blocks + first_row * to_stride;
  for (int lane = 0; lane < mode_lanes; lane += lanes) {
    Vector sums[Rows];
#pragma GCC unroll 12
    for (int row = 0; row < Rows; ++row) {
      sums[row] = product.adds ? load(to[row * to_stride], lane) : hn::Zero(tag);
      if (by_columns) hwy::Prefetch(to + row * to_stride + neighbours_ahead);
    }
    const float* factors = product.matrix.values + first_row * (by_columns ? 1 : stride);
    for (int64_t column = 0; column < product.columns; ++column) {
      const ModeBlock* const from = product.from.blocks + column * from_stride;
      if (by_columns) hwy::Prefetch(from + neighbours_ahead);
      const Vector values = load(*from, lane);
#pragma GCC unroll 12
      for (int row = 0; row < Rows; ++row) {
        const float* factor = factors + row * (by_columns ? 1 : stride);
        sums[row] = hn::MulAdd(has_pairs ? pair_in_turn(factor, lane) : hn::Set(tag, *factor),
                               values, sums[row]);
      }
      factors += by_columns ? stride : has_pairs ? 2 : 1;
    }
#pragma GCC unroll 12
    for (int row = 0; row < Rows; ++row) store(sums[row], to[row * to_stride], lane);
  }
}

/// Their sums fit the registers of every target, and are enough to hide the latency of a product.
constexpr int most_rows = 12;

template <MatrixOrder Order, int... Rows>
constexpr auto row_kernels(std::integer_sequence<int, Rows...> /*rows*/) {
  return std::array{multiply_rows<Rows + 1, Order>...};
}

void multiply_blocks(const BlockProduct& product) {
  constexpr std::make_integer_sequence<int, most_rows> rows;
  static constexpr std::array kernels = {row_kernels<MatrixOrder::by_columns>(rows),
                                         row_kernels<MatrixOrder::by_rows>(rows),
                                         row_kernels<MatrixOrder::pairs_by_rows>(rows)};
  for (int64_t left = product.rows; left > 0;) {
    const int64_t taken = left <= most_rows ? left : std::min<int64_t>(left / 2, most_rows);
    kernels[static_cast<int>(product.matrix.order)][taken - 1](product, product.rows - left);
    left -= taken;
  }
}

void add_and_subtract(ModeBlock* a, ModeBlock* b, int64_t count) {
  for (int64_t block = 0; block < count; ++block) {
    for (int lane = 0; lane < mode_lanes; lane += lanes) {
      const Vector first = load(a[block], lane);
      const Vector second = load(b[block], lane);
      store(hn::Add(first, second), a[block], lane);
      store(hn::Sub(first, second), b[block], lane);
    }
  }
}

void fold_row(int64_t half, const float* HWY_RESTRICT values, float* HWY_RESTRICT pairs) {
  for (int64_t k = 0; k < half; ++k) {
    pairs[2 * k] = values[half + k] + values[half - 1 - k];
    pairs[2 * k + 1] = values[half + k] - values[half - 1 - k];
  }
}

void unfold_row(int64_t half, const float* HWY_RESTRICT pairs, float* HWY_RESTRICT values) {
  for (int64_t k = 0; k < half; ++k) values[half + k] = pairs[2 * k] + pairs[2 * k + 1];
  for (int64_t k = 0; k < half; ++k) values[half - 1 - k] = pairs[2 * k] - pairs[2 * k + 1];
}

}  // namespace
}  // namespace tdbem::HWY_NAMESPACE::modes

namespace tdbem::HWY_NAMESPACE {
using modes::add_and_subtract;
using modes::fold_row;
using modes::multiply_blocks;
using modes::unfold_row;
}  // namespace tdbem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem {

HWY_EXPORT(multiply_blocks);
HWY_EXPORT(add_and_subtract);
HWY_EXPORT(fold_row);
HWY_EXPORT(unfold_row);

void multiply_blocks(const BlockProduct& product) {
  HWY_DYNAMIC_DISPATCH(multiply_blocks)(product);
}

void add_and_subtract(ModeBlock* a, ModeBlock* b, int64_t count) {
  HWY_DYNAMIC_DISPATCH(add_and_subtract)(a, b, count);
}

void fold_row(int64_t half, const float* values, float* pairs) {
  HWY_DYNAMIC_DISPATCH(fold_row)(half, values, pairs);
}

void unfold_row(int64_t half, const float* pairs, float* values) {
  HWY_DYNAMIC_DISPATCH(unfold_row)(half, pairs, values);
}

}  // namespace tdbem
#endif
