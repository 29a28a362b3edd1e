#pragma once

#include <array>
#include <vector>

#include "mesh/mirrors.hpp"
#include "mesh/topology.hpp"

namespace tdbem {

/// The front of a face, from which its corners run anticlockwise, or its back.
struct FaceSide {
  Side at_edge;
  bool back = false;

  /// The front of face f has the number 2 f, and its back the next.
  [[nodiscard]] int64_t number() const { return 2 * at_edge.face + (back ? 1 : 0); }
};

/// The space between two faces that follow each other round an edge. At a rim they are one face.
struct Wedge {
  std::array<FaceSide, 2> walls;
  /// If the edge lies in a mirror, one wedge is cut in two, and each wall looks at this mirror.
  std::array<unsigned, 2> mirrors{};

  [[nodiscard]] bool is_cut() const { return mirrors[0] != 0; }
};

/// Overwrites `wedges` with those round an edge, one for each of its faces.
void find_wedges(const Mesh& mesh, const Edges& edges, const MirrorContact& contact, int64_t edge,
                 std::vector<Wedge>& wedges);

}  // namespace tdbem
