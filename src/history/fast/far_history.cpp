#include "history/fast/far_history.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "history/single_precision.hpp"

namespace tdbem {
namespace {

/// Sources are scaled to stay below 2 to this power.
constexpr int highest_exponent = 20;

}  // namespace

template <class Visit>
void FarHistory::SourceState::for_each_block(const Visit& visit) {
  const auto both_parts = [&](Oscillators& oscillators) {
    visit(oscillators.value);
    visit(oscillators.rate);
  };
  for (InnerWave& wave : generations) std::ranges::for_each(wave, both_parts);
  std::ranges::for_each(earlier, both_parts);
  for (GenerationSums& sum : sums) {
    both_parts(sum.live);
    both_parts(sum.renewed);
  }
  std::ranges::for_each(past, visit);
}

FarHistory::FarHistory(const FarPart& part, int sources)
    : part_(part),
      paths_(part, {sources, part.parameters.components()}),
      states_(sources),
      last_density_(sources * part.unknowns),
      scaled_densities_(last_density_.size()),
      last_tested_(last_density_.size()),
      product_(last_density_.size()) {}

void FarHistory::initialise(const Poll& poll) {
  if (is_initialised_) return;
  const int classes = part_.inner.modes.classes();
  const int64_t blocks = part_.inner.modes.blocks() * classes;
  part_.processes.collectively([&] {
    for (SourceState& state : states_) {
      state.generations.resize(part_.parameters.generations + 1);
      for (InnerWave& wave : state.generations) grow_polled(wave, blocks, poll);
      grow_polled(state.earlier, blocks, poll);
      grow_polled(state.sums, part_.outer.modes.blocks() * classes, poll);
      grow_polled(state.past,
                  part_.tables.past_groups * blocks * group_steps * part_.parameters.components(),
                  poll);
    }
  });
  is_initialised_ = true;
}

void FarHistory::clear() noexcept {
  for (auto* values : {&last_density_, &last_tested_, &product_}) std::ranges::fill(*values, 0.0);
  for (SourceState& state : states_)
    if (!std::exchange(state.at_rest, true))
      state.for_each_block([](ModeBlock& block) { block = {}; });
}

void FarHistory::advance(int64_t step, std::span<const double> density) {
  const int64_t generation_steps = part_.parameters.generation_steps;
  for (int source = 0; source < std::ssize(states_); ++source) {
    if (step % generation_steps == 0 && !states_[source].at_rest)
      begin_generation(states_[source], step / generation_steps);
    load_source(source, density.subspan(source * part_.unknowns, part_.unknowns));
  }
  if (std::ranges::all_of(states_, &SourceState::at_rest)) return;
  const auto multiply = [&](const ModeColumn& column, ModeBlock* modes) {
    step_column(step, column, modes);
  };
  paths_.through_inner_box(scaled_densities_, std::cref(multiply), product_);
  for (int source = 0; source < std::ssize(states_); ++source) finish_product(source);
}

void FarHistory::load_source(int source, std::span<const double> density) {
  SourceState& state = states_[source];
  double* const last = &last_density_[source * part_.unknowns];
  const double per_step = 1 / part_.parameters.step;
  const auto strength = [&](int64_t unknown) {
    return unknown < part_.first_monopole_unknown ? density[unknown]
                                                  : (density[unknown] - last[unknown]) * per_step;
  };
  double largest = 0;
  for (int64_t unknown = 0; unknown < part_.unknowns; ++unknown)
    largest = std::max(largest, std::abs(strength(unknown)));
  if (std::isnormal(largest) &&
      (state.at_rest || std::ilogb(largest) > state.exponent + highest_exponent))
    rescale(state, std::ilogb(largest));
  const double factor = state.at_rest ? 0 : std::ldexp(1.0, -state.exponent);
  for (int64_t unknown = 0; unknown < part_.unknowns; ++unknown) {
    const double scaled = factor * strength(unknown);
    scaled_densities_[unknown * states_.size() + source] = to_single(scaled);
  }
  std::ranges::copy(density, last);
}

void FarHistory::rescale(SourceState& state, int exponent) {
  const double shrinking = std::ldexp(1.0, std::exchange(state.exponent, exponent) - exponent);
  if (std::exchange(state.at_rest, false)) return;
  const float factor = to_single(shrinking);
  state.for_each_block([&](ModeBlock& block) {
    for (float& value : block.at) value *= factor;
  });
}

void FarHistory::begin_generation(SourceState& state, int64_t generation) {
  const int64_t ring = std::ssize(state.generations);
  InnerWave& oldest = state.generations[generation % ring];
  const bool renews = generation % part_.parameters.generations == 0;
  const auto multiply = [&](const ModeColumn& column, int of_class, ModeBlock* modes) {
    add_generation(column.rows, &part_.tables.outer[column.first_block],
                   &state.sums[part_.outer.modes.place(column, of_class)],
                   part_.parameters.generations, renews, modes);
  };
  paths_.through_outer_box({&state.generations[(generation - 1) % ring], &oldest},
                           std::cref(multiply), std::array{&state.earlier});
  std::ranges::fill(oldest, Oscillators{});
}

void FarHistory::step_column(int64_t step, const ModeColumn& column, ModeBlock* modes) {
  const FastParameters& parameters = part_.parameters;
  const ModeTables& tables = part_.tables;
  const int classes = part_.inner.modes.classes();
  const int64_t channel_blocks = classes * column.rows;
  const int64_t group_blocks = int64_t{group_steps} * parameters.components();
  const int64_t generation = step / parameters.generation_steps % (parameters.generations + 1);
  const int64_t first_tap = tables.tap_place(column.first_block, 0, 0, 0);
  for (SourceState& state : states_) {
    for (int of_class = 0; of_class < classes; ++of_class) {
      const int64_t place = part_.inner.modes.place(column, of_class);
      const InnerModes inner{
          .blocks = column.rows,
          .constants = &tables.inner[column.first_block],
          .taps = &tables.taps[first_tap],
          .tap_group_stride = tables.tap_place(0, 0, group_steps, 0),
          .lanes_per_tap = tables.lanes_per_tap,
          .first_taps = &tables.first_taps[first_tap],
          .current = &state.generations[generation][place],
          .earlier = &state.earlier[place],
          .past = {&state.past[place * group_blocks], std::ssize(state.earlier) * group_blocks},
          .groups = tables.past_groups,
          .newest = step / group_steps % tables.past_groups,
          .step = static_cast<int>(step % group_steps)};
      ModeBlock* const first = modes + of_class * column.rows;
      ModeBlock* const last = first + (parameters.components() - 1) * channel_blocks;
      step_modes(inner,
                 {parameters.dipoles ? first : nullptr, parameters.monopoles ? last : nullptr});
    }
    modes += parameters.components() * channel_blocks;
  }
}

void FarHistory::finish_product(int source) {
  const FastParameters& parameters = part_.parameters;
  const double unit = std::ldexp(std::pow(parameters.spacing, parameters.dipoles ? 1 : 3),
                                 states_[source].exponent);
  const int64_t first = source * part_.unknowns;
  for (double& value : std::span(product_).subspan(first, part_.unknowns)) value *= unit;
  for (int64_t at = first + part_.first_monopole_unknown; at < first + part_.unknowns; ++at) {
    const double tested = product_[at];
    product_[at] = (tested - std::exchange(last_tested_[at], tested)) / parameters.step;
  }
}

}  // namespace tdbem
