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

/// One of a cell's simplices, as `Sum::Values` at a rule's outer points. It has an edge for every
/// coordinate, zero for those of the other simplices: products cost less than branches would.
template <class Sum>
class SimplexMap {
 public:
  using Values = typename Sum::Values;
  static constexpr size_t size = std::tuple_size_v<Values>;

  HWY_INLINE SimplexMap(const std::array<Values, 5>& corners, int first, const CellRule& rule,
                        Axis::Part part)
      : rule_(rule), first_(spread(corners[first])) {
#pragma GCC unroll 16
    for (int k = 0; k < outer_axes; ++k) {
      const int end =
          first + (rule.axes[k].to - first) * static_cast<int>(rule.axes[k].part == part);
      edges_[k] = difference(spread(corners[end]), first_);
    }
  }

  HWY_INLINE Point<size> operator()(int at) const {
    Point<size> point = first_;
#pragma GCC unroll 16
    for (int k = 0; k < outer_axes; ++k)
      point = advance(point, hn::LoadU(Tag(), &rule_.coordinates[k][at]), edges_[k]);
    return point;
  }

 private:
  static HWY_INLINE Point<size> spread(const Values& values) {
    Point<size> point;
#pragma GCC unroll 16
    for (size_t c = 0; c < size; ++c) point[c] = all(values[c]);
    return point;
  }

  const CellRule& rule_;
  Point<size> first_;
  std::array<Point<size>, outer_axes> edges_;
};

HWY_INLINE Real eta_jacobian(const CellRule& rule, Real eta) {
  const auto& [first, second, third] = rule.eta_jacobian;
  return hn::MulAdd(all(first[1]), eta, all(first[0])) *
         hn::MulAdd(all(second[1]), eta, all(second[0])) *
         hn::MulAdd(all(third[1]), eta, all(third[0]));
}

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

/// Calls `sum.add(point, r, weight)` for all points of a rule on a cell.
template <bool Singular, class Sum>
class CellWalk {
 public:
  using Corners = std::array<typename Sum::Values, 5>;

  HWY_INLINE CellWalk(const Cell& cell, const Corners& corners, const CellRule& rule, double radius)
      : in_singular_(corners, 0, rule, Axis::Part::singular),
        in_regular_(corners, cell.shape.singular, rule, Axis::Part::regular),
        in_base_(corners, cell.shape.base_start(), rule, Axis::Part::base),
        cell_(cell),
        rule_(rule),
        radius_(radius) {}

  HWY_INLINE void operator()(Sum& sum) const {
    // The crossings of a batch are found ahead of their use, so that their roots overlap in time.
    constexpr int batch = 8;
    std::array<Real, batch> crossings;
    for (int first = 0; first < rule_.outer_size; first += batch * lanes) {
      const int count = std::min((rule_.outer_size - first + lanes - 1) / lanes, batch);
      for (int k = 0; k < count; ++k) crossings[k] = crossing_at(first + k * lanes);
      for (int k = 0; k < count; ++k) add_segments(first + k * lanes, crossings[k], sum);
    }
  }

 private:
  [[nodiscard]] HWY_INLINE Real crossing_at(int at) const {
    if (cell_.shape.stretch == Stretch::whole) return all(1);
    const auto a = in_regular_(at);
    return crossing(a, difference(in_base_(at), a), radius_);
  }

  /// Runs over η, from A towards B, for one vector of outer points.
  HWY_INLINE void add_segments(int at, Real eta_star, Sum& sum) const {
    const auto a = in_regular_(at);
    const auto step = difference(in_base_(at), a);
    const bool outside = Singular && cell_.shape.stretch == Stretch::outside;
    const Real low = outside ? eta_star : all(0);
    const Real length = outside ? all(1) - eta_star : eta_star;
    const Real outer_weight = all(cell_.jacobian) * hn::LoadU(Tag(), &rule_.weights[at]) * length;
    for (int i = 0; i < rule_.eta.size(); ++i) {
      const Real eta = hn::MulAdd(length, all(rule_.eta.nodes[i]), low);
      const Real weight = outer_weight * all(rule_.eta.weights[i]) * eta_jacobian(rule_, eta);
      const auto point = advance(a, eta, step);
      if constexpr (Singular) {
        add_ray(in_singular_(at), point, weight, cell_.shape, rule_.xi, radius_, sum);
      } else {
        sum.add(point, hn::Sqrt(dot_z(point, point)), weight);
      }
    }
  }

  SimplexMap<Sum> in_singular_;
  SimplexMap<Sum> in_regular_;
  SimplexMap<Sum> in_base_;
  const Cell& cell_;
  const CellRule& rule_;
  double radius_;
};

template <class Sum>
HWY_INLINE void walk(const Cell& cell, const CellRule& rule, double radius, Sum& sum) {
  std::array<typename Sum::Values, 5> corners;
  for (size_t i = 0; i < corners.size(); ++i) corners[i] = sum.values_at(cell.corners[i]);
  if (cell.shape.singular == 0) {
    CellWalk<false, Sum>(cell, corners, rule, radius)(sum);
    return;
  }
  // A gap that was closed must not reopen.
  for (int i = 0; i < cell.shape.singular; ++i) std::fill_n(corners[i].begin(), 3, 0.0);
  CellWalk<true, Sum>(cell, corners, rule, radius)(sum);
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
