#include "formulation/walls.hpp"

#include <algorithm>

namespace tdbem {
namespace {

/// Below this a face is hard: its admittance is far under rounding, and 1/β could overflow.
constexpr double least_admittance = 1e-100;

void set_admittances(const Problem& problem, int64_t face, Wall& wall) {
  if (problem.boundary != Boundary::admittance) return;
  wall.material = problem.material_of(face);
  wall.front = wall.material != nullptr ? wall.material->admittance_in_step(problem.time_step())
                                        : problem.admittances[face];
  wall.has_own_back =
      !problem.back_admittances.empty() && !std::isnan(problem.back_admittances[face]);
  wall.back = wall.has_own_back ? problem.back_admittances[face] : wall.front;
  if (wall.front < least_admittance) wall.material = nullptr;
}

/// A face and its image make one screen, on whose two sides the field is the same or opposite.
void join_with_image(const Problem& problem, bool is_wetted, Wall& wall) {
  wall.has_own_back = true;
  wall.back = wall.back_medium == BackMedium::soft_mirror ? 1 / least_admittance : 0;
  wall.front = is_wetted ? std::max(wall.front, problem.vanishing_admittance()) : 0;
  if (is_wetted) return;
  wall.material = nullptr;
  wall.motion_in_flux = 0;
}

}  // namespace

bool Wall::has_monopoles() const {
  if (passage != Passage::none) return true;
  return front + back >= 2 * least_admittance && back_medium != BackMedium::soft_mirror;
}

std::vector<bool> faces_to_reverse(const Regions& regions, FluidSide side,
                                   std::vector<bool> wound_alike) {
  const auto preference = [&](int32_t region) {
    return region == Regions::behind_mirror ? -1 : holds_fluid(regions, side, region) ? 1 : 0;
  };
  for (int64_t face = 0; face < std::ssize(wound_alike); ++face)
    if (const int gain = preference(regions.behind(face)) - preference(regions.in_front_of(face)))
      wound_alike[face] = gain > 0;
  return wound_alike;
}

std::vector<Wall> walls_of(const Problem& problem, const MirrorContact& contact,
                           const Regions& regions, const std::vector<bool>& reversed) {
  std::vector<Wall> walls(reversed.size());
  for (int64_t face = 0; face < std::ssize(walls); ++face) {
    Wall& wall = walls[face];
    wall.fluid = problem.fluid();
    set_admittances(problem, face, wall);
    const int64_t front = 2 * face + (reversed[face] ? 1 : 0);
    const int32_t behind = regions.of_side[front ^ 1];
    const bool is_wetted = holds_fluid(regions, problem.side, regions.of_side[front]);
    if (wall.passage = problem.passage(face); wall.passage != Passage::none) {
      wall.back_medium = behind == Regions::behind_mirror ? BackMedium::rigid_mirror
                         : behind == 0                    ? BackMedium::open_space
                                                          : BackMedium::cavity;
      wall.has_own_back = wall.passage == Passage::mouth;
      wall.motion_in_flux = 0;
      continue;
    }
    if (behind == Regions::behind_mirror) {
      const bool is_soft = (contact.holding(problem.mesh->face(face)) & contact.soft()) != 0;
      wall.back_medium = is_soft ? BackMedium::soft_mirror : BackMedium::rigid_mirror;
      join_with_image(problem, is_wetted, wall);
    } else if (is_wetted && !holds_fluid(regions, problem.side, behind)) {
      wall.back_medium = behind == 0 ? BackMedium::open_space : BackMedium::cavity;
      if (problem.has_absorbing_interior && problem.back_admittances.empty() &&
          problem.boundary != Boundary::soft) {
        wall.has_own_back = true;
        wall.back = 1;
      }
    }
    // For the back of a material to stay at rest, its load would need a filter too.
    if (wall.has_own_back && wall.has_monopoles() && wall.material == nullptr) {
      wall.motion_in_flux = wall.back / (wall.front + wall.back);
      wall.motion_in_jump = 1 / (wall.front + wall.back);
    }
  }
  return walls;
}

}  // namespace tdbem
