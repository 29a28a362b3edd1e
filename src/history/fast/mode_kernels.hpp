#pragma once

#include <array>
#include <cstdint>

// The vector code for the modes of the fast history. Call simd_target() before using it.
namespace tdbem {

constexpr int mode_lanes = 16;

/// A value for each of some modes along z, or of some grid points.
struct alignas(mode_lanes * sizeof(float)) ModeBlock {
  std::array<float, mode_lanes> at{};
};

constexpr int64_t blocks_for(int64_t values) { return (values + mode_lanes - 1) / mode_lanes; }

enum class MatrixOrder : uint8_t {
  by_columns,
  by_rows,
  pairs_by_rows  ///< An entry is two numbers, for the even and the odd lanes.
};

struct MatrixView {
  const float* values = nullptr;
  int64_t stride = 0;  ///< From one column or row to the next.
  MatrixOrder order = MatrixOrder::by_columns;
};

template <class Block>
struct StridedBlocks {
  Block* blocks = nullptr;
  int64_t stride = 1;
};

/// to[i] = Σ_k matrix[i][k] from[k], for i below `rows` and k below `columns`.
struct BlockProduct {
  MatrixView matrix;
  int64_t rows = 0;
  int64_t columns = 0;
  StridedBlocks<const ModeBlock> from;
  StridedBlocks<ModeBlock> to;
  bool adds = false;  ///< To what is there.
};

void multiply_blocks(const BlockProduct& product);

/// Replaces a[i] and b[i] by their sum and their difference.
void add_and_subtract(ModeBlock* a, ModeBlock* b, int64_t count);

/// Gives pairs[2k] and pairs[2k + 1] as the sum and the difference of values[half + k] and
/// values[half - 1 - k].
void fold_row(int64_t half, const float* values, float* pairs);

/// The transpose of that.
void unfold_row(int64_t half, const float* pairs, float* values);

/// Takes modes of wave number κ on by a travel τ.
struct Propagator {
  ModeBlock cosine;      ///< cos κτ
  ModeBlock sine_over;   ///< sin κτ / κ
  ModeBlock sine_times;  ///< κ sin κτ
};

/// Some modes of a free wave, and their rate of change with the travel.
struct Oscillators {
  ModeBlock value;
  ModeBlock rate;
};

/// Of the inner box's modes, for the step h.
struct InnerConstants {
  Propagator half_step;
  ModeBlock gain;  ///< Of the current generation.
  ModeBlock sinc;  ///< Of κ h / 2, which a hat in time has over a box.
};

/// The steps come in groups. The oscillators and the longer lags of the window's filter serve a
/// whole group at once, so that most steps read little memory.
constexpr int group_steps = 4;

/// Some blocks of modes in the inner box. Couplings are numbered by the sum of their components.
struct InnerModes {
  int64_t blocks = 0;
  const InnerConstants* constants = nullptr;
  /// The window's filter as [group][block][lag][coupling][wave number], with one group more than
  /// the past has. A cosine and a sine share their taps, which may be read for a block beyond their
  /// end.
  const float* taps = nullptr;
  int64_t tap_group_stride = 0;
  int lanes_per_tap = 1;
  /// Its first group with the current generation's oscillator added.
  const float* first_taps = nullptr;

  Oscillators* current = nullptr;  ///< At the start of the group.
  Oscillators* earlier = nullptr;  ///< At its end.

  /// [group][block][step][component], a ring. In the `newest` group, the steps from `step` on hold
  /// what they get from all before that group.
  StridedBlocks<ModeBlock> past;
  int64_t groups = 0;
  int64_t newest = 0;
  int step = 0;
};

/// The modes of the layers. One of them may be null.
struct LayerModes {
  ModeBlock* dipoles = nullptr;
  ModeBlock* monopoles = nullptr;
};

/// Takes a step's modes, and replaces them by what the oscillators and the filter give for the
/// next.
void step_modes(const InnerModes& inner, LayerModes modes);

/// Of the outer box's modes.
struct OuterConstants {
  Propagator generation;
  ModeBlock gain;
};

/// The sum of the live generations, and that of the generations since it was last begun anew.
struct GenerationSums {
  Oscillators live;
  Oscillators renewed;
};

/// Takes the sums on by a generation. modes[4][blocks] are the value and the rate of the generation
/// that joins them, and of the one that leaves after so many `generations`. The first two become
/// those of the live sum, times the gain. With `renews`, the sum that was begun anew is complete,
/// and replaces the other.
void add_generation(int64_t blocks, const OuterConstants* constants, GenerationSums* sums,
                    int generations, bool renews, ModeBlock* modes);

}  // namespace tdbem
