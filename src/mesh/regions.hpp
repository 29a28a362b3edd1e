#pragma once

#include <cstdint>
#include <vector>

#include "mesh/box_tree.hpp"
#include "mesh/mirrors.hpp"
#include "mesh/topology.hpp"

namespace tdbem {

/// The parts into which a mesh and its mirrors divide space. Region 0 is the open space round it.
/// Sides of faces are numbered as FaceSide has it. Surfaces that cross do not enclose each other.
struct Regions {
  /// For the back of a face that lies in a mirror.
  static constexpr int32_t behind_mirror = -1;

  Regions(const Mesh& mesh, const Edges& edges, const MirrorContact& contact = {});

  std::vector<int32_t> of_side;
  /// For each side, whether it is on the outer boundary of its region, and not on a body within.
  std::vector<bool> encloses;
  std::vector<int64_t> part_of_face;  ///< Parts are joined through edges.

  std::vector<double> volumes;  ///< Within each region's outer boundary.
  /// The fewest faces between each region and open space: 1 for a room, 2 for a body in it.
  std::vector<int32_t> depths;
  /// For each region, one that lies beside it and is less deep by 1; open space has itself.
  std::vector<int32_t> surroundings;
  std::vector<int32_t> by_depth;  ///< All regions.
  std::vector<bool> touches_soft_mirror;

  [[nodiscard]] int64_t count() const { return std::ssize(volumes); }
  [[nodiscard]] int32_t in_front_of(int64_t face) const { return of_side[2 * face]; }
  [[nodiscard]] int32_t behind(int64_t face) const { return of_side[2 * face + 1]; }
};

/// For each region, whether it holds fluid. Fluid and solid take turns from the open space inwards,
/// but what lies behind a face that `transmits` sound is fluid.
std::vector<bool> regions_with_fluid(const Regions& regions, bool is_room,
                                     const std::vector<bool>& transmits);

/// Finds the region of a point by casting rays. Its arguments must outlive it.
class RegionFinder {
 public:
  RegionFinder(const Mesh& mesh, const Regions& regions, const MirrorContact& contact);

  /// The regions whose outer boundaries enclose the point, the innermost first. The faces of one
  /// part can be left out.
  [[nodiscard]] std::vector<int32_t> enclosing(const Vec3& point, int64_t ignored_part = -1) const;

  [[nodiscard]] int32_t region_of(const Vec3& point) const;

  /// The faces between two regions, and their tree.
  [[nodiscard]] const std::vector<int64_t>& faces() const { return faces_; }
  [[nodiscard]] const BoxTree& tree() const { return tree_; }

 private:
  [[nodiscard]] std::vector<int32_t> along_ray(const Vec3& point, const Vec3& direction,
                                               int64_t ignored_part) const;

  const Mesh& mesh_;
  const Regions& regions_;
  const MirrorContact& contact_;
  std::vector<int64_t> faces_;
  BoxTree tree_;
};

}  // namespace tdbem
