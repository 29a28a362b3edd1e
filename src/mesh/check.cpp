#include "mesh/check.hpp"

#include "mesh/face_shape.hpp"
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

}  // namespace

void check_mesh(const Mesh& mesh, const Context& /*context*/) {
  if (mesh.face_count() == 0) fail(TDBEM_ERROR_MESH, "the mesh has no faces with an area");
  Polygon polygon;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    mesh.copy_polygon(face, polygon);
    const FaceFault fault = find_fault(polygon, lenience);
    if (fault != FaceFault::none)
      fail(TDBEM_ERROR_MESH, describe_face(mesh, face), " ", describe(fault));
  }
}

}  // namespace tdbem
