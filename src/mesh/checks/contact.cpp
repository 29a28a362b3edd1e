#include "mesh/checks/contact.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "mesh/box_tree.hpp"
#include "mesh/checks/check.hpp"
#include "mesh/face_shape.hpp"
#include "mesh/polygon.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// As shares of an edge's length: what is always a flaw, and the most that is put down to rounding.
constexpr double narrowest_opening = 1e-4;
constexpr double widest_rounded_open = 0.05;

/// A convex face that another surface may meet. Within `flaw` of its plane is on it.
struct Target {
  Polygon corners;
  Vec3 normal;
  double flaw = 0;

  [[nodiscard]] double height(const Vec3& point) const { return dot(normal, point - corners[0]); }

  [[nodiscard]] bool separates(std::span<const Vec3> points) const {
    return std::ranges::any_of(points, [&](const Vec3& p) { return height(p) < -flaw; }) &&
           std::ranges::any_of(points, [&](const Vec3& p) { return height(p) > flaw; });
  }

  /// The middle of the part of a segment that lies over the face, `margin` clear of its sides.
  [[nodiscard]] std::optional<Vec3> middle_over(const Vec3& from, const Vec3& to,
                                                double margin) const {
    double enter = 0;
    double leave = 1;
    for (size_t i = 0; i < corners.size(); ++i) {
      const Vec3 inward = normalised(cross(normal, corners[(i + 1) % corners.size()] - corners[i]));
      const double at_from = dot(inward, from - corners[i]) - margin;
      const double at_to = dot(inward, to - corners[i]) - margin;
      if (at_from < 0 && at_to < 0) return std::nullopt;
      if (at_from < 0) enter = std::max(enter, at_from / (at_from - at_to));
      if (at_to < 0) leave = std::min(leave, at_from / (at_from - at_to));
    }
    if (enter >= leave) return std::nullopt;
    return from + (enter + leave) / 2 * (to - from);
  }
};

/// Where the inside of a face passes through the inside of the target.
std::optional<Vec3> crossing_within(const Polygon& face, const Target& target) {
  if (!target.separates(face)) return std::nullopt;
  Polygon cut;
  for (size_t i = 0; i < face.size(); ++i) {
    const Vec3& next = face[(i + 1) % face.size()];
    const double here = target.height(face[i]);
    const double there = target.height(next);
    if ((here > 0) != (there > 0))
      cut.push_back(face[i] + here / (here - there) * (next - face[i]));
  }
  return target.middle_over(cut.front(), cut.back(), target.flaw);
}

/// Where an edge lies on the target, if the surface ends there or goes on through it.
std::optional<Vec3> crossing_along(const Mesh& mesh, const Edges& edges, int64_t edge,
                                   const Target& target) {
  const Vec3& from = mesh.vertices[edges.ends[edge][0]];
  const Vec3& to = mesh.vertices[edges.ends[edge][1]];
  if (std::max(std::abs(target.height(from)), std::abs(target.height(to))) > target.flaw)
    return std::nullopt;
  Polygon beside;
  for (const Side& side : edges.sides(edge)) beside.push_back(centroid(mesh.polygon(side.face)));
  if (!edges.is_rim(edge) && !target.separates(beside)) return std::nullopt;
  // Its middle half may run along a side of the target. An end alone may touch.
  const Vec3 quarter = (to - from) / 4;
  return target.middle_over(from + quarter, to - quarter, -target.flaw);
}

struct Crossing {
  Vec3 place;
  int64_t face = 0;
};

/// Among the pairs of faces that are `wanted`.
template <class Wanted>
std::optional<Crossing> find_crossing(const Mesh& mesh, const Edges& edges, bool rims_count,
                                      const Context& context, const Wanted& wanted) {
  std::optional<Crossing> found;
  std::vector<Box> boxes;
  boxes.reserve(mesh.face_count());
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    boxes.push_back(bounding_box(mesh.polygon(face)));
  const BoxTree tree(boxes);
  Progress progress(context, "checking the mesh");
  for (int64_t face = 0; face < mesh.face_count() && !found; ++face) {
    progress.report(static_cast<double>(face) / static_cast<double>(mesh.face_count()));
    const Polygon polygon = mesh.polygon(face);
    const auto its_edges =
        std::span(edges.of_corner).subspan(mesh.face_starts[face], polygon.size());
    double flaw = Box::far;
    for (const int64_t edge : its_edges) flaw = std::min(flaw, widest_flaw(mesh, edges.ends[edge]));
    const Box near = boxes[face].widened(flaw);
    const auto try_target = [&](int64_t other) {
      if (found || !wanted(face, other)) return;
      const Polygon corners = mesh.polygon(other);
      const Target target{corners, unit_normal(corners), flaw};
      std::optional<Vec3> place = crossing_within(polygon, target);
      for (const int64_t edge : its_edges)
        if (!place && (rims_count || !edges.is_rim(edge)) &&
            std::ranges::count(edges.sides(edge), other, &Side::face) == 0)
          place = crossing_along(mesh, edges, edge, target);
      if (place) found = Crossing{*place, other};
    };
    tree.search([&](const Box& box) { return box.meets(near); }, try_target);
  }
  return found;
}

}  // namespace

double widest_flaw(const Mesh& mesh, const std::array<int64_t, 2>& edge) {
  const Box box = bounding_box(std::array{mesh.vertices[edge[0]], mesh.vertices[edge[1]]});
  return std::clamp(4 * single_rounding * box.reach(), narrowest_opening * box.diagonal(),
                    widest_rounded_open * box.diagonal());
}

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
                       " without being joined to it: weld the vertices, or mend hanging nodes with "
                       "tdbem_mesh_unite");
                });
  }
}

void require_separate_surfaces(const Mesh& mesh, const Edges& edges, const Orientation& orientation,
                               const char* purpose) {
  if (orientation.surfaces.size() < 2 && !orientation.junction) return;
  const auto crossing = find_crossing(mesh, edges, true, {}, [&](int64_t face, int64_t other) {
    return orientation.junction ? other != face
                                : orientation.surface_of[other] != orientation.surface_of[face];
  });
  if (crossing)
    fail(TDBEM_ERROR_UNSUPPORTED, purpose,
         " needs surfaces that meet edge to edge, but one crosses or ends on another at ",
         crossing->place, ", in ", describe_face(mesh, crossing->face), ": unite them",
         advice_to_unite, ", or move them apart");
}

std::optional<Vec3> find_self_intersection(const Mesh& mesh, const Edges& edges,
                                           const Context& context) {
  const auto crossing =
      find_crossing(mesh, edges, false, context, [&](int64_t face, int64_t other) {
        return std::ranges::find_first_of(mesh.face(face), mesh.face(other)) ==
               mesh.face(face).end();
      });
  if (!crossing) return std::nullopt;
  return crossing->place;
}

}  // namespace tdbem
