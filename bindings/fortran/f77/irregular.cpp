// The FORTRAN 77 subroutines that do not follow from the headers.
#include <tdbem/io_run.h>

#include "callbacks.hpp"

using namespace tdbem::f77;

namespace {

template <class SumCallee, class ReleaseCallee>
tdbem_status set_processes(tdbem_context context, int rank, int size, SumCallee sum,
                           ReleaseCallee release) {
  using Callbacks = ProcessCallbacks<SumCallee, ReleaseCallee>;
  return call([&] {
    auto* const callbacks = new Callbacks{sum, release};
    const tdbem_status status = tdbem_context_set_processes(
        context, rank, size, relay_sum<Callbacks>, relay_release<Callbacks>, callbacks);
    if (status != TDBEM_SUCCESS) delete callbacks;
    return status;
  });
}

}  // namespace

TDBEM_F77(tdbem_context_set_processes, tbxspr, tdbem_context& context, Integer rank, Integer size,
          Sum* sum, Release* release, Status ierr) {
  ierr = set_processes(context, rank, size, sum, release);
}

TDBEM_F77(tdbem_context_set_processes_with_user, tbxupr, tdbem_context& context, Integer rank,
          Integer size, SumWithUser* sum, ReleaseWithUser* release, void* user, Status ierr) {
  ierr = set_processes(context, rank, size, Closure<SumWithUser>{sum, user},
                       Closure<ReleaseWithUser>{release, user});
}

// A length of 0 stands for C's null, and drops the densities.
TDBEM_F77(tdbem_solver_run, tbsrun, tdbem_solver& solver, Integer steps, double* density,
          Integer length, Status ierr) {
  ierr = tdbem_solver_run(solver, steps, length == 0 ? nullptr : density, length);
}

#ifndef TDBEM_WITHOUT_IO
// A blank path stands for C's null: this process takes part but writes nothing.
TDBEM_F77(tdbem_operator_write_matrix, tbowri, tdbem_operator& op, Integer lag, const char* path,
          Status ierr, size_t size) {
  ierr = Text(path, size).is_blank() ? tdbem_operator_write_matrix(op, lag, nullptr)
                                     : call(tdbem_operator_write_matrix, op, lag, Text(path, size));
}
#endif
