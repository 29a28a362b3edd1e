#include "integration/pyramid_kernel.hpp"

#include <algorithm>
#include <limits>

// Vectors of unknown size cannot be members or elements; those machines have fixed ones too.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "integration/pyramid_kernel.cpp"
#include <hwy/foreach_target.h>  // IWYU pragma: keep
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tdbem::pyramids::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, CellRule::lanes>;
using Real = hn::Vec<Tag>;
constexpr int lanes = static_cast<int>(hn::MaxLanes(Tag()));

/// z = x - y, and then further affine functions of (x, y) that a sum needs.
template <size_t Size>
using Point = std::array<Real, Size>;

HWY_INLINE Real all(double value) { return hn::Set(Tag(), value); }
HWY_INLINE double total(Real values) { return hn::GetLane(hn::SumOfLanes(Tag(), values)); }

template <size_t Size>
HWY_INLINE Real dot_z(const Point<Size>& a, const Point<Size>& b) {
  return hn::MulAdd(a[0], b[0], hn::MulAdd(a[1], b[1], a[2] * b[2]));
}

template <size_t Size>
HWY_INLINE Real dot_z(const Point<Size>& a, const Vec3& b) {
  return hn::MulAdd(a[0], all(b.x), hn::MulAdd(a[1], all(b.y), a[2] * all(b.z)));
}

template <size_t Size>
HWY_INLINE Point<Size> advance(const Point<Size>& start, Real share, const Point<Size>& step) {
  Point<Size> point;
#pragma GCC unroll 16
  for (size_t c = 0; c < Size; ++c) point[c] = hn::MulAdd(share, step[c], start[c]);
  return point;
}

template <size_t Size>
HWY_INLINE Point<Size> difference(const Point<Size>& a, const Point<Size>& b) {
  Point<Size> point;
#pragma GCC unroll 16
  for (size_t c = 0; c < Size; ++c) point[c] = a[c] - b[c];
  return point;
}

HWY_INLINE Real raised(Real base, int exponent) {
  Real product = all(1);
  for (int k = 0; k < exponent; ++k) product = product * base;
  return product;
}

/// The paper's λ* or η*: where a + η step leaves the radius. Neither form of the root cancels.
template <size_t Size>
HWY_INLINE Real crossing(const Point<Size>& a, const Point<Size>& step, double radius) {
  const Real room = hn::Max(all(radius * radius) - dot_z(a, a), all(0));
  const Real slope = dot_z(a, step);
  const Real length = dot_z(step, step);
  const Real sum = hn::Sqrt(hn::MulAdd(slope, slope, length * room)) + hn::Abs(slope);
  const auto outwards = hn::Gt(slope, all(0));
  const Real divisor =
      hn::Max(hn::IfThenElse(outwards, sum, length), all(std::numeric_limits<double>::min()));
  return hn::Min(hn::IfThenElse(outwards, room, sum) / divisor, all(1));
}

/// A cell's map from a rule's points, with `Sum::Values` at each corner.
template <class Sum>
class CellMap {
 public:
  static constexpr size_t size = std::tuple_size_v<typename Sum::Values>;

  HWY_INLINE CellMap(const Cell& cell, const CellRule& rule, const Sum& sum)
      : shape_(cell.shape), rule_(rule) {
    for (size_t i = 0; i < values_.size(); ++i) values_[i] = sum.values_at(cell.corners[i]);
    for (int i = 0; i < shape_.singular; ++i) std::fill_n(values_[i].begin(), 3, 0.0);
    // The simplices' later corners become edges.
    const int base = shape_.base_start();
    for (int i = 1; i < std::ssize(values_); ++i) {
      const int first = i < shape_.singular ? 0 : (i < base ? shape_.singular : base);
      if (i == first) continue;
#pragma GCC unroll 16
      for (size_t c = 0; c < size; ++c) values_[i][c] -= values_[first][c];
    }
  }

  [[nodiscard]] HWY_INLINE Point<size> in_singular(int at) const {
    return in_simplex(0, shape_.singular, 0, at);
  }
  [[nodiscard]] HWY_INLINE Point<size> in_regular(int at) const {
    return in_simplex(shape_.singular, shape_.regular, std::max(shape_.singular - 1, 0), at);
  }
  [[nodiscard]] HWY_INLINE Point<size> in_base(int at) const {
    const int used = std::max(shape_.singular - 1, 0) + std::max(shape_.regular - 1, 0);
    return in_simplex(shape_.base_start(), shape_.base_dimension() + 1, used, at);
  }

 private:
  [[nodiscard]] HWY_INLINE Point<size> spread(int corner) const {
    Point<size> point;
#pragma GCC unroll 16
    for (size_t c = 0; c < size; ++c) point[c] = all(values_[corner][c]);
    return point;
  }

  [[nodiscard]] HWY_INLINE Point<size> in_simplex(int first, int corners, int coordinate,
                                                  int at) const {
    Point<size> point = spread(first);
    for (int k = 1; k < corners; ++k) {
      const Real share = hn::LoadU(Tag(), &rule_.coordinates[coordinate + k - 1][at]);
      point = advance(point, share, spread(first + k));
    }
    return point;
  }

  CellShape shape_;
  const CellRule& rule_;
  std::array<typename Sum::Values, 5> values_;
};

/// The Jacobian (1 - η)^dim(A) η^dim(B), as three linear factors so that it needs no branch.
class EtaJacobian {
 public:
  HWY_INLINE explicit EtaJacobian(const CellShape& shape) {
    const int falling = std::max(shape.regular - 1, 0);
    for (int k = 0; k < outer_axes; ++k) {
      const bool rising = k >= falling && k < falling + shape.base_dimension();
      offsets_[k] = rising ? 0 : 1;
      slopes_[k] = static_cast<int>(rising) - static_cast<int>(k < falling);
    }
  }

  HWY_INLINE Real operator()(Real eta) const {
    return factor(0, eta) * factor(1, eta) * factor(2, eta);
  }

 private:
  [[nodiscard]] HWY_INLINE Real factor(int k, Real eta) const {
    return hn::MulAdd(all(slopes_[k]), eta, all(offsets_[k]));
  }

  std::array<double, outer_axes> offsets_{};
  std::array<double, outer_axes> slopes_{};
};

/// Runs over ξ, from the singular point `start` towards `end`, until that or the radius is reached.
template <class Sum, size_t Size>
HWY_INLINE void add_ray(const Point<Size>& start, const Point<Size>& end, Real weight,
                        const CellShape& shape, const LineRule& rule, double radius, Sum& sum) {
  const Point<Size> step = difference(end, start);
  const Real length = hn::Sqrt(dot_z(end, end));
  const Real reach = hn::Min(all(radius) / length, all(1));
  for (int i = 0; i < rule.size(); ++i) {
    const Real xi = reach * all(rule.nodes[i]);
    const Real jacobian =
        reach * raised(xi, shape.regular_dimension()) * raised(all(1) - xi, shape.singular - 1);
    sum.add(advance(start, xi, step), xi * length, weight * all(rule.weights[i]) * jacobian);
  }
}

/// Calls `sum.add(point, r, weight)` for all points of the rule.
template <bool Singular, class Sum>
HWY_INLINE void walk_cell(const Cell& cell, const CellRule& rule, double radius, Sum& sum) {
  const CellMap<Sum> map(cell, rule, sum);
  const EtaJacobian jacobian(cell.shape);
  const Stretch stretch = cell.shape.stretch;
  for (int at = 0; at < rule.outer_size; at += lanes) {
    const auto a = map.in_regular(at);
    const auto step = difference(map.in_base(at), a);
    Real low = all(0);
    Real length = all(1);
    if (stretch != Stretch::whole) length = crossing(a, step, radius);
    if (Singular && stretch == Stretch::outside) {
      low = length;
      length = all(1) - low;
    }
    const Real outer_weight = all(cell.jacobian) * hn::LoadU(Tag(), &rule.weights[at]) * length;
    for (int i = 0; i < rule.eta.size(); ++i) {
      const Real eta = hn::MulAdd(length, all(rule.eta.nodes[i]), low);
      const Real weight = outer_weight * all(rule.eta.weights[i]) * jacobian(eta);
      const auto point = advance(a, eta, step);
      if constexpr (Singular) {
        add_ray(map.in_singular(at), point, weight, cell.shape, rule.xi, radius, sum);
      } else {
        sum.add(point, hn::Sqrt(dot_z(point, point)), weight);
      }
    }
  }
}

template <class Sum>
HWY_INLINE void walk(const Cell& cell, const CellRule& rule, double radius, Sum& sum) {
  if (cell.shape.singular > 0) {
    walk_cell<true>(cell, rule, radius, sum);
  } else {
    walk_cell<false>(cell, rule, radius, sum);
  }
}

/// For sums that depend on z alone.
struct SumOfDistances {
  using Values = std::array<double, 3>;

  [[nodiscard]] static HWY_INLINE Values values_at(const PairPoint& point) {
    const Vec3 z = point.x - point.y;
    return {z.x, z.y, z.z};
  }
};

struct PowerSum : SumOfDistances {
  int power;
  Real value = all(0);

  HWY_INLINE void add(const Point<3>& /*point*/, Real r, Real weight) {
    value = power < 0 ? value + weight / r : hn::MulAdd(weight, raised(r, power), value);
  }
};

/// The integrands with constant weights, of all degrees.
struct ConstantSums : SumOfDistances {
  double radius;
  double inverse_step;
  Point<Integrands::highest_degree + 1> values = {all(0), all(0), all(0)};

  HWY_INLINE void add(const Point<3>& /*point*/, Real r, Real weight) {
    const Real kernel = weight / r;
    const Real depth = (all(radius) - r) * all(inverse_step);
    values[0] = values[0] + kernel;
    values[1] = hn::MulAdd(kernel, depth, values[1]);
    values[2] = hn::MulAdd(kernel * depth, depth, values[2]);
  }
};

/// All the integrands. The shape functions are 1, λ_1 and λ_2 until `finish`.
class ShapeSums {
 public:
  using Values = std::array<double, 7>;

  HWY_INLINE ShapeSums(const IntegrandTerms& terms, double radius)
      : terms_(terms), radius_(radius) {
    for (Point<9>& sums : products_) sums.fill(all(0));
    dipoles_.fill(all(0));
  }

  [[nodiscard]] HWY_INLINE Values values_at(const PairPoint& point) const {
    const Vec3 z = point.x - point.y;
    const Vec3 x = point.x - terms_.x.origin;
    const Vec3 y = point.y - terms_.y.origin;
    return {z.x,
            z.y,
            z.z,
            dot(x, terms_.x.gradients[0]),
            dot(x, terms_.x.gradients[1]),
            dot(y, terms_.y.gradients[0]),
            dot(y, terms_.y.gradients[1])};
  }

  HWY_INLINE void add(const Point<7>& point, Real r, Real weight) {
    const Real inverse = all(1) / r;
    const Real depth = (all(radius_) - r) * all(terms_.inverse_step);
    Real kernel = weight * inverse;
    if (terms_.integrands.dipoles) {
      const Real cubed = kernel * inverse * inverse;
      add_times_shapes(cubed * dot_z(point, terms_.y.normal), point[5], point[6], dipoles_.data());
      add_times_shapes(hn::Neg(cubed) * dot_z(point, terms_.x.normal), point[3], point[4],
                       &dipoles_[3]);
    }
#pragma GCC unroll 16
    for (int j = 0; j <= Integrands::highest_degree; ++j) {
      Real* const sums = products_[j].data();
      if (j <= terms_.integrands.linear_degree) {
        add_times_shapes(kernel, point[5], point[6], sums);
        add_times_shapes(kernel * point[3], point[5], point[6], sums + 3);
        add_times_shapes(kernel * point[4], point[5], point[6], sums + 6);
      } else {
        sums[0] = sums[0] + kernel;
      }
      kernel = kernel * depth;
    }
  }

  HWY_INLINE void finish(std::span<double> sums) const {
    const Integrands& integrands = terms_.integrands;
    for (int j = 0; j <= integrands.constant_degree; ++j)
      sums[Integrands::constant(j)] = total(products_[j][0]);
    for (int j = 0; j <= integrands.linear_degree; ++j) {
      double* const block = &sums[integrands.linear(j, 0, 0)];
      for (int k = 0; k < 9; k += 3) finish_shapes(&products_[j][k], block + k);
      for (int b = 0; b < 3; ++b) block[b] -= block[3 + b] + block[6 + b];
    }
    if (!integrands.dipoles) return;
    finish_shapes(dipoles_.data(), &sums[integrands.dipole_y(0)]);
    finish_shapes(&dipoles_[3], &sums[integrands.dipole_x(0)]);
  }

 private:
  static HWY_INLINE void add_times_shapes(Real value, Real first, Real second, Real* sums) {
    sums[0] = sums[0] + value;
    sums[1] = hn::MulAdd(value, first, sums[1]);
    sums[2] = hn::MulAdd(value, second, sums[2]);
  }

  static HWY_INLINE void finish_shapes(const Real* vectors, double* sums) {
    sums[1] = total(vectors[1]);
    sums[2] = total(vectors[2]);
    sums[0] = total(vectors[0]) - sums[1] - sums[2];
  }

  std::array<Point<9>, Integrands::highest_degree + 1> products_;
  Point<6> dipoles_;
  const IntegrandTerms& terms_;
  double radius_;
};

struct PointList {
  using Values = std::array<double, 9>;

  const PointVisitor& visit;

  [[nodiscard]] static HWY_INLINE Values values_at(const PairPoint& point) {
    const Vec3 z = point.x - point.y;
    return {z.x, z.y, z.z, point.x.x, point.x.y, point.x.z, point.y.x, point.y.y, point.y.z};
  }

  HWY_INLINE void add(const Point<9>& point, Real r, Real weight) {
    std::array<std::array<double, lanes>, 8> rows{};
    for (int c = 0; c < 6; ++c) hn::StoreU(point[3 + c], Tag(), rows[c].data());
    hn::StoreU(r, Tag(), rows[6].data());
    hn::StoreU(weight, Tag(), rows[7].data());
    for (int i = 0; i < lanes; ++i) {
      if (rows[7][i] == 0) continue;
      const Vec3 x = {rows[0][i], rows[1][i], rows[2][i]};
      const Vec3 y = {rows[3][i], rows[4][i], rows[5][i]};
      visit({{x, y}, rows[6][i], rows[7][i]});
    }
  }
};

double power_kernel(const Cell& cell, const CellRule& rule, double radius, int power) {
  PowerSum sum{{}, power};
  walk(cell, rule, radius, sum);
  return total(sum.value);
}

void constant_kernel(const Cell& cell, const CellRule& rule, double radius,
                     const IntegrandTerms& terms, std::span<double> sums) {
  ConstantSums sum{{}, radius, terms.inverse_step};
  walk(cell, rule, radius, sum);
  for (int j = 0; j <= terms.integrands.constant_degree; ++j) sums[j] = total(sum.values[j]);
}

void shape_kernel(const Cell& cell, const CellRule& rule, double radius,
                  const IntegrandTerms& terms, std::span<double> sums) {
  ShapeSums sum(terms, radius);
  walk(cell, rule, radius, sum);
  sum.finish(sums);
}

void point_kernel(const Cell& cell, const CellRule& rule, double radius,
                  const PointVisitor& visit) {
  PointList list{visit};
  walk(cell, rule, radius, list);
}

}  // namespace
}  // namespace tdbem::pyramids::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem::pyramids {

HWY_EXPORT(power_kernel);
HWY_EXPORT(constant_kernel);
HWY_EXPORT(shape_kernel);
HWY_EXPORT(point_kernel);

void sum_integrands(const Cell& cell, const CellRule& rule, double radius,
                    const IntegrandTerms& terms, std::span<double> sums) {
  if (terms.integrands.linear_degree >= 0 || terms.integrands.dipoles) {
    HWY_DYNAMIC_DISPATCH(shape_kernel)(cell, rule, radius, terms, sums);
  } else {
    HWY_DYNAMIC_DISPATCH(constant_kernel)(cell, rule, radius, terms, sums);
  }
}

double sum_power(const Cell& cell, const CellRule& rule, double radius, int power) {
  return HWY_DYNAMIC_DISPATCH(power_kernel)(cell, rule, radius, power);
}

void for_each_point(const Cell& cell, const CellRule& rule, double radius,
                    const PointVisitor& visit) {
  HWY_DYNAMIC_DISPATCH(point_kernel)(cell, rule, radius, visit);
}

}  // namespace tdbem::pyramids
#endif
