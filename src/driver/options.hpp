#pragma once

#include "driver/option_reader.hpp"
#include "formats/text/limits.hpp"
#include "support/accuracy_limits.hpp"

// Every option of the driver, declared once. The command's parser and help, Python's keywords and
// the tables of docs/reference/command.md all follow from this file.
namespace tdbem::io::driver {

namespace section {
inline constexpr Section mesh{"Mesh", true};
inline constexpr Section problem{"Problem", true};
inline constexpr Section sources{"Sources", true};
inline constexpr Section run{"Run"};
inline constexpr Section results{"Results"};
inline constexpr Section integration{"Integration"};
inline constexpr Section resources{"Resources"};
inline constexpr Section pair{"Pair of polygons"};
}  // namespace section

/// No disk holds a run of more steps, and up to here their products with sizes cannot overflow.
inline constexpr int64_t most_steps = 1'000'000'000'000;
/// A response that errs by more is wrong, even if no accuracy was asked for.
inline constexpr double default_accuracy = 0.1;
inline constexpr int64_t most_threads = 1024;
inline constexpr int64_t most_points_along_plane = 10'000;
inline constexpr int64_t highest_wav_rate = 10'000'000;

/// A declaration is: the name, the placeholder, the section, the tasks that take it, the help, the
/// defaults, and the tasks that need it.
struct Options : OptionReader {
  using OptionReader::OptionReader;

  // clang-format off
  MeshChoice mesh = value(mesh_choice, {"mesh", "MESH", section::mesh, task::with_mesh,
      "A mesh file, or sphere:K for the paper's unit sphere of 48 * 4^K triangles",
      {}, task::with_mesh});
  double scale = value(positive_number, {"scale", "F", section::mesh, task::with_mesh,
      "Multiplies the mesh's coordinates, and nothing else. Probes and sources are in the scaled "
      "units", {is("1")}});
  std::vector<std::string> groups = list<std::string>({
      {word, {"group", "GROUP", section::mesh, task::with_mesh, "Takes only this group of faces"}}});
  std::optional<double> weld_tolerance = optional(unsigned_number, {"weld", "E", section::mesh,
      task::with_mesh, "Welds vertices that are closer than this, relative to the mesh's size",
      {described("1e-6")}});
  std::vector<EdgeLimit> edge_limits = list<EdgeLimit>({
      {edge_limit, {"max-edge", "[GROUP=]L", section::mesh, task::with_mesh,
          "Refines the mesh, or one group, until no edge is longer, in the scaled units",
          {described("as the band needs", task::with_band)}}}});
  /// 0 stands for none.
  std::optional<double> accuracy = optional(accuracy_of, {"accuracy", "E|none", section::mesh,
      task::priced_band, "The relative error to reach, such as 1% or 0.01. The program then makes "
      "the mesh, and chooses the step. With none, it does not even estimate the error",
      {described("estimate it, and refine a small mesh that errs by over 10%")}});
  std::optional<double> crease_angle = optional(within(0, 90), {"crease-angle", "DEG",
      section::mesh, task::with_mesh, "The faces sample a smooth surface, except where they meet "
      "at more than this. With 0 they are taken as they are",
      {described("0"), described("30 with an --accuracy, and else 0", task::priced_band)}});

  Band band = value(band_of, {"band", "F1,F2", section::problem, task::priced_band,
      "The lowest and the highest frequency, in cycles per unit of time",
      {described("that of --modes or --vibration", task::response)}, task::hrtf});
  double speed = value(positive_number, {"speed", "C", section::problem, task::with_mesh,
      "The speed of sound, in the outermost fluid", {is("1")}});
  double fluid_density = value(positive_number, {"fluid-density", "RHO", section::problem,
      task::with_mesh, "The density of that fluid, which turns a velocity into a pressure", {is("1")}});
  std::optional<double> time_step = optional(positive_number, {"dt", "H", section::problem,
      task::with_mesh, "The time step",
      {described("one that suits the mesh"), described("one that suits the band", task::with_band)}});
  std::optional<BoundaryChoice> boundary = optional(boundary_choice, {"boundary", "KIND",
      section::problem, task::with_mesh, "The condition on the walls: soft, hard or admittance:BETA",
      {described("soft, or hard with --baffle"),
       described("soft, or hard with --baffle, --piston, --modes or --vibration",
       task::solve | task::priced_response), described("hard", task::hrtf)}});
  std::vector<WallChoice> walls = list<WallChoice>({
      {group_admittance, {"admittance", "GROUP=BETA", section::problem, task::with_mesh,
          "The admittance of one group"}},
      {material<TDBEM_TABLE_ABSORPTION>, {"absorption", "GROUP=FILE", section::problem,
          task::with_mesh, "The material of one group, from a data sheet of absorption coefficients"}},
      {material<TDBEM_TABLE_IMPEDANCE>, {"impedance", "GROUP=FILE", section::problem,
          task::with_mesh, "The material of one group, from rows frequency,re,im of Z/(rho c)"}}});
  TableOption face_admittances = table(1, {"admittance-file", "FILE", section::problem,
      task::with_mesh, "The admittance of each face, one a line in the order of the mesh's file"});
  std::vector<MirrorPlane> mirrors = list<MirrorPlane>({
      {mirror_plane, {"mirror", "z=Z[:soft]", section::problem, task::with_mesh,
          "An infinite rigid or soft plane. There can be one for each of x, y and z"}},
      {baffle_plane, {"baffle", "z=Z", section::problem, task::with_mesh, "An infinite rigid wall "
          "with the fluid above it, into which the mesh may be sunk, as a horn or a cone is"}}});
  std::vector<FluidChoice> fluids = list<FluidChoice>({
      {group_fluid, {"fluid", "GROUP=RHO,C", section::problem, task::with_mesh, "The closed surface "
          "of this group lets sound through, and holds a fluid of this density and speed"}}});
  bool inside = flag({"inside", "", section::problem, task::with_mesh,
      "The fluid is inside the surface, as in a room"});
  tdbem_space space = value(one_of<space_names>, {"space", "p0|p1", section::problem,
      task::with_mesh, "Constants on faces, or continuous linear functions",
      {described("p0 on a soft wall, and else p1")}});
  tdbem_time time = value(one_of<time_names>, {"time", "box|dg1|hat", section::problem,
      task::with_mesh, "Constants, discontinuous linear functions or hats in time",
      {described("box on a soft wall, and else hat")}});

  /// A solve has one, or else velocities that move as one. In a response each has its own results.
  std::vector<SourceChoice> sources = list<SourceChoice>({
      {wave<TDBEM_SOURCE_PLANE_WAVE>, {"plane-wave", "x,y,z", section::sources,
          task::solve | task::priced_response,
          "The incident wave s(t - d.x/c), d being this direction. A solve takes only one wave"}},
      {plane_waves, {"plane-waves", "GRID", section::sources, task::priced_response,
          "A plane wave along each of these directions, each a source of its own", {}, 0, true, 3}},
      {wave<TDBEM_SOURCE_POINT>, {"point-source", "x,y,z", section::sources,
          task::solve | task::priced_response,
          "The incident wave s(t - r/c) / (4 pi r) from this point"}},
      {velocity, {"velocity", "GROUP", section::sources, task::solve | task::priced_response,
          "This group of a hard or absorbing surface moves at s(t). A+B moves two groups as one"}},
      {piston, {"piston", "GROUP=x,y,z", section::sources, task::solve | task::priced_response,
          "This group moves as one along this direction, at the velocity s(t)"}},
      {results_file<TDBEM_SOURCE_MODE>, {"modes", "FILE", section::sources,
          task::solve | task::priced_response, "Each shape in a structure's results is a source, "
          "taken as a velocity. FILE:N takes only one, as a solve must"}},
      {results_file<TDBEM_SOURCE_VIBRATION>, {"vibration", "FILE", section::sources,
          task::solve | task::priced_response,
          "A structure's transient motion for a solve, or its harmonic motion for a response"}}});
  int64_t load_case = value(whole<1, most_steps>, {"load-case", "N", section::sources,
      task::solve | task::priced_response,
      "Takes only this step, subcase or load case of a structure's results"});
  std::string deck = value(word, {"deck", "FILE", section::sources,
      task::solve | task::priced_response, "The Nastran deck that has the mesh of a punch file",
      {described("the one beside it with the same name")}});
  std::optional<double> elastic = optional(within(0, 1), {"elastic", "ZETA", section::sources,
      task::priced_response, "The --modes are no sources, but a structure with this damping ratio "
      "that answers the other sources. Their modal mass must be 1"});
  std::vector<TransducerChoice> transducers = list<TransducerChoice>({
      {transducer_file, {"driver", "GROUP=FILE", section::sources, task::priced_response,
          "The piston of this group is a moving-coil driver with this data sheet. Without a --piston "
          "it moves along the --axis. The fluid is then air, unless it is given"}}});
  std::vector<TransducerChoice> boxes = list<TransducerChoice>({
      {transducer_box, {"box", "GROUP=VOLUME|inside", section::sources, task::priced_response,
          "What lies behind this driver: a sealed box of so many cubic metres, or the air inside "
          "the closed mesh"}}});
  double voltage = value(positive_number, {"voltage", "V", section::results, task::priced_response,
      "The r.m.s. voltage of each driver", {is("2.83")}});
  bool uniform = flag({"uniform", "", section::sources, task::solve,
      "The radiated field equals s(t) on a soft surface, as in the paper's test"});
  std::string left = value(group_sum, {"left", "GROUP", section::sources, task::priced_hrtf,
      "The faces of the left ear, such as ball:x,y,z,R. One ear alone will do"});
  std::string right = value(group_sum, {"right", "GROUP", section::sources, task::priced_hrtf,
      "The faces of the right ear"});

  std::string run_directory = value(word, {"run", "RUN_DIR", section::run, task::evaluate,
      "The directory that a solve has written", {}, task::evaluate});
  TableOption signal = table(2, {"signal", "S", section::run, task::solve,
      "s(t), which is gauss:T0,W, ricker:T0,F, paper, or a CSV or WAV file. "
      "Every source but --vibration needs it"});
  int64_t channel = value(whole<1, limits::columns>, {"channel", "N", section::run, task::solve,
      "The signal's channel in a WAV file, or its column of values in a table, counted from 1"});
  std::optional<int64_t> steps = optional(whole<1, most_steps>, {"steps", "N", section::run,
      task::info | task::solve, "The number of steps, in place of a duration"});
  std::optional<double> duration = optional(positive_number, {"duration", "T", section::run,
      task::info | task::resumable, "The time to march, which is rounded up to whole steps",
      {described("until the sound has died away", task::with_band),
       described("until the sound of a --vibration has passed", task::solve)}});
  bool resume = flag({"resume", "", section::run, task::info | task::resumable,
      "Goes on from the last checkpoint in DIR. With a longer duration it extends a "
      "finished run, and else it writes the results of a finished response anew"});
  double checkpoint_seconds = value(unsigned_number, {"checkpoint", "SECONDS", section::run,
      task::info | task::resumable, "The wall time between checkpoints. It grows, by up to half, "
      "if saving would take more than a twentieth of the time", {is("10")}});

  std::string out = value(word, {"out", "DIR", section::results,
      task::with_mesh | task::evaluate,
      "Where the results go. It is made if need be, but info writes nothing", {},
      task::evaluate | task::resumable});
  bool overwrite = flag({"overwrite", "", section::results, task::with_mesh | task::evaluate,
      "Replaces an earlier result"});
  TableOption probes = grid({"probes", "GRID", section::results,
      task::info | task::evaluate | task::resumable,
      "The points where the field is wanted: a file with x,y,z a line, circle:xy,N[,R] or "
      "sphere:N[,R]", {}, task::hrtf});
  tdbem_field_part part = value(one_of<field_names>, {"field", "scattered|total", section::results,
      task::with_traces | task::priced_response,
      "Which field is given at the probes and on the plane",
      {is("scattered"), is("total", task::priced_response)}});
  TableOption far_field = grid({"far-field", "GRID", section::results,
      task::with_traces | task::priced_response,
      "Directions e, given like the probes, for the limit of r u(r e, t + r/c) far away"});
  bool backscatter = flag({"backscatter", "", section::results,
      task::priced_response | task::evaluate,
      "Direction 1 is the one that each plane wave came from, and the others count from 2"});
  TableOption frequencies = value(frequency_list, {"frequencies", "LIST", section::results,
      task::priced_band | task::evaluate, "F,F,..., or FIRST:LAST:STEP, or log:N for N at equal "
      "ratios, or a file with one a line. All must lie in the band",
      {described("an even grid of 201 or more, or 24 to an octave for a loudspeaker"),
       described("those of the kept surface", task::evaluate)}});
  bool keep_surface = flag({"keep-surface", "", section::results, task::priced_band,
      "Saves the field on the surface, from which evaluate gives new probes, directions and planes"});
  bool power = flag({"power", "", section::results, task::priced_response,
      "Writes the power, the efficiency and the impedances of the sources that move the surface"});
  std::optional<std::vector<double>> axis = optional(one_point, {"axis", "x,y,z", section::results,
      task::priced_response, "A loudspeaker's axis. Writes the curves of CTA-2034, the polar planes "
      "and their .frd files"});
  std::optional<std::vector<double>> up = optional(one_point, {"up", "x,y,z", section::results,
      task::priced_response, "Which way is up on that loudspeaker",
      {described("+z, or +y if the axis is along z")}});
  bool contributions = flag({"contributions", "", section::results, task::priced_response,
      "Writes what each group of faces contributes to each probe"});
  bool si = flag({"si", "", section::results, task::info | task::evaluate | task::resumable,
      "The run is in metres and seconds, so a table whose header names another unit is converted"});
  std::optional<PlaneOptions> plane = optional(plane_of, {"plane", "PLANE", section::results,
      task::with_traces, "The field on a grid of points, for a movie. x=X, y=Y or z=Z reaches a "
      "diameter beyond the body, or to the walls of a room. Nine numbers are three corners: the "
      "first point, the end of the first row, and the start of the last"});
  int64_t plane_points = value(whole<2, most_points_along_plane>, {"plane-points", "N",
      section::results, task::with_traces,
      "The points along the plane's longer side. Each point costs as much as a probe", {is("100")}});
  int64_t frames = value(whole<1, most_steps>, {"frames", "N", section::results,
      task::with_traces | task::priced_band,
      "The most frames of the surface and the plane, evenly spaced", {is("100")}});
  bool wav = flag({"wav", "", section::results, task::info | task::evaluate | task::resumable,
      "Takes time to be in seconds, and writes WAV files too, also for more than 1,024 probes"});
  int64_t impulse_length = value(whole<1, most_steps>, {"impulse-length", "N", section::results,
      task::priced_band, "The samples of each impulse response, in the WAV and SOFA files",
      {described("until it has died away")}});
  int64_t wav_rate = value(whole<1, highest_wav_rate>, {"wav-rate", "R", section::results,
      task::info | task::evaluate | task::resumable, "The same, at R samples a second",
      {described("one sample a step"),
       described("48000, or a multiple of it for a band above 19.2 kHz", task::with_band)}});
  std::string saved_mesh = value(word, {"save-mesh", "FILE", section::results, task::info,
      "Writes the mesh after repair and refinement, as .obj, .vtk or .off"});

  std::vector<double> x_polygon = value(polygon, {"x", "\"x y z ...\"", section::pair,
      task::decompose, "The corners of a flat convex polygon", {}, task::decompose});
  std::vector<double> y_polygon = value(polygon, {"y", "\"x y z ...\"", section::pair,
      task::decompose, "The corners of another polygon, or of the same", {}, task::decompose});
  double radius = value(positive_number, {"radius", "R", section::pair, task::decompose,
      "Only pairs of points that are closer than this count", {}, task::decompose});

  std::optional<double> tolerance = optional(within(least_tolerance, greatest_tolerance),
      {"tolerance", "E", section::integration, task::with_mesh | task::decompose,
      "The error of each pair integral, from 1e-10 to 1e-2",
      {described("1e-6, or 1e-5 to 1e-4 with a fast history")}});
  std::optional<tdbem_method> method = optional(one_of<method_names>, {"method", "auto|pyramids",
      section::integration, task::with_mesh | task::decompose,
      "How the pair integrals are computed. With pyramids, it is the paper's quadrature alone",
      {described("auto")}});
  int64_t order = value(whole<1, highest_rule_order>, {"order", "P", section::integration,
      task::with_mesh | task::decompose,
      "The paper's quadrature of this degree, in place of a tolerance"});

  tdbem_response_solver solver = value(one_of<solver_names>, {"solver", "auto|marching|direct",
      section::resources, task::priced_band, "Whether to march in time or to solve at single "
      "frequencies. With auto it is the quicker one that is right, and marching if --history or "
      "--duration is given", {is("auto")}});
  std::optional<tdbem_history> history = optional(one_of<history_names>, {"history", "KIND",
      section::resources, task::with_mesh, "How the history is computed: auto, exact, fast or fine",
      {described("exact if it fits, and else fast"), is("auto", task::with_band),
       is("exact", task::assemble)}});
  std::optional<tdbem_storage> storage = optional(one_of<storage_names>, {"storage",
      "packed|suitesparse", section::resources, task::with_mesh, "The layout of the exact history",
      {described("packed")}});
  int64_t memory_limit = value(byte_count, {"memory-limit", "SIZE", section::resources,
      task::with_mesh, "Refuses a problem that needs more in one process, such as 8G",
      {described("what is free")}});
  int64_t threads = value(whole<1, most_threads>, {"threads", "N", section::resources,
      task::with_mesh | task::evaluate, "The number of threads", {described("all cores")}});
  // clang-format on

  /// Whether a piston or a structure moves the wall. `info` knows it even without its sources.
  bool has_motion = false;

  [[nodiscard]] int64_t count_sources(tdbem_source_kind kind) const {
    return std::ranges::count(sources, kind, &SourceChoice::kind);
  }
  [[nodiscard]] bool has_targets() const {
    return probes.is_given() || far_field.is_given() || backscatter || power || elastic || axis ||
           !transducers.empty();
  }
  /// A response has its own way, and a solve of release 1.1.0 keeps its unknowns.
  [[nodiscard]] bool has_absorbing_interior() const { return has_motion && !has_band(); }
  [[nodiscard]] bool has_baffle() const {
    return std::ranges::count(mirrors, TDBEM_MIRROR_BAFFLE, &MirrorPlane::kind) > 0;
  }
  [[nodiscard]] bool has_band() const { return band.highest > 0; }
  [[nodiscard]] bool has_ears() const { return !left.empty() || !right.empty(); }
  /// The limit for all faces, which fixes the mesh.
  [[nodiscard]] std::optional<double> max_edge() const {
    const auto limit = std::ranges::find(edge_limits, "", &EdgeLimit::group);
    return limit == edge_limits.end() ? std::nullopt : std::optional(limit->length);
  }

  [[nodiscard]] bool asks_for_accuracy() const { return has_band() && accuracy > 0; }
  [[nodiscard]] bool estimates_error() const { return has_band() && accuracy != 0; }
  [[nodiscard]] bool makes_all_meshes() const { return asks_for_accuracy() && !max_edge(); }

  [[nodiscard]] tdbem_boundary boundary_kind() const {
    return boundary.value_or(BoundaryChoice{}).kind;
  }
};

/// Reads the arguments, and checks all that can be checked without opening a file.
Options parse_options(const std::vector<Argument>& arguments, tdbem_task task);

}  // namespace tdbem::io::driver
