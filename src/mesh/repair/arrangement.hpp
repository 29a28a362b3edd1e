#pragma once

#include <vector>

#include "mesh/mesh.hpp"
#include "mesh/repair/repair_count.hpp"

namespace tdbem {

/// Surfaces that have been cut along their intersections, with one face where several coincided.
struct Arrangement {
  Mesh mesh;
  /// For each face, those of the given mesh that it lies in. The first has the lowest number.
  std::vector<std::vector<int64_t>> layers;
};

struct ArrangementNotes {
  RepairCount hanging;
  RepairCount cut;
  RepairCount coincident;
};

/// The faces must be flat and convex. `poll` may throw.
Arrangement arrange(const Mesh& mesh, double tolerance, const Poll& poll, ArrangementNotes& notes);

}  // namespace tdbem
