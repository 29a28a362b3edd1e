#include "engine/engine.hpp"

#include <algorithm>
#include <utility>

#include "marching/all_at_once.hpp"
#include "support/error.hpp"

namespace tdbem {

void NewSamples::add_to(std::vector<double>& traces, const Receivers& receivers) const {
  const int64_t width = receivers.width();
  const int64_t first = std::ssize(traces) / width - revised;
  if (const std::optional<DistantTraces>& distant = receivers.distant())
    for (int64_t row = std::max<int64_t>(-first, 0); row < revised; ++row)
      for (const DistantTarget& target : distant->targets)
        traces[(first + row) * width + target.column] = values[row * width + target.column];
  traces.insert(traces.end(), values.begin() + revised * width, values.end());
}

Engine::Filtered::Filtered(const Discretisation& discretisation, const Traces& all,
                           std::vector<int64_t> chosen)
    : indices(std::move(chosen)),
      traces(selected(all, indices)),
      field(discretisation, without_delays(traces, discretisation)) {}

Engine::Member::Member(const Operator& op)
    : excitation(op.discretisation),
      loads(*op.discretisation, op.form, excitation),
      growth(op.discretisation->unknowns()) {}

Engine::Engine(std::shared_ptr<const Operator> op, const Receivers* receivers)
    : op_(std::move(op)),
      receivers_(receivers),
      free_unknowns_(free_unknowns(*op_->discretisation)) {}

void Engine::start(IndexRange sources, int threads, int64_t end_of_loads) {
  marcher_.reset();
  members_.clear();
  for (int64_t member = 0; member < sources.count; ++member) members_.emplace_back(*op_);
  marcher_ = std::make_unique<Marcher>(*op_, threads, static_cast<int>(sources.count));
  load_.resize(sources.count * unknowns());
  first_source_ = sources.first;
  end_of_loads_ = end_of_loads;
  step_ = 0;
  use_distant_field(true);
}

void Engine::add_source(int64_t source, const Context& context, const SharedSource& part) {
  Member& member = members_[source - first_source_];
  member.excitation.add(context, part);
  member.loads.forget();
}

void Engine::run(const Context& context, int64_t steps, const OnDensity& on_density,
                 const Poll& poll, const OnGrowth& on_growth) {
  if (op_->discretisation->problem.marches())
    return march(context, steps, on_density, poll, on_growth);
  const int64_t end = step_ + steps;
  const std::vector<double> all =
      solve_all_at_once(*op_, *marcher_, members_.front().loads, end, context);
  for (; step_ < end; ++step_)
    on_density(first_source_, step_, std::span(all).subspan(step_ * unknowns(), unknowns()));
}

int64_t Engine::fill_loads(const Context& context, int64_t end) {
  // A block stops at the end of the data, so that every step that has data is taken.
  for (const Member& member : members_) end = std::min(end, member.loads.available_steps());
  // Blocks of this many numbers are long enough for the vector units, and take little memory.
  constexpr int64_t loads_in_block = 1 << 18;
  constexpr int64_t shortest_block = 16;
  const int64_t longest =
      std::clamp<int64_t>(loads_in_block / unknowns() / shortest_block * shortest_block,
                          shortest_block, block_steps.back());
  const int64_t steps = std::clamp<int64_t>(std::min(end, end_of_loads_) - step_, 1, longest);
  for (Member& member : members_) {
    member.block_of_loads.resize(steps * unknowns());
    member.loads.fill(context, step_, member.block_of_loads);
  }
  return steps;
}

void Engine::march(const Context& context, int64_t steps, const OnDensity& on_density,
                   const Poll& poll, const OnGrowth& on_growth) {
  const int64_t end = step_ + steps;
  IndexRange loaded{step_, 0};
  const auto load = [&] {
    if (step_ >= end_of_loads_) {
      std::ranges::fill(load_, 0.0);
      return std::span<const double>(load_);
    }
    if (step_ == loaded.end()) loaded = {step_, fill_loads(context, end)};
    auto next = load_.begin();
    for (const Member& member : members_)
      next = std::copy_n(&member.block_of_loads[(step_ - loaded.first) * unknowns()], unknowns(),
                         next);
    return std::span<const double>(load_);
  };
  for (; step_ < end; ++step_) {
    const std::span<const double> densities = marcher_->advance(std::cref(load), poll);
    for (int64_t member = 0; member < std::ssize(members_); ++member) {
      const auto density = densities.subspan(member * unknowns(), unknowns());
      on_density(first_source_ + member, step_, density);
      if (members_[member].growth.finds_growth(
              std::span(load_).subspan(member * unknowns(), unknowns()), density))
        on_growth(first_source_ + member);
    }
  }
}

void Engine::resume(int64_t step, std::span<const double> densities) {
  const int64_t first = step - std::ssize(densities) / unknowns();
  WallMemory& walls = marcher_->walls(0);
  op_->settings.context.processes.collectively([&] {
    if (!walls.empty() && first > 0 && (step_ < first || step_ > step))
      fail(TDBEM_ERROR_ARGUMENT,
           "walls that depend on frequency remember every step, so `density` "
           "must hold step 0 or the solver's present step ",
           step_, ", but it begins at step ", first);
  });
  marcher_->restart(step, densities);
  if (first == 0) std::ranges::fill(walls.state(), 0.0);
  for (int64_t past = first == 0 ? 0 : step_; !walls.empty() && past < step; ++past)
    walls.push(densities.subspan((past - first) * unknowns(), unknowns()));
  members_.front().growth.restart();
  step_ = step;
}

void Engine::run(const Context& context, int64_t steps, RecentSteps& recent, const Poll& poll,
                 const OnGrowth& on_growth) {
  context.processes.collectively([&] {
    set_threads(context.threads());
    for (RecentSteps::OfSource& source : recent.sources) {
      source.densities.reserve((recent.most_kept + steps) * free_unknowns_.size());
      source.densities.resize((recent.kept + steps) * free_unknowns_.size());
      source.walls.resize(marcher_->walls(0).state().size());
    }
  });
  const auto keep = [&](int64_t source, int64_t step, std::span<const double> density) {
    const int64_t row = recent.kept + step - recent.end;
    double* kept = &recent.sources[source - first_source_].densities[row * free_unknowns_.size()];
    for (const int32_t unknown : free_unknowns_) *kept++ = density[unknown];
  };
  run(context, steps, std::cref(keep), poll, on_growth);
}

void Engine::use_distant_field(bool uses) {
  if (uses != uses_distant_field_) shared_fields_.clear();
  uses_distant_field_ = uses;
}

void Engine::apply_filters(const Context& context, int64_t member, const RecentSteps& recent,
                           std::span<double> traces) {
  const int64_t steps = step_ - recent.end;
  const int64_t width = receivers_->width();
  std::span<const DistantTarget> distant;
  if (const auto& chosen = receivers_->distant(); chosen && uses_distant_field_)
    distant = chosen->targets;
  for (int64_t column = 0; const Receiver& receiver : receivers_->list()) {
    const int64_t first = std::exchange(column, column + receiver.count);
    const std::optional<Traces>& own = receiver.of(first_source_ + member);
    if (!own) continue;
    auto& fields = receiver.is_shared() ? shared_fields_ : members_[member].own_fields;
    if (!fields.contains(&receiver))
      fields.try_emplace(&receiver, *op_->discretisation, *own,
                         filtered_indices({first, receiver.count}, distant));
    Filtered& filtered = fields.at(&receiver);
    std::vector<double> values(steps * filtered.indices.size());
    filtered.field.evaluate(context, recent.end - recent.kept, recent.sources[member].densities,
                            {recent.end, steps}, values);
    auto value = values.begin();
    for (int64_t step = 0; step < steps; ++step)
      for (const int64_t index : filtered.indices) traces[step * width + first + index] = *value++;
  }
}

void Engine::receive(const Context& context, const RecentSteps& recent,
                     std::span<NewSamples> sources) {
  const int64_t steps = step_ - recent.end;
  const int64_t width = receivers_->width();
  const std::optional<DistantTraces>& distant = receivers_->distant();
  const bool has_distant = distant && uses_distant_field_;
  context.processes.collectively([&] {
    std::vector<DistantField::Channel> channels;
    for (int64_t member = 0; member < std::ssize(sources); ++member) {
      NewSamples& samples = sources[member];
      if (!samples.is_wanted) continue;
      samples.revised = has_distant ? distant->layout.provisional_samples() : 0;
      samples.values.assign((samples.revised + steps) * width, 0.0);
      apply_filters(context, member, recent, std::span(samples.values).last(steps * width));
      channels.push_back(
          {recent.sources[member].densities, &members_[member].arrivals, samples.values});
    }
    if (!has_distant) return;
    if (!distant_field_)
      distant_field_ =
          std::make_unique<DistantField>(*op_->discretisation, distant->layout, distant->sampling,
                                         distant->targets, free_unknowns_, context);
    distant_field_->evaluate(context, recent.end - recent.kept, {recent.end, steps}, channels);
  });
  for (NewSamples& samples : sources)
    if (samples.is_wanted) context.processes.sum(samples.values);
}

void Engine::commit(RecentSteps& recent) noexcept {
  const int64_t held = recent.kept + step_ - recent.end;
  recent.kept = std::min(held, recent.most_kept);
  recent.end = step_;
  for (int64_t member = 0; member < std::ssize(members_); ++member) {
    auto& [densities, walls] = recent.sources[member];
    densities.erase(densities.begin(),
                    densities.begin() + (held - recent.kept) * std::ssize(free_unknowns_));
    std::ranges::copy(marcher_->walls(member).state(), walls.begin());
  }
}

void Engine::resume(const RecentSteps& recent) {
  const int64_t steps = std::min(recent.kept, op_->last_lag);
  std::vector<double> past;
  op_->settings.context.processes.collectively([&] { past.resize(steps * load_.size()); });
  double* next = past.data();
  for (int64_t step = recent.kept - steps; step < recent.kept; ++step) {
    for (const RecentSteps::OfSource& source : recent.sources) {
      const double* kept = &source.densities[step * free_unknowns_.size()];
      for (const int32_t unknown : free_unknowns_) next[unknown] = *kept++;
      next += unknowns();
    }
  }
  marcher_->restart(recent.end, past);
  if (const std::optional<DistantTraces>& distant = receivers_->distant())
    use_distant_field(recent.kept >= std::min(recent.end, distant->steps_read));
  for (int64_t member = 0; member < std::ssize(members_); ++member)
    std::ranges::copy(recent.sources[member].walls, marcher_->walls(member).state().begin());
  step_ = recent.end;
}

}  // namespace tdbem
