#include <tdbem/solver.h>

#include <algorithm>
#include <limits>

#include "capi/context.hpp"
#include "capi/operator.hpp"
#include "capi/source.hpp"
#include "engine/engine.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

struct tdbem_solver_s {
  explicit tdbem_solver_s(const std::shared_ptr<const Operator>& op)
      : context(op->settings.context), engine(op) {
    engine.start({0, 1}, context.threads());
  }

  Context context;
  Engine engine;  ///< The solver's sources add up to one of the engine's.
  bool has_source = false;
  int64_t start = 0;  ///< The step at which it was created or resumed.
};

namespace {

/// Runs `work`, which does not communicate, so that a failure on one process is one on all.
template <class Work>
void collectively(tdbem_solver solver, const Work& work) {
  required(solver, "solver").context.processes.collectively(std::cref(work));
}

int64_t unknowns_of(tdbem_solver solver) { return solver->engine.op().discretisation->unknowns(); }

/// The bound keeps the index of every density within 64 bits.
void check_steps(tdbem_solver solver, int64_t steps, int64_t done) {
  const int64_t most = std::numeric_limits<int64_t>::max() / 2 / unknowns_of(solver) - done;
  if (steps < 0 || steps > most)
    fail(TDBEM_ERROR_ARGUMENT, "the number of steps must be from 0 to ", most, ", not ", steps);
}

/// Gives densities[steps][unknowns], unless that is empty.
void take_steps(tdbem_solver_s& solver, int64_t steps, std::span<double> densities) {
  Engine& engine = solver.engine;
  const Problem& problem = engine.op().discretisation->problem;
  const int64_t first = engine.step();
  Progress progress(solver.context, "marching");
  const auto report = [&] {
    progress.report(static_cast<double>(engine.step() - first) / static_cast<double>(steps));
  };
  bool grows = false;
  const auto note_growth = [&](int64_t) { grows = true; };
  const auto copy_out = [&](int64_t, int64_t step, std::span<const double> density) {
    if (!densities.empty()) std::ranges::copy(density, &densities[(step - first) * density.size()]);
  };
  engine.run(solver.context, steps, std::cref(copy_out), std::cref(report), std::cref(note_growth));
  const auto conclude = [&] {
    if (grows)
      solver.context.warn(
          text("the solution grows although the source has ended, and is wrong from before t = ",
               static_cast<double>(engine.step()) * problem.time_step(),
               " on: ", engine.op().advice_on_growth()));
    report();
  };
  if (problem.marches()) solver.context.processes.collectively(std::cref(conclude));
}

void run(tdbem_solver solver, int64_t steps, double* density, int64_t density_length, bool wanted) {
  std::span<double> output;
  collectively(solver, [&] {
    check_steps(solver, steps, solver->engine.step());
    if (wanted)
      output = output_array(density, density_length, "density", steps * unknowns_of(solver));
    if (!solver->has_source)
      fail(TDBEM_ERROR_STATE, "the solver has no source: call tdbem_solver_add_source first");
  });
  if (steps > 0) take_steps(*solver, steps, output);
}

}  // namespace

tdbem_status tdbem_solver_create(tdbem_operator op, tdbem_solver* solver) {
  return safe_call([&] {
    std::unique_ptr<tdbem_solver_s> created;
    assembled(op)->settings.context.processes.collectively([&] {
      required(solver, "solver");
      created = std::make_unique<tdbem_solver_s>(op->assembled);
    });
    *solver = created.release();
  });
}

tdbem_status tdbem_solver_destroy(tdbem_solver* solver) { return destroy_handle(solver, "solver"); }

tdbem_status tdbem_solver_set_context(tdbem_solver solver, tdbem_context context) {
  return safe_call([&] {
    collectively(solver, [&] {
      solver->engine.set_threads(required(context, "context").context.threads());
      solver->context = context->context;
      solver->context.processes = solver->engine.op().settings.context.processes;
    });
  });
}

tdbem_status tdbem_solver_add_source(tdbem_solver solver, tdbem_source source) {
  return safe_call([&] {
    collectively(solver, [&] {
      required(source, "source");
      if (solver->engine.step() != solver->start)
        fail(TDBEM_ERROR_STATE, "sources must be added before the first step");
      solver->engine.add_source(0, solver->context, source->source);
      solver->has_source = true;
    });
  });
}

tdbem_status tdbem_solver_step(tdbem_solver solver, double* density, int64_t density_length) {
  return safe_call([&] { run(solver, 1, density, density_length, true); });
}

tdbem_status tdbem_solver_run(tdbem_solver solver, int64_t steps, double* density,
                              int64_t density_length) {
  return safe_call([&] { run(solver, steps, density, density_length, density != nullptr); });
}

tdbem_status tdbem_solver_get_step_count(tdbem_solver solver, int64_t* steps) {
  return safe_call([&] { required(steps, "steps") = required(solver, "solver").engine.step(); });
}

tdbem_status tdbem_solver_resume(tdbem_solver solver, int64_t steps, const double* density,
                                 int64_t density_length) {
  return safe_call([&] {
    std::span<const double> past;
    collectively(solver, [&] {
      check_steps(solver, steps, 0);
      const int64_t unknowns = unknowns_of(solver);
      past = input_array(density, density_length, "density", unknowns);
      const int64_t given = density_length / unknowns;
      const int64_t needed = std::min(steps, solver->engine.op().fewest_steps_to_resume());
      if (given < needed || given > steps)
        fail(TDBEM_ERROR_ARGUMENT, "`density` holds ", given, " steps, but resuming after step ",
             steps, " takes from ", needed, " to ", steps);
      const auto bad = std::ranges::find_if(past, [](double q) { return !std::isfinite(q); });
      if (bad != past.end())
        fail(TDBEM_ERROR_ARGUMENT, "`density` is not finite in step ",
             steps - given + (bad - past.begin()) / unknowns);
    });
    solver->engine.resume(steps, past);
    solver->start = steps;
  });
}
