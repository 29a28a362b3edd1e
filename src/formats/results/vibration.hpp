#pragma once

#include <string>
#include <vector>

#include "formats/meshes/surface.hpp"

namespace tdbem::io {

/// The frames of one analysis and one quantity, on a structure's surface.
struct Vibration {
  Surface surface;  ///< With the notes on the results too.
  Analysis analysis = Analysis::other;
  MotionQuantity quantity = MotionQuantity::displacement;

  // One for each frame.
  std::vector<double> abscissae;
  std::vector<double> modal_masses;
  std::vector<std::string> names;
  /// For each frame its vectors at the surface's nodes. Real frames have no imaginary ones.
  std::vector<std::vector<Vec3>> real;
  std::vector<std::vector<Vec3>> imaginary;
};

struct FrameChoice {
  Analysis analysis = Analysis::automatic;
  int64_t load_case = 0;  ///< Or 0 for any.
};

/// `selected` names the groups to take, or is empty for all.
Vibration vibration_of(Model model, const std::vector<std::string>& selected,
                       const FrameChoice& choice);

}  // namespace tdbem::io
