#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "history/fast/mode_set.hpp"

// The transforms of the fast history are products with a small dense matrix along each axis. Unlike
// a fast Fourier transform, these take a box of any width, skip all that lies outside the surface's
// reach or beyond the taper, and leave out the parities that a mirror forbids.
namespace tdbem {

/// From some values along an axis to modes. Both ways read it row by row, so it is kept twice.
class AxisMatrix {
 public:
  /// With two parities, an entry is a pair of numbers, one for each.
  AxisMatrix(int64_t values, int64_t modes, int parities = 1)
      : parities_(parities),
        value_blocks_(blocks_for(values * parities)),
        mode_blocks_(blocks_for(modes * parities)),
        by_value_(values * mode_blocks_),
        by_mode_(modes * value_blocks_) {}

  void set(int64_t value, int64_t mode, double entry, int parity = 0);

  /// As the left factor of a product, from a mode on.
  [[nodiscard]] MatrixView to_modes(int64_t first_mode = 0) const;
  [[nodiscard]] MatrixView to_values(int64_t first_mode = 0) const;

  /// As the right factor, for one block of the result.
  [[nodiscard]] StridedBlocks<const ModeBlock> to_mode_block(int64_t block) const {
    return {&by_value_[block], mode_blocks_};
  }
  [[nodiscard]] StridedBlocks<const ModeBlock> to_value_block(int64_t block) const {
    return {&by_mode_[block], value_blocks_};
  }

 private:
  int parities_;
  int64_t value_blocks_;
  int64_t mode_blocks_;
  std::vector<ModeBlock> by_value_;
  std::vector<ModeBlock> by_mode_;
};

/// The values that a transform begins with. Its planes are normal to the rows of the modes.
struct PlaneShape {
  PlaneShare planes;
  int64_t rows = 0;
  int64_t z_values = 0;
  int64_t z_blocks = 0;            ///< Of a row, which may be longer than its values.
  bool is_folded_along_z = false;  ///< By the transform, after they are loaded.

  [[nodiscard]] int64_t blocks() const { return rows * z_blocks; }
};

/// What does not change of a transform to a set of modes. Going back applies its transpose.
struct ModeTransform {
  /// From the grid to the inner box. Along an axis without a mirror, the grid is folded about
  /// its centre. A class along x or y has the sum or the difference of the two sides, and a row
  /// along z has both in turn.
  static ModeTransform from_grid(const FastParameters& parameters, const Processes& processes);

  /// From the inner box, outside which the field is zero, to the outer one.
  static ModeTransform from_inner_box(const FastParameters& parameters, const ModeSet& inner,
                                      const Processes& processes);

  PlaneShape values;
  ModeSet modes;
  std::array<std::vector<AxisMatrix>, 2> along;  ///< [x or y][parity]
  AxisMatrix along_z;
};

/// What is done on either side of a transform. Threads call it for different planes and columns at
/// once, and it must not throw. An item is one class of one channel, as [channel][class].
struct ModeOperation {
  int first_class = 0;
  int classes = 1;
  int channels = 1;
  int channels_back = 1;  ///< The first so many are transformed back.

  /// Fills values[item][row][z block] of an own plane, which are zero.
  std::function<void(int64_t plane, ModeBlock* values)> load;
  /// Changes modes[item][row].
  std::function<void(const ModeColumn& column, ModeBlock* modes)> multiply;
  /// Reads the values, and may change them.
  std::function<void(int64_t plane, ModeBlock* values)> store;
};

/// Takes values to their modes and back, and keeps each column of modes in the cache meanwhile.
class Convolver {
 public:
  /// The transform must outlive it.
  Convolver(const ModeTransform& transform, Processes processes, int most_items);

  /// A failure leaves it usable.
  void set_threads(int threads);

  /// All processes call it together. It fails only if they cannot communicate.
  void convolve(const ModeOperation& operation);

 private:
  struct Workspace {
    std::vector<ModeBlock> values;
    std::vector<ModeBlock> changed;
    std::vector<ModeBlock> z_modes;  ///< [item][row][z block]
    std::vector<ModeBlock> column;
  };

  /// From one plane of values to the next, in the arrays that processes exchange.
  [[nodiscard]] int64_t plane_stride(int64_t items) const;
  [[nodiscard]] const AxisMatrix& matrix(int axis, const ModeOperation& operation, int item) const;
  template <class Visit>
  void for_each_part(int64_t plane, const ModeOperation& operation, int items, const Visit& visit);
  [[nodiscard]] int64_t z_parities() const {
    return std::ssize(transform_.modes.along(2).parities);
  }
  [[nodiscard]] MatrixOrder z_order() const {
    return z_parities() == 2 ? MatrixOrder::pairs_by_rows : MatrixOrder::by_rows;
  }
  void change_rows(int items, Workspace& work, void (*change)(int64_t, const float*, float*)) const;
  void transform_plane(int64_t plane, const ModeOperation& operation, Workspace& work);
  void convolve_columns(int64_t mode_plane, const ModeOperation& operation, Workspace& work);
  void restore_plane(int64_t plane, const ModeOperation& operation, Workspace& work);

  const ModeTransform& transform_;
  Processes processes_;
  int64_t z_blocks_;  ///< Of the modes.
  int most_items_;

  /// Transformed within the planes of values, as
  /// [process][own plane of values][its plane of modes][z block][item].
  std::vector<ModeBlock> by_value_plane_;
  /// Its transpose, [process][its plane of values][own plane of modes][z block][item], if there are
  /// several processes.
  std::vector<ModeBlock> by_mode_plane_;
  std::vector<Workspace> workspaces_;
};

}  // namespace tdbem
