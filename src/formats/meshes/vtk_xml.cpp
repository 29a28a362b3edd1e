#include <algorithm>

#include "formats/meshes/parsers.hpp"
#include "formats/meshes/vtk_arrays.hpp"
#include "formats/results/vtk_collection.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/number_types.hpp"
#include "formats/text/scanner.hpp"

namespace tdbem::io {
namespace {

constexpr size_t none = std::string_view::npos;

/// Raw appended data are no XML, so they are cut out before it is parsed.
struct Parts {
  std::string xml;
  std::string_view appended;
};

/// Each tag and attribute takes some 60 bytes of memory, however short it is in the file.
size_t end_of_markup(std::string_view content, const Model& model) {
  size_t items = 0;
  for (size_t i = 0; i < content.size(); ++i) {
    const char c = content[i];
    if (c == '\0') model.refuse(text("byte ", i, " is null, so the file is damaged or not XML"));
    if (c != '<' && c != '=') continue;
    if (++items > limits::xml_items)
      model.refuse(text("the XML's tags and attributes are past the limit of ", limits::xml_items));
    if (content.substr(i).starts_with("<AppendedData")) return i;
  }
  return none;
}

Parts parts_of(std::string_view content, const Model& model) {
  constexpr size_t bytes_searched = 4096;
  const size_t tail = content.size() - std::min(content.size(), bytes_searched);
  if (content.find("</VTKFile>", tail) == none)
    model.refuse("the file is cut off, or no VTK file: it does not end with </VTKFile>");
  const size_t start = end_of_markup(content, model);
  const size_t mark = content.substr(0, start + bytes_searched).find('_', start);
  if (start == none || mark == none) return {std::string(content), {}};
  const size_t end = content.rfind("</AppendedData>");
  if (end == none || end < mark) model.refuse("the appended data have no end");
  return {text(content.substr(0, mark), "</AppendedData></VTKFile>"),
          content.substr(mark + 1, end - mark - 1)};
}

struct DepthCheck : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& /*node*/) override {
    return static_cast<size_t>(depth()) < limits::nesting;
  }
};

class PieceReader {
 public:
  PieceReader(pugi::xml_node piece, ArrayDecoder& decoder, const Model& model)
      : piece_(piece), decoder_(decoder), model_(model) {}

  VtkPiece read() {
    VtkPiece result;
    result.points = read_points();
    const size_t cells = count("NumberOfCells", limits::cells);
    result.cells = read_lists("Cells", "connectivity", "offsets", cells);
    result.types = read_array("Cells", "types", cells);
    result.polyhedra = read_polyhedra(cells);

    const size_t polygons = count("NumberOfPolys", limits::cells);
    const size_t strips = count("NumberOfStrips", limits::cells);
    result.skipped_cells =
        count("NumberOfVerts", limits::cells) + count("NumberOfLines", limits::cells);
    result.polygons = read_lists("Polys", "connectivity", "offsets", polygons);
    result.strips = read_lists("Strips", "connectivity", "offsets", strips);
    read_cell_data(cells + result.skipped_cells + polygons + strips, result);
    if (const auto ghosts = find("PointData", ghost_array_name))
      result.point_ghosts = decoder_.read(ghosts, result.points.size() / 3);
    return result;
  }

 private:
  size_t count(const char* name, size_t limit) const {
    const std::string_view word = trimmed(piece_.attribute(name).as_string("0"));
    const auto number = parse_integer(word);
    if (!number || *number < 0) model_.refuse(text(name, " is ", in_quotes(word), ", not a count"));
    if (static_cast<size_t>(*number) > limit)
      model_.refuse(text(name, " is ", *number, ", past the limit of ", limit));
    return static_cast<size_t>(*number);
  }

  [[nodiscard]] pugi::xml_node find(const char* section, std::string_view name) const {
    return piece_.child(section).find_child(
        [&](pugi::xml_node array) { return same_word(array.attribute("Name").value(), name); });
  }

  Numbers read_array(const char* section, const char* name, size_t length) {
    const pugi::xml_node array = find(section, name);
    if (!array && length > 0) model_.refuse(text("<", section, "> lacks the array '", name, "'"));
    return decoder_.read(array, length);
  }

  Numbers read_points() {
    const size_t points = count("NumberOfPoints", limits::points);
    const pugi::xml_node array = piece_.child("Points").child("DataArray");
    if (points > 0 && array.attribute("NumberOfComponents").as_int() != 3)
      model_.refuse("<Points> lacks an array of three components");
    return decoder_.read(array, 3 * points);
  }

  /// The length of the array that these offsets or indices point into.
  [[nodiscard]] size_t highest(const Numbers& numbers, const char* name) const {
    const auto bad = std::ranges::find_if_not(numbers, is_whole);
    if (bad != numbers.end()) model_.refuse(text("the array '", name, "' holds ", *bad));
    return numbers.empty() ? 0 : static_cast<size_t>(std::max(std::ranges::max(numbers), 0.0));
  }

  Lists read_lists(const char* section, const char* items, const char* ends, size_t lists) {
    Lists result;
    result.ends = read_array(section, ends, lists);
    result.items = read_array(section, items, highest(result.ends, ends));
    return result;
  }

  Lists read_polyhedra(size_t cells) {
    if (find("Cells", "faceoffsets")) return read_lists("Cells", "faces", "faceoffsets", cells);
    if (!find("Cells", "polyhedron_offsets")) return {};
    const Lists solids = read_lists("Cells", "polyhedron_to_faces", "polyhedron_offsets", cells);
    const size_t faces =
        solids.items.empty() ? 0 : highest(solids.items, "polyhedron_to_faces") + 1;
    return joined(solids, read_lists("Cells", "face_connectivity", "face_offsets", faces));
  }

  /// From version 2.3 on, polyhedra refer to a list of faces. This gives the older form.
  [[nodiscard]] Lists joined(const Lists& solids, const Lists& faces) const {
    const auto list = [&](const Lists& lists, double number) {
      const auto i = static_cast<size_t>(std::max(number, 0.0));
      const double start = i > 0 ? lists.ends[i - 1] : 0;
      if (number < 0 || start < 0 || start > lists.ends[i])
        model_.refuse("the offsets of the polyhedra are out of order");
      return std::span(lists.items)
          .subspan(static_cast<size_t>(start), static_cast<size_t>(lists.ends[i] - start));
    };
    Lists result;
    for (size_t i = 0; i < solids.ends.size(); ++i) {
      const std::span<const double> sides = list(solids, static_cast<double>(i));
      if (!sides.empty()) result.items.push_back(static_cast<double>(sides.size()));
      for (const double side : sides) {
        const std::span<const double> corners = list(faces, side);
        result.items.push_back(static_cast<double>(corners.size()));
        result.items.insert(result.items.end(), corners.begin(), corners.end());
        if (result.items.size() > 2 * (faces.items.size() + solids.items.size()))
          model_.refuse("a face belongs to more than two polyhedra");
      }
      result.ends.push_back(static_cast<double>(result.items.size()));
    }
    return result;
  }

  void read_cell_data(size_t cells, VtkPiece& result) {
    pugi::xml_node groups;
    const auto rank = [](pugi::xml_node array) {
      return rank_as_groups(array.attribute("Name").value());
    };
    for (const pugi::xml_node array : piece_.child("CellData").children("DataArray")) {
      if (array.attribute("NumberOfComponents").as_int(1) != 1 ||
          !number_type_named(array.attribute("type").value()))
        continue;
      if (rank(array) > 0 && (!groups || rank(array) < rank(groups))) groups = array;
    }
    if (groups) result.groups = decoder_.read(groups, cells);
    if (const auto ghosts = find("CellData", ghost_array_name))
      result.ghosts = decoder_.read(ghosts, cells);
  }

  pugi::xml_node piece_;
  ArrayDecoder& decoder_;
  const Model& model_;
};

std::vector<pugi::xml_node> point_vectors_in(pugi::xml_node piece, const Model& model) {
  std::vector<pugi::xml_node> arrays;
  for (const pugi::xml_node array : piece.child("PointData").children("DataArray"))
    if (model.has_results() && array.attribute("NumberOfComponents").as_int() == 3 &&
        number_type_named(array.attribute("type").value()))
      arrays.push_back(array);
  return arrays;
}

void add_pieces(pugi::xml_node data_set, ArrayDecoder& decoder, Model& model) {
  for (const pugi::xml_node piece : data_set.children("Piece")) {
    for (const char* const section : {"Points", "Cells", "Polys", "Strips"})
      for (const pugi::xml_node array : piece.child(section).children("DataArray"))
        decoder.announce(array);
    for (const pugi::xml_node array : point_vectors_in(piece, model)) decoder.announce(array);
  }
  std::map<std::string_view, ResultFrame*> frames;  // The pieces' arrays go by their names.
  for (const pugi::xml_node piece : data_set.children("Piece")) {
    const size_t first_point = model.points().size();
    add_piece(PieceReader(piece, decoder, model).read(), model);
    for (const pugi::xml_node array : point_vectors_in(piece, model)) {
      const char* const name = array.attribute("Name").as_string("vectors");
      ResultFrame*& frame = frames[name];
      if (frame == nullptr) frame = &model.results().add_frame({.name = name});
      add_point_vectors(decoder.read(array, 3 * (model.points().size() - first_point)), first_point,
                        *frame, model.results());
    }
  }
}

}  // namespace

Model parse_xml_vtk(const InputFile& file, const Opener& open, Content content) {
  Model model(file.path(), content);
  Parts parts = parts_of(file.text(), model);
  pugi::xml_document document;
  const pugi::xml_parse_result result = document.load_buffer_inplace(
      parts.xml.data(), parts.xml.size(), pugi::parse_default, pugi::encoding_utf8);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!result) {
    Scanner scanner(file);
    scanner.go_to(std::min(static_cast<size_t>(result.offset), file.text().size()));
    scanner.fail("the XML is damaged: ", lower(result.description()));
  }
  if (DepthCheck check; !document.traverse(check))
    model.refuse(text("the XML is nested deeper than the limit of ", limits::nesting));

  const pugi::xml_node root = document.child("VTKFile");
  const char* const type = root.attribute("type").value();
  if (open && same_word(type, "Collection"))
    return parse_vtk_collection(file, root.child(type), open, content);
  if (!is_one_of(type, "UnstructuredGrid PolyData"))
    model.refuse("the data set is of type " + in_quotes(type) +
                 "; save it as one UnstructuredGrid (.vtu) or PolyData (.vtp)");
  ArrayDecoder decoder(file, root, parts.appended);
  add_pieces(root.child(type), decoder, model);
  return model;
}

}  // namespace tdbem::io
