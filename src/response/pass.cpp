#include "response/pass.hpp"

#include <algorithm>

#include "response/blocks.hpp"
#include "response/cost.hpp"
#include "response/tail.hpp"
#include "support/error.hpp"
#include "support/memory_limit.hpp"

namespace tdbem {
namespace {

/// As many as the history takes together, and as fit beside the operator on every process.
int64_t sources_that_fit(const Plan& plan, const Operator& op, int64_t left) {
  const Processes& processes = op.settings.context.processes;
  int64_t free = allowed_bytes(processes, op.settings.memory_limit);
  if (op.settings.memory_limit > 0) free -= op.storage->bytes();
  const double traces = sizeof(double) * static_cast<double>(plan.receivers.width()) *
                        static_cast<double>(plan.expected_steps) * static_cast<double>(left);
  processes.collectively([&] {
    require_memory(traces, free, "the response's list of traces", "use fewer probes or sources");
  });
  if (left == 1) return 1;
  double fit = 1;
  processes.collectively([&] {
    const CostParts parts = cost_parts(*plan.discretisation, op.settings);
    // Resuming copies the steps that the history reads.
    const double each =
        parts.source_bytes + recent_bytes(plan, static_cast<double>(op.last_lag)) +
        sizeof(double) * static_cast<double>(plan.discretisation->unknowns() * op.last_lag);
    fit = std::min<double>((static_cast<double>(free) - traces) / each,
                           sources_worth_marching_together(plan, parts));
  });
  const auto most = static_cast<double>(std::min<int64_t>(left, op.storage->most_sources()));
  return static_cast<int64_t>(
      std::clamp(std::ranges::min(value_of_each_process(processes, fit)), 1.0, most));
}

}  // namespace

Pass::Pass(const Plan& plan, Engine& engine, ResponseState& state, const Context& context)
    : plan_(plan), engine_(engine), state_(state) {
  const Operator& op = engine.op();
  RecentSteps& recent = state.recent;
  recent.most_kept = std::max(op.last_lag, steps_read_by_receivers(plan));
  const int64_t least_kept = std::max(op.fewest_steps_to_resume(), steps_read_by_filters(plan));
  const int64_t left = std::ssize(plan.sources) - state.first_source;
  const int64_t sources = state.sources() > 0 ? state.sources() : sources_that_fit(plan, op, left);
  context.processes.collectively([&] {
    if (sources > op.storage->most_sources() || recent.kept < std::min(recent.end, least_kept))
      fail(TDBEM_ERROR_STATE, "the response was begun with another history or storage");
    engine.start({state.first_source, sources}, context.threads(), in_whole_blocks(plan.passage));
    for (int64_t source = state.first_source; source < state.first_source + sources; ++source)
      engine.add_source(source, {}, plan.sources[source].source);
    samples_.resize(sources);
    verdicts_.resize(sources);
    recent.sources.resize(sources);
  });
  if (recent.end > 0) engine.resume(recent);
}

int64_t Pass::advance(const Context& context, const Poll& poll, int64_t most_steps) {
  const IndexRange block = block_at(plan_, state_.recent.end);
  const int64_t steps = std::min(most_steps, block.end() - state_.recent.end);
  // The stages of a block would interrupt the progress of the whole, so they only poll.
  Context quiet = context;
  quiet.progress_user = const_cast<Poll*>(&poll);
  quiet.progress = [](const char*, double, void* user) {
    (*static_cast<const Poll*>(user))();
    return 0;
  };
  const auto refuse_growth = [&](int64_t source) {
    fail(TDBEM_ERROR_NUMERICAL, "the solution of source ", source + 1,
         " grows although the pulse has ended: ", engine_.op().advice_on_growth());
  };
  engine_.run(quiet, steps, state_.recent, poll, std::cref(refuse_growth));
  const std::span recordings =
      std::span(state_.recordings).subspan(state_.first_source, state_.sources());
  for (size_t member = 0; member < recordings.size(); ++member)
    samples_[member].is_wanted = !recordings[member].finished;
  engine_.receive(quiet, state_.recent, samples_);
  context.processes.collectively([&] {
    for (int64_t member = 0; member < std::ssize(recordings); ++member) {
      if (recordings[member].finished) continue;
      add_local_forces(state_.first_source + member, samples_[member]);
      verdicts_[member] = judge(context, block, recordings[member], samples_[member]);
    }
  });
  record();
  return steps;
}

/// The velocity is what the loads have added up to, or else the two would not cancel.
void Pass::add_local_forces(int64_t source, NewSamples& samples) const {
  const std::span<const double> terms = plan_.receivers.forces().local_terms_of(source);
  if (terms.empty()) return;
  const Signal& signal = *signal_of(*plan_.sources[source].source);
  const int64_t first = plan_.receivers.traces_of(ReceiverKind::force).first;
  for (int64_t step = state_.recent.end; step < engine_.step(); ++step) {
    const auto end = static_cast<double>(std::min(step + 1, in_whole_blocks(plan_.passage)));
    const double velocity = signal.at(end * plan_.problem().time_step()) - signal.at(0);
    const int64_t row = samples.revised + step - state_.recent.end;
    double* value = &samples.values[row * plan_.receivers.width() + first];
    for (const double term : terms) *value++ += term * velocity;
  }
}

/// Each source ends by its own traces, so that it does not depend on the others. A long block is
/// cut back to where short ones would have ended.
Pass::Verdict Pass::judge(const Context& context, IndexRange block, Recording& recording,
                          const NewSamples& samples) const {
  const int64_t width = plan_.receivers.width();
  const auto size = static_cast<size_t>(engine_.step() * width);
  if (recording.traces.capacity() < size) recording.traces.reserve(size + size / 4);
  Verdict verdict{engine_.step(), recording.tail};
  if (engine_.step() < block.end()) return verdict;
  std::vector<double> all;
  for (int64_t steps = block.first + 1; steps <= block.end(); ++steps) {
    if (!checks_tail_after(plan_, steps)) continue;
    if (all.empty()) {
      all.reserve(size);
      all.assign(recording.traces.begin(), recording.traces.end());
      samples.add_to(all, plan_.receivers);
    }
    verdict.tail = tail_share(plan_, std::span(all).first(steps * width), context.threads());
    const Ending& ending = plan_.settings.ending;
    if (verdict.tail <= (steps < plan_.usual_most_steps ? ending.tail : ending.late_tail) ||
        steps == plan_.most_steps)
      return {steps, verdict.tail, true};
  }
  return verdict;
}

void Pass::record() noexcept {
  engine_.commit(state_.recent);
  bool all_finished = true;
  for (int64_t member = 0; member < state_.sources(); ++member) {
    Recording& recording = state_.recordings[state_.first_source + member];
    if (recording.finished) continue;
    const Verdict& verdict = verdicts_[member];
    samples_[member].add_to(recording.traces, plan_.receivers);
    recording.traces.resize(verdict.steps * plan_.receivers.width());
    recording.tail = verdict.tail;
    recording.finished = verdict.is_finished;
    all_finished = all_finished && recording.finished;
  }
  // The one pass of a run that was cut stays, so that a longer duration can go on from it.
  const bool may_go_on =
      engine_.step() == plan_.most_steps && state_.sources() == std::ssize(state_.recordings);
  if (!all_finished || may_go_on) return;
  state_.first_source += state_.sources();
  state_.recent = {};
}

}  // namespace tdbem
