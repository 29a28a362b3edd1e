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

/// A matrix of numbers. `stride` is from row to row, or from column to column if it is transposed.
struct MatrixView {
  const float* values = nullptr;
  int64_t stride = 0;
  bool is_transposed = false;
};

template <class Block>
struct StridedBlocks {
  Block* blocks = nullptr;
  int64_t stride = 1;
};

enum class Writing : uint8_t { overwrite, add };

/// Gives to[i] = Σ_k matrix[i][k] from[k], for i below `rows` and k below `columns`.
void multiply_blocks(MatrixView matrix, int64_t rows, int64_t columns,
                     StridedBlocks<const ModeBlock> from, StridedBlocks<ModeBlock> to,
                     Writing writing = Writing::overwrite);

/// Replaces a[i] and b[i] by their sum and their difference.
void add_and_subtract(ModeBlock* a, ModeBlock* b, int64_t count);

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

/// The modes of the layers, which a step replaces by what they receive. One of them may be null.
struct LayerModes {
  ModeBlock* dipoles = nullptr;
  ModeBlock* monopoles = nullptr;
};

/// The window's filter applies its longer lags to this many steps at once.
constexpr int filter_steps = 4;

/// That filter for some blocks of modes. Its taps and its past come in groups of `filter_steps`.
struct WindowFilter {
  /// [group][block][lag][coupling], with one group more than the past has.
  StridedBlocks<const ModeBlock> taps;
  /// [group][block][step][component], a ring. In the `newest` group, the steps from `phase` on hold
  /// what the other groups give to them.
  StridedBlocks<ModeBlock> past;
  int64_t groups = 0;
  int64_t newest = 0;
  int phase = 0;
};

/// Drives the `current` generation with a step's modes, lets the `earlier` ones ring on, and
/// replaces the modes by what both and the filter give for the next step.
void step_modes(int64_t blocks, const InnerConstants* constants, Oscillators* current,
                Oscillators* earlier, const WindowFilter& filter, LayerModes modes);

/// Of the outer box's modes.
struct OuterConstants {
  Propagator generation;
  Propagator life;  ///< Its power for all generations.
  ModeBlock gain;
};

/// The sum of the live generations, and that of the generations since it was last begun anew.
struct GenerationSums {
  Oscillators live;
  Oscillators renewed;
};

/// Takes the sums on by a generation. modes[4][blocks] are the value and the rate of the generation
/// that joins them, and of the one that leaves. The first two become those of the live sum, times
/// the gain. With `renews`, the sum that was begun anew is complete, and replaces the other.
void add_generation(int64_t blocks, const OuterConstants* constants, GenerationSums* sums,
                    bool renews, ModeBlock* modes);

}  // namespace tdbem
