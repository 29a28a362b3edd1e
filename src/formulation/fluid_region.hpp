#pragma once

#include <functional>
#include <optional>
#include <span>

#include "formulation/discretisation.hpp"
#include "mesh/box_tree.hpp"
#include "support/context.hpp"

namespace tdbem {

/// Tells on which side of the closed surfaces a point lies. The discretisation must outlive it,
/// and has no subdomains.
class FluidRegion {
 public:
  explicit FluidRegion(const Discretisation& discretisation);

  /// The point itself if it is in the fluid or on a wall. One that rounding to single precision or
  /// to six digits or more has put just behind a wall comes back just in front of it. Any other
  /// gives nothing.
  [[nodiscard]] std::optional<Vec3> in_fluid(const Vec3& given) const;

  /// Refuses a probe on the point source or on one of its images, for the total field.
  void require_apart(const Vec3& source, std::span<const Vec3> probes,
                     const std::function<bool(size_t probe)>& hears_it) const;

  /// Warns if walls part some probes from the source, though both are in the fluid.
  void warn_if_sealed_off(const Vec3& source, std::span<const Vec3> probes,
                          const Context& context) const;

  /// Where the points are that are not in the fluid, and what to do about it, for a warning.
  [[nodiscard]] const char* describe_outside() const;

 private:
  struct Contact {
    double distance = Box::far;
    /// Weighted by their angles, the normals point into the fluid from any edge or corner.
    Vec3 normal;
  };
  [[nodiscard]] Contact walls_within(const Vec3& point, double reach) const;

  const Discretisation& discretisation_;
  RegionFinder finder_;
  Box bounds_;
};

}  // namespace tdbem
