/* Saved runs, their view for ParaView, and matrices to files. Part of libtdbem_io.
 *
 *     to solve:      create, add_source, start, then append and checkpoint in turn, then finish
 *     to look back:  create, load, then evaluate_probes, get_density, create_problem or write_view
 *
 * A run has a directory of its own; docs/reference/run-file.md describes the files. Whenever the
 * program is killed or the disk fills, the directory still holds the last checkpoint. With several
 * processes, all make the same calls and must see the directory; only process 0 writes. */
#ifndef TDBEM_IO_RUN_H
#define TDBEM_IO_RUN_H

#include <tdbem/field.h>
#include <tdbem/operator.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A problem, its sources and its densities on disk. Its memory does not grow with the steps. */
typedef struct tdbem_run_s* tdbem_run;

/** Creates a run with nothing in it. */
TDBEM_API tdbem_status tdbem_run_create(tdbem_run* run);

/** Destroys the run and releases its directory. What was saved stays. */
TDBEM_API tdbem_status tdbem_run_destroy(tdbem_run* run);

/** Sets the threads, processes and callbacks, before the start or the load. */
TDBEM_API tdbem_status tdbem_run_set_context(tdbem_run run, tdbem_context context);

/** Records the mesh and the settings of a problem, before the start. */
TDBEM_API tdbem_status tdbem_run_set_problem(tdbem_run run, tdbem_problem problem);

/** Records the operator's method, tolerance and order, before the start. The defaults are the
 *  operator's. */
TDBEM_API tdbem_status tdbem_run_set_integration(tdbem_run run, tdbem_method method,
                                                 double tolerance, int64_t order);

/** Records the history that tdbem_operator_choose_history gives, before the start. The default is
 *  the exact one. */
TDBEM_API tdbem_status tdbem_run_set_history(tdbem_run run, tdbem_history history);

/** The recorded history of a run that has its problem. To resume a run, give its operator this. */
TDBEM_API tdbem_status tdbem_run_get_history(tdbem_run run, tdbem_history* history);

/** A source that a run can record, and what its parameters are. */
typedef int tdbem_source_kind;
enum {
  TDBEM_SOURCE_UNIFORM = 0,    /**< None. */
  TDBEM_SOURCE_PLANE_WAVE = 1, /**< The direction[3]. */
  TDBEM_SOURCE_POINT = 2,      /**< The position[3], in L. */
  TDBEM_SOURCE_VELOCITY = 3,   /**< The numbers of the groups that vibrate; none means all. */
  TDBEM_SOURCE_PISTON = 4,     /**< The direction[3], and then those numbers. */
  TDBEM_SOURCE_MODE = 5,       /**< Only the driver records this and the next. */
  TDBEM_SOURCE_VIBRATION = 6   /**< A transient motion. */
};

/** Records a source, before the start. `signal` is a description for tdbem_signal_parse; of a file,
 *  the samples are recorded. A run may be driven by other sources too, but knows nothing of them.
 */
TDBEM_API tdbem_status tdbem_run_add_source(tdbem_run run, tdbem_source_kind kind,
                                            const double* parameters, int64_t parameters_length,
                                            const char* signal);

/** The same for a signal of values[n] at times[n], as tdbem_signal_create_samples takes them. */
TDBEM_API tdbem_status tdbem_run_add_sampled_source(tdbem_run run, tdbem_source_kind kind,
                                                    const double* parameters,
                                                    int64_t parameters_length, const double* times,
                                                    int64_t times_length, const double* values,
                                                    int64_t values_length);

/** What to do about a run that is already in the directory. */
typedef int tdbem_start_mode;
enum {
  TDBEM_START_NEW = 0,      /**< Fail with TDBEM_ERROR_FILE. */
  TDBEM_START_RESUME = 1,   /**< Take over its steps. If its mesh, settings or sources differ, fail
                                 with TDBEM_ERROR_STATE and name the difference. */
  TDBEM_START_OVERWRITE = 2 /**< Replace it at the first checkpoint. */
};

/** Makes the directory if need be, and holds it against other writers. Where there is no run yet,
 *  every mode starts at step 0. */
TDBEM_API tdbem_status tdbem_run_start(tdbem_run run, const char* directory, tdbem_start_mode mode);

/** Reads the run in a directory, or in the run.h5 that is named, and never changes it. An
 * unfinished run gets a warning. A file that is damaged or of a newer format gives
 * TDBEM_ERROR_FORMAT. */
TDBEM_API tdbem_status tdbem_run_load(tdbem_run run, const char* directory);

/** Adds density[n][unknowns] as the next n steps of a started run. */
TDBEM_API tdbem_status tdbem_run_append(tdbem_run run, const double* density,
                                        int64_t density_length);

/** Goes back to step 0, for a problem that does not march and is solved anew. The steps of a
 *  finished run stay on disk until the next checkpoint. */
TDBEM_API tdbem_status tdbem_run_rewind(tdbem_run run);

/** Makes the steps so far safe from a crash or a loss of power, at a cost in proportion to those
 *  added since the last checkpoint. */
TDBEM_API tdbem_status tdbem_run_checkpoint(tdbem_run run);

/** Sets the most frames that the view has, evenly spaced in time; 100 by default. */
TDBEM_API tdbem_status tdbem_run_set_frames(tdbem_run run, int64_t frames);

/** Which field is meant. */
typedef int tdbem_field_part;
enum {
  TDBEM_FIELD_SCATTERED = 0, /**< What the surface radiates. */
  TDBEM_FIELD_TOTAL = 1      /**< That and the incident waves of the recorded sources. */
};

/** Adds to the view the field on a parallelogram of `rows` by `columns` points, each at least 2.
 *  corners[3][3], in L, are its first point, the end of its first row and the start of its last. */
TDBEM_API tdbem_status tdbem_run_set_plane(tdbem_run run, const double* corners,
                                           int64_t corners_length, int64_t rows, int64_t columns,
                                           tdbem_field_part part);

/** Writes all steps and the view to run.h5 and run.xdmf, which is a checkpoint too. The run's
 *  result is its first `steps` steps; any later ones serve the far field. */
TDBEM_API tdbem_status tdbem_run_finish(tdbem_run run, int64_t steps);

/** Writes the view alone, as view.h5 and view.xdmf in a directory that exists, in place of any. */
TDBEM_API tdbem_status tdbem_run_write_view(tdbem_run run, const char* directory);

/** A whole number that describes a run. */
typedef int tdbem_run_count;
enum {
  TDBEM_RUN_STORED_STEPS = 0,   /**< The steps whose densities it has. */
  TDBEM_RUN_FINISHED_STEPS = 1, /**< The `steps` of its last tdbem_run_finish, or 0. */
  TDBEM_RUN_STEPS = 2,          /**< Those, or all stored steps if some were added since. */
  TDBEM_RUN_UNKNOWNS = 3,       /**< The length of one step's density. */
  TDBEM_RUN_SOURCES = 4         /**< The recorded sources. */
};

/** Gives one of the counts. */
TDBEM_API tdbem_status tdbem_run_get_count(tdbem_run run, tdbem_run_count what, int64_t* count);

/** Creates the recorded problem, which the caller destroys. */
TDBEM_API tdbem_status tdbem_run_create_problem(tdbem_run run, tdbem_problem* problem);

/** Creates one of the recorded sources, which the caller destroys. */
TDBEM_API tdbem_status tdbem_run_create_source(tdbem_run run, int64_t index, tdbem_source* source);

/** Copies out density[steps][unknowns] from `first_step` on. */
TDBEM_API tdbem_status tdbem_run_get_density(tdbem_run run, int64_t first_step, int64_t steps,
                                             double* density, int64_t density_length);

/** Gives a field's values[samples][traces] from `first_sample` on, from the stored steps. It fails
 *  with TDBEM_ERROR_STATE if they need later ones, and with TDBEM_ERROR_ARGUMENT if the field was
 *  made for another mesh, step, speed, wall or elements. */
TDBEM_API tdbem_status tdbem_run_evaluate(tdbem_run run, tdbem_field field, int64_t first_sample,
                                          int64_t samples, double* values, int64_t values_length);

/** Gives values[steps + 1][n], the whole traces at xyz[n][3], with TDBEM_RUN_STEPS steps. Like the
 *  command, it warns of a trace that is zero throughout, cut off or drifting. */
TDBEM_API tdbem_status tdbem_run_evaluate_probes(tdbem_run run, const double* xyz,
                                                 int64_t xyz_length, tdbem_field_part part,
                                                 double* values, int64_t values_length);

/** The same for the far field in directions[n][3]. Rows that need later steps than the run has
 *  stored are NaN, with a warning. */
TDBEM_API tdbem_status tdbem_run_evaluate_far(tdbem_run run, const double* directions,
                                              int64_t directions_length, double* values,
                                              int64_t values_length);

/** Writes A_lag of an assembled operator as a Matrix Market file with 17 digits, in place of any
 *  file at `path`. With several processes, all call it and those with a null `path` write nothing.
 */
TDBEM_API tdbem_status tdbem_operator_write_matrix(tdbem_operator op, int64_t lag,
                                                   const char* path);

#ifdef __cplusplus
}
#endif

#endif
