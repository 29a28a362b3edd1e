#pragma once

#include <deque>

#include "formulation/fluid_region.hpp"

// A problem with several fluids, or with a recess in a baffle, as a sum of problems with one fluid.
namespace tdbem {

/// Gives the whole its subdomains, walls and nodes, from its problem and its contact. For each
/// face, it says whether its winding gives a normal that points away from the fluid in front.
std::vector<bool> join_subdomains(Discretisation& whole);

/// The subdomain of a point, and the reflection that takes the point there.
struct Location {
  int32_t subdomain = 0;
  Image image;
};

/// Tells in which fluid a point lies. The discretisation must outlive it.
class SubdomainFinder {
 public:
  explicit SubdomainFinder(const Discretisation& whole);

  /// It is the outermost one for a point that lies in none.
  [[nodiscard]] Location locate(const Vec3& point) const;

  /// Whether the point lies in the solid behind a baffle.
  [[nodiscard]] bool is_in_baffle(const Vec3& point) const;

 private:
  [[nodiscard]] bool is_behind_baffle(const Vec3& point) const;

  const Discretisation& whole_;
  std::deque<FluidRegion> inner_;  ///< For the subdomains after the first.
};

/// The longest time that sound takes across the surface and its images, or across a fluid in it.
double crossing_time(const Discretisation& whole);

}  // namespace tdbem
