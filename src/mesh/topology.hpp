#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "mesh/mesh.hpp"

namespace tdbem {

/// One face's use of an edge.
struct Side {
  int64_t face = 0;
  int64_t corner = 0;   ///< Where the side begins, in Mesh::corners.
  bool forward = true;  ///< Whether it runs from the edge's first end to its second.
};

/// The edges of a mesh, in the order of their ends. A side from a vertex to itself is no edge.
struct Edges {
  explicit Edges(const Mesh& mesh);

  std::vector<std::array<int64_t, 2>> ends;  ///< The lower vertex first.
  std::vector<int64_t> of_corner;            ///< The edge that begins at each corner, or -1.
  std::vector<int64_t> side_starts;          ///< Of each edge in `all_sides`, and then their end.
  std::vector<Side> all_sides;

  [[nodiscard]] int64_t count() const { return std::ssize(ends); }

  [[nodiscard]] std::span<const Side> sides(int64_t edge) const {
    return {all_sides.begin() + side_starts[edge], all_sides.begin() + side_starts[edge + 1]};
  }

  [[nodiscard]] bool is_rim(int64_t edge) const { return sides(edge).size() == 1; }
  [[nodiscard]] bool is_junction(int64_t edge) const { return sides(edge).size() > 2; }

  [[nodiscard]] bool joins(int64_t a, int64_t b) const;

  [[nodiscard]] int64_t rim_count() const;
  [[nodiscard]] int64_t junction_count() const;
};

/// For each vertex, whether it ends an edge that has one face.
std::vector<bool> rim_vertices(const Mesh& mesh, const Edges& edges);

/// For each vertex, whether it is a corner of some face.
std::vector<bool> used_vertices(const Mesh& mesh);

/// The positions of those vertices.
std::vector<Vec3> used_points(const Mesh& mesh);

/// The number of parts whose faces are joined through vertices.
int64_t count_components(const Mesh& mesh);

/// "the edge from (x, y, z) to (x, y, z)", for messages.
std::string describe_edge(const Mesh& mesh, const std::array<int64_t, 2>& ends);

/// "face 7 with corners (x, y, z), ...", for messages. It adds the number before repair.
std::string describe_face(const Mesh& mesh, int64_t face);

}  // namespace tdbem
