#pragma once

#include "response/transfer_function.hpp"

namespace tdbem {

/// That of a source that was solved for.
using SolvedFunction = std::function<TransferFunction(int64_t source, int64_t trace)>;

/// The integrals of each solved source's pressure times each velocity, at one frequency.
struct ImpedanceMatrix {
  int64_t receivers = 0;        ///< As ForceReceivers counts them.
  std::vector<Complex> values;  ///< [source][receiver]

  [[nodiscard]] Complex at(int64_t source, int64_t receiver) const {
    return values[source * receivers + receiver];
  }
};

/// Calls `use(line, matrix)` for each frequency in turn. The plan must have forces.
void for_each_impedance_matrix(const Plan& plan, const SolvedFunction& solved,
                               std::span<const double> frequencies,
                               const std::function<void(size_t, ImpedanceMatrix)>& use);

/// The directions for the power of a problem and its images, up to a frequency. A room has none.
SphereRule sphere_rule_for(const Problem& problem, double highest);

}  // namespace tdbem
