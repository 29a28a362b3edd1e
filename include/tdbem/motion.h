/* Any motion of the wall as a source: pistons, mode shapes, and a structure's transient or harmonic
 * results. docs/using/vibration.md describes their use.
 *
 * A wall's normal velocity is a vector's part along its normal. The walls must be hard or
 * absorbing. For a transient run on a closed body, call tdbem_problem_set_absorbing_interior. */
#ifndef TDBEM_MOTION_H
#define TDBEM_MOTION_H

#include <tdbem/response.h>
#include <tdbem/source.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Vectors at the vertices of a structure's surface. That need not be the acoustic mesh, nor be
 *  repaired or oriented. The motion is carried to each acoustic mesh so that its volume velocity is
 *  kept, and TDBEM_ERROR_ARGUMENT results if the two surfaces do not lie on each other. */
typedef struct tdbem_motion_s* tdbem_motion;

/** What a structure's results are. */
typedef int tdbem_derivative;
enum {
  TDBEM_DERIVATIVE_DISPLACEMENT = 0, /**< In L. */
  TDBEM_DERIVATIVE_VELOCITY = 1,     /**< In L/T. */
  TDBEM_DERIVATIVE_ACCELERATION = 2  /**< In L/T^2. */
};

/** Creates shapes from vectors[modes][vertices][3], each of which is taken as a velocity. Their
 *  natural frequencies[modes], in 1/T, may be left out with a length of 0. */
TDBEM_API tdbem_status tdbem_motion_create_modes(tdbem_mesh mesh, const double* frequencies,
                                                 int64_t frequencies_length, const double* vectors,
                                                 int64_t vectors_length, tdbem_motion* motion);

/** Creates a motion from vectors[n][vertices][3] at n >= 2 rising times[n], in T, none of them
 *  negative. It is smooth between them, and is faded out over 8 intervals after the last. */
TDBEM_API tdbem_status tdbem_motion_create_transient(tdbem_mesh mesh, tdbem_derivative derivative,
                                                     const double* times, int64_t times_length,
                                                     const double* vectors, int64_t vectors_length,
                                                     tdbem_motion* motion);

/** Creates a motion from vectors[n][vertices][3][2] at rising frequencies[n], in 1/T. These are the
 *  real and imaginary parts of amplitudes, for the time factor exp(+i omega t). */
TDBEM_API tdbem_status tdbem_motion_create_harmonic(tdbem_mesh mesh, tdbem_derivative derivative,
                                                    const double* frequencies,
                                                    int64_t frequencies_length,
                                                    const double* vectors, int64_t vectors_length,
                                                    tdbem_motion* motion);

/** Destroys the motion. What was made from it is unaffected. */
TDBEM_API tdbem_status tdbem_motion_destroy(tdbem_motion* motion);

/** With an angle above 0, the structure's faces stand for a smooth surface, as they do with
 *  tdbem_mesh_set_crease_angle. The default is the angle of its mesh. */
TDBEM_API tdbem_status tdbem_motion_set_crease_angle(tdbem_motion motion, double degrees);

/** Gives that angle. */
TDBEM_API tdbem_status tdbem_motion_get_crease_angle(tdbem_motion motion, double* degrees);

/** Gives the number of modes, or of the shapes that make up a transient or harmonic motion. A
 *  response solves once for each, however many frequencies there are. */
TDBEM_API tdbem_status tdbem_motion_get_shape_count(tdbem_motion motion, int64_t* count);

/** Creates the velocity s(t), in L/T, of the faces in `groups` along direction[3], normalised. With
 *  no groups, all faces move. */
TDBEM_API tdbem_status tdbem_source_create_piston(tdbem_signal signal, const double* direction,
                                                  int64_t direction_length, const int64_t* groups,
                                                  int64_t groups_length, tdbem_source* source);

/** Creates the velocity s(t) times one of the modes, which count from 0. */
TDBEM_API tdbem_status tdbem_source_create_mode(tdbem_signal signal, tdbem_motion motion,
                                                int64_t mode, tdbem_source* source);

/** Creates the source of a transient motion. */
TDBEM_API tdbem_status tdbem_source_create_transient(tdbem_motion motion, tdbem_source* source);

/** Adds a velocity of 1 along direction[3] on these groups, or with none on all faces. */
TDBEM_API tdbem_status tdbem_response_add_piston(tdbem_response response, const double* direction,
                                                 int64_t direction_length, const int64_t* groups,
                                                 int64_t groups_length);

/** Adds a source for each mode, or one for a harmonic motion. That one has its true amplitudes, and
 *  results only at its own frequencies, so it has no bands or impulse responses. */
TDBEM_API tdbem_status tdbem_response_add_motion(tdbem_response response, tdbem_motion motion);

#ifdef __cplusplus
}
#endif

#endif
