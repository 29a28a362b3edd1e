#pragma once

#include <functional>
#include <memory>
#include <string>

#include "formats/meshes/model.hpp"
#include "formats/text/input_file.hpp"

// One parser for each format. A new one is declared here and recognised in formats.cpp.
namespace tdbem::io {

Model parse_gmsh(const InputFile& file);
Model parse_meshed_cad(const InputFile& record);
Model parse_stl(const InputFile& file);
Model parse_obj(const InputFile& file);
Model parse_ply(const InputFile& file);
Model parse_off(const InputFile& file);
Model parse_legacy_vtk(const InputFile& file, Content content);
Model parse_comsol(const InputFile& file);
Model parse_universal(const InputFile& file, Content content);
Model parse_frd(const InputFile& file, Content content);
Model parse_mesh2hrtf(const InputFile& nodes, const InputFile& elements);
Model parse_vertices_and_faces(const InputFile& vertices, const InputFile& faces);

/// Opens the file at a path, or gives null if there is none.
using Opener = std::function<std::unique_ptr<InputFile>(const std::string& path)>;

Model parse_nastran(const InputFile& file, const Opener& open_included, Content content);
Model parse_abaqus(const InputFile& file, const Opener& open_included);

/// A collection opens its data sets, and is refused if `open` is empty.
Model parse_xml_vtk(const InputFile& file, const Opener& open, Content content);

Model parse_punch(const InputFile& file, const InputFile& deck, const Opener& open_included,
                  Content content);
/// Opens the deck at `path`, or with an empty one that beside the punch file.
std::unique_ptr<InputFile> open_deck_of(const InputFile& punch, const Opener& open,
                                        const std::string& path);
bool is_punch_heading(std::string_view line);

/// True if the file is as long as its count of triangles says.
bool has_length_of_binary_stl(const InputFile& file);

bool is_off_keyword(std::string_view word);

/// Finds the format from the content, or else from the name. A format that has no results gives
/// none. `deck` is the path of a punch file's deck, or is empty to look for that.
Model parse_mesh(const InputFile& file, const Opener& open_included,
                 Content content = Content::mesh, const std::string& deck = {});

/// HDF5 opens the file itself.
Model read_med(const std::string& path);

}  // namespace tdbem::io
