#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "history/fast/stencils.hpp"
#include "history/fast/transform.hpp"

namespace tdbem {

/// The stencils sorted by a process's planes of the grid, so that threads share no grid point. A
/// plane's values are those of a transform, as [source][component][class][row][z block].
class Spreading {
 public:
  Spreading(const Discretisation& discretisation, const FastParameters& parameters,
            const PlaneShape& shape, Stencils& stencils, const Context& context);

  /// How many sources there are, and how many of the components they have.
  struct Channels {
    int sources = 1;
    int components = 1;
  };

  /// Spreads densities[unknown][source] on a plane that is zero.
  void spread(int64_t plane, Channels channels, const float* densities, ModeBlock* values) const;

  /// The transpose of that, which changes the values. It gives this plane's part of
  /// sums[patches()][source].
  void test(int64_t plane, Channels channels, ModeBlock* values, float* sums) const;

  /// Overwrites tested[source][unknown] with the sums of each unknown's patches.
  void collect(int sources, std::span<const float> sums, std::span<double> tested) const;

  [[nodiscard]] int64_t patches() const { return first_patch_.back(); }
  [[nodiscard]] int64_t bytes() const;

 private:
  /// Between the sides of the centre and the classes, in either direction.
  void fold(Channels channels, ModeBlock* values) const;
  [[nodiscard]] int64_t channel_blocks() const { return class_blocks_ * sides_[0] * sides_[1]; }

  int components_;
  std::array<int, 2> sides_;
  int64_t class_blocks_;
  std::vector<PlaneWeights> planes_;
  std::vector<int64_t> first_patch_ = {0};
};

}  // namespace tdbem
