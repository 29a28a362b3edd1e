/* bench_cancel LEVEL STEPS: prints the longest that a host could wait for a cancellation, in
 * seconds, during the assembly, the marching and the probes of sphere:LEVEL with T = 20. That is
 * the longest gap between two progress reports, plus the time that a call takes to give up. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tdbem/tdbem.h>

#include "check.h"
#include "clock.h"

enum { PROBES = 200 };

static double last_report, longest_gap, cancel_at = INFINITY;

static int on_progress(const char* stage, double fraction, void* user) {
  (void)stage;
  (void)user;
  const double now = seconds_now();
  longest_gap = fmax(longest_gap, now - last_report);
  last_report = now;
  return fraction >= cancel_at;
}

/* Makes the call twice: cancelled half way, and to its end. */
#define TIME_CANCELLING(call)                                                       \
  do {                                                                              \
    longest_gap = 0;                                                                \
    cancel_at = 0.5;                                                                \
    last_report = seconds_now();                                                    \
    if ((call) != TDBEM_ERROR_CANCELLED) check(tdbem_set_last_error(1, "went on")); \
    const double giving_up = seconds_now() - last_report;                           \
    cancel_at = INFINITY;                                                           \
    last_report = seconds_now();                                                    \
    check(call);                                                                    \
    printf("%g\n", fmax(longest_gap, seconds_now() - last_report) + giving_up);     \
  } while (0)

int main(int argc, char** argv) {
  if (argc != 3) return EXIT_FAILURE;
  const int64_t steps = atoi(argv[2]);
  tdbem_context context;
  tdbem_mesh mesh;
  tdbem_problem problem;
  tdbem_operator op;
  int64_t unknowns;
  check(tdbem_context_create(&context));
  check(tdbem_context_set_progress_callback(context, on_progress, NULL));
  check(tdbem_mesh_create_sphere(atoi(argv[1]), &mesh));
  check(tdbem_problem_create(mesh, &problem));
  check(tdbem_problem_set_time_step(problem, 20.0 / (double)steps));
  check(tdbem_problem_get_count(problem, TDBEM_PROBLEM_UNKNOWNS, &unknowns));
  check(tdbem_operator_create(problem, &op));
  check(tdbem_operator_set_context(op, context));
  TIME_CANCELLING(tdbem_operator_assemble(op));

  tdbem_signal signal;
  tdbem_source source;
  tdbem_solver solver;
  double* density = calloc((size_t)(steps * (unknowns + PROBES)), sizeof *density);
  if (density == NULL) return EXIT_FAILURE;
  check(tdbem_signal_create_paper(&signal));
  check(tdbem_source_create_uniform(signal, &source));
  check(tdbem_solver_create(op, &solver));
  check(tdbem_solver_add_source(solver, source));
  TIME_CANCELLING(tdbem_solver_run(solver, steps, density, steps * unknowns));

  double xyz[3 * PROBES];
  tdbem_field field;
  for (int i = 0; i < 3 * PROBES; ++i) xyz[i] = 2 + sin(i);
  check(tdbem_field_create_probes(problem, xyz, 3 * PROBES, &field));
  check(tdbem_field_set_context(field, context));
  TIME_CANCELLING(tdbem_field_evaluate(field, 0, density, steps * unknowns, 0, steps,
                                       density + steps * unknowns, steps * PROBES));
  return EXIT_SUCCESS;
}
