#include "driver/setup.hpp"

#include <sys/resource.h>

#include <fstream>

#include "driver/fluids.hpp"
#include "formats/meshes/meshed_cad.hpp"
#include "support/accuracy_limits.hpp"
#include "support/fluid_words.hpp"

namespace tdbem::io::driver {
namespace {

/// Processes that read different files under one name would wait for each other for ever.
void require_same_problem(const Job& job, tdbem_problem problem) {
  const auto mesh = OwnedMesh::from(tdbem_problem_create_mesh, problem);
  for (const double own :
       {static_cast<double>(count_of(problem, TDBEM_PROBLEM_UNKNOWNS)),
        measure_of(mesh, TDBEM_MESH_AREA), measure_of(problem, TDBEM_PROBLEM_TIME_STEP)}) {
    const std::vector<double> all = gather(job.context, own);
    if (std::ranges::count(all, own) != std::ssize(all))
      fail(TDBEM_ERROR_STATE, "the processes do not all have the same mesh and settings");
  }
}

int64_t own_peak_memory() {
  // Linux's getrusage also counts the program that started this one.
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);)
    if (line.starts_with("VmHWM:")) return 1024 * std::stoll(line.substr(line.find(':') + 1));
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return int64_t{1024} * usage.ru_maxrss;
}

void note_quicker_history(const Job& job, tdbem_operator op) {
  constexpr double worth_a_note_seconds = 10;
  constexpr double worth_a_note_ratio = 3;
  const auto seconds_with = [&](tdbem_history history) {
    check(tdbem_operator_set_history(op, history));
    return static_cast<double>(broadcast(
        job.context, std::llround(std::min(get<double>(tdbem_operator_estimate_time, op), 1e15))));
  };
  const double exact = seconds_with(TDBEM_HISTORY_EXACT);
  if (exact < worth_a_note_seconds) return;
  const double ratio = exact / std::max(seconds_with(TDBEM_HISTORY_AUTO), 1.0);
  if (ratio >= worth_a_note_ratio)
    job.monitor.note(text("--history fast would be about ", std::round(ratio),
                          " times quicker, with traces within 1 % of these"));
}

}  // namespace

Bounds::Bounds(const std::vector<double>& xyz) : low(3, HUGE_VAL), high(3, -HUGE_VAL) {
  for (size_t index = 0; index < xyz.size(); ++index) {
    low[index % 3] = std::min(low[index % 3], xyz[index]);
    high[index % 3] = std::max(high[index % 3], xyz[index]);
  }
}

void check_step(tdbem_mesh mesh, tdbem_problem problem) {
  const double step = measure_of(problem, TDBEM_PROBLEM_TIME_STEP);
  const double steps =
      measure_of(mesh, TDBEM_MESH_LONGEST_EDGE) / measure_of(problem, TDBEM_PROBLEM_SPEED) / step;
  if (steps > most_steps_across_face)
    fail(TDBEM_ERROR_UNSUPPORTED, "the time step ", step,
         " is too short for the mesh: a wave takes ", steps,
         " steps along its longest edge, and the limit is ", most_steps_across_face,
         "; leave --dt out, or check --speed and --scale");
}

OwnedOperator create_operator(const Job& job, tdbem_problem problem) {
  auto op = OwnedOperator::from(tdbem_operator_create, problem);
  configure_operator(job, op);
  job.monitor.poll();
  return op;
}

void configure_operator(const Job& job, tdbem_operator op) {
  const Options& options = job.options;
  check(tdbem_operator_set_context(op, job.context));
  if (options.tolerance) check(tdbem_operator_set_tolerance(op, *options.tolerance));
  if (options.method) check(tdbem_operator_set_method(op, *options.method));
  if (options.order > 0) check(tdbem_operator_set_order(op, options.order));
  if (options.storage) check(tdbem_operator_set_storage(op, *options.storage));
  check(tdbem_operator_set_memory_limit(op, options.memory_limit));
  check(tdbem_operator_set_history(op, options.history.value_or(TDBEM_HISTORY_EXACT_IF_FITS)));
}

int64_t steps_asked(const Options& options, double time_step) {
  return options.duration ? steps_in(*options.duration, time_step) : options.steps.value_or(0);
}

int64_t steps_in(double duration, double time_step) {
  // A duration that is a whole number of steps but for the digits typed gets no step more.
  constexpr double rounding = 1e-12;
  const double steps = std::ceil(duration / time_step * (1 - rounding));
  if (!(steps <= static_cast<double>(most_steps)))
    wrong_call("--duration: ", steps, " steps of ", time_step, " are too many");
  return std::max<int64_t>(static_cast<int64_t>(steps), 1);
}

tdbem_history choose_history(const Job& job, tdbem_operator op) {
  const auto chosen = get<tdbem_history>(tdbem_operator_choose_history, op);
  if (!job.options.history) {
    if (chosen == TDBEM_HISTORY_EXACT)
      note_quicker_history(job, op);
    else
      job.monitor.note(
          "the exact history would not fit in the memory, so this takes --history fast");
  }
  if (chosen == TDBEM_HISTORY_EXACT &&
      (job.options.history == TDBEM_HISTORY_FAST || job.options.history == TDBEM_HISTORY_FINE))
    job.monitor.warn(exact_in_place_of_fast);
  check(tdbem_operator_set_history(op, chosen));
  return chosen;
}

void describe_problem(tdbem_problem problem, Report& report) {
  const auto word = [&](Names names, auto getter) {
    return name_of(names, get<int>(getter, problem), "setting");
  };
  report.add("boundary", word(boundary_names, tdbem_problem_get_boundary))
      .add("side", word(side_names, tdbem_problem_get_side))
      .add("space", word(space_names, tdbem_problem_get_space))
      .add("time", word(time_names, tdbem_problem_get_time))
      .add("speed", measure_of(problem, TDBEM_PROBLEM_SPEED))
      .add("dt", measure_of(problem, TDBEM_PROBLEM_TIME_STEP))
      .add("highest_frequency", measure_of(problem, TDBEM_PROBLEM_HIGHEST_FREQUENCY))
      .add("unknowns", count_of(problem, TDBEM_PROBLEM_UNKNOWNS));
  Report::List mirrors;
  for (const auto& [axis, kind, level] : mirrors_of(problem))
    mirrors.emplace_back()
        .add("axis", text("xyz"[axis]))
        .add("level", level)
        .add("kind", name_of(mirror_names, kind, "mirror"));
  if (!mirrors.empty()) report.add("mirrors", std::move(mirrors));
  describe_fluids(problem, report);
}

void describe_integration(const Options& options, double tolerance, Report& report) {
  const bool by_order = options.order > 0;
  report
      .add("method",
           name_of(method_names,
                   by_order ? TDBEM_METHOD_PYRAMIDS : options.method.value_or(TDBEM_METHOD_AUTO),
                   "method"))
      .add("tolerance", by_order ? Report() : Report(tolerance))
      .add("order", by_order ? Report(options.order) : Report());
}

void describe_warnings(const Job& job, Report& report) {
  const std::vector<std::string>& warnings = job.monitor.warnings();
  if (!job.monitor.tables().empty()) report.add("tables", job.monitor.tables());
  report.add("warnings", Report::List(warnings.begin(), warnings.end()));
}

int64_t peak_memory_bytes(const Job& job) {
  return std::ranges::max(gather(job.context, own_peak_memory()));
}

Report describe_operator(const Job& job, tdbem_problem problem, tdbem_operator op) {
  Report report;
  report.add("version", tdbem_version_string())
      .add("mesh", name_of_mesh_file(job.options.mesh.path))
      .add("faces",
           count_of(OwnedMesh::from(tdbem_problem_create_mesh, problem), TDBEM_MESH_FACES));
  describe_problem(problem, report);
  describe_integration(job.options, get<double>(tdbem_operator_get_tolerance, op), report);
  report
      .add("storage",
           name_of(storage_names, job.options.storage.value_or(TDBEM_STORAGE_PACKED), "storage"))
      .add("history",
           name_of(history_names, get<int>(tdbem_operator_choose_history, op), "history"));
  return report;
}

Report assemble_operator(const Job& job, tdbem_problem problem, tdbem_operator op) {
  require_same_problem(job, problem);
  const Stopwatch watch;
  check(tdbem_operator_assemble(op));
  const double seconds = watch.seconds();
  const std::vector<int64_t> shares = gather(job.context, count_of(op, TDBEM_OPERATOR_LOCAL_BYTES));

  Report report = describe_operator(job, problem, op);
  report.add("first_lag", count_of(op, TDBEM_OPERATOR_FIRST_LAG))
      .add("last_lag", count_of(op, TDBEM_OPERATOR_LAST_LAG))
      .add("nonzeros", count_of(op, TDBEM_OPERATOR_NONZEROS))
      .add("integrals", count_of(op, TDBEM_OPERATOR_INTEGRALS))
      .add("hulls", count_of(op, TDBEM_OPERATOR_HULLS))
      .add("matrix_bytes", count_of(op, TDBEM_OPERATOR_MATRIX_BYTES))
      .add("process_bytes", Report::List(shares.begin(), shares.end()))
      .add("processes", int64_t{std::ssize(shares)})
      .add("threads", get<int64_t>(tdbem_context_get_threads, job.context))
      .add("simd_target", tdbem_simd_target())
      .add("assembly_seconds", seconds);
  return report;
}

}  // namespace tdbem::io::driver
