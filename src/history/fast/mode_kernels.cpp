#include "history/fast/mode_kernels.hpp"

#include <hwy/cache_control.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "history/fast/mode_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "history/fast/mode_blocks-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tdbem::HWY_NAMESPACE::modes {
namespace {

struct Wave {
  Vector value;
  Vector rate;
};

HWY_INLINE Wave load(const Oscillators& block, int lane) {
  return {load(block.value, lane), load(block.rate, lane)};
}

HWY_INLINE void store(const Wave& wave, Oscillators& block, int lane) {
  store(wave.value, block.value, lane);
  store(wave.rate, block.rate, lane);
}

HWY_INLINE Wave plus(const Wave& a, const Wave& b) {
  return {hn::Add(a.value, b.value), hn::Add(a.rate, b.rate)};
}

HWY_INLINE Wave propagated(const Wave& wave, const Propagator& by, int lane) {
  const Vector cosine = load(by.cosine, lane);
  return {hn::MulAdd(load(by.sine_over, lane), wave.rate, hn::Mul(cosine, wave.value)),
          hn::NegMulAdd(load(by.sine_times, lane), wave.value, hn::Mul(cosine, wave.rate))};
}

/// The steps of one block. Monopoles act at whole steps and are tested half a step later; for
/// dipoles it is the reverse.
template <bool Dipoles, bool Monopoles>
class BlockStepper {
 public:
  static constexpr int components = Dipoles && Monopoles ? 2 : 1;
  static constexpr int couplings = 2 * components - 1;
  using Layers = Vector[components];

  HWY_INLINE BlockStepper(const InnerModes& inner, int64_t block, int lane)
      : inner_(inner),
        block_(block),
        lane_(lane),
        tap_width_(mode_lanes >> (inner.lanes_per_tap - 1)),
        first_tap_(block * group_steps * couplings * tap_width_ +
                   (lane >> (inner.lanes_per_tap - 1))),
        own_(past_of(inner.newest)),
        tap_of_lane_(hn::IndicesFromVec(
            tag, hn::ShiftRightSame(hn::Iota(hn::RebindToSigned<decltype(tag)>(), 0),
                                    inner.lanes_per_tap - 1))) {}

  /// Adds what a group of the past gives to the newest one. Its age counts from 0. The oldest comes
  /// first, since the sums take its place.
  HWY_INLINE void add_older_group(int64_t group, int64_t age) const {
    Layers sums[group_steps];
    if (group == inner_.newest)
      ring_ahead(sums);
    else
      for (int step = 0; step < group_steps; ++step) load_step(own_, step, sums[step]);
    const float* taps = inner_.taps + age * inner_.tap_group_stride + first_tap_;
    fetch(past_of(group) + blocks_ahead * group_steps * components, group_steps * components);
    fetch_taps(taps, group_steps);
#pragma GCC unroll 4
    for (int step = 0; step < group_steps; ++step) {
      Layers past;
      load_step(past_of(group), step, past);
#pragma GCC unroll 4
      for (int ahead = 0; ahead < group_steps; ++ahead) {
        const int lag = group_steps - step + ahead;
        add_tap(taps + lag / group_steps * inner_.tap_group_stride +
                    lag % group_steps * couplings * tap_width_,
                past, sums[ahead]);
      }
    }
    for (int step = 0; step < group_steps; ++step) store_step(sums[step], step);
  }

  HWY_INLINE void take_step(const Layers& sources, Layers& sums) const {
    const float* taps = inner_.first_taps + first_tap_;
    fetch(own_ + blocks_ahead * group_steps * components, (inner_.step + 1) * components);
    fetch_taps(taps, inner_.step + 1);
    load_step(own_, inner_.step, sums);
    store_step(sources, inner_.step);
    add_tap(taps, sources, sums);
    for (int lag = 1; lag <= inner_.step; ++lag) {
      Layers past;
      load_step(own_, inner_.step - lag, past);
      add_tap(taps + lag * couplings * tap_width_, past, sums);
    }
  }

  HWY_INLINE void end_group() const {
    const InnerConstants& constants = inner_.constants[block_];
    Wave wave = load(inner_.current[block_], lane_);
    for (int step = 0; step < group_steps; ++step) {
      Layers sources;
      load_step(own_, step, sources);
      if (Monopoles) wave.rate = hn::Add(wave.rate, sources[components - 1]);
      wave = half_step_after(wave);
      if (Dipoles) wave.rate = hn::MulAdd(load(constants.sinc, lane_), sources[0], wave.rate);
      wave = half_step_after(wave);
    }
    store(wave, inner_.current[block_], lane_);
  }

 private:
  /// The processor does not foresee so many short stretches.
  static constexpr int blocks_ahead = 4;

  HWY_INLINE static void fetch(const ModeBlock* blocks, int count) {
    for (int block = 0; block < count; ++block) hwy::Prefetch(blocks + block);
  }

  HWY_INLINE void fetch_taps(const float* taps, int lags) const {
    for (int64_t tap = 0; tap < lags * couplings * tap_width_; tap += mode_lanes)
      hwy::Prefetch(taps + blocks_ahead * group_steps * couplings * tap_width_ + tap);
  }

  [[nodiscard]] HWY_INLINE ModeBlock* past_of(int64_t group) const {
    return inner_.past.blocks + group * inner_.past.stride + block_ * group_steps * components;
  }

  HWY_INLINE void load_step(const ModeBlock* group, int step, Layers& values) const {
    for (int layer = 0; layer < components; ++layer)
      values[layer] = load(group[step * components + layer], lane_);
  }

  HWY_INLINE void store_step(const Layers& values, int step) const {
    for (int layer = 0; layer < components; ++layer)
      store(values[layer], own_[step * components + layer], lane_);
  }

  [[nodiscard]] HWY_INLINE Wave half_step_after(const Wave& wave) const {
    return propagated(wave, inner_.constants[block_].half_step, lane_);
  }

  HWY_INLINE void add_tap(const float* taps, const Layers& past, Layers& sums) const {
    Vector weights[couplings];
    for (int coupling = 0; coupling < couplings; ++coupling)
      weights[coupling] =
          hn::TableLookupLanes(hn::LoadU(tag, taps + coupling * tap_width_), tap_of_lane_);
    for (int tested = 0; tested < components; ++tested)
      for (int source = 0; source < components; ++source)
        sums[tested] = hn::MulAdd(weights[tested + source], past[source], sums[tested]);
  }

  HWY_INLINE void ring_ahead(Layers* sums) const {
    const InnerConstants& constants = inner_.constants[block_];
    const Vector gain = load(constants.gain, lane_);
    const Wave current = load(inner_.current[block_], lane_);
    Wave earlier = load(inner_.earlier[block_], lane_);
    Wave both = half_step_after({hn::MulAdd(gain, current.value, earlier.value),
                                 hn::MulAdd(gain, current.rate, earlier.rate)});
#pragma GCC unroll 4
    for (int step = 0; step < group_steps; ++step) {
      both = half_step_after(both);
      if (Dipoles) sums[step][0] = hn::Mul(load(constants.sinc, lane_), both.value);
      both = half_step_after(both);
      if (Monopoles) sums[step][components - 1] = both.value;
      earlier = half_step_after(half_step_after(earlier));
    }
    store(earlier, inner_.earlier[block_], lane_);
  }

  const InnerModes& inner_;
  int64_t block_;
  int lane_;
  int64_t tap_width_;
  int64_t first_tap_;
  ModeBlock* own_;
  decltype(hn::SetTableIndices(tag, static_cast<const int32_t*>(nullptr))) tap_of_lane_;
};

template <bool Dipoles, bool Monopoles>
void step_layers(const InnerModes inner, LayerModes modes) {
  using Stepper = BlockStepper<Dipoles, Monopoles>;
  for (int64_t age = inner.groups - 1; inner.step == 0 && age >= 0; --age) {
    const int64_t group = (inner.newest + inner.groups - 1 - age) % inner.groups;
    for (int64_t block = 0; block < inner.blocks; ++block)
      for (int lane = 0; lane < mode_lanes; lane += lanes)
        Stepper(inner, block, lane).add_older_group(group, age);
  }
  ModeBlock* const layers[] = {Dipoles ? modes.dipoles : modes.monopoles, modes.monopoles};
  for (int64_t block = 0; block < inner.blocks; ++block) {
    for (int lane = 0; lane < mode_lanes; lane += lanes) {
      const Stepper stepper(inner, block, lane);
      typename Stepper::Layers sources;
      typename Stepper::Layers sums;
      for (int layer = 0; layer < Stepper::components; ++layer)
        sources[layer] = load(layers[layer][block], lane);
      stepper.take_step(sources, sums);
      if (inner.step == group_steps - 1) stepper.end_group();
      for (int layer = 0; layer < Stepper::components; ++layer)
        store(sums[layer], layers[layer][block], lane);
    }
  }
}

void step_modes(const InnerModes& inner, LayerModes modes) {
  const auto kernel = modes.monopoles == nullptr ? step_layers<true, false>
                      : modes.dipoles == nullptr ? step_layers<false, true>
                                                 : step_layers<true, true>;
  kernel(inner, modes);
}

void add_generation(int64_t blocks, const OuterConstants* constants, GenerationSums* sums,
                    int generations, bool renews, ModeBlock* modes) {
  for (int64_t block = 0; block < blocks; ++block) {
    const OuterConstants& own = constants[block];
    ModeBlock* const channels = modes + block;
    for (int lane = 0; lane < mode_lanes; lane += lanes) {
      const Wave joining{load(channels[0], lane), load(channels[blocks], lane)};
      const auto with_joining = [&](const Oscillators& sum) HWY_ATTR {
        return plus(propagated(load(sum, lane), own.generation, lane), joining);
      };
      Wave live = with_joining(sums[block].renewed);
      store(renews ? Wave{hn::Zero(tag), hn::Zero(tag)} : live, sums[block].renewed, lane);
      if (!renews) {
        Wave leaving{load(channels[2 * blocks], lane), load(channels[3 * blocks], lane)};
        for (int age = 0; age < generations; ++age)
          leaving = propagated(leaving, own.generation, lane);
        live =
            plus(with_joining(sums[block].live), {hn::Neg(leaving.value), hn::Neg(leaving.rate)});
      }
      store(live, sums[block].live, lane);
      store(hn::Mul(load(own.gain, lane), live.value), channels[0], lane);
      store(hn::Mul(load(own.gain, lane), live.rate), channels[blocks], lane);
    }
  }
}

}  // namespace
}  // namespace tdbem::HWY_NAMESPACE::modes

namespace tdbem::HWY_NAMESPACE {
using modes::add_generation;
using modes::step_modes;
}  // namespace tdbem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem {

HWY_EXPORT(step_modes);
HWY_EXPORT(add_generation);

void step_modes(const InnerModes& inner, LayerModes modes) {
  HWY_DYNAMIC_DISPATCH(step_modes)(inner, modes);
}

void add_generation(int64_t blocks, const OuterConstants* constants, GenerationSums* sums,
                    int generations, bool renews, ModeBlock* modes) {
  HWY_DYNAMIC_DISPATCH(add_generation)(blocks, constants, sums, generations, renews, modes);
}

}  // namespace tdbem
#endif
