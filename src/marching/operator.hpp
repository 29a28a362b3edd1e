#pragma once

#include <tdbem/operator.h>

#include <memory>

#include "assembly/assembly.hpp"
#include "marching/factorisation.hpp"
#include "marching/history.hpp"

namespace tdbem {

enum class StorageKind { packed = TDBEM_STORAGE_PACKED, suitesparse = TDBEM_STORAGE_SUITESPARSE };

/// See <tdbem/operator.h>.
struct OperatorSettings {
  Context context;
  Accuracy accuracy;
  StorageKind storage = StorageKind::packed;
  int64_t memory_limit = 0;
};

/// The assembled matrices of a problem.
struct Operator {
  Operator(std::shared_ptr<const Discretisation> problem, OperatorSettings chosen);

  /// Fills in all that follows `form`. All processes call it together.
  void assemble();

  /// The Galerkin matrix A_lag, whole and with the paper's signs. All processes ask together.
  [[nodiscard]] SparseMatrix matrix(int64_t lag) const;

  std::shared_ptr<const Discretisation> discretisation;
  OperatorSettings settings;
  WeakForm form;
  std::unique_ptr<const Storage> storage;

  /// The upper triangle of A_(-1), which has entries only if the problem does not march.
  SparseMatrix ahead;

  /// Of A_0 + 2 A_(-1), with the identity for the pinned unknowns.
  Factorisation factorisation;

  // Of all processes together, and for the Galerkin matrices.
  AssemblyCounts counts;
  int64_t bytes = 0;
  int64_t first_lag = 0;
  int64_t last_lag = 0;

 private:
  void add_up_counts();
  void factor();
};

}  // namespace tdbem
