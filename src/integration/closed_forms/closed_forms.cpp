#include "integration/closed_forms/closed_forms.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "integration/closed_forms/closed_forms.cpp"
#include <hwy/foreach_target.h>

#include <memory>

#include "integration/closed_forms/perturbation-inl.hpp"
#include "integration/closed_forms/weights-inl.hpp"
#include "integration/simd/pair_sums-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tdbem::pairs::HWY_NAMESPACE {
namespace {

/// The share of the tolerance that the perturbation may take at worst. Rounding has the rest.
constexpr double perturbation_share = 0.6;

/// Rounding errors in units of the last place of the largest terms. In sweeps over all kinds of
/// pairs, a tenth of this is rarely reached.
constexpr double rounding_units = 8;

// The following are relative to the pair's greatest distance.
/// A radius this much larger holds the whole pair, despite the rounding of its placement.
constexpr double cover_margin = 0x1p-48;
/// In one limb no perturbation would save a parallel pair, so it only parts the corners that touch.
constexpr double most_perturbation_in_one_limb = 0x1p-46;
/// The bounds of the perturbation's effect are of first order, so it stays far below any width.
constexpr double most_perturbation = 0x1p-24;
/// Pairs get the contact terms if their gap is within so many of the larger of the two.
constexpr double contact_margin = 16;

/// A pair is integrated once, or twice with opposite perturbations, of which the mean is taken.
enum class Evaluation : uint8_t { single, mirrored };

/// Integrates a pair in each lane, with lengths in units of its greatest distance.
/// `Plain` is for the default integrands, whose loops the compiler can then unroll.
template <int N, bool Plain>
class ClosedForms {
 public:
  ClosedForms(const PairRequest& request, Evaluation evaluation, int variant)
      : request_(request),
        tables_(shared_tables<N>()),
        mirrored_(evaluation == Evaluation::mirrored),
        variant_(variant) {}

  /// The lanes whose rounding errors would stay within the tolerance. `signs` are those of mirrored
  /// perturbations.
  HWY_NOINLINE Mask accepts(const LanePairs& pairs, V signs) {
    load(pairs, signs);
    const Integrands wanted = integrands();
    const V size = hn::Max(longest(pair_.z.x_edge), longest(pair_.z.y_edge));
    V constant = splat(0);
    V linear = splat(0);
    V dipole = splat(0);
    for (const PolygonLayout& layout : polygon_layouts) {
      const Span<N> span = span_of(pair_, layout);
      const V jacobian = rounded_norm(span.normal);
      const V rise[2] = {hn::Abs(rounded(span.rise[0])), hn::Abs(rounded(span.rise[1]))};
      const V weight = jacobian / (rise[0] * rise[1]);
      constant = constant + weight;
      if (!weighted()) continue;
      const V run = jacobian / hn::Min(rise[0], rise[1]);
      const V slope = size / jacobian * (splat(1) + size * run) + run;
      dipole = dipole + weight * slope;
      linear = linear + weight * slope * slope;
    }
    const V steps = hn::Max(unit_ / splat(request_.step_length), splat(1));
    V terms = wanted.dipoles ? dipole : splat(0);
    if (wanted.constant_degree >= 0)
      terms = hn::Max(terms, constant * growth(steps, wanted.constant_degree, 3));
    if (wanted.linear_degree >= 0)
      terms = hn::Max(terms, linear * growth(steps, wanted.linear_degree, 5));
    // Over the reference triangles, ∬ 1/r is at least 1/4. NaN is refused too.
    const V total = terms + splat(0) * (constant + linear);
    const Mask exact = total * splat(4 * rounding_units * std::ldexp(1.0, -last_place_bits)) <=
                       splat((1 - perturbation_share) * request_.tolerance);
    return mirrored_ ? hn::And(exact, perturbation_ > splat(most_perturbation_in_one_limb)) : exact;
  }

  /// Adds the integrals to the values of the first `used` pairs.
  HWY_NOINLINE void integrate(const LanePairs& pairs, V signs, int used) {
    load(pairs, signs);
    prepare();
    const Integrands wanted = integrands();
    const V steps_per_unit = unit_ / splat(request_.step_length);
    const V areas = collect_areas(pairs) * splat(mirrored_ ? 0.5 : 1);
    HWY_ALIGN double values[most_values][lanes];
    const auto evaluate_into_values = [&](V radius, bool whole) HWY_ATTR {
      V results[most_values];
      evaluate(real<N>(radius), whole, results);
      complete_partitions(wanted, results);
      scale_values(wanted, areas, steps_per_unit, unit_, results);
      for (int k = 0; k < wanted.count(); ++k) hn::Store(results[k], Tag(), values[k]);
    };

    // The whole pair comes first, since every other radius needs its angles.
    const V cover = splat(1 + cover_margin) + perturbation_;
    evaluate_into_values(cover, true);
    HWY_ALIGN double radii[lanes];
    hn::Store(cover * steps_per_unit, Tag(), radii);
    RadiusRange cutting[lanes];
    int32_t most = 0;
    for (int lane = 0; lane < lanes; ++lane) {
      cutting[lane] = cutting_radii(*pairs[lane], request_.step_length);
      most = std::max(most, cutting[lane].count());
      if (lane < used)
        add_whole_values(*pairs[lane], wanted, cutting[lane].last + 1, radii[lane],
                         &values[0][lane], lanes);
      radii[lane] = cutting[lane].first;
    }
    for (int32_t k = 0; k < most; ++k) {
      evaluate_into_values(hn::Min((hn::Load(Tag(), radii) + splat(k)) / steps_per_unit, cover),
                           false);
      for (int lane = 0; lane < used; ++lane)
        if (k < cutting[lane].count())
          add_values(*pairs[lane], wanted.count(), cutting[lane].first + k, &values[0][lane],
                     lanes);
    }
  }

 private:
  /// Each limb after the first holds a few bits less than a double.
  static constexpr int last_place_bits = 53 + 50 * (N - 1);

  [[nodiscard]] HWY_INLINE Integrands integrands() const {
    return Plain ? Integrands{} : request_.integrands;
  }
  [[nodiscard]] HWY_INLINE bool weighted() const { return integrands().weighted(); }

  HWY_INLINE static V longest(const Vector<N> (&edges)[3]) {
    return hn::Max(hn::Max(rounded_norm(edges[0]), rounded_norm(edges[1])), rounded_norm(edges[2]));
  }

  /// The largest j! (R + |H|)^(j + order) / (j + order)! for j up to `degree`, against one step^j.
  HWY_INLINE static V growth(V steps, int degree, int order) {
    V term = splat(1);
    for (int n = 1; n <= order; ++n) term = term * splat(2.0 / n);
    V largest = term;
    for (int j = 1; j <= degree; ++j) {
      term = term * steps * splat(2.0 * j / (j + order));
      largest = hn::Max(largest, term);
    }
    return largest;
  }

  HWY_NOINLINE void load(const LanePairs& pairs, V signs) {
    unit_ = collect(pairs, [](const TrianglePair& pair) { return pair.farthest; });
    const V inverse = splat(1) / unit_;
    const Placement<1> placed = place(pairs, inverse);
    const V gap = collect(pairs, [](const TrianglePair& pair) { return pair.nearest; }) * inverse;
    const double allowed = perturbation_share * request_.tolerance;
    if (mirrored_) {
      const V step = splat(request_.step_length) * inverse;
      const V radius = step * collect(pairs, [&](const TrianglePair& pair) {
                         return std::floor(pair.nearest / request_.step_length) + 1;
                       });
      const Amplitudes harmless =
          harmless_in_the_mean(placed, gap, step, radius, allowed, integrands().dipoles);
      perturbation_ = harmless.along + harmless.across;
      perturb(placed, mirrored_perturbation(harmless, signs, variant_), pair_);
    } else {
      perturbation_ = hn::Min(harmless_perturbation(placed, gap, allowed, integrands().dipoles),
                              splat(N == 1 ? most_perturbation_in_one_limb : most_perturbation));
      perturb(placed, single_perturbation(perturbation_, N), pair_);
    }
    touching_ = gap < splat(contact_margin) * hn::Max(perturbation_, splat(most_perturbation));
    coplanar_ = height_of_y(placed) < splat(coplanar_height);
  }

  HWY_INLINE void prepare() {
    find_segments(pair_.z, segments_);
    for (int k = 0; k < polygon_count; ++k)
      find_plane(pair_, segments_, polygon_layouts[k], planes_[k]);
    if (!weighted()) return;
    const Real<N> one = real<N>(1.0);
    const Vector<N> dipole_axes[2] = {
        (one / root(dot(pair_.y_normal, pair_.y_normal))) * pair_.y_normal,
        {real<N>(0.0), real<N>(0.0), -one}};
    for (int k = 0; k < polygon_count; ++k)
      find_weights(pair_, segments_, polygon_layouts[k], planes_[k], dipole_axes, weights_[k]);
  }

  HWY_NOINLINE void find_contact() {
    // On Arm, `{}` leaves a vector as it finds it.
    for (int k = 0; k < 9; ++k)
      contact_.density[k / 3][k % 3] = contact_.laplacian[k / 3][k % 3] = real<N>(0.0);
    for (Real<N>& dipole : contact_.dipoles) dipole = real<N>(0.0);
    for (int k = 0; k < polygon_count; ++k) {
      const PolygonPlane<N>& plane = planes_[k];
      const Real<N> share = select(
          touching_, scaled(plane.weight * angles_[k].solid, sign(plane.height)), real<N>(0.0));
      if (weighted())
        add_contact(tables_, plane, weights_[k], share, contact_);
      else
        contact_.density[0][0] = mul_add(share, plane.height, contact_.density[0][0]);
    }
  }

  HWY_NOINLINE void add_contact_terms(const Real<N>& radius, Real<N>* sums) const {
    const Integrands wanted = integrands();
    Real<N> at_origin[most_orders];
    Real<N> power = real<N>(1.0);
    for (int n = 0; n < highest_order(wanted); ++n, power = power * radius)
      at_origin[n] = power * real(tables_.inverse_factorial[n]);
    for (int j = 0; j <= wanted.constant_degree; ++j)
      sums[j] = mul_add(at_origin[j + 2], contact_.density[0][0], sums[j]);
    for (int j = 0; j <= wanted.linear_degree; ++j) {
      for (int k = 0; k < 9; ++k) {
        Real<N>& sum = sums[wanted.linear(j, 0, k)];
        sum = mul_add(at_origin[j + 2], contact_.density[k / 3][k % 3], sum);
        sum = mul_add(at_origin[j + 4], contact_.laplacian[k / 3][k % 3], sum);
      }
    }
    for (int k = 0; wanted.dipoles && k < 6; ++k)
      sums[wanted.dipole_y(k)] =
          mul_add(at_origin[3], contact_.dipoles[k], sums[wanted.dipole_y(k)]);
  }

  HWY_NOINLINE void cut_segments_and_find_angles(const Real<N>& radius, bool whole) {
    for (int k = 0; k < segment_count; ++k)
      find_cut_segment(tables_, segments_[k],
                       whole ? segments_[k].whole : cut(segments_[k], radius), radius,
                       highest_order(integrands()), cuts_[k]);
    for (int k = 0; k < polygon_count; ++k)
      angles_[k] = find_angles(tables_, polygon_layouts[k], planes_[k], segments_, cuts_);
    if (!whole) return;
    for (int k = 0; k < polygon_count; ++k) whole_angles_[k] = angles_[k].plane;
    if (any(touching_)) find_contact();
  }

  HWY_NOINLINE void evaluate(const Real<N>& radius, bool whole, V* results) {
    const Integrands wanted = integrands();
    cut_segments_and_find_angles(radius, whole);
    for (int j = 0; j <= wanted.linear_degree; ++j)
      find_lever_moments(tables_, cuts_, radius, j + 3, levers_[j]);
    for (int k = 0; k < wanted.count(); ++k) sums_[k] = real<N>(0.0);
    for (int k = 0; k < polygon_count; ++k) {
      Potentials<N> potentials;
      find_potentials(polygon_layouts[k], planes_[k], cuts_, angles_[k], whole_angles_[k], radius,
                      highest_order(wanted), potentials);
      const CutPolygon<N> polygon{tables_, polygon_layouts[k], planes_[k], weights_[k],
                                  cuts_,   potentials,         radius};
      for (int j = 0; j <= wanted.constant_degree; ++j)
        sums_[j] = sums_[j] + polygon.single_layer(j + 2);
      for (int j = 0; j <= wanted.linear_degree; ++j)
        add_linear(polygon, levers_[j], j, sums_ + wanted.linear(j, 0, 0));
      if (wanted.dipoles) add_dipoles(polygon, sums_ + wanted.dipole_y(0));
    }
    if (any(touching_)) add_contact_terms(radius, sums_);
    // Within one plane a dipole vanishes, while the perturbed panels would see its jump.
    for (int k = 0; k < wanted.count(); ++k)
      results[k] = k < wanted.dipole_y(0) ? rounded(sums_[k])
                                          : hn::IfThenZeroElse(coplanar_, rounded(sums_[k]));
  }

  const PairRequest& request_;
  const Tables<N>& tables_;
  bool mirrored_;
  int variant_;
  V unit_;
  V perturbation_;
  Mask touching_;  ///< Or nearly: the contact terms are right for any pair, but cost time.
  Mask coplanar_;
  PerturbedPair<N> pair_;
  Segment<N> segments_[segment_count];
  PolygonPlane<N> planes_[polygon_count];
  Angles<N> angles_[polygon_count];
  Real<N> whole_angles_[polygon_count];
  CutSegment<N> cuts_[segment_count];
  PolygonWeights<N> weights_[polygon_count];
  Real<N> levers_[Integrands::highest_degree + 1][segment_count];
  Contact<N> contact_;
  Real<N> sums_[most_values];
};

/// The signs of the perturbations in a list that holds each pair twice, from place `first` on.
HWY_INLINE V alternating_signs(size_t first) {
  HWY_ALIGN double signs[lanes];
  for (int lane = 0; lane < lanes; ++lane) signs[lane] = (first + lane) % 2 == 0 ? 1 : -1;
  return hn::Load(Tag(), signs);
}

/// Integrates the pending pairs that N limbs suffice for, and leaves the others.
template <int N, bool Plain>
void integrate_with_limbs(const PairRequest& request, PendingPairs& pending,
                          Evaluation evaluation = Evaluation::single, int variant = 0) {
  if (pending.empty()) return;
  const auto forms = std::make_unique<ClosedForms<N, Plain>>(request, evaluation, variant);
  const bool mirrored = evaluation == Evaluation::mirrored;
  PendingPairs accepted;
  accepted.reserve(pending.size());
  size_t left = 0;
  for (size_t first = 0; first < pending.size(); first += lanes) {
    const LanePairs pairs = lane_pairs(pending, first);
    unsigned passed = lane_bits(forms->accepts(pairs, splat(1)));
    if (mirrored) passed &= lane_bits(forms->accepts(pairs, splat(-1)));
    for (size_t lane = 0; lane < lanes && first + lane < pending.size(); ++lane) {
      if ((passed >> lane & 1) != 0)
        accepted.insert(accepted.end(), mirrored ? 2 : 1, pairs[lane]);
      else
        pending[left++] = pairs[lane];
    }
  }
  pending.resize(left);
  for (size_t first = 0; first < accepted.size(); first += lanes)
    forms->integrate(lane_pairs(accepted, first), alternating_signs(first),
                     static_cast<int>(std::min<size_t>(lanes, accepted.size() - first)));
}

void integrate_with_rising_precision(const PairRequest& request, PendingPairs& pending) {
  if (request.integrands.count() == 1) {
    integrate_with_limbs<1, true>(request, pending);
    integrate_with_limbs<2, true>(request, pending);
  } else {
    integrate_with_limbs<2, false>(request, pending);
    // Three limbs cost five times as much as two.
    for (int variant = 0; request.integrands.weighted() && variant < mirrored_variants; ++variant)
      integrate_with_limbs<2, false>(request, pending, Evaluation::mirrored, variant);
  }
  integrate_with_limbs<3, false>(request, pending);
  integrate_with_limbs<4, false>(request, pending);
  integrate_with_limbs<8, false>(request, pending);
}

}  // namespace
}  // namespace tdbem::pairs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem::pairs {

HWY_EXPORT(integrate_with_rising_precision);

void integrate_by_closed_forms(const PairRequest& request, PendingPairs& pending) {
  HWY_DYNAMIC_DISPATCH(integrate_with_rising_precision)(request, pending);
}

}  // namespace tdbem::pairs
#endif
