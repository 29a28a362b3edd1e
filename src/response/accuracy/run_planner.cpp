#include "response/accuracy/run_planner.hpp"

#include "history/fast/fast_history.hpp"
#include "response/absorbing_interior.hpp"
#include "response/accuracy/solver_choice.hpp"
#include "response/marching_doubts.hpp"
#include "support/accuracy_limits.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// The estimate at a fineness of 1, on most problems.
constexpr double error_at_unit_fineness = 0.08;
constexpr double coarsest_aim = 1.1;
/// A mesh that replaces the user's resolves the wave as well as six edges to its length do.
constexpr double coarsest_replacement = 0.8;

/// The step errs by a third of an accuracy of 2.2 % with this many in the shortest period.
constexpr double steps_for_known_error = 28;
constexpr double known_error_of_step = 0.022;

/// Where the shape and not the wave sets the edges, sound may cross four of them in a step. A
/// longer step would fill the first matrix.
constexpr double longest_step_over_suggested = 16;

/// Of the accuracy: what the end of a run may cost, which is about the root of its tail's share.
constexpr double share_of_end = 0.3;
/// And what the direct solver's interpolation may cost.
constexpr double share_of_interpolation = 0.1;
/// How much longer than usual a body may ring, unless the direct solver can take over. Nobody asked
/// for the runs that replace a given mesh.
constexpr double lengthening_on_request = 32;
constexpr double lengthening_unasked = 8;
constexpr int64_t most_faces_left_to_direct = 6000;
/// Beyond this the direct solver is not worth making a mesh to ask.
constexpr double most_faces_for_direct = 20000;

/// The accuracies from which the histories `fast` and `fine` serve, and the faces from which they
/// are quicker than `exact`. On a body that suits it, `fast` serves from the second.
constexpr double least_accuracy_of_fast = 0.02;
constexpr double least_accuracy_of_suited_fast = 0.01;
constexpr double least_accuracy_of_fine = 0.003;
constexpr double fewest_faces_for_fast = 300;
constexpr double fewest_faces_for_fine = 2500;

/// A comparison has edges and steps this much longer or shorter.
constexpr double comparison_ratio = 1.5;
/// That of a given mesh with so many faces is coarser still, and then adds a third to its time.
constexpr double fewest_faces_of_large_run = 4000;
constexpr double comparison_ratio_of_large_run = 1.7;
/// A run on fewer faces is compared with a finer one, since no much coarser mesh would do. The
/// second limit holds if its steps times its squared faces are more than a second or two of work.
constexpr double fewest_faces_to_coarsen = 250;
constexpr double fewest_faces_to_coarsen_long_run = 100;
constexpr double work_of_long_run = 5e8;
constexpr double fineness_of_finer_comparison = 0.9;
/// Its grading may take a coarser one up to this share of the faces.
constexpr double most_share_of_comparison = 0.55;
constexpr double coarsest_comparison = 4;

/// In faces: a finer mesh that has grown by less than the first is refined on until the second.
constexpr double least_growth = 1.1;
constexpr double wanted_growth = 1.5;
constexpr double further_refinement = 1.2;
constexpr int most_further_refinements = 10;

/// Collects the warnings of a run that may not be taken.
struct HeldWarnings {
  explicit HeldWarnings(Context given) : context(std::move(given)) {
    context.warning_user = this;
    context.warning = [](const char* message, void* user) {
      static_cast<HeldWarnings*>(user)->messages.emplace_back(message);
    };
  }
  HeldWarnings(const HeldWarnings&) = delete;
  HeldWarnings& operator=(const HeldWarnings&) = delete;
  ~HeldWarnings() = default;

  Context context;
  std::vector<std::string> messages;
};

HistoryKind history_for(const Goal& goal, const Plan& plan) {
  if (goal.history != HistoryKind::quickest || goal.accuracy == 0 ||
      goal.accuracy >= least_accuracy_of_fast)
    return goal.history;
  const Problem& problem = plan.problem();
  if (plan.is_direct() || !has_fast_elements(problem) || goal.accuracy < least_accuracy_of_fine)
    return HistoryKind::exact;
  const auto faces = static_cast<double>(problem.mesh->face_count());
  if (goal.accuracy >= least_accuracy_of_suited_fast && faces >= fewest_faces_for_fast &&
      suits_fast_history(plan))
    return HistoryKind::fast;
  return faces >= fewest_faces_for_fine ? HistoryKind::fine : HistoryKind::exact;
}

/// Of the even triangles that would have the same area-weighted size.
double typical_edge(const Mesh& mesh) {
  double total = 0;
  double weighted = 0;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    const Polygon polygon = mesh.polygon(face);
    const double own = area(polygon);
    total += own;
    weighted +=
        own * std::sqrt(own / static_cast<double>(polygon.size() - 2) / (std::numbers::sqrt3 / 4));
  }
  return weighted / total;
}

/// Whether a wall or its image faces a triangle from less than that one's diameter away.
bool has_thin_gap(const Problem& problem) {
  const Shape shape(*problem.mesh, problem.mirrors);
  for (int64_t triangle = 0; triangle < shape.facets().count(); ++triangle)
    if (const auto corners = shape.facets().corners(triangle);
        shape.thickness(triangle, centroid(corners)) < diameter(corners))
      return true;
  return false;
}

}  // namespace

double checked_accuracy(double accuracy) {
  if (!(accuracy >= finest_accuracy && accuracy <= coarsest_accuracy))
    fail(TDBEM_ERROR_ARGUMENT, "the accuracy must be from ", finest_accuracy, " to ",
         coarsest_accuracy, ", not ", accuracy);
  return accuracy;
}

double fineness_for(double accuracy) {
  return std::min(std::cbrt(accuracy / error_at_unit_fineness), coarsest_aim);
}

bool bears_rough_entries(const Run& run, const Goal& goal) {
  return run.role != Run::Role::given && goal.accuracy >= least_accuracy_of_suited_fast &&
         (run.history == HistoryKind::fast || run.history == HistoryKind::quickest) &&
         run.plan().settings.duration == 0 && suits_fast_history(run.plan()) &&
         !has_thin_gap(run.plan().problem());
}

double RunPlanner::aim() const {
  return std::min(fineness_for(goal_.accuracy),
                  goal_.meshing == Meshing::always ? coarsest_aim : coarsest_replacement);
}

const ProblemMesher& RunPlanner::mesher() {
  if (!mesher_) mesher_.emplace(geometry(), settings_);
  return *mesher_;
}

double RunPlanner::step_for(const ResponseSettings& settings) const {
  if (has_fixed_step()) return geometry().requested_time_step;
  Problem bare = settings.problem;
  bare.requested_time_step = 0;
  if (settings.is_direct) bare.domain = Domain::frequency;
  const double steps = steps_for_known_error * std::sqrt(known_error_of_step / goal_.accuracy);
  return std::min(
      usual_time_step(Discretisation(std::move(bare)), settings_.band, longest_step_over_suggested),
      1 / (steps * settings_.band.highest));
}

Run RunPlanner::planned(Run::Role role, double fineness, ResponseSettings settings,
                        const Context& context) const {
  if (goal_.accuracy > 0)
    settings.interpolation_error =
        std::min(usual_interpolation_error, share_of_interpolation * goal_.accuracy);
  Run run{role, fineness, goal_.history, std::make_unique<Response>(settings, context)};
  run.history = history_for(goal_, run.plan());
  run.history = safe_history(run, goal_);
  return run;
}

Run RunPlanner::run_of(Run::Role role, double fineness, ResponseSettings settings, double step,
                       const Context& context) const {
  settings.problem.requested_time_step = step;
  settings.checks_resolution = false;
  const double tail = std::pow(share_of_end * goal_.accuracy, 2);
  const double lengthening =
      goal_.meshing == Meshing::always ? lengthening_on_request : lengthening_unasked;
  const bool has_other_way = may_choose_solver(goal_, settings_) &&
                             settings.problem.mesh->face_count() <= most_faces_left_to_direct;
  if (role != Run::Role::comparison)
    settings.ending = {std::min(tail, negligible_tail), has_other_way ? 1 : lengthening, tail};
  else
    settings.keeps_surface = false;
  return planned(role, fineness, std::move(settings), context);
}

bool RunPlanner::prefers_direct(const Run& marched, const std::function<Run()>& plan_direct) const {
  const bool errs = marching_will_err(marched.plan());
  return may_afford_direct(marched, goal_, errs) &&
         is_direct_better(plan_direct(), marched, goal_, errs);
}

std::optional<Run> RunPlanner::direct_in_place_of(const Run& marched) const {
  if (!may_afford_direct(marched, goal_, true)) return std::nullopt;
  ResponseSettings settings = marched.plan().settings;
  settings.is_direct = true;
  settings.problem.requested_time_step = marched.step();
  Run direct = planned(marched.role, marched.fineness, std::move(settings), {});
  if (!is_direct_better(direct, marched, goal_, true)) return std::nullopt;
  return direct;
}

Run RunPlanner::given(bool is_direct, double step, const Context& context) {
  const bool is_fitted = goal_.geometry && goal_.geometry->mesh->crease_angle > 0;
  ResponseSettings settings = is_fitted ? mesher().posed_on(settings_.problem) : settings_;
  settings.is_direct = is_direct;
  if (settings.problem.requested_time_step == 0) settings.problem.requested_time_step = step;
  if (goal_.accuracy > 0 && goal_.accuracy < least_accuracy_of_fast) {
    if (settings.problem.requested_time_step == 0)
      settings.problem.requested_time_step = step_for(settings);
    settings.ending.tail = settings.ending.late_tail =
        std::min(std::pow(share_of_end * goal_.accuracy, 2), negligible_tail);
  }
  return planned(Run::Role::given, 0, std::move(settings), context);
}

Run RunPlanner::given(const Context& context) {
  if (!may_choose_solver(goal_, settings_))
    return given(goal_.solver == Solver::direct, 0, context);
  HeldWarnings warnings(context);
  Run marched = given(false, 0, warnings.context);
  if (prefers_direct(marched, [&] { return given(true, 0, {}); })) return given(true, 0, context);
  for (const std::string& warning : warnings.messages) context.warn(warning);
  return marched;
}

// Where the given mesh lacks grading, the comparison is the finer of the two, and shows that too.
Run RunPlanner::comparison(const Run& run, const Context& context) {
  const double edge = typical_edge(*run.plan().problem().mesh);
  const auto finish = [&](double fineness, ResponseSettings settings, double ratio) {
    settings.ending = run.plan().settings.ending;
    settings.is_direct = run.plan().is_direct();
    return run_of(Run::Role::comparison, fineness, std::move(settings), ratio * run.step(),
                  context);
  };
  const int64_t steps =
      std::max(run.response->steps(), run.plan().expected_steps) * std::ssize(settings_.sources);
  const bool is_long = static_cast<double>(steps) * run.faces() * run.faces() > work_of_long_run;
  if (run.fineness == 0 &&
      run.faces() < (is_long ? fewest_faces_to_coarsen_long_run : fewest_faces_to_coarsen)) {
    const MeshSizes finer{fineness_of_finer_comparison, edge / comparison_ratio};
    return finish(finer.fineness, mesher().make(finer, context), 1 / comparison_ratio);
  }

  const double ratio = run.fineness == 0 && run.faces() >= fewest_faces_of_large_run
                           ? comparison_ratio_of_large_run
                           : comparison_ratio;
  MeshSizes resolution{ratio * run.fineness, 0};
  if (run.fineness == 0) {
    // The rules of the mesher go as far as they can without undercutting the long edges.
    resolution = {1, ratio * edge};
    const double of_long_edges = mesher().fewest_faces({coarsest_comparison, resolution.edge});
    constexpr double search_ratio = 1.1;
    for (resolution.fineness = fineness_for(goal_.accuracy) / 2;
         mesher().fewest_faces(resolution) > search_ratio * of_long_edges;)
      resolution.fineness *= search_ratio;
  }
  for (;;) {
    ResponseSettings settings = mesher().make(resolution, context);
    const double excess =
        static_cast<double>(settings.problem.mesh->face_count()) /
        (most_share_of_comparison * std::pow(comparison_ratio / ratio, 2) * run.faces());
    if (excess <= 1 || resolution.fineness >= coarsest_comparison)
      return finish(resolution.fineness, std::move(settings), ratio);
    resolution.fineness =
        std::min(resolution.fineness * std::max(excess, usual_mesh_ratio), coarsest_comparison);
  }
}

ResponseSettings RunPlanner::on_new_mesh(double fineness, bool is_direct, const Context& context) {
  constexpr double rounding = 1e-12;
  const bool is_made = mesh_ahead_ && std::abs(mesh_ahead_->first - fineness) < rounding;
  ResponseSettings settings = is_made ? mesh_ahead_->second : mesher().make({fineness, 0}, context);
  settings.is_direct = is_direct;
  return settings;
}

// The solver is chosen for the last mesh, since runs with different solvers would differ in more
// than their meshes.
Run RunPlanner::first_mesh(bool needs_direct, const Context& context) {
  double fineness = aim() * usual_mesh_ratio;
  while (fineness * usual_mesh_ratio <= coarsest_aim) fineness *= usual_mesh_ratio;
  ResponseSettings settings =
      on_new_mesh(fineness, needs_direct || goal_.solver == Solver::direct, context);
  const auto trial = [&](double its_fineness, ResponseSettings own, bool is_direct) {
    own.is_direct = is_direct;
    return run_of(Run::Role::new_mesh, its_fineness, own, step_for(own), {});
  };
  // The direct solver's cost grows faster than the fast history's, so the first mesh may tell.
  const auto is_marching_ahead = [&] {
    const Run marched = trial(fineness, settings, false);
    return marched.history == HistoryKind::fast && !marching_will_err(marched.plan()) &&
           cost_of(marched, goal_).seconds <
               cost_of(trial(fineness, settings, true), goal_).seconds;
  };
  if (!settings.is_direct && may_choose_solver(goal_, settings_) &&
      fewest_faces(aim()) <= most_faces_for_direct && !is_marching_ahead()) {
    const ResponseSettings last = on_new_mesh(aim(), false, context);
    mesh_ahead_ = {aim(), last};
    settings.is_direct =
        prefers_direct(trial(aim(), last, false), [&] { return trial(aim(), last, true); });
  }
  const double step = first_step_ratio * step_for(settings);
  return run_of(Run::Role::new_mesh, fineness, std::move(settings), step, context);
}

Run RunPlanner::shorter_step(const Run& run, double ratio, const Context& context) const {
  return run_of(Run::Role::shorter_step, run.fineness, run.plan().settings, run.step() / ratio,
                context);
}

Run RunPlanner::finer_mesh(const Run& run, double ratio, const Context& context) {
  ResponseSettings settings = on_new_mesh(run.fineness / ratio, run.plan().is_direct(), context);
  const auto growth = [&] {
    return static_cast<double>(settings.problem.mesh->face_count()) / run.faces();
  };
  // Thin walls or gaps may have set all edges so far. Two such meshes would agree, and both err.
  if (growth() < least_growth) {
    for (int more = 0; more < most_further_refinements && growth() < wanted_growth; ++more) {
      ratio *= further_refinement;
      settings = on_new_mesh(run.fineness / ratio, run.plan().is_direct(), context);
    }
  }
  const double step = std::min(run.step(), step_for(settings));
  return run_of(Run::Role::new_mesh, run.fineness / ratio, std::move(settings), step, context);
}

}  // namespace tdbem
