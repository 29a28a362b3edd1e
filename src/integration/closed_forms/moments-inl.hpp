// Closed forms for the kernels E_n = (R - r)₊^n / n! on the segments and polygons of a pair.
#if defined(TDBEM_INTEGRATION_CLOSED_FORMS_MOMENTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TDBEM_INTEGRATION_CLOSED_FORMS_MOMENTS_INL
#undef TDBEM_INTEGRATION_CLOSED_FORMS_MOMENTS_INL
#else
#define TDBEM_INTEGRATION_CLOSED_FORMS_MOMENTS_INL
#endif

#include "integration/closed_forms/polygons-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tdbem::pairs::HWY_NAMESPACE {

/// The reduction takes a kernel of degree j to those up to j + 3, or j + 5 under linear weights.
constexpr int most_orders = highest_constant_degree + 4;

constexpr int highest_order(const Integrands& integrands) {
  return std::max({integrands.constant_degree + 3,
                   integrands.linear_degree >= 0 ? integrands.linear_degree + 5 : 0,
                   integrands.dipoles ? 4 : 0});
}

/// The part of a segment within the radius, and integrals along it.
template <int N>
struct CutSegment {
  SegmentEnds<N> ends;
  Real<N> product;  ///< u[0] u[1]
  Real<N> length;
  Real<N> over_r[most_orders];  ///< ∫ (R - r)^n / r du
  Real<N> plain[most_orders];   ///< ∫ (R - r)^n du
};

template <int N>
HWY_INLINE SegmentEnds<N> cut(const Segment<N>& segment, const Real<N>& radius) {
  const SegmentEnds<N>& whole = segment.whole;
  const Real<N> half_chord = root(radius * radius - segment.miss_squared);
  SegmentEnds<N> part;
  for (int end = 0; end < 2; ++end) {
    const Real<N> crossing = end == 0 ? -half_chord : half_chord;
    const Mask before = less(crossing, whole.u[0]);
    const Mask after = less(whole.u[1], crossing);
    part.u[end] = select(before, whole.u[0], select(after, whole.u[1], crossing));
    part.r[end] = select(before, whole.r[0], select(after, whole.r[1], radius));
  }
  return part;
}

/// ∫ du / r, from u + r where u > 0 and c² / (r - u) elsewhere, since neither cancels.
template <int N>
HWY_INLINE Real<N> inverse_distance(const Tables<N>& tables, const SegmentEnds<N>& ends,
                                    const Real<N>& miss_squared) {
  const Real<N> low = ends.r[0] + absolute(ends.u[0]);
  const Real<N> high = ends.r[1] + absolute(ends.u[1]);
  const Mask starts_before = negative(ends.u[0]);
  const Mask ends_before = negative(ends.u[1]);
  return log_ratio(tables, select(ends_before, low, select(starts_before, low * high, high)),
                   select(ends_before, high, select(starts_before, miss_squared, low)));
}

/// Fills over_r below `orders`, and plain below orders - 1.
template <int N>
HWY_INLINE void find_cut_segment(const Tables<N>& tables, const Segment<N>& segment,
                                 const SegmentEnds<N>& ends, const Real<N>& radius, int orders,
                                 CutSegment<N>& part) {
  part.ends = ends;
  part.product = ends.u[0] * ends.u[1];
  part.length = ends.u[1] - ends.u[0];
  part.over_r[0] = inverse_distance(tables, ends, segment.miss_squared);
  part.plain[0] = part.length;
  const Real<N> depth[2] = {radius - ends.r[0], radius - ends.r[1]};
  Real<N> at_end[2] = {ends.u[0], ends.u[1]};
  for (int n = 1; n < orders; ++n) {
    part.over_r[n] = radius * part.over_r[n - 1] - part.plain[n - 1];
    if (n == orders - 1) break;
    for (int end = 0; end < 2; ++end) at_end[end] = at_end[end] * depth[end];
    const Real<N> lower =
        neg_mul_add(segment.miss_squared, part.over_r[n - 1], radius * part.plain[n - 1]);
    const Real<N> boundary = at_end[1] - at_end[0];
    // ([u (R - r)^n] + n lower) / (n + 1)
    part.plain[n] = n == 1 ? scaled(boundary + lower, splat(0.5))
                           : mul_add(boundary - lower, real(tables.inverse[n + 1]), lower);
  }
}

/// Sums over a polygon's sides, of their parts within the radius.
template <int N>
struct Angles {
  Real<N> plane;  ///< Σ ∫ d / (r² - H²) du: the angle that they subtend at the foot point.
  Real<N> solid;  ///< Σ ∫ d / (r (r + |H|)) du: for whole sides, the polygon's solid angle.
};

template <int N>
HWY_INLINE Angles<N> find_angles(const Tables<N>& tables, const PolygonLayout& layout,
                                 const PolygonPlane<N>& plane, const Segment<N>* segments,
                                 const CutSegment<N>* cuts) {
  const Real<N> height = absolute(plane.height);
  AngleSum<N> flat{real<N>(1.0), real<N>(0.0), splat(0)};
  AngleSum<N> solid = flat;
  for (int side = 0; side < layout.sides; ++side) {
    const CutSegment<N>& part = cuts[layout.segments[side]];
    const Real<N>& miss_squared = segments[layout.segments[side]].miss_squared;
    const Real<N>& inset = plane.inset[side];
    const Real<N> inset_squared = inset * inset;
    const Real<N> low = mul_add(height, part.ends.r[0], miss_squared);
    const Real<N> high = mul_add(height, part.ends.r[1], miss_squared);
    const AngleSum<N> flat_side{inset_squared + part.product, inset * part.length, splat(0)};
    const AngleSum<N> solid_side{mul_add(inset_squared, part.product, low * high),
                                 inset * neg_mul_add(part.ends.u[0], high, part.ends.u[1] * low),
                                 splat(0)};
    if (side == 0) {
      flat = flat_side;
      solid = solid_side;
    } else {
      add_angle(flat, flat_side.re, flat_side.im);
      add_angle(solid, solid_side.re, solid_side.im);
    }
  }
  return {angle(tables, flat), angle(tables, solid)};
}

/// Two sequences that give a polygon's integrals:
///   ∫ E_n / r dA = -(outer[n + 1] + inner[n + 1]) / (2 (n + 1)!),
///   ∫ ∂/∂H (E_n / r) dA = sign(H) (inner[n] - outer[n]) / (2 n!).
template <int N>
struct Potentials {
  Real<N> outer[most_orders];  ///< Σ ∫ d (R - r)^n / (r (r + |H|)) du
  Real<N> inner[most_orders];  ///< The same with r - |H|, less its value at the foot point.
};

/// `whole_angle` is the plane angle of the whole sides. Fills the orders up to `highest`.
template <int N>
HWY_INLINE void find_potentials(const PolygonLayout& layout, const PolygonPlane<N>& plane,
                                const CutSegment<N>* cuts, const Angles<N>& angles,
                                const Real<N>& whole_angle, const Real<N>& radius, int highest,
                                Potentials<N>& potentials) {
  const Real<N> height = absolute(plane.height);
  const Real<N> arcs = select(less(height, radius), whole_angle - angles.plane, real<N>(0.0));
  const Real<N> sum = radius + height;
  const Real<N> difference = radius - height;
  potentials.outer[0] = angles.solid;
  potentials.inner[0] = scaled(arcs, splat(-2)) - angles.solid;
  for (int n = 0; n < highest; ++n) {
    Real<N> sides = plane.inset[0] * cuts[layout.segments[0]].over_r[n];
    for (int side = 1; side < layout.sides; ++side)
      sides = mul_add(plane.inset[side], cuts[layout.segments[side]].over_r[n], sides);
    potentials.outer[n + 1] = sum * potentials.outer[n] - sides;
    potentials.inner[n + 1] = difference * potentials.inner[n] - sides;
  }
}

}  // namespace tdbem::pairs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
