#include "history/storage.hpp"

#include <algorithm>

#include "history/estimate.hpp"
#include "history/fast/fast_history.hpp"
#include "history/subdomain_sum.hpp"
#include "support/error.hpp"
#include "support/memory_limit.hpp"

namespace tdbem {
namespace {

/// A small problem keeps the exact history, and so the numbers of earlier releases, unless the fast
/// one saves so many seconds.
constexpr double least_saved_seconds = 2;

FastAccuracy accuracy_of(HistoryKind history) {
  return history == HistoryKind::fine ? FastAccuracy::fine : FastAccuracy::fast;
}

OperatorSettings with_history(OperatorSettings settings, HistoryKind history) {
  settings.history = history;
  if (history != HistoryKind::exact && !settings.has_tolerance)
    settings.accuracy.tolerance = settings.near_tolerance;
  return settings;
}

/// Process 0 decides on the time, and a history fits only if it does on all.
bool fast_is_better(const Discretisation& discretisation, const OperatorSettings& settings) {
  const Processes& processes = settings.context.processes;
  const auto allowed = static_cast<double>(allowed_bytes(processes, settings.memory_limit));
  const auto cost_of = [&](HistoryKind history) {
    Cost cost;
    processes.collectively([&] {
      Progress(settings.context, "set-up").report(0);
      cost = estimate_cost(discretisation, with_history(settings, history));
    });
    return cost;
  };
  const auto on_any = [&](bool holds) {
    double count = holds ? 1 : 0;
    processes.sum({&count, 1});
    return count > 0;
  };
  const Cost exact = cost_of(HistoryKind::exact);
  const bool exact_fits = !on_any(!(exact.bytes <= allowed));
  if (exact_fits && settings.history == HistoryKind::exact_if_it_fits) return false;
  const Cost fast = cost_of(HistoryKind::fast);
  if (!exact_fits) return on_any(processes.rank() == 0 && fast.bytes < exact.bytes);
  return !on_any(!(fast.bytes <= allowed)) &&
         on_any(processes.rank() == 0 && fast.seconds + least_saved_seconds < exact.seconds);
}

OperatorSettings for_subdomain(OperatorSettings settings, const Discretisation& whole,
                               const Discretisation& own) {
  settings.shortest_wavelength *= own.problem.speed / whole.problem.speed;
  return settings;
}

/// The subdomains share one factorisation.
CostParts cost_of_subdomains(const Discretisation& whole, const OperatorSettings& settings) {
  CostParts sum;
  sum.bytes = frequency_matrix_bytes(whole, settings);
  for (const Subdomain& subdomain : whole.subdomains) {
    const Discretisation& own = *subdomain.discretisation;
    const CostParts parts = cost_parts(own, for_subdomain(settings, whole, own));
    sum.bytes -= frequency_matrix_bytes(own, settings);
    for (double CostParts::*part : {&CostParts::bytes, &CostParts::tile_bytes,
                                    &CostParts::source_bytes, &CostParts::integration_seconds,
                                    &CostParts::grid_setup_seconds, &CostParts::tile_step_seconds,
                                    &CostParts::grid_step_seconds, &CostParts::serial_step_seconds})
      sum.*part += parts.*part;
    sum.last_lag = std::max(sum.last_lag, parts.last_lag);
    sum.steps = std::max(sum.steps, parts.steps);
    sum.sources_at_once = parts.sources_at_once;
    sum.further_source_share = parts.further_source_share;
  }
  return sum;
}

}  // namespace

bool has_fast_history(const Problem& problem, const OperatorSettings& settings) {
  return has_fast_elements(problem) && (!problem.has_subdomains() || settings.has_short_runs);
}

OperatorSettings with_history_chosen(const Discretisation& discretisation,
                                     OperatorSettings settings) {
  if (discretisation.problem.domain == Domain::frequency ||
      (discretisation.problem.has_subdomains() &&
       !has_fast_history(discretisation.problem, settings)))
    return with_history(std::move(settings), HistoryKind::exact);
  HistoryKind history = settings.history;
  if (history == HistoryKind::quickest || history == HistoryKind::exact_if_it_fits) {
    const bool is_open = has_fast_elements(discretisation.problem) &&
                         settings.storage == StorageKind::packed &&
                         (history == HistoryKind::exact_if_it_fits || !settings.has_entry_settings);
    history = is_open && fast_is_better(discretisation, settings) ? HistoryKind::fast
                                                                  : HistoryKind::exact;
  }
  if (history != HistoryKind::exact) {
    require_fast_elements(discretisation.problem);
    if (settings.storage != StorageKind::packed)
      fail(TDBEM_ERROR_UNSUPPORTED,
           "the fast history has no matrix for each lag, so it cannot use the storage suitesparse");
  }
  return with_history(std::move(settings), history);
}

CostParts cost_parts(const Discretisation& discretisation, const OperatorSettings& settings) {
  if (!discretisation.subdomains.empty()) return cost_of_subdomains(discretisation, settings);
  if (settings.history == HistoryKind::exact) return exact_cost(discretisation, settings);
  return fast_cost(discretisation, settings, accuracy_of(settings.history));
}

Cost estimate_cost(const Discretisation& discretisation, const OperatorSettings& settings) {
  const CostParts parts = cost_parts(discretisation, settings);
  const double arithmetic =
      parts.integration_seconds + parts.grid_setup_seconds + parts.steps * parts.tile_step_seconds;
  return {parts.bytes,
          seconds_to_start + arithmetic / effective_cores(settings.context, Work::arithmetic) +
              parts.steps *
                  (parts.serial_step_seconds +
                   parts.grid_step_seconds / effective_cores(settings.context, Work::grid_steps))};
}

std::unique_ptr<Storage> assemble_storage(const Discretisation& discretisation,
                                          const WeakForm& form, const OperatorSettings& settings,
                                          AssemblyCounts& counts) {
  const Context& context = settings.context;
  std::unique_ptr<Storage> storage;
  if (!discretisation.subdomains.empty()) {
    std::vector<std::unique_ptr<Storage>> storages;
    context.processes.collectively([&] { storages.reserve(discretisation.subdomains.size()); });
    counts = {};
    for (const Subdomain& subdomain : discretisation.subdomains) {
      const Discretisation& own = *subdomain.discretisation;
      AssemblyCounts own_counts;
      storages.push_back(assemble_storage(
          own, WeakForm(own), for_subdomain(settings, discretisation, own), own_counts));
      counts += own_counts;
    }
    context.processes.collectively(
        [&] { storage = make_sum_of_storages(discretisation, std::move(storages)); });
    return storage;
  }
  if (settings.history != HistoryKind::exact)
    return assemble_fast_storage(discretisation, form, accuracy_of(settings.history),
                                 settings.shortest_wavelength, settings.accuracy, context, counts);
  context.processes.collectively([&] {
    Tiles tiles = assemble_tiles(discretisation, form, settings.accuracy, context, counts);
    storage = settings.storage == StorageKind::suitesparse
                  ? make_sparse_storage(tiles, discretisation.unknowns(), context)
                  : make_packed_storage(std::move(tiles), discretisation.unknowns(), context);
  });
  return storage;
}

}  // namespace tdbem
