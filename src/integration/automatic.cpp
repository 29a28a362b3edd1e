#include "integration/automatic.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "integration/closed_forms/closed_forms.hpp"
#include "integration/product_rule/product_rule.hpp"
#include "integration/rays/rays.hpp"
#include "support/error.hpp"
#include "support/simd_target.hpp"

namespace tdbem {
namespace pairs {
namespace {

/// So many points of a product rule cost as much as the other ways do with linear weights.
constexpr int points_worth_rays = 2500;
constexpr int points_worth_closed_forms = 10000;

/// The lanes of a vector wait for the one with most radii, so like pairs go together.
PendingPairs sorted_by_radii(std::span<const TrianglePair> list) {
  constexpr int classes = 256;
  int32_t most = 0;
  for (const TrianglePair& pair : list) most = std::max(most, pair.range.count());
  int shift = 0;
  while (most >> shift >= classes) ++shift;
  std::array<size_t, classes + 1> starts{};
  for (const TrianglePair& pair : list) ++starts[(pair.range.count() >> shift) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  PendingPairs sorted(list.size());
  for (const TrianglePair& pair : list) sorted[starts[pair.range.count() >> shift]++] = &pair;
  return sorted;
}

}  // namespace

PendingPairs integrate_automatically(const PairRequest& request,
                                     std::span<const TrianglePair> list) {
  PendingPairs pending = sorted_by_radii(list);
  // With constant weights, the other two ways are cheap for any pair.
  const bool weighted = request.integrands.weighted();
  if (weighted) integrate_by_product_rule(request, points_worth_rays, pending);
  integrate_by_rays(request, pending);
  if (weighted) integrate_by_product_rule(request, points_worth_closed_forms, pending);
  integrate_by_closed_forms(request, pending);
  return pending;
}

}  // namespace pairs

double power_integral(const Polygon& x, const Polygon& y, double radius, int power,
                      double tolerance) {
  if (power < -1 || power > highest_automatic_power)
    fail(TDBEM_ERROR_ARGUMENT, "the power must be from -1 to ", highest_automatic_power, ", not ",
         power);
  simd_target();
  std::vector<pairs::FramedTriangle> x_triangles;
  std::vector<pairs::FramedTriangle> y_triangles;
  pairs::append_triangles(x, x_triangles);
  pairs::append_triangles(y, y_triangles);
  std::array<double, pairs::highest_constant_degree + 1> truncated{};
  std::vector<pairs::TrianglePair> pieces;
  for (const pairs::FramedTriangle& first : x_triangles)
    for (const pairs::FramedTriangle& second : y_triangles)
      pieces.push_back({&first, &second, 0, 0, {1, 1}, truncated.data()});
  pairs::measure_distances(pieces);
  double farthest = 0;
  for (const pairs::TrianglePair& piece : pieces) farthest = std::max(farthest, piece.farthest);
  radius = std::min(radius, farthest);
  if (!(radius > 0)) return 0;

  // (r/R)^n = (1 - (R - r)/R)^n. The binomials add up to 2^n, and r may mostly be well below R.
  const int degree = power + 1;
  const pairs::PairRequest request{radius, {degree, -1, false}, tolerance / std::pow(8.0, degree)};
  if (!pairs::integrate_automatically(request, pieces).empty())
    fail(TDBEM_ERROR_ACCURACY, "the closed forms cannot reach the tolerance ", tolerance,
         " for these polygons");
  double sum = 0;
  double binomial = 1;
  for (int j = 0; j <= degree; ++j) {
    sum += binomial * truncated[j];
    binomial *= -static_cast<double>(degree - j) / (j + 1);
  }
  return sum * std::pow(radius, degree);
}

}  // namespace tdbem
