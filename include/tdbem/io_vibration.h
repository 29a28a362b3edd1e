/* The results of a structural analysis from files: mode shapes, and transient and harmonic motions.
 * Part of libtdbem_io. docs/reference/formats.md describes the formats and the limits. */
#ifndef TDBEM_IO_VIBRATION_H
#define TDBEM_IO_VIBRATION_H

#include <tdbem/io_read.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The motion of a structure's surface, in the units of its file. It is a list of frames, each of
 *  which has a vector at every node: a mode shape, or the motion at one time or frequency. */
typedef struct tdbem_vibration_s* tdbem_vibration;

/** The kind of analysis that gave the frames. */
typedef int tdbem_analysis;
enum {
  TDBEM_ANALYSIS_AUTO = 0,      /**< For a reader: the last kind in the file. */
  TDBEM_ANALYSIS_MODAL = 1,     /**< Mode shapes, in the file's order. */
  TDBEM_ANALYSIS_TRANSIENT = 2, /**< The motion at increasing times. */
  TDBEM_ANALYSIS_HARMONIC = 3,  /**< Complex amplitudes at increasing frequencies. */
  TDBEM_ANALYSIS_OTHER = 4      /**< Static shapes, or shapes whose analysis is not stated. */
};

/** Chooses the frames of a file with several kinds of analysis. A file without this kind is
 *  refused, except that TDBEM_ANALYSIS_MODAL then takes those of TDBEM_ANALYSIS_OTHER. The default
 *  is TDBEM_ANALYSIS_AUTO. */
TDBEM_API tdbem_status tdbem_mesh_reader_set_analysis(tdbem_mesh_reader reader,
                                                      tdbem_analysis analysis);

/** Gives that setting. */
TDBEM_API tdbem_status tdbem_mesh_reader_get_analysis(tdbem_mesh_reader reader,
                                                      tdbem_analysis* analysis);

/** Chooses the frames of one Nastran subcase, CalculiX step or load case of a universal file, by
 *  its number. With 0, the default, all are taken; but of transient or harmonic cases that do not
 *  continue one another, only the last is taken, with a warning. */
TDBEM_API tdbem_status tdbem_mesh_reader_set_load_case(tdbem_mesh_reader reader, int64_t load_case);

/** Gives that setting. */
TDBEM_API tdbem_status tdbem_mesh_reader_get_load_case(tdbem_mesh_reader reader,
                                                       int64_t* load_case);

/** Names the Nastran deck that holds the mesh of a punch file. With an empty path, the default,
 *  the deck is the file beside the punch file that has the same name but for its ending. */
TDBEM_API tdbem_status tdbem_mesh_reader_set_deck(tdbem_mesh_reader reader, const char* path);

/** Copies out that setting. With its final null it must fit the length. */
TDBEM_API tdbem_status tdbem_mesh_reader_get_deck(tdbem_mesh_reader reader, char* path,
                                                  int64_t path_length);

/** Reads CalculiX's .frd file, a universal file, a Nastran punch file, a VTK file or a ParaView
 *  collection. If the reader has selected groups, only their faces are taken. A node of the surface
 *  that lacks a value is refused. The caller destroys the vibration. */
TDBEM_API tdbem_status tdbem_mesh_reader_read_vibration(tdbem_mesh_reader reader, const char* path,
                                                        tdbem_vibration* vibration);

/** Destroys the vibration. Meshes that were made from it are unaffected. */
TDBEM_API tdbem_status tdbem_vibration_destroy(tdbem_vibration* vibration);

/** Creates the structure's surface: its shells and the boundary of its solids, neither repaired nor
 *  welded. Faces of second order are split at their midside nodes. Its vertices are the vibration's
 *  nodes, in their order. The caller destroys the mesh. */
TDBEM_API tdbem_status tdbem_vibration_create_mesh(tdbem_vibration vibration, tdbem_mesh* mesh);

/** What tdbem_vibration_get_count gives. */
typedef int tdbem_vibration_count;
enum {
  TDBEM_VIBRATION_FRAMES = 0,         /**< At least 1. */
  TDBEM_VIBRATION_NODES = 1,          /**< Those of the surface. */
  TDBEM_VIBRATION_COMPLEX_FRAMES = 2, /**< The frames whose imaginary part is not all zero. */
  TDBEM_VIBRATION_NAME_LENGTH = 3     /**< The bytes of the longest name, with its final null. */
};

/** Gives one of those counts. */
TDBEM_API tdbem_status tdbem_vibration_get_count(tdbem_vibration vibration,
                                                 tdbem_vibration_count what, int64_t* count);

/** Gives the kind of analysis, which is never TDBEM_ANALYSIS_AUTO. */
TDBEM_API tdbem_status tdbem_vibration_get_analysis(tdbem_vibration vibration,
                                                    tdbem_analysis* analysis);

/** Gives 0 if the values are displacements, 1 for velocities and 2 for accelerations. Of a file
 *  with several, velocities are taken before displacements, but modes are displacements if they can
 *  be. Shapes whose quantity is not stated give 0. */
TDBEM_API tdbem_status tdbem_vibration_get_quantity(tdbem_vibration vibration, int* derivative);

/** Copies out values[frames]: each frame's time, or its frequency in cycles per unit of time. It is
 *  NaN where the file states none. */
TDBEM_API tdbem_status tdbem_vibration_get_abscissae(tdbem_vibration vibration, double* values,
                                                     int64_t values_length);

/** Copies out the real parts, values[frames][nodes][3], along the global axes. */
TDBEM_API tdbem_status tdbem_vibration_get_values(tdbem_vibration vibration, double* values,
                                                  int64_t values_length);

/** Copies out the imaginary parts in the same way, for the time factor exp(+i omega t). They are
 *  zero for real results. */
TDBEM_API tdbem_status tdbem_vibration_get_imaginary_values(tdbem_vibration vibration,
                                                            double* values, int64_t values_length);

/** Copies out values[frames]: each mode's generalised mass, or NaN where the file states none. */
TDBEM_API tdbem_status tdbem_vibration_get_modal_masses(tdbem_vibration vibration, double* values,
                                                        int64_t values_length);

/** Copies out numbers[nodes], by which the file calls the nodes. VTK counts its points from 0. */
TDBEM_API tdbem_status tdbem_vibration_get_node_numbers(tdbem_vibration vibration, int64_t* numbers,
                                                        int64_t numbers_length);

/** Copies out a frame's name, such as "mode 3" or that of a VTK array. With its final null it must
 *  fit the length. */
TDBEM_API tdbem_status tdbem_vibration_get_name(tdbem_vibration vibration, int64_t frame,
                                                char* name, int64_t name_length);

#ifdef __cplusplus
}
#endif

#endif
