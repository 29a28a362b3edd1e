#include "formulation/wall_checks.hpp"

#include <algorithm>

#include "formulation/mirror_checks.hpp"
#include "mesh/checks/contact.hpp"
#include "mesh/checks/openings.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// A sheet whose jump is zero everywhere would let all sound through.
void refuse_bare_screens(const Discretisation& discretisation, const Orientation& orientation) {
  const Mesh& mesh = *discretisation.problem.mesh;
  std::vector<bool> has_unknown(orientation.surfaces.size());
  for (const Element& element : discretisation.elements)
    for (const int32_t node : element.nodes)
      if (!discretisation.nodes.is_zero[node] ||
          discretisation.walls[element.face].back_medium == BackMedium::rigid_mirror)
        has_unknown[orientation.surface_of[element.face]] = true;
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    if (!has_unknown[orientation.surface_of[face]])
      fail(TDBEM_ERROR_UNSUPPORTED,
           "a hard screen needs a vertex that is not on its rim, and the one that holds ",
           describe_face(mesh, face), " has none: refine it with --max-edge (tdbem_mesh_refine)");
}

void warn_of_doubtful_fluids(const Discretisation& whole, const Context& context) {
  const Mesh& mesh = *whole.problem.mesh;
  for (const int64_t face : whole.sealed_faces)
    context.warn(text("the body of fluid at ", mesh.vertices[mesh.face(face)[0]],
                      " is sealed inside a wall, so it cannot be heard and is left out; if sound "
                      "enters the surface round it, give that a --fluid too"));
  const auto absorbs = [](const Wall& wall) {
    return wall.is_lid && (wall.front > 0 || wall.material != nullptr);
  };
  if (const auto lid = std::ranges::find_if(whole.walls, absorbs); lid != whole.walls.end())
    context.warn(text(describe_face(mesh, lid - whole.walls.begin()),
                      " lies in the baffle and covers a recess, so its front is as hard as the "
                      "baffle, and only its back has its wall"));
  for (const Subdomain& subdomain : whole.subdomains) {
    warn_of_sealed_walls(*subdomain.discretisation, context);
    warn_of_doubtful_walls(*subdomain.discretisation, context);
  }
}

}  // namespace

void check_walls(const Discretisation& discretisation, const Edges& edges,
                 const Orientation& orientation) {
  const Problem& problem = discretisation.problem;
  const Mesh& mesh = *problem.mesh;
  if (problem.boundary != Boundary::soft) {
    const bool absorbing = problem.boundary == Boundary::admittance;
    const char* const purpose = absorbing ? "an absorbing boundary" : "a hard boundary";
    require_two_sides(mesh, orientation, purpose);
    refuse_cracks(mesh, edges);
    require_separate_surfaces(mesh, edges, orientation, purpose);
    refuse_bare_screens(discretisation, orientation);
  }
  if (problem.side == FluidSide::inside && discretisation.regions->count() == 1) {
    if (const auto gaps = describe_mirror_gaps(discretisation, edges); !gaps.empty())
      fail(TDBEM_ERROR_UNSUPPORTED, "an open surface has no inside: ", gaps[0]);
    for (int64_t edge = 0; edge < edges.count(); ++edge)
      if (edges.is_rim(edge) && discretisation.contact.holding(edges.ends[edge]) == 0)
        fail(TDBEM_ERROR_UNSUPPORTED,
             "an open surface has no inside: ", describe_edge(mesh, edges.ends[edge]),
             " has only one face");
    require_two_sides(mesh, orientation, "a room");
    fail(TDBEM_ERROR_UNSUPPORTED, "the surface encloses nothing, so it has no inside");
  }
  if (std::ranges::count(discretisation.constrained, false) == 0)
    fail(TDBEM_ERROR_UNSUPPORTED, "the whole surface lies in a mirror, where it changes nothing");
}

void warn_of_sealed_walls(const Discretisation& discretisation, const Context& context) {
  const Regions& regions = *discretisation.regions;
  for (int64_t side = 0; side < std::ssize(regions.of_side); ++side)
    if (const int32_t region = regions.of_side[side];
        region > 0 && !regions.encloses[side] &&
        !holds_fluid(regions, discretisation.problem.side, region))
      return context.warn(
          text("the body at ", discretisation.problem.mesh->polygon(side / 2)[0],
               " is sealed inside a wall, so it cannot be heard from outside; if sound enters the "
               "surface round it, give that a --fluid (tdbem_problem_set_group_fluid)"));
}

void warn_of_doubtful_walls(const Discretisation& discretisation, const Context& context) {
  const Mesh& mesh = *discretisation.problem.mesh;
  if (!discretisation.subdomains.empty()) return warn_of_doubtful_fluids(discretisation, context);
  const Edges edges(mesh);
  const std::vector<std::string> gaps = describe_mirror_gaps(discretisation, edges);
  for (const std::string& gap : gaps) context.warn(gap);
  warn_of_openings(mesh, edges, find_orientation(mesh, edges), discretisation.contact, gaps.empty(),
                   context);
  // A single layer is right on any surface.
  if (discretisation.problem.boundary == Boundary::soft) return;
  if (const auto place = find_self_intersection(mesh, edges, context))
    context.warn(
        text("the surface crosses itself at ", *place,
             ", so it leaks and rings there: unite its parts in the program that made it"));
}

}  // namespace tdbem
