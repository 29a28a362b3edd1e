// Along each axis, the weights of a point reproduce the waves of the band, smoothed by a Gaussian.
// The product of three such Gaussians depends on the wavenumber alone, so a filter in time can undo
// it for every direction. See docs/theory/potentials.md.
#include "potentials/distant/equivalent_sources.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "formulation/surface_rule.hpp"
#include "linalg/small_system.hpp"
#include "mesh/box_tree.hpp"

namespace tdbem {
namespace {

constexpr int stencil_size = EquivalentSources::stencil;
constexpr int monopole_reach = stencil_size / 2;

/// The weights are exact for 1, x and x², and for waves of these radians to a cell. With the
/// Gaussian's variance, these were searched for the least error of a dipole in the band.
constexpr std::array<double, 2> exact_wavenumbers = {1.0, 1.39};
constexpr double smoothing_variance = 0.66;

/// A rule of this degree errs by 1e-5 on a piece whose sides are so many cells long.
constexpr int piece_rule_degree = 5;
constexpr double longest_piece_side = 0.9;

using GridIndex = std::array<int32_t, 3>;

/// The grid points from `low` to `high`, both included, with the last axis running fastest.
struct GridRange {
  static constexpr int32_t none = std::numeric_limits<int32_t>::max();
  GridIndex low{none, none, none};
  GridIndex high{-none, -none, -none};

  void add(const GridRange& other) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], other.low[axis]);
      high[axis] = std::max(high[axis], other.high[axis]);
    }
  }
  [[nodiscard]] int64_t length(int axis) const { return int64_t{high[axis]} - low[axis] + 1; }
  [[nodiscard]] int64_t size() const {
    return low[0] == none ? 0 : length(0) * length(1) * length(2);
  }
  [[nodiscard]] int64_t offset(int32_t i, int32_t j, int32_t k) const {
    return ((i - low[0]) * length(1) + j - low[1]) * length(2) + k - low[2];
  }
};

/// The weights along one axis, and their derivatives.
struct SmoothedWeights {
  int32_t first = 0;
  std::array<double, stencil_size> values{}, slopes{};
};

class SmoothingStencil {
 public:
  SmoothingStencil() {
    std::vector<double> basis, identity(size_t{stencil_size} * stencil_size);
    for (int node = 0; node < stencil_size; ++node) {
      const double x = node - monopole_reach;
      basis.insert(basis.end(), {1, x, x * x});
      for (const double k : exact_wavenumbers)
        basis.insert(basis.end(), {std::cos(k * x), std::sin(k * x)});
      identity[node * stencil_size + node] = 1;
    }
    inverse_ = solve_small_system(basis, identity, stencil_size);
    for (size_t wave = 0; wave < exact_wavenumbers.size(); ++wave)
      gains_[wave] = EquivalentSources::gain(exact_wavenumbers[wave]);
  }

  [[nodiscard]] SmoothedWeights at(double place) const {
    const double nearest = std::rint(place);
    const double x = place - nearest;
    std::array<double, stencil_size> values = {1, x, x * x + smoothing_variance};
    std::array<double, stencil_size> slopes = {0, 1, 2 * x};
    for (size_t wave = 0, row = 3; wave < exact_wavenumbers.size(); ++wave, row += 2) {
      const double k = exact_wavenumbers[wave];
      values[row] = gains_[wave] * std::cos(k * x);
      values[row + 1] = gains_[wave] * std::sin(k * x);
      slopes[row] = -k * values[row + 1];
      slopes[row + 1] = k * values[row];
    }
    SmoothedWeights weights{static_cast<int32_t>(nearest) - monopole_reach};
    for (int row = 0; row < stencil_size; ++row)
      for (int node = 0; node < stencil_size; ++node) {
        weights.values[node] += values[row] * inverse_[row * stencil_size + node];
        weights.slopes[node] += slopes[row] * inverse_[row * stencil_size + node];
      }
    return weights;
  }

 private:
  std::vector<double> inverse_;
  std::array<double, exact_wavenumbers.size()> gains_{};
};

/// A point of an element's rule, with its weights.
struct SpreadPoint {
  SurfacePoint point;
  std::array<SmoothedWeights, 3> axes;

  [[nodiscard]] GridRange range() const {
    GridRange own;
    for (int axis = 0; axis < 3; ++axis) {
      own.low[axis] = axes[axis].first;
      own.high[axis] = axes[axis].first + stencil_size - 1;
    }
    return own;
  }
};

/// A shape function on one element.
struct ShapePart {
  const Element* element = nullptr;
  const Component* component = nullptr;
  size_t shape = 0;
};

/// An unknown's weights on a range of the grid.
struct DenseWeights {
  GridRange range;
  std::vector<double> values;

  void add(const SpreadPoint& spread, double weight, const Vec3* dipole) {
    const auto& [x, y, z] = spread.axes;
    for (int i = 0; i < stencil_size; ++i)
      for (int j = 0; j < stencil_size; ++j) {
        const double plane = weight * x.values[i] * y.values[j];
        const double of_value = dipole == nullptr
                                    ? plane
                                    : weight * (dipole->x * x.slopes[i] * y.values[j] +
                                                dipole->y * x.values[i] * y.slopes[j]);
        const double of_slope = dipole == nullptr ? 0 : plane * dipole->z;
        double* row = &values[range.offset(x.first + i, y.first + j, z.first)];
        for (int k = 0; k < stencil_size; ++k)
          row[k] += of_value * z.values[k] + of_slope * z.slopes[k];
      }
  }
};

DenseWeights dense_weights(std::span<const ShapePart> parts, const SmoothingStencil& stencil,
                           const Vec3& centre, double cell) {
  const SimplexRule& rule = triangle_rule(piece_rule_degree);
  const auto too_large = [&](const Triangle& piece) {
    return longest_side(piece) > longest_piece_side * cell;
  };
  std::vector<std::pair<const ShapePart*, SpreadPoint>> points;
  DenseWeights dense;
  for (const ShapePart& part : parts)
    for (const SurfacePoint& point : adapted_rule(*part.element, centre, rule, too_large)) {
      const Vec3 place = point.position / cell;
      points.push_back(
          {&part, {point, {stencil.at(place.x), stencil.at(place.y), stencil.at(place.z)}}});
      dense.range.add(points.back().second.range());
    }
  dense.values.resize(dense.range.size());
  for (const auto& [part, spread] : points)
    dense.add(spread, spread.point.weight_of(part->component->space, part->shape) / (cell * cell),
              part->component->layer == Layer::dipole ? &part->element->normal : nullptr);
  return dense;
}

/// Without the zeros at the ends of the rows. A run begins at its offset in the whole grid.
EquivalentSources::OfUnknown runs_of(const DenseWeights& dense, const GridRange& grid) {
  EquivalentSources::OfUnknown share;
  const GridRange& range = dense.range;
  for (int32_t i = range.low[0]; i <= range.high[0]; ++i)
    for (int32_t j = range.low[1]; j <= range.high[1]; ++j) {
      const double* row = &dense.values[range.offset(i, j, range.low[2])];
      int32_t first = 0;
      auto end = static_cast<int32_t>(range.length(2));
      while (first < end && row[first] == 0) ++first;
      while (first < end && row[end - 1] == 0) --end;
      if (first == end) continue;
      share.runs.push_back(
          {static_cast<int32_t>(grid.offset(i, j, range.low[2] + first)), end - first});
      share.weights.insert(share.weights.end(), row + first, row + end);
    }
  share.runs.shrink_to_fit();
  share.weights.shrink_to_fit();
  return share;
}

/// Keeps the grid points that are in a run, and has the runs count those alone.
void number_monopoles(const GridRange& grid, EquivalentSources& sources) {
  std::vector<int32_t> numbers(grid.size());
  for (const EquivalentSources::OfUnknown& share : sources.shares)
    for (const auto& [first, count] : share.runs) std::fill_n(&numbers[first], count, 1);
  auto number = numbers.begin();
  for (int32_t i = grid.low[0]; i <= grid.high[0]; ++i)
    for (int32_t j = grid.low[1]; j <= grid.high[1]; ++j)
      for (int32_t k = grid.low[2]; k <= grid.high[2]; ++k, ++number) {
        if (*number == 0) continue;
        *number = static_cast<int32_t>(sources.size());
        for (int axis = 0; axis < 3; ++axis)
          sources.places[axis].push_back(static_cast<float>(GridIndex{i, j, k}[axis]));
      }
  for (EquivalentSources::OfUnknown& share : sources.shares)
    for (EquivalentSources::Run& run : share.runs) run.first = numbers[run.first];
  while (sources.size() % EquivalentSources::multiple != 0)
    for (std::vector<float>& axis : sources.places) axis.push_back(axis.back());
}

}  // namespace

EquivalentSources::EquivalentSources(const Discretisation& discretisation,
                                     std::span<const int32_t> unknowns, double cell,
                                     const Context& context)
    : shares(unknowns.size()) {
  Box box;
  std::vector<std::vector<ShapePart>> parts(discretisation.unknowns());
  for (const Element& element : discretisation.elements) {
    box.add(bounding_box(element.corners));
    for (const Component& component : discretisation.components)
      for (size_t shape = 0; const int32_t dof : element.dofs(component.space))
        parts[component.offset + dof].push_back({&element, &component, shape++});
  }
  centre = box.centre();
  const Vec3 half = (box.high - centre) / cell;
  GridRange grid;
  for (int axis = 0; const double extent : {half.x, half.y, half.z}) {
    grid.high[axis] = static_cast<int32_t>(std::ceil(extent)) + monopole_reach;
    grid.low[axis] = -grid.high[axis];
    ++axis;
  }
  const SmoothingStencil weights;
  parallel_for(context, "field", std::ssize(unknowns), [&](int64_t index, int) {
    shares[index] = runs_of(dense_weights(parts[unknowns[index]], weights, centre, cell), grid);
  });
  number_monopoles(grid, *this);
}

double EquivalentSources::gain(double wavenumber) {
  return std::exp(-smoothing_variance * wavenumber * wavenumber / 2);
}

}  // namespace tdbem
