#include "sources/signal_check.hpp"

#include <algorithm>
#include <cmath>

#include "formulation/surface_distance.hpp"
#include "signals/spectrum.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// What is lost of a source before t = 0 matters above this fraction of its peak. A Ricker pulse
/// that is delayed by one period, as is usual, stays just below.
constexpr double negligible_fraction = 1e-3;

/// A signal is too sharp if more than this fraction of its energy lies at unresolved frequencies.
/// The field that a sphere scatters from such a Gaussian pulse errs by about a tenth.
constexpr double unresolved_energy = 0.125;

/// Eight-point interpolation errs by 1e-3 (2π f interval)^8 at the frequency f: by 3e-5 at ten
/// samples a period, which is asked of the frequency that only 1e-5 of the amplitude exceeds.
constexpr double samples_per_period = 10;
constexpr double interpolated_energy = 1e-10;

/// How far ahead, in steps, a callback is searched for its peak.
constexpr int64_t search_steps = 256;

/// A callback's spectrum is unknown: it is taken to end this far above what the problem resolves.
constexpr double assumed_frequency_ratio = 3;

/// Long enough for a pulse that starts near the body to have passed it.
double search_time(const Discretisation& discretisation) {
  const Problem& problem = discretisation.problem;
  return std::max(search_steps * problem.time_step(),
                  4 * bounding_box(discretisation).diagonal() / problem.speed);
}

std::string early_message(double fraction) {
  return text("the pulse has already reached the body at t = 0, with ", two_digits(100 * fraction),
              " % of its peak; the solution starts from rest and misses that part");
}

void warn_if_early(const Context& context, const SignalSpectrum& spectrum, double delay) {
  const double fraction = spectrum.fraction_until(-delay);
  if (fraction <= negligible_fraction) return;
  constexpr double margin_for_two_digits = 1.05;
  const double early = margin_for_two_digits * (-delay - spectrum.onset(negligible_fraction));
  context.warn(early_message(fraction) +
               (early > 0 ? text(": delay the signal by ", two_digits(early)) : ""));
}

void warn_if_sharp(const Context& context, const Problem& problem, const SignalSpectrum& spectrum) {
  if (spectrum.frequency_above(unresolved_energy) <= problem.highest_frequency()) return;
  constexpr double noticeable_energy = 0.01;
  const double frequency = spectrum.frequency_above(noticeable_energy);
  context.warn(text("the signal is too sharp for the mesh or the step: it holds frequencies up to ",
                    two_digits(frequency), ", and they resolve ",
                    two_digits(problem.highest_frequency()),
                    "; use a smoother signal, or a finer mesh and a shorter step"));
}

/// Runs a look at a callback ahead of the solver, which will meet any failure in its own time.
template <class Look>
void look_ahead(const Look& look) {
  try {
    look();
  } catch (const Error& error) {
    if (error.status() != TDBEM_ERROR_CALLBACK && error.status() != TDBEM_ERROR_ARGUMENT) throw;
  }
}

}  // namespace

double check_signal(const Context& context, const Discretisation& discretisation,
                    const Signal& signal, double delay) {
  const Problem& problem = discretisation.problem;
  if (signal.extent) {
    const SignalSpectrum spectrum(signal, *signal.extent);
    warn_if_early(context, spectrum, delay);
    warn_if_sharp(context, problem, spectrum);
    return 1 / (samples_per_period * spectrum.frequency_above(interpolated_energy));
  }
  look_ahead([&] {
    const double end = search_time(discretisation) - delay;
    const SignalSpectrum spectrum(signal, {-delay, end, problem.time_step() / 4});
    warn_if_early(context, spectrum, delay);
    // The far flank of a pulse that is still to come is steep, however smooth the pulse is.
    if (spectrum.fraction_until(end - problem.time_step()) == 1)
      warn_if_sharp(context, problem, spectrum);
  });
  return 1 / (samples_per_period * assumed_frequency_ratio * problem.highest_frequency());
}

void check_filtered(const Context& context, const Problem& problem, const Signal& recording) {
  if (recording.extent) warn_if_sharp(context, problem, {recording, *recording.extent});
}

void check_start(const Context& context, const Discretisation& discretisation,
                 const std::function<double(double)>& largest) {
  double first = 0;
  double peak = 0;
  const double interval = search_time(discretisation) / search_steps;
  look_ahead([&] {
    peak = first = largest(0);
    for (int64_t k = 1; k <= search_steps && first > negligible_fraction * peak; ++k)
      peak = std::max(peak, largest(static_cast<double>(k) * interval));
  });
  if (first > negligible_fraction * peak) context.warn(early_message(first / peak));
}

int64_t parts_of_step(double time_step, double interval) {
  // A signal that needs more has jumps or noise, and the step cannot follow it anyway.
  constexpr double most_parts = 16;
  return static_cast<int64_t>(std::clamp(std::ceil(time_step / interval), 1.0, most_parts));
}

}  // namespace tdbem
