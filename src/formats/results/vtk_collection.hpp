#pragma once

#include <pugixml.hpp>

#include "formats/meshes/parsers.hpp"

namespace tdbem::io {

/// Reads the files of ParaView's collection (.pvd) as a transient result on the first one's mesh.
Model parse_vtk_collection(const InputFile& file, pugi::xml_node collection, const Opener& open,
                           Content content);

}  // namespace tdbem::io
