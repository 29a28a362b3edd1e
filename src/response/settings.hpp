#pragma once

#include <tdbem/response.h>

#include <algorithm>
#include <complex>
#include <vector>

#include "formulation/problem.hpp"
#include "quadrature/sphere_rule.hpp"
#include "response/loudspeaker/transducer.hpp"
#include "sources/motion.hpp"

namespace tdbem {

struct FrequencyBand {
  double lowest = 0;
  double highest = 0;
};

enum class Quantity {
  scattered = TDBEM_RESPONSE_SCATTERED,
  total = TDBEM_RESPONSE_TOTAL,
  head_related = TDBEM_RESPONSE_HEAD_RELATED
};

/// With this share of the energy or less in its tail, a sound has died away: a resonance's peak is
/// right to 0.3 %, and T30 can be fitted.
constexpr double negligible_tail = 1e-5;

/// When a run without a duration ends. See tail_share.
struct Ending {
  double tail = negligible_tail;
  /// Where it would usually be cut, a body that still rings goes on for up to so many times as
  /// long, until its tail is below this.
  double lengthening = 1;
  double late_tail = negligible_tail;
};

/// See tdbem_response_set_surface.
struct KeptSurface {
  std::vector<double> frequencies;
  std::vector<std::complex<double>> values;  ///< [source][unknown][frequency]
};

constexpr double usual_interpolation_error = 3e-4;

/// A source as the user counts them. It is one of those that are solved for, or a harmonic motion,
/// whose shapes are those from `first` on.
struct LoadCase {
  int64_t first = 0;
  std::shared_ptr<const Motion> harmonic{};

  [[nodiscard]] int64_t count() const { return harmonic ? harmonic->shape_count() : 1; }
};

/// A solved source of unit modal mass, which the pressure of every load case drives.
struct ElasticMode {
  int64_t source = 0;
  double frequency = 0;
  double damping_ratio = 0;
};

/// A solved piston that a coil moves. In its own load case the coil has this voltage.
struct DrivenCone {
  int64_t source = 0;
  Transducer transducer;
  double voltage = 0;
};

/// Of length 1, and at a right angle.
struct SpeakerAxes {
  Vec3 axis;
  Vec3 up;
};

/// What the user asks for. See <tdbem/response.h>.
struct ResponseSettings {
  Problem problem;
  FrequencyBand band;
  /// Plane waves, point sources and velocities, as yet without a signal.
  std::vector<Source> sources{};
  std::vector<Vec3> probes{};
  std::vector<Vec3> directions{};
  bool backscatter = false;
  Quantity quantity = Quantity::total;
  double duration = 0;  ///< 0 for as long as the sound lasts.
  Ending ending{};
  /// A run whose error is estimated against others needs no rule of thumb for its mesh and step.
  bool checks_resolution = true;
  /// With the direct solver there is neither a duration nor an ending.
  bool is_direct = false;
  double interpolation_error = usual_interpolation_error;
  bool keeps_surface = false;
  std::shared_ptr<const KeptSurface> surface{};  ///< In place of solving.
  std::vector<LoadCase> cases{};
  std::vector<ElasticMode> elastic_modes{};
  std::vector<DrivenCone> cones{};
  std::optional<SpeakerAxes> axes{};
  bool gives_power = false;
  std::vector<int64_t> contributing_groups{};
  /// For the power. All runs of a study share it. A room has none.
  SphereRule sphere{};

  /// The solved sources that the pressure moves: the elastic modes, and then the cones.
  [[nodiscard]] std::vector<int64_t> loaded_sources() const {
    std::vector<int64_t> all;
    std::ranges::transform(elastic_modes, back_inserter(all), &ElasticMode::source);
    std::ranges::transform(cones, back_inserter(all), &DrivenCone::source);
    return all;
  }
  [[nodiscard]] bool needs_forces() const { return gives_power || !loaded_sources().empty(); }
  /// Whether the densities must give the pressure on the fluid's side of every wall.
  [[nodiscard]] bool needs_pressure() const {
    return needs_forces() || !contributing_groups.empty();
  }

  [[nodiscard]] int64_t far_traces() const {
    return std::ssize(directions) + (backscatter ? 1 : 0);
  }
};

}  // namespace tdbem
