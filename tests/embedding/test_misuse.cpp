// Every function, given a null handle, a short array or a call out of order, returns a status.
#include "misuse.hpp"
#ifdef TDBEM_TEST_MPI
#include <tdbem/mpi.h>
#endif
#include "testing.h"

using namespace embedding;

namespace {

#ifdef TDBEM_TEST_MPI
// This program never initialises MPI, so these calls come too early. tests/mpi has the rest.
void misuse_mpi(void**) {
  Context context;
  assert_ok(tdbem_context_create(context.renewed()));
  assert_out_of_order(tdbem_context_set_communicator(nullptr, MPI_COMM_WORLD));
  assert_fails(tdbem_context_set_communicator(context, MPI_COMM_WORLD), TDBEM_ERROR_STATE, "MPI");
  assert_out_of_order(tdbem_context_set_fortran_communicator(nullptr, 0));
  assert_fails(tdbem_context_set_fortran_communicator(context, 0), TDBEM_ERROR_STATE, "MPI");
  mark_tested("tdbem_context_set_communicator");
  mark_tested("tdbem_context_set_fortran_communicator");
}
#endif

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(misuse_status_and_version),
      cmocka_unit_test(misuse_context),
      cmocka_unit_test(misuse_mesh),
      cmocka_unit_test(misuse_decomposition),
      cmocka_unit_test(misuse_problem),
      cmocka_unit_test(misuse_scene),
      cmocka_unit_test(misuse_operator),
      cmocka_unit_test(misuse_signal_and_source),
      cmocka_unit_test(misuse_solver),
      cmocka_unit_test(misuse_coupling),
      cmocka_unit_test(misuse_field),
      cmocka_unit_test(misuse_response),
      cmocka_unit_test(misuse_meshing),
      cmocka_unit_test(misuse_fluids),
      cmocka_unit_test(misuse_accuracy),
      cmocka_unit_test(misuse_response_solvers),
      cmocka_unit_test(misuse_vibration),
      cmocka_unit_test(misuse_loudspeaker),
#ifdef TDBEM_TEST_IO
      cmocka_unit_test(misuse_readers),
      cmocka_unit_test(misuse_writers),
      cmocka_unit_test(misuse_run),
      cmocka_unit_test(misuse_driver),
#endif
#ifdef TDBEM_TEST_MPI
      cmocka_unit_test(misuse_mpi),
#endif
      cmocka_unit_test(no_function_is_left_out),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
