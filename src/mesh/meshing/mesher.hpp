#pragma once

#include "mesh/meshing/shape.hpp"
#include "mesh/meshing/singular_edges.hpp"
#include "support/context.hpp"

namespace tdbem {

/// What a mesh is for, besides its shape.
struct MeshPurpose {
  std::vector<Mirror> mirrors;
  std::vector<WallKind> walls;  ///< For each face.
  bool is_room = false;
  std::vector<Vec3> point_sources;
  double wavelength = Box::far;  ///< The shortest, in the outermost fluid.
};

struct MeshSizes {
  /// Scales all edges. At 1 a response errs by a few per cent, and that falls nearly as its cube.
  double fineness = 1;
  /// The length of the edges where nothing asks for shorter ones, or 0 for what the wave needs.
  double edge = 0;
};

struct MadeMesh {
  Mesh mesh;
  std::vector<int64_t> source_faces;  ///< For each face, one of the given mesh with the same wall.
};

/// Makes meshes of one shape. See docs/theory/meshing.md.
class Mesher {
 public:
  /// The faces must be flat and convex, and the mesh must outlive the mesher.
  Mesher(const Mesh& given, MeshPurpose purpose);

  [[nodiscard]] const Shape& shape() const { return shape_; }

  /// The faces that the wave and the size of the body alone ask for. It takes no time.
  [[nodiscard]] double fewest_faces(const MeshSizes& resolution) const;

  [[nodiscard]] MadeMesh make(const MeshSizes& resolution, const Context& context) const;

 private:
  [[nodiscard]] std::vector<double> limits_of_triangles(const MeshSizes& resolution) const;

  const Mesh& given_;
  MeshPurpose purpose_;
  Shape shape_;
  std::vector<int64_t> wall_numbers_;  ///< For each triangle of the shape.
  std::vector<double> part_areas_;     ///< The same: that of the connected part that it is in.
  double area_ = 0;
};

/// The same faces, as triangles, placed so that they lie on the mesh's true shape in the mean.
MadeMesh fitted_to_shape(const Mesh& mesh, std::span<const Mirror> mirrors);

}  // namespace tdbem
