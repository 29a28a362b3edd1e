// A pair of triangles in each lane of a vector.
#if defined(TDBEM_INTEGRATION_SIMD_PAIR_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TDBEM_INTEGRATION_SIMD_PAIR_LANES_INL
#undef TDBEM_INTEGRATION_SIMD_PAIR_LANES_INL
#else
#define TDBEM_INTEGRATION_SIMD_PAIR_LANES_INL
#endif

#include <algorithm>
#include <array>

#include "integration/simd/multi_double-inl.hpp"
#include "integration/triangle_pair.hpp"

HWY_BEFORE_NAMESPACE();
namespace tdbem::pairs::HWY_NAMESPACE {

constexpr int next(int corner) { return (corner + 1) % 3; }
constexpr int previous(int corner) { return (corner + 2) % 3; }

using LanePairs = std::array<const TrianglePair*, lanes>;

/// The pairs from `first` on. Spare lanes repeat the last.
HWY_INLINE LanePairs lane_pairs(std::span<const TrianglePair* const> pairs, size_t first) {
  LanePairs result;
  for (int lane = 0; lane < lanes; ++lane)
    result[lane] = pairs[std::min(first + lane, pairs.size() - 1)];
  return result;
}

/// A vector of `value(pair)` for each lane's pair.
template <class Value>
HWY_INLINE V collect(const LanePairs& pairs, const Value& value) {
  HWY_ALIGN double values[lanes];
  for (int lane = 0; lane < lanes; ++lane) values[lane] = value(*pairs[lane]);
  return hn::Load(Tag(), values);
}

template <class Value>
HWY_INLINE Vector<1> collect_vector(const LanePairs& pairs, const Value& value) {
  HWY_ALIGN double values[3][lanes];
  for (int lane = 0; lane < lanes; ++lane) {
    const Vec3 vector = value(*pairs[lane]);
    values[0][lane] = vector.x;
    values[1][lane] = vector.y;
    values[2][lane] = vector.z;
  }
  return {{{hn::Load(Tag(), values[0])}},
          {{hn::Load(Tag(), values[1])}},
          {{hn::Load(Tag(), values[2])}}};
}

/// Both triangles in the frame of x. There the tilt between nearly parallel panels is held to full
/// relative precision, and rounding only moves the corners.
template <int N>
struct Placement {
  Vector<N> x_sides[2];  ///< From corner 0 to corners 1 and 2.
  Vector<N> y_sides[2];
  Vector<N> offset;  ///< From corner 0 of x to corner 0 of y.
};

/// The placement with all lengths multiplied by `scale`.
HWY_INLINE Placement<1> place(const LanePairs& pairs, V scale) {
  using Pair = const TrianglePair&;
  const Real<1> factor{{scale}};
  const Vector<1> axes[3] = {factor * collect_vector(pairs, [](Pair p) { return p.x->axis_x; }),
                             factor * collect_vector(pairs, [](Pair p) { return p.x->axis_y; }),
                             factor * collect_vector(pairs, [](Pair p) { return p.x->normal; })};
  const Vector<1> own = factor * collect_vector(pairs, [](Pair p) {
                          return Vec3{p.x->x1, p.x->x2, p.x->y2};
                        });
  Vector<1> other[3] = {collect_vector(pairs, [](Pair p) { return p.y->side1; }),
                        collect_vector(pairs, [](Pair p) { return p.y->side2; }),
                        collect_vector(pairs, [](Pair p) { return p.y->origin - p.x->origin; })};
  for (Vector<1>& v : other) v = {dot(v, axes[0]), dot(v, axes[1]), dot(v, axes[2])};
  const Real<1> zero = real<1>(0.0);
  return {{{own.x, zero, zero}, {own.y, own.z, zero}}, {other[0], other[1]}, other[2]};
}

/// The image of the pair under z = x - y: its 9 corners, and the steps between them.
template <int N>
struct Differences {
  Vector<N> corner[3][3];  ///< [corner of x][corner of y]
  Vector<N> x_edge[3];     ///< From corner[i][j] to corner[next(i)][j].
  Vector<N> y_edge[3];     ///< From corner[i][j] to corner[i][next(j)].
};

template <int N>
HWY_INLINE void find_differences(const Placement<N>& placed, Differences<N>& z) {
  z.x_edge[0] = placed.x_sides[0];
  z.x_edge[1] = placed.x_sides[1] - placed.x_sides[0];
  z.x_edge[2] = -placed.x_sides[1];
  z.y_edge[0] = -placed.y_sides[0];
  z.y_edge[1] = placed.y_sides[0] - placed.y_sides[1];
  z.y_edge[2] = placed.y_sides[1];
  z.corner[0][0] = -placed.offset;
  for (int j = 1; j < 3; ++j) z.corner[0][j] = z.corner[0][0] - placed.y_sides[j - 1];
  for (int i = 1; i < 3; ++i)
    for (int j = 0; j < 3; ++j) z.corner[i][j] = z.corner[0][j] + placed.x_sides[i - 1];
}

}  // namespace tdbem::pairs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
