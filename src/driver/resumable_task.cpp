#include "driver/resumable_task.hpp"

#include "driver/pace.hpp"
#include "formats/disk.hpp"
#include "formats/text/output_file.hpp"

namespace tdbem::io::driver {

Report ResumableTask::run() {
  const Stopwatch since_start;
  std::unique_ptr<PreparedProblem> prepared;
  int64_t saved_history = -1;
  collectively(job_.context, [&] {
    SavedProblem saved;
    try {
      if (job_.options.resume && file_exists(saved_path())) {
        saved = read_saved_(saved_path());
        saved_history = value_of(history_names, saved.history);
      }
    } catch (const Error& error) {
      // Opening the file will say what is wrong with it.
      if (error.status() == TDBEM_ERROR_MEMORY) throw;
    }
    prepared = std::make_unique<PreparedProblem>(job_, saved.problem);
    prepare(*prepared);
  });
  agree();
  saved_history = broadcast(job_.context, saved_history);
  job_.monitor.announce("assembly");
  take_up(claim_directory(), saved_history);

  Report summary;
  try {
    summary = compute(prepared->problem());
    const Stopwatch watch;
    write_results(summary);
    on_writer(job_.context, [&] { prepared->walls().write(out_); });
    summary.add("resumed_at_step", resumed_at_)
        .add("output_seconds", watch.seconds())
        .add("total_seconds", since_start.seconds())
        .add("peak_memory_bytes", peak_memory_bytes(job_));
    prepared->walls().describe(summary);
    describe_warnings(job_, summary);
    on_writer(job_.context, [&] {
      OutputFile file(out_.path_of("summary.json"));
      file.write(summary.as_json());
      file.finish();
    });
  } catch (const Error& error) {
    explain_stop(error);
  }
  job_.monitor.note(text(outcome(), ", in ", std::ceil(100 * since_start.seconds()) / 100, " s on ",
                         tdbem_simd_target()));
  return summary;
}

bool ResumableTask::claim_directory() {
  const Options& options = job_.options;
  bool resumes = false;
  on_writer(job_.context, [&] {
    out_.create();
    out_.require_no_input(result_names(), options);
    check_directory();
    resumes = options.resume && file_exists(saved_path());
    if (options.overwrite || resumes) return;
    out_.require_none({saved_name_}, "--resume to go on with it or --overwrite to replace it");
    out_.require_none(result_names(), "--overwrite");
  });
  return broadcast(job_.context, resumes ? 1 : 0) != 0;
}

void ResumableTask::take_up(bool has_saved_file, int64_t saved_history) {
  const Options& options = job_.options;
  const auto asked = get<tdbem_history>(tdbem_operator_get_history, op_);
  const auto start = [&](bool resumes) {
    const bool keeps_history = resumes && saved_history >= 0 && asked >= TDBEM_HISTORY_AUTO;
    history_ = keeps_history ? static_cast<tdbem_history>(saved_history) : asked;
    check(tdbem_operator_set_history(op_, history_));
    if (!keeps_history) history_ = choose_history(job_, op_);
    open(resumes);
  };
  try {
    start(has_saved_file);
  } catch (const Error& error) {
    const bool is_replaceable =
        error.status() == TDBEM_ERROR_STATE || error.status() == TDBEM_ERROR_FORMAT;
    if (!has_saved_file || !options.overwrite || !is_replaceable) throw;
    job_.monitor.warn(text("starting anew: ", error.what()));
    start(false);
  }
  resumed_at_ = steps_done();
  if (options.resume)
    job_.monitor.note(resumed_at_ > 0 ? text("resuming after step ", resumed_at_)
                                      : "there are no saved steps, so the run starts at step 0");
}

Report ResumableTask::compute(tdbem_problem problem) {
  Report summary = assemble_operator(job_, problem, op_);
  begin();
  is_on_disk_ = true;
  Stopwatch since_checkpoint;
  for (CheckpointTimer timer(job_.options.checkpoint_seconds); !is_finished();) {
    advance(timer.seconds_to_work());
    if (broadcast(job_.context, timer.is_due(since_checkpoint.seconds()) ? 1 : 0) == 0) continue;
    const Stopwatch saving;
    checkpoint();
    timer.note_saving(saving.seconds());
    since_checkpoint = {};
  }
  return summary.add("marching_seconds", end());
}

/// Saves what can be saved, and says how to go on.
void ResumableTask::explain_stop(const Error& error) {
  const bool interrupted = error.status() == TDBEM_ERROR_CANCELLED;
  if (!is_on_disk_ || (!interrupted && error.status() != TDBEM_ERROR_FILE)) throw error;
  const int64_t saved = steps_done();
  const bool is_safe = saved > 0 && safe_call([&] { checkpoint(); }) == TDBEM_SUCCESS;
  fail(error.status(), interrupted ? "interrupted" : error.what(),
       is_safe ? text("; there is a checkpoint after step ", saved) : "",
       "; add --resume to go on");
}

}  // namespace tdbem::io::driver
