#pragma once

#include <map>

#include "formats/text/input_file.hpp"

namespace tdbem::io {

/// The parameters on a loudspeaker driver's data sheet, in SI units, by their
/// tdbem_transducer_parameter. docs/using/loudspeakers.md describes the lines that it takes.
std::map<int, double> parse_driver_sheet(const InputFile& file);

}  // namespace tdbem::io
