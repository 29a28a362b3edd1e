#include <algorithm>
#include <charconv>

#include "formats/meshes/parsers.hpp"
#include "formats/meshes/vtk_grid.hpp"
#include "formats/meshes/vtk_piece.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/number_types.hpp"
#include "formats/text/scanner.hpp"

namespace tdbem::io {
namespace {

constexpr NumberType byte_type{NumberType::unsigned_integer, 1};

/// A name has no spaces in the file: VTK writes them as %20.
std::string without_escapes(std::string_view name) {
  std::string plain;
  while (!name.empty()) {
    uint8_t code = 0;
    const bool is_escape = name.size() >= 3 && name[0] == '%' &&
                           std::from_chars(&name[1], &name[2] + 1, code, 16).ptr == &name[2] + 1;
    plain += is_escape ? static_cast<char>(code) : name[0];
    name.remove_prefix(is_escape ? 3 : 1);
  }
  return plain;
}

class LegacyVtkParser {
 public:
  LegacyVtkParser(const InputFile& file, Content content)
      : scanner_(file), model_(file.path(), content) {}

  Model parse() {
    read_header();
    while (!scanner_.at_end()) {
      line_ = scanner_.line();
      const std::string_view keyword = take_word(line_);
      if (read_geometry(keyword) || read_attribute(keyword) || keyword.starts_with('#')) continue;
      // An attribute of a kind that we do not know hides nothing that matters.
      if (!tuples_ || !has_geometry_ || scanner_.at_end())
        scanner_.fail_expecting("a keyword", keyword);
      model_.add_note("ignored the attributes from " + in_quotes(keyword) + " on");
      break;
    }
    if (scanner_.rest().empty() && scanner_.ends_within_line() &&
        (!tuples_ || model_.has_results()))
      model_.note_open_end();
    if (size_) {
      add_structured_grid(*size_);
    } else {
      add_piece(piece_, model_);
    }
    return std::move(model_);
  }

 private:
  /// The title is free text and may be missing, so the header is known by its end.
  void read_header() {
    constexpr int most_lines = 100;
    for (int i = 0; i < most_lines && !scanner_.at_end(); ++i) {
      const std::string_view first = scanner_.word();
      if (is_one_of(first, "ASCII BINARY") && scanner_.accept("DATASET")) {
        const std::string_view kind = scanner_.word();
        if (!is_one_of(
                kind,
                "UNSTRUCTURED_GRID POLYDATA STRUCTURED_GRID RECTILINEAR_GRID STRUCTURED_POINTS"))
          scanner_.fail_expecting("the kind of a data set", kind);
        is_uniform_ = same_word(kind, "STRUCTURED_POINTS");
        if (same_word(first, "BINARY")) scanner_.set_binary(ByteOrder::big);
        return;
      }
      scanner_.line();
    }
    model_.refuse("this is no VTK data set: its header lacks ASCII or BINARY, and DATASET");
  }

  /// Words belong on their keyword's line, but a text may break it anywhere.
  std::string_view argument() {
    const std::string_view word = take_word(line_);
    return word.empty() && !scanner_.is_binary() ? scanner_.word() : word;
  }

  size_t count(std::string_view things, size_t limit, size_t least_bytes = 0) {
    return scanner_.promised(scanner_.to_integer(argument(), "a count"), things, limit,
                             least_bytes);
  }

  /// Goes to an array's first value, which in a text may be on the keyword's line.
  void begin_values(size_t count, size_t stored_bytes) {
    if (!scanner_.is_binary() && !trimmed(line_).empty())
      scanner_.go_to(scanner_.position() -
                     static_cast<size_t>(scanner_.rest().data() - line_.data()));
    line_ = {};
    (void)scanner_.promised(static_cast<int64_t>(count), "numbers", limits::file_bytes,
                            scanner_.is_binary() ? stored_bytes : 2);
  }

  [[nodiscard]] NumberType type_named(std::string_view name) const {
    const auto type = number_type_named(name);
    if (!type) scanner_.fail_expecting("a type of number", name);
    return *type;
  }

  Numbers read_numbers(NumberType type, size_t tuples, size_t components = 1) {
    begin_values(tuples * components, type.bytes);
    Numbers numbers;
    while (numbers.size() < tuples * components)
      numbers.push_back(scanner_.value(type, "a number"));
    skip_metadata(components);
    return numbers;
  }

  void skip_array(std::string_view type_name, size_t tuples, size_t components) {
    const size_t count = tuples * components;
    if (is_one_of(type_name, "string utf8_string variant")) {
      for (size_t i = 0; i < count; ++i) skip_string(same_word(type_name, "variant"));
    } else if (same_word(type_name, "bit")) {
      begin_values(count / 8, 1);
      scanner_.skip_values(byte_type, scanner_.is_binary() ? (count + 7) / 8 : count, "a bit");
    } else {
      const NumberType type = type_named(type_name);
      begin_values(count, type.bytes);
      scanner_.skip_values(type, count, "an attribute's value");
    }
    skip_metadata(components);
  }

  /// In binary, the two highest bits say how many bytes the length has.
  void skip_string(bool is_always_text) {
    if (scanner_.rest().empty()) scanner_.fail_expecting("a string", "");
    if (!scanner_.is_binary() || is_always_text) {
      scanner_.line();
      return;
    }
    const size_t width = size_t{8} >> (static_cast<uint8_t>(scanner_.rest()[0]) >> 6);
    const uint64_t stored = unsigned_from(scanner_.bytes(width, "a string"), ByteOrder::big);
    scanner_.bytes(stored & ((uint64_t{1} << (8 * width - 2)) - 1), "a string");
  }

  /// A blank line ends the block, but a component without a name has one too.
  void skip_metadata(size_t components) {
    if (!scanner_.accept("METADATA")) return;
    scanner_.line();
    if (scanner_.accept("COMPONENT_NAMES"))
      for (size_t i = 0; i <= components && !scanner_.rest().empty(); ++i) scanner_.line();
    if (!scanner_.accept("INFORMATION")) return;
    scanner_.line();
    while (!trimmed(scanner_.line()).empty() || same_word(scanner_.next_word(), "NAME")) {
    }
  }

  Lists read_lists() {
    const size_t lists = count("cells", limits::cells + 1, 2);
    const size_t size = count("numbers", limits::file_bytes, 1);
    if (!same_word(scanner_.next_word(), "OFFSETS")) return counted_lists(lists, size);
    const auto read_array = [&](std::string_view keyword, size_t length) {
      scanner_.expect(keyword);
      line_ = scanner_.line();
      return read_numbers(type_named(argument()), length);
    };
    Lists result;
    result.ends = read_array("OFFSETS", lists);
    result.items = read_array("CONNECTIVITY", size);
    if (lists == 0) return result;
    if (result.ends[0] != 0 || result.ends.back() != static_cast<double>(size))
      scanner_.fail("the offsets do not run from 0 to the ", size, " numbers of the connectivity");
    result.ends.erase(result.ends.begin());
    return result;
  }

  /// Up to version 4, each list begins with its length. Some writers get the total wrong.
  Lists counted_lists(size_t lists, size_t size) {
    begin_values(size, int32_type.bytes);
    Lists result;
    while (result.ends.size() < lists) {
      const size_t length = scanner_.promised(scanner_.integer(int32_type, "a cell's size"),
                                              "points in a cell", limits::points, 2);
      for (size_t i = 0; i < length; ++i)
        result.items.push_back(scanner_.value(int32_type, "a point's index"));
      result.ends.push_back(static_cast<double>(result.items.size()));
    }
    return result;
  }

  Vec3 triple() {
    const auto real = [&] { return scanner_.to_finite(argument(), "a coordinate"); };
    return {real(), real(), real()};
  }

  /// The first and the last index along each axis.
  void read_extent() {
    GridIndex size{};
    for (size_t axis = 0; axis < size.size(); ++axis) {
      const auto index = [&] {
        return std::clamp<int64_t>(scanner_.to_integer(argument(), "an index"), INT32_MIN,
                                   INT32_MAX);
      };
      const int64_t first = index();
      size.at(axis) =
          scanner_.promised(index() - first + 1, "points along an axis", limits::points, 0);
      first_index_.at(axis) = static_cast<double>(first);
    }
    size_ = size;
  }

  bool read_geometry(std::string_view keyword) {
    if (same_word(keyword, "POINTS")) {
      const size_t points = count("points", limits::points, 3);
      piece_.points = read_numbers(type_named(argument()), points, 3);
    } else if (same_word(keyword, "CELLS")) {
      piece_.cells = read_lists();
    } else if (same_word(keyword, "CELL_TYPES")) {
      piece_.types = read_numbers(int32_type, count("cell types", limits::cells, 2));
    } else if (is_one_of(keyword, "VERTICES LINES")) {
      piece_.skipped_cells += read_lists().ends.size();
    } else if (same_word(keyword, "POLYGONS")) {
      piece_.polygons = read_lists();
    } else if (same_word(keyword, "TRIANGLE_STRIPS")) {
      piece_.strips = read_lists();
    } else if (same_word(keyword, "DIMENSIONS")) {
      const auto length = [&] { return count("points along an axis", limits::points); };
      size_ = {length(), length(), length()};
    } else if (same_word(keyword, "EXTENT")) {
      read_extent();
    } else if (same_word(keyword, "ORIGIN")) {
      origin_ = triple();
    } else if (is_one_of(keyword, "SPACING ASPECT_RATIO")) {
      spacing_ = triple();
    } else if (is_one_of(keyword, "X_COORDINATES Y_COORDINATES Z_COORDINATES")) {
      const size_t length = count("coordinates", limits::points, 1);
      axes_.at(lower(keyword[0]) - 'x') = read_numbers(type_named(argument()), length);
    } else {
      return false;
    }
    has_geometry_ = true;
    return true;
  }

  /// Keeps the cells' groups, the ghost marks and any results, and skips all else.
  void read_data(std::string_view name, std::string_view type, size_t tuples, size_t components) {
    const bool may_matter = tuples_ && components == 1 && number_type_named(type);
    const size_t rank = is_cell_data_ ? rank_as_groups(name) : 0;
    if (may_matter && name == ghost_array_name) {
      (is_cell_data_ ? piece_.ghosts : piece_.point_ghosts) =
          read_numbers(type_named(type), tuples);
    } else if (may_matter && rank > 0 && (piece_.groups.empty() || rank < groups_rank_)) {
      piece_.groups = read_numbers(type_named(type), tuples);
      groups_rank_ = rank;
    } else if (model_.has_results() && tuples_ && !is_cell_data_ && components == 3 &&
               number_type_named(type)) {
      read_point_vectors(name, type_named(type), tuples);
    } else if (name.starts_with("group:") && !tuples_ && tuples == 1 && components == 1 &&
               type == "long") {
      // That is how we write a group's name.
      if (const double number = read_numbers(type_named(type), 1)[0]; is_whole(number))
        model_.name_group({false, static_cast<int64_t>(number)}, name.substr(name.find(':') + 1));
    } else {
      skip_array(type, tuples, components);
    }
  }

  void read_point_vectors(std::string_view name, NumberType type, size_t tuples) {
    const size_t points =
        size_ ? (*size_)[0] * (*size_)[1] * (*size_)[2] : piece_.points.size() / 3;
    if (tuples != points)
      scanner_.fail("the array ", in_quotes(name), " has ", tuples, " vectors for ", points,
                    " points");
    NodalResults& results = model_.results();
    add_point_vectors(read_numbers(type, tuples, 3), 0,
                      results.add_frame({.name = without_escapes(name)}), results);
  }

  size_t components() { return count("components", limits::cells); }

  void read_field() {
    argument();
    for (size_t left = count("arrays", limits::columns, 2); left > 0; --left) {
      scanner_.at_end();
      line_ = scanner_.line();
      const std::string_view name = take_word(line_);
      if (same_word(name, "NULL_ARRAY")) continue;
      const size_t width = components();
      const size_t tuples = count("tuples", limits::file_bytes);
      read_data(name, argument(), tuples, width);
    }
  }

  void read_scalars(size_t tuples) {
    const std::string_view name = argument();
    const std::string_view type = argument();
    const size_t width = parse_integer(trimmed(line_)) ? components() : 1;
    line_ = {};
    if (scanner_.accept("LOOKUP_TABLE")) scanner_.line();
    read_data(name, type, tuples, width);
  }

  bool read_attribute(std::string_view keyword) {
    const size_t tuples = tuples_.value_or(0);
    if (is_one_of(keyword, "POINT_DATA CELL_DATA")) {
      tuples_ = count("tuples", limits::file_bytes);
      is_cell_data_ = same_word(keyword, "CELL_DATA");
    } else if (same_word(keyword, "FIELD")) {
      read_field();
    } else if (same_word(keyword, "METADATA")) {
      while (!trimmed(scanner_.line()).empty()) {
      }
    } else if (same_word(keyword, "SCALARS")) {
      read_scalars(tuples);
    } else if (is_one_of(keyword, "COLOR_SCALARS LOOKUP_TABLE")) {
      argument();
      const size_t number = components();
      skip_array("unsigned_char", same_word(keyword, "LOOKUP_TABLE") ? 4 : tuples, number);
    } else if (same_word(keyword, "TEXTURE_COORDINATES")) {
      argument();
      const size_t width = components();
      skip_array(argument(), tuples, width);
    } else if (const size_t width = fixed_width(keyword)) {
      const std::string_view name = argument();
      const std::string_view type = argument();
      if (width == 3) {
        read_data(name, type, tuples, width);
      } else {
        skip_array(type, tuples, width);
      }
    } else {
      return false;
    }
    return true;
  }

  static size_t fixed_width(std::string_view keyword) {
    if (is_one_of(keyword, "GLOBAL_IDS PEDIGREE_IDS EDGE_FLAGS")) return 1;
    if (is_one_of(keyword, "VECTORS NORMALS")) return 3;
    if (same_word(keyword, "TENSORS6")) return 6;
    return same_word(keyword, "TENSORS") ? 9 : 0;
  }

  void add_structured_grid(const GridIndex& size) {
    const bool has_axes = std::ranges::equal(axes_, size, {}, &Numbers::size);
    const double points = static_cast<double>(size[0] * size[1]) * static_cast<double>(size[2]);
    if (!is_uniform_ && !has_axes && 3 * points != static_cast<double>(piece_.points.size()))
      model_.refuse(
          "the grid's coordinates do not match its DIMENSIONS or EXTENT; the file may be cut off");
    if (is_uniform_ && !(origin_ && spacing_))
      model_.add_note("ORIGIN or SPACING is missing, so the file may be cut off");
    const Vec3 origin = origin_.value_or(Vec3{});
    const Vec3 spacing = spacing_.value_or(Vec3{1, 1, 1});
    const auto point_at = [&](const GridIndex& at) -> Vec3 {
      const auto real = [&](size_t axis) {
        return first_index_.at(axis) + static_cast<double>(at.at(axis));
      };
      if (is_uniform_)
        return origin + Vec3{real(0) * spacing.x, real(1) * spacing.y, real(2) * spacing.z};
      if (has_axes) return {axes_[0][at[0]], axes_[1][at[1]], axes_[2][at[2]]};
      const size_t first = 3 * (at[0] + size[0] * (at[1] + size[1] * at[2]));
      return {piece_.points[first], piece_.points[first + 1], piece_.points[first + 2]};
    };
    add_grid(size, point_at, piece_, model_);
  }

  Scanner scanner_;
  Model model_;
  std::string_view line_;  ///< What is left of the keyword's line.
  VtkPiece piece_;
  bool has_geometry_ = false;

  std::optional<size_t> tuples_;
  bool is_cell_data_ = false;
  size_t groups_rank_ = 0;

  std::optional<GridIndex> size_;
  std::array<double, 3> first_index_{};
  bool is_uniform_ = false;
  std::optional<Vec3> origin_;
  std::optional<Vec3> spacing_;
  std::array<Numbers, 3> axes_;
};

}  // namespace

Model parse_legacy_vtk(const InputFile& file, Content content) {
  return LegacyVtkParser(file, content).parse();
}

}  // namespace tdbem::io
