/* One problem on several processes, against the same on one. It runs on four, split into groups. */
#include <stdlib.h>
#include <tdbem/mpi.h>
#include <tdbem/tdbem.h>

#include "testing.h"

enum { world_size = 4, steps = 24, probe_count = 3, most_unknowns = 290 };

static int world_rank;
static tdbem_history history = TDBEM_HISTORY_EXACT;
static int64_t messages;
static int64_t numbers_sent;
static int exchanges_before_failure = -1;

/* MPI's profiling interface lets the test see what the library sends. */
int MPI_Allreduce(const void* sendbuf, void* recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm) {
  ++messages;
  numbers_sent += count;
  return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Alltoall(const void* sendbuf, int sendcount, MPI_Datatype sendtype, void* recvbuf,
                 int recvcount, MPI_Datatype recvtype, MPI_Comm comm) {
  /* MPI refuses a negative count, through the communicator's handler of errors. */
  if (exchanges_before_failure-- == 0) sendcount = -1;
  return PMPI_Alltoall(sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype, comm);
}

/* The first `size` processes make one group, and the rest another. */
static tdbem_context group_of(int size) {
  MPI_Comm group = MPI_COMM_NULL;
  tdbem_context context = NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world_rank < size, world_rank, &group);
  assert_ok(tdbem_context_create(&context));
  assert_ok(tdbem_context_set_threads(context, 1 + world_rank % 2));
  assert_ok(tdbem_context_set_communicator(context, group));
  MPI_Comm_free(&group);
  return context;
}

typedef struct {
  int level;
  double time_step;
  tdbem_boundary boundary;
  tdbem_time time;
  tdbem_storage storage;
} Case;

static const Case small = {0, 0.2, TDBEM_BOUNDARY_SOFT, TDBEM_TIME_BOX, TDBEM_STORAGE_PACKED};

typedef struct {
  tdbem_context context;
  tdbem_problem problem;
  tdbem_operator op;
  tdbem_solver solver;
  int64_t unknowns;
  double density[steps * most_unknowns];
  double traces[steps * probe_count];
} Run;

/* Takes over the context. */
static Run* prepare(Case chosen, tdbem_context context) {
  Run* run = calloc(1, sizeof(Run));
  tdbem_mesh mesh = NULL;
  run->context = context;
  assert_ok(tdbem_mesh_create_sphere(chosen.level, &mesh));
  assert_ok(tdbem_problem_create(mesh, &run->problem));
  assert_ok(tdbem_mesh_destroy(&mesh));
  assert_ok(tdbem_problem_set_time_step(run->problem, chosen.time_step));
  assert_ok(tdbem_problem_set_admittance(run->problem, 0.5));
  assert_ok(tdbem_problem_set_boundary(run->problem, chosen.boundary));
  assert_ok(tdbem_problem_set_time(run->problem, chosen.time));
  assert_ok(tdbem_problem_get_count(run->problem, TDBEM_PROBLEM_UNKNOWNS, &run->unknowns));
  assert_ok(tdbem_operator_create(run->problem, &run->op));
  assert_ok(tdbem_operator_set_context(run->op, context));
  assert_ok(tdbem_operator_set_storage(run->op, chosen.storage));
  assert_ok(tdbem_operator_set_history(run->op, history));
  return run;
}

static void release(Run* run) {
  assert_ok(tdbem_context_destroy(&run->context));
  assert_ok(tdbem_problem_destroy(&run->problem));
  assert_ok(tdbem_operator_destroy(&run->op));
  assert_ok(tdbem_solver_destroy(&run->solver));
  free(run);
}

static void start(Run* run) {
  const double direction[] = {0.6, 0, 0.8};
  tdbem_signal signal = NULL;
  tdbem_source source = NULL;
  assert_ok(tdbem_operator_assemble(run->op));
  assert_ok(tdbem_signal_create_gauss(2, 0.5, &signal));
  assert_ok(tdbem_source_create_plane_wave(signal, direction, 3, &source));
  assert_ok(tdbem_solver_create(run->op, &run->solver));
  assert_ok(tdbem_solver_add_source(run->solver, source));
  assert_ok(tdbem_source_destroy(&source));
  assert_ok(tdbem_signal_destroy(&signal));
}

static tdbem_status march(Run* run, int64_t first, int64_t end) {
  return tdbem_solver_run(run->solver, end - first, run->density + first * run->unknowns,
                          (end - first) * run->unknowns);
}

static Run* solve(Case chosen, tdbem_context context) {
  const double probes[3 * probe_count] = {0, 0, -2, 2, 0, 0, 0, 0, 1.05};
  tdbem_field field = NULL;
  Run* run = prepare(chosen, context);
  start(run);
  assert_ok(march(run, 0, steps));
  assert_ok(
      tdbem_field_create_probes(run->problem, probes, sizeof probes / sizeof *probes, &field));
  assert_ok(tdbem_field_set_context(field, context));
  assert_ok(tdbem_field_evaluate(field, 0, run->density, steps * run->unknowns, 0, steps,
                                 run->traces, sizeof run->traces / sizeof *run->traces));
  assert_ok(tdbem_field_destroy(&field));
  return run;
}

/* The last process solves without MPI, and gives the others its results. */
static Run* solve_alone(Case chosen) {
  tdbem_context context = NULL;
  assert_ok(tdbem_context_create(&context));
  assert_ok(tdbem_context_set_threads(context, 1));
  Run* run = world_rank == world_size - 1 ? solve(chosen, context) : prepare(chosen, context);
  MPI_Bcast(run->density, steps * most_unknowns, MPI_DOUBLE, world_size - 1, MPI_COMM_WORLD);
  MPI_Bcast(run->traces, steps * probe_count, MPI_DOUBLE, world_size - 1, MPI_COMM_WORLD);
  return run;
}

static void assert_within(double share, const double* actual, const double* expected, int count) {
  double peak = 0;
  for (int i = 0; i < count; ++i) peak = fmax(peak, fabs(expected[i]));
  assert_true(peak > 0);
  for (int i = 0; i < count; ++i) assert_near(actual[i], expected[i], share * peak);
}

static void assert_same(const double* actual, const double* expected, int count) {
  assert_within(1e-10, actual, expected, count);
}

static int64_t count_of(const Run* run, tdbem_operator_count what) {
  int64_t count = 0;
  assert_ok(tdbem_operator_get_count(run->op, what, &count));
  return count;
}

/* Groups of 4, of 3 and 1, and of 2 and 2, from `least` on. */
static void check_groups(Case chosen, int least) {
  Run* serial = solve_alone(chosen);
  for (int size = least; size <= world_size; ++size) {
    Run* run = solve(chosen, group_of(size));
    assert_same(run->density, serial->density, steps * most_unknowns);
    assert_same(run->traces, serial->traces, steps * probe_count);
    if (world_rank == world_size - 1)
      assert_int_equal(count_of(run, TDBEM_OPERATOR_NONZEROS),
                       count_of(serial, TDBEM_OPERATOR_NONZEROS));
    release(run);
  }
  release(serial);
}

/* With three tiles, the hard and absorbing walls leave one of four processes without any. */
static void groups_match_one_process(void** state) {
  (void)state;
  check_groups((Case){1, 0.15, TDBEM_BOUNDARY_SOFT, TDBEM_TIME_BOX, TDBEM_STORAGE_PACKED}, 2);
  check_groups((Case){1, 0.25, TDBEM_BOUNDARY_HARD, TDBEM_TIME_HAT, TDBEM_STORAGE_PACKED}, 2);
  check_groups((Case){1, 0.25, TDBEM_BOUNDARY_ADMITTANCE, TDBEM_TIME_HAT, TDBEM_STORAGE_PACKED}, 2);
}

/* The grid is in single precision. The group of two exchanges it through sums, and resumes. */
static void the_fast_history_matches_one_process(void** state) {
  const Case cases[] = {{1, 0.25, TDBEM_BOUNDARY_SOFT, TDBEM_TIME_BOX, TDBEM_STORAGE_PACKED},
                        {1, 0.25, TDBEM_BOUNDARY_ADMITTANCE, TDBEM_TIME_HAT, TDBEM_STORAGE_PACKED}};
  (void)state;
  history = TDBEM_HISTORY_FAST;
  for (int index = 0; index < 2; ++index) {
    Run* serial = solve_alone(cases[index]);
    for (int size = 2 + index; size <= world_size; size += 2) {
      tdbem_context context = group_of(size);
      if (size == 2) assert_ok(tdbem_context_set_transpose_callback(context, NULL, NULL));
      Run* run = solve(cases[index], context);
      if (size == 2) {
        assert_ok(tdbem_solver_resume(run->solver, 15, run->density, 15 * run->unknowns));
        assert_ok(march(run, 15, steps));
      }
      assert_within(1e-5, run->density, serial->density, steps * most_unknowns);
      release(run);
    }
    release(serial);
  }
  history = TDBEM_HISTORY_EXACT;
}

/* A step exchanges the grid twice, and either may fail. */
static void a_failed_exchange_of_the_grid_is_an_error(void** state) {
  const Case chosen = {1, 0.25, TDBEM_BOUNDARY_SOFT, TDBEM_TIME_BOX, TDBEM_STORAGE_PACKED};
  (void)state;
  history = TDBEM_HISTORY_FAST;
  for (int exchanges = 4; exchanges <= 5; ++exchanges) {
    Run* run = prepare(chosen, group_of(4));
    start(run);
    exchanges_before_failure = exchanges;
    assert_fails(march(run, 0, steps), TDBEM_ERROR_CALLBACK, "the exchange among 4 processes");
    release(run);
  }
  history = TDBEM_HISTORY_EXACT;
}

static void so_do_the_other_elements_and_storage(void** state) {
  (void)state;
  check_groups((Case){0, 0.1, TDBEM_BOUNDARY_SOFT, TDBEM_TIME_HAT, TDBEM_STORAGE_PACKED}, 4);
  check_groups((Case){0, 0.2, TDBEM_BOUNDARY_SOFT, TDBEM_TIME_DG1, TDBEM_STORAGE_SUITESPARSE}, 4);
}

static void processes_may_outnumber_the_tiles(void** state) {
  const Case one_tile = {0, 0.2, TDBEM_BOUNDARY_HARD, TDBEM_TIME_HAT, TDBEM_STORAGE_PACKED};
  (void)state;
  check_groups(one_tile, 4);
  Run* run = prepare(one_tile, group_of(4));
  assert_ok(tdbem_operator_assemble(run->op));
  assert_int_equal(count_of(run, TDBEM_OPERATOR_LOCAL_BYTES),
                   world_rank == 0 ? count_of(run, TDBEM_OPERATOR_MATRIX_BYTES) : 0);
  release(run);
}

static void the_history_and_its_estimate_are_shared_evenly(void** state) {
  const Case medium = {2, 0.1, TDBEM_BOUNDARY_SOFT, TDBEM_TIME_BOX, TDBEM_STORAGE_PACKED};
  int64_t estimate = 0;
  (void)state;
  Run* run = prepare(medium, group_of(4));
  assert_ok(tdbem_operator_estimate_memory(run->op, &estimate));
  assert_ok(tdbem_operator_assemble(run->op));
  const int64_t all = count_of(run, TDBEM_OPERATOR_MATRIX_BYTES);
  const int64_t own = count_of(run, TDBEM_OPERATOR_LOCAL_BYTES);
  assert_near((double)own / (double)all, 0.25, 0.025);
  assert_in_range(estimate, own, all);
  release(run);
}

static void a_step_takes_one_message(void** state) {
  (void)state;
  Run* run = prepare(small, group_of(4));
  start(run);
  messages = numbers_sent = 0;
  assert_ok(march(run, 0, 1));
  messages = -messages;
  numbers_sent = -numbers_sent;
  assert_ok(march(run, 1, 12));
  assert_int_equal(messages, 10);
  assert_int_equal(numbers_sent, 10 * (run->unknowns + 1));
  release(run);
}

static void a_lack_of_memory_on_one_process_fails_all(void** state) {
  (void)state;
  Run* run = prepare(small, group_of(4));
  assert_ok(tdbem_operator_set_memory_limit(run->op, world_rank == 2 ? 10000 : 0));
  assert_fails(tdbem_operator_assemble(run->op), TDBEM_ERROR_MEMORY, "may use 0.01 MB");
  assert_non_null(strstr(tdbem_last_error(), "(on process 2)"));
  assert_ok(tdbem_operator_set_memory_limit(run->op, 0));
  assert_ok(tdbem_operator_assemble(run->op));
  release(run);
}

static int cancel_on_process_1(const char* stage, double fraction, void* stage_to_cancel) {
  (void)fraction;
  return world_rank == 1 && strcmp(stage, *(const char**)stage_to_cancel) == 0;
}

static void a_cancellation_on_one_process_stops_all_in_step(void** state) {
  const char* stage = "assembly";
  (void)state;
  tdbem_context context = group_of(4);
  assert_ok(tdbem_context_set_progress_callback(context, cancel_on_process_1, (void*)&stage));
  Run* serial = solve_alone(small);
  Run* run = prepare(small, context);
  assert_fails(tdbem_operator_assemble(run->op), TDBEM_ERROR_CANCELLED, "assembly (on process 1)");
  stage = "factorisation";
  assert_fails(tdbem_operator_assemble(run->op), TDBEM_ERROR_CANCELLED, stage);
  stage = "";
  start(run);
  assert_ok(march(run, 0, 8));
  stage = "marching";
  assert_fails(march(run, 8, steps), TDBEM_ERROR_CANCELLED, "marching (on process 1)");
  stage = "";
  assert_ok(march(run, 8, steps));
  assert_same(run->density, serial->density, steps * most_unknowns);
  release(run);
  release(serial);
}

static int fail_on_process_3(double t, int64_t count, const double* xyz, double* values,
                             double* gradients, void* user) {
  (void)xyz, (void)user;
  memset(values, 0, count * sizeof(double));
  if (gradients != NULL) memset(gradients, 0, 3 * count * sizeof(double));
  return world_rank == 3 && t > 1;
}

static void a_wrong_call_on_one_process_fails_all(void** state) {
  tdbem_source source = NULL;
  (void)state;
  Run* run = prepare(small, group_of(4));
  start(run);
  assert_fails(tdbem_solver_step(run->solver, run->density, run->unknowns - world_rank / 2),
               TDBEM_ERROR_ARGUMENT, "(on process 2)");
  assert_ok(tdbem_source_create_wave_callback(fail_on_process_3, NULL, &source));
  assert_ok(tdbem_solver_add_source(run->solver, source));
  assert_ok(tdbem_source_destroy(&source));
  assert_fails(march(run, 0, steps), TDBEM_ERROR_CALLBACK, "(on process 3)");
  assert_fails(tdbem_context_set_communicator(run->context, MPI_COMM_NULL), TDBEM_ERROR_ARGUMENT,
               "is null");
  release(run);
}

static void a_run_resumes_on_other_processes(void** state) {
  (void)state;
  Run* serial = solve_alone(small);
  Run* run = prepare(small, group_of(3));
  start(run);
  memcpy(run->density, serial->density, 13 * run->unknowns * sizeof(double));
  assert_ok(tdbem_solver_resume(run->solver, 13, run->density, 13 * run->unknowns));
  assert_ok(march(run, 13, steps));
  assert_same(run->density, serial->density, steps * most_unknowns);
  release(run);
  release(serial);
}

/* Gives the pressures of all steps in `density`. Only the velocities of process 0 may count. */
static Run* couple(tdbem_context context) {
  enum { faces = 192 };
  Run* run =
      prepare((Case){1, 0.25, TDBEM_BOUNDARY_HARD, TDBEM_TIME_HAT, TDBEM_STORAGE_PACKED}, context);
  tdbem_coupling coupling = NULL;
  int64_t rank = 0;
  int64_t size = 0;
  double velocities[faces];
  assert_ok(tdbem_context_get_processes(context, &rank, &size));
  assert_ok(tdbem_problem_set_absorbing_interior(run->problem, 1));
  assert_ok(tdbem_operator_destroy(&run->op));
  assert_ok(tdbem_operator_create(run->problem, &run->op));
  assert_ok(tdbem_operator_set_context(run->op, context));
  assert_ok(tdbem_operator_set_history(run->op, history));
  assert_ok(tdbem_coupling_create(run->op, &coupling));
  for (int step = 0; step < steps; ++step) {
    double* pressures = &run->density[(ptrdiff_t)step * faces];
    for (int face = 0; face < faces; ++face) velocities[face] = sin(0.3 * step + face + (int)rank);
    assert_fails(tdbem_coupling_try_faces(coupling, velocities, faces - (rank == size - 1),
                                          pressures, faces),
                 TDBEM_ERROR_ARGUMENT, "velocities");
    for (int tries = 0; tries <= step % 2; ++tries)
      assert_ok(tdbem_coupling_try_faces(coupling, velocities, faces, pressures, faces));
    assert_ok(tdbem_coupling_accept(coupling));
  }
  assert_ok(tdbem_coupling_destroy(&coupling));
  return run;
}

/* The last process is alone in its group. */
static void a_coupling_matches_one_process(void** state) {
  static double alone[steps * most_unknowns];
  (void)state;
  for (history = TDBEM_HISTORY_EXACT; history <= TDBEM_HISTORY_FAST; ++history) {
    Run* run = couple(group_of(3));
    memcpy(alone, run->density, sizeof alone);
    MPI_Bcast(alone, steps * most_unknowns, MPI_DOUBLE, world_size - 1, MPI_COMM_WORLD);
    assert_within(history == TDBEM_HISTORY_EXACT ? 1e-10 : 1e-5, run->density, alone,
                  steps * most_unknowns);
    release(run);
  }
  history = TDBEM_HISTORY_EXACT;
}

static void handles_may_outlive_mpi(void** state) {
  (void)state;
  Run* run = prepare(small, group_of(4));
  MPI_Finalize();
  assert_fails(tdbem_operator_assemble(run->op), TDBEM_ERROR_CALLBACK, "the sum over 4 processes");
  assert_fails(tdbem_context_set_communicator(run->context, MPI_COMM_WORLD), TDBEM_ERROR_STATE,
               "MPI is not running");
  release(run);
}

int main(int count, char** arguments) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(groups_match_one_process),
      cmocka_unit_test(the_fast_history_matches_one_process),
      cmocka_unit_test(a_failed_exchange_of_the_grid_is_an_error),
      cmocka_unit_test(so_do_the_other_elements_and_storage),
      cmocka_unit_test(processes_may_outnumber_the_tiles),
      cmocka_unit_test(the_history_and_its_estimate_are_shared_evenly),
      cmocka_unit_test(a_step_takes_one_message),
      cmocka_unit_test(a_lack_of_memory_on_one_process_fails_all),
      cmocka_unit_test(a_cancellation_on_one_process_stops_all_in_step),
      cmocka_unit_test(a_wrong_call_on_one_process_fails_all),
      cmocka_unit_test(a_run_resumes_on_other_processes),
      cmocka_unit_test(a_coupling_matches_one_process),
      cmocka_unit_test(handles_may_outlive_mpi),
  };
  int threading = 0;
  MPI_Init_thread(&count, &arguments, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
  return cmocka_run_group_tests(tests, NULL, NULL);
}
