#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "integration/integrands.hpp"
#include "support/vec3.hpp"

namespace tdbem {

/// Two panels by their numbers: x runs over the first and y over the second.
struct PanelPair {
  int32_t x = 0;
  int32_t y = 0;
};

/// The integrals of a list of pairs.
struct PairTable {
  Integrands integrands;
  std::vector<RadiusRange> ranges;
  std::vector<int64_t> starts;  ///< Of each pair in `values`, and then their end.
  std::vector<double> values;   ///< For each pair, [radius][integrand].
  int64_t hulls = 0;            ///< That the paper's quadrature integrated over.

  [[nodiscard]] std::span<const double> of(size_t pair) const {
    return {values.begin() + starts[pair], values.begin() + starts[pair + 1]};
  }
};

/// Integrates pairs of panels at the multiples of a step length. Each thread needs its own; copies
/// share the panels. A pair's result does not depend on the other pairs, beyond the tolerance.
class PairIntegrator {
 public:
  PairIntegrator(std::vector<Polygon> panels, double step_length, Integrands integrands,
                 Accuracy accuracy);

  /// A copy that leaves the dipoles out. The other integrands keep their places.
  [[nodiscard]] PairIntegrator without_dipoles() const;

  /// A copy for entries that the fast history's window will weaken, and end at the distance
  /// `reach`. The integrals over a whole pair keep the tolerance. At the radii that cut a pair, the
  /// tolerance grows as the window falls: see `cut_tolerance` in product_rule.hpp.
  [[nodiscard]] PairIntegrator windowed(double reach) const;

  /// The ranges that `integrate` would give, at a small part of its cost.
  void find_ranges(std::span<const PanelPair> pairs, std::span<RadiusRange> ranges) const;

  /// Overwrites `table`. Lists of a thousand pairs or more keep the vector units full.
  /// Throws TDBEM_ERROR_ACCURACY, naming the panels, if a pair cannot reach the tolerance.
  void integrate(std::span<const PanelPair> pairs, PairTable& table) const;

 private:
  struct Setup;
  std::shared_ptr<const Setup> setup_;
  Integrands integrands_;
  double window_reach_ = 0;
};

}  // namespace tdbem
