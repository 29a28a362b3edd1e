/* What the surface of a response radiates and feels: power, impedances, the contributions of its
 * groups, and the answer of an elastic structure. docs/using/vibration.md describes them.
 *
 * With mirrors, every integral is over the mesh alone and not over its images. */
#ifndef TDBEM_RADIATION_H
#define TDBEM_RADIATION_H

#include <tdbem/motion.h>

#ifdef __cplusplus
extern "C" {
#endif

/** With 1, the response gives power and impedances, and needs no probe or direction. Its estimate
 *  of the error then covers them. The default is 0. */
TDBEM_API tdbem_status tdbem_response_set_power(tdbem_response response, int wanted);

/** Gives that setting. */
TDBEM_API tdbem_status tdbem_response_get_power(tdbem_response response, int* wanted);

/** Gives values[n][2] at any frequencies[n] in the band: a source's mean power, and its ratio to
 *  rho c / 2 times the integral of the squared normal velocity. It is the power that reaches the
 *  far field, or in a room the power that the motion puts in. Both are NaN for a wave. */
TDBEM_API tdbem_status tdbem_response_evaluate_power(tdbem_response response, int64_t source,
                                                     const double* frequencies,
                                                     int64_t frequencies_length, double* values,
                                                     int64_t values_length);

/** Gives values[sources][n][2]: the integral of this source's pressure times the conjugate of each
 *  source's normal velocity, as real and imaginary parts. It is NaN where the second is a wave. On
 *  a screen, the pressure is the difference between the sides. */
TDBEM_API tdbem_status tdbem_response_evaluate_impedances(tdbem_response response, int64_t source,
                                                          const double* frequencies,
                                                          int64_t frequencies_length,
                                                          double* values, int64_t values_length);

/** Sets the groups[n] of faces whose contributions to the probes are wanted. There are none at
 *  first. */
TDBEM_API tdbem_status tdbem_response_set_contributing_groups(tdbem_response response,
                                                              const int64_t* groups,
                                                              int64_t groups_length);

/** Copies out those groups[TDBEM_RESPONSE_CONTRIBUTING_GROUPS]. */
TDBEM_API tdbem_status tdbem_response_get_contributing_groups(tdbem_response response,
                                                              int64_t* groups,
                                                              int64_t groups_length);

/** Gives values[groups][probes][n][2]: each group's part of the Kirchhoff-Helmholtz integral. Over
 *  all faces, these add up to the scattered or radiated field. */
TDBEM_API tdbem_status tdbem_response_evaluate_contributions(tdbem_response response,
                                                             int64_t source,
                                                             const double* frequencies,
                                                             int64_t frequencies_length,
                                                             double* values, int64_t values_length);

/** Adds an elastic structure, whose modes have natural frequencies, a modal mass of 1 and this
 *  damping ratio. It is no source, but answers each of them, and all results include its sound. */
TDBEM_API tdbem_status tdbem_response_add_structure(tdbem_response response, tdbem_motion motion,
                                                    double damping_ratio);

/** Copies out frequencies[TDBEM_RESPONSE_ELASTIC_MODES], in 1/T: the resonances of the structures
 *  with the fluid's load, rising. Those outside the band are NaN. */
TDBEM_API tdbem_status tdbem_response_get_wet_frequencies(tdbem_response response,
                                                          double* frequencies,
                                                          int64_t frequencies_length);

/** Gives values[modes][n][2]: the complex velocity with which each elastic mode answers a source.
 */
TDBEM_API tdbem_status tdbem_response_evaluate_modal_velocities(
    tdbem_response response, int64_t source, const double* frequencies, int64_t frequencies_length,
    double* values, int64_t values_length);

#ifdef __cplusplus
}
#endif

#endif
