#pragma once

#include <array>
#include <string>
#include <vector>

namespace tdbem::io {

struct HeadImpulseResponses {
  std::string title;
  std::string comment;
  double rate = 0;
  double ear_distance = 0;
  std::vector<double> positions;  ///< [position][3], in metres.
  /// The left and the right, each [sample][position]. One may be empty.
  std::array<std::vector<double>, 2> ears;
};

/// Throws unless netCDF can be loaded.
void require_sofa_writer();

/// Writes the convention SimpleFreeFieldHRIR 1.0 of AES69.
void write_sofa(const std::string& path, const HeadImpulseResponses& responses);

}  // namespace tdbem::io
