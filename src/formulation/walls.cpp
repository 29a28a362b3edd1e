#include "formulation/walls.hpp"

#include <algorithm>

#include "mesh/box_tree.hpp"
#include "mesh/checks/contact.hpp"
#include "mesh/checks/openings.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// A rim holds the jump at zero, so a hard wall would leak through a crack of no width.
void refuse_cracks(const Mesh& mesh, const Edges& edges) {
  std::vector<std::array<int64_t, 2>> rim;
  std::vector<Box> boxes;
  for (int64_t edge = 0; edge < edges.count(); ++edge) {
    if (!edges.is_rim(edge)) continue;
    rim.push_back(edges.ends[edge]);
    const Box box =
        bounding_box(std::array{mesh.vertices[rim.back()[0]], mesh.vertices[rim.back()[1]]});
    boxes.push_back(box.widened(widest_flaw(mesh, rim.back())));
  }
  if (rim.empty()) return;

  const auto lies_along = [&](const auto& edge, const auto& other) {
    const Vec3 origin = mesh.vertices[other[0]];
    const Vec3 along = mesh.vertices[other[1]] - origin;
    const Vec3 start = mesh.vertices[edge[0]] - origin;
    const Vec3 end = mesh.vertices[edge[1]] - origin;
    const double allowed = widest_flaw(mesh, edge) * norm(along);
    const double middle = dot(start + end, along) / (2 * dot(along, along));
    return middle >= 0 && middle <= 1 && norm(cross(start, along)) <= allowed &&
           norm(cross(end, along)) <= allowed;
  };
  const BoxTree tree(boxes);
  for (int64_t edge = 0; edge < std::ssize(rim); ++edge) {
    tree.search([&](const Box& box) { return box.meets(boxes[edge]); },
                [&](int64_t other) {
                  if (other == edge || !lies_along(rim[edge], rim[other])) return;
                  fail(TDBEM_ERROR_UNSUPPORTED,
                       "hard and absorbing walls need faces that meet edge to edge, but ",
                       describe_edge(mesh, rim[edge]), " lies along ",
                       describe_edge(mesh, rim[other]),
                       " without being joined to it: weld the vertices, or remove hanging nodes");
                });
  }
}

void refuse_bare_screens(const Mesh& mesh, const Edges& edges, const Orientation& orientation) {
  const std::vector<bool> on_rim = rim_vertices(mesh, edges);
  std::vector<bool> has_unknown(orientation.surfaces.size());
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    for (const int64_t vertex : mesh.face(face))
      if (!on_rim[vertex]) has_unknown[orientation.surface_of[face]] = true;
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    if (!has_unknown[orientation.surface_of[face]])
      fail(TDBEM_ERROR_UNSUPPORTED,
           "a hard screen needs a vertex that is not on its rim, and the one that holds ",
           describe_face(mesh, face), " has none: refine it");
}

void refuse_absorbing_screens(const Problem& problem, const Edges& edges,
                              const Orientation& orientation) {
  const Mesh& mesh = *problem.mesh;
  std::vector<bool> absorbs(orientation.surfaces.size());
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    if (problem.admittances[face] > 0) absorbs[orientation.surface_of[face]] = true;
  for (int64_t edge = 0; edge < edges.count(); ++edge)
    if (edges.is_rim(edge) && absorbs[orientation.surface_of[edges.sides(edge)[0].face]])
      fail(TDBEM_ERROR_UNSUPPORTED, "an admittance needs a closed surface, but this one is open: ",
           describe_edge(mesh, edges.ends[edge]), " has only one face");
}

}  // namespace

void check_walls(const Problem& problem, const Edges& edges, const Orientation& orientation) {
  const Mesh& mesh = *problem.mesh;
  if (problem.boundary != Boundary::soft) {
    const bool absorbing = problem.boundary == Boundary::admittance;
    const char* const purpose = absorbing ? "an absorbing boundary" : "a hard boundary";
    require_two_sides(mesh, orientation, purpose);
    refuse_cracks(mesh, edges);
    require_separate_surfaces(mesh, edges, orientation, purpose);
    if (absorbing) refuse_absorbing_screens(problem, edges, orientation);
    refuse_bare_screens(mesh, edges, orientation);
  }
  if (problem.side == FluidSide::inside &&
      std::ranges::none_of(orientation.surfaces, &ConnectedSurface::closed)) {
    if (orientation.rim)
      fail(TDBEM_ERROR_UNSUPPORTED,
           "an open surface has no inside: ", describe_edge(mesh, *orientation.rim),
           " has only one face");
    require_two_sides(mesh, orientation, "a room");
  }
}

void warn_of_doubtful_walls(const Problem& problem, const Context& context) {
  const Mesh& mesh = *problem.mesh;
  const Edges edges(mesh);
  warn_of_openings(mesh, edges, find_orientation(mesh, edges), context);
  // A single layer is right on any surface.
  if (problem.boundary == Boundary::soft) return;
  if (const auto place = find_self_intersection(mesh, edges))
    context.warn(
        text("the surface crosses itself at ", *place,
             ", so it leaks and rings there: unite its parts in the program that made it"));
}

std::vector<Behind> behind_faces(const Problem& problem) {
  const Orientation orientation = find_orientation(*problem.mesh, Edges(*problem.mesh));
  const std::vector<int64_t> depths = nesting_depths(*problem.mesh, orientation);
  std::vector<Behind> behind(depths.size(), Behind::cavity);
  for (size_t face = 0; face < behind.size(); ++face) {
    if (problem.side == FluidSide::inside && depths[face] == 0) behind[face] = Behind::open_space;
    if (!orientation.surfaces[orientation.surface_of[face]].closed) behind[face] = Behind::fluid;
  }
  return behind;
}

std::vector<bool> faces_to_reverse(const Problem& problem, const Orientation& orientation) {
  std::vector<bool> reversed = orientation.reversed;
  const std::vector<int64_t> depths = nesting_depths(*problem.mesh, orientation);
  for (size_t face = 0; face < reversed.size(); ++face) {
    const bool holds_fluid = (depths[face] % 2 == 1) != (problem.side == FluidSide::inside);
    if (orientation.surfaces[orientation.surface_of[face]].closed && holds_fluid)
      reversed[face].flip();
  }
  return reversed;
}

}  // namespace tdbem
