#pragma once

#include "engine/frequency_system.hpp"
#include "engine/receivers.hpp"
#include "sources/harmonic_load.hpp"

namespace tdbem {

/// The densities of all sources at one frequency, as [source][free unknown].
using Densities = std::vector<Complex>;

/// Solves for all sources at single frequencies, with the matrices that marching would use.
class DirectSolver {
 public:
  /// The frequencies will reach up to `highest`. It does not communicate.
  DirectSolver(std::shared_ptr<const Operator> op, std::span<const Source> sources, double highest);

  [[nodiscard]] const Operator& op() const { return *op_; }

  /// The frequencies that all processes together solve side by side. They call it together.
  [[nodiscard]] int64_t frequencies_at_once(const Context& context) const;

  /// Shares the frequencies among the processes and their threads, and gives all results to each.
  std::vector<Densities> solve(std::span<const double> frequencies, const Context& context,
                               const Poll& poll);

 private:
  /// As many as there are threads, if there is room for their matrices on all processes.
  [[nodiscard]] int64_t matrices_at_once(const Context& context) const;
  void solve_one(double frequency, DenseSymmetric& matrix, Densities& densities,
                 const Poll& poll) const;

  std::shared_ptr<const Operator> op_;
  FrequencySystem system_;
  HarmonicLoads loads_;
  int64_t sources_;
  std::vector<int32_t> free_unknowns_;
  std::vector<DenseSymmetric> matrices_;
};

}  // namespace tdbem
