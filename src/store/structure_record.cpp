#include "store/structure_record.hpp"

#include "client/getters.hpp"

namespace tdbem::io {

void StructureRecord::set_surface(tdbem_mesh mesh) {
  vertices = vertices_of(mesh);
  corners.resize(count_of(mesh, TDBEM_MESH_CORNERS));
  face_sizes = get_array<int64_t>(count_of(mesh, TDBEM_MESH_FACES), tdbem_mesh_get_faces, mesh,
                                  corners.data(), std::ssize(corners));
}

OwnedMotion StructureRecord::create_motion(tdbem_analysis analysis) const {
  const auto mesh =
      OwnedMesh::from(tdbem_mesh_create, vertices.data(), std::ssize(vertices), corners.data(),
                      std::ssize(corners), face_sizes.data(), std::ssize(face_sizes));
  OwnedMotion motion =
      analysis == TDBEM_ANALYSIS_MODAL
          ? OwnedMotion::from(tdbem_motion_create_modes, mesh, abscissae.data(),
                              std::ssize(abscissae), vectors.data(), std::ssize(vectors))
          : OwnedMotion::from(analysis == TDBEM_ANALYSIS_HARMONIC ? tdbem_motion_create_harmonic
                                                                  : tdbem_motion_create_transient,
                              mesh, static_cast<int>(derivative), abscissae.data(),
                              std::ssize(abscissae), vectors.data(), std::ssize(vectors));
  if (crease_angle != 0) check(tdbem_motion_set_crease_angle(motion, crease_angle));
  return motion;
}

}  // namespace tdbem::io
