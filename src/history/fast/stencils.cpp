#include "history/fast/stencils.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "formulation/surface_rule.hpp"
#include "history/fast/windows.hpp"

namespace tdbem {
namespace {

/// On triangles up to this long, in grid spacings, a rule of this degree errs less than the
/// spreading itself.
constexpr double longest_piece = 2;
constexpr int rule_degree = 5;

/// Relative to a stencil's largest weight. Dropping less saves little and changes no result.
constexpr double least_weight = 1e-5;

/// The weights in a box of the grid.
class DenseStencil {
 public:
  explicit DenseStencil(const Box& bounds) {
    const std::array low = {bounds.low.x, bounds.low.y, bounds.low.z};
    const std::array high = {bounds.high.x, bounds.high.y, bounds.high.z};
    for (size_t axis = 0; axis < 3; ++axis) {
      first_[axis] = static_cast<int64_t>(std::floor(low[axis]));
      size_[axis] = static_cast<int64_t>(std::ceil(high[axis])) - first_[axis] + 1;
    }
    values_.resize(size_[0] * size_[1] * size_[2]);
  }

  void add(const Vec3& position, double monopole, const Vec3& dipole) {
    const AxisWeights x(position.x);
    const AxisWeights y(position.y);
    const AxisWeights z(position.z);
    for (int i = 0; i < stencil_width; ++i) {
      for (int j = 0; j < stencil_width; ++j) {
        const double of_value = (monopole * x.values[i] + dipole.x * x.slopes[i]) * y.values[j] +
                                dipole.y * x.values[i] * y.slopes[j];
        const double of_slope = dipole.z * x.values[i] * y.values[j];
        double* row = &values_[row_start(x.first - first_[0] + i, y.first - first_[1] + j) +
                               z.first - first_[2]];
        for (int k = 0; k < stencil_width; ++k)
          row[k] += of_value * z.values[k] + of_slope * z.slopes[k];
      }
    }
  }

  [[nodiscard]] Stencil in_blocks() const {
    double least = 0;
    for (const double value : values_) least = std::max(least, least_weight * std::abs(value));
    Stencil stencil;
    for (int64_t i = 0; i < size_[0]; ++i) {
      for (int64_t j = 0; j < size_[1]; ++j) {
        const double* row = &values_[row_start(i, j)];
        for (int64_t k = 0; k < size_[2];) {
          if (std::abs(row[k]) <= least) {
            ++k;
            continue;
          }
          stencil.starts.push_back({static_cast<int32_t>(first_[0] + i),
                                    static_cast<int32_t>(first_[1] + j),
                                    static_cast<int32_t>(first_[2] + k)});
          for (float& weight : stencil.weights.emplace_back().at)
            if (k < size_[2]) weight = static_cast<float>(row[k++]);
        }
      }
    }
    stencil.starts.shrink_to_fit();
    stencil.weights.shrink_to_fit();
    return stencil;
  }

 private:
  [[nodiscard]] int64_t row_start(int64_t i, int64_t j) const {
    return (i * size_[1] + j) * size_[2];
  }

  std::array<int64_t, 3> first_{};
  std::array<int64_t, 3> size_{};
  std::vector<double> values_;
};

}  // namespace

Stencil image_of(Stencil stencil, const Image& image, const FastParameters& parameters) {
  for (int axis = 0; axis < 3; ++axis) {
    if (image.scale.*coordinate_axes[axis] > 0) continue;
    const auto twice_centre = static_cast<int32_t>(2 * parameters.axes[axis].centre);
    for (GridPoint& start : stencil.starts)
      start[axis] = twice_centre - start[axis] - (axis == 2 ? block_width - 1 : 0);
    if (axis == 2)
      for (Floats& block : stencil.weights) std::ranges::reverse(block.at);
  }
  return stencil;
}

Stencils::Stencils(const Discretisation& discretisation, const FastParameters& parameters)
    : discretisation_(discretisation),
      parameters_(parameters),
      rule_(triangle_rule(rule_degree)),
      first_shape_(discretisation.unknowns() + 1),
      stencils_(discretisation.unknowns()) {
  const auto for_each_shape = [&](const auto& visit) {
    for (int32_t element = 0; element < std::ssize(discretisation.elements); ++element) {
      for (const Component& component : discretisation.components) {
        int32_t index = 0;
        for (const int32_t dof : discretisation.elements[element].dofs(component.space)) {
          const int64_t unknown = component.offset + dof;
          if (!discretisation.constrained[unknown]) visit(unknown, Shape{element, index});
          ++index;
        }
      }
    }
  };
  for_each_shape([&](int64_t unknown, Shape) { ++first_shape_[unknown + 1]; });
  std::partial_sum(first_shape_.begin(), first_shape_.end(), first_shape_.begin());
  shapes_.resize(first_shape_.back());
  std::vector<int64_t> next = first_shape_;
  for_each_shape([&](int64_t unknown, Shape shape) { shapes_[next[unknown]++] = shape; });
}

Box Stencils::bounds(int32_t unknown) const {
  Box box;
  for (const Shape& shape : shapes_of(unknown))
    for (const Vec3& corner : discretisation_.elements[shape.element].corners)
      box.add(parameters_.on_grid(corner));
  constexpr double rounding = 0.01;
  return box.widened(stencil_width / 2.0 + rounding);
}

Stencil Stencils::make(int32_t unknown) const {
  const bool dipole = parameters_.dipoles && unknown < discretisation_.components[0].size;
  const double spacing = parameters_.spacing;
  DenseStencil dense(bounds(unknown));
  for (const Shape& shape : shapes_of(unknown)) {
    const Element& element = discretisation_.elements[shape.element];
    const auto too_large = [&](const Triangle& piece) {
      return longest_side(piece) > longest_piece * spacing;
    };
    for (const SurfacePoint& point : adapted_rule(element, parameters_.origin, rule_, too_large)) {
      const double weight =
          point.weight_of(dipole ? Space::p1 : Space::p0, shape.index) / spacing / spacing;
      dense.add(point.position / spacing, dipole ? 0 : weight,
                (dipole ? weight : 0) * element.normal);
    }
  }
  return dense.in_blocks();
}

void Stencils::compute(const std::vector<int32_t>& unknowns, const Context& context) {
  parallel_for(context, "grid", std::ssize(unknowns), [&](int64_t task, int) {
    const int32_t unknown = unknowns[task];
    if (stencils_[unknown].starts.empty() && !shapes_of(unknown).empty())
      stencils_[unknown] = make(unknown);
  });
}

}  // namespace tdbem
