/* Loudspeakers: moving-coil drivers, polar planes and the curves of CTA-2034. Everything here is in
 * SI units. docs/using/loudspeakers.md describes the use. */
#ifndef TDBEM_LOUDSPEAKER_H
#define TDBEM_LOUDSPEAKER_H

#include <tdbem/response.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A moving-coil driver, by some of its parameters, and what lies behind its cone. */
typedef struct tdbem_transducer_s* tdbem_transducer;

/** Re, Bl, Mmd, Cms and Rms are a complete set, and so are Re, Fs, Qes, Qms, Vas and Sd. So is any
 *  other from which the first follows. */
typedef int tdbem_transducer_parameter;
enum {
  TDBEM_TRANSDUCER_RE = 0,   /**< The coil's resistance, in ohms. */
  TDBEM_TRANSDUCER_LE = 1,   /**< Its inductance, in H. The default is 0. */
  TDBEM_TRANSDUCER_BL = 2,   /**< The force factor, in N/A. */
  TDBEM_TRANSDUCER_MMD = 3,  /**< The moving mass without air, in kg. */
  TDBEM_TRANSDUCER_CMS = 4,  /**< The suspension's compliance, in m/N. */
  TDBEM_TRANSDUCER_RMS = 5,  /**< Its resistance, in N s/m. */
  TDBEM_TRANSDUCER_MMS = 6,  /**< The moving mass with the load of free air, in kg. */
  TDBEM_TRANSDUCER_FS = 7,   /**< The resonance in free air, in Hz. */
  TDBEM_TRANSDUCER_QES = 8,  /**< The electrical quality factor. */
  TDBEM_TRANSDUCER_QMS = 9,  /**< The mechanical one. */
  TDBEM_TRANSDUCER_QTS = 10, /**< The total one. */
  TDBEM_TRANSDUCER_VAS = 11, /**< The volume of air with the suspension's compliance, in m^3. */
  TDBEM_TRANSDUCER_SD = 12,  /**< The cone's area, in m^2. */
  TDBEM_TRANSDUCER_VB = 13   /**< The volume of a sealed box that is not in the mesh, in m^3. */
};

/** Creates a driver without any parameter. */
TDBEM_API tdbem_status tdbem_transducer_create(tdbem_transducer* transducer);

/** Destroys the driver. */
TDBEM_API tdbem_status tdbem_transducer_destroy(tdbem_transducer* transducer);

/** Sets a parameter. It refuses a value that no driver has, which is usually one in other units. */
TDBEM_API tdbem_status tdbem_transducer_set_parameter(tdbem_transducer transducer,
                                                      tdbem_transducer_parameter what,
                                                      double value);

/** Gives a parameter as it was set, or else as it follows from the others, or else NaN. */
TDBEM_API tdbem_status tdbem_transducer_get_parameter(tdbem_transducer transducer,
                                                      tdbem_transducer_parameter what,
                                                      double* value);

/** With 1, the closed surface that the cone is part of is a thin box with air in it, which loads
 *  the back of the cone. With 0, the default, it is a solid body. */
TDBEM_API tdbem_status tdbem_transducer_set_hollow_box(tdbem_transducer transducer, int hollow);

/** Gives that setting. */
TDBEM_API tdbem_status tdbem_transducer_get_hollow_box(tdbem_transducer transducer, int* hollow);

/** Fails with TDBEM_ERROR_ARGUMENT, naming the parameters, if the set is incomplete or contradicts
 *  itself. It warns of a slight contradiction. */
TDBEM_API tdbem_status tdbem_transducer_check(tdbem_transducer transducer, tdbem_context context);

/** Adds a source: the faces of these groups are a driver's cone, which moves along direction[3] for
 *  this voltage, in r.m.s. volts. All other drivers then have their terminals shorted, and the air
 *  loads each. Its pressures are in r.m.s. pascals. A mirror that cuts the cone completes it. */
TDBEM_API tdbem_status tdbem_response_add_transducer(tdbem_response response,
                                                     tdbem_transducer transducer, double voltage,
                                                     const double* direction,
                                                     int64_t direction_length,
                                                     const int64_t* groups, int64_t groups_length);

/** Gives values[n][3] at any frequencies[n] in the band: the real and the imaginary part of a
 *  driver's electrical impedance, and the peak of its excursion. They are NaN for other sources. */
TDBEM_API tdbem_status tdbem_response_evaluate_transducer(tdbem_response response, int64_t source,
                                                          const double* frequencies,
                                                          int64_t frequencies_length,
                                                          double* values, int64_t values_length);

/** Sets a loudspeaker's axis[3] and which way is up[3], of which only the part across the axis
 *  counts. The response then has its polar planes, and needs no probe or direction. */
TDBEM_API tdbem_status tdbem_response_set_orientation(tdbem_response response, const double* axis,
                                                      int64_t axis_length, const double* up,
                                                      int64_t up_length);

/** Copies out both with a length of 1, or zeros if none was set. */
TDBEM_API tdbem_status tdbem_response_get_orientation(tdbem_response response, double* axis,
                                                      int64_t axis_length, double* up,
                                                      int64_t up_length);

/** The sizes of the results below. */
enum {
  TDBEM_POLAR_ANGLES = 72, /**< From -175 to 180 degrees in steps of 5. */
  TDBEM_CTA2034_CURVES = 6 /**< See tdbem_response_evaluate_cta2034. */
};

/** Gives values[2][TDBEM_POLAR_ANGLES][n][2]: the far field, referred to 1 m from the origin, in
 *  the horizontal and then in the vertical plane. Angles are positive to the listener's right and
 *  upwards. The values are NaN behind a baffle. */
TDBEM_API tdbem_status tdbem_response_evaluate_polars(tdbem_response response, int64_t source,
                                                      const double* frequencies,
                                                      int64_t frequencies_length, double* values,
                                                      int64_t values_length);

/** Gives values[n][TDBEM_CTA2034_CURVES]. The first four are levels in dB re 20 micropascals: on
 *  the axis, the listening window, the early reflections and the sound power. The directivity
 *  indices of the last two follow. */
TDBEM_API tdbem_status tdbem_response_evaluate_cta2034(tdbem_response response, int64_t source,
                                                       const double* frequencies,
                                                       int64_t frequencies_length, double* values,
                                                       int64_t values_length);

#ifdef __cplusplus
}
#endif

#endif
