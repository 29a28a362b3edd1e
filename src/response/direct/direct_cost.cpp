#include "response/direct/direct_cost.hpp"

#include <numbers>

#include "formulation/damping.hpp"
#include "history/estimate.hpp"
#include "response/direct/sweep.hpp"

namespace tdbem {
namespace {

// The figures are fitted to the jobs of the benchmark's section `solvers`.

constexpr double fewest_frequencies = 7;
constexpr double frequencies_of_part = 8;
constexpr double frequencies_per_half_wave = 3.5;
constexpr double frequencies_per_mode = 1.2;
constexpr double heard_share_of_trapped_modes = 0.3;

/// True times of the assembly over those of the model that chooses the history.
constexpr double constant_assembly_ratio = 0.7;
constexpr double weighted_assembly_ratio = 0.45;

// On one core of a recent server.
constexpr double seconds_per_flop = 1 / 40e9;
constexpr double seconds_per_tile_byte = 0.2e-9;
constexpr double seconds_per_dense_byte = 0.6e-9;
constexpr double seconds_per_loaded_element = 0.25e-6;
constexpr double seconds_per_filter_weight = 40e-9;
constexpr double seconds_per_summed_weight = 1.5e-9;
constexpr double seconds_to_load_lapack = 0.02;

double factor_flops(const Discretisation& discretisation) {
  const std::vector<bool> is_prescribed = prescribed_unknowns(discretisation);
  const auto unknowns =
      std::ssize(free_unknowns(discretisation)) - std::ranges::count(is_prescribed, true);
  return 4 * std::pow(static_cast<double>(unknowns), 3) / 3;
}

/// After Weyl, for the space that a surface encloses.
double modes_within(const Discretisation& surface, FrequencyBand band) {
  const RoomSize size = room_size(surface);
  const double sign = surface.problem.boundary == Boundary::soft ? -1 : 1;
  const auto modes_below = [&](double frequency) {
    const double k = 2 * std::numbers::pi * frequency / surface.problem.speed;
    return std::max(size.volume * k * k * k / (6 * std::numbers::pi * std::numbers::pi) +
                        sign * size.area * k * k / (16 * std::numbers::pi),
                    0.0);
  };
  return modes_below(band.highest) - modes_below(band.lowest);
}

/// Those of a room, or the hardly damped ones inside a soft body or a fluid that traps sound.
double sharp_modes(const Plan& plan) {
  const Discretisation& surface = *plan.discretisation;
  const FrequencyBand band = swept_band(plan);
  double of_fluids = 0;
  for (int32_t index = 1; index < surface.subdomain_count(); ++index)
    if (traps_sound(surface.subdomain(index)))
      of_fluids += heard_share_of_trapped_modes * modes_within(surface.subdomain(index), band);
  if (!plan.is_room() && surface.problem.boundary != Boundary::soft) return of_fluids;
  const double modes = modes_within(surface, band);
  // Modes that overlap need no more than there is room for at their width.
  const double admittance = mean_admittance(surface, plan.settings.band.highest);
  return of_fluids + (admittance > 0 ? std::min(modes, (band.highest - band.lowest) *
                                                           reverberation_time(surface, admittance))
                                     : modes);
}

}  // namespace

double likely_frequencies(const Plan& plan) {
  const auto [lowest, highest] = swept_band(plan);
  const double half_waves =
      (highest - lowest) * static_cast<double>(plan.round_trip) * plan.problem().time_step();
  return frequencies_of_part * static_cast<double>(first_frequencies(plan).size()) +
         frequencies_per_half_wave * half_waves + frequencies_per_mode * sharp_modes(plan);
}

double sweep_bytes(const Plan& plan, double frequencies) {
  return sizeof(Complex) * frequencies * static_cast<double>(plan.sources.size()) *
         static_cast<double>(plan.receivers.width());
}

double least_direct_seconds(const Discretisation& discretisation) {
  return fewest_frequencies * factor_flops(discretisation) * seconds_per_flop;
}

Cost direct_cost(const Plan& plan, const OperatorSettings& chosen) {
  const Discretisation& discretisation = *plan.discretisation;
  const CostParts parts = cost_parts(discretisation, chosen);
  const auto unknowns = static_cast<double>(free_unknowns(discretisation).size());
  const auto sources = static_cast<double>(plan.sources.size());
  const auto elements =
      static_cast<double>(discretisation.elements.size() * discretisation.images.size());
  const auto processes = static_cast<double>(chosen.context.processes.size());
  const double frequencies = likely_frequencies(plan);

  double filters = 0;
  double directions = 0;
  double shared_filters = 0;
  for (const Receiver& receiver : plan.receivers.list()) {
    if (receiver.kind == ReceiverKind::surface) continue;
    const bool has_filters =
        receiver.kind == ReceiverKind::probe || receiver.kind == ReceiverKind::contribution;
    (has_filters ? filters : directions) +=
        static_cast<double>(receiver.count) * static_cast<double>(receiver.traces.size());
    if (receiver.is_shared()) shared_filters += static_cast<double>(receiver.count);
  }
  const double lags = 3 + discretisation.problem.panel_size / discretisation.problem.step_length();
  const double weights = filters * lags * static_cast<double>(discretisation.unknowns()) *
                         static_cast<double>(discretisation.images.size());
  const double kept = std::min<double>(sizeof(double) * weights, Field::default_cache_bytes);
  constexpr double frequencies_in_round = 4;
  const double computed =
      weights + (weights - kept / sizeof(double)) * frequencies / frequencies_in_round;

  const double flops =
      factor_flops(discretisation) + 8 * unknowns * sources * (unknowns + shared_filters);
  const double each = flops * seconds_per_flop +
                      processes * parts.tile_bytes * seconds_per_tile_byte +
                      dense_bytes(unknowns) * seconds_per_dense_byte +
                      (sources + directions) * elements * seconds_per_loaded_element +
                      weights * seconds_per_summed_weight;
  const double assembly =
      parts.integration_seconds * (WeakForm(discretisation).integrands.weighted()
                                       ? weighted_assembly_ratio
                                       : constant_assembly_ratio);
  // A round of frequencies holds its densities, and each thread a matrix if there is room.
  constexpr double frequencies_held = 16;
  const double densities = sizeof(Complex) * unknowns * sources * frequencies_held;
  return {parts.bytes + kept + densities + sweep_bytes(plan, frequencies),
          seconds_to_start + seconds_to_load_lapack +
              assembly / effective_cores(chosen.context, Work::arithmetic) +
              (frequencies * each + computed * seconds_per_filter_weight) /
                  effective_cores(chosen.context, Work::grid_steps)};
}

}  // namespace tdbem
