// The signed pyramids in closed form, in as many digits as a pair's cancellation needs.
#if defined(TDBEM_INTEGRATION_CLOSED_FORMS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TDBEM_INTEGRATION_CLOSED_FORMS_INL
#undef TDBEM_INTEGRATION_CLOSED_FORMS_INL
#else
#define TDBEM_INTEGRATION_CLOSED_FORMS_INL
#endif

#include <memory>

#include "integration/nudges-inl.hpp"
#include "integration/pair_sums-inl.hpp"
#include "integration/polygon_weights-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tdbem::pairs::HWY_NAMESPACE {

/// The share of the tolerance that the nudge may take at worst. Rounding has the rest.
constexpr double nudge_share = 0.6;

/// Rounding errors in units of the last place of the largest terms. In sweeps over all kinds of
/// pairs, a tenth of this is rarely reached.
constexpr double rounding_units = 8;

/// Integrates a pair in each lane, with lengths in units of its greatest distance.
/// `Plain` is for the default integrands, whose loops the compiler can then unroll.
template <int N, bool Plain>
class ClosedForms {
 public:
  explicit ClosedForms(const PairRequest& request)
      : request_(request), tables_(shared_tables<N>()) {}

  /// The lanes whose rounding errors would stay within the tolerance.
  HWY_NOINLINE Mask accepts(const LanePairs& pairs) {
    load(pairs);
    const Integrands wanted = integrands();
    const V size = hn::Max(longest(shape_.z.x_edge), longest(shape_.z.y_edge));
    V constant = splat(0);
    V linear = splat(0);
    V dipole = splat(0);
    for (const PolygonLayout& layout : polygon_layouts) {
      const Span<N> span = span_of(shape_, layout);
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
    return total * splat(4 * rounding_units * std::ldexp(1.0, -last_place_bits)) <=
           splat((1 - nudge_share) * request_.tolerance);
  }

  /// Adds the integrals to the values of the first `used` pairs.
  HWY_NOINLINE void integrate(const LanePairs& pairs, int used) {
    load(pairs);
    prepare();
    const Integrands wanted = integrands();
    const V steps_per_unit = unit_ / splat(request_.step_length);
    const V areas = collect_areas(pairs);
    HWY_ALIGN double values[most_values][lanes];
    const auto evaluate_into_values = [&](V radius, bool whole) HWY_ATTR {
      V results[most_values];
      evaluate(real<N>(radius), whole, results);
      complete_partitions(wanted, results);
      scale_values(wanted, areas, steps_per_unit, unit_, results);
      for (int k = 0; k < wanted.count(); ++k) hn::Store(results[k], Tag(), values[k]);
    };

    // The whole pair comes first, since every other radius needs its angles.
    const V cover = splat(1 + 0x1p-48) + nudge_;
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

  HWY_NOINLINE void load(const LanePairs& pairs) {
    unit_ = collect(pairs, [](const TrianglePair& pair) { return pair.farthest; });
    const V inverse = splat(1) / unit_;
    const Placement<1> placed = place(pairs, inverse);
    const V gap = collect(pairs, [](const TrianglePair& pair) { return pair.nearest; }) * inverse;
    const V harmless =
        harmless_nudge(placed, gap, nudge_share * request_.tolerance, integrands().dipoles);
    // No nudge would save a parallel pair in one limb. There it only parts the corners that touch.
    nudge_ = hn::Min(harmless, splat(N == 1 ? 0x1p-46 : 0x1p-24));
    find_shape(placed, nudge_, shape_);
    touching_ = gap < splat(0x1p-20);
    coplanar_ = height_of_y(placed) < splat(coplanar_height);
  }

  HWY_INLINE void prepare() {
    find_segments(shape_.z, segments_);
    for (int k = 0; k < polygon_count; ++k)
      find_plane(shape_, segments_, polygon_layouts[k], planes_[k]);
    if (!weighted()) return;
    const Real<N> one = real<N>(1.0);
    const Vector<N> dipole_axes[2] = {
        (one / root(dot(shape_.y_normal, shape_.y_normal))) * shape_.y_normal,
        {real<N>(0.0), real<N>(0.0), -one}};
    for (int k = 0; k < polygon_count; ++k)
      find_weights(shape_, segments_, polygon_layouts[k], planes_[k], dipole_axes, weights_[k]);
  }

  HWY_NOINLINE void find_contact() {
    contact_ = {};
    for (int k = 0; k < polygon_count; ++k) {
      const Plane<N>& plane = planes_[k];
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

  HWY_NOINLINE void find_chords_and_angles(const Real<N>& radius, bool whole) {
    for (int k = 0; k < segment_count; ++k)
      find_chord(tables_, segments_[k], whole ? segments_[k].whole : cut(segments_[k], radius),
                 radius, highest_order(integrands()), chords_[k]);
    for (int k = 0; k < polygon_count; ++k)
      angles_[k] = find_angles(tables_, polygon_layouts[k], planes_[k], segments_, chords_);
    if (!whole) return;
    for (int k = 0; k < polygon_count; ++k) whole_angles_[k] = angles_[k].plane;
    if (any(touching_)) find_contact();
  }

  HWY_NOINLINE void evaluate(const Real<N>& radius, bool whole, V* results) {
    const Integrands wanted = integrands();
    find_chords_and_angles(radius, whole);
    for (int j = 0; j <= wanted.linear_degree; ++j)
      find_lever_moments(tables_, chords_, radius, j + 3, levers_[j]);
    for (int k = 0; k < wanted.count(); ++k) sums_[k] = real<N>(0.0);
    for (int k = 0; k < polygon_count; ++k) {
      Potentials<N> potentials;
      find_potentials(polygon_layouts[k], planes_[k], chords_, angles_[k], whole_angles_[k], radius,
                      highest_order(wanted), potentials);
      const CutPolygon<N> polygon{tables_, polygon_layouts[k], planes_[k], weights_[k],
                                  chords_, potentials,         radius};
      for (int j = 0; j <= wanted.constant_degree; ++j)
        sums_[j] = sums_[j] + polygon.single_layer(j + 2);
      for (int j = 0; j <= wanted.linear_degree; ++j)
        add_linear(polygon, levers_[j], j, sums_ + wanted.linear(j, 0, 0));
      if (wanted.dipoles) add_dipoles(polygon, sums_ + wanted.dipole_y(0));
    }
    if (any(touching_)) add_contact_terms(radius, sums_);
    // Within one plane a dipole vanishes, while the nudged panels would see its jump.
    for (int k = 0; k < wanted.count(); ++k)
      results[k] = k < wanted.dipole_y(0) ? rounded(sums_[k])
                                          : hn::IfThenZeroElse(coplanar_, rounded(sums_[k]));
  }

  const PairRequest& request_;
  const Tables<N>& tables_;
  V unit_;
  V nudge_;
  Mask touching_;  ///< Or nearly: the contact terms are right for any pair, but cost time.
  Mask coplanar_;
  Shape<N> shape_;
  Segment<N> segments_[segment_count];
  Plane<N> planes_[polygon_count];
  Angles<N> angles_[polygon_count];
  Real<N> whole_angles_[polygon_count];
  Chord<N> chords_[segment_count];
  PolygonWeights<N> weights_[polygon_count];
  Real<N> levers_[Integrands::highest_degree + 1][segment_count];
  Contact<N> contact_;
  Real<N> sums_[most_values];
};

/// Integrates the pending pairs that N limbs suffice for, and leaves the others.
template <int N, bool Plain>
void integrate_with_limbs(const PairRequest& request, PendingPairs& pending) {
  if (pending.empty()) return;
  const auto forms = std::make_unique<ClosedForms<N, Plain>>(request);
  PendingPairs accepted;
  accepted.reserve(pending.size());
  size_t left = 0;
  for (size_t first = 0; first < pending.size(); first += lanes) {
    const LanePairs pairs = lane_pairs(pending, first);
    HWY_ALIGN double verdicts[lanes];
    hn::Store(hn::IfThenElseZero(forms->accepts(pairs), splat(1)), Tag(), verdicts);
    for (size_t lane = 0; lane < lanes && first + lane < pending.size(); ++lane) {
      if (verdicts[lane] > 0)
        accepted.push_back(pairs[lane]);
      else
        pending[left++] = pairs[lane];
    }
  }
  pending.resize(left);
  for (size_t first = 0; first < accepted.size(); first += lanes)
    forms->integrate(lane_pairs(accepted, first),
                     static_cast<int>(std::min<size_t>(lanes, accepted.size() - first)));
}

}  // namespace tdbem::pairs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
