#include "response/cost.hpp"

#include <algorithm>
#include <cmath>

#include "history/estimate.hpp"
#include "response/blocks.hpp"
#include "response/direct/direct_cost.hpp"
#include "response/impulse_response.hpp"
#include "response/ringing.hpp"
#include "response/tail.hpp"
#include "support/memory_limit.hpp"

namespace tdbem {
namespace {

// The figures are fitted to the jobs of the benchmark's section `prices`.

/// The sound of a body without hollows lasts this much longer than the shortest run.
constexpr double further_round_trips = 0.25;
/// The tail is the last quarter of a run.
constexpr double steps_over_ringing = 4.0 / 3;
/// The modes that graze a room's absorbing walls outlast Sabine's time by a factor of 1.5 to 2.
constexpr double steps_over_sabine = 1.6;

/// With constant weights, the true time over that of the model that chooses the history.
constexpr double constant_integration_ratio = 0.55;

// On one core of a recent server.
constexpr double seconds_per_fresh_byte = 2e-9;
constexpr double seconds_per_computed_weight = 40e-9;
constexpr double seconds_per_applied_weight = 0.085e-9;
constexpr double seconds_per_checked_sample = 15e-9;
constexpr double seconds_per_monopole_weight = 40e-9;
/// For each vector of snapshots.
constexpr double seconds_per_spread_weight = 2e-9;
constexpr double seconds_per_heard_monopole = 3e-9;

/// Where a source's own past is so large, marching a second with it would take a third more memory
/// and save only a sixth of the time.
constexpr double bytes_of_large_source = 6e8;

/// All tests of the tail cost at most so many of the last.
constexpr double most_tail_checks = 20;

/// The estimate of the tiles comes from a sample, and this share of it is certain.
constexpr double certain_tile_share = 0.8;
/// Traces of less than this share of the memory are not worth that estimate.
constexpr double negligible_memory_share = 0.01;

double trace_bytes(const Plan& plan, int64_t steps) {
  return sizeof(double) * static_cast<double>(plan.receivers.width()) * static_cast<double>(steps) *
         static_cast<double>(plan.sources.size());
}

/// They all begin at t = 0 or before, and end when the last one has stopped ringing.
double impulse_surplus(const Plan& plan) {
  const IndexRange probes = plan.receivers.traces_of(ReceiverKind::probe);
  if (probes.count == 0) return 0;
  double earliest = Box::far;
  double latest = -Box::far;
  for (int64_t probe = 0; probe < probes.count; ++probe) {
    double time = plan.first_time(0, probes.first + probe);
    if (plan.settings.quantity == Quantity::head_related)
      time -= norm(plan.settings.probes[probe]) / plan.problem().speed;
    earliest = std::min(earliest, time);
    latest = std::max(latest, time);
  }
  const auto [first, last] = std::ranges::minmax(plan.sources, {}, &TimedSource::centre);
  return std::max(latest - first.centre + post_ringing(plan), 0.0) +
         std::max(last.centre - earliest, 0.0);
}

int64_t least_steps(const Plan& plan) {
  if (plan.settings.duration > 0) return plan.most_steps;
  return std::min(plan.passage + plan.round_trip, plan.most_steps);
}

int64_t likely_steps(const Plan& plan) {
  if (plan.settings.duration > 0) return plan.most_steps;
  auto steps = static_cast<double>(least_steps(plan));
  if (plan.is_room()) {
    steps = std::max(steps, steps_over_sabine * static_cast<double>(plan.expected_steps));
  } else {
    const double ringing =
        trace_hollows(*plan.discretisation, plan.settings.band.highest, negligible_tail)
            .ringing_time;
    steps += std::max(further_round_trips * static_cast<double>(plan.round_trip),
                      steps_over_ringing * ringing / plan.problem().time_step());
  }
  const auto block = static_cast<double>(short_block);
  return static_cast<int64_t>(
      std::min(block * std::ceil(steps / block), static_cast<double>(plan.most_steps)));
}

double free_count(const Plan& plan) {
  return static_cast<double>(std::ranges::count(plan.discretisation->constrained, false));
}

Cost history_cost(const Plan& plan, const OperatorSettings& chosen, double steps) {
  const CostParts parts = cost_parts(*plan.discretisation, chosen);
  const auto sources = static_cast<double>(plan.sources.size());
  const double together = std::min<double>(sources, sources_worth_marching_together(plan, parts));
  // The filters read a copy of one source's recent steps.
  const double bytes =
      parts.bytes + (together - 1) * parts.source_bytes +
      (together + (plan.receivers.distant() ? 0 : 1)) * recent_bytes(plan, parts.last_lag);

  const double passes = std::ceil(sources / together);
  const bool has_weights = WeakForm(*plan.discretisation).integrands.weighted();
  const double assembly =
      parts.integration_seconds * (has_weights ? 1 : constant_integration_ratio) +
      parts.grid_setup_seconds;
  const double step = (parts.tile_step_seconds + parts.grid_step_seconds) /
                          effective_cores(chosen.context, Work::grid_steps) +
                      parts.serial_step_seconds;
  return {bytes, seconds_to_start + assembly / effective_cores(chosen.context, Work::arithmetic) +
                     (passes + (sources - passes) * parts.further_source_share) * steps * step};
}

/// The filter of one trace stands for all.
Cost filter_cost(const Plan& plan, const Receiver& receiver, std::span<const int64_t> filtered,
                 const Context& context, double steps) {
  const auto first = std::ranges::find_if(receiver.traces, &std::optional<Traces>::has_value);
  if (first == receiver.traces.end() || !*first || filtered.empty()) return {};
  const Traces& traces = **first;
  const Filter used =
      without_delays(traces, *plan.discretisation).filter(filtered[filtered.size() / 2]);
  const auto computed_weights =
      static_cast<double>(traces.filter(filtered[filtered.size() / 2]).weights.size());
  const double count = std::ceil(static_cast<double>(filtered.size()) /
                                 static_cast<double>(context.processes.size()));
  const auto sources = static_cast<double>(plan.sources.size());
  const auto block = static_cast<double>(steps_of_longest_block(plan));

  // Filters that are not kept are computed for each block of each source.
  const double blocks = sources * std::ceil(steps / block);
  const double all_bytes = count * static_cast<double>(used.bytes());
  const double kept = blocks > 1 || block == short_block
                          ? std::min<double>(all_bytes, Field::default_cache_bytes)
                          : 0;
  const double computations =
      (receiver.is_shared() ? 1 : sources) + (blocks - 1) * (1 - kept / std::max(all_bytes, 1.0));
  const double each =
      computations * computed_weights * seconds_per_computed_weight +
      sources * steps * static_cast<double>(used.weights.size()) * seconds_per_applied_weight;
  return {kept, count * each / std::min<double>(count, context.threads())};
}

Cost distant_cost(const Plan& plan, const DistantTraces& distant, const Context& context,
                  double steps) {
  const DistantLayout& layout = distant.layout;
  const auto sources = static_cast<double>(plan.sources.size());
  const double targets = std::ceil(static_cast<double>(distant.targets.size()) /
                                   static_cast<double>(context.processes.size()));
  // A shape function is about two edges across.
  const double weights =
      free_count(plan) *
      std::pow(EquivalentSources::stencil + 2 * plan.problem().panel_size / layout.cell, 3);
  const double snapshots = sources * short_block / static_cast<double>(layout.interval);
  const double vectors = std::ceil(snapshots / snapshot_multiple);
  const double heard =
      targets * static_cast<double>(plan.discretisation->images.size()) * layout.monopoles;
  const double threads = context.threads();
  const double each =
      weights * seconds_per_spread_weight + heard * seconds_per_heard_monopole / threads;
  return {sizeof(float) * (weights + layout.monopoles * vectors * snapshot_multiple) +
              sizeof(double) * sources * targets * static_cast<double>(distant.steps_read),
          weights * seconds_per_monopole_weight / threads + steps / short_block * vectors * each};
}

Cost recording_cost(const Plan& plan, const Context& context, int64_t steps) {
  const auto sources = static_cast<double>(plan.sources.size());
  const double bytes = trace_bytes(plan, steps);
  const double checks =
      std::min(1 + static_cast<double>(steps - least_steps(plan)) / short_block, most_tail_checks);
  const auto threads = std::min<int64_t>(context.threads(), plan.receivers.width());
  // The test of the tail reads a copy of one source's traces.
  return {bytes + bytes / sources, checks * bytes / sizeof(double) * seconds_per_checked_sample /
                                       static_cast<double>(threads)};
}

/// A pass would refuse these too, but only after the assembly.
void require_room_beside_tiles(const Plan& plan, const OperatorSettings& chosen, int64_t allowed) {
  const double traces = trace_bytes(plan, plan.expected_steps);
  if (traces < negligible_memory_share * static_cast<double>(allowed)) return;
  const CostParts parts = cost_parts(*plan.discretisation, chosen);
  // The assembly has better advice on an operator that is too large by itself.
  if (parts.bytes > static_cast<double>(allowed)) return;
  require_memory(traces + certain_tile_share * parts.tile_bytes, allowed,
                 "the response's list of traces, with the matrices,",
                 "use fewer probes or sources");
}

}  // namespace

double recent_bytes(const Plan& plan, double last_lag) {
  return sizeof(double) * free_count(plan) *
         (std::max(static_cast<double>(steps_read_by_receivers(plan)), last_lag) +
          static_cast<double>(steps_of_longest_block(plan)));
}

int sources_worth_marching_together(const Plan& plan, const CostParts& parts) {
  const double each = parts.source_bytes + recent_bytes(plan, parts.last_lag);
  return each > std::max(bytes_of_large_source, parts.tile_bytes / 2) ? 1 : parts.sources_at_once;
}

RunLength run_length(const Plan& plan) {
  return {least_steps(plan), likely_steps(plan), impulse_surplus(plan)};
}

Cost response_cost(const Plan& plan, const OperatorSettings& chosen) {
  if (plan.is_direct()) return direct_cost(plan, chosen);
  const int64_t steps = likely_steps(plan);
  Cost total;
  const auto add = [&](const Cost& part) {
    total.bytes += part.bytes;
    total.seconds += part.seconds + part.bytes * seconds_per_fresh_byte;
  };
  add(history_cost(plan, chosen, static_cast<double>(steps)));
  std::span<const DistantTarget> distant_targets;
  if (const std::optional<DistantTraces>& distant = plan.receivers.distant()) {
    distant_targets = distant->targets;
    add(distant_cost(plan, *distant, chosen.context, static_cast<double>(steps)));
  }
  for (int64_t column = 0; const Receiver& receiver : plan.receivers.list()) {
    add(filter_cost(plan, receiver, filtered_indices({column, receiver.count}, distant_targets),
                    chosen.context, static_cast<double>(steps)));
    column += receiver.count;
  }
  add(recording_cost(plan, chosen.context, steps));
  return total;
}

void require_room_for_traces(const Plan& plan, int64_t held, const OperatorSettings& chosen,
                             bool is_assembled, double result_bytes) {
  const Processes& processes = chosen.context.processes;
  const int64_t allowed = allowed_bytes(processes, chosen.memory_limit);
  processes.collectively([&] {
    if (held == 0 && !is_assembled && !plan.is_direct())
      require_room_beside_tiles(plan, chosen, allowed);
    // What is free has already lost the traces of a resumed run.
    const double traces = plan.is_direct() ? sweep_bytes(plan, likely_frequencies(plan) / 2)
                                           : trace_bytes(plan, least_steps(plan));
    require_memory(traces + result_bytes, chosen.memory_limit > 0 ? allowed : allowed + held,
                   "the response with its results",
                   "use fewer probes, directions, sources or frequencies");
  });
}

}  // namespace tdbem
