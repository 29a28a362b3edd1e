#include "response/direct/direct_response.hpp"

#include <numbers>

#include "response/direct/direct_cost.hpp"

namespace tdbem {
namespace {

constexpr double least_strong_share = 0.01;

/// A matrix of so many unknowns is factored in a fraction of a second, and a call does at least
/// that much work.
constexpr double quickly_factored_unknowns = 1500;

/// In periods of the band's top. The work of an impulse response grows as the square of its length,
/// so more of them than the second number are shorter.
constexpr double longest_impulse_periods = 5000;
constexpr double most_long_impulses = 8;

}  // namespace

DirectResponse::DirectResponse(const Plan& plan, const Context& context)
    : plan_(plan), sweep_(plan) {
  if (plan.settings.surface) take_surface(*plan.settings.surface, context);
}

void DirectResponse::take_surface(const KeptSurface& surface, const Context& context) {
  const std::vector<int32_t> free = free_unknowns(*plan_.discretisation);
  const int64_t sources = std::ssize(plan_.sources);
  const int64_t unknowns = plan_.discretisation->unknowns();
  const int64_t lines = std::ssize(surface.frequencies);
  if (std::ssize(surface.values) != sources * unknowns * lines)
    fail(TDBEM_ERROR_STATE, "the surface has ", surface.values.size(), " values, but ", sources,
         " sources with ", unknowns, " unknowns at ", lines, " frequencies need ",
         sources * unknowns * lines);
  std::vector<Densities> densities(lines);
  for (int64_t line = 0; line < lines; ++line)
    for (int64_t source = 0; source < sources; ++source)
      for (const int32_t unknown : free)
        densities[line].push_back(surface.values[(source * unknowns + unknown) * lines + line]);
  Context alone = context;
  alone.processes = {};
  Progress progress(alone, "field");
  const auto values =
      HarmonicReceivers(*plan_.discretisation, plan_.receivers, plan_.sampling,
                        swept_band(plan_).highest)
          .receive(surface.frequencies, densities, alone, [&] { progress.report(0); });
  std::vector<SharedSample> samples;
  samples.reserve(lines);
  for (int64_t line = 0; line < lines; ++line)
    samples.push_back(sweep_.sample_of(surface.frequencies[line], values[line], densities[line]));
  sweep_.tabulate(std::move(samples));
}

void DirectResponse::advance(const std::shared_ptr<const Operator>& op, const Context& context,
                             int64_t frequencies) {
  if (sweep_.is_finished()) return;
  const Processes& processes = context.processes;
  double expected = 0;
  processes.collectively([&] {
    expected = likely_frequencies(plan_);
    if (!receivers_)
      receivers_ = std::make_unique<HarmonicReceivers>(*plan_.discretisation, plan_.receivers,
                                                       plan_.sampling, swept_band(plan_).highest);
    if (!solver_ || &solver_->op() != op.get())
      solver_ =
          std::make_unique<DirectSolver>(op, plan_.settings.sources, swept_band(plan_).highest);
  });
  Progress progress(context, "frequencies");
  const Poll poll = [&] {
    progress.report(std::tanh(static_cast<double>(sweep_.sample_count()) / expected));
  };
  const auto unknowns = static_cast<double>(free_unknowns(*plan_.discretisation).size());
  const int64_t fewest =
      std::llround(std::ceil(std::pow(quickly_factored_unknowns / std::max(unknowns, 1.0), 3)));
  while (frequencies > 0 && !sweep_.is_finished())
    frequencies -= go_on_with_round(context, std::max(frequencies, fewest), poll);
  if (!sweep_.is_finished()) return;
  solver_.reset();
  receivers_.reset();
}

int64_t DirectResponse::go_on_with_round(const Context& context, int64_t frequencies,
                                         const Poll& poll) {
  const Processes& processes = context.processes;
  // Whole groups keep all threads busy, and the rounding of a round that is not divided.
  const int64_t group = solver_->frequencies_at_once(context);
  std::vector<double> round, next;
  std::vector<SharedSample> done;
  processes.collectively([&] {
    round = sweep_.next_frequencies(processes.size());
    done = sweep_.held();
    // Another number of processes may choose other frequencies.
    const auto agreeing = std::ranges::mismatch(done, round, {}, &SweepSample::frequency).in1;
    done.erase(agreeing, done.end());
    const int64_t left = std::ssize(round) - std::ssize(done);
    const int64_t count = std::min(left, (std::min(frequencies, left) + group - 1) / group * group);
    next.assign(round.end() - left, round.end() - left + count);
  });
  std::vector<SweepSample> samples;
  if (!next.empty()) {
    const std::vector<Densities> densities = solver_->solve(next, context, poll);
    const auto values = receivers_->receive(next, densities, context, poll);
    processes.collectively([&] {
      for (size_t line = 0; line < next.size(); ++line)
        samples.push_back(*sweep_.sample_of(next[line], values[line], densities[line]));
    });
  }
  // One process's samples count, so that all choose the same frequencies.
  for (SweepSample& sample : samples) {
    if (processes.rank() > 0) std::ranges::fill(sample.values, 0.0);
    processes.sum(real_numbers_of(sample.values));
  }
  processes.collectively([&] {
    for (SweepSample& sample : samples)
      done.push_back(std::make_shared<const SweepSample>(std::move(sample)));
    if (done.size() == round.size())
      sweep_.add(done);
    else
      sweep_.hold(std::move(done));
  });
  return std::ssize(next);
}

double DirectResponse::ringing_time() const {
  double longest = 0;
  for (const auto& [frequency, half_width, share] : sweep_.resonances())
    longest = std::max(longest,
                       std::log(share / last_energy_share) / (4 * std::numbers::pi * half_width));
  return longest;
}

double DirectResponse::impulse_ringing_time() const {
  const auto impulses = static_cast<double>(plan_.settings.probes.size() * plan_.sources.size());
  const double periods =
      longest_impulse_periods / std::sqrt(std::max(impulses / most_long_impulses, 1.0));
  const double as_marched =
      static_cast<double>(plan_.usual_most_steps) * plan_.problem().time_step();
  return std::min(ringing_time(), std::max(periods / plan_.settings.band.highest, as_marched));
}

double DirectResponse::impulse_damping() const {
  const double time = impulse_ringing_time();
  return time < ringing_time() ? -std::log(last_energy_share) / (2 * time) : 0;
}

std::vector<Resonance> DirectResponse::strong_resonances() const {
  std::vector<Resonance> strong;
  for (const Resonance& resonance : sweep_.resonances())
    if (resonance.energy_share >= least_strong_share &&
        resonance.frequency >= plan_.settings.band.lowest &&
        resonance.frequency <= plan_.settings.band.highest)
      strong.push_back(resonance);
  return strong;
}

void DirectResponse::warn_of_limits(const Context& context) const {
  if (sweep_.has_given_up())
    context.warn(text("the response is not resolved by ", sweep_.sample_count(),
                      " frequencies, and may be wrong between them: divide the band"));
  if (!plan_.settings.probes.empty() && impulse_damping() > 0)
    context.warn(text("the sound rings for longer than ", three_digits(impulse_ringing_time()),
                      ", so the impulse responses are faded out over that time and there are no "
                      "decay times; the spectra are not affected"));
}

}  // namespace tdbem
