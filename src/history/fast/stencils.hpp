#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "history/fast/kernels.hpp"
#include "history/fast/parameters.hpp"
#include "mesh/box_tree.hpp"
#include "quadrature/simplex.hpp"
#include "support/context.hpp"

namespace tdbem {

using GridPoint = std::array<int32_t, 3>;

/// An unknown's monopole or dipole layer on the grid, in blocks along z.
struct Stencil {
  std::vector<GridPoint> starts;  ///< Ascending.
  std::vector<Floats> weights;
};

/// The stencil of a mirror image, without its sign. Its blocks are in no order.
Stencil image_of(Stencil stencil, const Image& image, const FastParameters& parameters);

/// Computes the stencils of the unknowns as they are asked for.
class Stencils {
 public:
  Stencils(const Discretisation& discretisation, const FastParameters& parameters);

  /// The part of the grid beyond which an unknown has no weights; empty if it is constrained.
  [[nodiscard]] Box bounds(int32_t unknown) const;

  void compute(const std::vector<int32_t>& unknowns, const Context& context);

  /// Frees them all.
  void release() { stencils_ = std::vector<Stencil>(stencils_.size()); }

  /// Empty unless it was computed.
  [[nodiscard]] const Stencil& of(int32_t unknown) const { return stencils_[unknown]; }

 private:
  /// A shape function that belongs to an unknown.
  struct Shape {
    int32_t element;
    int32_t index;
  };

  [[nodiscard]] std::span<const Shape> shapes_of(int32_t unknown) const {
    return {shapes_.begin() + first_shape_[unknown], shapes_.begin() + first_shape_[unknown + 1]};
  }
  [[nodiscard]] Stencil make(int32_t unknown) const;

  const Discretisation& discretisation_;
  const FastParameters& parameters_;
  const SimplexRule& rule_;
  std::vector<int64_t> first_shape_;
  std::vector<Shape> shapes_;
  std::vector<Stencil> stencils_;
};

}  // namespace tdbem
