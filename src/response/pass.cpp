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

/// The tail is looked at this many times while the run doubles its length.
constexpr uint64_t checks_per_doubling = 16;

int64_t block_of(const Plan& plan) {
  const int64_t segments =
      plan.receivers.targets() * std::ssize(free_unknowns(*plan.discretisation));
  return segments > most_kept_filter_segments ? long_block : short_block;
}

/// As many as the history takes together, and as fit beside the operator on every process.
int64_t sources_that_fit(const Plan& plan, const Operator& op, int64_t left, int threads) {
  const Processes& processes = op.settings.context.processes;
  int64_t free = allowed_bytes(processes, op.settings.memory_limit);
  if (op.settings.memory_limit > 0) free -= op.storage->bytes();
  const double traces = sizeof(double) * static_cast<double>(plan.receivers.width()) *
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

Pass::Pass(const Plan& plan, Engine& engine, ResponseState& state, const Context& context)
    : plan_(plan), engine_(engine), state_(state) {
  const Operator& op = engine.op();
  // A trace spans the surface, or for a probe a ball round it, and a few steps more.
  constexpr int64_t margin = 8;
  RecentSteps& recent = state.recent;
  recent.most_kept = std::max(op.last_lag, plan.round_trip + margin);
  // A fast history reads the older half of its steps only to repeat its rounding, and earlier
  // releases did not save them.
  const bool is_fast =
      op.settings.history == HistoryKind::fast || op.settings.history == HistoryKind::fine;
  const int64_t least_kept =
      std::max(is_fast ? (op.last_lag + 1) / 2 : op.last_lag, plan.round_trip + margin);
  const int64_t left = std::ssize(plan.sources) - state.first_source;
  const int64_t sources =
      state.sources() > 0 ? state.sources() : sources_that_fit(plan, op, left, context.threads());
  context.processes.collectively([&] {
    if (sources > op.storage->most_sources() || recent.kept < std::min(recent.end, least_kept))
      fail(TDBEM_ERROR_STATE, "the response was begun with another history or storage");
    block_ = block_of(plan);
    engine.start({state.first_source, sources}, context.threads(), plan.passage);
    for (int64_t source = state.first_source; source < state.first_source + sources; ++source)
      engine.add_source(source, {}, plan.sources[source].source);
    news_.resize(sources);
    recent.sources.resize(sources);
  });
  if (recent.end > 0) engine.resume(recent);
}

int64_t Pass::advance(const Context& context, const Poll& poll) {
  const int64_t steps = std::min(block_, plan_.most_steps - state_.recent.end);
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
  for (int64_t member = 0; member < state_.sources(); ++member) {
    Recording& recording = state_.recordings[state_.first_source + member];
    if (recording.finished) continue;
    engine_.receive(quiet, state_.first_source + member, state_.recent, news_[member].traces);
    context.processes.collectively([&] { judge(context, recording, news_[member]); });
  }
  record();
  return steps;
}

/// Each source ends by its own traces, so that it does not depend on the others.
void Pass::judge(const Context& context, Recording& recording, News& news) const {
  std::vector<double>& traces = recording.traces;
  const size_t size = traces.size() + news.traces.size();
  if (traces.capacity() < size) traces.reserve(size + size / 4);
  const int64_t end = engine_.step();
  const auto blocks = static_cast<uint64_t>(end / block_);
  const bool may_end =
      plan_.settings.duration == 0 && end >= plan_.passage + plan_.round_trip &&
      blocks % std::max<uint64_t>(std::bit_floor(blocks) / checks_per_doubling, 1) == 0;
  news.tail = recording.tail;
  if (!may_end && end < plan_.most_steps) return;
  std::vector<double> all = traces;
  all.insert(all.end(), news.traces.begin(), news.traces.end());
  news.tail = tail_share(plan_, all, context.threads());
}

void Pass::record() noexcept {
  engine_.commit(state_.recent);
  bool all_finished = true;
  for (int64_t member = 0; member < state_.sources(); ++member) {
    Recording& recording = state_.recordings[state_.first_source + member];
    if (recording.finished) continue;
    const News& news = news_[member];
    recording.traces.insert(recording.traces.end(), news.traces.begin(), news.traces.end());
    recording.tail = news.tail;
    const Ending& ending = plan_.settings.ending;
    recording.finished =
        recording.tail <=
            (engine_.step() < plan_.usual_most_steps ? ending.tail : ending.late_tail) ||
        engine_.step() == plan_.most_steps;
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
