#include "formats/meshes/universal_file.hpp"

namespace tdbem::io {

// The delimiter ends in column 6, and a number of the data in column 10 or later.
bool is_dataset_delimiter(std::string_view line) {
  return trimmed(line) == "-1" && line.find('1') < 9;
}

std::optional<int64_t> UniversalFile::next_dataset() {
  const auto pass_delimiter = [&] {
    while (!scanner_.rest().empty())
      if (is_dataset_delimiter(scanner_.line())) return true;
    return false;
  };
  if (is_in_dataset_ && !pass_delimiter()) scanner_.fail_expecting("-1 to end the dataset", "");
  if (is_in_dataset_ && has_record()) {
    next_record("");
    scanner_.fail_expecting("-1 to begin a dataset", take_word(record_));
  }
  is_in_dataset_ = pass_delimiter();
  if (!is_in_dataset_) return std::nullopt;
  next_record("a dataset's number");
  std::string_view word = take_word(record_);
  const bool is_binary = word.ends_with('b');
  word.remove_suffix(is_binary ? 1 : 0);
  const int64_t number = scanner_.to_integer(word, "a dataset's number");
  if (is_binary) {
    integer("the byte order");
    integer("the format of the numbers");
    size_t lines = scanner_.promised(integer("a count"), "lines", SIZE_MAX, 1);
    const size_t bytes = scanner_.promised(integer("a count"), "bytes", SIZE_MAX, 1);
    for (; lines > 0; --lines) scanner_.line();
    scanner_.bytes(bytes, "binary data");
  }
  return number;
}

bool UniversalFile::has_record() const {
  Scanner ahead = scanner_;
  while (!ahead.rest().empty())
    if (const std::string_view line = ahead.line(); !trimmed(line).empty())
      return !is_dataset_delimiter(line);
  return false;
}

void UniversalFile::next_record(std::string_view what) {
  record_ = {};
  while (!has_field() && !scanner_.rest().empty()) record_ = scanner_.line();
  if (!has_field()) scanner_.fail_expecting(what, "");
  if (is_dataset_delimiter(record_)) scanner_.fail("the dataset ends before ", what);
}

int64_t UniversalFile::integer(std::string_view what) {
  return scanner_.to_integer(take_word(record_), what);
}

int64_t UniversalFile::listed_integer(std::string_view what) {
  if (!has_field()) next_record(what);
  return integer(what);
}

double UniversalFile::real(std::string_view what) {
  // With three digits of exponent a negative number fills its field, and touches the one before.
  record_ = trimmed(record_);
  std::string_view rest = record_;
  std::string_view word = take_word(rest);
  if (const size_t exponent = word.find_first_of("eEdD"); exponent != std::string_view::npos)
    word = word.substr(0, word.find('-', exponent + 2));
  record_.remove_prefix(word.size());
  return scanner_.to_finite(word, what);
}

double UniversalFile::listed_real(std::string_view what) {
  if (!has_field()) next_record(what);
  return real(what);
}

std::string_view UniversalFile::text_record() {
  record_ = {};
  const std::string_view line = scanner_.line();
  if (is_dataset_delimiter(line)) scanner_.fail("the dataset ends before a line of text");
  return trimmed(line);
}

}  // namespace tdbem::io
