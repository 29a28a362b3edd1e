#pragma once

#include <cstdint>
#include <vector>

#include "assembly/clusters.hpp"
#include "mesh/box_tree.hpp"

namespace tdbem {

/// The pairs of elements whose bounding spheres are within a distance, and the tiles that hold any.
class NearPairs {
 public:
  /// The clusters must outlive it.
  NearPairs(const Discretisation& discretisation, const std::vector<Cluster>& clusters,
            double reach);

  [[nodiscard]] double reach() const { return reach_; }

  /// The elements are numbered on through their images.
  [[nodiscard]] bool holds(int32_t x, int32_t y) const {
    const Vec3 between = spheres_[x].centre - spheres_[y].centre;
    const double farthest = reach_ + (spheres_[x].radius + spheres_[y].radius);
    return dot(between, between) <= farthest * farthest;
  }

  /// The tiles of a cluster with itself and with the later ones, and with their images.
  [[nodiscard]] std::vector<TileIndex> tiles_in_row(int32_t row) const;

  /// The rows of tiles of process `rank` out of `size`, from the first to before the second.
  /// Successive rows lie close together, and all processes get nearly the same number of pairs.
  [[nodiscard]] std::pair<int32_t, int32_t> rows_of(int64_t rank, int64_t size) const;

  /// An estimate.
  [[nodiscard]] int64_t pairs_in(TileIndex tile) const;

 private:
  struct Sphere {
    Vec3 centre;
    double radius = 0;
  };

  static std::vector<Sphere> bounding_spheres(const Discretisation& discretisation);
  [[nodiscard]] std::vector<Box> cluster_boxes() const;

  const std::vector<Cluster>& clusters_;
  std::vector<Image> images_;
  double reach_;
  std::vector<Sphere> spheres_;
  std::vector<Box> boxes_;
  BoxTree tree_;
};

}  // namespace tdbem
