#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace tdbem::io::driver {

/// What a task has to say, as a tree that prints as JSON.
struct Report {
  using Fields = std::vector<std::pair<std::string, Report>>;
  using List = std::vector<Report>;

  Report() = default;
  Report(bool flag) : value(flag) {}
  Report(int64_t count) : value(count) {}
  Report(double number) : value(number) {}
  Report(const char* words) : value(std::string(words)) {}
  Report(std::string words) : value(std::move(words)) {}
  Report(List list) : value(std::move(list)) {}
  Report(const std::vector<double>& numbers) : value(List(numbers.begin(), numbers.end())) {}

  /// Makes this a set of fields, if it is not yet, and adds one.
  Report& add(const std::string& name, Report field);

  [[nodiscard]] std::string as_json() const;

  /// The value of a field that is a number or a flag.
  [[nodiscard]] double number(const std::string& name) const;

  std::variant<std::monostate, bool, int64_t, double, std::string, List, Fields> value;
};

inline Report number_or_null(double number) {
  return std::isnan(number) ? Report() : Report(number);
}

Report::List rows_of(const std::vector<double>& numbers, int64_t width);

}  // namespace tdbem::io::driver
