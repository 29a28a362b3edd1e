#include "history/fast/transform.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "history/fast/kernels.hpp"
#include "history/fast/windows.hpp"
#include "support/context.hpp"

namespace tdbem {
namespace {

float* floats_of(ModeBlock* blocks) { return reinterpret_cast<float*>(blocks); }
const float* floats_of(const ModeBlock* blocks) { return reinterpret_cast<const float*>(blocks); }

/// Gives the entry between a value and a mode of some parity, each by its number along an axis.
using AxisEntry = std::function<double(int axis, Parity parity, int64_t value, int64_t mode)>;

/// Planes are numbered in the order in which the processes exchange them.
std::array<std::vector<AxisMatrix>, 2> matrices_along_x_and_y(const PlaneShape& values,
                                                              const ModeSet& modes,
                                                              const AxisEntry& entry) {
  std::array<std::vector<AxisMatrix>, 2> matrices;
  for (const int axis : {0, 1}) {
    const bool has_mode_planes = axis == modes.plane_axis();
    const PlaneShare from = has_mode_planes ? PlaneShare{values.rows} : values.planes;
    const PlaneShare to = has_mode_planes ? modes.planes() : PlaneShare{modes.along(axis).count};
    for (const Parity parity : modes.along(axis).parities) {
      AxisMatrix& matrix =
          matrices[axis].emplace_back(from.processes * from.most(), to.processes * to.most());
      for (int64_t value = 0; value < from.all; ++value)
        for (int64_t mode = 0; mode < to.all; ++mode)
          matrix.set(from.place(value), to.place(mode), entry(axis, parity, value, mode));
    }
  }
  return matrices;
}

AxisMatrix matrix_along_z(const PlaneShape& values, const ModeSet& modes, const AxisEntry& entry) {
  const AxisModes& z = modes.along(2);
  const auto parities = static_cast<int>(z.parities.size());
  AxisMatrix matrix(values.z_values / parities, z.count, parities);
  for (int64_t value = 0; value < values.z_values / parities; ++value)
    for (int64_t mode = 0; mode < z.count; ++mode)
      for (int parity = 0; parity < parities; ++parity)
        matrix.set(value, mode, entry(2, z.parities[parity], value, mode), parity);
  return matrix;
}

}  // namespace

void AxisMatrix::set(int64_t value, int64_t mode, double entry, int parity) {
  floats_of(&by_value_[value * mode_blocks_])[mode * parities_ + parity] =
      floats_of(&by_mode_[mode * value_blocks_])[value * parities_ + parity] =
          static_cast<float>(entry);
}

MatrixView AxisMatrix::to_modes(int64_t first_mode) const {
  return {floats_of(by_value_.data()) + first_mode, mode_blocks_ * mode_lanes};
}

MatrixView AxisMatrix::to_values(int64_t first_mode) const {
  return {floats_of(&by_mode_[first_mode * value_blocks_]), value_blocks_ * mode_lanes};
}

ModeTransform ModeTransform::from_grid(const FastParameters& parameters,
                                       const Processes& processes) {
  const std::array<GridAxis, 3>& axes = parameters.axes;
  // The last block of a stencil may overhang the points.
  const PlaneShape values{{axes[0].points / axes[0].parities(), processes.rank(), processes.size()},
                          axes[1].points / axes[1].parities(),
                          axes[2].points,
                          blocks_for(axes[2].points + block_width - 1),
                          axes[2].mirror == 0};
  ModeSet modes(parameters, &GridAxis::inner_half_width, 1, processes);
  const AxisEntry entry = [&](int axis, Parity parity, int64_t value, int64_t mode) {
    const bool is_folded = axes[axis].mirror == 0;
    const double position = static_cast<double>(value) + (is_folded ? 0.5 : -axes[axis].centre);
    const double phase = modes.along(axis).wave_number(mode) * position;
    return parity == Parity::even ? std::cos(phase) : std::sin(phase);
  };
  AxisMatrix along_z = matrix_along_z(values, modes, entry);
  auto along = matrices_along_x_and_y(values, modes, entry);
  return {values, std::move(modes), std::move(along), std::move(along_z)};
}

ModeTransform ModeTransform::from_inner_box(const FastParameters& parameters, const ModeSet& inner,
                                            const Processes& processes) {
  const PlaneShape values{inner.planes(), inner.along(inner.row_axis()).count, inner.z_modes(),
                          blocks_for(inner.z_modes())};
  ModeSet modes(parameters, &GridAxis::outer_half_width, inner.row_axis(), processes);
  // The integral of the two modes' product over the inner box, over its half width.
  const AxisEntry entry = [&](int axis, Parity parity, int64_t value, int64_t mode) {
    const double half_width = inner.along(axis).half_width;
    const double from = inner.along(axis).wave_number(value) * half_width;
    const double to = modes.along(axis).wave_number(mode) * half_width;
    return sinc_of(to - from) + (parity == Parity::even ? 1 : -1) * sinc_of(to + from);
  };
  AxisMatrix along_z = matrix_along_z(values, modes, entry);
  auto along = matrices_along_x_and_y(values, modes, entry);
  return {values, std::move(modes), std::move(along), std::move(along_z)};
}

Convolver::Convolver(const ModeTransform& transform, Processes processes, int most_items)
    : transform_(transform),
      processes_(std::move(processes)),
      z_blocks_(blocks_for(transform.modes.z_modes())),
      most_items_(most_items),
      by_value_plane_(processes_.size() * transform.values.planes.most() *
                      plane_stride(most_items)),
      by_mode_plane_(processes_.size() > 1 ? by_value_plane_.size() : 0) {
  set_threads(1);
}

void Convolver::set_threads(int threads) {
  const ModeSet& modes = transform_.modes;
  using Blocks = std::vector<ModeBlock>;
  while (std::ssize(workspaces_) < threads)
    workspaces_.push_back(
        {Blocks(most_items_ * transform_.values.blocks()),
         Blocks(transform_.values.is_folded_along_z ? most_items_ * transform_.values.blocks() : 0),
         Blocks(most_items_ * transform_.values.rows * z_blocks_),
         Blocks(most_items_ * modes.along(modes.row_axis()).count)});
  workspaces_.resize(threads);
}

// It is odd, so that the planes spread over all sets of the cache.
int64_t Convolver::plane_stride(int64_t items) const {
  return transform_.modes.planes().most() * z_blocks_ * items | 1;
}

const AxisMatrix& Convolver::matrix(int axis, const ModeOperation& operation, int item) const {
  const int of_class = operation.first_class + item % operation.classes;
  return transform_.along[axis][transform_.modes.parity_of(of_class, axis)];
}

void Convolver::convolve(const ModeOperation& operation) {
  const auto on_threads = [&](int64_t count, auto stage) {
    const auto task = [&](int64_t plane, int thread) {
      (this->*stage)(plane, operation, workspaces_[thread]);
    };
    // By reference, so that nothing is allocated.
    parallel_for(static_cast<int>(workspaces_.size()), count, std::cref(task));
  };
  const int64_t exchanged = transform_.values.planes.most() *
                            plane_stride(int64_t{operation.classes} * operation.channels);
  const auto transpose = [&](std::vector<ModeBlock>& from, std::vector<ModeBlock>& to) {
    if (processes_.size() > 1)
      processes_.transpose(floats_of(from.data()), floats_of(to.data()), exchanged * mode_lanes);
  };
  on_threads(transform_.values.planes.own(), &Convolver::transform_plane);
  transpose(by_value_plane_, by_mode_plane_);
  on_threads(transform_.modes.planes().own(), &Convolver::convolve_columns);
  transpose(by_mode_plane_, by_value_plane_);
  on_threads(transform_.values.planes.own(), &Convolver::restore_plane);
}

/// Calls `visit(item, z block, the place of the first plane of modes, their number, their blocks)`
/// for the part of a plane of values that goes to each process, beginning with process 0.
template <class Visit>
void Convolver::for_each_part(int64_t plane, const ModeOperation& operation, int items,
                              const Visit& visit) {
  const int64_t all_items = int64_t{operation.classes} * operation.channels;
  for (int64_t z_block = 0; z_block < z_blocks_; ++z_block) {
    const PlaneShare filled{transform_.modes.planes_with(z_block), 0, processes_.size()};
    for (int item = 0; item < items; ++item) {
      for (int64_t process = 0; process < processes_.size(); ++process) {
        const int64_t place =
            (process * transform_.values.planes.most() + plane) * plane_stride(all_items);
        visit(item, z_block, process * transform_.modes.planes().most(), filled.of_process(process),
              StridedBlocks<ModeBlock>{&by_value_plane_[place + z_block * all_items + item],
                                       z_blocks_ * all_items});
      }
    }
  }
}

void Convolver::change_rows(int items, Workspace& work,
                            void (*change)(int64_t, const float*, float*)) const {
  const PlaneShape& shape = transform_.values;
  if (!shape.is_folded_along_z) return;
  for (int64_t row = 0; row < items * shape.rows; ++row)
    change(shape.z_values / 2, floats_of(&work.values[row * shape.z_blocks]),
           floats_of(&work.changed[row * shape.z_blocks]));
  std::swap(work.values, work.changed);
}

void Convolver::transform_plane(int64_t plane, const ModeOperation& operation, Workspace& work) {
  const PlaneShape& shape = transform_.values;
  const int items = operation.classes * operation.channels;
  std::fill_n(work.values.begin(), items * shape.blocks(), ModeBlock{});
  operation.load(plane, work.values.data());
  change_rows(items, work, fold_row);
  for (int64_t z_block = 0; z_block < z_blocks_; ++z_block)
    multiply_blocks({{floats_of(work.values.data()), shape.z_blocks * mode_lanes, z_order()},
                     items * shape.rows,
                     shape.z_values / z_parities(),
                     transform_.along_z.to_mode_block(z_block),
                     {&work.z_modes[z_block], z_blocks_}});
  const auto to_mode_planes = [&](int item, int64_t z_block, int64_t first, int64_t count,
                                  StridedBlocks<ModeBlock> blocks) {
    multiply_blocks({matrix(transform_.modes.plane_axis(), operation, item).to_modes(first),
                     count,
                     shape.rows,
                     {&work.z_modes[item * shape.rows * z_blocks_ + z_block], z_blocks_},
                     blocks});
  };
  for_each_part(plane, operation, items, to_mode_planes);
}

void Convolver::convolve_columns(int64_t mode_plane, const ModeOperation& operation,
                                 Workspace& work) {
  const int items = operation.classes * operation.channels;
  const int64_t planes = processes_.size() * transform_.values.planes.most();
  const int64_t stride = plane_stride(items);
  const int axis = transform_.modes.row_axis();
  std::vector<ModeBlock>& exchanged = processes_.size() > 1 ? by_mode_plane_ : by_value_plane_;
  for (const ModeColumn& column : transform_.modes.columns(mode_plane)) {
    ModeBlock* const blocks = &exchanged[(mode_plane * z_blocks_ + column.z_block) * items];
    for (int item = 0; item < items; ++item)
      multiply_blocks({matrix(axis, operation, item).to_modes(),
                       column.rows,
                       planes,
                       {blocks + item, stride},
                       {&work.column[item * column.rows]}});
    operation.multiply(column, work.column.data());
    for (int item = 0; item < operation.classes * operation.channels_back; ++item)
      multiply_blocks({matrix(axis, operation, item).to_values(),
                       planes,
                       column.rows,
                       {&work.column[item * column.rows]},
                       {blocks + item, stride}});
  }
}

void Convolver::restore_plane(int64_t plane, const ModeOperation& operation, Workspace& work) {
  const PlaneShape& shape = transform_.values;
  const int items = operation.classes * operation.channels_back;
  const auto from_mode_planes = [&](int item, int64_t z_block, int64_t first, int64_t count,
                                    StridedBlocks<ModeBlock> blocks) {
    multiply_blocks({matrix(transform_.modes.plane_axis(), operation, item).to_values(first),
                     shape.rows,
                     count,
                     {blocks.blocks, blocks.stride},
                     {&work.z_modes[item * shape.rows * z_blocks_ + z_block], z_blocks_},
                     first > 0});
  };
  for_each_part(plane, operation, items, from_mode_planes);
  for (int64_t z_block = 0; z_block < blocks_for(shape.z_values); ++z_block)
    multiply_blocks({{floats_of(work.z_modes.data()), z_blocks_ * mode_lanes, z_order()},
                     items * shape.rows,
                     transform_.modes.along(2).count,
                     transform_.along_z.to_value_block(z_block),
                     {&work.values[z_block], shape.z_blocks}});
  change_rows(items, work, unfold_row);
  operation.store(plane, work.values.data());
}

}  // namespace tdbem
