#pragma once

#include <optional>

#include "formats/text/scanner.hpp"

namespace tdbem::io {

/// Walks over the datasets of an I-DEAS universal file. Each stands between two lines of -1, and
/// begins with its number.
class UniversalFile {
 public:
  explicit UniversalFile(const InputFile& file) : scanner_(file) {}

  /// Passes over the rest of this dataset, and gives the next one's number. There is none at the
  /// end.
  std::optional<int64_t> next_dataset();

  /// Whether the dataset has a further line that is not blank.
  [[nodiscard]] bool has_record() const;

  /// Goes to that line. Numbers are then taken from it in turn, and `what` is for the message.
  void next_record(std::string_view what);
  [[nodiscard]] bool has_field() const { return !trimmed(record_).empty(); }
  int64_t integer(std::string_view what);
  double real(std::string_view what);

  /// For a list, which goes on in further lines.
  int64_t listed_integer(std::string_view what);
  double listed_real(std::string_view what);

  /// The next line, which may be blank.
  std::string_view text_record();

  [[nodiscard]] const Scanner& scanner() const { return scanner_; }

 private:
  Scanner scanner_;
  std::string_view record_;
  bool is_in_dataset_ = false;
};

/// True for the line that begins and ends a dataset.
bool is_dataset_delimiter(std::string_view line);

}  // namespace tdbem::io
