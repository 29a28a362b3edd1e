#include "quadrature/sphere_rule.hpp"

#include <cmath>
#include <numbers>

#include "quadrature/gauss.hpp"

namespace tdbem {
namespace {

/// An even number of Gauss points that covers the spherical harmonics of such a field. Beyond
/// these, the Bessel functions have fallen by about 1e-3, and their squares do not count.
int polar_points(double size) {
  return 2 * static_cast<int>(std::ceil((size + 2 * std::cbrt(size) + 3) / 2));
}

}  // namespace

SphereRule far_field_rule(double size, const std::array<bool, 3>& is_halved) {
  SphereRule rule;
  const LineRule& heights = gauss_legendre(polar_points(size));
  for (int i = 0; i < heights.size(); ++i) {
    const double z = 2 * heights.nodes[i] - 1;
    const double radius = std::sqrt(1 - z * z);
    // A multiple of four, so that no direction lies in a mirror.
    const int count = 2 * polar_points(size * radius);
    for (int j = 0; j < count; ++j) {
      const double angle = 2 * std::numbers::pi * (j + 0.5) / count;
      const Vec3 direction{radius * std::cos(angle), radius * std::sin(angle), z};
      if ((is_halved[0] && direction.x < 0) || (is_halved[1] && direction.y < 0) ||
          (is_halved[2] && z < 0))
        continue;
      rule.directions.push_back(direction);
      rule.weights.push_back(4 * std::numbers::pi * heights.weights[i] / count);
    }
  }
  return rule;
}

}  // namespace tdbem
