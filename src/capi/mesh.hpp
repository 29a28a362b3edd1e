#pragma once

#include <tdbem/mesh.h>

#include <memory>
#include <mutex>
#include <optional>

#include "mesh/edge_summary.hpp"
#include "mesh/mesh.hpp"
#include "mesh/repair/repair.hpp"
#include "support/context.hpp"

struct tdbem_mesh_s {
  /// Never null. A change replaces it, so a copy of the pointer is a snapshot.
  std::shared_ptr<const tdbem::Mesh> mesh;
  tdbem::Context context;
  double weld_tolerance = tdbem::default_weld_tolerance;
  /// Kept from the first query until the mesh's shape changes. Queries may come from any thread.
  std::optional<tdbem::EdgeSummary> edges = std::nullopt;
  std::mutex edges_mutex{};
};

namespace tdbem {

/// The mesh, for a change that cannot fail halfway. It is copied first if a snapshot shares it.
Mesh& writable(tdbem_mesh_s& handle);

/// Gives the handle other faces or vertices, if there is a new mesh.
void reshape(tdbem_mesh_s& handle, std::optional<Mesh> mesh);

double checked_crease_angle(double degrees);

/// The caller's numbers of faces, once all are known to be in range.
std::span<const int64_t> face_list(const Mesh& mesh, const int64_t* faces, int64_t length);

}  // namespace tdbem
