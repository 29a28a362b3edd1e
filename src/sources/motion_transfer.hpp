#pragma once

#include <string>

#include "mesh/meshing/facets.hpp"
#include "sources/wall_velocity.hpp"

namespace tdbem {

/// Carries vectors from the vertices of a structure's surface to the acoustic elements. These are
/// cut into pieces, whose corners are projected onto the structure. Each piece gets the volume that
/// flows through its projection. See docs/theory/vibration.md.
class MotionTransfer {
 public:
  /// Throws unless the two surfaces lie on each other. The structure has only triangles.
  MotionTransfer(const Mesh& structure, const Discretisation& discretisation);

  /// Whether it has the same elements.
  [[nodiscard]] bool serves(const Discretisation& discretisation) const;

  [[nodiscard]] WallVelocity velocity_of(std::span<const Vec3> field) const;

  /// Of surfaces that cover each other only in part; else it is empty.
  [[nodiscard]] const std::string& doubt() const { return doubt_; }

 private:
  /// A corner of some pieces.
  struct Site {
    std::array<double, 3> on_element{};
    std::array<int64_t, 3> vertices{};  ///< Of the structure.
    std::array<double, 3> weights{};
  };

  struct Piece {
    size_t element = 0;
    std::array<size_t, 3> sites{};
    Vec3 area_vector;  ///< Of its projection.
  };

  class Projector;

  /// Gives the element's area that lies on the structure.
  double add_pieces(const Projector& projector, size_t element, int64_t most_cuts);

  std::vector<Element> elements_;
  size_t images_;
  std::vector<Site> sites_;
  std::vector<Piece> pieces_;
  std::string doubt_;
};

}  // namespace tdbem
