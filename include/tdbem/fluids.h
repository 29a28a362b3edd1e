/* Bodies that sound enters, and recesses in a baffle. */
#ifndef TDBEM_FLUIDS_H
#define TDBEM_FLUIDS_H

#include <tdbem/field.h>
#include <tdbem/problem.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What a face is, unless it has the number of the fluid that its surface holds, counted from 1. */
typedef int tdbem_face_kind;
enum {
  TDBEM_FACE_WALL = 0,  /**< It has the problem's boundary condition. The default. */
  TDBEM_FACE_MOUTH = -1 /**< It is open, and covers a recess of the baffle. */
};

/** Lets sound through the faces of a group, and fills what they enclose with a fluid of this
 *  density, in mass/L^3, and this speed, in L/T. The problem's own are those of the outermost
 *  fluid. The faces must form closed surfaces, which mirrors may close, and must neither touch nor
 *  cross any other; tdbem_problem_check tells. Bodies and walls may lie within them.
 *
 *  The problem then has the density of TDBEM_BOUNDARY_ADMITTANCE, whatever its walls are. On these
 *  faces phi is the pressure, and P is the outward velocity times the density and the speed of the
 *  fluid outside them. No motion acts on them. An incident wave is in the fluid of its source
 *  alone, so the scattered field in any other fluid is the whole field. */
TDBEM_API tdbem_status tdbem_problem_set_group_fluid(tdbem_problem problem, int64_t group,
                                                     double density, double speed);

/** Sets what each face is. fluids[n][2] has densities and speeds, and face_fluids[faces] has for
 *  each face the number of a row, counted from 1 in every language, or a tdbem_face_kind. */
TDBEM_API tdbem_status tdbem_problem_set_fluids(tdbem_problem problem, const double* fluids,
                                                int64_t fluids_length, const int64_t* face_fluids,
                                                int64_t face_fluids_length);

/** Gives the number of the fluids within the outermost. */
TDBEM_API tdbem_status tdbem_problem_get_fluid_count(tdbem_problem problem, int64_t* count);

/** Copies out both arrays of tdbem_problem_set_fluids. Fluids that are the same have one row. */
TDBEM_API tdbem_status tdbem_problem_get_fluids(tdbem_problem problem, double* fluids,
                                                int64_t fluids_length, int64_t* face_fluids,
                                                int64_t face_fluids_length);

/** Creates the problem as it is sunk into its TDBEM_MIRROR_BAFFLE, which the caller destroys. Faces
 *  that cross the baffle are cut, and those that it buries are dropped, with a warning. New faces
 * of the kind TDBEM_FACE_MOUTH cover each recess, in a group with the name "recess_mouth". They
 * have the unknowns of a fluid's surface, with P counted into the recess. A recess that is open
 * behind the baffle is TDBEM_ERROR_MESH, with the place. A problem that has mouths, or of which
 * nothing lies behind a baffle, is only copied. */
TDBEM_API tdbem_status tdbem_problem_create_sunk(tdbem_problem problem, tdbem_context context,
                                                 tdbem_problem* sunk);

/** Makes the faces of a group TDBEM_FACE_MOUTH, as a new problem on the mesh of a sunk one needs.
 */
TDBEM_API tdbem_status tdbem_problem_set_group_mouth(tdbem_problem problem, int64_t group);

/** Tells a field of a source of the densities, without adding its incident wave as
 *  tdbem_field_add_source does. Once either has been called, the field takes it that it has been
 *  told of all point sources, and with that keeps the accuracy of a body whose fluid is much like
 *  the outermost. Call it before tdbem_field_get_window. */
TDBEM_API tdbem_status tdbem_field_declare_source(tdbem_field field, tdbem_source source);

#ifdef __cplusplus
}
#endif

#endif
