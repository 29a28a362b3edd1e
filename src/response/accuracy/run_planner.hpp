#pragma once

#include "response/accuracy/problem_mesher.hpp"
#include "response/accuracy/response_error.hpp"

namespace tdbem {

/// Throws unless a response can be asked for it.
double checked_accuracy(double accuracy);

/// The fineness of a mesh on which a response usually has this accuracy.
double fineness_for(double accuracy);

/// Whether a run's near entries may be rough: nobody gave its mesh, the accuracy allows for it, and
/// its sound leaves too soon for any slow growth to show.
bool bears_rough_entries(const Run& run, const Goal& goal);

/// Chooses the mesh, the step, the history and the end of each run of a response. Its runs are
/// planned but not marched. It does not communicate, and its arguments must outlive it.
class RunPlanner {
 public:
  RunPlanner(const ResponseSettings& settings, const Goal& goal)
      : settings_(settings), goal_(goal) {}

  [[nodiscard]] const Problem& geometry() const {
    return goal_.geometry ? *goal_.geometry : settings_.problem;
  }

  /// Whether the user has chosen the time step.
  [[nodiscard]] bool has_fixed_step() const { return geometry().requested_time_step > 0; }

  /// The fineness on which the runs are expected to end.
  [[nodiscard]] double aim() const;

  /// That a mesh of this fineness has at least. It takes no time.
  [[nodiscard]] double fewest_faces(double fineness) {
    return mesher().fewest_faces({fineness, 0});
  }

  /// On the user's mesh, with the solver that suits.
  [[nodiscard]] Run given(const Context& context);
  /// The same with this solver. A `step` of 0 leaves the choice to the plan.
  [[nodiscard]] Run given(bool is_direct, double step, const Context& context);

  /// The same run with the direct solver, if marching has erred and that can be afforded.
  [[nodiscard]] std::optional<Run> direct_in_place_of(const Run& marched) const;

  /// A run that differs from `run` everywhere. It is much cheaper, unless that is very small.
  [[nodiscard]] Run comparison(const Run& run, const Context& context);

  /// The first on a mesh of the geometry. Its step is long, and the next run has that of the rest.
  /// All later runs keep its solver.
  [[nodiscard]] Run first_mesh(bool needs_direct, const Context& context);
  [[nodiscard]] Run shorter_step(const Run& run, double ratio, const Context& context) const;
  [[nodiscard]] Run finer_mesh(const Run& run, double ratio, const Context& context);

  /// By how much the first run's step is too long.
  static constexpr double first_step_ratio = 1.5;
  /// Between the edges of one mesh and the next, until the error is known.
  static constexpr double usual_mesh_ratio = 1.4;

 private:
  const ProblemMesher& mesher();
  /// It takes the mesh that the choice of the solver has made ahead, if that is the one.
  [[nodiscard]] ResponseSettings on_new_mesh(double fineness, bool is_direct,
                                             const Context& context);
  [[nodiscard]] bool prefers_direct(const Run& marched,
                                    const std::function<Run()>& plan_direct) const;
  [[nodiscard]] double step_for(const ResponseSettings& settings) const;
  [[nodiscard]] Run planned(Run::Role role, double fineness, ResponseSettings settings,
                            const Context& context) const;
  [[nodiscard]] Run run_of(Run::Role role, double fineness, ResponseSettings settings, double step,
                           const Context& context) const;

  const ResponseSettings& settings_;
  const Goal& goal_;
  std::optional<ProblemMesher> mesher_;
  std::optional<std::pair<double, ResponseSettings>> mesh_ahead_;
};

}  // namespace tdbem
