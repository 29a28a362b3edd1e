#include "response/pass.hpp"

#include <algorithm>
#include <bit>

#include "response/tail.hpp"
#include "support/error.hpp"
#include "support/memory_limit.hpp"

namespace tdbem {
namespace {

/// Traces are evaluated for a block of steps. Many have no room to keep their filters, and take
/// longer blocks, so as to compute those less often.
constexpr int64_t short_block = 64;
constexpr int64_t long_block = 512;
constexpr int64_t most_kept_filter_segments = 3'000'000;
constexpr int64_t steps_of_loads = 64;

/// The tail is looked at this many times while the run doubles its length.
constexpr uint64_t checks_per_doubling = 16;

std::vector<int32_t> unconstrained(const Discretisation& discretisation) {
  std::vector<int32_t> unknowns;
  for (int32_t unknown = 0; unknown < discretisation.unknowns(); ++unknown)
    if (!discretisation.constrained[unknown]) unknowns.push_back(unknown);
  return unknowns;
}

/// The same traces, each without the wait for its sound, and of the free unknowns alone.
Traces without_delays(const Traces& traces, const Discretisation& discretisation) {
  std::vector<int32_t> series(discretisation.unknowns(), -1);
  int32_t count = 0;
  for (const int32_t unknown : unconstrained(discretisation)) series[unknown] = count++;
  const auto filter = [&traces, series](int64_t trace) {
    const Filter whole = traces.filter(trace);
    Filter kept;
    auto weights = whole.weights.begin();
    for (const Filter::Segment& segment : whole.segments) {
      if (series[segment.series] >= 0) {
        kept.segments.push_back(
            {segment.lag - traces.own_lags[trace].first, series[segment.series], segment.count});
        kept.weights.insert(kept.weights.end(), weights, weights + segment.count);
      }
      weights += segment.count;
    }
    kept.segments.shrink_to_fit();
    kept.weights.shrink_to_fit();
    return kept;
  };
  Traces result{.count = traces.count, .lags = {}, .filter = filter, .probes = {}, .series = count};
  for (const LagBounds& own : traces.own_lags)
    result.lags.last = std::max(result.lags.last, own.last - own.first);
  return result;
}

int64_t block_of(const Plan& plan, const Receivers& receivers) {
  const int64_t segments = plan.settings.traces() * std::ssize(receivers.free_unknowns);
  return segments > most_kept_filter_segments ? long_block : short_block;
}

/// As many as the history takes together, and as fit beside the operator on every process.
int64_t sources_that_fit(const Plan& plan, const Operator& op, int64_t left, int threads) {
  const Processes& processes = op.settings.context.processes;
  int64_t free = allowed_bytes(processes, op.settings.memory_limit);
  if (op.settings.memory_limit > 0) free -= op.storage->bytes();
  const double traces = sizeof(double) * static_cast<double>(plan.settings.traces()) *
                        static_cast<double>(plan.expected_steps) * static_cast<double>(left);
  processes.collectively([&] {
    require_memory(traces, free, "the response's list of traces", "use fewer probes or sources");
  });
  // The delay lines and the kept densities, and blocks of loads and of each thread's sums.
  const double each = sizeof(double) * static_cast<double>(plan.discretisation->unknowns()) *
                      static_cast<double>(4 * op.last_lag + long_block + 256 * threads);
  const double fit = std::ranges::min(
      value_of_each_process(processes, (static_cast<double>(free) - traces) / each));
  const auto most = static_cast<double>(std::min<int64_t>(left, op.storage->most_sources()));
  return static_cast<int64_t>(std::clamp(fit, 1.0, most));
}

}  // namespace

Receivers::Receivers(const Plan& plan)
    : free_unknowns(unconstrained(*plan.discretisation)),
      probes(*plan.discretisation, without_delays(plan.probes, *plan.discretisation)),
      directions(*plan.discretisation, without_delays(plan.directions, *plan.discretisation)) {}

Pass::Member::Member(const Plan& plan, const Operator& op, int64_t number)
    : source(number),
      excitation(plan.discretisation),
      loads(*plan.discretisation, op.form, excitation),
      growth(plan.discretisation->unknowns()) {
  excitation.add({}, plan.sources[source].source);
  if (const std::optional<Traces>& traces = plan.sources[source].backscatter)
    backscatter.emplace(*plan.discretisation, without_delays(*traces, *plan.discretisation));
}

Pass::Pass(const Plan& plan, std::shared_ptr<const Operator> op, Receivers& receivers,
           ResponseState& state, const Context& context)
    : plan_(plan), op_(std::move(op)), receivers_(receivers), state_(state) {
  // A trace spans the surface, or for a probe a ball round it, and a few steps more.
  constexpr int64_t margin = 8;
  needed_steps_ = std::max(op_->last_lag, plan.round_trip + margin);
  const int64_t left = std::ssize(plan.sources) - state.first_source;
  const int64_t sources =
      state.sources > 0 ? state.sources : sources_that_fit(plan, *op_, left, context.threads());
  context.processes.collectively([&] {
    if (sources > op_->storage->most_sources() ||
        state.kept_steps < std::min(state.steps, needed_steps_))
      fail(TDBEM_ERROR_STATE, "the response was begun with another history or storage");
    for (int64_t member = 0; member < sources; ++member)
      members_.emplace_back(plan, *op_, state.first_source + member);
    marcher_ = std::make_unique<Marcher>(*op_, context.threads(), static_cast<int>(sources));
    load_.resize(sources * plan.discretisation->unknowns());
  });
  if (state.steps > 0) resume();
  state.sources = sources;
}

void Pass::resume() {
  const int64_t steps = std::min(state_.kept_steps, op_->last_lag);
  const std::vector<int32_t>& free = receivers_.free_unknowns;
  std::vector<double> past;
  op_->settings.context.processes.collectively([&] { past.resize(steps * load_.size()); });
  double* next = past.data();
  for (int64_t step = state_.kept_steps - steps; step < state_.kept_steps; ++step) {
    for (const Member& member : members_) {
      const double* kept = &state_.recordings[member.source].densities[step * free.size()];
      for (const int32_t unknown : free) next[unknown] = *kept++;
      next += plan_.discretisation->unknowns();
    }
  }
  marcher_->restart(state_.steps, past);
  for (const Member& member : members_)
    std::ranges::copy(state_.recordings[member.source].walls, walls_of(member).begin());
}

int64_t Pass::advance(const Context& context, const Poll& poll) {
  const int64_t steps = std::min(block_of(plan_, receivers_), plan_.most_steps - state_.steps);
  // The stages of a block would interrupt the progress of the whole, so they only poll.
  Context quiet = context;
  quiet.progress_user = const_cast<Poll*>(&poll);
  quiet.progress = [](const char*, double, void* user) {
    (*static_cast<const Poll*>(user))();
    return 0;
  };
  march(quiet, steps, poll);
  for (Member& member : members_) {
    if (state_.recordings[member.source].finished) continue;
    evaluate(quiet, member, steps);
    context.processes.collectively([&] { prepare_record(context, member, steps); });
  }
  record(steps);
  return steps;
}

void Pass::fill_loads(const Context& context, int64_t step) {
  const int64_t unknowns = plan_.discretisation->unknowns();
  auto next = load_.begin();
  for (Member& member : members_) {
    if (step % steps_of_loads == 0 || member.block_of_loads.empty()) {
      member.block_of_loads.assign(steps_of_loads * unknowns, 0.0);
      if (step < plan_.passage)
        member.loads.fill(context, step - step % steps_of_loads, member.block_of_loads);
    }
    next = std::copy_n(&member.block_of_loads[step % steps_of_loads * unknowns], unknowns, next);
  }
}

void Pass::march(const Context& context, int64_t steps, const Poll& poll) {
  const std::vector<int32_t>& free = receivers_.free_unknowns;
  const int64_t unknowns = plan_.discretisation->unknowns();
  context.processes.collectively([&] {
    marcher_->set_threads(context.threads());
    for (const Member& member : members_) {
      std::vector<double>& kept = state_.recordings[member.source].densities;
      kept.reserve((needed_steps_ + block_of(plan_, receivers_)) * free.size());
      kept.resize((state_.kept_steps + steps) * free.size());
      state_.recordings[member.source].walls.resize(walls_of(member).size());
    }
  });
  const auto load = [&] {
    fill_loads(context, marcher_->step());
    return std::span<const double>(load_);
  };
  for (int64_t step = state_.kept_steps; step < state_.kept_steps + steps; ++step) {
    const std::span<const double> densities = marcher_->advance(std::cref(load), poll);
    int64_t offset = 0;
    for (Member& member : members_) {
      const auto density = densities.subspan(offset, unknowns);
      double* kept = &state_.recordings[member.source].densities[step * free.size()];
      for (const int32_t unknown : free) *kept++ = density[unknown];
      if (member.growth.finds_growth(std::span(load_).subspan(offset, unknowns), density))
        fail(TDBEM_ERROR_NUMERICAL, "the solution of source ", member.source + 1,
             " grows although the pulse has ended: ", op_->advice_on_growth());
      offset += unknowns;
    }
  }
}

void Pass::evaluate(const Context& context, Member& member, int64_t steps) {
  const int64_t width = plan_.settings.traces();
  context.processes.collectively([&] {
    member.block_of_traces.assign(steps * width, 0.0);
    const auto add = [&](Field& field, int64_t first) {
      std::vector<double> values(steps * field.traces());
      field.evaluate(context, state_.steps - state_.kept_steps,
                     state_.recordings[member.source].densities, {state_.steps, steps}, values);
      for (int64_t step = 0; step < steps; ++step)
        std::copy_n(values.begin() + step * field.traces(), field.traces(),
                    member.block_of_traces.begin() + step * width + first);
    };
    add(receivers_.probes, 0);
    if (member.backscatter) add(*member.backscatter, receivers_.probes.traces());
    add(receivers_.directions, width - receivers_.directions.traces());
  });
  context.processes.sum(member.block_of_traces);
}

/// Each source ends by its own traces, so that it does not depend on the others.
void Pass::prepare_record(const Context& context, Member& member, int64_t steps) {
  std::vector<double>& traces = state_.recordings[member.source].traces;
  const size_t size = traces.size() + member.block_of_traces.size();
  if (traces.capacity() < size) traces.reserve(size + size / 4);
  const int64_t end = state_.steps + steps;
  const auto blocks = static_cast<uint64_t>(end / block_of(plan_, receivers_));
  const bool may_end =
      plan_.settings.duration == 0 && end >= plan_.passage + plan_.round_trip &&
      blocks % std::max<uint64_t>(std::bit_floor(blocks) / checks_per_doubling, 1) == 0;
  member.tail.reset();
  if (!may_end && end < plan_.most_steps) return;
  std::vector<double> all = traces;
  all.insert(all.end(), member.block_of_traces.begin(), member.block_of_traces.end());
  member.tail = tail_share(plan_, all, context.threads());
}

void Pass::record(int64_t steps) noexcept {
  state_.steps += steps;
  const int64_t dropped = std::max<int64_t>(state_.kept_steps + steps - needed_steps_, 0);
  state_.kept_steps += steps - dropped;
  bool all_finished = true;
  for (const Member& member : members_) {
    Recording& recording = state_.recordings[member.source];
    std::vector<double>& kept = recording.densities;
    kept.erase(kept.begin(), kept.begin() + dropped * std::ssize(receivers_.free_unknowns));
    std::ranges::copy(walls_of(member), recording.walls.begin());
    if (recording.finished) continue;
    recording.traces.insert(recording.traces.end(), member.block_of_traces.begin(),
                            member.block_of_traces.end());
    recording.tail = member.tail.value_or(recording.tail);
    recording.finished = recording.tail <= negligible_tail || state_.steps == plan_.most_steps;
    all_finished = all_finished && recording.finished;
  }
  if (!all_finished) return;
  for (const Member& member : members_)
    for (const auto kept : {&Recording::densities, &Recording::walls})
      state_.recordings[member.source].*kept = std::vector<double>();
  state_.first_source += state_.sources;
  state_.sources = state_.steps = state_.kept_steps = 0;
}

}  // namespace tdbem
