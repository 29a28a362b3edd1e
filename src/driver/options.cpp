// Which options go together.
#include "driver/options.hpp"

namespace tdbem::io::driver {
namespace {

bool is_soft(const Options& o) { return o.boundary_kind() == TDBEM_BOUNDARY_SOFT; }

bool is_single_layer(const Options& o) { return is_soft(o) && o.fluids.empty(); }

/// An admittance for some faces implies that kind of wall, and a head is hard.
void settle_boundary(Options& o) {
  const bool is_named_soft = o.boundary && is_soft(o);
  if (!o.walls.empty() || o.face_admittances.is_given()) {
    if (is_named_soft) wrong_call("a soft boundary has no admittance or material");
    o.boundary = {TDBEM_BOUNDARY_ADMITTANCE, o.boundary ? o.boundary->admittance : 0};
  }
  if (o.has_motion && is_named_soft)
    wrong_call("--piston, --modes and --vibration need --boundary hard or admittance:BETA");
  if ((o.has_motion || o.has_baffle()) && !o.boundary) o.boundary = {TDBEM_BOUNDARY_HARD, 0};
  if (!o.has_ears()) return;
  if (is_named_soft || o.inside)
    wrong_call("a head is hard or absorbing, and has the fluid outside");
  if (!o.boundary) o.boundary = {TDBEM_BOUNDARY_HARD, 0};
}

void check_fluids(const Options& o) {
  if (std::ranges::count(o.mirrors, TDBEM_MIRROR_BAFFLE, &MirrorPlane::kind) > 1)
    wrong_call("there can be only one --baffle; a --mirror may stand on it");
  if (o.has_baffle() && o.inside)
    wrong_call("a room has no --baffle: mesh the recess as a part of its wall");
  for (const FluidChoice& fluid : o.fluids) {
    if (std::ranges::count(o.fluids, fluid.groups, &FluidChoice::groups) > 1)
      wrong_call("--fluid is given twice for ", fluid.groups);
    if (fluid.groups != "all" && std::ranges::count(o.walls, fluid.groups, &WallChoice::group) > 0)
      wrong_call("'", fluid.groups, "' is given both a --fluid and a wall");
  }
}

void check_problem(const Options& o) {
  if (o.mesh.given && (!o.groups.empty() || o.weld_tolerance))
    wrong_call("--group and --weld apply to a mesh that is read from a file");
  for (const EdgeLimit& limit : o.edge_limits)
    if (std::ranges::count(o.edge_limits, limit.group, &EdgeLimit::group) > 1)
      wrong_call("--max-edge is given twice for ",
                 limit.group.empty() ? "the whole mesh" : limit.group);
  for (const MirrorPlane& mirror : o.mirrors)
    if (std::ranges::count(o.mirrors, mirror.axis, &MirrorPlane::axis) > 1)
      wrong_call("--mirror: there can be only one normal to ", "xyz"[mirror.axis],
                 ", since parallel mirrors have images without end");
  check_fluids(o);
  if (!is_single_layer(o) &&
      (o.space == TDBEM_SPACE_P0 || o.time == TDBEM_TIME_BOX || o.time == TDBEM_TIME_DG1))
    wrong_call(o.fluids.empty() ? "hard and absorbing walls" : "fluids",
               " need --space p1 and --time hat, which they get by default");
  if (o.count_sources(TDBEM_SOURCE_VELOCITY) > 0 && is_soft(o))
    wrong_call("--velocity needs --boundary hard or admittance:BETA");
}

void check_history(const Options& o, tdbem_task task) {
  if (o.history != TDBEM_HISTORY_FAST && o.history != TDBEM_HISTORY_FINE) return;
  if (task == TDBEM_TASK_ASSEMBLE) wrong_call("only --history exact has matrices to assemble");
  if (o.storage == TDBEM_STORAGE_SUITESPARSE)
    wrong_call("--storage suitesparse needs --history exact");
  if (is_single_layer(o) &&
      (o.space == TDBEM_SPACE_P1 || o.time == TDBEM_TIME_DG1 || o.time == TDBEM_TIME_HAT))
    wrong_call(
        "on a soft wall, the fast history needs the default elements, --space p0 and "
        "--time box; the others need --history exact");
}

void check_solve(const Options& o) {
  if (o.sources.size() > 1 && o.count_sources(TDBEM_SOURCE_VELOCITY) < std::ssize(o.sources))
    wrong_call("only one source may be given");
  const bool has_own_times = o.count_sources(TDBEM_SOURCE_VIBRATION) > 0;
  if (o.signal.is_given() == has_own_times)
    wrong_call(has_own_times ? "--vibration has its own course in time, and takes no --signal"
                             : "--signal is required");
  if (o.steps.has_value() == o.duration.has_value() && (o.steps || !has_own_times))
    wrong_call("exactly one of --steps and --duration is required");
  if (o.sources.empty())
    wrong_call(
        "a source is required: --uniform, --plane-wave, --point-source, --velocity, --piston, "
        "--modes or --vibration");
  if (o.uniform && !o.fluids.empty()) wrong_call("--uniform cannot be used with --fluid");
  if (o.uniform && !is_soft(o))
    wrong_call("--uniform needs a soft boundary; --velocity all makes a hard one radiate");
}

void check_response(const Options& o) {
  if (!o.has_band() && std::ranges::none_of(o.sources, &SourceChoice::is_of_structure))
    wrong_call("--band is required");
  if (!o.has_targets())
    wrong_call("one of --probes, --far-field, --backscatter and --power is required");
  if (o.wav && o.count_sources(TDBEM_SOURCE_VIBRATION) > 0)
    wrong_call("a harmonic motion is known only at its frequencies, and gives no WAV files");
  if (o.wav && !o.probes.is_given()) wrong_call("--wav-rate needs --probes");
  if (is_single_layer(o) && o.time == TDBEM_TIME_HAT)
    wrong_call("a response is marched, so a soft wall needs --time box or dg1");
  constexpr double rounding = 1 + 1e-9;
  for (const double frequency : o.frequencies.numbers)
    if (o.has_band() &&
        (frequency * rounding < o.band.lowest || frequency > o.band.highest * rounding))
      wrong_call("the frequency ", frequency, " lies outside the --band from ", o.band.lowest,
                 " to ", o.band.highest);
}

void check_vibration(const Options& o) {
  const int64_t structures = o.elastic ? o.count_sources(TDBEM_SOURCE_MODE) : 0;
  if (o.elastic && structures == 0) wrong_call("--elastic needs --modes");
  if (o.elastic && structures == std::ssize(o.sources))
    wrong_call(
        "with --elastic the modes are no sources, so a wave or another motion must drive them");
  if (o.elastic && !o.has_band()) wrong_call("--elastic needs a --band");
  if (o.power && std::ranges::count_if(o.sources, &SourceChoice::moves) == structures)
    wrong_call("--power needs a source that moves: --velocity, --piston, --modes or --vibration");
  if (o.axis && std::ranges::count_if(o.sources, &SourceChoice::moves) == structures)
    wrong_call(
        "--axis needs a source that moves: --driver, --piston, --velocity, --modes or --vibration");
  if (o.contributions && !o.probes.is_given()) wrong_call("--contributions needs --probes");
}

SourceChoice& piston_of(Options& o, const std::string& groups) {
  const auto found = std::ranges::find(o.sources, groups, &SourceChoice::groups);
  if (found != o.sources.end() && found->kind != TDBEM_SOURCE_PISTON)
    wrong_call("--driver: a cone is a piston, so give --piston ", groups,
               "=x,y,z in place of --velocity");
  if (found != o.sources.end()) return *found;
  if (!o.axis)
    wrong_call("--driver needs the direction of its cone: give --piston ", groups,
               "=x,y,z or --axis");
  return o.sources.emplace_back(SourceChoice{TDBEM_SOURCE_PISTON, *o.axis, groups});
}

void settle_drivers(Options& o) {
  constexpr double speed_in_air = 343;
  constexpr double density_of_air = 1.2;
  for (TransducerChoice choice : o.transducers) {
    SourceChoice& piston = piston_of(o, choice.groups);
    if (piston.transducer) wrong_call("--driver is given twice for ", choice.groups);
    if (const auto box = std::ranges::find(o.boxes, choice.groups, &TransducerChoice::groups);
        box != o.boxes.end()) {
      choice.box_volume = box->box_volume;
      choice.has_hollow_box = box->has_hollow_box;
    }
    choice.voltage = o.voltage;
    piston.transducer = std::move(choice);
    if (!o.axis && !o.inside) o.axis = piston.point;
    if (!o.is_given("speed")) o.speed = speed_in_air;
    if (!o.is_given("fluid-density")) o.fluid_density = density_of_air;
  }
  for (const TransducerChoice& box : o.boxes)
    if (std::ranges::count(o.transducers, box.groups, &TransducerChoice::groups) != 1 ||
        std::ranges::count(o.boxes, box.groups, &TransducerChoice::groups) != 1)
      wrong_call("--box must be given once, for the group of a --driver, but is given for ",
                 box.groups);
  if (o.is_given("voltage") && o.transducers.empty()) wrong_call("--voltage needs a --driver");
}

void settle_loudspeaker(Options& o) {
  if (o.axis == std::vector<double>(3)) wrong_call("--axis must not be zero");
  settle_drivers(o);
  if (o.up && !o.axis) wrong_call("--up needs an --axis");
  if (!o.axis) return;
  const bool is_along_z = std::abs((*o.axis)[2]) > std::hypot((*o.axis)[0], (*o.axis)[1]);
  if (!o.up) o.up = is_along_z ? std::vector{0.0, 1.0, 0.0} : std::vector{0.0, 0.0, 1.0};
  if (o.frequencies.is_given() || !o.has_band() || o.count_sources(TDBEM_SOURCE_VIBRATION) > 0)
    return;
  constexpr double lines_per_octave = 24;
  constexpr int64_t fewest_lines = 101;
  const int64_t lines =
      std::llround(lines_per_octave * std::log2(o.band.highest / o.band.lowest)) + 1;
  o.frequencies.numbers = logarithmic_frequencies(o.band, std::max(lines, fewest_lines));
}

void settle_response(Options& o) {
  if (const int64_t count = logarithmic_count(o.frequencies.path); count > 0) {
    if (!o.has_band()) wrong_call("--frequencies log:N needs a --band");
    o.frequencies = {"", logarithmic_frequencies(o.band, count)};
  }
  if (o.solver == TDBEM_SOLVER_AUTO && (o.is_given("history") || o.storage))
    o.solver = TDBEM_SOLVER_MARCHING;
  if (o.solver == TDBEM_SOLVER_DIRECT &&
      (o.history == TDBEM_HISTORY_FAST || o.history == TDBEM_HISTORY_FINE))
    wrong_call("--solver direct needs all pairs of faces, so it has no fast history");
}

/// With a band, `info` has the defaults of the task that it prices. Without one it describes a
/// solve, whose cost does not depend on the sources.
void settle_info(Options& o) {
  if (o.steps && o.duration) wrong_call("only one of --steps and --duration may be given");
  if (!o.has_band()) {
    o.sources.clear();
    o.left = o.right = "";
    o.frequencies = {};
    return;
  }
  if (!o.history) o.history = TDBEM_HISTORY_AUTO;
}

}  // namespace

Options parse_options(const std::vector<Argument>& arguments, tdbem_task task) {
  Options o(arguments, 1U << task);
  for (const Declaration& option : o.declarations())
    if ((option.required_by & 1U << task) != 0 &&
        std::ranges::count(arguments, option.name, &Argument::name) == 0)
      wrong_call("the option '", option.name, "' is required");
  settle_loudspeaker(o);
  o.has_motion = std::ranges::any_of(
      o.sources, [](const SourceChoice& source) { return source.kind >= TDBEM_SOURCE_PISTON; });
  if (task == TDBEM_TASK_INFO) settle_info(o);
  settle_boundary(o);
  settle_response(o);
  check_problem(o);
  check_history(o, task);
  if (o.uniform) o.sources.push_back({TDBEM_SOURCE_UNIFORM});
  if (task == TDBEM_TASK_HRTF && !o.has_ears()) wrong_call("one of --left and --right is required");
  if (o.has_ears()) o.sources.clear();
  for (const std::string& ear : {o.left, o.right})
    if (!ear.empty()) o.sources.push_back({TDBEM_SOURCE_VELOCITY, {}, ear});
  // Passing over a source would renumber the others.
  const auto is_uniform = [](const Argument& given) {
    return given.name == "uniform" && truth(given);
  };
  if (task == TDBEM_TASK_RESPONSE &&
      (o.sources.empty() || std::ranges::any_of(arguments, is_uniform)))
    wrong_call(
        "a source is required: --plane-wave, --point-source, --velocity, --piston, --modes or "
        "--vibration");

  const bool has_traces = o.probes.is_given() || o.far_field.is_given();
  if (o.wav_rate > 0) o.wav = true;
  if (o.wav && !has_traces && task != TDBEM_TASK_INFO)
    wrong_call("--wav needs --probes or --far-field");
  if (task == TDBEM_TASK_EVALUATE && !has_traces && !o.plane && !o.backscatter)
    wrong_call("one of --probes, --far-field and --plane is required");
  if (task == TDBEM_TASK_ASSEMBLE) {
    if (std::ranges::any_of(o.walls, &TableOption::is_given, &WallChoice::material))
      wrong_call("a material remembers every step, so it has no matrices to assemble");
    o.history = TDBEM_HISTORY_EXACT;
  }
  if (task == TDBEM_TASK_SOLVE) check_solve(o);
  if (task == TDBEM_TASK_RESPONSE || task == TDBEM_TASK_HRTF) check_response(o);
  if (task == TDBEM_TASK_RESPONSE || (task == TDBEM_TASK_INFO && o.has_band())) check_vibration(o);
  return o;
}

}  // namespace tdbem::io::driver
