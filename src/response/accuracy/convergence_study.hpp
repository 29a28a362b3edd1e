#pragma once

#include "response/accuracy/run_planner.hpp"

namespace tdbem {

/// The runs of a response: one, or as many as it takes to know its error and to bring that down to
/// the goal. See docs/theory/accuracy.md.
class ConvergenceStudy {
 public:
  /// Plans the first run, and warns. It does not communicate.
  ConvergenceStudy(ResponseSettings settings, Goal goal, const Context& context);
  ConvergenceStudy(const ConvergenceStudy&) = delete;
  ConvergenceStudy& operator=(const ConvergenceStudy&) = delete;
  ~ConvergenceStudy() = default;

  [[nodiscard]] const std::vector<Run>& runs() const { return runs_; }
  [[nodiscard]] bool is_finished() const;

  /// The run that is being marched, and in the end the one that gives the results.
  [[nodiscard]] const Run& present() const { return runs_[result_.value_or(runs_.size() - 1)]; }
  /// That of the results. It throws until there are any.
  [[nodiscard]] Response& result() const;

  /// The settings of the present run's operator.
  [[nodiscard]] OperatorSettings operator_settings(const Run& run, const Context& context) const;

  /// Marches the present run. All processes call this and the next two together.
  void advance(const std::shared_ptr<const Operator>& op, const Context& context, int64_t steps);

  /// After a run: judges the error at these frequencies, and plans a further run or finishes.
  void refine(std::span<const double> frequencies, Context context);

  /// Finishes with the best run that is complete. The `reason` goes into its warning.
  void stop(std::span<const double> frequencies, const std::string& reason, const Context& context);

  /// That of the results; none if there was no run to compare them with.
  [[nodiscard]] const ResponseError* estimate(std::span<const double> frequencies,
                                              const Context& context);

  /// The runs after the first that it takes if the error is as usual.
  const std::vector<Run>& expected_runs(const Context& context);

  /// Unless the user has set them. They resolve the resonances that the last solved run has found.
  [[nodiscard]] std::vector<double> default_frequencies() const;

  [[nodiscard]] const Problem& geometry() const { return planner_.geometry(); }

  /// See study_state.cpp. No frequencies stand for the default ones.
  [[nodiscard]] int64_t state_size() const;
  void save(int64_t first, std::span<double> numbers) const;
  void restore(std::span<const double> numbers, std::span<const double> frequencies,
               const Context& context);

 private:
  /// A run to come, or else why there is none. Without a reason the goal is met.
  struct Decision {
    std::optional<Run> run{};
    std::string reason{};
  };

  /// Whether the last run is marched, and may yet be repeated by the direct solver.
  [[nodiscard]] bool may_switch_solver() const;
  bool switch_solver(const Context& context);
  void restore_single_run(std::span<const double> numbers, const Context& context);
  [[nodiscard]] Run given_run_for(std::span<const double> state);

  [[nodiscard]] std::vector<Run> plan_ahead(const Context& context);
  /// Those that follow the first on a new mesh, if the error is as usual.
  void add_usual_runs(const Run& first, std::vector<Run>& runs, const Context& context);
  /// Adds to the comparison those that will replace the given mesh, or some of those that may.
  void add_likely_replacement(std::vector<Run>& runs, const Context& context);
  Decision first_replacement(const Context& context);
  [[nodiscard]] bool has_estimate(size_t index) const;
  const ResponseError& estimate_of(size_t index, std::span<const double> frequencies,
                                   const Context& context);
  Decision decide(std::span<const double> frequencies, const Context& context);
  Decision replace_given_mesh(const ResponseError& estimate, const Context& context);
  Decision improve(const ResponseError& estimate, const Context& context);
  /// Why a run is not to be made, or nothing. It may change the run's history so that it fits.
  std::string obstacle_to(Run& run, const Context& context) const;
  void warn_of_result(std::span<const double> frequencies, const std::string& reason,
                      const Context& context);

  void write(const WriteNumbers& write) const;

  ResponseSettings settings_;
  Goal goal_;
  mutable std::optional<Fingerprint> fingerprint_;  ///< A state may be written in many parts.
  RunPlanner planner_;
  std::vector<Run> runs_;
  std::optional<size_t> result_;
  std::optional<std::vector<Run>> expected_;

  struct KnownEstimate {
    size_t index = 0;
    std::vector<double> frequencies;
    ResponseError estimate;
  };
  std::optional<KnownEstimate> known_;
};

}  // namespace tdbem
