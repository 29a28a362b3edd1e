#pragma once

#include "mesh/mesh.hpp"
#include "support/context.hpp"

namespace tdbem {

/// Begins the part of a message that is of no use once uniting has itself failed.
constexpr const char* advice_to_unite = " with tdbem_mesh_unite";

/// Throws TDBEM_ERROR_MESH, naming the face and its coordinates, unless there are faces, and all
/// are flat, convex and have an area. Corners may lie on a straight side.
void check_faces(const Mesh& mesh);

/// The same, and that no two faces overlap. They may cross.
void check_mesh(const Mesh& mesh, const Context& context = {});

}  // namespace tdbem
