/* What is solved: the surface, the fluid, the boundary condition and the elements. */
#ifndef TDBEM_PROBLEM_H
#define TDBEM_PROBLEM_H

#include <tdbem/material.h>
#include <tdbem/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A discretised scattering problem. It is cheap: the matrices are the operator's.
 *
 *  Step k is the time from k dt to (k + 1) dt, and has `unknowns` numbers, its density.
 *  With S and D the retarded single and double layers, the scattered field is
 *  - soft: S q. The density is q, in U/L, for each face (p0) or vertex (p1): its value during
 *    the step (box), its value at the step's end (hat), or all the means over the step and then all
 *    the half rises across it (dg1).
 *  - hard: D phi. The density is phi, the field's jump across the surface, in U, for each vertex
 *    at the step's end. It is 0 on the rim of a screen.
 *  - admittance: D phi + S (dP/dt) / c. The density is phi as above, and then P, in U, for each
 *    face at the step's end. P is 0 where beta is.
 *
 *  Where sheets meet in a junction, or a vertex of a rim or in a mirror has several, each has a
 *  value of phi of its own, and the further ones follow those of the vertices. A hard wall with
 *  faces in a rigid mirror has P too.
 *
 *  By default the condition holds on both sides of the surface, so a source inside a closed one
 *  gives the field of a room. */
typedef struct tdbem_problem_s* tdbem_problem;

/** The condition on the total field u, with n pointing into the fluid. */
typedef int tdbem_boundary;
enum {
  TDBEM_BOUNDARY_SOFT = 0,      /**< u = 0. The default. */
  TDBEM_BOUNDARY_HARD = 1,      /**< du/dn = 0. */
  TDBEM_BOUNDARY_ADMITTANCE = 2 /**< du/dn = (beta / c) du/dt, or a material. */
};

/** Elements in space. Hard and absorbing walls need p1. */
typedef int tdbem_space;
enum {
  TDBEM_SPACE_DEFAULT = 0, /**< p0, or what the boundary condition needs. */
  TDBEM_SPACE_P0 = 1,      /**< Constant on each face. */
  TDBEM_SPACE_P1 = 2       /**< Continuous, and linear on each triangle. */
};

/** Elements in time. Hard and absorbing walls need hats, which march there. */
typedef int tdbem_time;
enum {
  TDBEM_TIME_DEFAULT = 0, /**< box, or what the boundary condition needs. */
  TDBEM_TIME_BOX = 1,     /**< Constant on each step. */
  TDBEM_TIME_DG1 = 2,     /**< Linear on each step. */
  TDBEM_TIME_HAT = 3      /**< Continuous and linear. If soft, solved for all steps at once. */
};

/** Where the fluid of interest is. It gives a normal velocity its sign. */
typedef int tdbem_side;
enum { TDBEM_SIDE_OUTSIDE = 0 /**< The default. */, TDBEM_SIDE_INSIDE = 1 /**< A room. */ };

/** An axis of the coordinates. */
typedef int tdbem_axis;
enum { TDBEM_AXIS_X = 0 /**< x. */, TDBEM_AXIS_Y = 1 /**< y. */, TDBEM_AXIS_Z = 2 /**< z. */ };

/** An infinite plane that reflects all sound. */
typedef int tdbem_mirror;
enum {
  TDBEM_MIRROR_NONE = 0,  /**< The default. */
  TDBEM_MIRROR_RIGID = 1, /**< The field is even about it: the ground, a baffle, or symmetry. */
  TDBEM_MIRROR_SOFT = 2,  /**< The field is odd about it, as about the surface of water. */
  /** A rigid wall with the fluid on the side of the greater coordinate, into which the mesh may be
   *  sunk. A problem has one at most. See <tdbem/fluids.h>. */
  TDBEM_MIRROR_BAFFLE = 3
};

/** Joins surfaces that touch or cross, if they cannot have such walls on that side as they are.
 *  It mends hanging nodes, keeps one layer of two-sided faces, and drops the faces that furniture
 *  or overlapping bodies bury, with a note for each kind. Call it after tdbem_mesh_repair. What it
 *  cannot join is TDBEM_ERROR_MESH, with the place. A weld tolerance below the default turns it
 *  off. */
TDBEM_API tdbem_status tdbem_mesh_unite(tdbem_mesh mesh, tdbem_boundary boundary, tdbem_side side);

/** Creates a soft problem with c = 1 and the suggested step, if the mesh passes tdbem_mesh_check.
 */
TDBEM_API tdbem_status tdbem_problem_create(tdbem_mesh mesh, tdbem_problem* problem);

/** Destroys the problem. */
TDBEM_API tdbem_status tdbem_problem_destroy(tdbem_problem* problem);

/** Sets the wave speed c, in L/T. */
TDBEM_API tdbem_status tdbem_problem_set_speed(tdbem_problem problem, double speed);

/** Sets the time step dt, in T. Until then it is suggested by the mesh and the speed. */
TDBEM_API tdbem_status tdbem_problem_set_time_step(tdbem_problem problem, double time_step);

/** Sets the fluid's mass density, in mass/L^3, which turns velocity into pressure. Default 1. */
TDBEM_API tdbem_status tdbem_problem_set_fluid_density(tdbem_problem problem, double density);

/** Sets the boundary condition. */
TDBEM_API tdbem_status tdbem_problem_set_boundary(tdbem_problem problem, tdbem_boundary boundary);

/** Sets beta >= 0 for all faces, and selects TDBEM_BOUNDARY_ADMITTANCE. 0, the default, is hard;
 *  1 absorbs a wave at normal incidence. */
TDBEM_API tdbem_status tdbem_problem_set_admittance(tdbem_problem problem, double beta);

/** The same for the faces of one group. A face in several groups that were each given a value has
 *  that of its own group, or else of the smallest, whatever the order of the calls. */
TDBEM_API tdbem_status tdbem_problem_set_group_admittance(tdbem_problem problem, int64_t group,
                                                          double beta);

/** The same for each face: beta[faces]. */
TDBEM_API tdbem_status tdbem_problem_set_face_admittances(tdbem_problem problem, const double* beta,
                                                          int64_t beta_length);

/** Gives all faces a material in place of their admittance, and selects
 *  TDBEM_BOUNDARY_ADMITTANCE. A later admittance takes its place again. */
TDBEM_API tdbem_status tdbem_problem_set_material(tdbem_problem problem, tdbem_material material);

/** The same for the faces of one group. Groups that overlap rank as for their admittances. */
TDBEM_API tdbem_status tdbem_problem_set_group_material(tdbem_problem problem, int64_t group,
                                                        tdbem_material material);

/** The same for some faces[n]. */
TDBEM_API tdbem_status tdbem_problem_set_face_material(tdbem_problem problem, const int64_t* faces,
                                                       int64_t faces_length,
                                                       tdbem_material material);

/** Sets the mirror normal to an axis, where that coordinate is `level`, in L. The mesh must lie on
 *  one side, and may end on it or have faces in it. Sources are mirrored too. */
TDBEM_API tdbem_status tdbem_problem_set_mirror(tdbem_problem problem, tdbem_axis axis,
                                                tdbem_mirror mirror, double level);

/** Sets the elements in space. */
TDBEM_API tdbem_status tdbem_problem_set_space(tdbem_problem problem, tdbem_space space);

/** Sets the elements in time. For the step, see tdbem_problem_set_time_step. */
TDBEM_API tdbem_status tdbem_problem_set_time(tdbem_problem problem, tdbem_time time);

/** Sets the side of the fluid. */
TDBEM_API tdbem_status tdbem_problem_set_side(tdbem_problem problem, tdbem_side side);

/** With 1, the back of a body's or a room's wall stays at rest and absorbs, and the problem has P.
 *  The exact field in the fluid is the same, but a moving wall no longer drives the space behind
 *  it, whose ringing would leak out. Soft walls and screens do not change. The default is 0. */
TDBEM_API tdbem_status tdbem_problem_set_absorbing_interior(tdbem_problem problem, int absorbs);

/** Gives that setting. */
TDBEM_API tdbem_status tdbem_problem_get_absorbing_interior(tdbem_problem problem, int* absorbs);

/** Returns the failure, with its reason and place, that these settings would meet on this mesh. */
TDBEM_API tdbem_status tdbem_problem_check(tdbem_problem problem);

/** Creates a copy of the problem's mesh, which the caller destroys. */
TDBEM_API tdbem_status tdbem_problem_create_mesh(tdbem_problem problem, tdbem_mesh* mesh);

/** Gives the boundary condition. */
TDBEM_API tdbem_status tdbem_problem_get_boundary(tdbem_problem problem, tdbem_boundary* boundary);

/** Gives the elements in space, with the default resolved. */
TDBEM_API tdbem_status tdbem_problem_get_space(tdbem_problem problem, tdbem_space* space);

/** Gives the elements in time, with the default resolved. */
TDBEM_API tdbem_status tdbem_problem_get_time(tdbem_problem problem, tdbem_time* time);

/** Gives the side of the fluid. */
TDBEM_API tdbem_status tdbem_problem_get_side(tdbem_problem problem, tdbem_side* side);

/** Gives the mirror normal to an axis, and its level. */
TDBEM_API tdbem_status tdbem_problem_get_mirror(tdbem_problem problem, tdbem_axis axis,
                                                tdbem_mirror* mirror, double* level);

/** Copies out materials[faces]: the number of each face's material, or -1 if it has none. */
TDBEM_API tdbem_status tdbem_problem_get_face_materials(tdbem_problem problem, int64_t* materials,
                                                        int64_t materials_length);

/** Creates a copy of the material with this number, which the caller destroys. They count from 0,
 *  in the order in which they were first given. */
TDBEM_API tdbem_status tdbem_problem_create_material(tdbem_problem problem, int64_t index,
                                                     tdbem_material* material);

/** Copies out beta[faces], which is 0 for a face with a material. */
TDBEM_API tdbem_status tdbem_problem_get_face_admittances(tdbem_problem problem, double* beta,
                                                          int64_t beta_length);

/** A whole number that describes a problem. */
typedef int tdbem_problem_count;
enum {
  TDBEM_PROBLEM_UNKNOWNS = 0, /**< The length of one step's density. */
  TDBEM_PROBLEM_MARCHES = 1,  /**< 1 if it is solved step by step, 0 if for all steps at once. */
  TDBEM_PROBLEM_MATERIALS = 2 /**< That it has been given. */
};

/** Gives one of the counts. */
TDBEM_API tdbem_status tdbem_problem_get_count(tdbem_problem problem, tdbem_problem_count what,
                                               int64_t* count);

/** A real number that describes a problem. */
typedef int tdbem_problem_measure;
enum {
  TDBEM_PROBLEM_SPEED = 100,            /**< In L/T. */
  TDBEM_PROBLEM_TIME_STEP = 101,        /**< In T. */
  TDBEM_PROBLEM_FLUID_DENSITY = 102,    /**< In mass/L^3. */
  TDBEM_PROBLEM_SUGGESTED_STEP = 103,   /**< In T. */
  TDBEM_PROBLEM_HIGHEST_FREQUENCY = 104 /**< That the mesh and the step resolve, in 1/T. */
};

/** Gives one of the real numbers. */
TDBEM_API tdbem_status tdbem_problem_get_measure(tdbem_problem problem, tdbem_problem_measure what,
                                                 double* value);

/** Estimates the damping that the time step adds at a frequency, in 1/T. It is that of walls with
 *  this further `admittance`, and in a room it alone would take the sound down by 60 dB in
 *  `decay_time`, in T. That time is 0 unless the fluid is inside. */
TDBEM_API tdbem_status tdbem_problem_estimate_damping(tdbem_problem problem, double frequency,
                                                      double* admittance, double* decay_time);

#ifdef __cplusplus
}
#endif

#endif
