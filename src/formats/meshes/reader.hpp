#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/handles.hpp"
#include "formats/results/vibration.hpp"

struct tdbem_mesh_reader_s {
  tdbem::io::OwnedContext context = tdbem::io::OwnedContext::from(tdbem_context_create);
  std::vector<std::string> groups;
  std::optional<double> weld_tolerance;
  bool repairs = true;
  tdbem::io::FrameChoice frames;
  std::string deck;
};

// What the C functions for meshes and for vibrations share.
namespace tdbem::io {

Model read_model(const tdbem_mesh_reader_s& reader, const std::string& path, Content content);
OwnedMesh mesh_of(const Surface& surface);

}  // namespace tdbem::io
