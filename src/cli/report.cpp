#include "cli/report.hpp"

#include <array>
#include <charconv>
#include <limits>
#include <nlohmann/json.hpp>

namespace tdbem::cli {
namespace {

using Json = nlohmann::ordered_json;

struct ToJson {
  Json operator()(std::monostate /*nothing*/) const { return nullptr; }
  Json operator()(const Report::List& list) const {
    Json array = Json::array();
    for (const Report& item : list) array.push_back(std::visit(*this, item.value));
    return array;
  }
  Json operator()(const Report::Fields& fields) const {
    Json object = Json::object();
    for (const auto& [name, report] : fields) object[name] = std::visit(*this, report.value);
    return object;
  }
  template <class Plain>
  Json operator()(const Plain& plain) const {
    return plain;
  }
};

/// Names in meshes may be in any encoding.
std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

/// At most this many digits, and no more than it takes to read back the same number.
std::string number_text(double number, int digits) {
  std::array<char, 32> buffer{};
  char* const first = buffer.data();
  char* const last = first + buffer.size();
  if (digits >= std::numeric_limits<double>::max_digits10)
    return {first, std::to_chars(first, last, number).ptr};
  return {first, std::to_chars(first, last, number, std::chars_format::general, digits).ptr};
}

std::string one_line(const Json& json, int digits) {
  if (json.is_null()) return "-";
  if (json.is_boolean()) return json.get<bool>() ? "yes" : "no";
  if (json.is_number_float()) return number_text(json.get<double>(), digits);
  if (json.is_string()) {
    const std::string quoted = dump(json, -1);  // Its escapes keep control codes off the terminal.
    return quoted.substr(1, quoted.size() - 2);
  }
  if (!json.is_structured()) return dump(json, -1);
  std::string line;
  for (const auto& item : json.items()) {
    if (!line.empty()) line += ", ";
    if (json.is_object()) line += item.key() + " ";
    line += one_line(item.value(), digits);
  }
  return json.is_object() ? line : "(" + line + ")";
}

}  // namespace

Report::List rows_of(const std::vector<double>& numbers, int64_t width) {
  Report::List rows;
  for (auto row = numbers.begin(); row != numbers.end(); row += width)
    rows.emplace_back(std::vector(row, row + width));
  return rows;
}

Report& Report::add(const std::string& name, Report field) {
  if (!std::holds_alternative<Fields>(value)) value = Fields();
  std::get<Fields>(value).emplace_back(name, std::move(field));
  return *this;
}

std::string Report::as_json() const { return dump(std::visit(ToJson(), value), 2) + "\n"; }

std::string Report::as_text(int digits) const {
  constexpr size_t label_width = 22;
  const Json fields = std::visit(ToJson(), value);
  std::string lines;
  for (const auto& field : fields.items()) {
    std::string label = field.key() + " ";
    std::replace(label.begin(), label.end(), '_', ' ');
    label.resize(std::max(label.size(), label_width), ' ');
    const Json& content = field.value();
    const bool is_table = content.is_array() && (content.empty() || content[0].is_object());
    for (const Json& row : is_table ? content : Json::array({content})) {
      lines += label + one_line(row, digits) + "\n";
      label.assign(label.size(), ' ');
    }
  }
  return lines;
}

}  // namespace tdbem::cli
