// mpi.h for FORTRAN 77, which has one kind of communicator for the two C functions.
#include <tdbem/mpi.h>

#include "arguments.hpp"

using namespace tdbem::f77;

TDBEM_F77(tdbem_context_set_communicator, tbxsco, tdbem_context& context,
          const MPI_Fint& communicator, Status ierr) {
  ierr = tdbem_context_set_fortran_communicator(context, communicator);
}

TDBEM_F77(tdbem_context_set_fortran_communicator, tbxsfc, tdbem_context& context,
          const MPI_Fint& communicator, Status ierr) {
  tdbem_context_set_communicator_(context, communicator, ierr);
}
