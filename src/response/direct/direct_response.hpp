#pragma once

#include "engine/harmonic_receivers.hpp"
#include "response/direct/sweep.hpp"

namespace tdbem {

/// Has the direct solver fill a sweep. The plan must outlive it.
class DirectResponse {
 public:
  /// The share of an octave's energy that is left at the end of an impulse response.
  static constexpr double last_energy_share = 0.1 * negligible_tail;

  /// If the plan has a kept surface, the results follow from that at once.
  DirectResponse(const Plan& plan, const Context& context);

  [[nodiscard]] const Sweep& sweep() const { return sweep_; }
  [[nodiscard]] Sweep& sweep() { return sweep_; }

  /// Solves at about this many frequencies, or to the end. All processes call it together.
  void advance(const std::shared_ptr<const Operator>& op, const Context& context,
               int64_t frequencies);

  // These need the finished sweep.

  /// How long the resonances ring, until their sound has died away.
  [[nodiscard]] double ringing_time() const;
  /// The same for the impulse responses, which may have to be shorter.
  [[nodiscard]] double impulse_ringing_time() const;
  /// The rate of the further decay with which they then end in time; else 0.
  [[nodiscard]] double impulse_damping() const;
  /// Those in the band that shape the response.
  [[nodiscard]] std::vector<Resonance> strong_resonances() const;

  void warn_of_limits(const Context& context) const;

 private:
  void take_surface(const KeptSurface& surface, const Context& context);
  /// Solves at about so many of the sweep's next frequencies, and gives their number.
  int64_t go_on_with_round(const Context& context, int64_t frequencies, const Poll& poll);

  const Plan& plan_;
  Sweep sweep_;
  std::unique_ptr<DirectSolver> solver_;
  std::unique_ptr<HarmonicReceivers> receivers_;
};

}  // namespace tdbem
