#include "formats/tables/driver_sheet.hpp"

#include <tdbem/loudspeaker.h>

#include <algorithm>
#include <cmath>

#include "formats/text/scanner.hpp"

namespace tdbem::io {
namespace {

constexpr size_t most_sheet_bytes = size_t{1} << 16;
/// A sheet may give a value once more in other units, rounded otherwise.
constexpr double rounding_of_repeat = 0.05;

struct SheetParameter {
  int what;
  std::string_view names;
  std::string_view units;  ///< Each as `plain_unit` spells it, and then its factor.
  bool is_reciprocal = false;
};

constexpr std::string_view mass_units =
    "kg 1 g 1e-3 gr 1e-3 gram 1e-3 grams 1e-3 mg 1e-6 oz 0.0283495";
constexpr std::string_view volume_units =
    "m3 1 l 1e-3 lt 1e-3 ltr 1e-3 liter 1e-3 liters 1e-3 litre 1e-3 litres 1e-3 dm3 1e-3 cm3 1e-6 "
    "cc 1e-6 ml 1e-6 ft3 0.0283168 cuft 0.0283168";

constexpr std::array<SheetParameter, 15> sheet_parameters{
    {{TDBEM_TRANSDUCER_RE, "re rdc dcr revc", "ohm 1 ohms 1"},
     {TDBEM_TRANSDUCER_LE, "le lvc levc", "h 1 mh 1e-3 uh 1e-6"},
     {TDBEM_TRANSDUCER_BL, "bl bxl", "n/a 1 na-1 1 tm 1 t-m 1 wb/m 1"},
     {TDBEM_TRANSDUCER_MMD, "mmd", mass_units},
     {TDBEM_TRANSDUCER_MMS, "mms", mass_units},
     {TDBEM_TRANSDUCER_CMS, "cms", "m/n 1 mm/n 1e-3 um/n 1e-6"},
     {TDBEM_TRANSDUCER_CMS, "kms", "n/m 1 n/mm 1e3 kn/m 1e3", true},
     {TDBEM_TRANSDUCER_RMS, "rms", "ns/m 1 n-s/m 1 kg/s 1 kg/sec 1"},
     {TDBEM_TRANSDUCER_FS, "fs f0 fo", "hz 1 khz 1e3"},
     {TDBEM_TRANSDUCER_QES, "qes", "- 1"},
     {TDBEM_TRANSDUCER_QMS, "qms", "- 1"},
     {TDBEM_TRANSDUCER_QTS, "qts", "- 1"},
     {TDBEM_TRANSDUCER_VAS, "vas", volume_units},
     {TDBEM_TRANSDUCER_SD, "sd",
      "m2 1 sqm 1 cm2 1e-4 sqcm 1e-4 mm2 1e-6 in2 6.4516e-4 sqin 6.4516e-4"},
     {TDBEM_TRANSDUCER_VB, "vb", volume_units}}};

constexpr std::string_view sheet_separators = " ,;:=\"|";

void replace_each(std::string& text, std::string_view from, std::string_view to) {
  for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
}

/// In lower case and ASCII, without a remark.
std::string plain_line(std::string_view given) {
  std::string line(given.substr(0, given.find('#')));
  std::ranges::replace(line, '\t', ';');
  line = lower(as_utf8(line));
  constexpr std::array<std::pair<std::string_view, std::string_view>, 13> spellings{
      {{"²", "2"},
       {"³", "3"},
       {"\u00b5", "u"},
       {"\u03bc", "u"},
       {"\u03a9", "ohm"},
       {"\u2126", "ohm"},
       {"·", ""},
       {"×", ""},
       {"*", ""},
       {"^", ""},
       {"_", ""},
       {"\u00a0", " "},
       {"\u202f", " "}}};
  for (const auto& [from, to] : spellings) replace_each(line, from, to);
  return line;
}

/// Digits count as letters, as in "f0".
std::vector<std::string_view> runs_of_letters(std::string_view line) {
  std::vector<std::string_view> words;
  for (size_t start = 0, end = 0; start < line.size(); start = end + 1) {
    for (end = start; end < line.size() && (is_letter(line[end]) || is_digit(line[end]));) ++end;
    if (end > start) words.push_back(line.substr(start, end - start));
  }
  return words;
}

/// Drops the "@ 1 kHz" or "(1 kHz)" at which an inductance was measured.
void drop_conditions(std::string& rest) {
  for (const std::string_view opening : {"@", " at ", "(", "["}) {
    const size_t start = rest.find(opening);
    const size_t end = start == std::string::npos ? start : rest.find("hz", start);
    if (end != std::string::npos && rest.find_first_of(")]", start) > end)
      std::fill_n(&rest[start], end + 2 - start, ' ');
  }
}

std::string plain_unit(std::string_view given) {
  std::string unit(given);
  std::erase_if(unit, [](char c) {
    return sheet_separators.find(c) != std::string_view::npos ||
           std::string_view("()[].").find(c) != std::string_view::npos;
  });
  return unit;
}

/// The number on the rest of a line, and the unit that stands before or after it.
struct Statement {
  std::string number;
  std::string unit;
};

std::optional<Statement> statement_in(const std::string& rest, const Scanner& scanner) {
  const auto begins_number = [&](size_t i) {
    const bool has_digit =
        is_digit(rest[i]) ||
        (std::string_view("-.").find(rest[i]) != std::string_view::npos && is_digit(rest[i + 1]));
    return has_digit && (i == 0 || !(is_letter(rest[i - 1]) || is_digit(rest[i - 1])));
  };
  size_t start = 0;
  while (start < rest.size() && !begins_number(start)) ++start;
  if (start == rest.size()) return {};
  const std::string before = rest.substr(0, start);
  const bool commas_separate = before.find(',') != std::string::npos && !before.ends_with('"');
  const size_t end = std::min(
      rest.find_first_not_of(commas_separate ? "0123456789.e+-" : "0123456789.,e+-", start),
      rest.size());
  if (commas_separate && rest[end] == ',' && is_digit(rest[end + 1]))
    scanner.fail("it is not clear whether the comma in ", in_quotes(trimmed(rest)),
                 " is a decimal one");
  Statement statement{rest.substr(start, end - start), plain_unit(before)};
  if (statement.number.ends_with(',')) statement.number.pop_back();
  // A further cell or a bracket holds a remark, or the value in other units.
  const size_t first = std::min(rest.find_first_not_of(" ,;\"|([", end), rest.size());
  const size_t last = std::min(rest.find_first_of(",;\"|()[]", first), rest.find(" / ", first));
  if (const std::string after = plain_unit(rest.substr(first, last - first));
      statement.unit.empty())
    statement.unit = after;
  return statement;
}

double factor_of(const SheetParameter& parameter, std::string_view name, const std::string& unit,
                 const Scanner& scanner) {
  if (unit.empty()) return 1;
  std::string known;
  for (std::string_view units = parameter.units; !units.empty();) {
    const std::string_view own = take_word(units);
    const std::string_view factor = take_word(units);
    if (own == unit) return parse_real(factor).value_or(1);
    known += text(known.empty() ? "" : ", ", own);
  }
  scanner.fail(in_quotes(unit), " is not a unit of ", in_quotes(name), ", which takes ",
               known == "-" ? "none" : known);
}

void read_line(const std::string& line, const Scanner& scanner, std::map<int, double>& values) {
  const std::vector<std::string_view> words = runs_of_letters(line);
  // As in "power (RMS) 60 W" and "88 dB re 1 W".
  if (std::ranges::any_of(words, [](std::string_view word) {
        return is_one_of(word, "power w watt watts db spl sensitivity");
      }))
    return;
  const SheetParameter* parameter = nullptr;
  std::string_view name;
  for (const std::string_view word : words) {
    if (is_digit(word[0]) && parameter != nullptr) break;
    const auto* const found = std::ranges::find_if(
        sheet_parameters, [&](const SheetParameter& own) { return is_one_of(word, own.names); });
    if (found == sheet_parameters.end() || (parameter != nullptr && found != parameter)) continue;
    parameter = found;
    name = word;
  }
  if (parameter == nullptr) return;
  std::string rest = line.substr(name.data() + name.size() - line.data());
  if (parameter->what == TDBEM_TRANSDUCER_LE) drop_conditions(rest);
  const std::optional<Statement> statement = statement_in(rest, scanner);
  if (!statement) scanner.fail(in_quotes(name), " has no value");
  double value = scanner.to_finite(statement->number, "a number") *
                 factor_of(*parameter, name, statement->unit, scanner);
  if (parameter->is_reciprocal) value = 1 / value;
  // The inductance falls with the frequency, and its first value is that of the lowest.
  if (const double first = values.try_emplace(parameter->what, value).first->second;
      parameter->what != TDBEM_TRANSDUCER_LE &&
      std::abs(value - first) > rounding_of_repeat * std::abs(first))
    scanner.fail(in_quotes(name), " was given before, with another value");
}

}  // namespace

std::map<int, double> parse_driver_sheet(const InputFile& file) {
  if (file.bytes().size() > most_sheet_bytes)
    file.refuse(text("a driver's data sheet is text of at most ", most_sheet_bytes, " bytes"));
  std::map<int, double> values;
  for (Scanner scanner(file); !scanner.at_end();) {
    const std::string line = plain_line(scanner.line());
    read_line(line, scanner, values);
  }
  if (values.empty()) file.refuse("it has no line with a driver's parameter, such as 'Fs,38,Hz'");
  return values;
}

}  // namespace tdbem::io
