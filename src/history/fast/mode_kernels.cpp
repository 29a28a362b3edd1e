#include "history/fast/mode_kernels.hpp"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "history/fast/mode_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tdbem::HWY_NAMESPACE::modes {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, mode_lanes> tag;
constexpr int lanes = hn::MaxLanes(tag);
using Vector = hn::Vec<decltype(tag)>;

HWY_INLINE Vector load(const ModeBlock& block, int lane) { return hn::Load(tag, &block.at[lane]); }

HWY_INLINE void store(Vector values, ModeBlock& block, int lane) {
  hn::Store(values, tag, &block.at[lane]);
}

template <int Rows, bool Transposed>
void multiply_rows(MatrixView matrix, int64_t columns, StridedBlocks<const ModeBlock> from,
                   StridedBlocks<ModeBlock> to, Writing writing) {
  for (int lane = 0; lane < mode_lanes; lane += lanes) {
    Vector sums[Rows];
#pragma GCC unroll 12
    for (int row = 0; row < Rows; ++row)
      sums[row] = writing == Writing::add ? load(to.blocks[row * to.stride], lane) : hn::Zero(tag);
    const float* factors = matrix.values;
    for (int64_t column = 0; column < columns; ++column) {
      const Vector values = load(from.blocks[column * from.stride], lane);
#pragma GCC unroll 12
      for (int row = 0; row < Rows; ++row)
        sums[row] = hn::MulAdd(hn::Set(tag, factors[Transposed ? row : row * matrix.stride]),
                               values, sums[row]);
      factors += Transposed ? matrix.stride : 1;
    }
#pragma GCC unroll 12
    for (int row = 0; row < Rows; ++row) store(sums[row], to.blocks[row * to.stride], lane);
  }
}

/// Their sums fit the registers of every target, and are enough to hide the latency of a product.
constexpr int most_rows = 12;

template <bool Transposed, int... Rows>
constexpr auto row_kernels(std::integer_sequence<int, Rows...> /*rows*/) {
  return std::array{multiply_rows<Rows + 1, Transposed>...};
}

void multiply_blocks(MatrixView matrix, int64_t rows, int64_t columns,
                     StridedBlocks<const ModeBlock> from, StridedBlocks<ModeBlock> to,
                     Writing writing) {
  static constexpr std::array kernels = {
      row_kernels<false>(std::make_integer_sequence<int, most_rows>()),
      row_kernels<true>(std::make_integer_sequence<int, most_rows>())};
  while (rows > 0) {
    const int64_t taken = rows <= most_rows ? rows : std::min<int64_t>(rows / 2, most_rows);
    kernels[matrix.is_transposed ? 1 : 0][taken - 1](matrix, columns, from, to, writing);
    if ((rows -= taken) == 0) break;
    matrix.values += taken * (matrix.is_transposed ? 1 : matrix.stride);
    to.blocks += taken * to.stride;
  }
}

void add_and_subtract(ModeBlock* a, ModeBlock* b, int64_t count) {
  for (int64_t block = 0; block < count; ++block) {
    for (int lane = 0; lane < mode_lanes; lane += lanes) {
      const Vector first = load(a[block], lane);
      const Vector second = load(b[block], lane);
      store(hn::Add(first, second), a[block], lane);
      store(hn::Sub(first, second), b[block], lane);
    }
  }
}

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

/// Adds one lag of the filter. The couplings are numbered by the sum of their two components.
template <int Components>
HWY_INLINE void add_tap(const ModeBlock* taps, int lane, const Vector* past, Vector* sums) {
  for (int tested = 0; tested < Components; ++tested)
    for (int source = 0; source < Components; ++source)
      sums[tested] = hn::MulAdd(load(taps[tested + source], lane), past[source], sums[tested]);
}

/// Replaces the oldest group of the past by what all groups give to the steps that follow them.
template <int Components>
HWY_INLINE void filter_ahead(const WindowFilter& filter, int64_t block, int lane) {
  constexpr int couplings = 2 * Components - 1;
  const auto past_of = [&](int64_t group) {
    return filter.past.blocks + group * filter.past.stride + block * filter_steps * Components;
  };
  Vector sums[filter_steps][Components];
  for (auto& step : sums)
    for (Vector& sum : step) sum = hn::Zero(tag);
  const ModeBlock* taps = filter.taps.blocks + block * filter_steps * couplings;
  for (int64_t taken = 0, group = filter.newest; taken < filter.groups; ++taken) {
    group = (group == 0 ? filter.groups : group) - 1;
    const ModeBlock* steps = past_of(group);
#pragma GCC unroll 4
    for (int step = 0; step < filter_steps; ++step) {
      Vector past[Components];
      for (int source = 0; source < Components; ++source)
        past[source] = load(steps[step * Components + source], lane);
#pragma GCC unroll 4
      for (int ahead = 0; ahead < filter_steps; ++ahead) {
        const int lag = filter_steps - step + ahead;
        add_tap<Components>(
            taps + lag / filter_steps * filter.taps.stride + lag % filter_steps * couplings, lane,
            past, sums[ahead]);
      }
    }
    taps += filter.taps.stride;
  }
  ModeBlock* target = past_of(filter.newest);
  for (const auto& step : sums)
    for (const Vector& sum : step) store(sum, *target++, lane);
}

/// Puts a step's sources in the past, and gives the filter's sums.
template <int Components>
HWY_INLINE void filter_step(const WindowFilter& filter, int64_t block, int lane,
                            const Vector* sources, Vector* sums) {
  constexpr int couplings = 2 * Components - 1;
  if (filter.phase == 0) filter_ahead<Components>(filter, block, lane);
  const ModeBlock* taps = filter.taps.blocks + block * filter_steps * couplings;
  ModeBlock* own = filter.past.blocks + filter.newest * filter.past.stride +
                   (block * filter_steps + filter.phase) * Components;
  for (int component = 0; component < Components; ++component) {
    sums[component] = load(own[component], lane);
    store(sources[component], own[component], lane);
  }
  add_tap<Components>(taps, lane, sources, sums);
  for (int lag = 1; lag <= filter.phase; ++lag) {
    Vector past[Components];
    for (int source = 0; source < Components; ++source)
      past[source] = load(own[source - lag * Components], lane);
    add_tap<Components>(taps + lag * couplings, lane, past, sums);
  }
}

// Monopoles act at whole steps and are tested half a step later; for dipoles it is the reverse.
template <bool Dipoles, bool Monopoles>
void step_layers(int64_t blocks, const InnerConstants* constants, Oscillators* current,
                 Oscillators* earlier, const WindowFilter filter, LayerModes modes) {
  constexpr int components = Dipoles && Monopoles ? 2 : 1;
  constexpr int last = components - 1;
  ModeBlock* const layers[] = {Dipoles ? modes.dipoles : modes.monopoles, modes.monopoles};
  for (int64_t block = 0; block < blocks; ++block) {
    const Propagator& half_step = constants[block].half_step;
    for (int lane = 0; lane < mode_lanes; lane += lanes) {
      Vector sources[components];
      Vector sums[components];
      for (int layer = 0; layer < components; ++layer)
        sources[layer] = load(layers[layer][block], lane);
      filter_step<components>(filter, block, lane, sources, sums);

      const Vector gain = load(constants[block].gain, lane);
      const Vector sinc = load(constants[block].sinc, lane);
      Wave driven = load(current[block], lane);
      if (Monopoles) driven.rate = hn::Add(driven.rate, sources[last]);
      driven = propagated(driven, half_step, lane);
      if (Dipoles) driven.rate = hn::MulAdd(sinc, sources[0], driven.rate);
      driven = propagated(driven, half_step, lane);
      store(driven, current[block], lane);
      const Wave ringing =
          propagated(propagated(load(earlier[block], lane), half_step, lane), half_step, lane);
      store(ringing, earlier[block], lane);
      const Wave both{hn::MulAdd(gain, driven.value, ringing.value),
                      hn::MulAdd(gain, driven.rate, ringing.rate)};
      if (Dipoles) sums[0] = hn::MulAdd(sinc, both.value, sums[0]);
      if (Monopoles) sums[last] = hn::Add(propagated(both, half_step, lane).value, sums[last]);
      for (int layer = 0; layer < components; ++layer)
        store(sums[layer], layers[layer][block], lane);
    }
  }
}

void step_modes(int64_t blocks, const InnerConstants* constants, Oscillators* current,
                Oscillators* earlier, const WindowFilter& filter, LayerModes modes) {
  const auto kernel = modes.monopoles == nullptr ? step_layers<true, false>
                      : modes.dipoles == nullptr ? step_layers<false, true>
                                                 : step_layers<true, true>;
  kernel(blocks, constants, current, earlier, filter, modes);
}

void add_generation(int64_t blocks, const OuterConstants* constants, GenerationSums* sums,
                    bool renews, ModeBlock* modes) {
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
        const Wave leaving = propagated(
            {load(channels[2 * blocks], lane), load(channels[3 * blocks], lane)}, own.life, lane);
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
using modes::add_and_subtract;
using modes::add_generation;
using modes::multiply_blocks;
using modes::step_modes;
}  // namespace tdbem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem {

HWY_EXPORT(multiply_blocks);
HWY_EXPORT(add_and_subtract);
HWY_EXPORT(step_modes);
HWY_EXPORT(add_generation);

void multiply_blocks(MatrixView matrix, int64_t rows, int64_t columns,
                     StridedBlocks<const ModeBlock> from, StridedBlocks<ModeBlock> to,
                     Writing writing) {
  HWY_DYNAMIC_DISPATCH(multiply_blocks)(matrix, rows, columns, from, to, writing);
}

void add_and_subtract(ModeBlock* a, ModeBlock* b, int64_t count) {
  HWY_DYNAMIC_DISPATCH(add_and_subtract)(a, b, count);
}

void step_modes(int64_t blocks, const InnerConstants* constants, Oscillators* current,
                Oscillators* earlier, const WindowFilter& filter, LayerModes modes) {
  HWY_DYNAMIC_DISPATCH(step_modes)(blocks, constants, current, earlier, filter, modes);
}

void add_generation(int64_t blocks, const OuterConstants* constants, GenerationSums* sums,
                    bool renews, ModeBlock* modes) {
  HWY_DYNAMIC_DISPATCH(add_generation)(blocks, constants, sums, renews, modes);
}

}  // namespace tdbem
#endif
