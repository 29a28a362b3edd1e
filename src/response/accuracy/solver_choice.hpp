#pragma once

#include "response/accuracy/run.hpp"

// The choice of a solver and a history. It rests on models of one core, so that the same call makes
// the same choice with any threads. See docs/theory/direct.md.
namespace tdbem {

/// Those of a run's operator, without a context.
OperatorSettings settings_of(const Run& run, const Goal& goal);

/// Of one run with these threads, and with the history that the run would choose.
Cost cost_of(const Run& run, const Goal& goal, int threads = 1);

/// The bytes that the goal or the machine allows these processes together.
double allowed_bytes_of(const Goal& goal, const Context& context);

/// The run's history, or the exact one if it is left open and the fast one would err.
HistoryKind safe_history(const Run& run, const Goal& goal);

/// Whether the goal leaves the solver open for these settings.
bool may_choose_solver(const Goal& goal, const ResponseSettings& settings);

/// Rules the direct solver out, by its factors alone, before a run is planned for it.
bool may_afford_direct(const Run& marched, const Goal& goal, bool marching_errs);

/// Whether the direct run fits, and is either quicker or the only right one at a bearable cost.
bool is_direct_better(const Run& direct, const Run& marched, const Goal& goal, bool marching_errs);

}  // namespace tdbem
