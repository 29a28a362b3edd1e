#include "driver/values.hpp"

#include <charconv>
#include <cmath>

#include "driver/grids.hpp"
#include "driver/group_names.hpp"
#include "support/accuracy_limits.hpp"

namespace tdbem::io::driver {
namespace {

/// FIRST:LAST:STEP, up to LAST if a step meets it.
std::vector<double> number_range(const std::string& words) {
  std::string list = words;
  std::ranges::replace(list, ':', ',');
  const std::vector<double> given = number_list(list);
  constexpr double most_numbers = 1e7;
  constexpr double rounding = 1e-6;
  if (given.size() != 3 || given[1] < given[0] || given[2] <= 0)
    wrong_call("FIRST:LAST:STEP with FIRST <= LAST and STEP > 0 is needed, not '", words, "'");
  const double steps = std::floor((given[1] - given[0]) / given[2] + rounding);
  if (!(steps < most_numbers)) wrong_call("'", words, "' has more than ", most_numbers, " numbers");
  std::vector<double> numbers;
  for (int64_t step = 0; step <= static_cast<int64_t>(steps); ++step)
    numbers.push_back(on_grid(std::min(given[0] + static_cast<double>(step) * given[2], given[1])));
  return numbers;
}

}  // namespace

double finite_number(const std::string& word) {
  const char* const end = word.data() + word.size();
  double value = 0;
  const auto [stop, problem] =
      std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, value);
  if (problem != std::errc() || stop != end || !std::isfinite(value))
    wrong_call("'", word, "' is not a finite number");
  return value;
}

double positive_number(const std::string& word) {
  const double value = finite_number(word);
  if (value <= 0) wrong_call("the value must be positive, not ", word);
  return value;
}

double number_within(const std::string& word, double least, double most) {
  const double value = finite_number(word);
  if (value < least || value > most)
    wrong_call("the value must be from ", least, " to ", most, ", not ", word);
  return value;
}

double unsigned_number(const std::string& word) {
  const double value = finite_number(word);
  if (value < 0) wrong_call("the value must not be negative, but is ", word);
  return value;
}

int64_t whole_number(const std::string& word, int64_t least, int64_t most) {
  const double value = finite_number(word);
  if (value != std::floor(value) || value < static_cast<double>(least) ||
      value > static_cast<double>(most))
    wrong_call("the value must be a whole number from ", least, " to ", most, ", not ", word);
  return static_cast<int64_t>(value);
}

bool truth(const std::string& word) {
  constexpr std::array<std::string_view, 2> names{"false", "true"};
  return choice(word, names) == 1;
}

int64_t byte_count(const std::string& word) {
  const size_t unit = word.find_first_of("KMGTkmgt");
  int power = 0;
  if (unit != std::string::npos) {
    power = static_cast<int>(std::string_view("KMGTkmgt").find(word[unit]) % 4 + 1);
    const std::string rest = word.substr(unit + 1);
    if (!rest.empty() && rest != "B" && rest != "iB")
      wrong_call("'", word, "' is not a size such as 512M or 8G");
  }
  const double bytes = std::ldexp(positive_number(word.substr(0, unit)), 10 * power);
  return static_cast<int64_t>(std::clamp(bytes, 1.0, 0x1p62));
}

std::vector<double> number_list(const std::string& words) {
  constexpr const char* separators = ", \t\n";
  std::vector<double> numbers;
  for (size_t start = words.find_first_not_of(separators); start != std::string::npos;) {
    const size_t end = words.find_first_of(separators, start);
    numbers.push_back(finite_number(words.substr(start, end - start)));
    start = words.find_first_not_of(separators, end);
  }
  return numbers;
}

std::vector<double> one_point(const std::string& words) {
  std::vector<double> numbers = number_list(words);
  if (numbers.size() != 3) wrong_call("three numbers x,y,z are needed, not '", words, "'");
  return numbers;
}

std::vector<double> polygon(const std::string& words) {
  std::vector<double> numbers = number_list(words);
  if (numbers.size() < 9 || numbers.size() % 3 != 0)
    wrong_call("x y z of three or more corners are needed, not ", numbers.size(), " numbers");
  return numbers;
}

PlaneOptions plane_of(const std::string& words) {
  PlaneOptions result;
  if (words.size() > 2 && words[0] >= 'x' && words[0] <= 'z' && words[1] == '=') {
    result.axis = words[0] - 'x';
    result.level = finite_number(words.substr(2));
    return result;
  }
  result.corners = number_list(words);
  if (result.corners.size() != 9)
    wrong_call("x=X, y=Y, z=Z or the nine coordinates of three corners are needed, not '", words,
               "'");
  return result;
}

int choice(const std::string& word, Names names) {
  if (std::ranges::find(names, word) != names.end()) return value_of(names, word);
  std::string known;
  for (const std::string_view name : names) known += text(known.empty() ? "" : ", ", name);
  wrong_call("'", word, "' is not one of ", known);
}

Band band_of(const std::string& words) {
  const std::vector<double> ends = number_list(words);
  if (ends.size() != 2 || ends[0] <= 0 || ends[0] >= ends[1])
    wrong_call("F1,F2 with 0 < F1 < F2 is needed, not '", words, "'");
  return {ends[0], ends[1]};
}

TableOption frequency_list(const std::string& words) {
  if (logarithmic_count(words) > 0) return {words, {}};
  if (words.find_first_not_of("0123456789+-.eE,: \t") != std::string::npos) return {words, {}};
  return {"", words.find(':') == std::string::npos ? number_list(words) : number_range(words)};
}

TableOption table_of(const Argument& given, size_t columns) {
  if (given.numbers.empty()) return {given.value, {}};
  if (given.numbers.size() % columns != 0)
    wrong_call("rows of ", columns, " numbers are needed, not ", given.numbers.size(), " numbers");
  return {"", given.numbers};
}

std::string group_sum(const std::string& word) {
  for (const std::string& term : terms_of(word)) ball_named(term);
  return word;
}

BoundaryChoice boundary_choice(const std::string& word) {
  const std::string prefix = "admittance:";
  if (word.starts_with(prefix))
    return {TDBEM_BOUNDARY_ADMITTANCE, unsigned_number(word.substr(prefix.size()))};
  if (word != "soft" && word != "hard")
    wrong_call("'", word, "' is not one of soft, hard, admittance:BETA");
  return {value_of(boundary_names, word)};
}

MirrorPlane mirror_plane(const Argument& given) {
  const std::string& word = given.value;
  if (word.size() < 3 || word[0] < 'x' || word[0] > 'z' || word[1] != '=')
    wrong_call("x=X, y=Y or z=Z is needed, perhaps with :soft, not '", word, "'");
  const size_t colon = word.find(':');
  const std::string kind = colon == std::string::npos ? "rigid" : word.substr(colon + 1);
  const double level = finite_number(word.substr(2, colon - 2));
  if (kind != "soft" && kind != "rigid" && kind != "hard")
    wrong_call("a mirror is rigid or soft, not '", kind, "'");
  return {word[0] - 'x', kind == "soft" ? TDBEM_MIRROR_SOFT : TDBEM_MIRROR_RIGID, level};
}

MirrorPlane baffle_plane(const Argument& given) {
  const std::string& word = given.value;
  if (word.size() < 3 || word[0] < 'x' || word[0] > 'z' || word[1] != '=' ||
      word.find(':') != std::string::npos)
    wrong_call("x=X, y=Y or z=Z is needed, not '", word, "'");
  return {word[0] - 'x', TDBEM_MIRROR_BAFFLE, finite_number(word.substr(2))};
}

FluidChoice group_fluid(const Argument& given) {
  const std::string& word = given.value;
  const size_t sign = word.rfind('=');
  const bool has_group = sign != std::string::npos && sign > 0;
  const std::vector<double> numbers =
      has_group ? number_list(word.substr(sign + 1)) : std::vector<double>();
  if (numbers.size() != 2)
    wrong_call("GROUP=RHO,C is needed, such as bladder=1.24,345, not '", word, "'");
  const std::string groups = word.substr(0, sign);
  for (const auto& [what, value] :
       {std::pair("density", numbers[0]), std::pair("speed", numbers[1])})
    if (!(value > 0)) wrong_call("the ", what, " in '", groups, "' must be positive, not ", value);
  return {group_sum(groups), numbers[0], numbers[1]};
}

double accuracy_of(const std::string& word) {
  if (word == "none") return 0;
  const bool is_percentage = word.ends_with('%');
  const std::string number =
      is_percentage ? word.substr(0, word.find_last_not_of(' ', word.size() - 2) + 1) : word;
  const double accuracy = finite_number(number) / (is_percentage ? 100 : 1);
  if (!(accuracy >= finest_accuracy && accuracy <= coarsest_accuracy))
    wrong_call("it must be none, or from ", 100 * finest_accuracy, "% to ", 100 * coarsest_accuracy,
               "%, such as 1% or 0.01, not '", word, "'");
  return accuracy;
}

EdgeLimit edge_limit(const Argument& given) {
  const std::string& word = given.value;
  const size_t sign = word.rfind('=');
  if (sign == std::string::npos) return {"", positive_number(word)};
  if (sign == 0) wrong_call("L or GROUP=L is needed, not '", word, "'");
  return {group_sum(word.substr(0, sign)), positive_number(word.substr(sign + 1))};
}

SourceChoice piston(const Argument& given) {
  const std::string& word = given.value;
  const size_t sign = word.rfind('=');
  if (sign == std::string::npos || sign == 0)
    wrong_call("GROUP=x,y,z is needed, such as all=0,0,1, not '", word, "'");
  SourceChoice source{TDBEM_SOURCE_PISTON, one_point(word.substr(sign + 1)),
                      group_sum(word.substr(0, sign))};
  if (source.point == std::vector<double>(3)) wrong_call("the direction must not be zero");
  return source;
}

TransducerChoice transducer_file(const Argument& given) {
  const std::string& word = given.value;
  const size_t sign = word.find('=');
  if (sign == std::string::npos || sign == 0 || sign + 1 == word.size())
    wrong_call("GROUP=FILE is needed, such as cone=woofer.csv, not '", word, "'");
  return {group_sum(word.substr(0, sign)), word.substr(sign + 1)};
}

TransducerChoice transducer_box(const Argument& given) {
  const std::string& word = given.value;
  const size_t sign = word.rfind('=');
  if (sign == std::string::npos || sign == 0)
    wrong_call("GROUP=VOLUME or GROUP=inside is needed, not '", word, "'");
  const std::string box = word.substr(sign + 1);
  return {group_sum(word.substr(0, sign)), "", box == "inside" ? 0 : positive_number(box),
          box == "inside"};
}

WallChoice group_admittance(const Argument& given) {
  const std::string& word = given.value;
  const size_t sign = word.rfind('=');
  if (sign == std::string::npos) wrong_call("GROUP=BETA is needed, not '", word, "'");
  return {word.substr(0, sign), unsigned_number(word.substr(sign + 1))};
}

WallChoice material_of_kind(const Argument& given, tdbem_table_kind kind) {
  const std::string& word = given.value;
  const size_t sign = given.numbers.empty() ? word.find('=') : word.rfind('=');
  if (sign == std::string::npos || sign == 0 || sign + 1 == word.size())
    wrong_call("GROUP=FILE is needed, such as all=wool.csv, not '", word, "'");
  WallChoice wall{word.substr(0, sign), 0, {}, kind};
  wall.material = table_of({given.name, word.substr(sign + 1), given.numbers}, wall.columns());
  return wall;
}

}  // namespace tdbem::io::driver
