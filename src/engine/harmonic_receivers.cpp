#include "engine/harmonic_receivers.hpp"

#include <numbers>

#include "support/simd_target.hpp"

namespace tdbem {
namespace {

/// Enough for the product with many sources to be quick.
constexpr int64_t traces_in_block = 16;

}  // namespace

HarmonicReceivers::HarmonicReceivers(const Discretisation& discretisation,
                                     const Receivers& receivers, Sampling sampling, double highest)
    : discretisation_(discretisation),
      receivers_(receivers),
      sampling_(sampling),
      waves_(discretisation, {}, highest),
      walls_(discretisation, highest),
      free_unknowns_(free_unknowns(discretisation)),
      unknowns_(std::ssize(free_unknowns_)) {
  simd_target();
  int64_t column = 0;
  for (const Receiver& receiver : receivers.list()) {
    for (int64_t source = 0; source < std::ssize(receiver.traces); ++source) {
      const std::optional<Traces>& traces = receiver.traces[source];
      if (!traces || receiver.kind == ReceiverKind::surface) continue;
      const auto undelayed =
          !traces->directions.empty() || receiver.kind == ReceiverKind::force
              ? nullptr
              : std::make_shared<Traces>(without_delays(*traces, discretisation));
      for (int64_t first = 0; first < receiver.count; first += traces_in_block)
        blocks_.push_back({&*traces,
                           undelayed,
                           {first, std::min(traces_in_block, receiver.count - first)},
                           column + first,
                           receiver.is_shared() ? std::nullopt : std::optional(source)});
    }
    column += receiver.count;
  }
}

std::vector<Complex> HarmonicReceivers::load_rows(const Block& block, double frequency) const {
  const bool is_force = block.traces->directions.empty();
  const auto walls = is_force ? walls_.at(frequency) : std::vector<FaceAdmittances>();
  const ForceReceivers& forces = receivers_.forces();
  std::vector<Complex> rows;
  std::vector<Complex> weights(discretisation_.unknowns());
  for (int64_t trace = block.indices.first; trace < block.indices.end(); ++trace) {
    if (is_force)
      waves_.fill_motion(forces.velocity(trace), 1 / forces.unit(trace), walls, weights);
    else
      waves_.fill_far_field(block.traces->directions[trace], frequency, weights);
    for (const int32_t unknown : free_unknowns_) rows.push_back(weights[unknown]);
  }
  return rows;
}

std::vector<Complex> HarmonicReceivers::filter_rows(const Block& block,
                                                    std::span<const Filter> filters,
                                                    double frequency) const {
  const double angle = 2 * std::numbers::pi * frequency * discretisation_.problem.time_step();
  std::vector<Complex> powers;
  for (int64_t lag = 0; lag <= block.undelayed->lags.last; ++lag)
    powers.push_back(std::polar(1.0, -angle * static_cast<double>(lag)));
  Complex of_time = discretisation_.components[0].trial.spectrum(angle);
  if (sampling_ == Sampling::step_mean) of_time *= TimeFunction::box().spectrum(angle);

  std::vector<Complex> rows(filters.size() * unknowns_);
  for (int64_t i = 0; i < std::ssize(filters); ++i) {
    const std::span<Complex> row = std::span(rows).subspan(i * unknowns_, unknowns_);
    const double* weight = filters[i].weights.data();
    for (const Filter::Segment& segment : filters[i].segments) {
      Complex sum = 0;
      for (const Complex& power : std::span(powers).subspan(segment.lag, segment.count))
        sum += *weight++ * power;
      row[segment.series] += sum;
    }
    const auto delay = static_cast<double>(block.traces->own_lags[block.indices.first + i].first);
    for (const Complex factor = std::polar(1.0, -angle * delay) / of_time; Complex & value : row)
      value *= factor;
  }
  return rows;
}

void HarmonicReceivers::apply(const Block& block, std::span<const Filter> filters, double frequency,
                              const Densities& densities, std::span<Complex> values) const {
  const int64_t first_source = block.source.value_or(0);
  const int64_t sources = block.source ? 1 : std::ssize(densities) / unknowns_;
  const int64_t count = block.indices.count;
  std::vector<Complex> products(sources * count);
  multiply_rows(
      block.undelayed ? filter_rows(block, filters, frequency) : load_rows(block, frequency),
      std::span(densities).subspan(first_source * unknowns_, sources * unknowns_), unknowns_,
      products);
  for (int64_t source = 0; source < sources; ++source)
    std::copy_n(&products[source * count], count,
                &values[(first_source + source) * receivers_.width() + block.column]);
}

void HarmonicReceivers::add_local_forces(double frequency, std::span<Complex> values) const {
  const ForceReceivers& forces = receivers_.forces();
  if (forces.count() == 0) return;
  const std::vector<Complex> terms = forces.local_terms(discretisation_, walls_.at(frequency));
  const int64_t first = receivers_.traces_of(ReceiverKind::force).first;
  for (int64_t i = 0; i < forces.count(); ++i)
    for (int64_t j = 0; j < forces.count(); ++j)
      values[forces.sources()[i] * receivers_.width() + first + j] += terms[i * forces.count() + j];
}

std::vector<std::vector<Complex>> HarmonicReceivers::receive(std::span<const double> frequencies,
                                                             std::span<const Densities> densities,
                                                             const Context& context,
                                                             const Poll& poll) {
  const Processes& processes = context.processes;
  const int64_t sources = std::ssize(densities[0]) / unknowns_;
  std::vector<std::vector<Complex>> values;
  const auto receive_block = [&](int64_t index, int, const Poll& own_poll) {
    if (index % processes.size() != processes.rank()) return;
    Block& block = blocks_[index];
    std::vector<Filter> fresh;
    int64_t bytes = 0;
    const bool lacks_filters = block.undelayed && block.filters.empty();
    for (int64_t i = block.indices.first; lacks_filters && i < block.indices.end(); ++i)
      bytes += fresh.emplace_back(block.undelayed->filter(i)).bytes();
    if (bytes > 0 && (free_bytes_ -= bytes) >= 0) block.filters.swap(fresh);
    for (size_t line = 0; line < frequencies.size(); ++line) {
      own_poll();
      apply(block, fresh.empty() ? block.filters : fresh, frequencies[line], densities[line],
            values[line]);
    }
  };
  processes.collectively([&] {
    values.assign(frequencies.size(), std::vector<Complex>(sources * receivers_.width()));
    const BlasThreads blas(1);
    parallel_for_polled(context.threads(), std::ssize(blocks_), poll, receive_block);
  });
  const IndexRange surface = receivers_.traces_of(ReceiverKind::surface);
  for (size_t line = 0; line < frequencies.size(); ++line) {
    processes.sum(real_numbers_of(values[line]));
    add_local_forces(frequencies[line], values[line]);
    for (int64_t source = 0; source < sources && surface.count > 0; ++source)
      std::copy_n(&densities[line][source * unknowns_], unknowns_,
                  &values[line][source * receivers_.width() + surface.first]);
  }
  return values;
}

}  // namespace tdbem
