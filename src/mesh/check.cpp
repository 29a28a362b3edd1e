#include "mesh/check.hpp"

#include <algorithm>
#include <tuple>

#include "mesh/face_shape.hpp"
#include "mesh/overlap.hpp"
#include "mesh/topology.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// More than repair's, so that scaling a repaired mesh cannot round a face over the limit.
constexpr double lenience = 2;

const char* describe(FaceFault fault) {
  switch (fault) {
    case FaceFault::no_area: return "has no area; repair drops such faces";
    case FaceFault::repeated_corner: return "has two corners at one point; repair merges them";
    case FaceFault::warped: return "is not flat; repair splits such a face unless its sides cross";
    default: return "is not convex; repair splits such a face unless its sides cross";
  }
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

void check_mesh(const Mesh& mesh, const Context& context) {
  if (mesh.face_count() == 0) fail(TDBEM_ERROR_MESH, "the mesh has no faces with an area");
  Polygon polygon;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    mesh.copy_polygon(face, polygon);
    const FaceFault fault = find_fault(polygon, lenience);
    if (fault != FaceFault::none)
      fail(TDBEM_ERROR_MESH, describe_face(mesh, face), " ", describe(fault));
  }
  if (const auto overlap = find_overlap(mesh, context)) {
    const auto [first, second] = overlap->faces;
    fail(TDBEM_ERROR_MESH, describe_face(mesh, first),
         have_same_corners(mesh, first, second) ? " is duplicated by " : " lies on ",
         describe_face(mesh, second), "; they overlap at ", overlap->place,
         ". Remove one of them, or unite the bodies that share them");
  }
}

}  // namespace tdbem
