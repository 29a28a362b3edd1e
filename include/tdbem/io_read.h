/* Meshes, signals and tables from files, and traces to files. Part of libtdbem_io.
 *
 * Paths are null-terminated. A file that cannot be opened gives TDBEM_ERROR_FILE; one that is
 * damaged, ambiguous or past a limit gives TDBEM_ERROR_FORMAT, with the line or byte in the
 * message. docs/reference/formats.md describes the formats and the limits. */
#ifndef TDBEM_IO_READ_H
#define TDBEM_IO_READ_H

#include <tdbem/context.h>
#include <tdbem/loudspeaker.h>
#include <tdbem/mesh.h>
#include <tdbem/signal.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Reads a mesh and repairs it, with the defaults of a mesh reader. `path` is a Gmsh, STL, OBJ,
 *  PLY, OFF, Nastran, Abaqus, COMSOL, I-DEAS, MED, VTK or VTU file, any file of results that
 *  tdbem_mesh_reader_read_vibration takes, a folder of Mesh2HRTF, the common start of a pair of
 *  files `<path>V` and `<path>F`, or "sphere:K". The faces keep the file's order and groups. The
 *  caller destroys the mesh. */
TDBEM_API tdbem_status tdbem_mesh_read(const char* path, tdbem_mesh* mesh);

/** Writes a mesh in place of any file at `path`, whose ending chooses the format: .obj with all
 *  groups, .vtk with one for each face, or .off without any. */
TDBEM_API tdbem_status tdbem_mesh_write(tdbem_mesh mesh, const char* path);

/** Settings for reading meshes. */
typedef struct tdbem_mesh_reader_s* tdbem_mesh_reader;

/** Creates a reader that takes all faces, repairs them and reports nothing. */
TDBEM_API tdbem_status tdbem_mesh_reader_create(tdbem_mesh_reader* reader);

/** Destroys the reader. Meshes that it has read are unaffected. */
TDBEM_API tdbem_status tdbem_mesh_reader_destroy(tdbem_mesh_reader* reader);

/** Sets where the notes on reading and repair go. The meshes read get this context too. */
TDBEM_API tdbem_status tdbem_mesh_reader_set_context(tdbem_mesh_reader reader,
                                                     tdbem_context context);

/** Adds a group to those whose faces are taken: a Gmsh physical group, a Nastran property id, an
 *  OBJ group and so on, by its name or by its number written as text. A volume's group gives its
 *  boundary. Reading fails, with a list of the groups, if the file has no such group. */
TDBEM_API tdbem_status tdbem_mesh_reader_select_group(tdbem_mesh_reader reader, const char* name);

/** Sets the tolerance of the repair, as tdbem_mesh_set_weld_tolerance does. */
TDBEM_API tdbem_status tdbem_mesh_reader_set_weld_tolerance(tdbem_mesh_reader reader,
                                                            double tolerance);

/** With 1, the default, meshes go through tdbem_mesh_repair; with 0 they stay as in the file. */
TDBEM_API tdbem_status tdbem_mesh_reader_set_repair(tdbem_mesh_reader reader, int repair);

/** Reads a mesh from any `path` that tdbem_mesh_read takes. The caller destroys the mesh. */
TDBEM_API tdbem_status tdbem_mesh_reader_read(tdbem_mesh_reader reader, const char* path,
                                              tdbem_mesh* mesh);

/** Reads a signal from a CSV file of rows `t,value`, with t in T, from REW's text, or from a WAV
 *  file of one channel, whose first sample is at t = 0 and whose T is the second. A table reader
 *  has more settings, and gives warnings. The caller destroys the signal. */
TDBEM_API tdbem_status tdbem_signal_read(const char* path, tdbem_signal* signal);

/** Creates the signal that `description` names: "paper", "gauss:T0,W", "ricker:T0,F", or a path
 *  for tdbem_signal_read. Bad parameters give TDBEM_ERROR_ARGUMENT. The caller destroys it. */
TDBEM_API tdbem_status tdbem_signal_parse(const char* description, tdbem_signal* signal);

/** Reads a loudspeaker driver from the lines of its data sheet, such as "Fs,38,Hz" or "Vas = 24 l".
 *  A value without a unit is in SI units. The caller checks the driver, and destroys it. */
TDBEM_API tdbem_status tdbem_transducer_read(const char* path, tdbem_transducer* transducer);

/** Rows of finite numbers from a CSV file. */
typedef struct tdbem_table_s* tdbem_table;

/** Reads one or more rows of `columns` numbers: 3 reads TDBEM_TABLE_POINTS as a new table reader
 *  does, but takes headings of other quantities too. With 0, the file says how many there are. */
TDBEM_API tdbem_status tdbem_table_read(const char* path, int64_t columns, tdbem_table* table);

/** Destroys the table. */
TDBEM_API tdbem_status tdbem_table_destroy(tdbem_table* table);

/** Gives the numbers of rows and of columns. */
TDBEM_API tdbem_status tdbem_table_get_shape(tdbem_table table, int64_t* rows, int64_t* columns);

/** Copies out values[rows][columns]. */
TDBEM_API tdbem_status tdbem_table_get_values(tdbem_table table, double* values,
                                              int64_t values_length);

/** Settings for reading points, signals and materials. */
typedef struct tdbem_table_reader_s* tdbem_table_reader;

/** Creates a reader that converts no units, chooses no channel and reports nothing. */
TDBEM_API tdbem_status tdbem_table_reader_create(tdbem_table_reader* reader);

/** Destroys the reader. What it has read is unaffected. */
TDBEM_API tdbem_status tdbem_table_reader_destroy(tdbem_table_reader* reader);

/** Sets where the warnings go. */
TDBEM_API tdbem_status tdbem_table_reader_set_context(tdbem_table_reader reader,
                                                      tdbem_context context);

/** With 1, L is the metre and T the second, and a column whose header names another unit is
 *  converted. With 0, the default, its numbers are taken as they are, with a warning. */
TDBEM_API tdbem_status tdbem_table_reader_set_si(tdbem_table_reader reader, int si);

/** Gives that setting. */
TDBEM_API tdbem_status tdbem_table_reader_get_si(tdbem_table_reader reader, int* si);

/** Chooses a signal's channel in a WAV file, or its column of values in a table, counted from 1.
 *  With 0, the default, a file with different channels is refused. */
TDBEM_API tdbem_status tdbem_table_reader_set_channel(tdbem_table_reader reader, int64_t channel);

/** Gives that setting. */
TDBEM_API tdbem_status tdbem_table_reader_get_channel(tdbem_table_reader reader, int64_t* channel);

/** What a table holds. A header may name the columns in any order, among others. */
typedef int tdbem_table_kind;
enum {
  TDBEM_TABLE_POINTS = 0,      /**< Rows x, y, z, also from azimuth, elevation and radius. */
  TDBEM_TABLE_DIRECTIONS = 1,  /**< The same, but they need no radius and have no unit. */
  TDBEM_TABLE_SAMPLES = 2,     /**< Rows t, value, from any file that tdbem_signal_read takes. */
  TDBEM_TABLE_IMPEDANCE = 3,   /**< Rows frequency, re, im, for tdbem_material_create_impedance. */
  TDBEM_TABLE_ABSORPTION = 4,  /**< Rows frequency, alpha, for tdbem_material_create_absorption. */
  TDBEM_TABLE_FREQUENCIES = 5, /**< One frequency a row. */
  TDBEM_TABLE_ADMITTANCES = 6  /**< One admittance rho c / Z a row. */
};

/** Reads a table of this kind. A heading of another quantity is refused, and one that is not known
 *  gets a warning. For a material, a `path` of the form FILE:NAME chooses one of several in the
 *  file. The caller destroys the table. */
TDBEM_API tdbem_status tdbem_table_reader_read(tdbem_table_reader reader, const char* path,
                                               tdbem_table_kind kind, tdbem_table* table);

/** Reads a signal as tdbem_signal_read does, with these settings. The caller destroys it. */
TDBEM_API tdbem_status tdbem_table_reader_read_signal(tdbem_table_reader reader, const char* path,
                                                      tdbem_signal* signal);

/** Reads values[faces] from a CSV file of one number a line, such as admittances. The file has a
 *  line for each face that the mesh had before repair, or up to the last that repair kept. The
 * parts of a split face share its value. */
TDBEM_API tdbem_status tdbem_mesh_read_face_values(tdbem_mesh mesh, const char* path,
                                                   double* values, int64_t values_length);

/** A CSV file of traces that is being written, in memory that does not grow with its rows. */
typedef struct tdbem_csv_writer_s* tdbem_csv_writer;

/** Starts a file with the columns t, p1, p2, ... for `traces` traces. The rows go to
 *  `<path>.partial`, and a file at `path` stays as it is until tdbem_csv_writer_finish. */
TDBEM_API tdbem_status tdbem_csv_writer_create(const char* path, int64_t traces,
                                               tdbem_csv_writer* writer);

/** Destroys the writer, and removes its file unless it was finished. */
TDBEM_API tdbem_status tdbem_csv_writer_destroy(tdbem_csv_writer* writer);

/** Names a trace, in UTF-8, before the first row. The name is quoted so that it stays text. */
TDBEM_API tdbem_status tdbem_csv_writer_set_name(tdbem_csv_writer writer, int64_t trace,
                                                 const char* name);

/** Adds rows for times[n], in T, and values[n][traces]. Numbers read back to the same doubles. */
TDBEM_API tdbem_status tdbem_csv_writer_append(tdbem_csv_writer writer, const double* times,
                                               int64_t times_length, const double* values,
                                               int64_t values_length);

/** Completes the file and moves it to its path, in place of any file there. */
TDBEM_API tdbem_status tdbem_csv_writer_finish(tdbem_csv_writer writer);

/** Writes values[n][channels], taken `interval` seconds apart, as a WAV file of 32-bit floats, in
 *  place of any file at `path`. They are resampled to `rate` samples a second; 0 takes the whole
 *  number nearest to 1 / interval. They are divided by `full_scale`, the value that plays loudest;
 *  0 takes their peak. The file's comment gives the full scale. */
TDBEM_API tdbem_status tdbem_wav_write(const char* path, double interval, int64_t channels,
                                       const double* values, int64_t values_length, int64_t rate,
                                       double full_scale);

#ifdef __cplusplus
}
#endif

#endif
