#include "history/fast/grid_moments.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace tdbem {
namespace {

/// For each lag from 1 on, the share of the steps in which a density of that age is still live,
/// faded out once the wave has passed the corrected pairs. The faint tails of a cut at a long lag
/// would weigh on the higher moments, and the first lags are no place to undo them.
std::vector<double> faded_shares(const FastParameters& parameters) {
  constexpr double smoothness = 4;
  const double start = (parameters.correction_reach + parameters.margin) / parameters.step;
  const Taper fade(start, 2 * start, smoothness);
  const auto block = static_cast<double>(parameters.generation_steps);
  const double life = (parameters.generations + 1) * block;
  std::vector<double> shares(static_cast<size_t>(std::ceil(std::min(life, 2 * start))));
  for (size_t index = 0; index < shares.size(); ++index) {
    const auto age = static_cast<double>(index);
    shares[index] = std::min((life - age) / block, 1.0) * fade.at(age);
  }
  return shares;
}

using Moments = std::array<double, moment_count>;

Moments moments_of_mode(const FastParameters& parameters, const ModeKernel& kernel,
                        std::span<const double> shares, double kappa) {
  std::vector<double> entries(parameters.window_lags());
  kernel.filter(kappa, 0, entries);
  entries.resize(std::max(entries.size(), shares.size()));
  const double scale = std::pow(kernel.sinc(kappa), 2) / kappa;
  for (size_t age = 0; age < shares.size(); ++age)
    entries[age] +=
        shares[age] * scale * std::sin(kappa * parameters.step * (static_cast<double>(age) + 0.5));
  Moments sums{};
  for (double lag = 1; const double entry : entries) {
    sums[0] += entry;
    sums[1] += entry * lag++;
  }
  return {kernel.gain(kappa) * sums[0], kernel.gain(kappa) * sums[1]};
}

/// Takes values[mode][rest] to [rest][offset] along one axis, so that three calls restore the
/// order.
std::vector<Moments> sum_cosines(const std::vector<Moments>& values, const AxisModes& modes,
                                 int64_t offsets) {
  const int64_t rest = std::ssize(values) / modes.count;
  const std::vector<double> gains = axis_gains(modes);
  std::vector<Moments> sums(rest * offsets);
  std::vector<double> cosines(offsets);
  for (int64_t mode = 0; mode < modes.count; ++mode) {
    for (int64_t offset = 0; offset < offsets; ++offset)
      cosines[offset] =
          gains[mode] * std::cos(modes.wave_number(mode) * static_cast<double>(offset));
    for (int64_t index = 0; index < rest; ++index)
      for (int64_t offset = 0; offset < offsets; ++offset)
        for (int j = 0; j < moment_count; ++j)
          sums[index * offsets + offset][j] += cosines[offset] * values[mode * rest + index][j];
  }
  return sums;
}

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

MomentKernels::MomentKernels(const FastParameters& parameters, const ModeKernel& kernel,
                             double longest_offset, const Context& context) {
  for (size_t axis = 0; axis < size_.size(); ++axis)
    size_[axis] = static_cast<int64_t>(
        std::min(longest_offset, parameters.axes[axis].width + stencil_width + 1) + 1);
  // The blocks of both stencils overhang the offsets in use.
  row_length_ = 2 * (size_[2] + 2 * block_width);

  // In a cube, the squares of the wave numbers are whole multiples of one, and few of them differ.
  const std::vector<double> shares = faded_shares(parameters);
  const double width = static_cast<double>(std::ranges::max(size_)) +
                       static_cast<double>(shares.size()) * parameters.step + parameters.margin;
  const AxisModes modes(GridAxis{}, width / 2, parameters.taper_end);
  const auto rank_of = [](int64_t mode) { return mode * (mode + 1) / 2; };
  std::vector<Moments> by_rank(rank_of(modes.count));
  parallel_for(context, "correction", std::ssize(by_rank), [&](int64_t rank, int) {
    const double kappa = modes.wave_number(0) * std::sqrt(8 * rank + 3);
    if (kappa < parameters.taper_end)
      by_rank[rank] = moments_of_mode(parameters, kernel, shares, kappa);
  });
  std::vector<Moments> values;
  for (int64_t x = 0; x < modes.count; ++x) {
    for (int64_t y = 0; y < modes.count; ++y) {
      for (int64_t z = 0; z < modes.count; ++z) {
        const int64_t rank = rank_of(x) + rank_of(y) + rank_of(z);
        values.push_back(rank < std::ssize(by_rank) ? by_rank[rank] : Moments{});
      }
    }
  }
  for (const int64_t offsets : size_) values = sum_cosines(values, modes, offsets);

  table_.resize(size_[0] * size_[1] * moment_count * row_length_);
  const Moments* value = values.data();
  for (int64_t x = 0; x < size_[0]; ++x)
    for (int64_t y = 0; y < size_[1]; ++y)
      for (int64_t z = 0; z < size_[2]; ++z, ++value)
        for (int j = 0; j < moment_count; ++j)
          table_[place(x, y, z) + j * row_length_] = table_[place(x, y, -z) + j * row_length_] =
              static_cast<float>((*value)[j]);
}

std::vector<std::array<float, moment_count>> MomentKernels::entries(
    const Stencil& source, const Stencils& stencils, std::span<const int32_t> others) const {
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

}  // namespace tdbem
