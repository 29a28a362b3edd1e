#pragma once

#include <tdbem/motion.h>

#include <vector>

#include "client/handles.hpp"

namespace tdbem::io {

using OwnedMotion = Owned<tdbem_motion, tdbem_motion_destroy>;

/// A structure's surface and its motion, as <tdbem/motion.h> takes them.
struct StructureRecord {
  std::vector<double> vertices;
  std::vector<int64_t> corners;
  std::vector<int64_t> face_sizes;
  std::vector<double> abscissae;  ///< Times or frequencies. Modes may have none.
  std::vector<double> vectors;
  int64_t derivative = TDBEM_DERIVATIVE_VELOCITY;
  double crease_angle = 0;

  void set_surface(tdbem_mesh mesh);
  [[nodiscard]] OwnedMotion create_motion(tdbem_analysis analysis) const;
};

/// Calls `visit(name, member of each structure...)` for each array.
template <class Visit, class... Structures>
void for_each_structure_array(const Visit& visit, Structures&... structures) {
  visit("vertices", structures.vertices...);
  visit("corners", structures.corners...);
  visit("face_sizes", structures.face_sizes...);
  visit("times", structures.abscissae...);
  visit("vectors", structures.vectors...);
}

/// The same for each number.
template <class Visit, class... Structures>
void for_each_structure_setting(const Visit& visit, Structures&... structures) {
  visit("derivative", structures.derivative...);
  visit("crease_angle", structures.crease_angle...);
}

}  // namespace tdbem::io
