#pragma once

#include <string>
#include <vector>

#include "io/text/input_file.hpp"

namespace tdbem::io {

struct Table {
  size_t columns = 0;
  std::vector<double> values;     ///< Row by row, and finite.
  std::vector<size_t> positions;  ///< Where each row begins in the file's text.

  [[nodiscard]] size_t rows() const { return positions.size(); }
};

/// Reads CSV as people save it. With `columns` 0 the file says how many there are. A header may
/// name three columns x, y and z, and one of two columns t or time, which then comes first.
Table parse_table(const InputFile& file, size_t columns);

[[noreturn]] void fail_in_row(const InputFile& file, const Table& table, size_t row,
                              const std::string& cause);

}  // namespace tdbem::io
