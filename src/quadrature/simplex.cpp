#include "quadrature/simplex.hpp"

#include <array>

#include "quadrature/gauss.hpp"
#include "quadrature/rule_cache.hpp"

namespace tdbem {
namespace {

/// The rule on the pyramid over `base`, whose apex becomes the last corner.
SimplexRule cone_over(const SimplexRule& base, int points) {
  const LineRule& radial = gauss_jacobi(points, 0, base.dimension);
  SimplexRule rule;
  rule.dimension = base.dimension + 1;
  for (int i = 0; i < base.size(); ++i) {
    for (int k = 0; k < points; ++k) {
      for (const double share : base.point(i)) rule.barycentric.push_back(radial.nodes[k] * share);
      rule.barycentric.push_back(1 - radial.nodes[k]);
      rule.weights.push_back(rule.dimension * radial.weights[k] * base.weights[i]);
    }
  }
  return rule;
}

}  // namespace

const SimplexRule& simplex_rule(int dimension, int degree) {
  static RuleCache<std::array<int, 2>, SimplexRule> cache;
  const int points = gauss_points(degree);
  return cache.get({dimension, points}, [&] {
    SimplexRule rule{.dimension = 0, .barycentric = {1}, .weights = {1}};
    while (rule.dimension < dimension) rule = cone_over(rule, points);
    return rule;
  });
}

}  // namespace tdbem
