#include "formulation/damping.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tdbem {

double admittance_of_step(const Problem& problem, double frequency) {
  return std::pow(2 * std::numbers::pi * frequency * problem.time_step(), 2) / 24;
}

double mean_admittance(const Discretisation& discretisation, double frequency) {
  if (discretisation.problem.boundary != Boundary::admittance) return 0;
  double area = 0;
  double weighted = 0;
  for (const Element& element : discretisation.elements) {
    area += element.area;
    const Wall& wall = discretisation.walls[element.face];
    weighted +=
        element.area *
        (wall.material != nullptr ? wall.material->admittance(frequency).real() : wall.front);
  }
  return weighted / area;
}

RoomSize room_size(const Discretisation& whole) {
  const Discretisation& discretisation = whole.subdomain(0);
  const Vec3 origin = discretisation.contact.projected(discretisation.elements[0].corners[0]);
  double area = 0;
  double volume = 0;
  for (const Element& element : discretisation.elements) {
    const bool is_screen = discretisation.walls[element.face].back_medium == BackMedium::fluid;
    area += is_screen ? 2 * element.area : element.area;
    if (!is_screen) volume -= element.area * dot(element.corners[0] - origin, element.normal) / 3;
  }
  return {area, std::abs(volume)};
}

// In a mode the squared pressure on the walls is up to twice its mean, as in Sabine's formula with
// a coefficient of 8 β.
double reverberation_time(const Discretisation& discretisation, double admittance) {
  const auto [area, volume] = room_size(discretisation);
  constexpr double sixty_decibels = 6 * std::numbers::ln10;
  return sixty_decibels * volume / (2 * admittance * area * discretisation.problem.speed);
}

bool traps_sound(const Discretisation& subdomain) {
  // Its resonances then have a quality of 100 or more.
  constexpr double greatest_admittance = 0.02;
  return std::ranges::all_of(subdomain.walls, [](const Wall& wall) {
    return wall.material == nullptr &&
           (wall.front < greatest_admittance || wall.front * greatest_admittance > 1);
  });
}

}  // namespace tdbem
