#pragma once

#include "formulation/discretisation.hpp"

// The layers of a subdomain radiate nothing out of it, but for the error of the densities. In a
// fluid that is like the outermost, that is nearly the opposite of the error of the outer field, so
// their sum keeps its accuracy however weak the scatterer is. See docs/theory/fluids.md.
namespace tdbem {

/// Sets Subdomain::is_weak, and says whether that changed any. The layers of a subdomain do radiate
/// if it holds a point source, so all of those must be given.
bool mark_weak_subdomains(Discretisation& whole, std::span<const Vec3> point_sources);

/// The far field of a subdomain's layers in a direction, delayed, and with a sign.
struct DistantLayers {
  int32_t subdomain = 0;
  Vec3 direction;
  double delay = 0;
  double sign = 1;
};

/// Those that add up to the far field in a direction of length 1.
std::vector<DistantLayers> layers_heard_far_away(const Discretisation& whole,
                                                 const Vec3& direction);

/// The field of a subdomain's layers at a place, times a factor.
struct LayersAtPlace {
  int32_t subdomain = 0;
  Vec3 place;
  double factor = 1;
};

/// Those that are added to the field at a place in the outermost fluid.
std::vector<LayersAtPlace> weak_layers_at(const Discretisation& whole, const Vec3& place);

}  // namespace tdbem
