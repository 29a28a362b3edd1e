#include "driver/marching.hpp"

#include <cstdlib>
#include <memory>

namespace tdbem::io::driver {
namespace {

/// Steps go to the disk in blocks of about this wall time, which is what a kill can lose. Frequent
/// checkpoints shorten them, down to the second time.
constexpr double block_seconds = 0.25;
constexpr double least_block_seconds = 0.02;
/// Where the time allows, a block has this many steps, and more if they hold few values.
constexpr int64_t usual_block_steps = 32;
constexpr int64_t most_block_values = 1 << 17;
constexpr double gigabyte = 1e9;

}  // namespace

Marching::Marching(const Job& job, tdbem_problem problem, tdbem_operator op, tdbem_run run,
                   int64_t steps)
    : job_(job),
      run_(run),
      steps_(steps),
      unknowns_(count_of(problem, TDBEM_PROBLEM_UNKNOWNS)),
      pace_(1, std::max(usual_block_steps, most_block_values / unknowns_)),
      last_lag_(count_of(op, TDBEM_OPERATOR_LAST_LAG)),
      has_materials_(count_of(problem, TDBEM_PROBLEM_MATERIALS) > 0),
      solver_(decltype(solver_)::from(tdbem_solver_create, op)) {
  for (int64_t index = 0; index < count_of(run, TDBEM_RUN_SOURCES); ++index)
    check(tdbem_solver_add_source(solver_, OwnedSource::from(tdbem_run_create_source, run, index)));
}

void Marching::solve_at_once() {
  const int64_t length = steps_ * unknowns_;
  // Left untouched, it takes no memory before the solver has seen that there is enough for its own.
  std::unique_ptr<double, decltype(&std::free)> density(
      static_cast<double*>(std::calloc(length, sizeof(double))), std::free);
  collectively(job_.context, [&] {
    if (!density)
      fail(TDBEM_ERROR_MEMORY, "--time hat solves all ", steps_, " steps at once, and their ",
           std::ceil(sizeof(double) * static_cast<double>(length) / gigabyte),
           " GB do not fit in the memory; --time dg1 takes one at a time");
  });
  const Stopwatch watch;
  check(tdbem_solver_run(solver_, steps_, density.get(), length));
  seconds_ += watch.seconds();
  check(tdbem_run_rewind(run_));
  check(tdbem_run_append(run_, density.get(), length));
  check(tdbem_run_checkpoint(run_));
}

void Marching::resume_solver(int64_t done) {
  // A material remembers every step, so the solver is taken through all, a block at a time.
  const int64_t block = std::max(last_lag_, most_block_values / unknowns_ + 1);
  for (int64_t reached = 0; has_materials_ && reached < done; reached += block) {
    job_.monitor.announce("resuming");
    resume_at(std::min(reached + block, done), block);
  }
  if (!has_materials_) resume_at(done, last_lag_);
}

void Marching::resume_at(int64_t done, int64_t most_steps_read) {
  const int64_t recent = std::min(done, most_steps_read);
  std::vector<double> history;
  collectively(job_.context, [&] { history.resize(recent * unknowns_); });
  check(tdbem_run_get_density(run_, done - recent, recent, history.data(), std::ssize(history)));
  check(tdbem_solver_resume(solver_, done, history.data(), std::ssize(history)));
}

void Marching::take_steps(int64_t steps) {
  collectively(job_.context, [&] { density_.resize(steps * unknowns_); });
  const auto before = get<int64_t>(tdbem_solver_get_step_count, solver_);
  const Stopwatch watch;
  const tdbem_status status =
      tdbem_solver_run(solver_, steps, density_.data(), std::ssize(density_));
  seconds_ += watch.seconds();
  const std::string message = tdbem_last_error();
  // The steps before a failure are good.
  const int64_t taken = get<int64_t>(tdbem_solver_get_step_count, solver_) - before;
  check(tdbem_run_append(run_, density_.data(), taken * unknowns_));
  if (status != TDBEM_SUCCESS) throw Error(status, message);
}

void Marching::advance(double seconds) {
  const int64_t done = count_of(run_, TDBEM_RUN_STORED_STEPS);
  if (done > get<int64_t>(tdbem_solver_get_step_count, solver_)) resume_solver(done);
  const int64_t count =
      std::min(broadcast(job_.context,
                         pace_.steps_in(std::clamp(seconds, least_block_seconds, block_seconds))),
               steps_ - done);
  job_.monitor.set_stage("marching", done, count, steps_);
  const Stopwatch watch;
  take_steps(count);
  pace_.note(count, watch.seconds());
}

}  // namespace tdbem::io::driver
