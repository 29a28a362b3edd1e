/* tdbem: transient sound scattered by 3-D bodies, by the space-time Galerkin boundary element
 * method of J. Tausch, "Space-Time Galerkin Boundary Element Method for the Wave Equation".
 *
 *     mesh -> problem -> operator -> solver -> densities -> field -> traces
 *                          signal -> source --^
 *     mesh -> problem -> response -> spectra
 *     mesh -> problem -> operator -> coupling <-> a structural code
 *
 * Rules that hold for every function:
 * - The handle acted on comes first and results come last. A failed call changes nothing.
 * - Every array is the caller's and is followed by its length in elements. An input is copied and
 *   must have exactly the stated length; an output may be longer. Shapes are written as in C:
 *   xyz[n][3] is Fortran's xyz(3,n). Indices count from 0.
 * - The caller destroys every handle that it gets. A handle keeps what it needs of those it was
 *   given, as they were at that call. So they may be changed later, and destroyed in any order.
 * - A destroy takes the handle's address and nulls the handle; a null handle there is no error.
 * - Separate handles work from separate threads. Threads may also share an assembled operator, a
 *   signal or a source. Callbacks run on the calling thread.
 * - Units are any consistent set: L is the mesh's length unit, T the time unit, U the field's.
 */
#ifndef TDBEM_TDBEM_H
#define TDBEM_TDBEM_H

#include <tdbem/accuracy.h>
#include <tdbem/context.h>
#include <tdbem/coupling.h>
#include <tdbem/decomposition.h>
#include <tdbem/field.h>
#include <tdbem/fluids.h>
#include <tdbem/loudspeaker.h>
#include <tdbem/material.h>
#include <tdbem/mesh.h>
#include <tdbem/meshing.h>
#include <tdbem/motion.h>
#include <tdbem/operator.h>
#include <tdbem/problem.h>
#include <tdbem/radiation.h>
#include <tdbem/response.h>
#include <tdbem/signal.h>
#include <tdbem/solver.h>
#include <tdbem/solvers.h>
#include <tdbem/source.h>
#include <tdbem/status.h>
#include <tdbem/version.h>

#endif
