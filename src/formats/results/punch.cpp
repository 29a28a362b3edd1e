// Nastran's punch files, in the layout of the routine OFPPUN of NASTRAN-95, which the later
// programs keep. A block of results has heading lines that begin with $, and then rows.
#include <algorithm>
#include <numbers>
#include <tuple>

#include "formats/meshes/parsers.hpp"
#include "formats/text/scanner.hpp"

namespace tdbem::io {
namespace {

/// The columns after these count the lines.
constexpr size_t punch_columns = 72;

enum class PunchForm { real, real_imaginary, magnitude_phase };

std::optional<PunchForm> form_named(std::string_view heading) {
  if (same_word(heading, "$REAL OUTPUT")) return PunchForm::real;
  if (same_word(heading, "$REAL-IMAGINARY OUTPUT")) return PunchForm::real_imaginary;
  if (same_word(heading, "$MAGNITUDE-PHASE OUTPUT")) return PunchForm::magnitude_phase;
  return {};
}

/// Headings with further words, such as "(SOLUTION SET)" or "- PSDF", have other quantities.
std::optional<MotionQuantity> motion_named(std::string_view heading) {
  if (is_one_of(heading, "$DISPLACEMENTS $DISPLACEMENT $EIGENVECTOR"))
    return MotionQuantity::displacement;
  if (same_word(heading, "$VELOCITY")) return MotionQuantity::velocity;
  if (same_word(heading, "$ACCELERATION")) return MotionQuantity::acceleration;
  return {};
}

class PunchParser {
 public:
  PunchParser(const InputFile& file, NodalResults& results) : scanner_(file), results_(results) {}

  void parse() {
    while (!scanner_.rest().empty()) {
      const std::string_view line = next_line();
      if (line.starts_with('$')) {
        read_heading(line);
      } else if (block_.quantity && !line.empty()) {
        read_row(line);
      }
    }
    for (const auto& [mode, omega] : complex_modes_) set_circular_frequency(*mode, omega);
  }

 private:
  struct Block {
    std::optional<MotionQuantity> quantity = {};
    std::optional<PunchForm> form = {};
    int64_t subcase = 0;
    Analysis analysis = Analysis::other;
    double abscissa = 0;
    int64_t mode = 0;
    std::optional<double> imaginary_eigenvalue = {};
    /// SORT2 has a block for each point, whose rows begin with the time, frequency or subcase.
    std::optional<int64_t> point = {};
  };

  std::string_view next_line() { return trimmed(scanner_.line().substr(0, punch_columns)); }

  void read_heading(std::string_view line) {
    const size_t equals = line.find('=');
    const std::string_view name = trimmed(line.substr(0, equals));
    std::string_view value = equals == std::string_view::npos ? "" : line.substr(equals + 1);
    if (same_word(name, "$TITLE")) block_ = {};
    if (const auto form = form_named(name)) {
      // The line before says what the block holds.
      block_ = {.quantity = motion_named(last_heading_), .form = form};
    }
    if (motion_named(last_heading_) && !form_named(name))
      scanner_.fail_expecting("$REAL, $REAL-IMAGINARY or $MAGNITUDE-PHASE OUTPUT", line);
    last_heading_ = name;
    if (!block_.quantity) return;
    if (same_word(name, "$SUBCASE ID")) {
      block_.subcase = scanner_.to_integer(take_word(value), "a subcase");
    } else if (is_one_of(name, "$TIME $FREQUENCY")) {
      block_.analysis = same_word(name, "$TIME") ? Analysis::transient : Analysis::harmonic;
      block_.abscissa = scanner_.to_finite(take_word(value), "a time or a frequency");
    } else if (same_word(name, "$EIGENVALUE")) {
      read_eigenvalue(trimmed(value));
    } else if (same_word(name, "$POINT ID")) {
      block_.point = scanner_.to_integer(take_word(value), "a point's id");
      const bool by_frequency = lower(value).find("frequency") != std::string::npos;
      block_.analysis =
          by_frequency || block_.form != PunchForm::real ? Analysis::harmonic : Analysis::transient;
    }
  }

  /// Reads "8.2E+06  MODE =     1", or "(-1.5E+00, 2.8E+03) MODE =     1".
  void read_eigenvalue(std::string_view value) {
    block_.analysis = Analysis::modal;
    block_.mode = scanner_.to_integer(trimmed(value.substr(value.rfind('=') + 1)), "MODE = N");
    if (value.starts_with('(')) {
      const std::string_view parts = value.substr(0, value.find(')'));
      block_.imaginary_eigenvalue =
          scanner_.to_finite(trimmed(parts.substr(parts.find(',') + 1)), "an eigenvalue");
    } else {
      // Rounding may leave the eigenvalue of a rigid motion below zero.
      const double squared = std::max(scanner_.to_finite(take_word(value), "an eigenvalue"), 0.0);
      block_.abscissa = std::sqrt(squared) / (2 * std::numbers::pi);
    }
  }

  ResultFrame& frame_of(const Block& row) {
    const MotionQuantity quantity = row.quantity.value_or(MotionQuantity::displacement);
    const bool is_complex = row.form != PunchForm::real;
    ResultFrame*& frame =
        frames_[{row.analysis, quantity, is_complex, row.subcase, row.mode, row.abscissa}];
    if (frame != nullptr) return *frame;
    if (is_complex && row.analysis == Analysis::transient)
      scanner_.fail("a transient result is complex");
    frame = &results_.add_frame({.analysis = row.analysis,
                                 .quantity = quantity,
                                 .load_case = row.subcase,
                                 .abscissa = row.analysis == Analysis::other ? NAN : row.abscissa,
                                 .name = row.analysis == Analysis::modal
                                             ? text("mode ", row.mode)
                                             : text("subcase ", row.subcase),
                                 .is_complex = is_complex});
    if (row.imaginary_eigenvalue) complex_modes_.emplace_back(frame, *row.imaginary_eigenvalue);
    return *frame;
  }

  Vec3 triple_in(std::string_view words) {
    const auto value = [&] { return scanner_.to_finite(take_word(words), "a value"); };
    const Vec3 triple{value(), value(), value()};
    if (!trimmed(words).empty()) scanner_.fail_expecting("the end of the line", trimmed(words));
    return triple;
  }

  Vec3 continuation() {
    std::string_view line = next_line();
    if (const std::string_view mark = take_word(line); !same_word(mark, "-CONT-"))
      scanner_.fail_expecting("-CONT-", mark);
    return triple_in(line);
  }

  /// A grid has its translations and rotations in two lines, and a complex one in four.
  void read_row(std::string_view line) {
    const std::string_view first = take_word(line);
    // Bulk data, such as DMIG, may follow the results with no heading.
    if (is_letter(first[0])) {
      block_ = {};
      return;
    }
    const std::string_view type = take_word(line);
    if (is_one_of(type, "S E M H")) {
      while (same_word(scanner_.next_word(), "-CONT-")) scanner_.line();
      return;
    }
    if (!same_word(type, "G")) scanner_.fail_expecting("a point's type, such as G", type);
    Block row = block_;
    if (const auto subcase = parse_integer(first); row.point && subcase) {
      row.analysis = Analysis::other;
      row.subcase = *subcase;
    } else if (row.point) {
      row.abscissa = scanner_.to_finite(first, "a time or a frequency");
    }
    const int64_t grid = row.point ? *row.point : scanner_.to_integer(first, "a grid's id");
    ResultFrame& frame = frame_of(row);
    const Vec3 translation = triple_in(line);
    continuation();
    if (row.form == PunchForm::magnitude_phase) {
      results_.add_polar_vector(frame, grid, translation, continuation());
    } else {
      results_.add_vector(frame.real, grid, translation);
      if (frame.is_complex) results_.add_vector(frame.imaginary, grid, continuation());
    }
    if (frame.is_complex) continuation();
  }

  Scanner scanner_;
  NodalResults& results_;
  Block block_;
  std::string_view last_heading_;
  std::map<std::tuple<Analysis, MotionQuantity, bool, int64_t, int64_t, double>, ResultFrame*>
      frames_;
  std::vector<std::pair<ResultFrame*, double>> complex_modes_;
};

}  // namespace

bool is_punch_heading(std::string_view line) {
  return form_named(trimmed(line.substr(0, punch_columns))).has_value();
}

std::unique_ptr<InputFile> open_deck_of(const InputFile& punch, const Opener& open,
                                        const std::string& path) {
  if (!path.empty()) {
    std::unique_ptr<InputFile> deck = open(path);
    if (!deck) fail(TDBEM_ERROR_FILE, "cannot find the Nastran deck ", as_utf8(path));
    return deck;
  }
  const size_t dot = punch.path().rfind('.');
  const bool has_ending = dot != std::string::npos && dot >= folder_of(punch.path()).size();
  const std::string stem = punch.path().substr(0, has_ending ? dot : std::string::npos);
  for (const char* const ending : {".bdf", ".dat", ".nas", ".fem", ".BDF", ".DAT", ".NAS", ".FEM"})
    if (stem + ending != punch.path())
      if (std::unique_ptr<InputFile> deck = open(stem + ending)) return deck;
  punch.refuse(text("a punch file has no mesh, so its deck must be beside it as ", as_utf8(stem),
                    ".bdf, .dat, .nas or .fem"));
}

Model parse_punch(const InputFile& file, const InputFile& deck, const Opener& open_included,
                  Content content) {
  Model model = parse_nastran(deck, open_included, content);
  if (!model.has_results()) return model;
  NodalResults results(file.path());
  results.systems = std::move(model.results().systems);
  results.system_of_node = std::move(model.results().system_of_node);
  PunchParser(file, results).parse();
  model.results() = std::move(results);
  return model;
}

}  // namespace tdbem::io
