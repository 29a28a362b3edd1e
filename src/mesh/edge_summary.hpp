#pragma once

#include <cstdint>

#include "mesh/mesh.hpp"

namespace tdbem {

/// All that users can ask about a mesh's edges, which are costly to find and to keep.
struct EdgeSummary {
  int64_t count = 0;
  int64_t rims = 0;
  int64_t junctions = 0;
  bool orientable = true;
  double shortest = 0;
  double mean = 0;
  double longest = 0;

  [[nodiscard]] bool closed() const { return count > 0 && rims == 0 && junctions == 0; }
};

EdgeSummary summarise_edges(const Mesh& mesh);

}  // namespace tdbem
