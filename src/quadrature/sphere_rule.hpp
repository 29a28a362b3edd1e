#pragma once

#include <array>
#include <vector>

#include "support/vec3.hpp"

namespace tdbem {

/// Directions of length 1, with the solid angle that each stands for.
struct SphereRule {
  std::vector<Vec3> directions;
  std::vector<double> weights;
};

/// Integrates the product of two far fields whose sources lie within a radius of `size` radians. It
/// covers only the positive side of each axis that `is_halved`, about which the product is even.
SphereRule far_field_rule(double size, const std::array<bool, 3>& is_halved);

}  // namespace tdbem
