#include "history/fast/grid_moments.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace tdbem {
namespace {

/// For each lag from 1 on, the share of the steps in which a density of that age is still live.
std::vector<double> live_shares(const FastParameters& parameters) {
  const int64_t block = parameters.generation_steps;
  std::vector<double> shares((parameters.generations + 1) * block);
  for (int64_t age = 0; age < std::ssize(shares); ++age)
    shares[age] =
        std::min(static_cast<double>(std::ssize(shares) - age) / static_cast<double>(block), 1.0);
  return shares;
}

/// The same, faded out once the wave has passed the corrected pairs. The faint tails of a cut at a
/// long lag would weigh on the higher moments, and the first lags are no place to undo them.
std::vector<double> faded_shares(const FastParameters& parameters) {
  constexpr double smoothness = 4;
  const double start = parameters.correction_reach + parameters.margin;
  const Taper fade(start / parameters.step, 2 * start / parameters.step, smoothness);
  std::vector<double> shares = live_shares(parameters);
  for (int64_t age = 0; age < std::ssize(shares); ++age)
    shares[age] *= fade.at(static_cast<double>(age));
  while (shares.back() == 0) shares.pop_back();
  return shares;
}

void scale_modes(const std::vector<Floats>& factors, const ModeRow& row, ComplexFloat* modes) {
  for (const Floats& block : std::span(factors).subspan(row.table_block, row.blocks))
    for (const float factor : block.at) *modes++ *= factor;
}

/// The response to a source at the grid's corner, which is the kernel at positive offsets.
class PointResponse final : public GridOperation {
 public:
  PointResponse(const FarPart& far, const std::vector<Floats>& factors,
                const std::array<int64_t, 3>& size, std::span<double> response)
      : far_(far), factors_(factors), size_(size), response_(response) {}

  void spread(int64_t plane, int, float* values) override {
    if (far_.share.first_plane() + plane == 0) values[0] = 1;
  }

  void multiply(const ModeRow& row, std::array<ComplexFloat*, 2> modes) override {
    scale_modes(factors_, row, modes[0]);
  }

  void test(int64_t plane, int, const float* values) override {
    const int64_t x = far_.share.first_plane() + plane;
    for (int64_t y = 0; x < size_[0] && y < size_[1]; ++y)
      std::copy_n(values + y * far_.parameters.period[2], size_[2],
                  &response_[(x * size_[1] + y) * size_[2]]);
  }

 private:
  const FarPart& far_;
  const std::vector<Floats>& factors_;
  std::array<int64_t, 3> size_;
  std::span<double> response_;
};

/// The stretches along z that some stencils cover, in a rectangle of the grid's columns.
class Columns {
 public:
  struct Column {
    int32_t first = std::numeric_limits<int32_t>::max();
    int32_t end = 0;
    int64_t place = 0;
  };

  Columns(const Stencils& stencils, std::span<const int32_t> unknowns) {
    Box box;
    for (const int32_t unknown : unknowns) box.add(stencils.bounds(unknown));
    first_x_ = static_cast<int64_t>(std::floor(box.low.x));
    first_y_ = static_cast<int64_t>(std::floor(box.low.y));
    width_ = static_cast<int64_t>(std::ceil(box.high.y)) - first_y_ + 1;
    columns_.resize((static_cast<int64_t>(std::ceil(box.high.x)) - first_x_ + 1) * width_);
    for (const int32_t unknown : unknowns) {
      const Stencil& stencil = stencils.of(unknown);
      for (size_t block = 0; block < stencil.starts.size(); ++block) {
        const GridPoint& start = stencil.starts[block];
        int32_t length = block_width;
        while (stencil.weights[block].at[length - 1] == 0) --length;
        Column& column = at(start);
        column.first = std::min(column.first, start[2]);
        column.end = std::max(column.end, start[2] + length);
      }
    }
    for (Column& column : columns_) {
      column.place = points_;
      for (int32_t z = column.first; z < column.end; z += block_width) points_ += block_width;
    }
  }

  Column& at(const GridPoint& point) {
    return columns_[(point[0] - first_x_) * width_ + point[1] - first_y_];
  }

  /// In all columns, each of which has whole blocks.
  [[nodiscard]] int64_t points() const { return points_; }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int64_t index = 0; index < std::ssize(columns_); ++index)
      if (columns_[index].end > 0)
        visit(first_x_ + index / width_, first_y_ + index % width_, columns_[index]);
  }

 private:
  int64_t first_x_ = 0;
  int64_t first_y_ = 0;
  int64_t width_ = 0;
  int64_t points_ = 0;
  std::vector<Column> columns_;
};

}  // namespace

MomentKernels::MomentKernels(const FarPart& far, double longest_offset, const Context& context) {
  for (size_t axis = 0; axis < size_.size(); ++axis)
    size_[axis] = std::min(static_cast<int64_t>(longest_offset) + 1, far.parameters.box[axis]);
  // Blocks overhang the offsets in use, on either side.
  row_length_ = 2 * (size_[2] + block_width);
  std::optional<GridTransform> transform;
  std::array<std::vector<Floats>, moment_count> factors;
  std::vector<double> response;
  far.processes.collectively([&] {
    transform.emplace(far.parameters, far.share, far.processes, 1);
    transform->set_threads(context.threads());
    factors = far.tables.dipole_moments(far.share, faded_shares(far.parameters), context);
    response.resize(size_[0] * size_[1] * size_[2]);
    table_.resize(size_[0] * size_[1] * moment_count * row_length_);
  });
  for (int moment = 0; moment < moment_count; ++moment) {
    std::ranges::fill(response, 0.0);
    PointResponse operation(far, factors[moment], size_, response);
    transform->convolve(operation);
    far.processes.sum(response);
    const double* value = response.data();
    for (int64_t x = 0; x < size_[0]; ++x)
      for (int64_t y = 0; y < size_[1]; ++y)
        for (int64_t z = 0; z < size_[2]; ++z)
          table_[place(x, y, z) + moment * row_length_] =
              table_[place(x, y, -z) + moment * row_length_] = static_cast<float>(*value++);
  }
}

std::vector<std::array<float, moment_count>> MomentKernels::entries(
    const Stencils& stencils, int32_t vertex, std::span<const int32_t> others) const {
  const Stencil& source = stencils.of(vertex);
  Columns columns(stencils, others);
  const int64_t stride = columns.points() + block_width;
  std::vector<float> field(moment_count * stride);
  std::vector<KernelRead> reads(source.starts.size());
  columns.for_each([&](int64_t x, int64_t y, const Columns::Column& column) {
    for (size_t block = 0; block < reads.size(); ++block) {
      const GridPoint& start = source.starts[block];
      reads[block] = {&source.weights[block],
                      place(x - start[0], y - start[1], column.first - start[2])};
    }
    for (int32_t z = 0; z < column.end - column.first; z += block_width)
      convolve_moments(reads, table_.data() + z, row_length_, &field[column.place + z], stride);
  });

  std::vector<std::array<float, moment_count>> result;
  result.reserve(others.size());
  for (const int32_t other : others) {
    const Stencil& tested = stencils.of(other);
    reads.resize(tested.starts.size());
    for (size_t block = 0; block < reads.size(); ++block) {
      const Columns::Column& column = columns.at(tested.starts[block]);
      reads[block] = {&tested.weights[block],
                      column.place + tested.starts[block][2] - column.first};
    }
    result.push_back(test_moments(reads, field.data(), stride));
  }
  return result;
}

MomentProducts::MomentProducts(const FarPart& far, const Context& context)
    : far_(far),
      transform_(far.parameters, far.share, far.processes, 1),
      factors_(far.tables.dipole_moments(far.share, live_shares(far.parameters), context)),
      patch_sums_(far.spreading.patches()) {
  transform_.set_threads(context.threads());
}

void MomentProducts::multiply(int moment, std::span<const float> vector,
                              std::span<double> product) {
  moment_ = moment;
  vector_ = vector.data();
  transform_.convolve(*this);
  far_.spreading.collect(patch_sums_, product);
}

void MomentProducts::spread(int64_t plane, int component, float* values) {
  far_.spreading.spread(plane, component, vector_, values);
}

void MomentProducts::multiply(const ModeRow& row, std::array<ComplexFloat*, 2> modes) {
  scale_modes(factors_[moment_], row, modes[0]);
}

void MomentProducts::test(int64_t plane, int component, const float* values) {
  far_.spreading.test(plane, component, values, patch_sums_.data());
}

}  // namespace tdbem
