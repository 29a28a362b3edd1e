#include "field/signal_review.hpp"

#include <algorithm>
#include <cmath>

#include "field/signal_survey.hpp"
#include "field/surface_distance.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// What is lost of a source before t = 0 matters above this share of its peak. A Ricker pulse that
/// is delayed by one period, as is usual, stays just below.
constexpr double negligible_share = 1e-3;

/// A signal is too sharp if more than this share of its energy lies at unresolved frequencies.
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

double two_digits(double value) {
  const double unit = std::pow(10.0, std::floor(std::log10(value)) - 1);
  return std::round(value / unit) * unit;
}

std::string early_message(double share) {
  return text("the pulse has already reached the body at t = 0, with ", two_digits(100 * share),
              " % of its peak; the solution starts from rest and misses that part");
}

void warn_if_early(const Context& context, const SignalSurvey& survey, double delay) {
  const double share = survey.share_until(-delay);
  if (share <= negligible_share) return;
  // With a margin for the rounding of the advice.
  const double early = 1.05 * (-delay - survey.onset(negligible_share));
  context.warn(early_message(share) +
               (early > 0 ? text(": delay the signal by ", two_digits(early)) : ""));
}

void warn_if_sharp(const Context& context, const Problem& problem, const SignalSurvey& survey) {
  if (survey.frequency_above(unresolved_energy) <= problem.highest_frequency()) return;
  const double frequency = survey.frequency_above(0.01);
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

double review_signal(const Context& context, const Discretisation& discretisation,
                     const Signal& signal, double delay) {
  const Problem& problem = discretisation.problem;
  if (signal.extent) {
    const SignalSurvey survey(signal, *signal.extent);
    warn_if_early(context, survey, delay);
    warn_if_sharp(context, problem, survey);
    return 1 / (samples_per_period * survey.frequency_above(interpolated_energy));
  }
  look_ahead([&] {
    const double end = search_time(discretisation) - delay;
    const SignalSurvey survey(signal, {-delay, end, problem.time_step() / 4});
    warn_if_early(context, survey, delay);
    // The far flank of a pulse that is still to come is steep, however smooth the pulse is.
    if (survey.share_until(end - problem.time_step()) == 1) warn_if_sharp(context, problem, survey);
  });
  return 1 / (samples_per_period * assumed_frequency_ratio * problem.highest_frequency());
}

void review_start(const Context& context, const Discretisation& discretisation,
                  const std::function<double(double)>& largest) {
  double first = 0;
  double peak = 0;
  const double interval = search_time(discretisation) / search_steps;
  look_ahead([&] {
    peak = first = largest(0);
    for (int64_t k = 1; k <= search_steps && first > negligible_share * peak; ++k)
      peak = std::max(peak, largest(static_cast<double>(k) * interval));
  });
  if (first > negligible_share * peak) context.warn(early_message(first / peak));
}

int64_t parts_of_step(double time_step, double interval) {
  // A signal that needs more has jumps or noise, and the step cannot follow it anyway.
  constexpr double most_parts = 16;
  return static_cast<int64_t>(std::clamp(std::ceil(time_step / interval), 1.0, most_parts));
}

}  // namespace tdbem
