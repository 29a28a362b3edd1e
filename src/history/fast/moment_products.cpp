#include "history/fast/moment_products.hpp"

namespace tdbem {
namespace {

/// Adds a wave that has been taken on by a sum of propagators.
void add_propagated(const Propagator& by, const Oscillators& wave, Oscillators& sum) {
  for (int i = 0; i < mode_lanes; ++i) {
    sum.value.at[i] += by.cosine.at[i] * wave.value.at[i] + by.sine_over.at[i] * wave.rate.at[i];
    sum.rate.at[i] += by.cosine.at[i] * wave.rate.at[i] - by.sine_times.at[i] * wave.value.at[i];
  }
}

/// The moments of two stages in a row, whose lags add up.
std::array<Oscillators, moment_count> after_stage(
    const std::array<Propagator, moment_count>& stage,
    const std::array<Oscillators, moment_count>& waves) {
  std::array<Oscillators, moment_count> result;
  add_propagated(stage[0], waves[0], result[0]);
  add_propagated(stage[0], waves[1], result[1]);
  add_propagated(stage[1], waves[0], result[1]);
  return result;
}

/// Σ_i lag_i^j weight first turn^i for i below `count`, with lag_i = first_lag + i lags_per_turn.
struct GeometricMoments {
  ExactPropagator first;
  ExactPropagator turn;
  int64_t count;
  double first_lag;
  double lags_per_turn;
  double weight;

  void store(std::array<Propagator, moment_count>& blocks, int lane) const {
    std::array<ExactPropagator, moment_count> sums;
    ExactPropagator term = first;
    for (int64_t i = 0; i < count; ++i, term = term * turn) {
      sums[0].add(weight, term);
      sums[1].add(weight * (first_lag + static_cast<double>(i) * lags_per_turn), term);
    }
    for (int j = 0; j < moment_count; ++j) sums[j].store(blocks[j], lane);
  }
};

}  // namespace

MomentProducts::MomentProducts(const FarPart& far, const Context& context)
    : far_(far), paths_(far, {}), inner_(far.tables.inner.size()), outer_(far.tables.outer.size()) {
  paths_.set_threads(context.threads());
  for (InnerWave& wave : waves_) wave.resize(inner_.size() * far.inner.modes.classes());
  const auto for_each_mode = [&](const ModeSet& modes, auto sum_lags) {
    parallel_for(context, "correction", modes.planes().own(), [&](int64_t plane, int) {
      for (const ModeColumn& column : modes.columns(plane))
        for (int64_t row = 0; row < column.rows; ++row)
          for (int lane = 0; lane < mode_lanes; ++lane)
            (this->*sum_lags)(column.first_block + row, lane);
    });
  };
  for_each_mode(far.inner.modes, &MomentProducts::sum_inner_lags);
  for_each_mode(far.outer.modes, &MomentProducts::sum_outer_lags);
}

void MomentProducts::sum_inner_lags(int64_t block, int lane) {
  const ModeTables& tables = far_.tables;
  const InnerConstants& constants = tables.inner[block];
  const int64_t steps = far_.parameters.generation_steps;
  const double per_step = 1 / static_cast<double>(steps);
  const double sinc = constants.sinc.at[lane];
  const ExactPropagator half_step = ExactPropagator::of(constants.half_step, lane);
  const ExactPropagator step = half_step * half_step;
  GeometricMoments{half_step, step, steps, 0, 1, sinc}.store(inner_[block].leaving, lane);
  GeometricMoments{step, step, steps, 2, 1, sinc * per_step}.store(inner_[block].returning, lane);

  std::array<double, moment_count> sums{};
  const auto add = [&](int64_t lag, double entry) {
    sums[0] += entry;
    sums[1] += entry * static_cast<double>(lag);
  };
  ExactPropagator wave = half_step;
  for (int64_t lag = 1; lag <= steps; ++lag, wave = wave * step)
    add(lag, static_cast<double>(steps + 1 - lag) * per_step * constants.gain.at[lane] * sinc *
                 sinc * wave.sine_over);
  for (int64_t lag = 1; lag <= far_.parameters.window_lags(); ++lag)
    add(lag, tables.taps[tables.tap_place(block, lane, lag - 1, 0)]);
  for (int j = 0; j < moment_count; ++j)
    inner_[block].within_generation[j].at[lane] = static_cast<float>(sums[j]);
}

void MomentProducts::sum_outer_lags(int64_t block, int lane) {
  const OuterConstants& constants = far_.tables.outer[block];
  GeometricMoments{ExactPropagator::identity(),
                   ExactPropagator::of(constants.generation, lane),
                   far_.parameters.generations,
                   0,
                   static_cast<double>(far_.parameters.generation_steps),
                   constants.gain.at[lane]}
      .store(outer_[block], lane);
}

void MomentProducts::multiply(std::span<const float> vector,
                              std::array<std::span<double>, moment_count> products) {
  const int classes = far_.inner.modes.classes();
  const auto through_inner_box = [&](std::span<double> product, const auto& change) {
    const auto multiply = [&](const ModeColumn& column, ModeBlock* modes) {
      const int64_t first = far_.inner.modes.place(column, 0);
      for (int64_t block = 0; block < classes * column.rows; ++block)
        change(inner_[column.first_block + block % column.rows], first + block, modes[block]);
    };
    paths_.through_inner_box(vector, std::cref(multiply), product);
  };

  through_inner_box(products[0], [&](const InnerSums& sums, int64_t place, ModeBlock& modes) {
    const auto waves = after_stage(sums.leaving, {Oscillators{{}, modes}});
    for (int j = 0; j < moment_count; ++j) waves_[j][place] = waves[j];
  });

  const auto in_outer_box = [&](const ModeColumn& column, int, ModeBlock* modes) {
    const int64_t rows = column.rows;
    for (int64_t row = 0; row < rows; ++row, ++modes) {
      const auto waves =
          after_stage(outer_[column.first_block + row],
                      {{{modes[0], modes[rows]}, {modes[2 * rows], modes[3 * rows]}}});
      for (int64_t j = 0; j < moment_count; ++j) {
        modes[2 * j * rows] = waves[j].value;
        modes[(2 * j + 1) * rows] = waves[j].rate;
      }
    }
  };
  const std::array both = {&waves_.front(), &waves_.back()};
  paths_.through_outer_box({both[0], both[1]}, std::cref(in_outer_box), both);

  for (int j = 0; j < moment_count; ++j) {
    through_inner_box(products[j], [&](const InnerSums& sums, int64_t place, ModeBlock& modes) {
      const auto waves = after_stage(sums.returning, {waves_[0][place], waves_[1][place]});
      for (int i = 0; i < mode_lanes; ++i)
        modes.at[i] = sums.within_generation[j].at[i] * modes.at[i] + waves[j].value.at[i];
    });
  }
}

}  // namespace tdbem
