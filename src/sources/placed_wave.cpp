#include "sources/placed_wave.hpp"

#include "formulation/wall_checks.hpp"
#include "support/error.hpp"

namespace tdbem {

PlacedWave::PlacedWave(const SubdomainFinder& finder, SharedSource given)
    : source(std::move(given)) {
  const auto* const point = std::get_if<PointSource>(source.get());
  if (point == nullptr) return;
  if (finder.is_in_baffle(point->position))
    fail(TDBEM_ERROR_ARGUMENT, "the point source at ", point->position,
         " lies behind the baffle, where there is no fluid");
  const auto [index, image] = finder.locate(point->position);
  if (index == 0) return;
  subdomain = index;
  sign = image.sign;
  source =
      std::make_shared<const Source>(PointSource{point->signal, image.of_point(point->position)});
}

void check_probes_for(const PlacedWave& wave, const Discretisation& whole,
                      std::span<const Vec3> probes, std::span<const Location> locations,
                      bool is_total, const Context& context) {
  const auto* const point = std::get_if<PointSource>(wave.source.get());
  if (point == nullptr || probes.empty()) return;
  std::vector<Vec3> places;
  places.reserve(probes.size());
  for (size_t i = 0; i < probes.size(); ++i)
    places.push_back(locations[i].image.of_point(probes[i]));
  const FluidRegion region(whole.subdomain(wave.subdomain));
  const auto is_in_its_fluid = [&](size_t i) { return locations[i].subdomain == wave.subdomain; };
  if (is_total) region.require_apart(point->position, places, is_in_its_fluid);
  region.warn_if_sealed_off(point->position, places, context);
}

bool check_reach_of_wave(const Source& source, const Discretisation& discretisation,
                         const Context& context) {
  if (!is_wave(source) || !discretisation.regions ||
      discretisation.problem.side == FluidSide::inside)
    return false;
  if (const auto* point = std::get_if<PointSource>(&source);
      point != nullptr &&
      RegionFinder(*discretisation.problem.mesh, *discretisation.regions, discretisation.contact)
              .region_of(point->position) != 0)
    return false;
  warn_of_sealed_walls(discretisation, context);
  return true;
}

std::vector<Vec3> positions_of(std::span<const Source> sources) {
  std::vector<Vec3> positions;
  for (const Source& source : sources)
    if (const auto* point = std::get_if<PointSource>(&source)) positions.push_back(point->position);
  return positions;
}

}  // namespace tdbem
