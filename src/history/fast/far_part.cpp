#include "history/fast/far_part.hpp"

namespace tdbem {
namespace {

constexpr std::array wave_parts = {&Oscillators::value, &Oscillators::rate};

/// The value and the rate of each of two waves.
constexpr int outer_channels = 4;

ModeBlock times(ModeBlock block, const ModeBlock& factors) {
  for (int lane = 0; lane < mode_lanes; ++lane) block.at[lane] *= factors.at[lane];
  return block;
}

}  // namespace

FarPart::FarPart(const Discretisation& discretisation, const FastParameters& sizes,
                 const ModeKernel& kernel, Stencils& stencils, const Context& context)
    : parameters(sizes),
      processes(context.processes),
      unknowns(discretisation.unknowns()),
      free_unknowns(tdbem::free_unknowns(discretisation)),
      first_monopole_unknown(discretisation.components[0].size),
      inner(ModeTransform::from_grid(parameters, processes)),
      outer(ModeTransform::from_inner_box(parameters, inner.modes, processes)),
      spreading(discretisation, parameters, inner.values, stencils, context),
      tables(parameters, kernel, inner.modes, outer.modes, context) {}

FarPaths::FarPaths(const FarPart& far, Spreading::Channels channels)
    : far_(far),
      channels_(channels),
      inner_(far.inner, far.processes,
             channels.sources * channels.components * far.inner.modes.classes()),
      outer_(far.outer, far.processes, outer_channels),
      patch_sums_(far.spreading.patches() * channels.sources) {}

void FarPaths::set_threads(int threads) {
  inner_.set_threads(threads);
  outer_.set_threads(threads);
}

// The functions are passed by reference, so that nothing is allocated.
void FarPaths::through_inner_box(std::span<const float> densities,
                                 const std::function<void(const ModeColumn&, ModeBlock*)>& multiply,
                                 std::span<double> tested) {
  const auto spread = [&](int64_t plane, ModeBlock* values) {
    far_.spreading.spread(plane, channels_, densities.data(), values);
  };
  const auto test = [&](int64_t plane, ModeBlock* values) {
    far_.spreading.test(plane, channels_, values, patch_sums_.data());
  };
  const int channels = channels_.sources * channels_.components;
  inner_.convolve({0, far_.inner.modes.classes(), channels, channels, std::cref(spread),
                   std::cref(multiply), std::cref(test)});
  far_.spreading.collect(channels_.sources, patch_sums_, tested);
}

// One class at a time needs a quarter of the memory.
void FarPaths::through_outer_box(
    std::array<const InnerWave*, 2> waves,
    const std::function<void(const ModeColumn&, int, ModeBlock*)>& multiply,
    std::span<InnerWave* const> results) {
  const ModeSet& modes = far_.inner.modes;
  const PlaneShape& shape = far_.outer.values;
  const auto channels_back = static_cast<int>(wave_parts.size() * results.size());
  for (int of_class = 0; of_class < modes.classes(); ++of_class) {
    const auto for_each_block = [&](int64_t plane, int channels, const auto& visit) {
      for (const ModeColumn& column : modes.columns(plane))
        for (int channel = 0; channel < channels; ++channel)
          for (int64_t row = 0; row < column.rows; ++row)
            visit(channel, modes.place(column, of_class) + row,
                  channel * shape.blocks() + row * shape.z_blocks + column.z_block,
                  far_.tables.blur[column.first_block + row]);
    };
    const auto load = [&](int64_t plane, ModeBlock* values) {
      for_each_block(plane, outer_channels,
                     [&](int channel, int64_t own, int64_t place, const ModeBlock& blur) {
                       values[place] =
                           times((*waves[channel / 2])[own].*wave_parts[channel % 2], blur);
                     });
    };
    const auto multiply_class = [&](const ModeColumn& column, ModeBlock* blocks) {
      multiply(column, of_class, blocks);
    };
    const auto store = [&](int64_t plane, const ModeBlock* values) {
      for_each_block(plane, channels_back,
                     [&](int channel, int64_t own, int64_t place, const ModeBlock& blur) {
                       (*results[channel / 2])[own].*wave_parts[channel % 2] =
                           times(values[place], blur);
                     });
    };
    outer_.convolve({of_class, 1, outer_channels, channels_back, std::cref(load),
                     std::cref(multiply_class), std::cref(store)});
  }
}

}  // namespace tdbem
