#pragma once

#include <vector>

#include "io/text/input_file.hpp"

namespace tdbem::io {

struct Samples {
  std::vector<double> times;
  std::vector<double> values;
};

/// Reads at least two finite samples at rising times, from WAV or CSV.
Samples parse_samples(const InputFile& file);

}  // namespace tdbem::io
