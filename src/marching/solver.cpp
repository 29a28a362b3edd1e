#include "marching/solver.hpp"

#include <algorithm>

#include "marching/all_at_once.hpp"
#include "support/error.hpp"

namespace tdbem {

Solver::Solver(std::shared_ptr<const Operator> op, Excitation& excitation)
    : op_(std::move(op)),
      context_(op_->settings.context),
      loads_(*op_->discretisation, op_->form, excitation),
      marcher_(std::make_unique<Marcher>(*op_, context_.threads())),
      growth_(op_->discretisation->unknowns()) {}

void Solver::set_context(const Context& context) {
  marcher_->set_threads(context.threads());
  context_ = context;
  context_.processes = op_->settings.context.processes;
}

void Solver::run(int64_t steps, std::span<double> densities) {
  if (steps == 0) return;
  if (op_->discretisation->problem.marches()) return march(steps, densities);
  const std::vector<double> all =
      solve_all_at_once(*op_, *marcher_, loads_, steps_ + steps, context_);
  std::copy_n(all.begin() + steps_ * op_->discretisation->unknowns(), densities.size(),
              densities.begin());
  steps_ += steps;
}

void Solver::march(int64_t steps, std::span<double> densities) {
  const int64_t unknowns = op_->discretisation->unknowns();
  const int64_t first = steps_;
  const int64_t end = first + steps;
  Progress progress(context_, "marching");
  const auto report = [&] {
    progress.report(static_cast<double>(steps_ - first) / static_cast<double>(steps));
  };

  int64_t loaded_from = first;
  int64_t loaded_until = first;
  const auto load = [&] {
    if (steps_ == loaded_until) {
      // A block stops at the end of the data, so that every step that has data is taken.
      const int64_t left = std::min(end, loads_.available_steps()) - steps_;
      const int64_t count = std::clamp<int64_t>(left, 1, block_steps.back());
      block_of_loads_.resize(count * unknowns);
      loads_.fill(context_, steps_, block_of_loads_);
      loaded_from = steps_;
      loaded_until = steps_ + count;
    }
    return std::span<const double>(&block_of_loads_[(steps_ - loaded_from) * unknowns], unknowns);
  };

  bool grows = false;
  while (steps_ < end) {
    const std::span<const double> density = marcher_->advance(std::cref(load), std::cref(report));
    if (!densities.empty()) std::ranges::copy(density, &densities[(steps_ - first) * unknowns]);
    grows = growth_.finds_growth(load(), density) || grows;
    ++steps_;
  }
  const auto conclude = [&] {
    if (grows) warn_of_growth();
    report();
  };
  context_.processes.collectively(std::cref(conclude));
}

void Solver::warn_of_growth() const {
  context_.warn(
      text("the solution grows although the source has ended, and is wrong from before "
           "t = ",
           static_cast<double>(steps_) * op_->discretisation->problem.time_step(),
           " on: ", op_->advice_on_growth()));
}

void Solver::resume(int64_t steps, std::span<const double> densities) {
  const int64_t unknowns = op_->discretisation->unknowns();
  const int64_t first = steps - std::ssize(densities) / unknowns;
  WallMemory& walls = marcher_->walls(0);
  context_.processes.collectively([&] {
    if (!walls.empty() && first > 0 && (steps_ < first || steps_ > steps))
      fail(TDBEM_ERROR_ARGUMENT,
           "walls that depend on frequency remember every step, so `density` "
           "must hold step 0 or the solver's present step ",
           steps_, ", but it begins at step ", first);
  });
  marcher_->restart(steps, densities);
  if (first == 0) std::ranges::fill(walls.state(), 0.0);
  for (int64_t step = first == 0 ? 0 : steps_; !walls.empty() && step < steps; ++step)
    walls.push(densities.subspan((step - first) * unknowns, unknowns));
  growth_.restart();
  steps_ = steps;
}

}  // namespace tdbem
