#include "formulation/weak_scatterers.hpp"

#include <algorithm>

#include "formulation/subdomains.hpp"

namespace tdbem {

bool mark_weak_subdomains(Discretisation& whole, std::span<const Vec3> point_sources) {
  std::vector<bool> has_source(whole.subdomain_count());
  const SubdomainFinder finder(whole);
  for (const Vec3& source : point_sources) has_source[finder.locate(source).subdomain] = true;
  bool has_changed = false;
  for (size_t index = 1; index < whole.subdomains.size(); ++index) {
    Subdomain& own = whole.subdomains[index];
    const std::vector<Wall>& walls = own.discretisation->walls;
    const bool was_weak = own.is_weak;
    own.is_weak = !has_source[index] &&
                  own.discretisation->problem.fluid().is_like(whole.problem.fluid()) &&
                  (own.surrounding == 0 || whole.subdomains[own.surrounding].is_weak) &&
                  std::ranges::count(walls, Passage::mouth, &Wall::passage) == 0;
    has_changed = has_changed || own.is_weak != was_weak;
  }
  return has_changed;
}

// The delay makes the sound from a body's centre arrive as it does through the outermost fluid.
std::vector<DistantLayers> layers_heard_far_away(const Discretisation& whole,
                                                 const Vec3& direction) {
  std::vector<DistantLayers> all = {{0, direction}};
  for (int32_t index = 1; index < whole.subdomain_count(); ++index) {
    const Subdomain& own = whole.subdomains[index];
    if (!own.is_weak) continue;
    for (const Image& image : own.further_images) {
      const Vec3 mirrored = image.of_direction(direction);
      const double delay = dot(mirrored, own.box.centre()) / own.discretisation->problem.speed -
                           dot(direction, image.of_point(own.box.centre())) / whole.problem.speed;
      all.push_back({index, mirrored, delay, image.sign});
    }
  }
  return all;
}

// The same comes of moving the place, if that keeps it clear of the body.
std::vector<LayersAtPlace> weak_layers_at(const Discretisation& whole, const Vec3& place) {
  std::vector<LayersAtPlace> all;
  for (int32_t index = 1; index < whole.subdomain_count(); ++index) {
    const Subdomain& own = whole.subdomains[index];
    if (!own.is_weak) continue;
    const double ratio = own.discretisation->problem.speed / whole.problem.speed;
    for (const Image& image : own.further_images) {
      const Vec3 away = image.of_point(place) - own.box.centre();
      if (std::min(ratio, 1.0) * norm(away) > own.box.diagonal())
        all.push_back({index, own.box.centre() + ratio * away, ratio * image.sign});
      else
        all.push_back({index, image.of_point(place), image.sign});
    }
  }
  return all;
}

}  // namespace tdbem
