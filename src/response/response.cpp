#include "response/response.hpp"

#include <algorithm>
#include <cmath>

#include "response/blocks.hpp"
#include "response/direct/direct_cost.hpp"
#include "response/impulse_response.hpp"
#include "response/marching_doubts.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// A pass may last longer than expected, so its part of the progress only nears its end.
double fraction_done(const Plan& plan, const ResponseState& state) {
  const double ratio =
      static_cast<double>(state.recent.end) / static_cast<double>(plan.expected_steps);
  const double of_pass = plan.expected_steps == plan.most_steps ? ratio : std::tanh(ratio);
  return (static_cast<double>(state.first_source) +
          of_pass * static_cast<double>(state.sources())) /
         static_cast<double>(state.recordings.size());
}

/// The receivers take nearly as long for one step as for a block. So a call takes at least the
/// steps that read this many bytes of the operator, which is a fraction of a second's work.
int64_t fewest_steps(const Operator& op) {
  constexpr int64_t quickly_read_bytes = 2'000'000'000;
  return quickly_read_bytes / (op.bytes + 1) + 1;
}

/// The modes that answer a plane wave have no backscatter of their own, but an echo for each wave.
int64_t trace_of_part(const Plan& plan, int64_t driving, int64_t source, int64_t trace) {
  const Receiver& receiver = plan.receivers.place_of(trace).receiver;
  if (receiver.of(source) || !receiver.of(driving)) return trace;
  return plan.receivers.traces_of(ReceiverKind::echo).first +
         std::ranges::count(std::span(receiver.traces).first(driving), true,
                            &std::optional<Traces>::has_value);
}

}  // namespace

Response::Response(const ResponseSettings& settings, const Context& context)
    : plan_(settings, context),
      fingerprint_(fingerprint(plan_.settings, plan_.problem().time_step())),
      state_{std::vector<Recording>(plan_.sources.size())} {
  if (plan_.is_direct()) direct_ = std::make_unique<DirectResponse>(plan_, context);
  forget_results();
}

void Response::forget_results() {
  superposition_ = std::make_unique<Superposition>(
      plan_, [this](int64_t source, int64_t trace) { return of_solved_source(source, trace, 1); });
  impulse_times_.reset();
}

const Superposition& Response::superposition() const {
  require_results();
  return *superposition_;
}

bool Response::is_solved() const {
  return direct_ ? direct_->sweep().is_finished() : state_.finished();
}

void Response::write(const WriteNumbers& write) const {
  if (plan_.settings.surface)
    fail(TDBEM_ERROR_STATE, "a response that was given a surface has no state");
  write(std::array{static_cast<double>(direct_ ? StateLayout::direct : StateLayout::marched)});
  for (const auto& part : fingerprint_) write(std::array{part.second});
  if (direct_)
    direct_->sweep().write(write);
  else
    write_state(plan_, state_, write);
}

void Response::restore(std::span<const double> numbers) {
  StateReader reader(numbers);
  const auto layout = static_cast<StateLayout>(reader.count(static_cast<int>(StateLayout::direct)));
  StateReader::require(layout == StateLayout::marched || layout == StateLayout::direct);
  if ((layout == StateLayout::direct) != plan_.is_direct() || plan_.settings.surface)
    fail(TDBEM_ERROR_STATE, "the saved response has another solver");
  if (direct_) {
    read_fingerprint(reader, fingerprint_);
    direct_->sweep().read(reader);
  } else {
    state_ = read_state(plan_, reader);
  }
  pass_.reset();
  forget_results();
}

void Response::advance(const std::shared_ptr<const Operator>& op, Context context, int64_t steps) {
  context.processes = op->settings.context.processes;
  context.processes.collectively([&] {
    if (op->discretisation != plan_.discretisation)
      fail(TDBEM_ERROR_STATE,
           "the operator was not created by this response with its present settings");
  });
  if (direct_)
    direct_->advance(op, context, steps);
  else
    march(op, context, steps);
}

void Response::march(const std::shared_ptr<const Operator>& op, const Context& context,
                     int64_t steps) {
  context.processes.collectively([&] {
    if (engine_ && &engine_->op() == op.get()) return;
    pass_.reset();
    engine_ = std::make_unique<Engine>(op, &plan_.receivers);
  });
  Progress progress(context, "marching");
  const Poll poll = [&] { progress.report(fraction_done(plan_, state_)); };
  // If anything fails, the pass is dropped, since it may be ahead of the state.
  std::unique_ptr<Pass> pass = std::move(pass_);
  // A call finishes a block if that takes at most twice the steps.
  const int64_t spare = std::min(steps, plan_.most_steps);
  while (steps > 0 && !state_.finished()) {
    if (!pass) pass = std::make_unique<Pass>(plan_, *engine_, state_, context);
    const int64_t rest = block_at(plan_, state_.recent.end).end() - state_.recent.end;
    steps -= pass->advance(context, poll,
                           rest - spare <= steps ? rest : std::max(steps, fewest_steps(*op)));
    if (state_.sources() == 0 || state_.finished()) pass.reset();
  }
  pass_ = std::move(pass);
  if (state_.finished()) engine_.reset();
  context.processes.collectively(poll);
}

std::vector<std::string> Response::doubts(HistoryKind history) const {
  require_results();
  return direct_ ? std::vector<std::string>() : doubts_of_marching(plan_, state_, history);
}

void Response::warn_of_result(HistoryKind history, const Context& context) const {
  for (const std::string& doubt : doubts(history)) context.warn(doubt);
  if (direct_) direct_->warn_of_limits(context);
}

std::vector<Resonance> Response::strong_resonances() const {
  if (!is_solved()) return {};
  std::vector<Resonance> all = direct_ ? direct_->strong_resonances() : std::vector<Resonance>();
  std::ranges::copy_if(superposition_->wet_modes(), back_inserter(all),
                       [](const Resonance& mode) { return !std::isnan(mode.frequency); });
  return all;
}

int64_t Response::bytes() const {
  int64_t held = direct_ ? std::llround(sweep_bytes(plan_, static_cast<double>(steps()))) : 0;
  for (const Recording& recording : state_.recordings)
    held += std::ssize(std::as_bytes(std::span(recording.traces)));
  return held;
}

double Response::duration() const {
  require_results();
  const int64_t whole = direct_ ? plan_.passage + plan_.round_trip : steps();
  return static_cast<double>(whole) * plan_.problem().time_step() +
         (direct_ ? direct_->impulse_ringing_time() : 0);
}

int64_t Response::steps() const {
  if (direct_) return direct_->sweep().sample_count() + std::ssize(direct_->sweep().held());
  int64_t most = 0;
  for (const Recording& recording : state_.recordings)
    most = std::max(most, std::ssize(recording.traces) / plan_.receivers.width());
  return most;
}

void Response::require_results() const {
  if (!is_solved())
    fail(TDBEM_ERROR_STATE, "the response has no results yet: call tdbem_response_solve first");
}

double Response::tail_level() const {
  require_results();
  if (direct_) return 10 * std::log10(DirectResponse::last_energy_share);
  constexpr double rounding = 1e-30;
  const auto worst = std::ranges::max_element(state_.recordings, {}, &Recording::tail);
  return 10 * std::log10(std::max(worst->tail, rounding));
}

std::pair<double, double> Response::impulse_times() {
  require_results();
  if (impulse_times_) return *impulse_times_;
  double start = 0;
  double end = 0;
  const IndexRange probes = plan_.receivers.traces_of(ReceiverKind::probe);
  for (int64_t source = 0; source < std::ssize(plan_.settings.cases); ++source) {
    for (int64_t probe = probes.first; probe < probes.end(); ++probe) {
      const TransferFunction function = transfer_function(source, probe);
      start = std::min(start, function.onset() - pre_ringing(plan_));
      end = std::max(end, std::max(function.onset(), function.end()) + post_ringing(plan_));
    }
  }
  return impulse_times_.emplace(start, end);
}

TransferFunction Response::transfer_function(int64_t load_case, int64_t trace,
                                             double fade_share) const {
  const std::vector<int64_t> sources = superposition().sources_of(load_case);
  if (sources.size() == 1 && !plan_.settings.cases[load_case].harmonic)
    return of_solved_source(sources[0], trace, fade_share);
  std::vector<TransferFunction> parts;
  parts.reserve(sources.size());
  for (const int64_t source : sources)
    parts.push_back(
        of_solved_source(source, trace_of_part(plan_, sources[0], source, trace), fade_share));
  const auto weights = [this, load_case](std::span<const double> frequencies) {
    return superposition_->weights(load_case, frequencies);
  };
  return {std::move(parts), weights, duration() + superposition_->ringing_time()};
}

TransferFunction Response::of_solved_source(int64_t source, int64_t trace,
                                            double fade_share) const {
  if (direct_) return {plan_, *direct_, source, trace};
  return {plan_, state_.recordings[source], source, trace, fade_share};
}

}  // namespace tdbem
