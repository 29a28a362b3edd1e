#include "marching/all_at_once.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "linalg/gmres.hpp"
#include "support/error.hpp"
#include "support/memory_limit.hpp"

namespace tdbem {
namespace {

/// An abrupt end would send an error back in time that changes sign with every step. Over this many
/// extra steps the equations fade into those that march, which need no end.
constexpr int64_t extra_steps = 32;

/// Of the residual; that of the entries if it is less. The error is then far below the elements'.
constexpr double loosest_tolerance = 1e-8;

constexpr int64_t most_iterations = 2000;
constexpr int64_t longest_basis = 60;
constexpr int64_t shortest_basis = 8;
constexpr int64_t other_vectors = 5;
constexpr int64_t steps_per_fill = block_steps.back();

class Equations {
 public:
  Equations(const Operator& op, Marcher& marcher, int64_t steps)
      : op_(op),
        marcher_(marcher),
        unknowns_(op.discretisation->unknowns()),
        steps_(steps + extra_steps),
        densities_(steps_ * unknowns_),
        work_(unknowns_) {}

  /// Loads beyond the data of a source are continued along a straight line.
  std::vector<double> right_side(Loads& loads, const Context& context, const Poll& poll) const {
    std::vector<double> all(densities_.size());
    const int64_t wanted = steps_ - extra_steps;
    const int64_t available = loads.available_steps();
    const int64_t known = available < wanted ? wanted : std::min(steps_, available - 1);
    for (int64_t first = 0; first < known; first += steps_per_fill) {
      poll();
      const int64_t count = std::min(steps_per_fill, known - first);
      loads.fill(context, first, std::span(all).subspan(first * unknowns_, count * unknowns_));
    }
    if (known == 0)
      fail(TDBEM_ERROR_ARGUMENT, "hat functions need a source with data for two steps or more");
    for (int64_t at = known * unknowns_; at < std::ssize(all); ++at)
      all[at] = 2 * all[at - unknowns_] - (at < 2 * unknowns_ ? 0 : all[at - 2 * unknowns_]);
    for (int64_t at = 0; at < std::ssize(all); ++at)
      if (op_.discretisation->constrained[at % unknowns_]) all[at] = 0;
    return all;
  }

  /// Solves the equations that march.
  std::vector<double>& march(std::span<const double> loads, const Poll& poll) {
    marcher_.restart(0, {});
    const auto load = [&]() -> std::span<const double> {
      const int64_t step = marcher_.step();
      std::ranges::copy(loads.subspan(step * unknowns_, unknowns_), work_.begin());
      if (step > 0) symmetric_multiply_add(1, op_.ahead, density(step - 1), work_);
      return work_;
    };
    for (int64_t step = 0; step < steps_; ++step)
      std::ranges::copy(marcher_.advance(std::cref(load), poll), density(step).begin());
    return densities_;
  }

  /// The true equations applied to what `march` last gave for these loads.
  void apply_to_marched(std::span<const double> loads, std::span<double> result) {
    std::ranges::copy(loads, result.begin());
    for (int64_t step = 0; step + 1 < steps_; ++step) {
      for (int64_t i = 0; i < unknowns_; ++i)
        work_[i] =
            density(step + 1)[i] - 2 * density(step)[i] + (step > 0 ? density(step - 1)[i] : 0);
      const double left = std::min(1.0, static_cast<double>(steps_ - 1 - step) / extra_steps);
      const double fade = std::pow(std::sin(left * std::numbers::pi / 2), 2);
      symmetric_multiply_add(fade, op_.ahead, work_, result.subspan(step * unknowns_, unknowns_));
    }
  }

 private:
  std::span<double> density(int64_t step) {
    return std::span(densities_).subspan(step * unknowns_, unknowns_);
  }

  const Operator& op_;
  Marcher& marcher_;
  int64_t unknowns_;
  int64_t steps_;
  std::vector<double> densities_;
  std::vector<double> work_;
};

/// As long as the memory of every process allows.
int64_t basis_length(const Operator& op, int64_t steps) {
  const Processes& processes = op.settings.context.processes;
  int64_t allowed = allowed_bytes(op.settings.context.processes, op.settings.memory_limit);
  if (op.settings.memory_limit > 0) allowed = std::max<int64_t>(allowed - op.storage->bytes(), 0);
  const double vector_bytes = static_cast<double>(sizeof(double) * op.discretisation->unknowns()) *
                              (static_cast<double>(steps) + extra_steps);
  processes.collectively([&] {
    require_memory(vector_bytes * (shortest_basis + other_vectors), allowed,
                   text("solving for ", steps, " steps of hat functions at once"),
                   "take fewer steps, or dg1 elements, which march");
  });
  const double fitting = static_cast<double>(allowed) / vector_bytes - other_vectors;
  return static_cast<int64_t>(
      std::clamp<double>(std::ranges::min(value_of_each_process(processes, fitting / 2)),
                         shortest_basis, longest_basis));
}

}  // namespace

std::vector<double> solve_all_at_once(const Operator& op, Marcher& marcher, Loads& loads,
                                      int64_t steps, const Context& context) {
  const Processes& processes = context.processes;
  const double tolerance = std::min(loosest_tolerance, op.settings.accuracy.tolerance);
  const GmresSettings settings{tolerance, basis_length(op, steps), most_iterations};
  Progress progress(context, "iteration");
  double done = 0;
  const Poll poll = [&] { progress.report(done); };

  std::optional<Equations> equations;
  std::vector<double> right_side;
  processes.collectively(
      [&] { right_side = equations.emplace(op, marcher, steps).right_side(loads, context, poll); });
  const auto preconditioned = [&](std::span<const double> x, std::span<double> y,
                                  const GmresResult& so_far) {
    done = std::clamp(std::log(so_far.residual) / std::log(tolerance), done, 1.0);
    equations->march(x, poll);
    processes.collectively([&] { equations->apply_to_marched(x, y); });
  };
  const GmresResult result = gmres(std::cref(preconditioned), right_side, settings, processes);
  if (!(result.residual <= tolerance))
    fail(TDBEM_ERROR_NUMERICAL, "the iteration for hat functions did not converge: after ",
         result.iterations, " iterations the residual is ", result.residual, " where ", tolerance,
         " is needed; take a shorter time step, or dg1 elements, which march");
  std::vector<double> densities = std::move(equations->march(result.solution, poll));
  processes.collectively([&] { progress.report(1); });
  return densities;
}

}  // namespace tdbem
