// Far away the shells are strips. A line cuts a triangle off one corner, and on a triangle the
// integrals are elementary.
#include <algorithm>
#include <cmath>

#include "potentials/shells.hpp"

namespace tdbem {
namespace {

using Delays = std::array<double, 3>;

/// The means over a triangle of λ_i where r < R, and of λ_i (R - r)₊.
struct Truncated {
  std::array<double, 3> flat{};
  std::array<double, 3> ramp{};
};

/// The same for the part between a corner and the level R, with |R - r|. The level lies between
/// that corner and the two others, so no ratio exceeds 1 however the corners tie.
Truncated cut_off(const Delays& r, size_t tip, double level) {
  const size_t left = (tip + 1) % 3;
  const size_t right = (tip + 2) % 3;
  const double depth = level - r[tip];
  const double a = depth / (r[left] - r[tip]);
  const double b = depth / (r[right] - r[tip]);
  const double third = a * b / 3;
  const double twelfth = std::abs(depth) * third / 4;
  Truncated part;
  part.flat[tip] = third * (3 - a - b);
  part.flat[left] = third * a;
  part.flat[right] = third * b;
  part.ramp[tip] = twelfth * (4 - a - b);
  part.ramp[left] = twelfth * a;
  part.ramp[right] = twelfth * b;
  return part;
}

/// The level must lie above the lowest corner.
Truncated below(const Delays& r, double level) {
  const auto corners_below = std::ranges::count_if(r, [&](double delay) { return delay < level; });
  if (corners_below == 1) return cut_off(r, std::ranges::min_element(r) - r.begin(), level);
  const size_t top = std::ranges::max_element(r) - r.begin();
  Truncated part = r[top] > level ? cut_off(r, top, level) : Truncated{};
  for (size_t i = 0; i < 3; ++i) {
    part.flat[i] = 1.0 / 3 - part.flat[i];
    part.ramp[i] += (4 * level - r[0] - r[1] - r[2] - r[i]) / 12;
  }
  return part;
}

Delays delays_of(const FarTarget& target, const Triangle& corners) {
  return {target.delay(corners[0]), target.delay(corners[1]), target.delay(corners[2])};
}

}  // namespace

// A face that is broadside to the direction may meet a density's jump all at once. Rounding must
// not decide on which side: as for a distant probe, it is the earlier one.
double FarTarget::delay(const Vec3& point) const {
  const double steps = offset - dot(direction, point) / step_length;
  const double whole = std::rint(steps);
  return std::abs(steps - whole) <= rounding ? whole : steps;
}

void FarTarget::find_shells(std::span<const TriangleBlock> blocks,
                            std::span<ShellRanges> ranges) const {
  for (size_t b = 0; b < blocks.size(); ++b)
    for (int lane = 0; lane < TriangleBlock::size; ++lane) {
      const auto [low, high] = std::ranges::minmax(delays_of(*this, blocks[b].corners[lane]));
      ranges[b].first[lane] = std::floor(low);
      ranges[b].count[lane] = std::max(1.0, std::ceil(high) - std::floor(low));
    }
}

void FarTarget::integrate(const TriangleBlock& block, const ShellRanges& ranges, int shells,
                          ShellLayout layout, double* moments) const {
  std::fill_n(moments, shells * layout.stride(), 0.0);
  for (int lane = 0; lane < TriangleBlock::size; ++lane) {
    Delays r = delays_of(*this, block.corners[lane]);
    for (double& delay : r) delay -= ranges.first[lane];
    // One factor of the step length stands for the 1/r that is missing.
    const double area = block.base[lane] * block.apex_y[lane] / 2 * step_length;
    const double facing =
        dot(direction, {block.normal[0][lane], block.normal[1][lane], block.normal[2][lane]});
    Truncated inner;
    for (int shell = 0; shell < static_cast<int>(ranges.count[lane]); ++shell) {
      const Truncated outer = below(r, shell + 1);
      double* out = moments + shell * layout.stride() + lane;
      for (int i = 0; i < 3; ++i) {
        const double flat = area * (outer.flat[i] - inner.flat[i]);
        const double ramp = area * (outer.ramp[i] - inner.ramp[i] - inner.flat[i]);
        const std::array<double, 5> values = {flat, ramp, 0, facing * flat, 2 * facing * ramp};
        for (int m = 0; m < layout.moments; ++m)
          out[layout.offset(static_cast<Moment>(m), i % layout.shapes)] += values[m];
      }
      inner = outer;
    }
  }
}

}  // namespace tdbem
