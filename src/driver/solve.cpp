#include "driver/group_names.hpp"
#include "driver/marching.hpp"
#include "driver/results.hpp"
#include "driver/resumable_task.hpp"
#include "driver/tables.hpp"
#include "driver/wav_files.hpp"
#include "formats/disk.hpp"
#include "formats/sound/description.hpp"
#include "formats/tables/reader.hpp"
#include "store/run.hpp"

namespace tdbem::io::driver {
namespace {

/// All that solve and evaluate derive from a run.
std::vector<std::string> derived_files(const OutDirectory& out) {
  std::vector<std::string> names = {"summary.json", "density.csv", "probes.csv", "far_field.csv",
                                    "run.xdmf",     "view.xdmf",   "view.h5",    Walls::file_name};
  for (const char* const stem : {"probes", "far_field"})
    for (std::string& name : existing_wav_names(out, stem)) names.push_back(std::move(name));
  return names;
}

/// Of sources that move as one. None stands for all.
std::vector<double> moving_groups(const std::vector<SourceChoice>& sources, tdbem_mesh mesh) {
  std::vector<double> parameters;
  for (const SourceChoice& choice : sources) {
    const std::vector<int64_t> groups = groups_of_sum(mesh, choice.groups);
    if (groups.empty()) return {};
    parameters.insert(parameters.end(), groups.begin(), groups.end());
  }
  std::ranges::sort(parameters);
  return parameters;
}

SignalDescription signal_asked(const Job& job) {
  const Options& options = job.options;
  if (const std::string& signal = options.signal.path;
      !signal.empty() && !names_a_file(signal.c_str())) {
    if (options.channel > 1)
      wrong_call("--channel is ", options.channel, ", but ", signal, " has only one");
    return describe_signal(signal.c_str(), table_settings(job.context));
  }
  Samples samples;
  for (const double number : read_table(job, options.signal, TDBEM_TABLE_SAMPLES))
    (samples.times.size() == samples.values.size() ? samples.times : samples.values)
        .push_back(number);
  return {"samples", {}, std::move(samples)};
}

void record_source(const Job& job, tdbem_mesh mesh, Record& record) {
  const SourceChoice& choice = job.options.sources[0];
  SourceRecord source{name_of(source_names, choice.kind, "source"), choice.point,
                      signal_asked(job)};
  if (choice.is_of_structure()) {
    source.structure = *choice.structure;
    return blaming_file(choice.path, [&] { record.add_source(std::move(source)); });
  }
  if (choice.moves()) {
    source.structure.vectors = choice.point;
    source.parameters = moving_groups(job.options.sources, mesh);
  }
  record.add_source(std::move(source));
}

/// Until the motion has been faded out, and its sound has left the body and passed every probe.
double duration_of_vibration(const Job& job, tdbem_mesh mesh, std::span<const double> probes) {
  constexpr double fading_intervals = 8;
  constexpr double ringing_crossings = 8;
  const std::vector<double>& times = job.options.sources[0].structure->abscissae;
  const double last = times.back();
  const double end = last + fading_intervals * (last - times[times.size() - 2]);
  const std::vector<double> xyz = vertices_of(mesh);
  double way = std::hypot(xyz[0], xyz[1], xyz[2]);  // The far field counts from the origin.
  for (size_t i = 0; i < probes.size(); i += 3)
    way = std::max(way,
                   std::hypot(probes[i] - xyz[0], probes[i + 1] - xyz[1], probes[i + 2] - xyz[2]));
  const double duration =
      end + (way + ringing_crossings * measure_of(mesh, TDBEM_MESH_DIAMETER)) / job.options.speed;
  job.monitor.note(text("the motion is faded out after its last frame at ", last,
                        ", and the run lasts until ", three_digits(duration),
                        "; a room or a hollow body may need a longer --duration"));
  return duration;
}

OwnedRun create_run(const Job& job, const PreparedProblem& prepared) {
  auto run = OwnedRun::from(tdbem_run_create);
  check(tdbem_run_set_context(run, job.context));
  check(tdbem_run_set_problem(run, prepared.problem()));
  Record& record = static_cast<tdbem_run>(run)->record_to_change();
  record.preparation = prepared.preparation();
  record_source(job, prepared.mesh(), record);
  return run;
}

/// The steps that give the far field in every direction up to the end of `steps`. Where they are
/// many, as for a body far from the origin, only the directions asked for are served.
int64_t steps_for_any_far_field(tdbem_mesh mesh, tdbem_problem problem, int64_t steps) {
  constexpr double farthest_reach_in_diameters = 2.5;
  const std::vector<double> xyz = vertices_of(mesh);
  const auto reach = [](const double* point) { return std::hypot(point[0], point[1], point[2]); };
  const double* farthest = xyz.data();
  for (size_t first = 0; first < xyz.size(); first += 3)
    if (reach(&xyz[first]) > reach(farthest)) farthest = &xyz[first];
  if (reach(farthest) > farthest_reach_in_diameters * measure_of(mesh, TDBEM_MESH_DIAMETER))
    return steps;
  // One more, since another direction may round the other way.
  const auto field = OwnedField::from(tdbem_field_create_far, problem, farthest, 3);
  const int64_t needed = std::max(steps, StepRange(field, 0, steps + 1).end() + 1);
  constexpr int64_t few_steps = 1000;
  return needed - steps <= std::max(steps, few_steps) ? needed : steps;
}

class Solve final : public ResumableTask {
 public:
  explicit Solve(const Job& job) : ResumableTask(job, "run.h5", read_problem_of_run) {}

 private:
  void prepare(PreparedProblem& prepared) override {
    problem_ = prepared.problem();
    check_step(prepared.mesh(), problem_);
    op_ = create_operator(job_, problem_);
    run_ = create_run(job_, prepared);
    job_.monitor.poll();
    check(tdbem_source_check(OwnedSource::from(tdbem_run_create_source, run_, 0), problem_,
                             job_.context));
    job_.monitor.poll();
    results_ = std::make_unique<Results>(job_, run_, problem_);
    time_step_ = measure_of(problem_, TDBEM_PROBLEM_TIME_STEP);
    steps_ = steps_asked(job_.options, time_step_);
    if (steps_ == 0)
      steps_ =
          steps_in(duration_of_vibration(job_, prepared.mesh(), results_->probes()), time_step_);
    results_->check_length(steps_);
    steps_to_solve_ = std::max(results_->steps_needed(steps_),
                               steps_for_any_far_field(prepared.mesh(), problem_, steps_));
    check(tdbem_operator_set_expected_steps(op_, steps_to_solve_));
    job_.monitor.poll();
    if (!job_.options.time_step)
      job_.monitor.note(text("the time step is ", time_step_, ", chosen to suit the mesh"));
    if (results_->steps_needed(steps_) > 2 * steps_)
      job_.monitor.warn(text("the far field needs ", steps_to_solve_,
                             " steps, because the body reaches far from the origin"));
  }

  [[nodiscard]] std::vector<std::string> result_names() const override {
    return derived_files(out_);
  }

  void open(bool resumes) override {
    const Options& options = job_.options;
    check(tdbem_run_set_history(run_, history_));
    check(tdbem_run_set_integration(run_, options.method.value_or(TDBEM_METHOD_AUTO),
                                    get<double>(tdbem_operator_get_tolerance, op_), options.order));
    const tdbem_start_mode afresh = options.overwrite ? TDBEM_START_OVERWRITE : TDBEM_START_NEW;
    check(tdbem_run_start(run_, options.out.c_str(), resumes ? TDBEM_START_RESUME : afresh));
    const int64_t finished = count_of(run_, TDBEM_RUN_FINISHED_STEPS);
    if (finished > steps_ && !options.overwrite)
      fail(TDBEM_ERROR_STATE, "the run in ", options.out, " has already finished ", finished,
           " steps, more than the ", steps_, " asked for");
    on_writer(job_.context, [&] { warn_of_small_disk(); });
  }

  /// The steps alone must fit. What is in the directory may be resumed or replaced, so it counts.
  void check_directory() override {
    const double room = out_.free_bytes() + out_.used_bytes();
    const double needed = sizeof(double) * static_cast<double>(steps_to_solve_) *
                          static_cast<double>(count_of(run_, TDBEM_RUN_UNKNOWNS));
    // All steps at once are refused for their memory, with better advice.
    if (needed > room && count_of(problem_, TDBEM_PROBLEM_MARCHES) != 0)
      fail(TDBEM_ERROR_FILE, "the ", steps_to_solve_, " steps need ", std::ceil(needed / megabyte),
           " MB in ", job_.options.out, ", where ", std::floor(room / megabyte),
           " MB are free: lower --steps or --duration");
    results_->check_plane(steps_, room - needed);
  }

  /// Traces that this call does not write would end where the run did before.
  void remove_stale_results() const {
    std::vector<std::string> stale = derived_files(out_);
    std::vector<std::string> renewed = results_->file_names();
    renewed.insert(renewed.end(), {"summary.json", "density.csv", "run.xdmf", Walls::file_name});
    std::erase_if(stale, [&](const std::string& name) {
      return std::ranges::count(renewed, name) > 0 || !file_exists(out_.path_of(name));
    });
    out_.remove(stale);
    for (const std::string& name : stale)
      job_.monitor.note(text("removed ", name, ", which was of the shorter run; tdbem evaluate ",
                             "writes it anew"));
  }

  void warn_of_small_disk() const {
    const double step_bytes =
        sizeof(double) * static_cast<double>(count_of(run_, TDBEM_RUN_UNKNOWNS));
    const double needed = step_bytes * static_cast<double>(2 * steps_to_solve_ - steps_done());
    if (needed > out_.free_bytes())
      job_.monitor.warn(text("the run needs ", std::ceil(needed / megabyte), " MB in ",
                             job_.options.out, ", where ", std::floor(out_.free_bytes() / megabyte),
                             " MB are free"));
  }

  [[nodiscard]] int64_t steps_done() const override {
    return count_of(run_, TDBEM_RUN_STORED_STEPS);
  }
  [[nodiscard]] bool is_finished() const override { return steps_done() >= steps_to_solve_; }

  void begin() override {
    marching_ = std::make_unique<Marching>(job_, problem_, op_, run_, steps_to_solve_);
    // The solver now holds the matrices alone, so they are freed before the fields are evaluated.
    op_ = {};
    // A solve of all steps at once may still be refused, and must then leave the old result alone.
    if (count_of(problem_, TDBEM_PROBLEM_MARCHES) == 0 && !is_finished())
      marching_->solve_at_once();
    on_writer(job_.context, [&] {
      if (resumed_at_ == 0) out_.remove(derived_files(out_));
    });
    checkpoint();
  }

  void advance(double seconds) override { marching_->advance(seconds); }
  void checkpoint() override { check(tdbem_run_checkpoint(run_)); }

  double end() override {
    job_.monitor.end_stage();
    return std::exchange(marching_, nullptr)->seconds();
  }

  void write_results(Report& summary) override {
    if (count_of(run_, TDBEM_RUN_FINISHED_STEPS) != steps_)
      on_writer(job_.context, [&] { remove_stale_results(); });
    check(tdbem_run_finish(run_, steps_));
    results_->write_mean_density(out_, steps_);
    results_->write_traces(out_, steps_);
    const Options& options = job_.options;
    summary.add("steps", steps_)
        .add("stored_steps", steps_done())
        .add("duration", static_cast<double>(steps_) * time_step_)
        .add("source", name_of(source_names, options.sources[0].kind, "source"))
        .add("signal", options.signal.path.empty() ? "samples" : options.signal.path);
    results_->describe(summary);
  }

  [[nodiscard]] std::string outcome() const override {
    return text("solved ", steps_, " steps of ", time_step_, " into ", job_.options.out);
  }

  tdbem_problem problem_ = nullptr;
  OwnedRun run_;
  std::unique_ptr<Results> results_;
  std::unique_ptr<Marching> marching_;
  double time_step_ = 0;
  int64_t steps_ = 0;
  int64_t steps_to_solve_ = 0;
};

}  // namespace

Report solve(const Job& job) { return Solve(job).run(); }

}  // namespace tdbem::io::driver
