#include "formulation/mirror_checks.hpp"

#include <algorithm>

#include "formulation/subdomains.hpp"
#include "formulation/surface_distance.hpp"
#include "mesh/face_shape.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// Of a face's width. A wider gap, such as that under a cabinet's feet, is taken as meant.
constexpr double widest_mirror_gap = 0.05;

/// A steeper face or rim only comes near the mirror, as those of a ball on the ground do. That
/// ball would need millions of faces to have one so level.
constexpr double steepest_along_mirror = 2e-3;

/// At a smaller angle, a probe or direction lies in the mirror but for the rounding of six digits.
constexpr double least_angle_to_mirror = 1e-5;

struct MirrorGap {
  double width = 0;
  Vec3 place;
  bool is_under_face = false;
};

/// The widest gap of fluid under a face, or under an edge of a rim, that runs along the mirror.
MirrorGap find_mirror_gap(const Discretisation& discretisation, const Edges& edges,
                          const Mirror& mirror) {
  const Mesh& mesh = *discretisation.problem.mesh;
  const MirrorContact& contact = discretisation.contact;
  MirrorGap gap;
  const auto height = [&](int64_t vertex) { return contact.height(mesh.vertices[vertex], mirror); };
  const auto add = [&](std::span<const int64_t> vertices, int64_t face) {
    if (contact.holding(vertices) != 0) return;
    const auto [lowest, highest] = std::ranges::minmax(vertices, {}, height);
    const double width = measure_extent(mesh.polygon(face)).width;
    const bool is_face = vertices.size() > 2;
    const double run = is_face ? width : norm(mesh.vertices[highest] - mesh.vertices[lowest]);
    if (height(highest) > gap.width && height(highest) <= widest_mirror_gap * width &&
        height(highest) - height(lowest) <= steepest_along_mirror * run)
      gap = {height(highest), mesh.vertices[highest], is_face};
  };
  for (const Element& element : discretisation.elements)
    if (discretisation.walls[element.face].back_medium == BackMedium::fluid ||
        dot(element.normal, contact.inward(1U << mirror.axis)) < 0)
      add(mesh.face(element.face), element.face);
  for (int64_t edge = 0; edge < edges.count(); ++edge)
    if (edges.is_rim(edge)) add(edges.ends[edge], edges.sides(edge)[0].face);
  return gap;
}

/// `angle(target, mirror)` is positive on the mesh's side. A room has no outside to radiate into.
template <class Angle>
std::string describe_behind_mirror(const Discretisation& discretisation,
                                   std::span<const Vec3> targets, const char* kind,
                                   const Angle& angle) {
  if (discretisation.problem.side == FluidSide::inside || targets.empty()) return "";
  for (const Mirror& mirror : discretisation.problem.mirrors) {
    const auto own = [&](const Vec3& target) { return angle(target, mirror); };
    const auto [lowest, highest] = std::ranges::minmax(targets, {}, own);
    if (own(lowest) >= -least_angle_to_mirror || own(highest) > least_angle_to_mirror) continue;
    if (mirror.is_baffle)
      return text("all ", kind, " lie behind the baffle ", mirror.name(),
                  ", where there is no fluid, and get the field of their images in front of it");
    if (discretisation.contact.stands_off(mirror))
      return text("all ", kind, " lie behind the mirror ", mirror.name(),
                  ", on the side away from the mesh, where the field is only the image of that on "
                  "the mesh's side. That is right for a plane of symmetry. But a horn or a recess "
                  "that is sunk into a mirror closes with its image into a body, and does not open "
                  "to them: give --baffle (TDBEM_MIRROR_BAFFLE) in place of the mirror");
  }
  return "";
}

}  // namespace

void check_baffle(const Problem& problem, const MirrorContact& contact) {
  if (problem.is_subdomain) return;
  const Mesh& mesh = *problem.mesh;
  const Mirror* const baffle = problem.baffle();
  if (baffle != nullptr && problem.side == FluidSide::inside)
    fail(TDBEM_ERROR_UNSUPPORTED, "a room has no baffle: mesh the recess as a part of its wall");
  bool has_mouth = false;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    if (problem.passage(face) != Passage::mouth) continue;
    has_mouth = true;
    if (!contact.is_sunk() || (contact.holding(mesh.face(face)) >> baffle->axis & 1) == 0)
      fail(TDBEM_ERROR_UNSUPPORTED, describe_face(mesh, face),
           " is in a mouth, but does not lie in a baffle into which the mesh is sunk");
  }
  for (int64_t face = 0; contact.is_sunk() && face < mesh.face_count(); ++face) {
    const auto is_in_front = [&](const int64_t& vertex) {
      return (contact.holding({&vertex, 1}) >> baffle->axis & 1) == 0 &&
             contact.height(mesh.vertices[vertex], *baffle) > 0;
    };
    if (contact.is_sunk(mesh, face) &&
        (!has_mouth || std::ranges::any_of(mesh.face(face), is_in_front)))
      fail(TDBEM_ERROR_UNSUPPORTED, describe_face(mesh, face), " reaches behind the baffle ",
           baffle->name(), ", so the problem needs tdbem_problem_create_sunk");
  }
}

std::vector<std::string> describe_mirror_gaps(const Discretisation& discretisation,
                                              const Edges& edges) {
  std::vector<std::string> messages;
  for (const Mirror& mirror : discretisation.problem.mirrors) {
    const MirrorGap gap = find_mirror_gap(discretisation, edges, mirror);
    if (gap.width == 0) continue;
    const std::vector<Vec3> points = used_points(*discretisation.problem.mesh);
    const auto height = [&](const Vec3& point) {
      return discretisation.contact.height(point, mirror);
    };
    const Vec3 nearest = std::ranges::min(points, {}, height);
    const bool is_level = gap.width - height(nearest) <= touching_distance(points);
    const Mirror moved{mirror.axis, nearest.*coordinate_axes[mirror.axis], mirror.soft};
    messages.push_back(
        text("there is a gap of ", three_digits(gap.width), " between the mirror ", mirror.name(),
             gap.is_under_face ? " and the faces at " : " and the rim at ", gap.place,
             gap.is_under_face ? ", so they radiate and absorb on that side too"
                               : ", so sound leaks through it",
             "; if the mesh is meant to touch the mirror, ",
             is_level ? text("move the mirror to ", moved.name())
                      : "put all of those vertices in its plane"));
  }
  return messages;
}

std::string describe_probes_behind_mirror(const Discretisation& discretisation,
                                          std::span<const Vec3> probes) {
  if (const Mirror* const baffle = discretisation.problem.baffle()) {
    const SubdomainFinder finder(discretisation);
    for (size_t i = 0; i < probes.size(); ++i)
      if (finder.is_in_baffle(probes[i]))
        return text("probe ", i + 1, " at ", probes[i], " lies behind the baffle ", baffle->name(),
                    ", where there is no fluid, and gets the field of its image in front of it");
  }
  const Box box = bounding_box(discretisation);
  const auto angle = [&](const Vec3& probe, const Mirror& mirror) {
    if (mirror.is_baffle) return 1.0;
    return discretisation.contact.height(probe, mirror) /
           (norm(probe - box.centre()) + box.diagonal());
  };
  return describe_behind_mirror(discretisation, probes, "probes", angle);
}

std::string describe_directions_behind_mirror(const Discretisation& discretisation,
                                              std::span<const Vec3> directions) {
  const auto angle = [&](const Vec3& direction, const Mirror& mirror) {
    return dot(normalised(direction), discretisation.contact.inward(1U << mirror.axis));
  };
  return describe_behind_mirror(discretisation, directions, "directions", angle);
}

}  // namespace tdbem
