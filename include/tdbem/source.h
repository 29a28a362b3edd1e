/* What excites the body: an incident wave, or data on the surface. */
#ifndef TDBEM_SOURCE_H
#define TDBEM_SOURCE_H

#include <tdbem/problem.h>
#include <tdbem/signal.h>

#ifdef __cplusplus
extern "C" {
#endif

/** An incident wave or a vibration of the surface. It does not change after its creation. */
typedef struct tdbem_source_s* tdbem_source;

/** What a source prescribes on the surface. */
typedef int tdbem_quantity;
enum {
  TDBEM_QUANTITY_PRESSURE = 0, /**< The radiated field itself, in U, on a soft body. */
  TDBEM_QUANTITY_VELOCITY = 1  /**< Into the fluid, in L/T, on a hard or absorbing body. */
};

/** Gives an incident wave at t, in T, and xyz[count][3], in L: values[count] in U and, unless that
 *  is null, gradients[count][3] in U/L. The arrays last for the call. Returns 0 on success. */
typedef int (*tdbem_wave_callback)(double t, int64_t count, const double* xyz, double* values,
                                   double* gradients, void* user);

/** Gives values[count] of the quantity at t, in T, and xyz[count][3], in L, which lie on
 *  faces[count] and have unit normals[count][3] into the fluid. Returns 0 on success. */
typedef int (*tdbem_surface_callback)(double t, int64_t count, const double* xyz,
                                      const double* normals, const int64_t* faces, double* values,
                                      void* user);

/** Creates the paper's test: the radiated field equals s(t) all over a soft surface. */
TDBEM_API tdbem_status tdbem_source_create_uniform(tdbem_signal signal, tdbem_source* source);

/** Creates the incident wave s(t - d.x / c), d being direction[3] normalised. */
TDBEM_API tdbem_status tdbem_source_create_plane_wave(tdbem_signal signal, const double* direction,
                                                      int64_t direction_length,
                                                      tdbem_source* source);

/** Creates the incident wave s(t - r/c) / (4 pi r), r being the distance from position[3], in L. */
TDBEM_API tdbem_status tdbem_source_create_point(tdbem_signal signal, const double* position,
                                                 int64_t position_length, tdbem_source* source);

/** Creates the normal velocity s(t), in L/T, of the faces in `groups`; of all if its length is 0.
 */
TDBEM_API tdbem_status tdbem_source_create_velocity(tdbem_signal signal, const int64_t* groups,
                                                    int64_t groups_length, tdbem_source* source);

/** Creates an incident wave from a function. `user` must outlive everything made from the source.
 */
TDBEM_API tdbem_status tdbem_source_create_wave_callback(tdbem_wave_callback callback, void* user,
                                                         tdbem_source* source);

/** Creates surface data from a function. `user` must outlive everything made from the source. */
TDBEM_API tdbem_status tdbem_source_create_surface_callback(tdbem_quantity quantity,
                                                            tdbem_surface_callback callback,
                                                            void* user, tdbem_source* source);

/** Creates surface data from values[samples][faces] at t = 0, interval, 2 interval, ... (in T):
 *  constant on each face, and linear between samples. A step past the last sample fails. */
TDBEM_API tdbem_status tdbem_source_create_array(tdbem_quantity quantity, double interval,
                                                 int64_t faces, const double* values,
                                                 int64_t values_length, tdbem_source* source);

/** Gives the failures and the warnings of tdbem_solver_add_source, but needs no assembly first. */
TDBEM_API tdbem_status tdbem_source_check(tdbem_source source, tdbem_problem problem,
                                          tdbem_context context);

/** Destroys the source. */
TDBEM_API tdbem_status tdbem_source_destroy(tdbem_source* source);

#ifdef __cplusplus
}
#endif

#endif
