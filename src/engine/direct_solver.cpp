#include "engine/direct_solver.hpp"

#include "support/error.hpp"
#include "support/memory_limit.hpp"

namespace tdbem {

DirectSolver::DirectSolver(std::shared_ptr<const Operator> op, std::span<const Source> sources,
                           double highest)
    : op_(std::move(op)),
      system_(*op_, highest),
      loads_(*op_->discretisation, sources, highest),
      sources_(std::ssize(sources)),
      free_unknowns_(free_unknowns(*op_->discretisation)) {}

int64_t DirectSolver::matrices_at_once(const Context& context) const {
  const Processes& processes = context.processes;
  const int64_t limit = op_->settings.memory_limit;
  const int64_t free = allowed_bytes(processes, limit) - (limit > 0 ? op_->local_bytes() : 0);
  // With several processes, a further matrix takes the sums that others will factor.
  const double spare = processes.size() > 1 ? 1 : 0;
  const auto size = static_cast<double>(system_.size());
  const double each = dense_bytes(size) + sizeof(Complex) * size * static_cast<double>(sources_);
  processes.collectively([&] {
    require_memory((1 + spare) * each, free, text("the dense matrix of ", size, " unknowns"),
                   "use --solver marching, or fewer faces");
  });
  constexpr double usable_share = 0.8;
  const double fit = std::clamp(std::floor(usable_share * static_cast<double>(free) / each) - spare,
                                1.0, static_cast<double>(context.threads()));
  return std::llround(std::ranges::min(value_of_each_process(processes, fit)));
}

int64_t DirectSolver::frequencies_at_once(const Context& context) const {
  return context.processes.size() *
         (matrices_.empty() ? matrices_at_once(context) : std::ssize(matrices_) - 1);
}

void DirectSolver::solve_one(double frequency, DenseSymmetric& matrix, Densities& densities,
                             const Poll& poll) const {
  const std::vector<FaceAdmittances> walls = system_.walls_at(frequency);
  system_.add_walls(frequency, walls, matrix);
  matrix.factor(poll, system_.prescribed_rows());
  const int64_t size = system_.size();
  std::vector<Complex> sides(sources_ * size);
  std::vector<Complex> load(op_->discretisation->unknowns());
  for (int64_t source = 0; source < sources_; ++source) {
    poll();
    loads_.fill(source, frequency, walls, load);
    system_.restrict_load(load, std::span(sides).subspan(source * size, size));
  }
  matrix.solve(sides);
  if (!std::ranges::all_of(sides, [](Complex value) { return std::isfinite(std::abs(value)); }))
    fail(TDBEM_ERROR_NUMERICAL, "the density at the frequency ", frequency, " is not finite");
  auto next = densities.begin();
  for (int64_t source = 0; source < sources_; ++source)
    for (const int32_t unknown : free_unknowns_)
      *next++ = system_.value_of(unknown, std::span(sides).subspan(source * size, size));
}

std::vector<Densities> DirectSolver::solve(std::span<const double> frequencies,
                                           const Context& context, const Poll& poll) {
  const Processes& processes = context.processes;
  const bool is_shared = processes.size() > 1;
  const int64_t at_once = frequencies_at_once(context) / processes.size();
  std::vector<Densities> results;
  processes.collectively([&] {
    matrices_.resize(at_once + 1);
    results.assign(frequencies.size(), Densities(sources_ * free_unknowns_.size()));
  });
  const int64_t count = std::ssize(frequencies);
  for (int64_t first = 0; first < count; first += at_once * processes.size()) {
    std::vector<int64_t> own;
    for (int64_t i = first; i < std::min(first + at_once * processes.size(), count); ++i) {
      const bool is_own = i % processes.size() == processes.rank();
      DenseSymmetric& matrix = is_own ? matrices_[own.size()] : matrices_.back();
      processes.collectively([&] {
        if (is_own) own.push_back(i);
        if (is_shared) system_.sum_tiles(frequencies[i], matrix, poll);
      });
      if (is_shared) processes.sum(matrix.numbers());
    }
    processes.collectively([&] {
      // A thread for each frequency is quickest, unless that leaves most of them idle.
      const bool is_side_by_side = 2 * std::ssize(own) > context.threads();
      const BlasThreads blas(is_side_by_side ? 1 : context.threads());
      parallel_for_polled(is_side_by_side ? context.threads() : 1, std::ssize(own), poll,
                          [&](int64_t task, int, const Poll& own_poll) {
                            const double frequency = frequencies[own[task]];
                            if (!is_shared) system_.sum_tiles(frequency, matrices_[task], own_poll);
                            solve_one(frequency, matrices_[task], results[own[task]], own_poll);
                          });
    });
  }
  for (Densities& densities : results) processes.sum(real_numbers_of(densities));
  return results;
}

}  // namespace tdbem
