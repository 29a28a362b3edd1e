#include "response/accuracy/convergence_study.hpp"

#include "history/fast/fast_history.hpp"
#include "response/absorbing_interior.hpp"
#include "response/accuracy/solver_choice.hpp"
#include "response/frequencies.hpp"
#include "support/accuracy_limits.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// Of the accuracy: what a new mesh or step aims for, and the step's error that is let stand.
constexpr double share_of_mesh = 0.75;
constexpr double share_of_step = 0.35;
constexpr double most_share_of_step = 0.5;

/// The order of the mesh's error that the next mesh is chosen by.
constexpr double expected_order = 2.6;
/// Closer runs differ by chance, and between runs further apart the order matters too much.
constexpr double least_ratio = 1.3;
constexpr double greatest_mesh_ratio = 1.65;
constexpr double greatest_step_ratio = 3;
constexpr size_t most_runs = 16;

/// A mesh that nobody asked for has about this many faces at most. Its run takes no longer than so
/// many seconds of one core, or than a few times the given one's.
constexpr double most_faces_unasked = 5500;
constexpr double most_seconds_unasked = 300;
constexpr double most_time_ratio_unasked = 3;

/// The likely error at a given mesh's rims over the accuracy: from the first on the mesh may be
/// replaced, and from the second on it will be.
constexpr double least_doubtful_excess = 0.6;
constexpr double least_certain_excess = 1.5;
/// In doubt, the price rises by up to this share. A replacement takes two or three times as long in
/// all, so the price is then within a factor of 2 either way.
constexpr double doubtful_surcharge = 0.8;
/// A shorter job has a high price as it is.
constexpr double least_doubtful_seconds = 2;

/// It saves a third of the assembly, and changes a response by about 0.02 %. In a thin gap it can
/// make the sound grow.
constexpr double rough_tolerance = 1e-4;

/// A resonance is too sharp for the plain error if meeting that would take more than these.
constexpr double most_faces_for_resonance = 5000;
constexpr double most_growth_for_resonance = 2;

Context without_warnings(Context context) {
  context.warning = nullptr;
  return context;
}

double mesh_ratio_for(double error, double accuracy) {
  return std::pow(error / (share_of_mesh * accuracy), 1 / expected_order);
}

double step_ratio_for(double error, double accuracy) {
  return std::sqrt(error / (share_of_step * accuracy));
}

bool is_within_reach(const ResponseError& estimate, const Run& run, double accuracy) {
  const double faces = run.faces() * std::pow(mesh_ratio_for(estimate.of_mesh, accuracy), 2);
  return estimate.total <= accuracy ||
         !(faces > std::max(most_faces_for_resonance, most_growth_for_resonance * run.faces()) ||
           step_ratio_for(estimate.of_step, accuracy) > greatest_step_ratio);
}

/// Whether the failure is of this run alone, so that an earlier one's results stand.
bool spares_earlier_runs(const Error& error) { return error.status() != TDBEM_ERROR_CANCELLED; }

}  // namespace

ConvergenceStudy::ConvergenceStudy(ResponseSettings settings, Goal goal, const Context& context)
    : settings_(std::move(settings)), goal_(std::move(goal)), planner_(settings_, goal_) {
  if (settings_.surface) goal_.accuracy = 0;
  if (may_choose_solver(goal_, settings_) && pressure_needs_direct_solver(settings_))
    goal_.solver = Solver::direct;
  if (goal_.accuracy == 0 || goal_.meshing != Meshing::always) {
    runs_.push_back(planner_.given(context));
    return;
  }
  check_time_step(geometry().requested_time_step, settings_.band.highest, context);
  runs_.push_back(planner_.first_mesh(false, context));
}

bool ConvergenceStudy::is_finished() const {
  return result_ || (goal_.accuracy == 0 && !may_switch_solver() && runs_[0].is_marched());
}

bool ConvergenceStudy::may_switch_solver() const {
  return may_choose_solver(goal_, settings_) && !runs_.back().plan().is_direct() &&
         runs_.back().role != Run::Role::comparison;
}

std::vector<double> ConvergenceStudy::default_frequencies() const {
  const Run* solved = &present();
  if (!result_ && solved != runs_.data() &&
      (!solved->is_marched() || solved->role == Run::Role::comparison))
    --solved;
  double narrowest = Box::far;
  for (const Resonance& resonance : solved->response->strong_resonances())
    narrowest = std::min(narrowest, 2 * resonance.half_width);
  return tdbem::default_frequencies(runs_[0].plan(), narrowest);
}

Response& ConvergenceStudy::result() const {
  present().response->require_results();
  if (!is_finished())
    fail(TDBEM_ERROR_STATE, "the response's error is not known yet: call tdbem_response_refine");
  return *present().response;
}

OperatorSettings ConvergenceStudy::operator_settings(const Run& run, const Context& context) const {
  OperatorSettings settings = settings_of(run, goal_);
  settings.context = context;
  settings.warns_of_walls = &run == runs_.data();
  if (bears_rough_entries(run, goal_)) settings.near_tolerance = rough_tolerance;
  return settings;
}

void ConvergenceStudy::advance(const std::shared_ptr<const Operator>& op, const Context& context,
                               int64_t steps) {
  Run& run = runs_[result_.value_or(runs_.size() - 1)];
  // A run that has begun must go on with the same history, also after a failure.
  const bool was_solved = run.is_marched();
  if (!was_solved && op->discretisation == run.plan().discretisation)
    run.history = op->settings.history;
  run.response->advance(op, context, steps);
  if (!was_solved && is_finished())
    op->settings.context.processes.collectively(
        [&] { run.response->warn_of_result(run.history, context); });
}

bool ConvergenceStudy::has_estimate(size_t index) const {
  const auto is_marched = [&](size_t i, Run::Role role) {
    return i < runs_.size() && runs_[i].role == role && runs_[i].is_marched();
  };
  if (runs_[index].role == Run::Role::comparison || !runs_[index].is_marched()) return false;
  size_t meshes = 0;
  for (size_t i = 0; i <= index; ++i) meshes += is_marched(i, Run::Role::new_mesh) ? 1 : 0;
  return meshes > 1 || is_marched(index + 1, Run::Role::comparison);
}

const ResponseError& ConvergenceStudy::estimate_of(size_t index,
                                                   std::span<const double> frequencies,
                                                   const Context& context) {
  if (known_ && known_->index == index && std::ranges::equal(known_->frequencies, frequencies))
    return known_->estimate;
  auto [plain, by_resonances] = estimate_error(runs_, index, frequencies, context);
  Run& run = runs_[index];
  const bool is_plain = run.fineness == 0 || by_resonances.total >= plain.total ||
                        is_within_reach(plain, run, goal_.accuracy);
  known_ = {
      index, {frequencies.begin(), frequencies.end()}, std::move(is_plain ? plain : by_resonances)};
  if (has_estimate(index)) run.error = known_->estimate.total;
  return known_->estimate;
}

const ResponseError* ConvergenceStudy::estimate(std::span<const double> frequencies,
                                                const Context& context) {
  (void)result();
  if (!result_ || !has_estimate(*result_)) return nullptr;
  return &estimate_of(*result_, frequencies, context);
}

std::string ConvergenceStudy::obstacle_to(Run& run, const Context& context) const {
  const std::string what =
      text("a run on ", run.faces(), " faces with a step of ", three_digits(run.step()));
  const Problem& problem = run.plan().problem();
  if (problem.panel_size > most_steps_across_face / 10 * problem.step_length())
    return text(what, " would need too many steps to cross a face");
  if (goal_.meshing == Meshing::if_needed && run.role != Run::Role::comparison) {
    if (run.faces() > most_faces_unasked)
      return text("that would take about ", two_digits(run.faces()), " faces");
    // Sound that rang for longer than expected in the last run will do so again.
    const auto seconds = [&](const Run& own, const Run& marched) {
      return cost_of(own, goal_).seconds *
             std::max(1.0, static_cast<double>(marched.response->steps()) /
                               static_cast<double>(marched.plan().expected_steps) / 2);
    };
    if (seconds(run, runs_.back()) >
        std::max(most_seconds_unasked, most_time_ratio_unasked * seconds(runs_[0], runs_[0])))
      return text(what, " would take long");
  }
  const auto fits = [&] {
    return cost_of(run, goal_, context.threads()).bytes <= allowed_bytes_of(goal_, context);
  };
  if (fits()) return {};
  if (run.history == HistoryKind::exact && goal_.history == HistoryKind::quickest &&
      !run.plan().is_direct() && has_fast_elements(problem)) {
    run.history = HistoryKind::fine;
    if (fits()) return {};
  }
  return text(what, " does not fit in the memory");
}

ConvergenceStudy::Decision ConvergenceStudy::replace_given_mesh(const ResponseError& estimate,
                                                                const Context& context) {
  if (goal_.meshing == Meshing::never) return {{}, "the mesh is fixed"};
  if (!(estimate.of_mesh > share_of_mesh * goal_.accuracy))
    return {{}, "the sound is cut off, which a longer duration mends"};
  return first_replacement(context);
}

ConvergenceStudy::Decision ConvergenceStudy::first_replacement(const Context& context) {
  // The first new mesh is of no use without the next.
  if (const double faces = planner_.fewest_faces(planner_.aim()); faces > most_faces_unasked)
    return {{}, text("a better mesh would have more than ", two_digits(faces), " faces")};
  Run first = planner_.first_mesh(runs_[0].plan().is_direct(), context);
  Run second = planner_.finer_mesh(first, least_ratio, context);
  if (std::string obstacle = obstacle_to(second, context); !obstacle.empty()) return {{}, obstacle};
  return {std::move(first)};
}

ConvergenceStudy::Decision ConvergenceStudy::improve(const ResponseError& estimate,
                                                     const Context& context) {
  const Run& last = runs_.back();
  const double accuracy = goal_.accuracy;
  if (runs_.size() >= most_runs)
    return {{}, text("it has not fallen enough in ", most_runs, " runs")};
  const bool may_shorten = !planner_.has_fixed_step();
  const bool has_mesh_error = !std::isnan(estimate.of_mesh);
  // The step comes first, while the mesh is cheap.
  if (may_shorten && estimate.of_step > most_share_of_step * accuracy) {
    const double ratio =
        std::clamp(step_ratio_for(estimate.of_step, accuracy), least_ratio, greatest_step_ratio);
    Run run = planner_.shorter_step(last, ratio, context);
    std::string obstacle = obstacle_to(run, context);
    if (obstacle.empty()) return {std::move(run)};
    if (has_mesh_error && estimate.of_mesh < estimate.of_step) return {{}, obstacle};
  }
  const double rest = std::sqrt(std::pow(estimate.total, 2) - std::pow(estimate.of_mesh, 2));
  if (has_mesh_error && estimate.of_mesh < std::max(rest, accuracy) / 2) {
    if (estimate.of_step > estimate.of_end && estimate.of_step > rest / 2)
      return {{}, "the time step is too long"};
    return {{},
            estimate.of_end > rest / 2 ? "the sound is cut off, which a longer duration mends"
                                       : "the history is not exact"};
  }

  double ratio = RunPlanner::usual_mesh_ratio;
  if (has_mesh_error) {
    const double in_all = std::max(mesh_ratio_for(estimate.of_mesh, accuracy), least_ratio);
    const double meshes = std::ceil(std::log(in_all) / std::log(greatest_mesh_ratio));
    ratio = std::max(std::pow(in_all, 1 / meshes), least_ratio);
  }
  for (;; ratio = std::max(ratio / 1.15, least_ratio)) {
    Run run = planner_.finer_mesh(last, ratio, context);
    std::string obstacle = obstacle_to(run, context);
    if (obstacle.empty()) return {std::move(run)};
    if (ratio > least_ratio) continue;
    if (has_mesh_error) return {{}, obstacle};
    return {planner_.comparison(last, context)};
  }
}

ConvergenceStudy::Decision ConvergenceStudy::decide(std::span<const double> frequencies,
                                                    const Context& context) {
  const size_t index = runs_.size() - 1;
  const Run& last = runs_[index];
  if (last.role == Run::Role::given) {
    Run run = planner_.comparison(last, context);
    if (std::string obstacle = obstacle_to(run, context); !obstacle.empty()) return {{}, obstacle};
    return {std::move(run)};
  }
  if (last.role == Run::Role::comparison) {
    const ResponseError& estimate = estimate_of(index - 1, frequencies, context);
    if (estimate.total <= goal_.accuracy) return {};
    return index == 1 ? replace_given_mesh(estimate, context)
                      : Decision{{}, "a finer mesh does not fit"};
  }
  if (index == 0 || runs_[index - 1].role == Run::Role::comparison)
    return {planner_.shorter_step(last, RunPlanner::first_step_ratio, context)};
  const ResponseError& estimate = estimate_of(index, frequencies, context);
  if (has_estimate(index) && estimate.total <= goal_.accuracy) return {};
  return improve(estimate, context);
}

bool ConvergenceStudy::switch_solver(const Context& context) {
  std::optional<Run> direct;
  context.processes.collectively([&] {
    const Run& last = runs_.back();
    if (!last.response->doubts(last.history).empty()) direct = planner_.direct_in_place_of(last);
  });
  if (std::ranges::min(value_of_each_process(context.processes, direct ? 1 : 0)) == 0 || !direct)
    return false;
  runs_.back() = std::move(*direct);
  known_.reset();
  expected_.reset();
  return true;
}

void ConvergenceStudy::refine(std::span<const double> frequencies, Context context) {
  if (is_finished() || (may_switch_solver() && switch_solver(context))) return;
  if (goal_.accuracy == 0) return stop(frequencies, "", context);
  Decision decision;
  const Processes& processes = context.processes;
  processes.collectively([&] {
    runs_.back().response->require_results();
    try {
      decision = decide(frequencies, without_warnings(context));
    } catch (const Error& error) {
      if (!spares_earlier_runs(error)) throw;
      decision = {{}, text("a further run failed: ", error.what())};
    }
  });
  // The free memory may differ between the processes, and all must make the same run.
  const auto differs = [&](double own) {
    const std::vector<double> all = value_of_each_process(processes, own);
    return std::ranges::count(all, own) != std::ssize(all);
  };
  const std::optional<Run>& run = decision.run;
  if (differs(run ? run->faces() * run->step() *
                        static_cast<double>(1 + static_cast<int>(run->history))
                  : 0))
    decision = {{}, "a further run does not fit on all processes"};
  if (decision.run)
    runs_.push_back(std::move(*decision.run));
  else
    stop(frequencies, decision.reason, context);
}

void ConvergenceStudy::stop(std::span<const double> frequencies, const std::string& reason,
                            const Context& context) {
  if (is_finished()) return;
  context.processes.collectively([&] {
    runs_[0].response->require_results();
    if (!runs_.back().is_marched()) runs_.pop_back();
    size_t best = runs_.size() - (runs_.back().role == Run::Role::comparison ? 2 : 1);
    if (best > 0 && runs_[0].role == Run::Role::given &&
        !(has_estimate(best) && estimate_of(best, frequencies, context).total < runs_[0].error))
      best = 0;
    if (has_estimate(best)) estimate_of(best, frequencies, context);
    result_ = best;
    warn_of_result(frequencies, reason, context);
  });
}

void ConvergenceStudy::warn_of_result(std::span<const double> frequencies,
                                      const std::string& reason, const Context& context) {
  const Run& run = present();
  run.response->warn_of_result(run.history, context);
  if (goal_.accuracy == 0) return;
  if (&run != runs_.data() && runs_[0].role == Run::Role::given)
    context.warn(text("on ", runs_[0].faces(), " faces the estimated error was ",
                      per_cent(runs_[0].error), ", so the results are from a new mesh of ",
                      run.faces(), " faces; --accuracy none keeps the first"));
  const std::string since = reason.empty() ? "" : text(", since ", reason);
  const ResponseError* const found = estimate(frequencies, context);
  if (found == nullptr) return context.warn(text("the error could not be estimated", since));
  if (found->total <= goal_.accuracy) return;
  size_t worst = 0;
  for (const std::vector<double>& errors : found->errors)
    if (const auto at = std::ranges::find(errors, found->total); at != errors.end())
      worst = at - errors.begin();
  context.warn(
      text("the estimated error is ", per_cent(found->total), " at the frequency ",
           three_digits(frequencies[worst]), ", and stays above ", per_cent(goal_.accuracy), since,
           goal_.meshing == Meshing::always ? ""
           : goal_.meshing == Meshing::never
               ? "; --accuracy without --max-edge (TDBEM_MESHING_ALWAYS) makes a mesh that suits"
               : "; --accuracy (TDBEM_MESHING_ALWAYS) goes on until it is met"));
}

const std::vector<Run>& ConvergenceStudy::expected_runs(const Context& context) {
  if (!expected_) expected_ = plan_ahead(context);
  return *expected_;
}

void ConvergenceStudy::add_usual_runs(const Run& first, std::vector<Run>& runs,
                                      const Context& context) {
  runs.push_back(planner_.shorter_step(first, RunPlanner::first_step_ratio, context));
  while (runs.back().fineness > least_ratio * planner_.aim()) {
    Run run = planner_.finer_mesh(runs.back(), RunPlanner::usual_mesh_ratio, context);
    if (!obstacle_to(run, context).empty()) break;
    runs.push_back(std::move(run));
  }
}

std::vector<Run> ConvergenceStudy::plan_ahead(const Context& context) {
  std::vector<Run> runs;
  const Context quiet = without_warnings(context);
  if (goal_.accuracy == 0) return runs;
  try {
    if (runs_[0].role != Run::Role::given) {
      add_usual_runs(runs_[0], runs, quiet);
      return runs;
    }
    runs.push_back(planner_.comparison(runs_[0], quiet));
    add_likely_replacement(runs, quiet);
  } catch (const Error& error) {
    if (!spares_earlier_runs(error)) throw;
  }
  return runs;
}

void ConvergenceStudy::add_likely_replacement(std::vector<Run>& runs, const Context& context) {
  if (goal_.meshing != Meshing::if_needed) return;
  const double excess = likely_error_at_rims(runs_[0].plan()) / goal_.accuracy;
  if (excess < least_doubtful_excess) return;
  const double seconds = cost_of(runs_[0], goal_).seconds + cost_of(runs[0], goal_).seconds;
  if (excess < least_certain_excess && seconds < least_doubtful_seconds) return;
  std::optional<Run> first = first_replacement(context).run;
  if (!first) return;
  std::vector<Run> further;
  add_usual_runs(*first, further, context);
  further.insert(further.begin(), std::move(*first));
  if (excess >= least_certain_excess) {
    std::ranges::move(further, back_inserter(runs));
    return;
  }
  // The comparison stays last, since the results are still expected from the given mesh.
  double spare = doubtful_surcharge * seconds;
  for (Run& run : further) {
    spare -= cost_of(run, goal_).seconds;
    if (spare < 0) break;
    runs.insert(runs.end() - 1, std::move(run));
  }
}

}  // namespace tdbem
