#include "engine/receivers.hpp"

#include <algorithm>
#include <utility>

namespace tdbem {

void Receivers::add(Receiver receiver) {
  if (receiver.count == 0) return;
  width_ += list_.emplace_back(std::move(receiver)).count;
}

void Receivers::add(ReceiverKind kind, Traces for_all_sources) {
  Receiver receiver{kind, for_all_sources.count, {}};
  receiver.traces.emplace_back(std::move(for_all_sources));
  add(std::move(receiver));
}

void Receivers::add(ForceReceivers forces, const Discretisation& discretisation) {
  forces_ = std::move(forces);
  add(ReceiverKind::force, forces_.traces(discretisation));
}

void Receivers::choose_distant(const Discretisation& discretisation, double highest,
                               Sampling sampling) {
  // Setting up the equivalent sources takes as long as the filters of about so many.
  constexpr int64_t fewest_distant = 16;
  if (targets() < fewest_distant || !discretisation.subdomains.empty()) return;
  DistantTraces distant{DistantLayout(discretisation, highest, targets()), sampling};
  if (!distant.layout.is_suitable) return;
  for (int64_t column = 0; const Receiver& receiver : list_) {
    const int64_t first = std::exchange(column, column + receiver.count);
    const std::optional<Traces>& traces = receiver.of(0);
    if (!receiver.is_shared() || !traces) continue;
    for (const int64_t i : distant_indices(discretisation, distant.layout, *traces)) {
      const bool is_direction = traces->probes.empty();
      distant.targets.push_back({is_direction ? traces->directions[i] : traces->probes[i],
                                 is_direction, traces->own_lags[i], first + i});
      distant.steps_read =
          std::max(distant.steps_read, distant.layout.steps_read(traces->own_lags[i]));
    }
  }
  if (std::ssize(distant.targets) >= fewest_distant) distant_ = std::move(distant);
}

IndexRange Receivers::traces_of(ReceiverKind kind) const {
  IndexRange range;
  for (const Receiver& receiver : list_) {
    if (receiver.kind == kind)
      range.count += receiver.count;
    else if (range.count == 0)
      range.first += receiver.count;
  }
  return range;
}

Receivers::Place Receivers::place_of(int64_t trace) const {
  auto receiver = list_.begin();
  for (; trace >= receiver->count; ++receiver) trace -= receiver->count;
  return {*receiver, trace};
}

int64_t Receivers::delay(int64_t source, int64_t trace) const {
  const Place place = place_of(trace);
  const std::optional<Traces>& traces = place.receiver.of(source);
  return traces ? traces->own_lags[place.index].first : 0;
}

Traces surface_traces(const Discretisation& discretisation) {
  std::vector<int32_t> unknowns = free_unknowns(discretisation);
  const int64_t count = std::ssize(unknowns);
  const auto filter = [unknowns = std::move(unknowns)](int64_t trace) {
    return Filter{{{0, unknowns[trace], 1}}, {1}};
  };
  return {.count = count,
          .lags = {},
          .filter = filter,
          .probes = {},
          .own_lags = std::vector<LagBounds>(count)};
}

std::vector<int64_t> filtered_indices(IndexRange columns, std::span<const DistantTarget> targets) {
  std::vector<int64_t> indices;
  for (int64_t index = 0; index < columns.count; ++index)
    if (!std::ranges::binary_search(targets, columns.first + index, {}, &DistantTarget::column))
      indices.push_back(index);
  return indices;
}

Traces selected(const Traces& traces, std::vector<int64_t> indices) {
  Traces some{.count = std::ssize(indices), .lags = traces.lags, .filter = {}, .probes = {}};
  for (const int64_t index : indices) some.own_lags.push_back(traces.own_lags[index]);
  some.filter = [&traces, indices = std::move(indices)](int64_t i) {
    return traces.filter(indices[i]);
  };
  return some;
}

Traces without_delays(const Traces& traces, const Discretisation& discretisation) {
  std::vector<int32_t> series(discretisation.unknowns(), -1);
  int32_t count = 0;
  for (const int32_t unknown : free_unknowns(discretisation)) series[unknown] = count++;
  const auto filter = [&traces, series](int64_t trace) {
    const Filter whole = traces.filter(trace);
    Filter kept;
    auto weights = whole.weights.begin();
    for (const Filter::Segment& segment : whole.segments) {
      if (series[segment.series] >= 0) {
        kept.segments.push_back(
            {segment.lag - traces.own_lags[trace].first, series[segment.series], segment.count});
        kept.weights.insert(kept.weights.end(), weights, weights + segment.count);
      }
      weights += segment.count;
    }
    kept.segments.shrink_to_fit();
    kept.weights.shrink_to_fit();
    return kept;
  };
  Traces result{.count = traces.count, .lags = {}, .filter = filter, .probes = {}, .series = count};
  for (const LagBounds& own : traces.own_lags)
    result.lags.last = std::max(result.lags.last, own.last - own.first);
  return result;
}

}  // namespace tdbem
