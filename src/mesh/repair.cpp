#include "mesh/repair.hpp"

#include "mesh/orientation.hpp"

namespace tdbem {

Mesh repair_mesh(Mesh mesh, double /*weld_tolerance*/, const Context& /*context*/) {
  reverse_faces(mesh, find_orientation(mesh, Edges(mesh)).reversed);
  return mesh;
}

}  // namespace tdbem
