#include "potentials/distant/distant_field.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "potentials/distant/interpolation.hpp"
#include "support/simd_target.hpp"

namespace tdbem {
namespace {

/// Of the central difference of sixth order, for 1, 2 and 3 steps ahead.
constexpr std::array<double, DistantLayout::difference_reach> difference_weights = {
    3.0 / 4, -3.0 / 20, 1.0 / 60};

/// Of a snapshot's greatest number. Smaller ones are dropped, since subnormal numbers are slow.
constexpr double least_snapshot_share = 1e-15;

/// A round holds the strengths of all its snapshots.
constexpr int64_t most_steps_of_round = 64;

}  // namespace

DistantField::DistantField(const Discretisation& discretisation, const DistantLayout& layout,
                           Sampling sampling, std::span<const DistantTarget> targets,
                           std::span<const int32_t> unknowns, const Context& context)
    : discretisation_(discretisation),
      layout_(layout),
      sources_(discretisation, unknowns, layout.cell, context),
      taps_(interpolation_taps(discretisation, layout, sampling)) {
  for (const int32_t unknown : unknowns)
    for (const Component& component : discretisation.components)
      if (unknown >= component.offset && unknown < component.offset + component.size)
        layers_.push_back(component.layer);
  const Processes& processes = context.processes;
  for (int64_t i = processes.rank(); i < std::ssize(targets); i += processes.size()) {
    const DistantTarget& given = targets[i];
    const double scale = (given.is_direction ? layout.cell : 1) / (4 * std::numbers::pi);
    Target& target = targets_.emplace_back(Target{{}, scale, given.column});
    for (const Image& image : discretisation.images)
      target.listeners.push_back(listener_of(given, image));
    bins_ = std::max(bins_, given.lags.last - given.lags.first + 2 * layout.overhang + 1);
  }
}

// The field of the surface's image is its own at the image of the target.
Listener DistantField::listener_of(const DistantTarget& target, const Image& image) const {
  const double step_length = discretisation_.problem.step_length();
  Vec3 place = image.of_direction(target.place);
  double nearness = 0;
  double path = -dot(target.place, image.of_point(sources_.centre));
  if (!target.is_direction) {
    const Vec3 from_centre = image.of_point(target.place) - sources_.centre;
    path = norm(from_centre);
    nearness = layout_.cell / std::max(path, layout_.cell);
    place = nearness / layout_.cell * from_centre;
  }
  const auto single = [](double value) { return static_cast<float>(value); };
  return {{single(place.x), single(place.y), single(place.z)},
          single(nearness),
          single(norm(place)),
          single(image.sign * (target.is_direction ? 1 : nearness)),
          single(path / step_length + static_cast<double>(layout_.overhang - target.lags.first)),
          single(layout_.cell / step_length)};
}

/// In the units of the cells.
std::vector<double> DistantField::densities_at(const Round& round, const Snapshot& snapshot) const {
  const std::span<const double> densities = round.channels[snapshot.channel].densities;
  const int64_t unknowns = std::ssize(layers_);
  const double steps_per_cell = layout_.cell / discretisation_.problem.step_length();
  std::vector<double> values(unknowns);
  for (int64_t unknown = 0; unknown < unknowns; ++unknown) {
    const auto at = [&](int64_t offset) {
      const int64_t step = snapshot.step + offset;
      return step < 0 ? 0 : densities[(step - round.first_step) * unknowns + unknown];
    };
    if (layers_[unknown] != Layer::single_of_rate) {
      values[unknown] = at(0) * (layers_[unknown] == Layer::single ? layout_.cell : 1);
      continue;
    }
    for (int64_t j = 1; j <= DistantLayout::difference_reach; ++j)
      values[unknown] += steps_per_cell * difference_weights[j - 1] * (at(j) - at(-j));
  }
  return values;
}

void DistantField::add_batch(Round& round, std::span<const Snapshot> snapshots) const {
  const int width = std::ssize(snapshots) > snapshot_multiple ? most_snapshots : snapshot_multiple;
  Batch batch{
      {snapshots.begin(), snapshots.end()}, width, AlignedArray<float>(sources_.size() * width)};
  AlignedArray<float> densities(std::ssize(layers_) * width);
  for (size_t lane = 0; lane < snapshots.size(); ++lane) {
    const std::vector<double> values = densities_at(round, snapshots[lane]);
    double greatest = std::numeric_limits<double>::min();
    for (const double value : values) greatest = std::max(greatest, std::abs(value));
    batch.snapshots[lane].scale = greatest;
    for (size_t unknown = 0; unknown < values.size(); ++unknown)
      if (const double share = values[unknown] / greatest; std::abs(share) > least_snapshot_share)
        densities.data()[unknown * width + lane] = static_cast<float>(share);
  }
  spread_snapshots(sources_, densities.data(), width, batch.strengths.data());
  round.batches.push_back(std::move(batch));
}

void DistantField::evaluate(const Context& context, int64_t first_step, IndexRange steps,
                            std::span<const Channel> channels) const {
  simd_target();
  if (targets_.empty() || channels.empty()) return;
  const int64_t provisional = layout_.provisional_samples();
  Round round{channels, first_step, {steps.first - provisional, provisional + steps.count}};
  int64_t done = steps.first;
  const auto is_stale = [&](const Channel& channel) {
    return channel.arrivals->end != steps.first || channel.arrivals->sums.empty();
  };
  if (std::ranges::any_of(channels, is_stale)) {
    const int64_t first_heard = first_arrival(steps.first) + layout_.overhang - bins_ + 1;
    done = std::max<int64_t>(first_heard + DistantLayout::difference_reach, 0);
    for (const Channel& channel : channels)
      channel.arrivals->sums.assign(targets_.size() * arrival_steps(), 0.0);
  }
  for (; done < steps.end(); done = round.steps.end()) {
    round.gives_traces = done >= steps.first;
    const int64_t end = round.gives_traces ? steps.end() : steps.first;
    round.steps = {done, std::min(most_steps_of_round, end - done)};
    take(context, round);
  }
  for (const Channel& channel : channels) channel.arrivals->end = steps.end();
}

void DistantField::take(const Context& context, Round round) const {
  // A round without a snapshot of its own needs the last one again, to continue it.
  const int64_t interval = layout_.interval;
  const int64_t begin = std::max<int64_t>(round.steps.first - DistantLayout::difference_reach, 0);
  const int64_t end = round.steps.end() - DistantLayout::difference_reach;
  int64_t first = (begin + interval - 1) / interval * interval;
  if (first >= end && first > 0 && round.gives_traces) first -= interval;
  std::vector<Snapshot> snapshots;
  for (size_t channel = 0; channel < round.channels.size(); ++channel)
    for (int64_t step = first; step < end; step += interval) snapshots.push_back({channel, step});
  for (std::span<const Snapshot> left = snapshots; !left.empty();) {
    const size_t count = std::min<size_t>(most_snapshots, left.size());
    add_batch(round, left.first(count));
    left = left.subspan(count);
  }
  parallel_for(context, "field", std::ssize(targets_),
               [&](int64_t index, int) { take_for_target(round, index); });
}

// Each step of the arrivals adds its snapshots in their order, so it does not matter how the steps
// are divided into rounds.
void DistantField::take_for_target(Round& round, int64_t index) const {
  const Target& target = targets_[index];
  const IndexRange steps = round.steps;
  const int64_t kept = arrival_steps();
  const int64_t length = steps.count + kept;
  const int64_t origin = first_arrival(steps.first);
  const size_t channels = round.channels.size();
  // The last snapshot is held for the steps that have not been taken, apart from the others.
  std::vector<double> sums(channels * length), held(channels * length);
  for (size_t c = 0; c < channels; ++c)
    std::copy_n(&round.channels[c].arrivals->sums[index * kept], kept, &sums[c * length]);

  for (Batch& batch : round.batches) {
    AlignedArray<float> memory(bins_ * batch.width);
    float* const bins = memory.data();
    for (const Listener& listener : target.listeners)
      delay_and_sum(sources_, batch.strengths.data(), batch.width, listener, bins);
    for (size_t lane = 0; lane < batch.snapshots.size(); ++lane) {
      const Snapshot& snapshot = batch.snapshots[lane];
      const auto add = [&](std::vector<double>& to, int64_t step, int64_t count) {
        const double scale = target.scale * snapshot.scale;
        const int64_t first = snapshot.channel * length + step - layout_.overhang - origin;
        for (int64_t bin = 0; bin < std::min(count, bins_); ++bin)
          to[first + bin] += scale * bins[bin * batch.width + lane];
      };
      const int64_t ready = snapshot.step + DistantLayout::difference_reach;
      if (ready >= steps.first) add(sums, snapshot.step, bins_);
      if (ready + layout_.interval < steps.end()) continue;
      const int64_t last_heard = steps.end() + layout_.ahead + layout_.overhang;
      for (int64_t step = snapshot.step; (step += layout_.interval) < last_heard;)
        add(held, step, last_heard - step);
    }
  }

  std::vector<double> samples;
  for (size_t c = 0; c < channels; ++c) {
    const Channel& channel = round.channels[c];
    double* const own = &sums[c * length];
    std::copy_n(own + steps.count, kept, &channel.arrivals->sums[index * kept]);
    if (!round.gives_traces) continue;
    for (int64_t k = 0; k < length; ++k) own[k] += held[c * length + k];
    samples.assign(layout_.provisional_samples() + steps.count, 0.0);
    for (size_t j = 0; j < taps_.size(); ++j)
      for (size_t k = 0; k < samples.size(); ++k) samples[k] += taps_[j] * own[k + j];
    const int64_t columns = std::ssize(channel.traces) / round.samples.count;
    const int64_t first_row = origin + layout_.behind - round.samples.first;
    for (int64_t k = 0; k < std::ssize(samples); ++k)
      channel.traces[(first_row + k) * columns + target.column] = samples[k];
  }
}

}  // namespace tdbem
