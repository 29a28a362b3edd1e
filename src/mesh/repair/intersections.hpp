#pragma once

#include <array>
#include <vector>

#include "mesh/mesh.hpp"
#include "mesh/repair/repair_count.hpp"
#include "support/context.hpp"

namespace tdbem {

using Segment = std::array<int64_t, 2>;

/// Where the faces of a mesh meet other than in common edges and vertices. A file's rounding keeps
/// faces that are meant to touch from doing so exactly, so all is decided within a tolerance.
struct Intersections {
  /// The mesh's vertices, and then the points where edges meet faces or each other.
  std::vector<Vec3> points;
  /// The mesh's corners, with one vertex for all that touch.
  std::vector<int64_t> corners;

  struct OnFace {
    std::vector<int64_t> points;    ///< That are not its corners.
    std::vector<Segment> segments;  ///< Along which other faces meet it. They may pass points.
    std::vector<int64_t> layers;    ///< Faces in its plane that may overlap it.
  };
  std::vector<OnFace> faces;

  RepairCount hanging_nodes;
};

/// The faces must be flat and convex. `poll` may throw.
Intersections find_intersections(const Mesh& mesh, double tolerance, const Poll& poll);

}  // namespace tdbem
