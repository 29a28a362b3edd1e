#pragma once

#include "formulation/discretisation.hpp"
#include "response/settings.hpp"

// A driver's cone, as the mesh has it.
namespace tdbem {

struct Cone {
  Cone(const Discretisation& discretisation, const SurfaceSignal& piston);

  /// The images that make up the whole cone: 2 for each mirror that cuts it.
  double parts = 1;
  /// Of the whole, as seen from the direction of its motion.
  double area = 0;
  /// Whether the air wets only one of its sides.
  bool is_one_sided = true;
};

/// Warns of cones that do not fit their drivers, and throws if one cannot sound.
void check_cones(const Discretisation& discretisation, const ResponseSettings& settings,
                 const Context& context);

/// Whether air fills a closed space behind a cone that would otherwise count as solid.
bool has_hollow_box(const Discretisation& discretisation, const ResponseSettings& settings);

}  // namespace tdbem
