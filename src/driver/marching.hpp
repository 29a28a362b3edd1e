#pragma once

#include "driver/pace.hpp"
#include "driver/tasks.hpp"

namespace tdbem::io::driver {

/// Takes a run from the steps that it has to `steps`.
class Marching {
 public:
  /// The run's sources are added here, so a failure changes nothing on disk.
  Marching(const Job& job, tdbem_problem problem, tdbem_operator op, tdbem_run run, int64_t steps);

  /// For a problem that marches: appends a block of steps, which takes at most about this long.
  void advance(double seconds);

  /// For one that does not: replaces all steps.
  void solve_at_once();

  /// The time spent in the solver alone.
  [[nodiscard]] double seconds() const { return seconds_; }

 private:
  void resume_solver(int64_t done);
  void resume_at(int64_t done, int64_t most_steps_read);
  void take_steps(int64_t steps);

  const Job& job_;
  tdbem_run run_;
  int64_t steps_;
  int64_t unknowns_;
  Pace pace_;
  int64_t last_lag_;
  bool has_materials_;
  Owned<tdbem_solver, tdbem_solver_destroy> solver_;
  std::vector<double> density_;
  double seconds_ = 0;
};

}  // namespace tdbem::io::driver
