#include "response/accuracy/solver_choice.hpp"

#include "history/fast/fast_history.hpp"
#include "response/cost.hpp"
#include "response/direct/direct_cost.hpp"
#include "response/marching_doubts.hpp"
#include "support/memory_limit.hpp"

namespace tdbem {
namespace {

/// Marching stays unless it takes this many times as long as the direct solver, and so many seconds
/// more. The models cannot tell less. On the user's mesh, marching gives the numbers of earlier
/// releases, so the second ratio holds there.
constexpr double least_gain_ratio = 1.2;
constexpr double least_gain_ratio_on_given_mesh = 1.6;
constexpr double least_gain_seconds = 0.15;

/// A right result may take so many seconds, or so many times as long as a wrong one.
constexpr double bearable_seconds = 900;
constexpr double bearable_ratio = 10;

double bearable_beside(double seconds) {
  return std::max(bearable_seconds, bearable_ratio * seconds);
}

Cost cost_with(const Run& run, HistoryKind history, const Goal& goal, int threads) {
  OperatorSettings settings = settings_of(run, goal);
  settings.context.requested_threads = threads;
  settings.history = history;
  return response_cost(run.plan(), with_history_chosen(*run.plan().discretisation, settings));
}

double most_direct_seconds(const Run& marched, const Goal& goal, bool marching_errs) {
  if (std::isnan(marched.seconds)) marched.seconds = cost_of(marched, goal).seconds;
  if (marching_errs) return bearable_beside(marched.seconds);
  return (marched.seconds - least_gain_seconds) /
         (marched.role == Run::Role::given ? least_gain_ratio_on_given_mesh : least_gain_ratio);
}

}  // namespace

OperatorSettings settings_of(const Run& run, const Goal& goal) {
  OperatorSettings settings;
  settings.history = run.history;
  settings.memory_limit = goal.memory_limit;
  settings.shortest_wavelength = run.plan().problem().speed / run.plan().settings.band.highest;
  settings.has_short_runs = run.plan().settings.duration == 0;
  settings.expected_steps = run.plan().expected_steps * std::ssize(run.plan().sources);
  return settings;
}

Cost cost_of(const Run& run, const Goal& goal, int threads) {
  return cost_with(run, run.history, goal, threads);
}

double allowed_bytes_of(const Goal& goal, const Context& context) {
  return static_cast<double>(allowed_bytes({}, goal.memory_limit)) *
         static_cast<double>(goal.memory_limit > 0 ? context.processes.size() : 1);
}

HistoryKind safe_history(const Run& run, const Goal& goal) {
  if (run.plan().is_direct()) return HistoryKind::exact;
  const bool may_be_fast = goal.history == HistoryKind::quickest &&
                           run.history != HistoryKind::exact &&
                           has_fast_elements(run.plan().problem());
  if (!may_be_fast || !fast_history_errs(run.plan())) return run.history;
  const bool is_bearable = cost_with(run, HistoryKind::exact, goal, 1).seconds <=
                           bearable_beside(cost_with(run, HistoryKind::fast, goal, 1).seconds);
  return is_bearable ? HistoryKind::exact_if_it_fits : run.history;
}

bool may_choose_solver(const Goal& goal, const ResponseSettings& settings) {
  return goal.solver == Solver::automatic && settings.duration == 0 && !settings.surface &&
         (goal.history == HistoryKind::quickest || goal.history == HistoryKind::exact) &&
         settings.problem.time_basis() != TimeBasis::dg1;
}

bool may_afford_direct(const Run& marched, const Goal& goal, bool marching_errs) {
  const auto unknowns = static_cast<double>(free_unknowns(*marched.plan().discretisation).size());
  return dense_bytes(unknowns) < allowed_bytes_of(goal, {}) &&
         least_direct_seconds(*marched.plan().discretisation) <
             most_direct_seconds(marched, goal, marching_errs);
}

bool is_direct_better(const Run& direct, const Run& marched, const Goal& goal, bool marching_errs) {
  const Cost cost = cost_of(direct, goal);
  return cost.bytes <= allowed_bytes_of(goal, {}) &&
         cost.seconds < most_direct_seconds(marched, goal, marching_errs) && has_dense_solver();
}

}  // namespace tdbem
