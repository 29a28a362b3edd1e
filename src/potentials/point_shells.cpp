// The probe is at the height H above its foot in a triangle's plane; ρ is the distance from the
// foot, and r² = ρ² + H². For a kernel f(r), cut off at r = R, let G' = r f and G(R) = 0. Along a
// side, d is the foot's signed distance, u the position and m the outward normal. Green's theorem
// leaves only the parts of the sides within R, and the angle θ that the rest takes up at the foot:
//
//   ∫ f dA = Σ d ∫ (G(r) - G(H)) / ρ² du - G(H) θ,        ∫ f (y - foot) dA = Σ m ∫ G(r) du.
//
// The kernels are 1/r, (R - r)/r and H/r³. Near the triangle the line integrals have closed forms.
// Those cancel like the cube of the distance, so farther off a Gauss rule takes over, with R - r
// formed from local coordinates. Where the foot is far too, the terms in G(H) sum to 0 and are left
// out. What remains loses one power of the distance, as the probe's own coordinates do.
#include <numbers>

#include "potentials/shells.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "potentials/point_shells.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>
// This needs highway.h.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace tdbem::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, TriangleBlock::size> tag;
constexpr int lanes = hn::MaxLanes(tag);
using Real = hn::Vec<decltype(tag)>;
using Mask = hn::Mask<decltype(tag)>;

/// "Far" begins at this many times the longest side. There four Gauss points err by 1e-9 at
/// most, and so do the closed forms on a sliver.
constexpr double far_ratio = 9;
constexpr std::array<double, 4> gauss_nodes = {0.06943184420297371, 0.33000947820757187,
                                               0.6699905217924281, 0.9305681557970263};
constexpr std::array<double, 4> gauss_weights = {0.17392742256872692, 0.32607257743127305,
                                                 0.32607257743127305, 0.17392742256872692};

HWY_INLINE Real all(double value) { return hn::Set(tag, value); }
HWY_INLINE Real zero() { return hn::Zero(tag); }
HWY_INLINE Real at_least_zero(Real x) { return hn::Max(x, zero()); }
HWY_INLINE Real clamped(Real x, Real highest) { return hn::Min(at_least_zero(x), highest); }

/// For a divisor that vanishes only together with a factor of the result.
constexpr double least_divisor = 1e-150;
HWY_INLINE Real nonzero(Real x) { return hn::Max(x, all(least_divisor)); }

/// The argument of re + i im.
HWY_INLINE Real argument(Real re, Real im) {
  const Real acute = hn::Atan(tag, hn::Abs(im) / nonzero(hn::Abs(re)));
  return hn::CopySign(hn::IfThenElse(re < zero(), all(std::numbers::pi) - acute, acute), im);
}

/// A side as the probe sees it. An "excess" is r² less that of the triangle's first corner.
struct Edge {
  Real length, normal_x, normal_y;
  Real d, u, excess;  ///< At its start.
};

/// Triangles as the probe sees them.
struct ProbeView {
  Real base, apex_x, apex_y;
  Real x, y;               ///< The first corner, from the foot.
  Real height, sign;       ///< |H| and its sign.
  Real offset2, distance;  ///< ρ² and r of the first corner.
  Real greatest_excess;    ///< That of the farthest corner.
  std::array<Edge, 3> edges;
};

HWY_INLINE ProbeView view_of(const TriangleBlock& block, int lane, const PointTarget& probe) {
  const auto load = [lane](const TriangleBlock::Numbers& numbers)
                        HWY_ATTR { return hn::LoadU(tag, &numbers[lane]); };
  const Real scale = all(1 / probe.step_length);
  const Real dx = (load(block.origin[0]) - all(probe.position.x)) * scale;
  const Real dy = (load(block.origin[1]) - all(probe.position.y)) * scale;
  const Real dz = (load(block.origin[2]) - all(probe.position.z)) * scale;
  const auto along = [&](const TriangleBlock::Vectors& axis) HWY_ATTR {
    return load(axis[0]) * dx + load(axis[1]) * dy + load(axis[2]) * dz;
  };
  ProbeView view;
  view.base = load(block.base);
  view.apex_x = load(block.apex_x);
  view.apex_y = load(block.apex_y);
  view.x = along(block.x_axis);
  view.y = along(block.y_axis);
  const Real depth = along(block.normal);
  view.height = hn::Abs(depth);
  view.sign = hn::CopySign(all(1), hn::Neg(depth));
  view.offset2 = view.x * view.x + view.y * view.y;
  view.distance = hn::Sqrt(view.offset2 + depth * depth);

  const auto edge = [&](Real x0, Real y0, Real x1, Real y1) HWY_ATTR {
    const Real length = hn::Sqrt((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0));
    const Real inverse = all(1) / length;
    const Real tx = (x1 - x0) * inverse;
    const Real ty = (y1 - y0) * inverse;
    const Real x = view.x + x0;
    const Real y = view.y + y0;
    return Edge{length,          ty,
                hn::Neg(tx),     ty * x - tx * y,
                tx * x + ty * y, x0 * (view.x + x) + y0 * (view.y + y)};
  };
  view.edges = {edge(zero(), zero(), view.base, zero()),
                edge(view.base, zero(), view.apex_x, view.apex_y),
                edge(view.apex_x, view.apex_y, zero(), zero())};
  view.greatest_excess = at_least_zero(hn::Max(view.edges[1].excess, view.edges[2].excess));
  return view;
}

/// The sphere r = R. Once it holds the whole triangle it grows no more.
struct Sphere {
  Real radius, excess;
  Real disc2;      ///< R² - H², or 0.
  Real clearance;  ///< R - H, or 0.
  Real surplus;    ///< By how much the radius that was asked for is larger.
};

HWY_INLINE Sphere sphere_of(const ProbeView& view, Real radius, Mask whole) {
  const Real asked = (radius - view.distance) * (radius + view.distance);
  Sphere sphere;
  sphere.excess = hn::IfThenElse(whole, view.greatest_excess, asked);
  sphere.radius =
      hn::IfThenElse(whole, hn::Sqrt(view.distance * view.distance + view.greatest_excess), radius);
  sphere.disc2 = at_least_zero(sphere.excess + view.offset2);
  sphere.clearance = sphere.disc2 / (sphere.radius + view.height);
  sphere.surplus = (asked - sphere.excess) / (radius + sphere.radius);
  return sphere;
}

/// The part of a side within the sphere, measured from its start. If there is none, it is the point
/// nearest the foot.
struct SideChord {
  Real begin, end;
};

HWY_INLINE SideChord chord_of(const Edge& edge, const Sphere& sphere) {
  const Real product = edge.excess - sphere.excess;
  const Real half2 = edge.u * edge.u - product;
  const Real larger = hn::Neg(edge.u + hn::CopySign(hn::Sqrt(at_least_zero(half2)), edge.u));
  const Real smaller = hn::IfThenElse(half2 > zero(), product / larger, larger);
  return {clamped(hn::Min(larger, smaller), edge.length),
          clamped(hn::Max(larger, smaller), edge.length)};
}

/// The angle of a side's two parts outside the chord. Each is acute, so one argument gives both.
HWY_INLINE Real outer_angle(const Edge& edge, const SideChord& chord) {
  const Real d2 = edge.d * edge.d;
  const Real re1 = at_least_zero(d2 + edge.u * (edge.u + chord.begin));
  const Real re2 = at_least_zero(d2 + (edge.u + chord.end) * (edge.u + edge.length));
  const Real im1 = edge.d * chord.begin;
  const Real im2 = edge.d * (edge.length - chord.end);
  return argument(re1 * re2 - im1 * im2, re1 * im2 + im1 * re2);
}

/// A number for each kernel: 1/r, (R - r)/r and H/r³.
using Kernels = std::array<Real, 3>;

HWY_INLINE Kernels no_kernels() { return {zero(), zero(), zero()}; }

/// The line integrals of the two formulas over a chord.
struct ChordIntegrals {
  Kernels radial, plain;
};

HWY_INLINE ChordIntegrals closed_forms(const ProbeView& view, const Sphere& sphere,
                                       const Edge& edge, const SideChord& chord,
                                       ShellLayout layout) {
  const Real length = chord.end - chord.begin;
  const Real u1 = edge.u + chord.begin;
  const Real u2 = edge.u + chord.end;
  const Real b2 = edge.d * edge.d + view.height * view.height;
  const Real r1 = hn::Sqrt(b2 + u1 * u1);
  const Real r2 = hn::Sqrt(b2 + u2 * u2);
  const Real sum = nonzero(r1 + r2);
  // r1 r2 (1 + cos) of the angle between the chord's ends, with no loss where that nears π.
  const Real aligned = r1 * r2 + hn::Abs(u1 * u2);
  const Real opening = nonzero(
      b2 + hn::IfThenElse(u1 * u2 < zero(), b2 * (b2 + u1 * u1 + u2 * u2) / aligned, aligned));
  const Real logarithm = hn::Log1p(tag, length * (sum + length) / opening);  // ∫ du / r
  const Real solid_angle = all(2) * hn::Atan(tag, edge.d * length / (opening + view.height * sum));

  const Real& radius = sphere.radius;
  ChordIntegrals result{no_kernels(), no_kernels()};
  result.radial[0] = edge.d * logarithm - view.height * solid_angle;
  result.radial[1] = radius * result.radial[0] - all(0.5) * edge.d * length;
  result.radial[2] = view.sign * solid_angle;
  if (layout.shapes == 1) return result;
  const Real of_r =
      all(0.25) * length * (sum + (u1 + u2) * (u1 + u2) / sum) + all(0.5) * b2 * logarithm;
  const Real mean_r2 = b2 + (u1 * u1 + u1 * u2 + u2 * u2) * all(1.0 / 3);
  result.plain[0] = of_r - radius * length;
  result.plain[1] = radius * of_r - all(0.5) * length * (radius * radius + mean_r2);
  result.plain[2] = view.sign * view.height * (length / radius - logarithm);
  return result;
}

HWY_INLINE ChordIntegrals gauss_rule(const ProbeView& view, const Sphere& sphere, const Edge& edge,
                                     const SideChord& chord, ShellLayout layout, Mask foot_near) {
  const Real length = chord.end - chord.begin;
  const Real clearance = hn::IfThenElseZero(foot_near, sphere.clearance);
  ChordIntegrals result{no_kernels(), no_kernels()};
  for (size_t i = 0; i < gauss_nodes.size(); ++i) {
    const Real s = chord.begin + all(gauss_nodes[i]) * length;
    const Real weight = all(gauss_weights[i]) * length;
    const Real excess = edge.excess + s * (edge.u + edge.u + s);
    const Real rho2 = view.offset2 + excess;
    const Real r = hn::Sqrt(rho2 + view.height * view.height);
    const Real divisor = hn::IfThenElse(foot_near, r + view.height, rho2);
    const Real inverse = all(1) / (divisor * (sphere.radius + r));
    const Real gap = (sphere.excess - excess) * divisor * inverse;  // R - r
    const Real radial = hn::IfThenElse(foot_near, sphere.radius + r, excess - sphere.excess) *
                        inverse * weight * edge.d;
    result.radial[0] += radial;
    result.radial[1] += all(0.5) * radial * (gap + clearance);
    result.plain[0] -= weight * gap;
    result.plain[1] -= all(0.5) * weight * gap * gap;
    if (layout.moments <= 2) continue;
    const Real inverse_r = all(1) / r;
    result.radial[2] += radial * inverse_r;
    result.plain[2] -= weight * gap * inverse_r;
  }
  const Real cosine = view.sign * view.height / sphere.radius;
  result.radial[2] *= hn::IfThenElse(foot_near, view.sign, cosine);
  result.plain[2] *= cosine;
  return result;
}

/// The integrals of the kernels within a sphere, times each shape function.
using Truncated = std::array<Kernels, 3>;

HWY_INLINE Truncated integrate_within(const ProbeView& view, const Sphere& sphere,
                                      ShellLayout layout) {
  const Real far = all(far_ratio) * view.base;
  const Mask probe_near = view.distance < far;
  const Mask foot_near = hn::Or(probe_near, view.offset2 < far * far);
  Kernels whole = no_kernels();
  Kernels x_moment = no_kernels();
  Kernels y_moment = no_kernels();
  Real angle = zero();
  for (const Edge& edge : view.edges) {
    const SideChord chord = chord_of(edge, sphere);
    if (!hn::AllFalse(tag, foot_near)) angle += outer_angle(edge, chord);
    const auto add = [&](const ChordIntegrals& part, Mask valid) HWY_ATTR {
      for (size_t k = 0; k < 3; ++k) {
        whole[k] += hn::IfThenElseZero(valid, part.radial[k]);
        x_moment[k] += edge.normal_x * hn::IfThenElseZero(valid, part.plain[k]);
        y_moment[k] += edge.normal_y * hn::IfThenElseZero(valid, part.plain[k]);
      }
    };
    if (!hn::AllFalse(tag, probe_near))
      add(closed_forms(view, sphere, edge, chord, layout), probe_near);
    if (!hn::AllTrue(tag, probe_near))
      add(gauss_rule(view, sphere, edge, chord, layout, foot_near), hn::Not(probe_near));
  }
  const Real arcs = hn::IfThenElseZero(foot_near, angle * sphere.clearance);
  whole[0] += arcs;
  whole[1] += all(0.5) * sphere.clearance * arcs;
  whole[2] += view.sign * arcs / sphere.radius;

  Truncated result = {whole, no_kernels(), no_kernels()};
  if (layout.shapes == 3)
    for (size_t k = 0; k < 3; ++k) {
      result[2][k] = (y_moment[k] - view.y * whole[k]) / view.apex_y;
      result[1][k] = (x_moment[k] - view.x * whole[k] - view.apex_x * result[2][k]) / view.base;
      result[0][k] = whole[k] - result[1][k] - result[2][k];
    }
  for (Kernels& kernels : result) kernels[1] += sphere.surplus * kernels[0];
  return result;
}

HWY_INLINE void integrate_shells(const PointTarget& probe, const TriangleBlock& block,
                                 const ShellRanges& ranges, int shells, ShellLayout layout,
                                 double* moments) {
  for (int lane = 0; lane < TriangleBlock::size; lane += lanes) {
    const ProbeView view = view_of(block, lane, probe);
    const Real first = hn::LoadU(tag, &ranges.first[lane]);
    const Real count = hn::LoadU(tag, &ranges.count[lane]);
    Truncated inner = {no_kernels(), no_kernels(), no_kernels()};
    for (int shell = 0; shell < shells && !hn::AllFalse(tag, all(shell) < count); ++shell) {
      const Real radius = first + all(shell + 1);
      const Truncated outer =
          integrate_within(view, sphere_of(view, radius, count < all(shell + 2)), layout);
      for (int shape = 0; shape < layout.shapes; ++shape) {
        // The double layer of σ is that of its value at r = 0, and σ² has H (R² - r²) / r³.
        const Real dipole = outer[shape][2] - inner[shape][2];
        const Real single = outer[shape][0] - inner[shape][0];
        const std::array<Real, 5> values = {
            single, outer[shape][1] - inner[shape][1] - inner[shape][0], dipole, radius * dipole,
            radius * radius * dipole - view.sign * view.height * single};
        double* out = moments + shell * layout.stride() + lane;
        for (int m = 0; m < layout.moments; ++m)
          hn::StoreU(values[m], tag, out + layout.offset(static_cast<Moment>(m), shape));
      }
      inner = outer;
    }
  }
}

}  // namespace

void find_point_shells(const PointTarget& probe, std::span<const TriangleBlock> blocks,
                       std::span<ShellRanges> ranges) {
  for (size_t b = 0; b < blocks.size(); ++b)
    for (int lane = 0; lane < TriangleBlock::size; lane += lanes) {
      const ProbeView view = view_of(blocks[b], lane, probe);
      Real least_excess = zero();
      Real inside = view.edges[0].d;
      for (const Edge& edge : view.edges) {
        const Real s = clamped(hn::Neg(edge.u), edge.length);
        least_excess = hn::Min(least_excess, edge.excess + s * (edge.u + edge.u + s));
        inside = hn::Min(inside, edge.d);
      }
      const Real distance2 = view.distance * view.distance;
      const Real first = hn::Floor(hn::IfThenElse(
          inside > zero(), view.height, hn::Sqrt(at_least_zero(distance2 + least_excess))));
      const Real end = hn::Ceil(hn::Sqrt(distance2 + view.greatest_excess));
      hn::StoreU(first, tag, &ranges[b].first[lane]);
      hn::StoreU(hn::Max(end - first, all(1)), tag, &ranges[b].count[lane]);
    }
}

void integrate_point_shells(const PointTarget& probe, const TriangleBlock& block,
                            const ShellRanges& ranges, int shells, ShellLayout layout,
                            double* moments) {
  // With the default elements' layout known, the compiler drops the other moments.
  if (layout.moments == 1 && layout.shapes == 1)
    integrate_shells(probe, block, ranges, shells, ShellLayout{1, 1}, moments);
  else
    integrate_shells(probe, block, ranges, shells, layout, moments);
}

}  // namespace tdbem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem {

HWY_EXPORT(find_point_shells);
HWY_EXPORT(integrate_point_shells);

void PointTarget::find_shells(std::span<const TriangleBlock> blocks,
                              std::span<ShellRanges> ranges) const {
  HWY_DYNAMIC_DISPATCH(find_point_shells)(*this, blocks, ranges);
}

void PointTarget::integrate(const TriangleBlock& block, const ShellRanges& ranges, int shells,
                            ShellLayout layout, double* moments) const {
  HWY_DYNAMIC_DISPATCH(integrate_point_shells)(*this, block, ranges, shells, layout, moments);
}

}  // namespace tdbem
#endif
