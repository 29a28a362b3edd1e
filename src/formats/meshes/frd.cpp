// CalculiX's results, as the chapter "Result Format" of the manual of CalculiX GraphiX has them.
#include <algorithm>
#include <set>

#include "formats/meshes/parsers.hpp"
#include "formats/meshes/parts.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/scanner.hpp"

namespace tdbem::io {
namespace {

struct FrdType {
  size_t nodes;
  std::optional<CellShape> shape = {};  ///< Beams have none.
  std::string_view node_places = {};
};

/// The types count from 1.
constexpr std::array<FrdType, 12> frd_types = {{
    {8, CellShape::hexahedron},
    {6, CellShape::wedge},
    {4, CellShape::tetrahedron},
    {20, CellShape::hexahedron, "01 12 23 30 04 15 26 37 45 56 67 74"},
    {15, CellShape::wedge, "01 12 20 03 14 25 34 45 53"},
    {10, CellShape::tetrahedron, "01 12 20 03 13 23"},
    {3, CellShape::triangle},
    {6, CellShape::triangle, "01 12 20"},
    {4, CellShape::quadrangle},
    {8, CellShape::quadrangle, "01 12 23 30"},
    {2},
    {3},
}};

/// The field of a line that begins in this column, counted from 0.
std::string_view field_at(std::string_view line, size_t first, size_t width) {
  return trimmed(line.substr(std::min(first, line.size()), width));
}

/// The records of one block, in any of the format's codings. In text, a record begins with -1, goes
/// on in lines that begin with -2, and the block ends with -3.
class FrdBlock {
 public:
  /// The header gives the count and the coding in the same columns for all blocks.
  FrdBlock(Scanner& scanner, std::string_view header) : scanner_(scanner) {
    const std::string_view count = field_at(header, 24, 12);
    const std::string_view coding = field_at(header, 73, 2);
    coding_ = coding.empty() ? short_text : scanner.to_integer(coding, "a block's format");
    if (coding_ < short_text || coding_ > doubles) scanner.fail_expecting("0 to 3", coding);
    if (is_binary())
      left_ = scanner.promised(scanner.to_integer(count, "a block's length"), "records",
                               limits::points, 2 * int32_type.bytes);
  }

  /// Gives the number of the next record's node or element. There is none at the end.
  std::optional<int64_t> next_record() {
    if (is_binary()) return left_-- == 0 ? std::nullopt : std::optional(label());
    if (!field_at(line_, 0, line_.find('!')).empty())
      scanner_.fail_expecting("the end of the line", trimmed(line_));
    const std::string_view key = next_line();
    if (key == "-3") return std::nullopt;
    if (key != "-1") scanner_.fail_expecting("-1 and a record, or -3 to end the block", key);
    return label();
  }

  /// A node's or element's number.
  int64_t label() {
    return integer(coding_ == short_text ? 5 : 10, "a node's or element's number");
  }

  int64_t integer(size_t width, std::string_view what) {
    if (is_binary()) return static_cast<int64_t>(stored(int32_type, what));
    return scanner_.to_integer(take(width), what);
  }

  /// Goes to the record's next line, if this one is used up.
  void continue_record() {
    if (is_binary() || !field_at(line_, 0, line_.find('!')).empty()) return;
    if (const std::string_view key = next_line(); key != "-2")
      scanner_.fail_expecting("-2 and the rest of the record", key);
  }

  Vec3 triple() { return {real(), real(), real()}; }

  void skip_values(size_t count) {
    if (is_binary()) {
      scanner_.bytes(count * real_type().bytes, "a node's values");
    } else if (count > 0) {
      line_ = {};
      while (scanner_.rest().starts_with(" -2")) scanner_.line();
    }
  }

 private:
  static constexpr int64_t short_text = 0;
  static constexpr int64_t floats = 2;
  static constexpr int64_t doubles = 3;

  [[nodiscard]] bool is_binary() const { return coding_ >= floats; }
  [[nodiscard]] NumberType real_type() const {
    return coding_ == floats ? float32_type : float64_type;
  }

  double stored(NumberType type, std::string_view what) {
    return type.from(scanner_.bytes(type.bytes, what), ByteOrder::little);
  }

  std::string_view next_line() {
    line_ = {};
    while (trimmed(line_).empty() && !scanner_.rest().empty()) line_ = scanner_.line();
    return take(3);
  }

  std::string_view take(size_t width) {
    const std::string_view field = field_at(line_, 0, width);
    line_.remove_prefix(std::min(width, line_.size()));
    return field;
  }

  double real() {
    if (is_binary()) return stored(real_type(), "a node's values");
    // Builds for Windows write three digits of exponent, so a negative number takes a column more.
    constexpr size_t width = 12;
    const bool is_wide = line_.size() > width && line_[0] == '-' && is_digit(line_[width]) &&
                         lower(line_[width - 4]) == 'e';
    return scanner_.to_finite(take(width + (is_wide ? 1 : 0)), "a number");
  }

  Scanner& scanner_;
  int64_t coding_;
  size_t left_ = 0;
  std::string_view line_;
};

class FrdParser {
 public:
  FrdParser(const InputFile& file, Content content)
      : scanner_(file), model_(file.path(), content), parts_(1) {}

  Model parse() {
    while (read_record()) {
    }
    if (model_.has_results()) find_harmonic_steps();
    add_instances(parts_, "", model_);
    return std::move(model_);
  }

 private:
  /// What the parameter records say about the next block of results.
  struct Parameters {
    int64_t step = 0;
    std::optional<int64_t> mode;
    double modal_mass = NAN;
  };

  /// False at the end of what is wanted.
  bool read_record() {
    if (scanner_.rest().empty()) {
      model_.add_note("the closing 9999 is missing, so the file may be cut off");
      return false;
    }
    const std::string_view line = scanner_.line();
    const std::string_view key = field_at(line, 0, 6);
    if (key == "9999") return false;
    if (key == "2C") {
      read_nodes(FrdBlock(scanner_, line));
    } else if (key == "3C") {
      read_elements(FrdBlock(scanner_, line));
    } else if (key == "100C") {
      if (!model_.has_results() && !parts_[0].elements.empty()) return false;
      read_results(line);
      parameters_ = {};
    } else if (key == "1P") {
      read_parameter(line.substr(6));
    } else if (line.starts_with("    1UMAT")) {
      const auto number = parse_integer(field_at(line, 9, 5));
      if (number && materials_.size() < limits::groups)
        materials_[*number] = field_at(line, 14, 80);
    } else if (key != "1C" && key != "1U" && !trimmed(line).empty()) {
      scanner_.fail_expecting("a record of CalculiX's results, such as 1C, 2C or 100C",
                              trimmed(line));
    }
    return true;
  }

  void read_nodes(FrdBlock block) {
    MeshPart& part = parts_[0];
    while (const std::optional<int64_t> id = block.next_record()) {
      if (part.nodes.find(*id)) scanner_.fail("node ", *id, " is defined twice");
      if (part.points.size() == limits::points)
        scanner_.fail("the number of nodes is past the limit of ", limits::points);
      part.nodes.add(*id, static_cast<Index>(part.points.size()));
      part.points.push_back(block.triple());
    }
  }

  void read_elements(FrdBlock block) {
    MeshPart& part = parts_[0];
    while (const std::optional<int64_t> id = block.next_record()) {
      const int64_t number = block.integer(5, "an element's type");
      if (number < 1 || number > std::ssize(frd_types))
        scanner_.fail("element ", *id, " has the unknown type ", number);
      block.integer(5, "an element's group");
      const int64_t material = block.integer(5, "an element's material");
      const FrdType& type = frd_types.at(number - 1);
      std::vector<int64_t> nodes(type.nodes);
      for (int64_t& node : nodes) {
        block.continue_record();
        node = block.label();
      }
      if (!type.shape) continue;
      if (part.elements.size() == limits::cells)
        scanner_.fail("the number of elements is past the limit of ", limits::cells);
      const auto corners = std::span(nodes).first(corner_count(*type.shape));
      if (corners.size() < nodes.size())
        part.curved_elements.push_back({part.elements.size(),
                                        {type.node_places},
                                        {nodes.begin() + std::ssize(corners), nodes.end()}});
      part.elements.push_back({*id, *type.shape, {}});
      std::ranges::copy(corners, part.elements.back().corners.begin());
      if (material > 0 && *id >= 0) add_member(0, *id, elements_of(material));
    }
  }

  std::vector<ElementRange>& elements_of(int64_t material) {
    if (parts_[0].sets.size() > limits::groups)
      scanner_.fail("the materials are past the limit of ", limits::groups);
    const auto entry = materials_.find(material);
    const bool has_name = entry != materials_.end() && !entry->second.empty();
    const std::string name = has_name ? std::string(entry->second) : std::to_string(material);
    return parts_[0].set_named(name, name).ranges;
  }

  /// Any program may add parameters of its own, so one that we cannot read is no fault.
  void read_parameter(std::string_view words) {
    const std::string_view name = take_word(words);
    const std::string_view value = take_word(words);
    if (name == "MODE") parameters_.mode = parse_integer(value);
    if (const auto mass = parse_real(value); name == "GM" && mass > 0 && std::isfinite(*mass))
      parameters_.modal_mass = *mass;
    if (name != "STEP") return;
    take_word(words);  // The increment.
    parameters_.step = parse_integer(take_word(words)).value_or(0);
  }

  [[nodiscard]] ResultFrame frame_with_header(std::string_view header) const {
    constexpr int64_t time_step = 1;
    constexpr int64_t frequency = 2;
    const int64_t kind = parse_integer(field_at(header, 56, 2)).value_or(0);
    const int64_t number = parse_integer(field_at(header, 58, 5)).value_or(0);
    ResultFrame frame{.load_case = parameters_.step};
    // The modes of *COMPLEX FREQUENCY are called load steps.
    if (kind == frequency || parameters_.mode) {
      frame.analysis = Analysis::modal;
      frame.name = text("mode ", parameters_.mode.value_or(number));
      frame.modal_mass = parameters_.modal_mass;
    } else if (kind == time_step) {
      frame.analysis = Analysis::transient;
    } else {
      frame.name = text("increment ", number);
      return frame;
    }
    frame.abscissa = scanner_.to_finite(field_at(header, 12, 12), "a time or a frequency");
    return frame;
  }

  /// Gives the number of values that each node has. Components that cgx computes have none.
  size_t read_components(std::string_view header) {
    const size_t components = scanner_.promised(
        scanner_.to_integer(field_at(header, 13, 5), "a count"), "components", limits::columns, 4);
    size_t stored = 0;
    for (size_t i = 0; i < components; ++i) {
      const std::string_view line = scanner_.line();
      if (field_at(line, 0, 3) != "-5") scanner_.fail_expecting("-5 and a component", line);
      if (field_at(line, 33, 5) != "1") ++stored;
    }
    while (scanner_.rest().starts_with(" -6 ")) scanner_.line();
    return stored;
  }

  void read_results(std::string_view header) {
    FrdBlock block(scanner_, header);
    ResultFrame frame = frame_with_header(header);
    const std::string_view line = scanner_.line();
    if (field_at(line, 0, 3) != "-4") scanner_.fail_expecting("-4 and a result's name", line);
    const std::string_view name = field_at(line, 5, 8);
    const size_t stored = read_components(line);
    const bool is_polar = name == "PDISP";
    // The blocks of one frame have the same header, up to the count of their nodes.
    const std::string_view increment = header.substr(0, 24);
    const bool follows_real_part = displacements_ != nullptr && increment == increment_;
    if (!model_.has_results() || !is_one_of(name, "DISP DISPI PDISP VELO ACCE") ||
        (is_polar && follows_real_part && displacements_->is_complex)) {
      while (block.next_record()) block.skip_values(stored);
      return;
    }
    const size_t used = is_polar ? 6 : 3;
    if (stored < used) scanner_.fail(name, " has ", stored, " components, but needs ", used);
    if (field_at(line, 18, 5) == "2") scanner_.fail(name, " depends on the material");
    if (name == "DISPI" && !follows_real_part) scanner_.fail("DISPI follows no DISP");

    NodalResults& results = model_.results();
    if (name == "VELO") frame.quantity = MotionQuantity::velocity;
    if (name == "ACCE") frame.quantity = MotionQuantity::acceleration;
    const bool is_complex = is_polar || name == "DISPI";
    ResultFrame& target =
        is_complex && follows_real_part ? *displacements_ : results.add_frame(std::move(frame));
    target.is_complex = is_complex;
    if (is_polar) target.real.clear();
    if (target.quantity == MotionQuantity::displacement) {
      displacements_ = &target;
      increment_ = increment;
    }
    while (const std::optional<int64_t> node = block.next_record()) {
      const Vec3 first = block.triple();
      if (is_polar) {
        results.add_polar_vector(target, *node, first, block.triple());
      } else {
        results.add_vector(is_complex ? target.imaginary : target.real, *node, first);
      }
      block.skip_values(stored - used);
    }
  }

  /// The header calls the frequencies of *STEADY STATE DYNAMICS time steps. Only their imaginary
  /// parts tell them apart, and CalculiX writes these for displacements alone.
  void find_harmonic_steps() {
    NodalResults& results = model_.results();
    std::set<int64_t> steps;
    for (const ResultFrame& frame : results.frames)
      if (frame.analysis == Analysis::transient && frame.is_complex) steps.insert(frame.load_case);
    const auto is_harmonic = [&](const ResultFrame& frame) {
      return frame.analysis == Analysis::transient && steps.contains(frame.load_case);
    };
    std::erase_if(results.frames, [&](const ResultFrame& frame) {
      return is_harmonic(frame) && frame.quantity != MotionQuantity::displacement;
    });
    for (ResultFrame& frame : results.frames) {
      if (!is_harmonic(frame)) continue;
      frame.analysis = Analysis::harmonic;
      if (!frame.is_complex)
        results.refuse(text("DISPI is missing at the frequency ", frame.abscissa,
                            "; the file may be cut off"));
    }
  }

  Scanner scanner_;
  Model model_;
  std::vector<MeshPart> parts_;  ///< Only one.
  std::map<int64_t, std::string_view> materials_;
  Parameters parameters_;
  ResultFrame* displacements_ = nullptr;  ///< The latest.
  std::string_view increment_;            ///< The start of their header.
};

}  // namespace

Model parse_frd(const InputFile& file, Content content) { return FrdParser(file, content).parse(); }

}  // namespace tdbem::io
