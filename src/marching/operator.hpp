#pragma once

#include <memory>

#include "history/storage.hpp"
#include "linalg/factorisation.hpp"
#include "linalg/prolongation.hpp"

namespace tdbem {

/// The assembled matrices of a problem.
struct Operator {
  Operator(std::shared_ptr<const Discretisation> problem, OperatorSettings chosen);

  /// Fills in all that follows `form`. All processes call it together.
  void assemble();

  /// The Galerkin matrix A_lag, whole and with the paper's signs. All processes ask together.
  [[nodiscard]] SparseMatrix matrix(int64_t lag) const;

  [[nodiscard]] int64_t local_bytes() const;

  /// With fewer than `last_lag`, as earlier releases kept, the rounding is not that of a run that
  /// never stopped.
  [[nodiscard]] int64_t fewest_steps_to_resume() const;

  /// What a user can do about a solution that grows.
  [[nodiscard]] const char* advice_on_growth() const;

  std::shared_ptr<const Discretisation> discretisation;
  OperatorSettings settings;
  WeakForm form;
  std::unique_ptr<const Storage> storage;
  /// For each subdomain, in the frequency domain, in place of the storage and the next three
  /// members.
  std::vector<Tiles> tiles;

  /// The upper triangle of A_(-1), which has entries only if the problem does not march.
  SparseMatrix ahead;

  /// Gives the unknowns at junctions that depend on others; empty if none does. The storage knows
  /// nothing of it.
  Prolongation junctions;

  /// Of A_0 + 2 A_(-1), with the identity for the unknowns that are constrained or dependent.
  Factorisation factorisation;

  // Of all processes together, and for the Galerkin matrices.
  AssemblyCounts counts;
  int64_t bytes = 0;
  int64_t first_lag = 0;
  int64_t last_lag = 0;

 private:
  void assemble_for_frequencies();
  void add_up_counts();
  void factor();
};

}  // namespace tdbem
