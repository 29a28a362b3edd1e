/* A fluid that a structural code drives step by step. */
#ifndef TDBEM_COUPLING_H
#define TDBEM_COUPLING_H

#include <tdbem/operator.h>
#include <tdbem/source.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The fluid round a structure that a host advances in time. In step k the host tries the
 *  velocities at t = (k + 1) dt, and gets the pressures or the forces at that same time. It may try
 *  as often as it likes, and then accepts its last try. Fluid and surface are at rest at t = 0, and
 *  the velocity is linear within a step.
 *
 *  The pressure is the total one, with any incident waves. On a screen it is that on the side of
 *  the normal less that on the other. A face that no fluid touches has none. Faces and vertices are
 *  those of the problem's mesh. With mirrors, the images move too, and the forces are those on the
 *  mesh alone.
 *
 *  The fluid is passive. So a host that meets its equation of motion at the end of each step, by
 *  the trapezoidal rule (Newmark's with 1/4 and 1/2), is stable however light its structure is. */
typedef struct tdbem_coupling_s* tdbem_coupling;

/** Creates a coupling at step 0, with the operator's context. It assembles the operator if that
 *  has not been done. The walls must be hard or absorbing, and unless they are all screens, the
 *  problem needs tdbem_problem_set_absorbing_interior. */
TDBEM_API tdbem_status tdbem_coupling_create(tdbem_operator op, tdbem_coupling* coupling);

/** Destroys the coupling. */
TDBEM_API tdbem_status tdbem_coupling_destroy(tdbem_coupling* coupling);

/** Sets the threads and callbacks. The processes stay those of the operator. */
TDBEM_API tdbem_status tdbem_coupling_set_context(tdbem_coupling coupling, tdbem_context context);

/** Adds an incident wave, before the first try; several add up. */
TDBEM_API tdbem_status tdbem_coupling_add_source(tdbem_coupling coupling, tdbem_source source);

/** Gives the unit normals[faces][3] along which velocities count. They point into the fluid. */
TDBEM_API tdbem_status tdbem_coupling_get_normals(tdbem_coupling coupling, double* normals,
                                                  int64_t normals_length);

/** Tries the normal velocities[faces], in L/T, and gives the mean pressures[faces], in U. Only the
 *  first try of a step multiplies with the history. With several processes, all try together and
 *  the velocities of process 0 count. */
TDBEM_API tdbem_status tdbem_coupling_try_faces(tdbem_coupling coupling, const double* velocities,
                                                int64_t velocities_length, double* pressures,
                                                int64_t pressures_length);

/** The same for velocities[vertices][3]. It gives the forces[vertices][3], in U L^2, that the fluid
 *  exerts. Each face moves with the mean normal velocity over it, and the forces do the same work
 *  as the pressures. */
TDBEM_API tdbem_status tdbem_coupling_try_vertices(tdbem_coupling coupling,
                                                   const double* velocities,
                                                   int64_t velocities_length, double* forces,
                                                   int64_t forces_length);

/** Ends the step with its last try. */
TDBEM_API tdbem_status tdbem_coupling_accept(tdbem_coupling coupling);

/** The number of steps accepted, which is also the number of the next. */
TDBEM_API tdbem_status tdbem_coupling_get_step_count(tdbem_coupling coupling, int64_t* steps);

/** Gives density[unknowns] of the step that was accepted last, for tdbem_field_evaluate. */
TDBEM_API tdbem_status tdbem_coupling_get_density(tdbem_coupling coupling, double* density,
                                                  int64_t density_length);

/** Multiplies by the instantaneous impedance: gives the rise of the pressures[faces] of a try, if
 *  its velocities[faces] rise by these. The impedance is the same in every step. This function and
 *  the next two leave the last try as it is, and do not communicate. */
TDBEM_API tdbem_status tdbem_coupling_apply_face_impedance(tdbem_coupling coupling,
                                                           const double* velocities,
                                                           int64_t velocities_length,
                                                           double* pressures,
                                                           int64_t pressures_length);

/** Gives the fall of the forces[vertices][3] of a try, if its velocities[vertices][3] rise by
 *  these. That is the product with a symmetric, positive semidefinite matrix Z, which an implicit
 *  scheme adds to its damping matrix. */
TDBEM_API tdbem_status tdbem_coupling_apply_vertex_impedance(tdbem_coupling coupling,
                                                             const double* velocities,
                                                             int64_t velocities_length,
                                                             double* forces, int64_t forces_length);

/** Gives that Z as matrix[count][count] in the basis of shapes[count][vertices][3], such as modes
 *  or rigid motions: each entry is one shape times Z times another. */
TDBEM_API tdbem_status tdbem_coupling_project_impedance(tdbem_coupling coupling, int64_t count,
                                                        const double* shapes, int64_t shapes_length,
                                                        double* matrix, int64_t matrix_length);

#ifdef __cplusplus
}
#endif

#endif
