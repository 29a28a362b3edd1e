#include "formulation/partition.hpp"

#include <algorithm>

#include "mesh/checks/contact.hpp"
#include "mesh/polygon.hpp"
#include "mesh/regions.hpp"
#include "mesh/selection.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

std::string describe_fluid(const Fluid& fluid) {
  return text("the surface of the fluid ", fluid.density, ",", fluid.speed);
}

/// The foot of a body on a mirror bounds nothing, since the body goes on in its image.
bool is_foot_of_fluid(const Problem& problem, const MirrorContact& contact, int64_t face) {
  return problem.passage(face) == Passage::interface &&
         contact.holding(problem.mesh->face(face)) != 0;
}

void require_closed_fluids(const Problem& problem, const MirrorContact& contact) {
  const Mesh& mesh = *problem.mesh;
  const Edges edges(mesh);
  std::vector<int32_t> fluid_at_vertex(mesh.vertex_count(), Problem::no_fluid);
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    const int32_t fluid = problem.face_fluids[face];
    if (fluid < 0 || is_foot_of_fluid(problem, contact, face)) continue;
    for (int64_t corner = mesh.face_starts[face]; corner < mesh.face_starts[face + 1]; ++corner) {
      fluid_at_vertex[mesh.corners[corner]] = fluid;
      const int64_t edge = edges.of_corner[corner];
      const auto count = std::ranges::count_if(edges.sides(edge), [&](const Side& side) {
        return problem.face_fluids[side.face] == fluid &&
               !is_foot_of_fluid(problem, contact, side.face);
      });
      if (count == 2 || (count == 1 && contact.holding(edges.ends[edge]) != 0)) continue;
      fail(TDBEM_ERROR_UNSUPPORTED, describe_fluid(problem.inner_fluids[fluid]),
           count == 1 ? " is not closed: it ends at " : " meets itself at ",
           describe_edge(mesh, edges.ends[edge]),
           edges.is_rim(edge) || count > 1 ? "" : ", beyond which the faces are not in its group");
    }
  }
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    for (const int64_t vertex : mesh.face(face))
      if (const int32_t fluid = fluid_at_vertex[vertex];
          fluid >= 0 && fluid != problem.face_fluids[face])
        fail(TDBEM_ERROR_UNSUPPORTED, describe_fluid(problem.inner_fluids[fluid]),
             " touches another surface at ", mesh.vertices[vertex], ": leave a gap between them");
  if (const auto place = find_self_intersection(mesh, edges, {}))
    fail(TDBEM_ERROR_UNSUPPORTED, "surfaces cross at ", *place,
         ", but beside a fluid each must lie wholly inside or outside the others");
}

/// The faces on one side of a baffle, or all if there is none, and the regions that they bound.
struct HalfSpace {
  HalfSpace(const Problem& problem, const MirrorContact& contact, std::vector<int64_t> chosen,
            const std::vector<Mirror>& mirrors)
      : faces(std::move(chosen)),
        mesh(part_on_mirrors(*problem.mesh, contact, faces)),
        regions(mesh, Edges(mesh), MirrorContact(mesh, mirrors)) {}

  std::vector<int64_t> faces;
  Mesh mesh;
  Regions regions;
};

/// The faces in the baffle's plane, other than mouths, that have an open recess behind them.
std::vector<int64_t> find_lids(const Problem& problem, const MirrorContact& contact,
                               const Mirror& baffle, std::vector<int64_t> sunk_or_level) {
  const HalfSpace behind(problem, contact, std::move(sunk_or_level),
                         without_baffle(problem.mirrors));
  const auto region_under = [&](int64_t index) {
    return area_vector(behind.mesh.polygon(index)).*coordinate_axes[baffle.axis] > 0
               ? behind.regions.behind(index)
               : behind.regions.in_front_of(index);
  };
  std::vector<bool> is_open(behind.regions.count());
  for (int64_t index = 0; const int64_t face : behind.faces) {
    const int32_t region = region_under(index++);
    if (problem.passage(face) != Passage::mouth) continue;
    if (region <= 0)
      fail(TDBEM_ERROR_UNSUPPORTED, "no closed recess lies behind the mouth at ",
           describe_face(*problem.mesh, face));
    is_open[region] = true;
  }
  std::vector<int64_t> lids;
  for (int64_t index = 0; const int64_t face : behind.faces)
    if (const int32_t region = region_under(index++); problem.passage(face) == Passage::none &&
                                                      !contact.is_sunk(*problem.mesh, face) &&
                                                      region > 0 && is_open[region])
      lids.push_back(face);
  return lids;
}

/// Gives the faces of a half-space to the last part, and to new ones for the fluids within it.
void add_faces(const Problem& problem, const HalfSpace& space, Partition& partition) {
  const Regions& regions = space.regions;
  std::vector<bool> transmits;
  std::vector<int64_t> interface_round(regions.count(), -1);
  for (int64_t index = 0; const int64_t face : space.faces) {
    transmits.push_back(problem.passage(face) == Passage::interface);
    const int32_t front = regions.in_front_of(index);
    const int32_t back = regions.behind(index++);
    if (!transmits.back()) continue;
    if (front == back)
      fail(TDBEM_ERROR_UNSUPPORTED, describe_fluid(problem.inner_fluids[problem.face_fluids[face]]),
           " encloses nothing at ", describe_face(*problem.mesh, face));
    interface_round[regions.depths[front] > regions.depths[back] ? front : back] = face;
  }
  const std::vector<bool> has_fluid =
      regions_with_fluid(regions, partition.parts.back().side == FluidSide::inside, transmits);
  std::vector<int32_t> part_of_region(regions.count(),
                                      static_cast<int32_t>(partition.parts.size()) - 1);
  for (const int32_t region : std::span(regions.by_depth).subspan(1)) {
    const int32_t outside = regions.surroundings[region];
    int32_t& part = part_of_region[region] = part_of_region[outside];
    if (const int64_t face = interface_round[region]; face >= 0 && part >= 0) {
      if (has_fluid[outside])
        partition.parts.push_back(
            {problem.inner_fluids[problem.face_fluids[face]], FluidSide::inside, part});
      else
        partition.sealed_faces.push_back(face);
      part = has_fluid[outside] ? static_cast<int32_t>(partition.parts.size()) - 1 : -1;
    }
  }
  for (int64_t index = 0; const int64_t face : space.faces) {
    const auto [lower, higher] = std::minmax({regions.in_front_of(index), regions.behind(index++)});
    const int32_t one = part_of_region[higher];
    const int32_t other = lower < 0 ? one : part_of_region[lower];
    if (one < 0 || other < 0) continue;
    partition.parts[one].faces.push_back(face);
    if (other != one) partition.parts[other].faces.push_back(face);
  }
}

std::vector<Mirror> mirrors_touched(const Problem& problem, const MirrorContact& contact,
                                    std::span<const int64_t> faces, bool is_sunk) {
  unsigned touched = 0;
  for (const int64_t face : faces)
    for (const int64_t& vertex : problem.mesh->face(face)) touched |= contact.holding({&vertex, 1});
  std::vector<Mirror> mirrors = is_sunk ? without_baffle(problem.mirrors) : problem.mirrors;
  std::erase_if(mirrors, [&](const Mirror& mirror) { return (touched >> mirror.axis & 1) == 0; });
  return mirrors;
}

}  // namespace

Mesh part_on_mirrors(const Mesh& mesh, const MirrorContact& contact,
                     std::span<const int64_t> faces) {
  Mesh part = part_of(mesh, faces);
  part.given_faces = mesh.given_faces;
  for (int64_t index = 0; const int64_t face : faces) {
    part.origins[index] = mesh.origins[face];
    for (const int64_t* own = part.face(index++).data(); const int64_t& vertex : mesh.face(face))
      part.vertices[*own++] =
          contact.projected(mesh.vertices[vertex], contact.holding({&vertex, 1}));
  }
  return part;
}

Partition::Partition(const Problem& problem, const MirrorContact& contact) {
  if (!problem.inner_fluids.empty()) require_closed_fluids(problem, contact);
  const Mesh& mesh = *problem.mesh;
  const auto faces_that = [&](const auto& is_wanted) {
    std::vector<int64_t> faces;
    for (int64_t face = 0; face < mesh.face_count(); ++face)
      if (!is_foot_of_fluid(problem, contact, face) && is_wanted(face)) faces.push_back(face);
    return faces;
  };
  const auto is_sunk = [&](int64_t face) { return contact.is_sunk(mesh, face); };
  if (const Mirror* const baffle = problem.baffle(); baffle != nullptr && contact.is_sunk())
    lids = find_lids(problem, contact, *baffle, faces_that([&](int64_t face) {
                       return is_sunk(face) ||
                              (contact.holding(mesh.face(face)) >> baffle->axis & 1) != 0;
                     }));
  const auto is_in_recess = [&](int64_t face) {
    return is_sunk(face) || std::ranges::binary_search(lids, face);
  };

  std::vector<int64_t> in_front = faces_that(std::not_fn(is_in_recess));
  if (in_front.empty())
    fail(TDBEM_ERROR_UNSUPPORTED, "the whole surface lies in a mirror, where it changes nothing");
  parts.push_back({problem.fluid(), problem.side, 0});
  add_faces(problem, {problem, contact, std::move(in_front), problem.mirrors}, *this);
  const size_t first_sunk = parts.size();
  if (contact.is_sunk()) {
    parts.push_back({problem.fluid(), FluidSide::inside, 0});
    const auto bounds_recess = [&](int64_t face) {
      return is_in_recess(face) || problem.passage(face) == Passage::mouth;
    };
    add_faces(problem,
              {problem, contact, faces_that(bounds_recess), without_baffle(problem.mirrors)},
              *this);
  }
  if (parts[0].faces.empty())
    fail(TDBEM_ERROR_UNSUPPORTED, "a room needs a closed wall round its bodies of fluid");
  parts[0].mirrors = problem.mirrors;
  for (size_t i = 1; i < parts.size(); ++i)
    parts[i].mirrors = mirrors_touched(problem, contact, parts[i].faces, i >= first_sunk);
}

}  // namespace tdbem
