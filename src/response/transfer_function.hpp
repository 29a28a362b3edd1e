#pragma once

#include <span>

#include "linalg/fft.hpp"
#include "response/state.hpp"

namespace tdbem {

class DirectResponse;

/// H(f) of one source at one probe or in one direction. The plan must outlive it.
class TransferFunction {
 public:
  /// With a `fade_share` below 1, the trace is faded out over that much of the usual time.
  TransferFunction(const Plan& plan, const Recording& recording, int64_t source, int64_t trace,
                   double fade_share = 1);

  /// The direct response must outlive it too.
  TransferFunction(const Plan& plan, const DirectResponse& direct, int64_t source, int64_t trace);

  /// Gives weights[frequency][part].
  using Weights = std::function<std::vector<std::vector<Complex>>(std::span<const double>)>;

  /// A weighted sum of others at the same target. Its impulse response lasts for `ringing_time`.
  TransferFunction(std::vector<TransferFunction> parts, Weights weights, double ringing_time);

  [[nodiscard]] const Plan& plan() const { return plan_; }

  /// Exact at any frequencies; NaN for the backscatter of a source that is not a plane wave.
  [[nodiscard]] std::vector<Complex> at(std::span<const double> frequencies) const;

  /// The same for the impulse response, which may be damped so that it ends.
  [[nodiscard]] std::vector<Complex> of_impulse_at(std::span<const double> frequencies) const;

  /// One over this is the finest ripple of H.
  [[nodiscard]] double ringing_time() const { return ringing_time_; }

  /// The times of the impulse response at which it can begin, is faded out from, and has ended.
  [[nodiscard]] double onset() const { return onset_; }
  [[nodiscard]] double fade() const { return fade_; }
  [[nodiscard]] double end() const { return end_; }

 private:
  TransferFunction(const Plan& plan, int64_t source, int64_t trace);

  [[nodiscard]] std::vector<Complex> marched_at(std::span<const double> frequencies) const;
  [[nodiscard]] std::vector<Complex> from_scattered(std::span<const double> frequencies,
                                                    std::vector<Complex> values) const;
  [[nodiscard]] std::vector<Complex> sum_over_samples(std::span<const double> frequencies) const;
  using Getter = std::vector<Complex> (TransferFunction::*)(std::span<const double>) const;
  [[nodiscard]] std::vector<Complex> sum_of_parts(std::span<const double> frequencies,
                                                  Getter of_part) const;
  [[nodiscard]] Complex incident(double frequency) const;

  const Plan& plan_;
  const Source& source_;
  int64_t source_index_;
  int64_t trace_;
  const DirectResponse* direct_ = nullptr;
  std::optional<Vec3> probe_;
  bool exists_ = true;
  std::vector<double> samples_;
  double first_time_;
  double moving_area_ = 0;
  double onset_;
  double fade_ = 0;
  double end_ = 0;
  double ringing_time_ = 0;
  std::vector<TransferFunction> parts_;
  Weights weights_;
};

}  // namespace tdbem
