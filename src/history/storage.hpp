#pragma once

#include <tdbem/operator.h>

#include <optional>

#include "history/history.hpp"

// The one place that knows the kinds of history.
namespace tdbem {

enum class StorageKind { packed = TDBEM_STORAGE_PACKED, suitesparse = TDBEM_STORAGE_SUITESPARSE };

enum class HistoryKind {
  exact = TDBEM_HISTORY_EXACT,
  fast = TDBEM_HISTORY_FAST,
  fine = TDBEM_HISTORY_FINE,
  quickest = TDBEM_HISTORY_AUTO,
  exact_if_it_fits = TDBEM_HISTORY_EXACT_IF_FITS
};

/// See <tdbem/operator.h>.
struct OperatorSettings {
  Context context;
  Accuracy accuracy;
  StorageKind storage = StorageKind::packed;
  int64_t memory_limit = 0;
  HistoryKind history = HistoryKind::exact;
  int64_t expected_steps = 0;
  double shortest_wavelength = 0;  ///< Of a response's band, in the outermost fluid.
  /// Whether a run lasts no longer than a response usually may. See has_fast_history.
  bool has_short_runs = false;
  bool warns_of_walls = true;  ///< Not again for each further run of a response.
  /// Of the near entries of `fast` and `fine`, unless the user sets one. It is far below the error
  /// of the grid.
  double near_tolerance = 1e-5;
  bool has_tolerance = false;
  bool has_entry_settings = false;  ///< A tolerance, a method, an order or a storage.
};

/// Nothing holds the monopoles of a face that sound passes at zero frequency, so the rounding of
/// the fast history makes them drift. That stays out of hearing only in a short run.
bool has_fast_history(const Problem& problem, const OperatorSettings& settings);

/// The settings with the history that they ask for, and its default tolerance. If they leave the
/// choice open, all processes call it together. It throws if that history cannot serve the
/// problem's elements, and takes the exact one if a fast one would drift.
OperatorSettings with_history_chosen(const Discretisation& discretisation,
                                     OperatorSettings settings);

/// What this process needs to assemble and to march.
struct Cost {
  double bytes = 0;
  double seconds = 0;
};

/// The parts of such a cost. Times are those of one core of the model in estimate.hpp.
struct CostParts {
  double bytes = 0;         ///< With one source.
  double tile_bytes = 0;    ///< Of those, what this process's tiles keep.
  double source_bytes = 0;  ///< And what the past of the source takes.
  int sources_at_once = 1;
  double last_lag = 0;

  double integration_seconds = 0;
  double grid_setup_seconds = 0;

  double steps = 0;  ///< Each takes the following.
  double tile_step_seconds = 0;
  double grid_step_seconds = 0;
  double serial_step_seconds = 0;
  /// The share of a step that a further source takes, if it is marched together with others.
  double further_source_share = 1;
};

/// For a chosen history, from a sample of the tiles. It is quick for a problem of any size, and
/// does not communicate.
CostParts cost_parts(const Discretisation& discretisation, const OperatorSettings& settings);

/// Their sum, by which a history is chosen. To change it is to change the numbers of some runs.
Cost estimate_cost(const Discretisation& discretisation, const OperatorSettings& settings);

/// Assembles this process's share of a chosen history. All processes call it together.
std::unique_ptr<Storage> assemble_storage(const Discretisation& discretisation,
                                          const WeakForm& form, const OperatorSettings& settings,
                                          AssemblyCounts& counts);

}  // namespace tdbem
