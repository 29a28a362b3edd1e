#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "mesh/mesh.hpp"

namespace tdbem {

constexpr std::array<double Vec3::*, 3> coordinate_axes = {&Vec3::x, &Vec3::y, &Vec3::z};

/// An infinite plane normal to an axis, about which the field is even, or odd if it is soft.
struct Mirror {
  int axis = 0;
  double level = 0;
  bool soft = false;
  /// The fluid is on the side of the greater coordinate, and recesses may reach behind it.
  bool is_baffle = false;

  /// As the command spells it, such as "z=0:soft".
  [[nodiscard]] std::string name() const;
};

/// A reflection in some of the mirrors.
struct Image {
  Vec3 scale{1, 1, 1};
  Vec3 shift;
  double sign = 1;  ///< Of the field.

  [[nodiscard]] Vec3 of_direction(const Vec3& v) const {
    return {scale.x * v.x, scale.y * v.y, scale.z * v.z};
  }
  [[nodiscard]] Vec3 of_point(const Vec3& point) const { return of_direction(point) + shift; }
  [[nodiscard]] bool reverses_winding() const { return scale.x * scale.y * scale.z < 0; }
};

/// All reflections, beginning with the identity.
std::vector<Image> images_of(std::span<const Mirror> mirrors);

std::vector<Mirror> without_baffle(std::vector<Mirror> mirrors);

/// How a mesh lies against the mirrors. A set of mirrors has bit i for the one on axis i.
class MirrorContact {
 public:
  MirrorContact() = default;

  /// Throws TDBEM_ERROR_UNSUPPORTED, with the place, if the mesh reaches through a mirror that is
  /// no baffle.
  MirrorContact(const Mesh& mesh, std::span<const Mirror> mirrors);

  [[nodiscard]] bool empty() const { return all_ == 0; }
  [[nodiscard]] unsigned soft() const { return soft_; }

  [[nodiscard]] std::vector<Mirror> mirrors() const;

  /// Whether the mesh reaches behind a baffle.
  [[nodiscard]] bool is_sunk() const { return pierced_ != 0; }
  /// Whether a face does, with a corner that does not lie in that baffle.
  [[nodiscard]] bool is_sunk(const Mesh& mesh, int64_t face) const;

  /// How far a point lies from a mirror on the mesh's side.
  [[nodiscard]] double height(const Vec3& point, const Mirror& mirror) const;

  /// Whether the mesh has a side of its own, and does not lie wholly in the mirror.
  [[nodiscard]] bool stands_off(const Mirror& mirror) const {
    return (flat_ >> mirror.axis & 1) == 0;
  }

  /// The mirrors in which all of these vertices lie.
  [[nodiscard]] unsigned holding(std::span<const int64_t> vertices) const;

  /// The sum of these mirrors' normals, which point to the mesh's side.
  [[nodiscard]] Vec3 inward(unsigned mirrors) const;

  /// The nearest point that lies in all of these mirrors.
  [[nodiscard]] Vec3 projected(Vec3 point, unsigned mirrors = ~0U) const;

  /// The reflection that takes a point to the mesh's side, and back. Behind a baffle into which
  /// the mesh is sunk, a point stays where it is.
  [[nodiscard]] Image folding(const Vec3& point) const;

  /// The direction's image that leads away from the mirrors.
  [[nodiscard]] Vec3 leading_away(Vec3 direction) const;

 private:
  unsigned all_ = 0;
  unsigned soft_ = 0;
  unsigned flat_ = 0;
  unsigned pierced_ = 0;
  Vec3 levels_;
  Vec3 sides_;  ///< ±1 along an axis with a mirror, and else 0.
  std::vector<uint8_t> of_vertex_;
};

}  // namespace tdbem
