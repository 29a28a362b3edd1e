#pragma once

#include <tdbem/mesh.h>

#include <memory>

#include "mesh/mesh.hpp"
#include "mesh/repair.hpp"
#include "support/context.hpp"

struct tdbem_mesh_s {
  /// Never null. A change replaces it, so a copy of the pointer is a snapshot.
  std::shared_ptr<const tdbem::Mesh> mesh;
  tdbem::Context context;
  double weld_tolerance = tdbem::default_weld_tolerance;
};
