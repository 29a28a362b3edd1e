#include "driver/accuracy_report.hpp"
#include "driver/asked_response.hpp"
#include "driver/pace.hpp"
#include "driver/response_files.hpp"
#include "driver/resumable_task.hpp"
#include "formats/disk.hpp"
#include "store/response_file.hpp"
#include "support/stopwatch.hpp"

namespace tdbem::io::driver {
namespace {

class ResponseTask final : public ResumableTask {
 public:
  explicit ResponseTask(const Job& job)
      : ResumableTask(job, "response.h5", read_problem_of_response) {}

  Report run_and_hand_over() {
    Report summary = run();
    job_.finished_response = std::move(response_);
    return summary;
  }

 private:
  void prepare(PreparedProblem& prepared) override {
    AskedResponse asked(job_, prepared);
    response_ = std::move(asked.response);
    sources_ = std::move(asked.sources);
    targets_ = std::move(asked.targets);
    OwnedProblem first;
    // A saved material no longer knows the range of its table, of which the plan may warn.
    prepared.keeping_warnings([&] {
      op_ = operator_of_response(job_, response_);
      first = present_problem();
    });
    check_step(OwnedMesh::from(tdbem_problem_create_mesh, first), first);
    files_ = std::make_unique<ResponseFiles>(job_, response_, first);
    if (job_.options.makes_all_meshes()) {
      record_geometry(prepared.problem(), record_);
    } else {
      record_problem(first, record_);
    }
    record_.preparation = prepared.preparation();
  }

  void agree() override {
    const std::vector<int64_t> all = gather(job_.context, int64_t{is_direct() ? 1 : 0});
    if (std::ranges::min(all) != std::ranges::max(all))
      fail(TDBEM_ERROR_STATE, "the direct solver fits on only some processes: give --solver");
  }

  void check_directory() override { lock_ = std::make_unique<DirectoryLock>(job_.options.out); }

  [[nodiscard]] std::vector<std::string> result_names() const override {
    return ResponseFiles::existing(out_);
  }

  void open(bool resumes) override {
    if (resumes) restore_state();
    if (count_of(response_, TDBEM_RESPONSE_RUNS) > 1) return;
    files_->require_room(op_, out_);
  }

  void restore_state() {
    const std::string path = saved_path();
    std::vector<double> state;
    on_writer(job_.context, [&] {
      const SavedProblem saved = read_problem_of_response(path);
      history_ = blaming_file(path, [&] { return value_of(history_names, saved.history); });
      if (const auto asked = get<tdbem_history>(tdbem_response_get_history, response_);
          asked < TDBEM_HISTORY_AUTO && asked != history_)
        fail(TDBEM_ERROR_STATE, "the response in ", job_.options.out, " has the history ",
             saved.history);
      if (const auto difference =
              saved.problem ? first_difference(*saved.problem, record_) : std::nullopt)
        fail(TDBEM_ERROR_STATE, "cannot resume ", path,
             ", which is of another problem, band or --accuracy: ", *difference);
      state = read_response_state(path);
    });
    history_ = static_cast<tdbem_history>(broadcast(job_.context, history_));
    const int64_t size = broadcast(job_.context, std::ssize(state));
    collectively(job_.context, [&] { state.resize(size); });
    check(tdbem_context_broadcast(job_.context, state.data(), size));
    collectively(job_.context, [&] {
      blaming_file(path, [&] { check(tdbem_response_set_state(response_, state.data(), size)); });
      op_ = operator_of_response(job_, response_);
    });
    if (count_of(response_, TDBEM_RESPONSE_RUNS) > 1) return;
    check(tdbem_operator_set_history(op_, history_));
    // The saved solver may have another step than the one that would be chosen now.
    if (!job_.options.makes_all_meshes())
      record_.time_step = measure_of(response_, TDBEM_RESPONSE_TIME_STEP);
  }

  [[nodiscard]] OwnedProblem present_problem() const {
    return OwnedProblem::from(tdbem_response_create_problem, response_);
  }

  [[nodiscard]] bool has_results() const {
    return count_of(response_, TDBEM_RESPONSE_FINISHED) != 0;
  }

  /// Until there are results, those of all runs together.
  [[nodiscard]] int64_t steps_done() const override {
    if (has_results()) return count_of(response_, TDBEM_RESPONSE_STEPS);
    int64_t steps = 0;
    for (const RunSummary& run : runs_of(response_)) steps += run.steps;
    return steps;
  }

  [[nodiscard]] bool is_finished() const override {
    return count_of(response_, TDBEM_RESPONSE_MARCHED) != 0;
  }

  Report compute(tdbem_problem /*prepared*/) override {
    std::map<std::pair<int64_t, double>, Report> reports;  // By the faces and the step.
    const auto key_of = [](tdbem_problem problem) {
      return std::pair(
          count_of(OwnedMesh::from(tdbem_problem_create_mesh, problem), TDBEM_MESH_FACES),
          measure_of(problem, TDBEM_PROBLEM_TIME_STEP));
    };
    while (!has_results()) {
      const OwnedProblem problem = present_problem();
      try {
        if (!is_finished()) reports[key_of(problem)] = ResumableTask::compute(problem);
      } catch (const Error& error) {
        if (!gives_up_further_run(error)) throw;
      }
      const int64_t runs = count_of(response_, TDBEM_RESPONSE_RUNS);
      op_ = {};
      check(tdbem_response_refine(response_));
      const bool is_repeated = !has_results() && count_of(response_, TDBEM_RESPONSE_RUNS) == runs;
      if (is_repeated && runs == 1) history_ = TDBEM_HISTORY_EXACT;
      checkpoint();
      is_on_disk_ = true;
      if (is_repeated)
        job_.monitor.note("marching errs on this problem, so the direct solver repeats the run");
      else if (!has_results())
        note_next_run(job_, response_);
      collectively(job_.context, [&] { op_ = operator_of_response(job_, response_); });
    }
    const OwnedProblem solved = present_problem();
    const auto report = reports.find(key_of(solved));
    return report != reports.end() ? report->second : describe_operator(job_, solved, op_);
  }

  /// A run that only checks or improves on an earlier one must not cost the user that one.
  bool gives_up_further_run(const Error& error) {
    if (count_of(response_, TDBEM_RESPONSE_RUNS) == 1 || error.status() == TDBEM_ERROR_CANCELLED ||
        error.status() == TDBEM_ERROR_FILE)
      return false;
    check(tdbem_response_stop_refining(response_,
                                       text("a further run failed: ", error.what()).c_str()));
    return true;
  }

  void begin() override {
    on_writer(job_.context, [&] { out_.remove(result_names()); });
    if (resumed_at_ == 0 && !is_on_disk_) checkpoint();
    since_beginning_ = {};
    pace_ = Pace();
  }

  void advance(double seconds) override {
    const int64_t steps = broadcast(job_.context, pace_.steps_in(seconds));
    const int64_t before = steps_done();
    const Stopwatch watch;
    check(tdbem_response_advance(response_, op_, steps));
    // It may have taken more steps, which the count shows for the first sources.
    pace_.note(std::max(steps, steps_done() - before), watch.seconds());
  }

  void checkpoint() override {
    on_writer(job_.context, [&] {
      write_response_file(saved_path(), record_, name_of(history_names, history_, "history"),
                          response_);
      lock_->sync();
    });
  }

  double end() override {
    op_ = {};
    return since_beginning_.seconds();
  }

  void write_results(Report& summary) override {
    on_writer(job_.context, [&] {
      out_.remove(ResponseFiles::existing(out_));
      files_->write(out_, sources_, summary);
    });
    describe_accuracy(job_, response_, summary);
    describe_response(response_, sources_, targets_, summary);
    summary.add("solver", solver_of(response_))
        .add("steps", is_direct() ? 0 : steps_done())
        .add("duration", measure_of(response_, TDBEM_RESPONSE_SOUND_DURATION))
        .add("tail_level", measure_of(response_, TDBEM_RESPONSE_TAIL_LEVEL));
    if (is_direct()) summary.add("solved_frequencies", steps_done());
  }

  [[nodiscard]] bool is_direct() const {
    return get<int>(tdbem_response_choose_solver, response_) == TDBEM_SOLVER_DIRECT;
  }

  [[nodiscard]] double time_step() const { return measure_of(response_, TDBEM_RESPONSE_TIME_STEP); }

  [[nodiscard]] std::string outcome() const override {
    return text(is_direct() ? text("solved at ", steps_done(), " frequencies")
                            : text("marched ", steps_done(), " steps of ", time_step()),
                " and wrote the response to ", job_.options.out);
  }

  std::unique_ptr<DirectoryLock> lock_;
  ProblemRecord record_;
  OwnedResponse response_;
  std::unique_ptr<ResponseFiles> files_;
  std::vector<SourceChoice> sources_;
  Targets targets_;
  Stopwatch since_beginning_;
  Pace pace_;
};

}  // namespace

Report response(const Job& job) { return ResponseTask(job).run_and_hand_over(); }

}  // namespace tdbem::io::driver
