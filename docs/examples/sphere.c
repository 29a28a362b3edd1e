/* The paper's test: a unit sphere radiates t^4 exp(-2t) / 2. Prints the error of the density for
 * the mesh M1 and 400 steps.
 *
 *   cc sphere.c $(pkg-config --cflags --libs tdbem) -lm -o sphere
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tdbem/tdbem.h>

enum { STEPS = 400 };
static const double duration = 20;

static void check(tdbem_status status) {
  if (status == TDBEM_SUCCESS) return;
  fprintf(stderr, "%s: %s\n", tdbem_status_string(status), tdbem_last_error());
  exit(EXIT_FAILURE);
}

/* Twice the signal's slope, and the same again for every crossing of the sphere. */
static double exact_density(double t) {
  double density = 0;
  for (int echo = 0; 2 * echo < t; ++echo) {
    const double s = t - 2 * echo;
    density += (4 - 2 * s) * s * s * s * exp(-2 * s);
  }
  return density;
}

int main(void) {
  const double dt = duration / STEPS;
  tdbem_mesh mesh;
  tdbem_problem problem;
  int64_t unknowns;
  check(tdbem_mesh_create_sphere(1, &mesh));
  check(tdbem_problem_create(mesh, &problem));
  check(tdbem_problem_set_time_step(problem, dt));
  check(tdbem_problem_get_count(problem, TDBEM_PROBLEM_UNKNOWNS, &unknowns));

  tdbem_operator op;
  check(tdbem_operator_create(problem, &op));
  check(tdbem_operator_assemble(op));

  tdbem_signal signal;
  tdbem_source source;
  tdbem_solver solver;
  const int64_t length = STEPS * unknowns;
  double* density = malloc((size_t)length * sizeof *density);
  if (density == NULL) return EXIT_FAILURE;
  check(tdbem_signal_create_paper(&signal));
  check(tdbem_source_create_uniform(signal, &source));
  check(tdbem_solver_create(op, &solver));
  check(tdbem_solver_add_source(solver, source));
  check(tdbem_solver_run(solver, STEPS, density, length));

  tdbem_field field;
  double mean[STEPS];
  check(tdbem_field_create_surface_mean(problem, &field));
  check(tdbem_field_evaluate(field, 0, density, length, 0, STEPS, mean, STEPS));

  double error = 0;
  for (int k = 0; k < STEPS; ++k)
    error = fmax(error, fabs(mean[k] - exact_density((k + 0.5) * dt)));
  printf("error %.7f\n", error);

  free(density);
  check(tdbem_field_destroy(&field));
  check(tdbem_solver_destroy(&solver));
  check(tdbem_source_destroy(&source));
  check(tdbem_signal_destroy(&signal));
  check(tdbem_operator_destroy(&op));
  check(tdbem_problem_destroy(&problem));
  check(tdbem_mesh_destroy(&mesh));
  return EXIT_SUCCESS;
}
