#pragma once

#include "potentials/potential.hpp"

namespace tdbem {

/// The field of a subdomain's layers at a PointTarget or a FarTarget, times a factor. The field of
/// a surface's images is its own at the images of the target.
template <class Target>
struct FieldTerm {
  int32_t subdomain = 0;
  Target target;
  double factor = 1;
};

/// Gives sums of such fields, as filters over the unknowns of the whole, which must outlive it.
class SubdomainPotentials {
 public:
  /// For `faces`, see Potential.
  SubdomainPotentials(const Discretisation& whole, Sampling sampling,
                      const std::vector<bool>& faces);

  /// See Potential::lags.
  [[nodiscard]] LagBounds lags(int64_t first_shell, int64_t last_shell) const;

  /// Any thread may call it.
  template <class Target>
  [[nodiscard]] Filter filter(const std::vector<FieldTerm<Target>>& terms) const;

 private:
  const Discretisation& whole_;
  std::vector<double> taps_ = {1};  ///< That turn the potentials' samples into the wanted ones.
  std::vector<Potential> potentials_;
};

}  // namespace tdbem
