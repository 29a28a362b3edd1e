#include "linalg/substitution.hpp"

#include <array>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/substitution.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tdbem::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Panel = PanelFactor::Panel;

/// In values. The processor's own prefetching does not keep up with the factor.
constexpr int64_t fetched_ahead = 256;

template <int Lanes, int Width>
void forward(const PanelFactor& factor, const Panel& panel, double* x, int64_t stride) {
  const hn::CappedTag<double, Lanes> d;
  const double* values = factor.values.data() + panel.first_value;
  hn::Vec<decltype(d)> own[Width];
  for (int i = 0; i < Width; ++i) {
    double* target = x + (panel.first_column + i) * stride;
    own[i] = hn::LoadU(d, target);
    for (int j = 0; j < i; ++j) own[i] = hn::NegMulAdd(hn::Set(d, *values++), own[j], own[i]);
    hn::StoreU(hn::Mul(own[i], hn::Set(d, factor.inverse_pivots[panel.first_column + i])), d,
               target);
  }
  for (const int64_t row : std::span(factor.rows.data() + panel.first_row, panel.height)) {
    hwy::Prefetch(values + fetched_ahead);
    auto rest = hn::LoadU(d, x + row * stride);
    for (int j = 0; j < Width; ++j) rest = hn::NegMulAdd(hn::Set(d, *values++), own[j], rest);
    hn::StoreU(rest, d, x + row * stride);
  }
}

template <int Lanes, int Width>
void backward(const PanelFactor& factor, const Panel& panel, double* x, int64_t stride) {
  const hn::CappedTag<double, Lanes> d;
  const double* triangle = factor.values.data() + panel.first_value;
  const int32_t* rows = factor.rows.data() + panel.first_row;
  hn::Vec<decltype(d)> own[Width];
  for (int i = 0; i < Width; ++i) own[i] = hn::LoadU(d, x + (panel.first_column + i) * stride);
  // From the end, so that the whole factor is read as one falling stream.
  for (int64_t row = panel.height - 1; row >= 0; --row) {
    const double* values = triangle + Width * (Width - 1) / 2 + row * Width;
    hwy::Prefetch(values - fetched_ahead);
    const auto known = hn::LoadU(d, x + rows[row] * stride);
    for (int j = 0; j < Width; ++j) own[j] = hn::NegMulAdd(hn::Set(d, values[j]), known, own[j]);
  }
  for (int i = Width - 1; i >= 0; --i) {
    hn::StoreU(own[i], d, x + (panel.first_column + i) * stride);
    for (int j = 0; j < i; ++j)
      own[j] = hn::NegMulAdd(hn::Set(d, triangle[i * (i - 1) / 2 + j]), own[i], own[j]);
  }
}

template <int Lanes, int... Widths>
void substitute_in_vectors(const PanelFactor& factor, double* x, int64_t stride,
                           std::integer_sequence<int, Widths...>) {
  constexpr int lanes = hn::MaxLanes(hn::CappedTag<double, Lanes>());
  constexpr std::array forwards = {forward<lanes, Widths + 1>...};
  constexpr std::array backwards = {backward<lanes, Widths + 1>...};
  for (const Panel& panel : factor.panels)
    for (int64_t lane = 0; lane < stride; lane += lanes)
      forwards[panel.width - 1](factor, panel, x + lane, stride);
  for (auto panel = factor.panels.rbegin(); panel != factor.panels.rend(); ++panel)
    for (int64_t lane = 0; lane < stride; lane += lanes)
      backwards[panel->width - 1](factor, *panel, x + lane, stride);
}

void substitute(const PanelFactor& factor, double* x, int64_t count) {
  constexpr auto widths = std::make_integer_sequence<int, PanelFactor::widest>();
  if (count % 8 == 0) return substitute_in_vectors<8>(factor, x, count, widths);
  if (count % 4 == 0) return substitute_in_vectors<4>(factor, x, count, widths);
  if (count % 2 == 0) return substitute_in_vectors<2>(factor, x, count, widths);
  substitute_in_vectors<1>(factor, x, count, widths);
}

}  // namespace
}  // namespace tdbem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem {
namespace {

/// Whether the next column has this one's rows, apart from its pivot.
bool continues(const FactorColumn& column, const FactorColumn& next) {
  return column.rows.size() == next.rows.size() + 1 && column.rows[1] == next.rows[0];
}

}  // namespace

PanelFactor make_panel_factor(int64_t size, const std::function<FactorColumn(int64_t)>& column_of) {
  PanelFactor factor;
  size_t entries = 0;
  for (int64_t column = 0; column < size; ++column) entries += column_of(column).values.size() - 1;
  factor.values.reserve(entries);
  for (int32_t first = 0; first < size;) {
    int32_t width = 1;
    while (width < PanelFactor::widest && first + width < size &&
           continues(column_of(first + width - 1), column_of(first + width)))
      ++width;
    const auto below = column_of(first).rows.subspan(width);
    factor.panels.push_back({first, width, static_cast<int32_t>(below.size()),
                             std::ssize(factor.rows), std::ssize(factor.values)});
    factor.rows.insert(factor.rows.end(), below.begin(), below.end());
    std::array<std::span<const double>, PanelFactor::widest> columns;
    for (int j = 0; j < width; ++j) {
      columns[j] = column_of(first + j).values;
      factor.inverse_pivots.push_back(1 / columns[j][0]);
    }
    for (int64_t i = 0; i < width + std::ssize(below); ++i)
      for (int j = 0; j < width && j < i; ++j) factor.values.push_back(columns[j][i - j]);
    first += width;
  }
  return factor;
}

HWY_EXPORT(substitute);

void substitute(const PanelFactor& factor, double* x, int64_t count) {
  HWY_DYNAMIC_DISPATCH(substitute)(factor, x, count);
}

}  // namespace tdbem
#endif
