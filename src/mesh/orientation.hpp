#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "mesh/mesh.hpp"
#include "mesh/topology.hpp"

namespace tdbem {

/// Faces joined across edges that have exactly two faces: a closed body or a screen.
struct ConnectedSurface {
  bool closed = false;
  bool orientable = true;
};

/// How to wind a mesh alike. Each closed surface then points out of the volume that it encloses,
/// whatever encloses it in turn. A screen keeps the winding of the greater part of its area.
struct Orientation {
  std::vector<bool> reversed;       ///< For each face, whether its winding must be reversed.
  std::vector<int64_t> surface_of;  ///< For each face.
  std::vector<ConnectedSurface> surfaces;
  std::optional<std::array<int64_t, 2>> junction;  ///< An edge with three faces or more.
  std::optional<std::array<int64_t, 2>> twist;     ///< An edge across which no winding agrees.
  std::optional<std::array<int64_t, 2>> rim;       ///< An edge with one face.
};

/// Works on any mesh, in any winding. Surfaces that cannot be oriented are left as they are.
Orientation find_orientation(const Mesh& mesh, const Edges& edges);

/// Throws TDBEM_ERROR_UNSUPPORTED with the place if the mesh has a Moebius strip.
/// The message begins with `purpose`, such as "a hard boundary".
void require_two_sides(const Mesh& mesh, const Orientation& orientation, const char* purpose);

/// Reverses the faces that `reversed` marks. Each keeps its first corner.
void reverse_faces(Mesh& mesh, const std::vector<bool>& reversed);

}  // namespace tdbem
