#include "marching/marcher.hpp"

#include <algorithm>
#include <cmath>

#include "support/error.hpp"

namespace tdbem {

Marcher::Marcher(const Operator& op, int threads)
    : op_(op),
      history_(op.storage->make_history()),
      density_(op.discretisation->unknowns()),
      scratch_(density_.size()) {
  set_threads(threads);
  for (int64_t unknown = 0; unknown < std::ssize(density_); ++unknown)
    if (op.discretisation->pinned[unknown]) pinned_.push_back(unknown);
}

void Marcher::restart(int64_t step, std::span<const double> densities) {
  history_->restart(step, densities);
  step_ = step;
}

std::span<const double> Marcher::advance(const std::function<std::span<const double>()>& load,
                                         const Poll& poll) {
  const Processes& processes = op_.settings.context.processes;
  const auto find_residual = [&] {
    poll();
    const std::span<const double> given = load();
    history_->apply(step_, density_, poll);
    // One process's load counts, so that all go on with the same numbers.
    const double share = processes.rank() == 0 ? 1 : 0;
    for (size_t unknown = 0; unknown < density_.size(); ++unknown)
      density_[unknown] = share * given[unknown] - density_[unknown];
  };
  processes.together(std::cref(find_residual));
  processes.sum(density_);

  for (const int64_t unknown : pinned_) density_[unknown] = 0;
  op_.factorisation.solve(density_, scratch_);
  if (!std::ranges::all_of(density_, [](double value) { return std::isfinite(value); }))
    fail(TDBEM_ERROR_NUMERICAL, "the density of step ", step_,
         " is not finite: the source is too strong, or the entries are too inexact for a stable "
         "run");
  history_->push(step_++, density_);
  return density_;
}

}  // namespace tdbem
