#pragma once

#include "formulation/subdomains.hpp"
#include "sources/source.hpp"

namespace tdbem {

/// A source as the subdomain in which it lies sees it. Its incident wave is in that fluid alone.
struct PlacedWave {
  /// Throws for a point source that lies in the solid behind a baffle.
  PlacedWave(const SubdomainFinder& finder, SharedSource given);

  SharedSource source;
  int32_t subdomain = 0;
  double sign = 1;  ///< -1 if it was given behind a soft mirror that the subdomain lacks.
};

/// Refuses a probe on a point source if the field is the total one, and warns of probes that walls
/// seal off from it. `locations` are those of the probes.
void check_probes_for(const PlacedWave& wave, const Discretisation& whole,
                      std::span<const Vec3> probes, std::span<const Location> locations,
                      bool is_total, const Context& context);

/// Warns if a body is sealed off from a wave in open space. With several fluids, the operator does.
/// It says whether the source is such a wave.
bool check_reach_of_wave(const Source& source, const Discretisation& discretisation,
                         const Context& context);

/// The positions of those that are point sources.
std::vector<Vec3> positions_of(std::span<const Source> sources);

}  // namespace tdbem
