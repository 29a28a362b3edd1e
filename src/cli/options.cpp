#include "cli/options.hpp"

#include <CLI/CLI.hpp>

#include "cli/values.hpp"

namespace tdbem::cli {
namespace {

using Word = const std::string&;

/// Adds options to one command, under one heading of its help.
class Section {
 public:
  Section(CLI::App* command, const char* heading) : command_(command), heading_(heading) {}

  CLI::Option* value(const char* name, const char* kind, const char* help,
                     const std::function<void(Word)>& take) const {
    const auto take_all = [name, take](const CLI::results_t& words) {
      try {
        for (Word word : words) {
          if (word.empty()) wrong_call("the value is empty");
          take(word);
        }
      } catch (const Error& error) {
        wrong_call(name, ": ", error.what());
      }
      return true;
    };
    return command_->add_option(name, CLI::callback_t(take_all), help)
        ->type_name(kind)
        ->group(heading_);
  }

  CLI::Option* repeated(const char* name, const char* kind, const char* help,
                        const std::function<void(Word)>& take) const {
    return value(name, kind, help, take)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }

  CLI::Option* path(const char* name, const char* kind, const char* help,
                    std::string& target) const {
    return value(name, kind, help, [&target](Word word) { target = word; });
  }

  CLI::Option* flag(const char* name, const char* help, const std::function<void()>& take) const {
    return command_->add_flag_callback(name, take, help)->group(heading_);
  }

 private:
  CLI::App* command_;
  const char* heading_;
};

void take_boundary(Word word, ProblemOptions& problem) {
  const std::string prefix = "admittance:";
  if (word.starts_with(prefix)) {
    problem.boundary = TDBEM_BOUNDARY_ADMITTANCE;
    problem.admittance = unsigned_number(word.substr(prefix.size()));
  } else if (word == "soft" || word == "hard") {
    problem.boundary = value_of(boundary_names, word);
  } else {
    wrong_call("'", word, "' is not one of soft, hard, admittance:BETA");
  }
}

void take_group_admittance(Word word, ProblemOptions& problem) {
  const size_t sign = word.rfind('=');
  if (sign == std::string::npos) wrong_call("GROUP=BETA is needed, not '", word, "'");
  problem.group_admittances.emplace_back(word.substr(0, sign),
                                         unsigned_number(word.substr(sign + 1)));
}

void add_problem(CLI::App* command, ProblemOptions& p) {
  const Section mesh(command, "Mesh");
  mesh.path("MESH", "", "A mesh file, or sphere:K for the unit sphere of 48 * 4^K triangles",
            p.mesh)
      ->required();
  mesh.value("--scale", "F", "Multiplies the mesh's coordinates, and nothing else",
             [&](Word word) { p.scale = positive_number(word); });
  mesh.repeated("--group", "GROUP", "Takes only this group, by name or number; may be repeated",
                [&](Word word) { p.groups.push_back(word); });
  mesh.value("--weld", "E", "Welds vertices within this share of the mesh's size",
             [&](Word word) { p.weld_tolerance = unsigned_number(word); });

  const Section problem(command, "Problem");
  problem.value("--dt", "H", "Time step; by default, one that suits the mesh",
                [&](Word word) { p.time_step = positive_number(word); });
  problem.value("--speed", "C", "Wave speed [1]",
                [&](Word word) { p.speed = positive_number(word); });
  problem.value("--boundary", "KIND", "soft, hard or admittance:BETA [soft]",
                [&](Word word) { take_boundary(word, p); });
  problem.repeated("--admittance", "GROUP=BETA", "The admittance of one group; may be repeated",
                   [&](Word word) { take_group_admittance(word, p); });
  problem.path("--admittance-file", "FILE", "The admittance of each face, one a line",
               p.admittance_file);
  problem.flag("--inside", "The fluid is inside the surface: a room", [&] { p.inside = true; });
  problem.value("--fluid-density", "RHO", "Mass density, which turns velocity into pressure [1]",
                [&](Word word) { p.fluid_density = positive_number(word); });
  problem.value("--space", "p0|p1", "Elements in space [p0, or what the boundary needs]",
                [&](Word word) { p.space = choice(word, space_names); });
  problem.value("--time", "box|dg1|hat", "Elements in time [box, or what the boundary needs]",
                [&](Word word) { p.time = choice(word, time_names); });
}

void add_integration(CLI::App* command, IntegrationOptions& o) {
  const Section section(command, "Integration");
  section.value("--tolerance", "E", "Of the integrals, from 1e-10 to 1e-2 [1e-6]",
                [&](Word word) { o.tolerance = number_within(word, 1e-10, 1e-2); });
  section.value("--method", "auto|pyramids", "pyramids is the paper's quadrature alone [auto]",
                [&](Word word) { o.method = choice(word, method_names); });
  section.value("--order", "P", "The paper's quadrature of this degree, in place of a tolerance",
                [&](Word word) { o.order = whole_number(word, 1, 99); });
}

void add_threads(CLI::App* command, Options& o) {
  Section(command, "Resources").value("--threads", "N", "Threads [all cores]", [&](Word word) {
    o.threads = whole_number(word, 1, 1024);
  });
}

void add_operator(CLI::App* command, Options& o) {
  add_problem(command, o.problem);
  add_integration(command, o.integration);
  add_threads(command, o);
  const Section section(command, "Resources");
  section.value("--storage", "packed|suitesparse", "Layout of the history [packed]",
                [&](Word word) { o.storage = choice(word, storage_names); });
  section.value("--memory-limit", "SIZE", "For each process, such as 8G [what is free]",
                [&](Word word) { o.memory_limit = byte_count(word); });
}

void add_source(CLI::App* command, SourceOptions& s) {
  const auto choose = [&s](tdbem_source_kind kind) {
    if (s.kind.value_or(kind) != kind) wrong_call("only one source may be given");
    s.kind = kind;
  };
  const Section section(command, "Source");
  section.flag("--uniform", "The radiated field equals s(t) on the surface",
               [choose] { choose(TDBEM_SOURCE_UNIFORM); });
  section.value("--plane-wave", "x,y,z", "Incident s(t - d.x/c), d being this direction",
                [&s, choose](Word word) {
                  choose(TDBEM_SOURCE_PLANE_WAVE);
                  s.point = one_point(word);
                });
  section.value("--point-source", "x,y,z", "Incident s(t - r/c) / (4 pi r) from this point",
                [&s, choose](Word word) {
                  choose(TDBEM_SOURCE_POINT);
                  s.point = one_point(word);
                });
  section.repeated("--velocity", "GROUP", "This group, or all, moves at s(t); may be repeated",
                   [&s, choose](Word word) {
                     choose(TDBEM_SOURCE_VELOCITY);
                     s.vibrating_groups.push_back(word);
                   });
  section
      .path("--signal", "S", "s(t): paper, gauss:T0,W, ricker:T0,F, or a CSV or WAV file", s.signal)
      ->required();
}

void add_run(CLI::App* command, Options& o) {
  const Section section(command, "Run");
  section.value("--steps", "N", "The number of steps",
                [&](Word word) { o.steps = whole_number(word, 1, most_steps); });
  section.value("--duration", "T", "Or the time to cover",
                [&](Word word) { o.duration = positive_number(word); });
  section.flag("--resume", "Goes on from the last checkpoint in DIR, or extends a finished run",
               [&] { o.resume = true; });
  section.value("--checkpoint", "SECONDS", "Wall time between checkpoints [10]",
                [&](Word word) { o.checkpoint_seconds = unsigned_number(word); });
}

void add_results(CLI::App* command, ResultOptions& r) {
  const Section section(command, "Results");
  section.path("--probes", "FILE", "Points, x,y,z a line, for probes.csv", r.probes);
  section.value("--field", "scattered|total", "At the probes and on the plane [scattered]",
                [&](Word word) { r.part = choice(word, field_names); });
  section.path("--far-field", "FILE", "Directions, x,y,z a line, for far_field.csv", r.far_field);
  section.value("--plane", "PLANE", "The field on x=X, y=Y or z=Z, or between three corners",
                [&](Word word) { r.plane = plane(word); });
  section.value("--plane-points", "N", "Points along the plane's longer side [100]",
                [&](Word word) { r.plane_points = whole_number(word, 2, 10'000); });
  section.value("--frames", "N", "The most frames in the view [100]",
                [&](Word word) { r.frames = whole_number(word, 1, most_steps); });
  section.flag("--wav", "Writes the traces as WAV files too; time is then in seconds",
               [&] { r.wav = true; });
  section.value("--wav-rate", "R", "The same, resampled to R samples a second", [&](Word word) {
    r.wav = true;
    r.wav_rate = whole_number(word, 1, 10'000'000);
  });
}

CLI::Option* add_out(CLI::App* command, Options& o, const char* help) {
  const Section section(command, "Results");
  CLI::Option* const out = section.path("--out", "DIR", help, o.out);
  section.flag("--overwrite", "Replaces an earlier result in DIR", [&] { o.overwrite = true; });
  return out;
}

void add_polygons(CLI::App* command, Options& o) {
  const Section section(command, "Pair");
  section
      .value("--x", "\"x y z ...\"", "The corners of a flat convex polygon",
             [&](Word word) { o.x_polygon = polygon(word); })
      ->required();
  section
      .value("--y", "\"x y z ...\"", "The corners of another, or of the same",
             [&](Word word) { o.y_polygon = polygon(word); })
      ->required();
  section
      .value("--radius", "R", "Only points closer than this count",
             [&](Word word) { o.radius = positive_number(word); })
      ->required();
}

void add_commands(CLI::App& program, Options& o) {
  const auto add = [&](const char* name, Command command, const char* help) {
    CLI::App* const added = program.add_subcommand(name, help);
    added->callback([&o, command] { o.command = command; });
    Section(added, "Options").flag("--json", "Prints the report as JSON", [&o] { o.json = true; });
    return added;
  };
  add_operator(add("info", Command::info, "Describes a mesh, and what a run on it needs"), o);

  CLI::App* const assemble = add("assemble", Command::assemble, "Computes the matrices A_d");
  add_operator(assemble, o);
  assemble->get_option("--dt")->description("Time step")->required();
  add_out(assemble, o, "Where to write A_0.mtx, A_1.mtx, ...");

  CLI::App* const solve = add("solve", Command::solve, "Solves a problem and saves the run");
  add_source(solve, o.source);
  add_run(solve, o);
  add_out(solve, o, "Where to write the run and its traces")->required();
  add_results(solve, o.results);
  add_operator(solve, o);

  CLI::App* const evaluate = add("evaluate", Command::evaluate, "Gives new traces of a saved run");
  Section(evaluate, "Run").path("RUN_DIR", "", "The --out of a solve", o.run_directory)->required();
  add_out(evaluate, o, "Where to write the traces")->required();
  add_results(evaluate, o.results);
  add_threads(evaluate, o);

  CLI::App* const decompose =
      add("decompose", Command::decompose, "Lists the hulls of two polygons, and integrates r^m");
  add_polygons(decompose, o);
  add_integration(decompose, o.integration);
}

void check_together(Options& o) {
  ProblemOptions& problem = o.problem;
  if (!problem.group_admittances.empty() || !problem.admittance_file.empty()) {
    if (problem.boundary == TDBEM_BOUNDARY_SOFT) wrong_call("a soft boundary has no admittance");
    problem.boundary = TDBEM_BOUNDARY_ADMITTANCE;
  }
  const bool soft = problem.boundary.value_or(TDBEM_BOUNDARY_SOFT) == TDBEM_BOUNDARY_SOFT;
  if (!soft && (problem.space == TDBEM_SPACE_P0 || problem.time == TDBEM_TIME_BOX ||
                problem.time == TDBEM_TIME_DG1))
    wrong_call(
        "hard and absorbing walls need --space p1 and --time hat, which they get by default");
  const bool has_traces = !o.results.probes.empty() || !o.results.far_field.empty();
  if (o.results.wav && !has_traces) wrong_call("--wav needs --probes or --far-field");
  if (o.command == Command::evaluate && !has_traces && !o.results.plane)
    wrong_call("one of --probes, --far-field and --plane is required");
  if (o.command != Command::solve) return;

  if (o.steps.has_value() == o.duration.has_value())
    wrong_call("exactly one of --steps and --duration is required");
  if (!o.source.kind)
    wrong_call("a source is required: --uniform, --plane-wave, --point-source or --velocity");
  if (o.source.kind == TDBEM_SOURCE_VELOCITY && soft)
    wrong_call("--velocity needs --boundary hard or admittance:BETA");
  if (o.source.kind == TDBEM_SOURCE_UNIFORM && !soft)
    wrong_call("--uniform needs a soft boundary; --velocity all makes a hard one radiate");
}

}  // namespace

Options parse_options(int count, const char* const* arguments) {
  Options options;
  CLI::App program("Transient sound scattering by the space-time Galerkin boundary element method",
                   "tdbem");
  program.get_formatter()->column_width(32);
  program.set_version_flag("--version", text("tdbem ", tdbem_version_string()));
  program.require_subcommand(0, 1);
  add_commands(program, options);
  try {
    program.parse(count, arguments);
  } catch (const CLI::CallForHelp&) {
    options.help = program.help();
  } catch (const CLI::CallForVersion& version) {
    options.help = text(version.what(), "\n");
  } catch (const CLI::ParseError& error) {
    wrong_call(error.what());
  }
  if (!options.help.empty()) return options;
  if (options.command == Command::none)
    wrong_call("a command is required: info, assemble, solve, evaluate or decompose");
  check_together(options);
  return options;
}

}  // namespace tdbem::cli
