/* A host that owns the time loop. It gives the pressure on a unit sphere through a callback, takes
 * one step at a time, and reads a probe after each. Prints t and the pressure at (0, 0, 2). */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tdbem/tdbem.h>

enum { STEPS = 80 };
static const double dt = 0.1;

static void check(tdbem_status status) {
  if (status == TDBEM_SUCCESS) return;
  fprintf(stderr, "%s: %s\n", tdbem_status_string(status), tdbem_last_error());
  exit(EXIT_FAILURE);
}

/* The host's own model of the surface; `user` points to its amplitude. */
static double pressure(double t, void* user) { return *(double*)user * exp(-(t - 4) * (t - 4)); }

int main(void) {
  tdbem_mesh mesh;
  tdbem_problem problem;
  tdbem_operator op;
  int64_t unknowns;
  check(tdbem_mesh_create_sphere(2, &mesh));
  check(tdbem_problem_create(mesh, &problem));
  check(tdbem_problem_set_time_step(problem, dt));
  check(tdbem_problem_get_count(problem, TDBEM_PROBLEM_UNKNOWNS, &unknowns));
  check(tdbem_operator_create(problem, &op));
  check(tdbem_operator_assemble(op));

  double amplitude = 3;
  const double position[3] = {0, 0, 2};
  tdbem_signal signal;
  tdbem_source source;
  tdbem_solver solver;
  tdbem_field probe;
  check(tdbem_signal_create_callback(pressure, &amplitude, &signal));
  check(tdbem_source_create_uniform(signal, &source));
  check(tdbem_solver_create(op, &solver));
  check(tdbem_solver_add_source(solver, source));
  check(tdbem_field_create_probes(problem, position, 3, &probe));

  /* The solver and the probe keep what they need of these. */
  check(tdbem_source_destroy(&source));
  check(tdbem_signal_destroy(&signal));
  check(tdbem_operator_destroy(&op));
  check(tdbem_problem_destroy(&problem));
  check(tdbem_mesh_destroy(&mesh));

  /* A long run would keep only the steps that tdbem_field_get_window names. */
  double* density = malloc((size_t)(STEPS * unknowns) * sizeof *density);
  if (density == NULL) return EXIT_FAILURE;
  for (int done = 1; done <= STEPS; ++done) {
    double value;
    check(tdbem_solver_step(solver, density + (done - 1) * unknowns, unknowns));
    check(tdbem_field_evaluate(probe, 0, density, done * unknowns, done, 1, &value, 1));
    printf("%.1f %.6f\n", done * dt, value);
  }

  free(density);
  check(tdbem_field_destroy(&probe));
  check(tdbem_solver_destroy(&solver));
  return EXIT_SUCCESS;
}
