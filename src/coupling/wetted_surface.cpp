#include "coupling/wetted_surface.hpp"

#include <algorithm>

#include "mesh/topology.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

bool touches_fluid(const Discretisation& discretisation, int64_t face) {
  const Regions& regions = *discretisation.regions;
  const FluidSide side = discretisation.problem.side;
  return holds_fluid(regions, side, regions.in_front_of(face)) ||
         holds_fluid(regions, side, regions.behind(face));
}

/// Values are taken as linear on a fan round the mean of the corners. That is exact for a rigid
/// motion, and gives the usual shares on triangles and parallelograms.
void append_corner_shares(const Polygon& polygon, std::vector<double>& shares) {
  const auto count = static_cast<double>(polygon.size());
  Vec3 centre;
  for (const Vec3& corner : polygon) centre = centre + corner / count;
  const size_t first = shares.size();
  shares.resize(first + polygon.size());
  double total = 0;
  for (size_t corner = 0; corner < polygon.size(); ++corner) {
    const size_t next = (corner + 1) % polygon.size();
    const double size = norm(cross(polygon[corner] - centre, polygon[next] - centre));
    shares[first + corner] += size;
    shares[first + next] += size;
    total += size;
  }
  for (double& share : std::span(shares).subspan(first)) share = (share / total + 1 / count) / 3;
}

}  // namespace

void check_for_coupling(const Discretisation& discretisation) {
  const Problem& problem = discretisation.problem;
  if (problem.has_subdomains())
    fail(TDBEM_ERROR_UNSUPPORTED,
         "a problem with several fluids, or with a recess in a baffle, cannot be coupled");
  if (problem.boundary == Boundary::soft)
    fail(TDBEM_ERROR_UNSUPPORTED,
         "a soft wall bears no pressure, so it cannot be coupled: give the problem "
         "TDBEM_BOUNDARY_HARD or an admittance");
  if (problem.domain != Domain::time || !problem.back_admittances.empty())
    fail(TDBEM_ERROR_UNSUPPORTED,
         "the operator of a response cannot be coupled: create one with tdbem_operator_create");
  if (problem.has_absorbing_interior) return;
  for (int64_t face = 0; face < std::ssize(discretisation.walls); ++face)
    if (discretisation.walls[face].back_medium != BackMedium::fluid)
      fail(TDBEM_ERROR_UNSUPPORTED, describe_face(*problem.mesh, face),
           " has fluid on one side only, so a coupling needs "
           "tdbem_problem_set_absorbing_interior before the operator is created");
}

WettedSurface::WettedSurface(const Discretisation& discretisation)
    : discretisation_(discretisation),
      mesh_(*discretisation.problem.mesh),
      first_face_unknown_(discretisation.components[0].size),
      plane_wave_impedance_(discretisation.problem.fluid_density * discretisation.problem.speed),
      faces_(mesh_.face_count()) {
  for (const Element& element : discretisation.elements) {
    Face& face = faces_[element.face];
    face.normal = face.normal + element.area * element.normal;
    face.area += element.area;
  }
  for (int64_t index = 0; index < std::ssize(faces_); ++index) {
    Face& face = faces_[index];
    face.normal = normalised(face.normal);
    append_corner_shares(mesh_.polygon(index), corner_shares_);
    if (!touches_fluid(discretisation, index)) continue;
    const Wall& wall = discretisation.walls[index];
    const bool moves_in_front = wall.has_own_back && wall.has_monopoles();
    face.of_flow = moves_in_front ? 1 / (wall.front + wall.back) : 0;
    face.of_jump = moves_in_front ? wall.back * face.of_flow : 1;
  }
}

void WettedSurface::add_load(std::span<const double> rises, std::span<double> load) const {
  const double to_flux = plane_wave_impedance_ / discretisation_.problem.step_length();
  for (const Element& element : discretisation_.elements) {
    const Face& face = faces_[element.face];
    const double flux = to_flux * rises[element.face] * element.area;
    for (const int32_t node : element.nodes) load[node] += face.of_jump * flux / 3;
    if (face.of_flow != 0) load[first_face_unknown_ + element.face] -= face.of_flow * flux;
  }
}

void WettedSurface::find_pressures(std::span<const double> density,
                                   std::span<const double> velocities,
                                   std::span<double> pressures) const {
  std::ranges::fill(pressures, 0.0);
  for (const Element& element : discretisation_.elements) {
    const auto [a, b, c] = element.nodes;
    pressures[element.face] += element.area * (density[a] + density[b] + density[c]);
  }
  for (size_t index = 0; index < faces_.size(); ++index) {
    const Face& face = faces_[index];
    pressures[index] *= face.of_jump / (3 * face.area);
    if (face.of_flow != 0)
      pressures[index] += face.of_flow * (plane_wave_impedance_ * velocities[index] -
                                          density[first_face_unknown_ + index]);
  }
}

void WettedSurface::subtract_motion(std::span<const double> velocities,
                                    std::span<double> density) const {
  for (size_t index = 0; index < faces_.size(); ++index)
    if (faces_[index].of_flow != 0)
      density[first_face_unknown_ + index] -= plane_wave_impedance_ * velocities[index];
}

void WettedSurface::add_memory(std::span<const double> wall_terms,
                               std::span<double> pressures) const {
  const double step_length = discretisation_.problem.step_length();
  for (size_t index = 0; index < faces_.size(); ++index)
    if (faces_[index].of_flow != 0)
      pressures[index] +=
          step_length * wall_terms[first_face_unknown_ + index] / faces_[index].area;
}

void WettedSurface::find_normal_velocities(std::span<const double> vectors,
                                           std::span<double> velocities) const {
  for (size_t index = 0; index < faces_.size(); ++index) {
    Vec3 mean;
    for (int64_t at = mesh_.face_starts[index]; at < mesh_.face_starts[index + 1]; ++at) {
      const double* const own = &vectors[3 * mesh_.corners[at]];
      mean = mean + corner_shares_[at] * Vec3{own[0], own[1], own[2]};
    }
    velocities[index] = dot(mean, faces_[index].normal);
  }
}

void WettedSurface::find_forces(std::span<const double> pressures, double sign,
                                std::span<double> forces) const {
  std::ranges::fill(forces, 0.0);
  for (size_t index = 0; index < faces_.size(); ++index) {
    const Vec3 force = sign * pressures[index] * faces_[index].area * faces_[index].normal;
    for (int64_t at = mesh_.face_starts[index]; at < mesh_.face_starts[index + 1]; ++at) {
      double* const own = &forces[3 * mesh_.corners[at]];
      own[0] += corner_shares_[at] * force.x;
      own[1] += corner_shares_[at] * force.y;
      own[2] += corner_shares_[at] * force.z;
    }
  }
}

}  // namespace tdbem
