#pragma once

#include <cstdint>
#include <vector>

#include "formulation/discretisation.hpp"
#include "support/accuracy_limits.hpp"

namespace tdbem {

/// Elements that lie close together, and the unknowns that they carry. A pair of clusters makes a
/// tile of the matrices. Clusters share the vertices on their borders, and their tiles add up
/// there, so that each pair of elements is integrated once and no tile waits for another.
struct Cluster {
  static constexpr int most_unknowns = 256;  ///< So that a byte numbers them.
  static constexpr int most_elements = 128;

  static constexpr double widest = most_steps_across_face;  ///< In steps.

  std::vector<int32_t> elements;
  std::vector<int32_t> unknowns;

  /// [element][slot]: the place in `unknowns` of each shape function of each component in turn, or
  /// -1 if it has none.
  std::vector<int16_t> places;

  /// The mean over elements and directions of an element's width, in steps.
  double mean_width = 0;

  [[nodiscard]] int64_t slots() const { return std::ssize(places) / std::ssize(elements); }
};

/// Splits the elements into clusters; neighbours in the list tend to be neighbours in space.
std::vector<Cluster> make_clusters(const Discretisation& discretisation);

/// Clusters that share elements in place of unknowns: each unknown is kept in the first cluster
/// that has it, with all the elements that carry it.
std::vector<Cluster> owning_clusters(const Discretisation& discretisation,
                                     const std::vector<Cluster>& clusters);

/// A tile by its clusters, with row <= column. The columns' elements may be a mirror image.
struct TileIndex {
  int32_t row = 0;
  int32_t column = 0;
  int32_t image = 0;
};

/// The tiles of process `rank` out of `size`, whose shares have nearly the same number of entries.
std::vector<TileIndex> distribute_tiles(const std::vector<Cluster>& clusters, int64_t images,
                                        int64_t rank, int64_t size);

}  // namespace tdbem
