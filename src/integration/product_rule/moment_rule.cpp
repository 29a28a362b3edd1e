#include "integration/product_rule/moment_rule.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "integration/product_rule/moment_rule.cpp"
#include <hwy/foreach_target.h>

#include "integration/simd/pair_sums-inl.hpp"
#include "quadrature/simplex.hpp"

HWY_BEFORE_NAMESPACE();
namespace tdbem::pairs::HWY_NAMESPACE {
namespace {

constexpr int most_rule_points = MomentRule::most_axis_points * MomentRule::most_axis_points;

/// The dipoles' moments are those of 1/r³, and it takes two more of them to multiply by r².
constexpr int moments_for_dipoles = 2;
constexpr int moment_capacity = MomentRule::most_moments + moments_for_dipoles;

/// Of the range of r, relative to r. A narrower one would be rounding.
constexpr double least_half_range = 0x1p-40;

/// A triangle's rule, with its weights times each barycentric coordinate.
struct ShapeRule {
  explicit ShapeRule(int axis_points) : rule(triangle_rule(2 * axis_points - 1)) {
    for (int k = 0; k < rule.size(); ++k)
      for (int a = 0; a < 3; ++a) weights[k][a] = rule.weights[k] * rule.point(k)[a];
  }

  const SimplexRule& rule;
  double weights[most_rule_points][3] = {};
};

/// A pair in each lane. Lengths are in steps, and t runs from -1 to 1 over the pair's range of r.
class MomentIntegrator {
 public:
  MomentIntegrator(const PairRequest& request, MomentRule rule)
      : request_(request),
        wanted_(request.integrands),
        x_rule_(rule.x_points),
        y_rule_(rule.y_points),
        cut_moments_(rule.cut_moments),
        count_(std::max(rule.cut_moments, Integrands::highest_degree + 1)) {}

  void integrate(const LanePairs& pairs, int used) {
    const V per_length = splat(1 / request_.step_length);
    const V nearest = collect(pairs, [](const TrianglePair& pair) { return pair.nearest; });
    const V farthest = collect(pairs, [](const TrianglePair& pair) { return pair.farthest; });
    middle_ = splat(0.5) * per_length * (farthest + nearest);
    half_range_ =
        hn::Max(splat(0.5) * per_length * (farthest - nearest), splat(least_half_range) * middle_);
    placed_ = place(pairs, per_length);
    find_moments(collect_areas(pairs) * per_length * splat(0.25 / std::numbers::pi));
    if (wanted_.dipoles) find_dipole_moments(pairs);
    for (int k = 0; k < count_; ++k) {
      V sum = linear_[0][k];
      for (int shapes = 1; shapes < 9; ++shapes) sum = sum + linear_[shapes][k];
      constant_[k] = sum;
    }
    if (cut_moments_ > 0) add_cutting_radii(pairs, used);
    add_last_radius(pairs, used);
  }

 private:
  /// Fills `linear_` with the moments of λ_a μ_b / r, or with dipoles of λ_a μ_b / r³.
  HWY_INLINE void find_moments(V scale) {
    for (int k = 0; k < y_rule_.rule.size(); ++k) {
      const std::span<const double> shares = y_rule_.rule.point(k);
      y_points_[k] = placed_.offset + real<1>(shares[1]) * placed_.y_sides[0] +
                     real<1>(shares[2]) * placed_.y_sides[1];
      y_points_[k].z = y_points_[k].z * y_points_[k].z;
    }
    switch (count_ + (wanted_.dipoles ? moments_for_dipoles : 0)) {
      case 3: return sum_over_points<3>(scale);
      case 4: return sum_over_points<4>(scale);
      case 5: return sum_over_points<5>(scale);
      case 6: return sum_over_points<6>(scale);
      case 8: return sum_over_points<8>(scale);
      case 10: return sum_over_points<10>(scale);
      default: return sum_over_points<moment_capacity>(scale);
    }
  }

  template <int Count>
  HWY_NOINLINE void sum_over_points(V scale) {
    for (V* moments : linear_)
      for (int k = 0; k < Count; ++k) moments[k] = splat(0);
    const V slope = splat(1) / half_range_;
    const V start = middle_ * slope;
    const int y_count = y_rule_.rule.size();
    for (int i = 0; i < x_rule_.rule.size(); ++i) {
      const std::span<const double> shares = x_rule_.rule.point(i);
      const Vector<1> x =
          real<1>(shares[1]) * placed_.x_sides[0] + real<1>(shares[2]) * placed_.x_sides[1];
      // Roots and divisions overlap in time if they come first.
      V t[most_rule_points];
      V kernel[most_rule_points];
      for (int j = 0; j < y_count; ++j) {
        const V along = rounded(y_points_[j].x - x.x);
        const V across = rounded(y_points_[j].y - x.y);
        const V squared =
            hn::MulAdd(along, along, hn::MulAdd(across, across, rounded(y_points_[j].z)));
        const V r = hn::Sqrt(squared);
        t[j] = hn::MulSub(r, slope, start);
        kernel[j] = scale / (wanted_.dipoles ? r * squared : r);
      }
      V sums[Count][3];
      for (int k = 0; k < Count; ++k) sums[k][0] = sums[k][1] = sums[k][2] = splat(0);
      for (int j = 0; j < y_count; ++j) {
        V power = kernel[j];
        HWY_UNROLL(12)
        for (int k = 0; k < Count; ++k, power = power * t[j])
          for (int b = 0; b < 3; ++b)
            sums[k][b] = hn::MulAdd(power, splat(y_rule_.weights[j][b]), sums[k][b]);
      }
      for (int a = 0; a < 3; ++a) {
        const V weight = splat(x_rule_.weights[i][a]);
        HWY_UNROLL(12)
        for (int k = 0; k < Count; ++k)
          for (int b = 0; b < 3; ++b)
            linear_[3 * a + b][k] = hn::MulAdd(weight, sums[k][b], linear_[3 * a + b][k]);
      }
    }
  }

  /// A dipole's numerator is the height of one panel over the other, which is linear on it.
  HWY_INLINE void find_dipole_moments(const LanePairs& pairs) {
    const Real<1> per_area{{splat(std::pow(request_.step_length, -2))}};
    const auto heights = [](const FramedTriangle& of, const FramedTriangle& over) {
      const double first = dot(over.normal, of.origin - over.origin);
      return Vec3{first, first + dot(over.normal, of.side1), first + dot(over.normal, of.side2)};
    };
    const Vector<1> x_heights = per_area * collect_vector(pairs, [&](const TrianglePair& p) {
                                  return heights(*p.x, *p.y);
                                });
    const Vector<1> y_heights = per_area * collect_vector(pairs, [&](const TrianglePair& p) {
                                  return heights(*p.y, *p.x);
                                });
    for (int k = 0; k < count_; ++k) {
      const auto three = [&](int first, int stride) HWY_ATTR {
        return Vector<1>{{{linear_[first][k]}},
                         {{linear_[first + stride][k]}},
                         {{linear_[first + 2 * stride][k]}}};
      };
      for (int corner = 0; corner < 3; ++corner) {
        dipoles_[corner][k] = rounded(dot(x_heights, three(corner, 3)));
        dipoles_[3 + corner][k] = rounded(dot(y_heights, three(3 * corner, 1)));
      }
    }
    for (V* moments : linear_)
      for (int factor = 0; factor < moments_for_dipoles; ++factor)
        for (int k = 0; k < count_ + 1 - factor; ++k)
          moments[k] = hn::MulAdd(half_range_, moments[k + 1], middle_ * moments[k]);
  }

  /// Calls `visit(place, moments, degree)` for each integrand. A dipole lacks its factor R.
  template <class Visit>
  HWY_INLINE void for_each_integrand(const Visit& visit) const {
    for (int j = 0; j <= wanted_.constant_degree; ++j) visit(Integrands::constant(j), constant_, j);
    for (int j = 0; j <= wanted_.linear_degree; ++j)
      for (int k = 0; k < 9; ++k) visit(wanted_.linear(j, 0, k), linear_[k], j);
    for (int k = 0; wanted_.dipoles && k < 6; ++k) visit(wanted_.dipole_y(k), dipoles_[k], 0);
  }

  HWY_INLINE void store(V value, V radius, int place) {
    hn::Store(place < wanted_.dipole_y(0) ? value : value * radius, Tag(), values_[place]);
  }

  HWY_INLINE void add_last_radius(const LanePairs& pairs, int used) {
    const V radius = collect(pairs, [](const TrianglePair& pair) { return pair.range.last; });
    const V depth = radius - middle_;
    for_each_integrand([&](int place, const V* moments, int degree) HWY_ATTR {
      V powers[] = {moments[0], moments[1], moments[2]};
      for (int j = degree; j > 0; --j)
        for (int k = 0; k < j; ++k)
          powers[k] = hn::NegMulAdd(half_range_, powers[k + 1], depth * powers[k]);
      store(powers[0], radius, place);
    });
    for (int lane = 0; lane < used; ++lane)
      add_values(*pairs[lane], wanted_.count(), pairs[lane]->range.last, values_[0] + lane, lanes);
  }

  HWY_INLINE void add_cutting_radii(const LanePairs& pairs, int used) {
    switch (cut_moments_) {
      case 4: return add_cuts<4>(pairs, used);
      case 6: return add_cuts<6>(pairs, used);
      case 8: return add_cuts<8>(pairs, used);
      default: return add_cuts<MomentRule::most_moments>(pairs, used);
    }
  }

  template <int Count>
  HWY_NOINLINE void add_cuts(const LanePairs& pairs, int used) {
    constexpr int terms = Count + 3 + Integrands::highest_degree;
    const TruncatedPowerTable& table = truncated_power_table(Count);
    const V scales[] = {splat(1), half_range_, half_range_ * half_range_};
    V polynomials[most_values][terms];
    for_each_integrand([&](int place, const V* moments, int degree) HWY_ATTR {
      for (int m = 0; m < terms; ++m) {
        V sum = splat(0);
        for (int k = 0; k < Count; ++k)
          sum = hn::MulAdd(moments[k], splat(table[degree][k][m]), sum);
        polynomials[place][m] = sum * scales[degree];
      }
    });

    int32_t most_cuts = 0;
    for (const TrianglePair* pair : pairs) most_cuts = std::max(most_cuts, pair->range.count() - 1);
    const int count = wanted_.count();
    const V slope = splat(1) / half_range_;
    V radius = collect(pairs, [](const TrianglePair& pair) { return pair.range.first; });
    for (int32_t cut = 0; cut < most_cuts; ++cut, radius = radius + splat(1)) {
      const V t = hn::Min((radius - middle_) * slope, splat(1));
      V powers[terms] = {splat(1), t};
      for (int m = 2; m < terms; ++m) powers[m] = powers[m / 2] * powers[m - m / 2];
      for (int place = 0; place < count; ++place) {
        V sum = polynomials[place][0];
        for (int m = 1; m < terms; ++m) sum = hn::MulAdd(polynomials[place][m], powers[m], sum);
        store(sum, radius, place);
      }
      for (int lane = 0; lane < used; ++lane)
        if (const RadiusRange range = pairs[lane]->range; range.first + cut < range.last)
          add_values(*pairs[lane], count, range.first + cut, values_[0] + lane, lanes);
    }
  }

  const PairRequest& request_;
  Integrands wanted_;
  ShapeRule x_rule_;
  ShapeRule y_rule_;
  int cut_moments_;
  int count_;  ///< Of the moments of each integrand.

  V middle_;
  V half_range_;
  Placement<1> placed_;
  Vector<1> y_points_[most_rule_points];  ///< In the frame of x, with the height squared.
  V constant_[moment_capacity];
  V linear_[9][moment_capacity];
  V dipoles_[6][moment_capacity];
  HWY_ALIGN double values_[most_values][lanes];
};

}  // namespace

void integrate_moments(const PairRequest& request, MomentRule rule,
                       std::span<const TrianglePair* const> list) {
  MomentIntegrator integrator(request, rule);
  for (size_t first = 0; first < list.size(); first += lanes)
    integrator.integrate(lane_pairs(list, first),
                         static_cast<int>(std::min<size_t>(lanes, list.size() - first)));
}

}  // namespace tdbem::pairs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem::pairs {

HWY_EXPORT(integrate_moments);

void integrate_by_moments(const PairRequest& request, MomentRule rule,
                          std::span<const TrianglePair* const> list) {
  HWY_DYNAMIC_DISPATCH(integrate_moments)(request, rule, list);
}

}  // namespace tdbem::pairs
#endif
