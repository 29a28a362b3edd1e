/* bench_error LEVEL SPACE TIME STEP STEPS X Y Z ...: a soft sphere:LEVEL is given the pressure of a
 * monopole inside it, so it must radiate that monopole's field. Prints the largest error at the
 * probes, relative to the peak there. SPACE and TIME are values of tdbem_space and tdbem_time. */
#include <math.h>

#include "check.h"

enum { FIRST_COORDINATE = 6 };
static const double centre = 4, width = 0.8;

static double distance(const double* point) {
  return hypot(hypot(point[0] - 0.2, point[1] - 0.1), point[2] + 0.3);
}

static double monopole(double t, const double* point) {
  const double r = distance(point), phase = (t - r - centre) / width;
  return exp(-phase * phase) / r;
}

static int wall_pressure(double t, int64_t count, const double* xyz, const double* normals,
                         const int64_t* faces, double* values, void* user) {
  (void)normals;
  (void)faces;
  (void)user;
  for (int64_t i = 0; i < count; ++i) values[i] = monopole(t, &xyz[3 * i]);
  return 0;
}

static void print_warning(const char* message, void* user) {
  (void)user;
  fprintf(stderr, "warning: %s\n", message);
}

int main(int argc, char** argv) {
  if (argc <= FIRST_COORDINATE) return EXIT_FAILURE;
  const int64_t steps = atoi(argv[5]), probes = (argc - FIRST_COORDINATE) / 3;
  const double step = atof(argv[4]);
  tdbem_context context;
  tdbem_mesh mesh;
  tdbem_problem problem;
  int64_t unknowns;
  check(tdbem_context_create(&context));
  check(tdbem_context_set_warning_callback(context, print_warning, NULL));
  check(tdbem_mesh_create_sphere(atoi(argv[1]), &mesh));
  check(tdbem_problem_create(mesh, &problem));
  check(tdbem_problem_set_time_step(problem, step));
  check(tdbem_problem_set_space(problem, atoi(argv[2])));
  check(tdbem_problem_set_time(problem, atoi(argv[3])));
  check(tdbem_problem_get_count(problem, TDBEM_PROBLEM_UNKNOWNS, &unknowns));

  double* const xyz = calloc((size_t)(3 * probes + steps * (unknowns + probes)), sizeof *xyz);
  if (xyz == NULL) return EXIT_FAILURE;
  double* const density = xyz + 3 * probes;
  double* const traces = density + steps * unknowns;
  for (int64_t i = 0; i < 3 * probes; ++i) xyz[i] = atof(argv[FIRST_COORDINATE + i]);

  tdbem_source source;
  tdbem_operator op;
  tdbem_solver solver;
  check(
      tdbem_source_create_surface_callback(TDBEM_QUANTITY_PRESSURE, wall_pressure, NULL, &source));
  check(tdbem_operator_create(problem, &op));
  check(tdbem_operator_set_context(op, context));
  check(tdbem_operator_assemble(op));
  check(tdbem_solver_create(op, &solver));
  check(tdbem_solver_set_context(solver, context));
  check(tdbem_solver_add_source(solver, source));
  check(tdbem_solver_run(solver, steps, density, steps * unknowns));

  tdbem_field field;
  check(tdbem_field_create_probes(problem, xyz, 3 * probes, &field));
  check(tdbem_field_set_context(field, context));
  check(
      tdbem_field_evaluate(field, 0, density, steps * unknowns, 0, steps, traces, steps * probes));
  double error = 0;
  for (int64_t k = 0; k < steps; ++k) {
    for (int64_t probe = 0; probe < probes; ++probe) {
      const double* const point = &xyz[3 * probe];
      const double exact = monopole((double)k * step, point);
      error = fmax(error, fabs(traces[k * probes + probe] - exact) * distance(point));
    }
  }
  printf("%g\n", error);
  free(xyz);
  return EXIT_SUCCESS;
}
