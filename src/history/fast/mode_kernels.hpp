#pragma once

#include <cstdint>

#include "history/fast/mode_blocks.hpp"

// The vector code that steps the modes of the fast history. Call simd_target() before using it.
namespace tdbem {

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
