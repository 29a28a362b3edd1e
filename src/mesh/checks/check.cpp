#include "mesh/checks/check.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <tuple>

#include "mesh/box_tree.hpp"
#include "mesh/checks/overlap.hpp"
#include "mesh/ear_clipping.hpp"
#include "mesh/face_shape.hpp"
#include "mesh/topology.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// More than repair's, so that scaling a repaired mesh cannot round a face over the limit.
constexpr double lenience = 2;

/// The length of an area vector takes fourth powers of the sides, which must not underflow.
constexpr double shortest_face = 1e-60;

const char* describe(FaceFault fault, const Polygon& polygon) {
  if (fault == FaceFault::no_area) return "has no area; repair drops such faces";
  if (fault == FaceFault::repeated_corner)
    return "has two corners at one point; repair merges them";
  if (triangulate_polygon(polygon, [](int64_t, int64_t) { return false; }).empty())
    return "is not convex, and its sides cross: put its corners in order";
  return fault == FaceFault::warped ? "is not flat; repair splits such faces"
                                    : "is not convex; repair splits such faces";
}

/// Tells a user who meant a thin gap why it does not count.
std::string describe_gap(const Mesh& mesh, const Overlap& overlap) {
  double gap = 0;
  double rounding = 0;
  for (const int64_t face : overlap.faces) {
    const Polygon polygon = mesh.polygon(face);
    gap += std::abs(dot(unit_normal(polygon), overlap.place - polygon[0]));
    rounding += double_rounding * bounding_box(polygon).reach();
  }
  if (gap <= rounding) return "";
  return text(", where their gap of ", gap, " is too narrow to tell from rounding");
}

bool have_same_corners(const Mesh& mesh, int64_t first, int64_t second) {
  const auto sorted = [&](int64_t face) {
    Polygon corners = mesh.polygon(face);
    std::ranges::sort(corners, {}, [](const Vec3& p) { return std::tuple(p.x, p.y, p.z); });
    return corners;
  };
  return sorted(first) == sorted(second);
}

}  // namespace

void check_faces(const Mesh& mesh) {
  if (mesh.face_count() == 0) fail(TDBEM_ERROR_MESH, "the mesh has no faces with an area");
  Polygon polygon;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    mesh.copy_polygon(face, polygon);
    if (const double size = bounding_box(polygon).diagonal(); size > 0 && size < shortest_face)
      fail(TDBEM_ERROR_MESH, describe_face(mesh, face), " is smaller than ", shortest_face,
           ": scale the mesh");
    const FaceFault fault = find_fault(polygon, lenience);
    if (fault != FaceFault::none)
      fail(TDBEM_ERROR_MESH, describe_face(mesh, face), " ", describe(fault, polygon));
  }
}

void check_mesh(const Mesh& mesh, const Context& context) {
  check_faces(mesh);
  if (const auto overlap = find_overlap(mesh, context)) {
    const auto [first, second] = overlap->faces;
    fail(TDBEM_ERROR_MESH, describe_face(mesh, first),
         have_same_corners(mesh, first, second) ? " is duplicated by " : " lies on ",
         describe_face(mesh, second), "; they overlap at ", overlap->place,
         describe_gap(mesh, *overlap), ". Remove one of them, or unite the surfaces",
         advice_to_unite);
  }
}

}  // namespace tdbem
