#pragma once

#include <memory>

#include "engine/receivers.hpp"
#include "response/loudspeaker/cone.hpp"
#include "response/pulse.hpp"
#include "sources/placed_wave.hpp"
#include "support/context.hpp"

namespace tdbem {

/// Of the response that a source would have close by. What is weaker is rounding.
constexpr double least_response = 1e-11;

/// A source whose pulse is timed to begin on the surface at t = 0.
struct TimedSource {
  SharedSource source;
  PlacedWave wave;
  double centre = 0;      ///< Of its signal.
  double mean_delay = 0;  ///< Between those with which its wave first and last meets the surface.
  std::vector<const Element*> moving_elements{};  ///< Of a velocity.
  double scale = 1;                               ///< See WallVelocity.
};

/// All that is settled before a response is computed. It does not communicate.
struct Plan {
  /// Throws, with the cause and the place, if the settings have no result.
  Plan(ResponseSettings asked, const Context& context);

  ResponseSettings settings;
  std::shared_ptr<const Discretisation> discretisation;
  double size;  ///< The diagonal of the surface and its images.
  Pulse pulse;
  Sampling sampling;
  std::vector<TimedSource> sources;
  std::vector<Cone> cones;  ///< For each of the settings' own.
  Receivers receivers;

  /// In steps. After `passage` the pulse has crossed the surface and its sound has reached every
  /// trace, and no silence between two echoes lasts as long as `round_trip`.
  int64_t passage = 0;
  int64_t round_trip = 0;
  int64_t expected_steps = 0;
  int64_t usual_most_steps = 0;  ///< Without the lengthening of its Ending.
  int64_t most_steps = 0;

  [[nodiscard]] const Problem& problem() const { return discretisation->problem; }
  [[nodiscard]] bool is_room() const { return problem().side == FluidSide::inside; }
  [[nodiscard]] bool is_direct() const { return settings.is_direct; }
  [[nodiscard]] const std::vector<Location>& locations_of_probes() const;
  /// About the magnitude that a source's response would have close by.
  [[nodiscard]] double field_close_by(int64_t source, ReceiverKind kind) const;
  /// The time of a trace's first sample, which leaves out the wait for the sound to get there.
  [[nodiscard]] double first_time(int64_t source, int64_t trace) const;
};

}  // namespace tdbem
