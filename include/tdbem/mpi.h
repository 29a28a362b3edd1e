/* One problem spread over the processes of an MPI communicator. Link with libtdbem_mpi. */
#ifndef TDBEM_MPI_H
#define TDBEM_MPI_H

#include <mpi.h>
#include <tdbem/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Shares the work of all objects that copy this context among the processes of `communicator`, as
 *  tdbem_context_set_processes describes. All of them must call it.
 *
 *  The library works on a duplicate, which it frees with the last object that uses it. It never
 *  initialises or finalises MPI, and calls it only from the threads that call the library: with
 *  more than one thread in the context, initialise MPI with MPI_THREAD_FUNNELED or more.
 *  Objects that are used at the same time from different threads each need their own call. */
TDBEM_API tdbem_status tdbem_context_set_communicator(tdbem_context context, MPI_Comm communicator);

/** The same for a communicator's Fortran handle. */
TDBEM_API tdbem_status tdbem_context_set_fortran_communicator(tdbem_context context,
                                                              MPI_Fint communicator);

#ifdef __cplusplus
}
#endif

#endif
