/* bench_coupling LEVEL exact|fast: prints the seconds of a solver's step on a hard sphere:LEVEL, of
 * a coupling's step with one try, and of a further try. All move the faces with given velocities,
 * and each is the least of several rounds, which take turns. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "clock.h"

/* A round is as long as the history's longest block. */
enum { ROUNDS = 5, STEPS = 64 };

int main(int argc, char** argv) {
  if (argc != 3) return EXIT_FAILURE;
  tdbem_mesh mesh;
  tdbem_problem problem;
  tdbem_operator op;
  tdbem_coupling coupling;
  int64_t vertices;
  check(tdbem_mesh_create_sphere(atoi(argv[1]), &mesh));
  check(tdbem_mesh_get_count(mesh, TDBEM_MESH_VERTICES, &vertices));
  check(tdbem_problem_create(mesh, &problem));
  check(tdbem_problem_set_boundary(problem, TDBEM_BOUNDARY_HARD));
  check(tdbem_problem_set_absorbing_interior(problem, 1));
  check(tdbem_operator_create(problem, &op));
  if (strcmp(argv[2], "fast") == 0) check(tdbem_operator_set_history(op, TDBEM_HISTORY_FAST));
  check(tdbem_coupling_create(op, &coupling));

  tdbem_signal signal;
  tdbem_source source;
  tdbem_solver solver;
  check(tdbem_signal_create_gauss(10, 2, &signal));
  check(tdbem_source_create_velocity(signal, NULL, 0, &source));
  check(tdbem_solver_create(op, &solver));
  check(tdbem_solver_add_source(solver, source));

  const int64_t length = 3 * vertices;
  double* velocities = calloc((size_t)(2 * length), sizeof *velocities);
  if (velocities == NULL) return EXIT_FAILURE;
  double least[3] = {INFINITY, INFINITY, INFINITY};
  for (int round = 0; round < ROUNDS; ++round) {
    double spent[3] = {-seconds_now(), 0, 0};
    for (int step = 0; step < STEPS; ++step) check(tdbem_solver_run(solver, 1, NULL, 0));
    spent[0] += seconds_now();
    for (int step = 0; step < STEPS; ++step) {
      for (int64_t i = 0; i < length; ++i) velocities[i] = sin(0.1 * step + (double)i);
      const double start = seconds_now();
      check(tdbem_coupling_try_vertices(coupling, velocities, length, velocities + length, length));
      const double tried = seconds_now();
      check(tdbem_coupling_try_vertices(coupling, velocities, length, velocities + length, length));
      const double again = seconds_now() - tried;
      check(tdbem_coupling_accept(coupling));
      spent[1] += seconds_now() - start - again;
      spent[2] += again;
    }
    for (int kind = 0; kind < 3; ++kind) least[kind] = fmin(least[kind], spent[kind] / STEPS);
  }
  printf("%g %g %g\n", least[0], least[1], least[2]);
  free(velocities);
  return EXIT_SUCCESS;
}
