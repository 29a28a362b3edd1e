#include "marching/marcher.hpp"

#include <algorithm>
#include <cmath>
#include <exception>

#include "support/error.hpp"

namespace tdbem {
namespace {

/// Replaces the residuals of some sources by their densities.
void solve_first_matrix(const Operator& op, std::span<const int64_t> constrained,
                        std::span<double> values, std::span<double> scratch) {
  const int64_t unknowns = op.discretisation->unknowns();
  for (int64_t first = 0; first < std::ssize(values); first += unknowns) {
    const std::span<double> own = values.subspan(first, unknowns);
    for (const int64_t unknown : constrained) own[unknown] = 0;
    if (op.junctions.empty()) continue;
    std::ranges::copy(own, scratch.begin());
    op.junctions.restrict_to(scratch, own);
  }
  op.factorisation.solve(values, std::ssize(values) / unknowns, scratch);
  for (int64_t first = 0; !op.junctions.empty() && first < std::ssize(values); first += unknowns) {
    const std::span<double> own = values.subspan(first, unknowns);
    std::ranges::copy(own, scratch.begin());
    op.junctions.prolong(scratch, own);
  }
}

}  // namespace

Marcher::Marcher(const Operator& op, int threads, int sources)
    : op_(op),
      history_(op.storage->make_history(sources)),
      message_(sources * op.discretisation->unknowns() + 1),
      scratch_(sources * Factorisation::scratch_for(op.discretisation->unknowns())) {
  set_threads(threads);
  for (int source = 0; source < sources; ++source) walls_.emplace_back(*op.discretisation);
  for (int64_t unknown = 0; unknown < op.discretisation->unknowns(); ++unknown)
    if (op.discretisation->constrained[unknown]) constrained_.push_back(unknown);
}

void Marcher::restart(int64_t step, std::span<const double> densities) {
  op_.settings.context.processes.collectively([&] { history_->restart(step, densities); });
  step_ = step;
}

std::span<const double> Marcher::advance(const StepLoad& load, const Poll& poll) {
  const std::span<double> density = residual(load, poll);
  solve(density);
  if (!std::ranges::all_of(density, [](double value) { return std::isfinite(value); }))
    fail(TDBEM_ERROR_NUMERICAL, "the density of step ", step_,
         " is not finite: the source is too strong, or the entries are too inexact for a stable "
         "run");
  accept(density, density);
  return density;
}

std::span<double> Marcher::residual(const StepLoad& load, const Poll& poll) {
  const Processes& processes = op_.settings.context.processes;
  const std::span<double> rest = std::span(message_).first(message_.size() - 1);
  const int64_t unknowns = op_.discretisation->unknowns();
  history_->prepare(poll);
  std::exception_ptr failure;
  try {
    poll();
    const std::span<const double> given = load();
    history_->apply(step_, rest, poll);
    // One process's load counts, so that all go on with the same numbers.
    const double share = processes.rank() == 0 ? 1 : 0;
    for (int64_t source = 0; share > 0 && source < std::ssize(walls_); ++source)
      walls_[source].add_to(rest.subspan(source * unknowns, unknowns));
    for (size_t unknown = 0; unknown < rest.size(); ++unknown)
      rest[unknown] = share * given[unknown] - rest[unknown];
  } catch (...) {
    failure = std::current_exception();
  }
  message_.back() = failure ? 1 : 0;
  processes.sum(message_);
  if (message_.back() != 0) {
    processes.collectively([&] {
      if (failure) std::rethrow_exception(failure);
    });
  }
  return rest;
}

void Marcher::solve(std::span<double> values) {
  const int64_t unknowns = op_.discretisation->unknowns();
  const auto sources = static_cast<int>(walls_.size());
  in_parts(std::min(threads_, sources), sources, [&](int64_t first, int64_t end) {
    const int64_t room = Factorisation::scratch_for(unknowns);
    solve_first_matrix(op_, constrained_,
                       values.subspan(first * unknowns, (end - first) * unknowns),
                       std::span(scratch_).subspan(first * room, (end - first) * room));
  });
}

void Marcher::accept(std::span<const double> density, std::span<const double> for_walls) noexcept {
  const int64_t unknowns = op_.discretisation->unknowns();
  for (int64_t source = 0; source < std::ssize(walls_); ++source)
    walls_[source].push(for_walls.subspan(source * unknowns, unknowns));
  history_->push(step_++, density);
}

}  // namespace tdbem
