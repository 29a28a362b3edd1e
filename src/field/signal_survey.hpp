#pragma once

#include <vector>

#include "field/signal.hpp"

namespace tdbem {

/// What a signal looks like as a whole: how large it is, and which frequencies it holds.
class SignalSurvey {
 public:
  SignalSurvey(const Signal& signal, const SignalExtent& extent);

  /// The largest |s| up to a time, as a share of the largest of all.
  [[nodiscard]] double share_until(double time) const;

  /// The first time at which |s| exceeds this share of its largest.
  [[nodiscard]] double onset(double share) const;

  /// The frequency, in 1/T, above which this share of the energy lies.
  [[nodiscard]] double frequency_above(double share) const;

 private:
  double begin_;
  double interval_;
  std::vector<double> values_;  ///< Scaled to a peak of 1.
  std::vector<double> energy_;  ///< At evenly spaced frequencies from 0 to 1 / (2 interval_).
};

}  // namespace tdbem
