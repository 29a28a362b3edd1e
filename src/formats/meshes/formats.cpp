#include <algorithm>

#include "formats/meshes/foreign_formats.hpp"
#include "formats/meshes/meshed_cad.hpp"
#include "formats/meshes/parsers.hpp"
#include "formats/meshes/universal_file.hpp"

namespace tdbem::io {
namespace {

enum class Format {
  unknown,
  gmsh,
  stl,
  obj,
  ply,
  off,
  nastran,
  legacy_vtk,
  xml_vtk,
  abaqus,
  comsol,
  universal,
  frd,
  punch
};

/// Enough for a title and comments before the first thing that shows a format.
constexpr size_t bytes_searched = size_t{1} << 16;

Format format_by_start(const InputFile& file) {
  const std::string_view start = trimmed(file.text().substr(0, bytes_searched));
  std::string_view words = start;
  const std::string_view first = take_word(words);
  if (is_one_of(first, "$MeshFormat $NOD")) return Format::gmsh;
  if (same_word(first, "ply")) return Format::ply;
  if (is_off_keyword(first)) return Format::off;
  if (begins_with(start, "# vtk DataFile")) return Format::legacy_vtk;
  if (start.starts_with("<?xml") || start.starts_with("<VTKFile")) return Format::xml_vtk;
  if (file.text().starts_with("    1C")) return Format::frd;
  if (has_length_of_binary_stl(file) || same_word(first, "solid")) return Format::stl;
  return Format::unknown;
}

Format format_by_name(const InputFile& file) {
  const std::string extension = extension_of(file.path());
  if (is_one_of(extension, "msh msh2 msh4 gmsh")) return Format::gmsh;
  if (is_one_of(extension, "stl stla stlb")) return Format::stl;
  if (extension == "obj") return Format::obj;
  if (extension == "ply") return Format::ply;
  if (extension == "off") return Format::off;
  if (is_one_of(extension, "bdf nas nastran fem bulk blk")) return Format::nastran;
  if (extension == "mphtxt") return Format::comsol;
  if (is_one_of(extension, "unv uff")) return Format::universal;
  if (extension == "pch") return Format::punch;
  if (extension == "frd") return Format::frd;
  if (extension == "vtk") return Format::legacy_vtk;
  if (is_one_of(extension, "vtu vtp pvd")) return Format::xml_vtk;
  return Format::unknown;
}

bool has_punch_heading(const InputFile& file) {
  Scanner scanner(file, file.text().substr(0, bytes_searched));
  while (!scanner.at_end())
    if (is_punch_heading(scanner.line())) return true;
  return false;
}

Format format_by_lines(const InputFile& file) {
  Scanner scanner(file, file.text().substr(0, bytes_searched));
  while (!scanner.at_end()) {
    std::string_view line = scanner.line();
    if (is_one_of(trimmed(line.substr(0, line.find(','))),
                  "*Heading *Part *Node *Element *Include"))
      return Format::abaqus;
    if (is_dataset_delimiter(line) && parse_integer(trimmed(Scanner(scanner).line())))
      return Format::universal;
    const std::string_view first = take_word(line);
    if (same_word(first, "$MeshFormat")) return Format::gmsh;
    if (first == "4" && same_word(Scanner(file, line).next_word(), "Mesh")) return Format::comsol;
    if (same_word(first, "facet")) return Format::stl;
    if (same_word(first, "v") && parse_real(take_word(line))) return Format::obj;
    if (is_off_keyword(first)) return Format::off;
    if (is_one_of(first.substr(0, first.find_first_of(",*")), "GRID CEND CQUAD4 CTRIA3 CTETRA") ||
        (same_word(first, "BEGIN") && same_word(take_word(line), "BULK")))
      return Format::nastran;
  }
  return Format::unknown;
}

void refuse_non_meshes(const InputFile& file) {
  const Model empty(file.path());
  if (file.text().empty()) empty.refuse("the file is empty");
  if (file.bytes().starts_with("\x1F\x8B\x08") || file.bytes().starts_with("PK\x03\x04")) {
    refuse_foreign_name(file);
    empty.refuse("the file is a gzip or zip archive; unpack it first");
  }
  if (!has_length_of_binary_stl(file)) refuse_foreign_content(file);
  if (file.bytes().starts_with("version https://git-lfs"))
    empty.refuse("the file is a Git LFS pointer; get its content with `git lfs pull`");
}

}  // namespace

Model parse_mesh(const InputFile& file, const Opener& open_included, Content content,
                 const std::string& deck) {
  // The header of a binary STL file is free text, which may look like any other format's.
  if (format_by_name(file) == Format::stl && has_length_of_binary_stl(file)) return parse_stl(file);
  if (file.bytes().starts_with(meshed_cad_signature)) return parse_meshed_cad(file);
  refuse_non_meshes(file);
  Format format = format_by_start(file);
  if (format == Format::unknown) format = format_by_name(file);
  if (format == Format::unknown && has_punch_heading(file)) format = Format::punch;
  if (format == Format::unknown) format = format_by_lines(file);
  // Nastran decks are called .inp too, so that name counts last.
  if (format == Format::unknown && extension_of(file.path()) == "inp") format = Format::abaqus;
  switch (format) {
    case Format::gmsh: return parse_gmsh(file);
    case Format::stl: return parse_stl(file);
    case Format::obj: return parse_obj(file);
    case Format::ply: return parse_ply(file);
    case Format::off: return parse_off(file);
    case Format::nastran: return parse_nastran(file, open_included, content);
    case Format::legacy_vtk: return parse_legacy_vtk(file, content);
    case Format::xml_vtk: return parse_xml_vtk(file, open_included, content);
    case Format::abaqus: return parse_abaqus(file, open_included);
    case Format::comsol: return parse_comsol(file);
    case Format::universal: return parse_universal(file, content);
    case Format::frd: return parse_frd(file, content);
    case Format::punch:
      // Nastran can punch the bulk data too.
      if (deck.empty() && format_by_lines(file) == Format::nastran)
        return parse_punch(file, file, open_included, content);
      return parse_punch(file, *open_deck_of(file, open_included, deck), open_included, content);
    case Format::unknown: break;
  }
  refuse_foreign_name(file);
  Model(file.path())
      .refuse(
          "the format is not known from the file's content or name; meshes are read from Gmsh, "
          "STL, OBJ, PLY, OFF, Nastran, Abaqus, CalculiX, COMSOL, I-DEAS, MED, Mesh2HRTF, VTK and "
          "VTU files");
}

}  // namespace tdbem::io
