#pragma once

#include <memory>
#include <optional>

#include "history/storage.hpp"
#include "response/direct/direct_response.hpp"
#include "response/pass.hpp"
#include "response/superposition.hpp"

namespace tdbem {

/// The first number of a saved state.
enum class StateLayout : uint8_t { marched = 1, study = 2, direct = 3 };

/// A plan, and as much of it as has been computed. See <tdbem/response.h>.
class Response {
 public:
  Response(const ResponseSettings& settings, const Context& context);
  Response(const Response&) = delete;
  Response& operator=(const Response&) = delete;
  ~Response() = default;

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] bool is_solved() const;

  /// The state as numbers, which docs/reference/run-file.md describes.
  void write(const WriteNumbers& write) const;
  void restore(std::span<const double> numbers);

  /// Takes at least this many steps or frequencies, or goes to the end. All processes call it
  /// together.
  void advance(const std::shared_ptr<const Operator>& op, Context context, int64_t steps);

  /// The steps of the source that has been marched longest, or the frequencies that are solved.
  [[nodiscard]] int64_t steps() const;
  /// The bytes of the traces or the samples so far.
  [[nodiscard]] int64_t bytes() const;

  /// Those in the band that the direct solver has found, and those of an elastic structure. There
  /// are none until it has finished.
  [[nodiscard]] std::vector<Resonance> strong_resonances() const;

  /// Throws unless it is solved, as do the functions below.
  void require_results() const;

  /// Where marching with this history is wrong, in words. The direct solver has no such doubts.
  [[nodiscard]] std::vector<std::string> doubts(HistoryKind history) const;
  /// Warns of those, and of the direct solver's limits.
  void warn_of_result(HistoryKind history, const Context& context) const;

  /// How long the sound lasts, as far as the results tell.
  [[nodiscard]] double duration() const;
  /// The greatest tail_share of a source, in dB.
  [[nodiscard]] double tail_level() const;

  /// The start and the end that all impulse responses share.
  [[nodiscard]] std::pair<double, double> impulse_times();

  /// Of a load case.
  [[nodiscard]] TransferFunction transfer_function(int64_t load_case, int64_t trace,
                                                   double fade_share = 1) const;

  [[nodiscard]] const Superposition& superposition() const;

 private:
  [[nodiscard]] TransferFunction of_solved_source(int64_t source, int64_t trace,
                                                  double fade_share) const;
  void forget_results();
  void march(const std::shared_ptr<const Operator>& op, const Context& context, int64_t steps);

  Plan plan_;
  Fingerprint fingerprint_;
  std::unique_ptr<DirectResponse> direct_;  ///< In place of the next three.
  ResponseState state_;
  std::unique_ptr<Engine> engine_;
  std::unique_ptr<Pass> pass_;
  std::optional<std::pair<double, double>> impulse_times_;
  std::unique_ptr<Superposition> superposition_;
};

}  // namespace tdbem
