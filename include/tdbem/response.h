/* Frequency responses: the whole spectrum of a problem from one run.
 *
 *     create, add sources, set probes or directions, solve, get the results
 *
 * A response H(f) is the spectrum of a trace over that of the source's signal, both as the integral
 * of x(t) exp(-2 pi i f t) dt. The library chooses the signal, the length of the run and, unless
 * the problem has one, the time step. docs/using/responses.md describes the method and the results.
 */
#ifndef TDBEM_RESPONSE_H
#define TDBEM_RESPONSE_H

#include <tdbem/operator.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Some sources on a problem, each with its own results. They share one assembly. A call that adds
 *  or sets anything but the context or the frequencies drops what has been computed. With several
 *  processes, all make the same calls, and each has all the results. */
typedef struct tdbem_response_s* tdbem_response;

/** Creates a response for the band from `lowest` > 0 to `highest`, in 1/T. */
TDBEM_API tdbem_status tdbem_response_create(tdbem_problem problem, double lowest, double highest,
                                             tdbem_response* response);

/** Destroys the response. */
TDBEM_API tdbem_status tdbem_response_destroy(tdbem_response* response);

/** Sets the threads, processes and callbacks. */
TDBEM_API tdbem_status tdbem_response_set_context(tdbem_response response, tdbem_context context);

/** Adds the incident wave exp(-i k d.x), with d = direction[3] normalised. */
TDBEM_API tdbem_status tdbem_response_add_plane_wave(tdbem_response response,
                                                     const double* direction,
                                                     int64_t direction_length);

/** Adds the incident wave exp(-i k r) / (4 pi r) from position[3], in L. */
TDBEM_API tdbem_status tdbem_response_add_point_source(tdbem_response response,
                                                       const double* position,
                                                       int64_t position_length);

/** Adds a normal velocity of 1 into the fluid on these groups, or with none on all faces. */
TDBEM_API tdbem_status tdbem_response_add_velocity(tdbem_response response, const int64_t* groups,
                                                   int64_t groups_length);

/** Sets the probes, xyz[probes][3] in L. They must lie in the fluid or on a wall. */
TDBEM_API tdbem_status tdbem_response_set_probes(tdbem_response response, const double* xyz,
                                                 int64_t xyz_length);

/** Copies out xyz[probes][3]. */
TDBEM_API tdbem_status tdbem_response_get_probes(tdbem_response response, double* xyz,
                                                 int64_t xyz_length);

/** Sets the directions of the far field, xyz[n][3] of any length. */
TDBEM_API tdbem_status tdbem_response_set_directions(tdbem_response response, const double* xyz,
                                                     int64_t xyz_length);

/** Copies out the directions that were set, xyz[n][3], with a length of 1. */
TDBEM_API tdbem_status tdbem_response_get_directions(tdbem_response response, double* xyz,
                                                     int64_t xyz_length);

/** With 1, a first direction comes before those that were set: the one that each plane wave came
 *  from. Other sources have NaN there. The default is 0. */
TDBEM_API tdbem_status tdbem_response_set_backscatter(tdbem_response response, int backscatter);

/** Gives what tdbem_response_set_backscatter has set. */
TDBEM_API tdbem_status tdbem_response_get_backscatter(tdbem_response response, int* backscatter);

/** What is given at the probes. The far field is always that of the scattered or radiated part. */
typedef int tdbem_response_field;
enum {
  TDBEM_RESPONSE_SCATTERED = 0, /**< Without the incident wave. */
  TDBEM_RESPONSE_TOTAL = 1,     /**< The default. */
  /** For velocities: the pressure over that of a point source at the origin with the same volume
   *  velocity in free space. By reciprocity, that is the HRTF of an ear. */
  TDBEM_RESPONSE_HEAD_RELATED = 2
};

/** Sets what is given at the probes. */
TDBEM_API tdbem_status tdbem_response_set_field(tdbem_response response,
                                                tdbem_response_field field);

/** Gives what tdbem_response_set_field has set. */
TDBEM_API tdbem_status tdbem_response_get_field(tdbem_response response,
                                                tdbem_response_field* field);

/** Sets how long each source is marched, in T. With the default of 0, that is until its sound has
 *  died away. */
TDBEM_API tdbem_status tdbem_response_set_duration(tdbem_response response, double duration);

/** Sets the frequencies[n] at which results are wanted, which must lie in the band. With none, the
 *  default, they are an even grid of 201 or more that resolves the sharpest resonance of the run,
 *  and the natural frequencies of any modes. With a harmonic motion, they are its own.
 */
TDBEM_API tdbem_status tdbem_response_set_frequencies(tdbem_response response,
                                                      const double* frequencies,
                                                      int64_t frequencies_length);

/** Copies out those frequencies[TDBEM_RESPONSE_FREQUENCIES], for tdbem_response_evaluate. */
TDBEM_API tdbem_status tdbem_response_get_frequencies(tdbem_response response, double* frequencies,
                                                      int64_t frequencies_length);

/** Assembles with TDBEM_HISTORY_AUTO and marches to the end. It refuses bad settings before the
 *  work, and warns of a band that is not resolved and of sound that did not die away. */
TDBEM_API tdbem_status tdbem_response_solve(tdbem_response response);

/** For a caller who wants other settings than those of tdbem_response_solve: checks the response,
 *  and creates the operator that it needs, not yet assembled and with TDBEM_HISTORY_AUTO. Its
 *  unknowns may be more than the problem's. */
TDBEM_API tdbem_status tdbem_response_create_operator(tdbem_response response, tdbem_operator* op);

/** Estimates the wall time of the whole run on that operator, with its threads and processes: the
 *  assembly, the steps of all sources, and their traces. It is right within a factor of about 2,
 *  for the default method of integration and the packed storage. */
TDBEM_API tdbem_status tdbem_response_estimate_time(tdbem_response response, tdbem_operator op,
                                                    double* seconds);

/** Estimates the most bytes that this process needs in that run. */
TDBEM_API tdbem_status tdbem_response_estimate_memory(tdbem_response response, tdbem_operator op,
                                                      int64_t* bytes);

/** Gives the steps before which no source ends, and those that the estimates above assume. The
 *  impulse responses last about `impulse_surplus` longer than the steps, in T. */
TDBEM_API tdbem_status tdbem_response_estimate_length(tdbem_response response, int64_t* least_steps,
                                                      int64_t* likely_steps,
                                                      double* impulse_surplus);

/** Fails with TDBEM_ERROR_MEMORY if the traces cannot fit in this process: beside that operator,
 *  or when it has been destroyed, beside the caller's own `result_bytes`. */
TDBEM_API tdbem_status tdbem_response_check_memory(tdbem_response response, tdbem_operator op,
                                                   int64_t result_bytes);

/** Marches on that operator, once it is assembled, for at least `steps` steps or to the end. After
 *  a failure or a cancellation, all but the last few steps stay done. */
TDBEM_API tdbem_status tdbem_response_advance(tdbem_response response, tdbem_operator op,
                                              int64_t steps);

/** Copies out state[TDBEM_RESPONSE_STATE_SIZE]: all that has been marched. */
TDBEM_API tdbem_status tdbem_response_get_state(tdbem_response response, double* state,
                                                int64_t state_length);

/** Fills `part` with the numbers of that state from number `first` on, so that a large state can be
 *  saved without a whole copy of it. */
TDBEM_API tdbem_status tdbem_response_get_state_part(tdbem_response response, int64_t first,
                                                     double* part, int64_t part_length);

/** Goes on from such a state, if it was of the same settings; else TDBEM_ERROR_STATE names the
 *  difference. An unfinished one needs the same history too. A longer duration extends it. With
 *  an accuracy or the direct solver, create the operator afterwards. */
TDBEM_API tdbem_status tdbem_response_set_state(tdbem_response response, const double* state,
                                                int64_t state_length);

/** A whole number that describes a response. From TDBEM_RESPONSE_FINISHED on, each checks the
 *  settings as tdbem_response_solve does. */
typedef int tdbem_response_count;
enum {
  TDBEM_RESPONSE_SOURCES = 0,        /**< They count from 0, in the order of adding. */
  TDBEM_RESPONSE_PROBES = 1,         /**< The number of probes. */
  TDBEM_RESPONSE_DIRECTIONS = 2,     /**< With that of the backscatter. */
  TDBEM_RESPONSE_THIRD_OCTAVES = 3,  /**< That lie in the band. */
  TDBEM_RESPONSE_OCTAVES = 4,        /**< That lie in the band. */
  TDBEM_RESPONSE_FINISHED = 5,       /**< 1 once there are results, and else 0. */
  TDBEM_RESPONSE_STEPS = 6,          /**< Of the source that has been marched longest. */
  TDBEM_RESPONSE_EXPECTED_STEPS = 7, /**< For each source, as estimated before the run. */
  TDBEM_RESPONSE_STATE_SIZE = 8,     /**< The length of the present state. */
  TDBEM_RESPONSE_FREQUENCIES = 9,    /**< That were set, or of the default grid. */
  TDBEM_RESPONSE_RUNS = 10,          /**< So far, with the present one. See <tdbem/accuracy.h>. */
  TDBEM_RESPONSE_MARCHED = 11,       /**< 1 once the present run has ended, and else 0. */
  TDBEM_RESPONSE_SHARP_RESONANCES = 12,    /**< It needs the results. */
  TDBEM_RESPONSE_SURFACE_SIZE = 13,        /**< For each source. See <tdbem/solvers.h>. */
  TDBEM_RESPONSE_ELASTIC_MODES = 14,       /**< See <tdbem/radiation.h>, also for the next. */
  TDBEM_RESPONSE_CONTRIBUTING_GROUPS = 15, /**< That were set. */
  /** With the elastic modes and the shapes of harmonic motions. The cost depends on these. */
  TDBEM_RESPONSE_SOLVED_SOURCES = 16,
  TDBEM_RESPONSE_TRACES = 17 /**< That are kept for each of those, apart from the surface. */
};

/** Gives one of the counts. */
TDBEM_API tdbem_status tdbem_response_get_count(tdbem_response response, tdbem_response_count what,
                                                int64_t* count);

/** A real number that describes a response. From TDBEM_RESPONSE_TIME_STEP on, each checks the
 *  settings, and from TDBEM_RESPONSE_TAIL_LEVEL on, each needs the results. */
typedef int tdbem_response_measure;
enum {
  TDBEM_RESPONSE_LOWEST = 100,        /**< Frequency of the band, in 1/T. */
  TDBEM_RESPONSE_HIGHEST = 101,       /**< Frequency of the band, in 1/T. */
  TDBEM_RESPONSE_DURATION = 102,      /**< As it was set, in T. */
  TDBEM_RESPONSE_TIME_STEP = 103,     /**< In T. */
  TDBEM_RESPONSE_TAIL_LEVEL = 104,    /**< The energy in the run's last part, at worst, in dB. */
  TDBEM_RESPONSE_IMPULSE_START = 105, /**< 0, or earlier if sound arrives about then; in T. */
  TDBEM_RESPONSE_IMPULSE_END = 106,   /**< When all impulse responses have ended, in T. */
  TDBEM_RESPONSE_ERROR = 107, /**< The greatest estimated one; NaN if there is no estimate. */
  /** About what it costs to take the faces as they are, if they stand for a smooth surface. It is
   *  0 with a crease angle. */
  TDBEM_RESPONSE_FACETING_ERROR = 108,
  /** The time that was marched, or for which the direct solver's resonances ring; in T. */
  TDBEM_RESPONSE_SOUND_DURATION = 109
};

/** Gives one of the real numbers. */
TDBEM_API tdbem_status tdbem_response_get_measure(tdbem_response response,
                                                  tdbem_response_measure what, double* value);

/** Gives H of a source at the probes, for any frequencies[n] in the band: values[probes][n][2], the
 *  real and the imaginary part. */
TDBEM_API tdbem_status tdbem_response_evaluate(tdbem_response response, int64_t source,
                                               const double* frequencies,
                                               int64_t frequencies_length, double* values,
                                               int64_t values_length);

/** The same for the limit of r exp(i k r) H far away: values[directions][n][2], in L. For a plane
 *  wave, 20 log10 of its magnitude is the target strength. */
TDBEM_API tdbem_status tdbem_response_evaluate_far(tdbem_response response, int64_t source,
                                                   const double* frequencies,
                                                   int64_t frequencies_length, double* values,
                                                   int64_t values_length);

/** Copies out the centres of the octaves or their thirds that lie in the band, for `per_octave` of
 *  1 or 3. They are 1000 times a power of 2^(1 / per_octave). */
TDBEM_API tdbem_status tdbem_response_get_band_centres(tdbem_response response, int per_octave,
                                                       double* centres, int64_t centres_length);

/** Gives levels[probes][third octaves]: 10 log10 of the mean of |H|^2 over each. */
TDBEM_API tdbem_status tdbem_response_get_band_levels(tdbem_response response, int64_t source,
                                                      double* levels, int64_t levels_length);

/** Gives values[probes][octaves][5]: EDT, T20, T30, C80 in dB and D50, after ISO 3382-1, for a time
 *  in seconds. Each is NaN where the run cannot tell. */
TDBEM_API tdbem_status tdbem_response_get_decay(tdbem_response response, int64_t source,
                                                double* values, int64_t values_length);

/** Gives values[n][probes], as many rows as fit: the impulse responses within the band, at the
 *  times TDBEM_RESPONSE_IMPULSE_START + k / rate. They are over `rate`, so their discrete transform
 *  has the magnitude of H. A causal filter below the band changes its phase. The rate must be at
 *  least twice the band's top. */
TDBEM_API tdbem_status tdbem_response_get_impulse(tdbem_response response, int64_t source,
                                                  double rate, double* values,
                                                  int64_t values_length);

#ifdef __cplusplus
}
#endif

#endif
