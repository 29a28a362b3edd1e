#include "mesh/edge_summary.hpp"

#include <algorithm>
#include <limits>

#include "mesh/orientation.hpp"
#include "mesh/topology.hpp"

namespace tdbem {

EdgeSummary summarise_edges(const Mesh& mesh) {
  const Edges edges(mesh);
  if (edges.count() == 0) return {};
  EdgeSummary summary{.count = edges.count(),
                      .rims = edges.rim_count(),
                      .junctions = edges.junction_count(),
                      .orientable = !find_orientation(mesh, edges).twist,
                      .shortest = std::numeric_limits<double>::infinity()};
  for (const auto& [from, to] : edges.ends) {
    const double length = norm(mesh.vertices[to] - mesh.vertices[from]);
    summary.shortest = std::min(summary.shortest, length);
    summary.mean += length;
    summary.longest = std::max(summary.longest, length);
  }
  summary.mean /= static_cast<double>(edges.count());
  return summary;
}

}  // namespace tdbem
