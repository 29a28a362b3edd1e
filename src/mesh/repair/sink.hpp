#pragma once

#include <optional>

#include "mesh/mirrors.hpp"
#include "support/context.hpp"

namespace tdbem {

struct SunkMesh {
  Mesh mesh;
  /// For each face, the given one that it lies in. A mouth has one of those behind the baffle.
  std::vector<int64_t> source_faces;
  int64_t mouth_group = 0;
};

/// See tdbem_problem_create_sunk. It gives nothing unless the mesh reaches behind a baffle.
std::optional<SunkMesh> sink_into_baffle(const Mesh& given, const std::vector<Mirror>& mirrors,
                                         const Context& context);

}  // namespace tdbem
