/* Marching on in time. */
#ifndef TDBEM_SOLVER_H
#define TDBEM_SOLVER_H

#include <tdbem/operator.h>
#include <tdbem/source.h>

#ifdef __cplusplus
extern "C" {
#endif

/** One run on an assembled operator. It hands each step's density to the caller and keeps only the
 *  steps that it still needs, so its memory does not grow. */
typedef struct tdbem_solver_s* tdbem_solver;

/** Creates a solver at rest at step 0, with the operator's context. */
TDBEM_API tdbem_status tdbem_solver_create(tdbem_operator op, tdbem_solver* solver);

/** Destroys the solver. */
TDBEM_API tdbem_status tdbem_solver_destroy(tdbem_solver* solver);

/** Sets the threads and callbacks. The processes stay those of the operator. */
TDBEM_API tdbem_status tdbem_solver_set_context(tdbem_solver solver, tdbem_context context);

/** Adds a source, before the first step; several add up. It warns of one that has already reached
 *  the body at t = 0, or is too sharp for the mesh or the step. */
TDBEM_API tdbem_status tdbem_solver_add_source(tdbem_solver solver, tdbem_source source);

/** Takes one step and gives its density[unknowns], whose layout and units tdbem_problem gives. */
TDBEM_API tdbem_status tdbem_solver_step(tdbem_solver solver, double* density,
                                         int64_t density_length);

/** Takes the next `steps` steps and gives density[steps][unknowns], or drops it if that is null.
 *  The steps done before a failure or a cancellation stay done: see tdbem_solver_get_step_count.
 *  A problem that does not march is solved anew from t = 0 in each call, so call once. */
TDBEM_API tdbem_status tdbem_solver_run(tdbem_solver solver, int64_t steps, double* density,
                                        int64_t density_length);

/** The number of steps done, which is also the number of the next. */
TDBEM_API tdbem_status tdbem_solver_get_step_count(tdbem_solver solver, int64_t* steps);

/** Puts the solver where it would be after `steps` steps. density[n][unknowns] holds the last n of
 *  them, n being at least the smaller of `steps` and the operator's TDBEM_OPERATOR_LAST_LAG.
 *  A fast history needs only about half as many, but its rounding then differs.
 *  A material remembers every step, so with one the densities must reach back to step 0 or to the
 *  solver's present step: to spare memory, resume at later and later steps. */
TDBEM_API tdbem_status tdbem_solver_resume(tdbem_solver solver, int64_t steps,
                                           const double* density, int64_t density_length);

#ifdef __cplusplus
}
#endif

#endif
