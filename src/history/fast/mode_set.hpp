#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "history/fast/mode_kernels.hpp"
#include "history/fast/parameters.hpp"
#include "support/processes.hpp"

namespace tdbem {

enum class Parity : uint8_t { even, odd };

/// The cosines and sines of a box along one axis. Their wave numbers are odd multiples of the
/// lowest, so both have the same ones, and the images of the box alternate in sign.
struct AxisModes {
  AxisModes(const GridAxis& axis, double half_width_of_box, double highest);

  [[nodiscard]] double wave_number(int64_t mode) const;

  double half_width;
  int64_t count;  ///< Of each parity.
  std::vector<Parity> parities;
};

/// Planes go round the processes, since they differ in their work.
struct PlaneShare {
  int64_t all = 0;
  int64_t rank = 0;
  int64_t processes = 1;

  [[nodiscard]] int64_t of_process(int64_t process) const {
    return (all + processes - 1 - process) / processes;
  }
  [[nodiscard]] int64_t own() const { return of_process(rank); }
  [[nodiscard]] int64_t most() const { return of_process(0); }
  /// Where a plane stands when each process has `most` places, one process after another.
  [[nodiscard]] int64_t place(int64_t plane) const {
    return plane % processes * most() + plane / processes;
  }
};

/// In a plane of modes, the blocks that have the same modes along z, from row 0 on.
struct ModeColumn {
  int64_t plane = 0;  ///< Among those of all processes.
  int64_t z_block = 0;
  int64_t rows = 0;
  int64_t first_block = 0;  ///< Among those of this process.
};

/// The modes of a box below the taper's end, and this process's share of them. Along z, a block
/// holds cosines and sines in turn. The parities along x and y make up to four classes, each with a
/// copy of all blocks.
class ModeSet {
 public:
  /// Planes are normal to `plane_axis`, which is x or y, and rows to the other of the two.
  ModeSet(const FastParameters& parameters, double GridAxis::*half_width, int plane_axis,
          const Processes& processes);

  [[nodiscard]] const AxisModes& along(int axis) const { return axes_[axis]; }
  [[nodiscard]] int plane_axis() const { return plane_axis_; }
  [[nodiscard]] int row_axis() const { return 1 - plane_axis_; }
  [[nodiscard]] const PlaneShare& planes() const { return planes_; }

  /// The modes along z, of both parities.
  [[nodiscard]] int64_t z_modes() const { return axes_[2].count * std::ssize(axes_[2].parities); }
  /// The mode's number within its parity.
  [[nodiscard]] int64_t z_number(int64_t z_mode) const {
    return z_mode / std::ssize(axes_[2].parities);
  }

  [[nodiscard]] int classes() const {
    return static_cast<int>(axes_[0].parities.size() * axes_[1].parities.size());
  }
  /// The place of a class's parity along x or y in `AxisModes::parities`.
  [[nodiscard]] int parity_of(int of_class, int axis) const {
    const auto along_y = static_cast<int>(axes_[1].parities.size());
    return axis == 0 ? of_class / along_y : of_class % along_y;
  }

  [[nodiscard]] std::span<const ModeColumn> columns(int64_t own_plane) const {
    return {columns_.begin() + first_column_[own_plane],
            columns_.begin() + first_column_[own_plane + 1]};
  }
  /// The planes of all processes from 0 to before this one have a column there.
  [[nodiscard]] int64_t planes_with(int64_t z_block) const { return planes_with_[z_block]; }

  /// Of one class, on this process.
  [[nodiscard]] int64_t blocks() const { return blocks_; }
  /// Where a column begins in an array for all classes.
  [[nodiscard]] int64_t place(const ModeColumn& column, int of_class) const {
    return column.first_block * classes() + of_class * column.rows;
  }

 private:
  std::array<AxisModes, 3> axes_;
  int plane_axis_;
  PlaneShare planes_;
  std::vector<ModeColumn> columns_;
  std::vector<int64_t> first_column_ = {0};
  std::vector<int64_t> planes_with_;
  int64_t blocks_ = 0;
};

}  // namespace tdbem
