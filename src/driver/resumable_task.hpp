#pragma once

#include "driver/setup.hpp"

namespace tdbem::io::driver {

/// The course of a task that marches, saves its progress and can be resumed. It prepares the
/// problem, claims the directory, takes up what is saved there, assembles, marches with
/// checkpoints, and writes the results. A task supplies the parts that are its own.
class ResumableTask {
 public:
  ResumableTask(const ResumableTask&) = delete;
  ResumableTask& operator=(const ResumableTask&) = delete;
  virtual ~ResumableTask() = default;

  Report run();

 protected:
  using ReadSaved = SavedProblem (*)(const std::string& path);

  ResumableTask(const Job& job, const char* saved_name, ReadSaved read_saved)
      : job_(job), out_(job.options.out), saved_name_(saved_name), read_saved_(read_saved) {}

  /// Does all that a wrong call or a bad input can fail in, and creates `op_`. It neither touches
  /// the directory nor communicates.
  virtual void prepare(PreparedProblem& prepared) = 0;

  /// Fails on all processes unless they have prepared the same.
  virtual void agree() {}

  // These two run on the process that writes, once the directory exists.
  virtual void check_directory() = 0;
  /// What the task may have written there, apart from its saved file.
  [[nodiscard]] virtual std::vector<std::string> result_names() const = 0;

  /// Takes over the saved file, or fails with TDBEM_ERROR_STATE or _FORMAT if that is of another
  /// problem or damaged. Without `resumes`, it begins at step 0.
  virtual void open(bool resumes) = 0;

  [[nodiscard]] virtual int64_t steps_done() const = 0;
  [[nodiscard]] virtual bool is_finished() const = 0;

  /// Assembles `op_` and marches until `is_finished`, and reports on that.
  virtual Report compute(tdbem_problem problem);

  /// Follows the assembly. When it returns, the directory holds this run and no other.
  virtual void begin() = 0;
  /// Marches for about this long, which may differ between the processes.
  virtual void advance(double seconds) = 0;
  virtual void checkpoint() = 0;
  /// Gives the seconds that the marching took.
  virtual double end() = 0;

  virtual void write_results(Report& summary) = 0;
  /// What was done, for the last note.
  [[nodiscard]] virtual std::string outcome() const = 0;

  [[nodiscard]] std::string saved_path() const { return out_.path_of(saved_name_); }

  const Job& job_;
  OutDirectory out_;
  OwnedOperator op_;
  tdbem_history history_ = TDBEM_HISTORY_EXACT;
  int64_t resumed_at_ = 0;
  bool is_on_disk_ = false;  ///< Whether the directory holds this run.

 private:
  /// Gives whether there is a file to resume.
  bool claim_directory();
  void take_up(bool has_saved_file, int64_t saved_history);

  [[noreturn]] void explain_stop(const Error& error);

  const char* saved_name_;
  ReadSaved read_saved_;
};

}  // namespace tdbem::io::driver
