#include "integration/product_rule/product_rule.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>

#include "integration/product_rule/moment_rule.hpp"

namespace tdbem::pairs {
namespace {

/// The factor of ρ^-(2n - 1) in the error. In sweeps, the error stays below a tenth of the bound.
constexpr double error_factor = 0.25;

/// What the integrals at a cut may err by with n points along each axis and 2n moments, from n = 2
/// on. These are a little above the largest errors in sweeps, which are those of constant weights.
constexpr std::array<double, MomentRule::most_cut_points - 1> cut_errors = {0.045, 0.019, 0.008,
                                                                            0.005};

/// A narrow panel does not smooth the jump that the other's density of r may have at one end. That
/// makes those errors up to this much larger, as its width falls from half the longest side to 0.
constexpr double narrow_panel_factor = 3;

/// What the error at a cut may be once the window has weakened it, in tolerances. At the fast
/// history's default tolerance, that is the error of its grid.
constexpr double windowed_tolerances = 100;

/// Both windows of the fast history stay below exp(-this × (r / reach)²).
constexpr double window_decay = 5.6;

/// The longer window reaches so many mean edges. The errors of smaller panels average out.
constexpr double edges_in_reach = 11;

/// The first moment of t that the rule misses errs by less than this.
constexpr double sum_error_factor = 0.05;

/// What a pair's sum may err by at the highest wave number, in tolerances. The elements themselves
/// err by a hundred times as much at such phases, and fall more slowly with them.
constexpr double summed_tolerances = 30;

/// Not 1, which the pairs of a regular grid would meet exactly, so that rounding decided.
constexpr double facing_margin = 1.013;

/// The longest sides of a pair's two triangles.
struct PairSizes {
  explicit PairSizes(const TrianglePair& pair)
      : x(longest_side(*pair.x)), y(longest_side(*pair.y)) {}

  static double longest_side(const FramedTriangle& triangle) {
    const double base = std::max(std::abs(triangle.x2), std::abs(triangle.x1 - triangle.x2));
    return std::max(triangle.x1, std::sqrt(base * base + triangle.y2 * triangle.y2));
  }

  double x;
  double y;
};

/// Along any line of a triangle the integrands are analytic up to the gap's distance, so each
/// degree of the rule gains the factor ρ of that Bernstein ellipse.
int axis_points(double longest, double gap, double needed_gain) {
  const double minor_axis = 2 * gap / longest;
  const double gain = minor_axis + std::sqrt(1 + minor_axis * minor_axis);
  int points = 2;
  for (double total = gain * gain * gain;
       total < needed_gain && points <= MomentRule::most_axis_points; total *= gain * gain)
    ++points;
  return points;
}

double cut_tolerance_of(const PairRequest& request, const TrianglePair& pair, PairSizes sizes) {
  const double distance = (pair.nearest + pair.farthest) / (2 * request.window_reach);
  const double size = std::max(sizes.x, sizes.y) * edges_in_reach / request.window_reach;
  return windowed_tolerances * request.tolerance *
         std::exp(window_decay * std::min(distance * distance, 1.0)) / std::min(size * size, 1.0);
}

/// The fewest points that meet `cut_tolerance`, or more than there may be.
int points_for_cuts(const PairRequest& request, const TrianglePair& pair, PairSizes sizes) {
  // Such panels may face each other. Then r is stationary within them, and its density is steep.
  if (pair.farthest * pair.farthest - pair.nearest * pair.nearest <
      facing_margin * (sizes.x + sizes.y) * (sizes.x + sizes.y))
    return MomentRule::most_cut_points + 1;
  const double width = std::min(pair.x->twice_area() / sizes.x, pair.y->twice_area() / sizes.y);
  const double narrowness = std::max(1 - 2 * width / std::max(sizes.x, sizes.y), 0.0);
  const double allowed =
      cut_tolerance_of(request, pair, sizes) / (1 + (narrow_panel_factor - 1) * narrowness);
  return 2 + static_cast<int>(
                 std::ranges::count_if(cut_errors, [&](double error) { return error > allowed; }));
}

/// A sum at the wave number k is the transform of the density of r. If that has its first m
/// moments, the sum errs as (k Δ)^m / m!, with Δ being half the range of r.
int points_for_sums(const PairRequest& request, const TrianglePair& pair) {
  const double phase = request.highest_wavenumber * (pair.farthest - pair.nearest) / 2;
  int points = 1;
  for (double error = sum_error_factor * phase * phase / 2;
       points <= MomentRule::most_cut_points &&
       (points < 2 || error > summed_tolerances * request.tolerance);
       ++points)
    error *= phase * phase / ((2 * points + 1) * (2 * points + 2));
  return points;
}

std::optional<MomentRule> choose_rule(const PairRequest& request, const TrianglePair& pair) {
  const Integrands& wanted = request.integrands;
  const bool is_cut = pair.range.count() > 1;
  const bool is_summed = request.highest_wavenumber > 0;
  if ((is_cut && !(request.window_reach > 0) && !is_summed) || !(pair.nearest > 0) ||
      pair.range.last * request.step_length < pair.farthest)
    return std::nullopt;
  const PairSizes sizes(pair);
  const int cut_points = !is_cut     ? 0
                         : is_summed ? points_for_sums(request, pair)
                                     : points_for_cuts(request, pair, sizes);
  if (cut_points > MomentRule::most_cut_points) return std::nullopt;

  // Off the real points R - r is as large as R, and a dipole's pole is of a higher order.
  const double spread = pair.farthest / pair.nearest;
  const double growth = 1.0 * pair.range.last / pair.range.count();
  double size = spread;
  for (int j = std::max(wanted.constant_degree, wanted.linear_degree); j > 0; --j) size *= growth;
  if (wanted.dipoles) size = std::max(size, MomentRule::most_axis_points * spread * spread);
  const double needed_gain = error_factor * size / request.tolerance;
  const MomentRule rule{std::max(axis_points(sizes.x, pair.nearest, needed_gain), cut_points),
                        std::max(axis_points(sizes.y, pair.nearest, needed_gain), cut_points),
                        2 * cut_points};
  if (std::max(rule.x_points, rule.y_points) > MomentRule::most_axis_points) return std::nullopt;
  return rule;
}

}  // namespace

double cut_tolerance(const PairRequest& request, const TrianglePair& pair) {
  return cut_tolerance_of(request, pair, PairSizes(pair));
}

void integrate_by_product_rule(const PairRequest& request, int most_points, PendingPairs& pending) {
  if (request.integrands.constant_degree > Integrands::highest_degree) return;
  std::map<MomentRule, PendingPairs> lists;
  std::erase_if(pending, [&](const TrianglePair* pair) {
    const std::optional<MomentRule> rule = choose_rule(request, *pair);
    if (!rule || rule->x_points * rule->x_points * rule->y_points * rule->y_points > most_points)
      return false;
    lists[*rule].push_back(pair);
    return true;
  });
  for (const auto& [rule, list] : lists) integrate_by_moments(request, rule, list);
}

}  // namespace tdbem::pairs
