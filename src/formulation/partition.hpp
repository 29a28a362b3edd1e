#pragma once

#include <vector>

#include "formulation/problem.hpp"

namespace tdbem {

/// How the faces that sound passes divide space among the fluids of a problem.
struct Partition {
  struct Part {
    Fluid fluid;
    FluidSide side = FluidSide::inside;
    int32_t surrounding = 0;
    std::vector<Mirror> mirrors{};  ///< That reach it.
    std::vector<int64_t> faces{};   ///< That bound it, rising.
  };

  /// Throws TDBEM_ERROR_UNSUPPORTED, with the place, if the surface of a fluid is not closed, or
  /// touches or crosses another.
  Partition(const Problem& problem, const MirrorContact& contact);

  std::vector<Part> parts;            ///< The outermost first, and each before those within it.
  std::vector<int64_t> lids;          ///< See Wall::is_lid.
  std::vector<int64_t> sealed_faces;  ///< See Discretisation. Such bodies belong to no part.
};

/// Some faces as a mesh. What lies in a mirror does so exactly, for a part of any size.
Mesh part_on_mirrors(const Mesh& mesh, const MirrorContact& contact,
                     std::span<const int64_t> faces);

}  // namespace tdbem
