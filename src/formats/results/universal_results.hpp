#pragma once

#include "formats/meshes/model.hpp"
#include "formats/meshes/universal_file.hpp"

namespace tdbem::io {

/// Reads the dataset that has just begun, if it holds data at nodes or coordinate systems.
void read_universal_results(int64_t dataset, UniversalFile& file, NodalResults& results);

/// Settles the nodes' displacement systems, once all datasets have been read.
void finish_universal_results(Model& model);

}  // namespace tdbem::io
