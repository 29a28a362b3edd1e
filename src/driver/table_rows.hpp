#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <span>

#include "formats/disk.hpp"
#include "formats/text/words.hpp"
#include "support/text.hpp"

namespace tdbem::io::driver {

/// A row of indices counted from 1, a frequency, and values of which NaN is left empty.
inline void write_row(TextFile& file, const std::vector<int64_t>& indices, double frequency,
                      std::span<const double> values) {
  std::array<char, 32> buffer{};
  char* const end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), frequency,
                                  std::chars_format::general, grid_digits)
                        .ptr;
  std::string row;
  for (const int64_t index : indices) row += text(index + 1, ",");
  row.append(buffer.data(), end);
  for (const double value : values) {
    row += ',';
    if (!std::isnan(value)) append_exactly(row, value);
  }
  file.write(row + "\n");
}

}  // namespace tdbem::io::driver
