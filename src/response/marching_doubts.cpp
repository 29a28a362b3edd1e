#include "response/marching_doubts.hpp"

#include <numbers>

#include "formulation/damping.hpp"
#include "response/absorbing_interior.hpp"
#include "response/cost.hpp"
#include "response/peaks.hpp"
#include "response/ringing.hpp"
#include "response/transfer_function.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

using std::numbers::pi;

/// With this share of the energy in the tail, a resonance's peak is about 1 % too low.
constexpr double noticeable_tail = 1e-4;
/// Of a resonance's damping. Its peak is then half a decibel too low.
constexpr double noticeable_step_share = 0.05;

/// The fast history's grid hardly resolves a hollow that is less than so many edges across. There
/// it errs by about this much times the quality of a resonance, and `fine` by half as much.
constexpr double edges_across_narrow_hollow = 8;
constexpr double fast_error_over_quality = 1e-3;
constexpr double promised_fast_error = 0.01;
constexpr double promised_fine_error = 0.003;
/// Sound that bounces this often before it has died away has resonances that are sharp enough.
constexpr double bounces_of_resonant_hollow = 100;

/// The echo of a small rigid body falls as (ka)², and the fast history's error does not. It is 1 %
/// at this ka, with a being the radius of a sphere of the same area.
constexpr double least_size_for_fast_echo = 0.03;
/// At so many times that, it is below 0.2 %.
constexpr double margin_of_precise_echo = 2.5;
constexpr double nearly_rigid_admittance = 0.01;

/// The mean thickness from which the fast history errs by 0.2 % or less; a rod of 0.6 errs by 0.7
/// %.
constexpr double least_edges_across_thick_body = 1.5;

/// A few traces show the resonances, which are the same in all.
constexpr int64_t most_inspected = 4;
constexpr double least_resonant_quality = 10;
constexpr double inspected_lines_per_resolution = 1.5;
constexpr double most_inspected_lines = 20000;
/// Of the greatest power: a weaker peak does not matter.
constexpr double least_peak_share = 0.01;

double sphere_radius_of(const Plan& plan) {
  return std::sqrt(room_size(*plan.discretisation).area / (4 * pi));
}

/// The frequency below which the fast history's error swamps an echo, or 0.
double lowest_frequency_of_fast_echo(const Plan& plan) {
  const ResponseSettings& settings = plan.settings;
  const bool hears_echo = std::ranges::any_of(settings.sources, is_wave) &&
                          (settings.far_traces() > 0 || settings.quantity == Quantity::scattered);
  if (!hears_echo || plan.is_room() || plan.problem().boundary == Boundary::soft ||
      mean_admittance(*plan.discretisation, settings.band.lowest) > nearly_rigid_admittance)
    return 0;
  return least_size_for_fast_echo * plan.problem().speed / (2 * pi * sphere_radius_of(plan));
}

/// A body of fluid that traps sound.
struct Resonator {
  Fluid fluid;
  double breathing = 0;   ///< About the frequency at which it pulsates, as a bubble does.
  double first_mode = 0;  ///< None of its other resonances lies below this.
};

std::vector<Resonator> resonators_of(const Plan& plan) {
  std::vector<Resonator> all;
  const Discretisation& whole = *plan.discretisation;
  for (int32_t index = 1; index < whole.subdomain_count(); ++index) {
    const Discretisation& own = whole.subdomain(index);
    if (!traps_sound(own)) continue;
    const Fluid fluid = own.problem.fluid();
    const auto [area, volume] = room_size(own);
    const double density =
        whole.subdomain(whole.subdomains[index].surrounding).problem.fluid_density;
    const double radius = std::sqrt(area * static_cast<double>(own.images.size()) / (4 * pi));
    all.push_back(
        {fluid,
         fluid.speed * std::sqrt(fluid.density / density * area / (radius * volume)) / (2 * pi),
         1 / (2 * crossing_time(own))});
  }
  return all;
}

Hollows hollows_of(const Plan& plan) {
  return trace_hollows(*plan.discretisation, plan.settings.band.highest, negligible_tail);
}

bool is_narrow(const Hollows& hollows, const Plan& plan) {
  return hollows.free_path > 0 &&
         hollows.free_path < edges_across_narrow_hollow * plan.problem().panel_size;
}

bool is_resonant(const Hollows& hollows, const Plan& plan) {
  return hollows.ringing_time * plan.problem().speed >
         bounces_of_resonant_hollow * hollows.free_path;
}

/// Those that outlast the way across the body and back. Other peaks are echoes that interfere.
std::vector<Peak> resonances_of(const Plan& plan, const ResponseState& state) {
  const auto [lowest, highest] = plan.settings.band;
  const double step = plan.problem().time_step();
  const int64_t sources = std::ssize(plan.sources);
  const int64_t targets = plan.receivers.targets();
  std::vector<Peak> found;
  for (int64_t source = 0; source < sources; source += (sources - 1) / most_inspected + 1) {
    const Recording& recording = state.recordings[source];
    const int64_t steps = std::ssize(recording.traces) / plan.receivers.width();
    if (steps < plan.passage + 4 * plan.round_trip) continue;
    const double lines =
        std::clamp(std::ceil(inspected_lines_per_resolution * static_cast<double>(steps) * step *
                             (highest - lowest)),
                   2.0, most_inspected_lines);
    std::vector<double> grid;
    for (int64_t line = 0; line <= std::llround(lines); ++line)
      grid.push_back(std::lerp(lowest, highest, static_cast<double>(line) / lines));
    for (int64_t trace = 0; trace < targets; trace += (targets - 1) / most_inspected + 1) {
      std::vector<double> powers;
      for (const Complex& value : TransferFunction(plan, recording, source, trace).at(grid))
        powers.push_back(std::norm(value));
      const double least_power = least_peak_share * std::ranges::max(powers);
      for (const Peak& peak : peaks_of(grid, powers))
        if (peak.power >= least_power && peak.quality >= least_resonant_quality &&
            peak.quality > 2 * pi * peak.frequency * static_cast<double>(plan.round_trip) * step)
          found.push_back(peak);
    }
  }
  return found;
}

// A wall of admittance β takes the energy of a hollow at the rate 4 β c over the mean free path. A
// pulsating sphere loses as much if that path is four radii.
void add_doubts_of_resonances(const Plan& plan, std::span<const Peak> peaks, HistoryKind history,
                              std::vector<std::string>& doubts) {
  const Hollows hollows = hollows_of(plan);
  const double path = hollows.free_path > 0 ? hollows.free_path : 4 * sphere_radius_of(plan);
  const auto share_of_step = [&](const Peak& peak) {
    return peak.quality * 4 * admittance_of_step(plan.problem(), peak.frequency) *
           plan.problem().speed / (2 * pi * peak.frequency * path);
  };
  if (const Peak worst = std::ranges::max(peaks, {}, share_of_step);
      share_of_step(worst) > noticeable_step_share)
    doubts.push_back(text("the time step causes ",
                          share_of_step(worst) > 0.5 ? "much" : per_cent(share_of_step(worst)),
                          " of the damping of the resonance at ", three_digits(worst.frequency),
                          ", whose peak is too low by that share; half the step leaves a quarter "
                          "of that damping, and --solver direct has none"));
  if (history != HistoryKind::fast && history != HistoryKind::fine) return;
  const bool is_fine = history == HistoryKind::fine;
  const Peak sharpest = std::ranges::max(peaks, {}, &Peak::quality);
  const double error = fast_error_over_quality * sharpest.quality / (is_fine ? 2 : 1);
  if (is_narrow(hollows, plan) && error > (is_fine ? promised_fine_error : promised_fast_error))
    doubts.push_back(
        text("the history ", is_fine ? "fine" : "fast", " may err by ", per_cent(error),
             " beside the resonance at ", three_digits(sharpest.frequency),
             ", which lies in a narrow hollow; use --history exact or --solver direct"));
}

}  // namespace

bool fast_history_errs(const Plan& plan) {
  if (plan.is_room()) return false;
  if (plan.settings.band.lowest < lowest_frequency_of_fast_echo(plan)) return true;
  const Hollows hollows = hollows_of(plan);
  return is_narrow(hollows, plan) && is_resonant(hollows, plan);
}

bool suits_fast_history(const Plan& plan) {
  const RoomSize size = room_size(*plan.discretisation);
  const double crossings = static_cast<double>(plan.round_trip) * plan.problem().time_step();
  // The parts of a mode cancel in its far field, and the history's errors do not.
  const bool has_shapes = std::ranges::any_of(plan.settings.sources, [](const Source& source) {
    const auto* const velocity = std::get_if<SurfaceSignal>(&source);
    return velocity != nullptr && velocity->shapes;
  });
  return !plan.is_room() && !has_shapes &&
         2 * size.volume > least_edges_across_thick_body * plan.problem().panel_size * size.area &&
         plan.settings.band.lowest >=
             margin_of_precise_echo * lowest_frequency_of_fast_echo(plan) &&
         hollows_of(plan).ringing_time < crossings;
}

bool marching_will_err(const Plan& plan) {
  // A pulse has energy this far below the band.
  constexpr double reach_of_pulse = 4;
  for (const auto& [fluid, breathing, first_mode] : resonators_of(plan))
    if (first_mode < plan.settings.band.highest ||
        reach_of_pulse * breathing > plan.settings.band.lowest)
      return true;
  if (plan.is_room()) return step_damps_room(*plan.discretisation, plan.settings.band.highest);
  return is_resonant(hollows_of(plan), plan) ||
         run_length(plan).likely_steps >= plan.usual_most_steps;
}

std::vector<std::string> doubts_of_marching(const Plan& plan, const ResponseState& state,
                                            HistoryKind history) {
  std::vector<std::string> doubts;
  const auto worst = std::ranges::max_element(state.recordings, {}, &Recording::tail);
  if (worst->tail > std::max(noticeable_tail, plan.settings.ending.late_tail)) {
    const double duration = static_cast<double>(plan.most_steps) * plan.problem().time_step();
    const double level = std::round(10 * std::log10(worst->tail));
    doubts.push_back(
        text("the sound of source ", worst - state.recordings.begin() + 1,
             " has not died away after a duration of ", three_digits(duration), ": its last part ",
             level < 0 ? text("has ", level, " dB of the energy") : "is as loud as the rest",
             ", and is faded out. So a resonance narrower than ", three_digits(2 / duration),
             " comes out too low and too wide; to resolve it, give --solver direct or a longer "
             "duration"));
  }
  for (const auto& [fluid, breathing, first_mode] : resonators_of(plan))
    if (first_mode < plan.settings.band.highest)
      doubts.push_back(
          text("the fluid ", fluid.density, ",", fluid.speed, " traps sound, so from about ",
               two_digits(first_mode),
               " on it has resonances that are too narrow for "
               "marching, and beside each the result is wrong; --solver direct finds them"));
  if (plan.is_room()) return doubts;
  if (const double lowest = lowest_frequency_of_fast_echo(plan);
      (history == HistoryKind::fast || history == HistoryKind::fine) &&
      plan.settings.band.lowest < lowest)
    doubts.push_back(text("below the frequency ", three_digits(lowest),
                          " the echo is weaker than the fast history resolves; there, use "
                          "--history exact or --solver direct, or a band of its own"));
  if (const std::vector<Peak> peaks = resonances_of(plan, state); !peaks.empty())
    add_doubts_of_resonances(plan, peaks, history, doubts);
  return doubts;
}

}  // namespace tdbem
