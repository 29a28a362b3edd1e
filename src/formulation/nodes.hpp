#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "mesh/regions.hpp"

namespace tdbem {

/// A term of a node's value, if that follows from other nodes.
struct Dependence {
  int32_t node = 0;
  int32_t on = 0;
  double weight = 0;
};

/// A node's part in a jump that is constant round an enclosed region, and so radiates nothing.
struct ConstantJump {
  int32_t number = -1;  ///< -1 for none.
  float sign = 0;
};

/// The places at which a continuous linear function has its values. They are the vertices, except
/// that where sheets meet in a junction or a mirror, each sheet has a node of its own.
struct Nodes {
  std::vector<Vec3> points;  ///< The mesh's vertices come first.
  std::vector<int32_t> of_corner;
  std::vector<bool> is_zero;
  std::vector<Dependence> dependences;  ///< By rising node.
  /// For each node, those of the regions on its two sides. Their numbers count from 0.
  std::vector<std::array<ConstantJump, 2>> constant_jumps;
};

/// Whether there is a junction, or a rim that touches another surface in a vertex.
bool needs_split_vertices(const Mesh& mesh, const Edges& edges);

/// For the density of a single layer, which is zero in a soft mirror.
Nodes nodes_of_density(const Mesh& mesh, const MirrorContact& contact);

/// For the field's jump towards the front of each face, or its back if `reversed`. Round a vertex
/// the field has one value in each wedge of space, so the jumps of the sheets between them add up
/// to zero round a junction, and vanish on a rim.
Nodes nodes_of_jump(const Mesh& mesh, const Edges& edges, const MirrorContact& contact,
                    const Regions& regions, const std::vector<bool>& reversed);

}  // namespace tdbem
