/* The run driver, which does all that the command does. Part of libtdbem_io.
 *
 *     create, set options, run a task, read its report; then change options and run again
 *
 * An option has the name of the command's, without the leading dashes, and the same values and
 * default. docs/using/driver.md describes the use, and docs/reference/command.md the options and
 * reports. With several processes, all make the same calls; only process 0 writes. */
#ifndef TDBEM_IO_DRIVER_H
#define TDBEM_IO_DRIVER_H

#include <tdbem/context.h>
#include <tdbem/io_vibration.h>
#include <tdbem/mesh.h>
#include <tdbem/motion.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Options, and the report of the last task. Between tasks it holds no file and no matrix. */
typedef struct tdbem_driver_s* tdbem_driver;

/** Creates a driver with every option at its default. */
TDBEM_API tdbem_status tdbem_driver_create(tdbem_driver* driver);

/** Destroys the driver. What it has written stays. */
TDBEM_API tdbem_status tdbem_driver_destroy(tdbem_driver* driver);

/** Sets the threads, processes and callbacks. If the progress callback stops a solve, the steps
 *  done so far are saved. */
TDBEM_API tdbem_status tdbem_driver_set_context(tdbem_driver driver, tdbem_context context);

/** Sets where notes go that are not warnings, such as the time step that was chosen; null drops
 *  them. */
TDBEM_API tdbem_status tdbem_driver_set_note_callback(tdbem_driver driver,
                                                      tdbem_warning_callback callback, void* user);

/** Sets an option, in place of any earlier values. A flag takes "true" or "false", and "" restores
 *  the default. The command's MESH is the option "mesh", and its RUN_DIR is "run". An unknown name
 *  or a bad value gives TDBEM_ERROR_ARGUMENT and changes nothing. No file is opened yet. */
TDBEM_API tdbem_status tdbem_driver_set_option(tdbem_driver driver, const char* name,
                                               const char* value);

/** Gives one more value to an option that may be repeated, such as "group". */
TDBEM_API tdbem_status tdbem_driver_add_option(tdbem_driver driver, const char* name,
                                               const char* value);

/** Sets an option to one or more numbers, with no rounding. In place of a file, "probes" and
 *  "far-field" take values[n][3], and "signal" takes values[n][2], each a time and a sample.
 *  "admittance-file" takes values[faces], for the mesh as it is set, or as it is after reading. */
TDBEM_API tdbem_status tdbem_driver_set_numbers(tdbem_driver driver, const char* name,
                                                const double* values, int64_t values_length);

/** Gives one more value to "impedance" or "absorption", as `kind` says, with the table's rows in
 *  place of its file: values[n][3] or values[n][2]. */
TDBEM_API tdbem_status tdbem_driver_add_material(tdbem_driver driver, const char* group,
                                                 tdbem_table_kind kind, const double* values,
                                                 int64_t values_length);

/** Gives one more value to "modes" or "vibration", with arrays in place of its file. They are
 *  those that <tdbem/motion.h> takes for this analysis, and the `abscissae` are its times or
 *  frequencies. Modes ignore the `derivative`. */
TDBEM_API tdbem_status tdbem_driver_add_structure(tdbem_driver driver, tdbem_mesh mesh,
                                                  tdbem_analysis analysis,
                                                  tdbem_derivative derivative,
                                                  const double* abscissae, int64_t abscissae_length,
                                                  const double* vectors, int64_t vectors_length);

/** Copies out what an option was given, null-terminated, with a newline between repeated values
 *  and commas between numbers. It is empty for an option at its default. */
TDBEM_API tdbem_status tdbem_driver_get_option(tdbem_driver driver, const char* name, char* text,
                                               int64_t text_length);

/** Takes a copy of a mesh in place of the option "mesh", until that is set again. The mesh is not
 *  repaired, so "group" and "weld" do not go with it. */
TDBEM_API tdbem_status tdbem_driver_set_mesh(tdbem_driver driver, tdbem_mesh mesh);

/** What a driver can do: each is the command of that name, and ignores the options of others. */
typedef int tdbem_task;
enum {
  TDBEM_TASK_INFO = 0,      /**< Describes the mesh, and estimates what a run on it needs. */
  TDBEM_TASK_ASSEMBLE = 1,  /**< Computes the matrices A_d, and writes them if "out" is set. */
  TDBEM_TASK_SOLVE = 2,     /**< Solves or resumes, saves the run and writes its traces. */
  TDBEM_TASK_EVALUATE = 3,  /**< Writes new traces or a new plane of a saved run. */
  TDBEM_TASK_DECOMPOSE = 4, /**< Lists the hulls of two polygons, and integrates over them. */
  TDBEM_TASK_RESPONSE = 5,  /**< Computes or resumes frequency responses, and writes them. */
  TDBEM_TASK_HRTF = 6       /**< The same for a head's two ears, with a SOFA file. */
};

/** Fails with TDBEM_ERROR_ARGUMENT if an option that the task needs is missing, or if options
 *  contradict each other. It opens no file and does not communicate. */
TDBEM_API tdbem_status tdbem_driver_check(tdbem_driver driver, tdbem_task task);

/** Checks the options and does the task. After a failure there is no report. */
TDBEM_API tdbem_status tdbem_driver_run(tdbem_driver driver, tdbem_task task);

/** Creates the problem that the options describe, on the mesh as TDBEM_TASK_INFO reports it
 *  without a band. The caller destroys it. It does not communicate. */
TDBEM_API tdbem_status tdbem_driver_create_problem(tdbem_driver driver, tdbem_problem* problem);

/** The same for that problem's operator, with the options' settings and not yet assembled. */
TDBEM_API tdbem_status tdbem_driver_create_operator(tdbem_driver driver, tdbem_operator* op);

/** Hands over the finished response of the last task, which the caller destroys. It fails with
 *  TDBEM_ERROR_STATE unless that task was a response or an HRTF, and succeeded. */
TDBEM_API tdbem_status tdbem_driver_take_response(tdbem_driver driver, tdbem_response* response);

/** Replaces the report by a list of the tasks. Each has its options, with their names, values,
 *  defaults and help, from which a program can make a form or a parser of its own. */
TDBEM_API tdbem_status tdbem_driver_list_options(tdbem_driver driver);

/** Gives the length that tdbem_driver_get_report needs, counting the null. */
TDBEM_API tdbem_status tdbem_driver_get_report_size(tdbem_driver driver, int64_t* size);

/** Copies out the report of the last task, null-terminated: the JSON that `--json` prints. */
TDBEM_API tdbem_status tdbem_driver_get_report(tdbem_driver driver, char* text,
                                               int64_t text_length);

/** Gives a number of that report by its key, such as "dt" or "memory_bytes"; true is 1, false 0. */
TDBEM_API tdbem_status tdbem_driver_get_report_number(tdbem_driver driver, const char* key,
                                                      double* number);

#ifdef __cplusplus
}
#endif

#endif
