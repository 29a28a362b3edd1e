#include "potentials/subdomain_potentials.hpp"

#include <algorithm>

namespace tdbem {

SubdomainPotentials::SubdomainPotentials(const Discretisation& whole, Sampling sampling,
                                         const std::vector<bool>& faces)
    : whole_(whole) {
  // The monopoles jump from step to step. At an instant that ripple does not cancel between two
  // fluids, and would swamp a weak echo. So the value is found from the last four steps' means.
  if (sampling == Sampling::instant && std::ranges::any_of(whole.subdomains, &Subdomain::is_weak)) {
    sampling = Sampling::step_mean;
    taps_ = {25.0 / 12, -23.0 / 12, 13.0 / 12, -3.0 / 12};
  }
  if (whole.subdomains.empty()) potentials_.emplace_back(whole, sampling, faces);
  for (const Subdomain& subdomain : whole.subdomains) {
    std::vector<bool> own;
    for (size_t i = 0; !faces.empty() && i < subdomain.faces.size(); ++i)
      own.push_back(faces[subdomain.faces[i]]);
    potentials_.emplace_back(*subdomain.discretisation, sampling, own);
  }
}

// All subdomains have the same functions of time.
LagBounds SubdomainPotentials::lags(int64_t first_shell, int64_t last_shell) const {
  return potentials_[0].lags(first_shell, last_shell + std::ssize(taps_) - 1);
}

template <class Target>
Filter SubdomainPotentials::filter(const std::vector<FieldTerm<Target>>& terms) const {
  if (terms.size() == 1 && whole_.subdomains.empty()) return potentials_[0].filter(terms[0].target);
  Filter sum;
  for (const auto& [subdomain, target, factor] : terms) {
    const Filter own = potentials_[subdomain].filter(target);
    const double* next = own.weights.data();
    for (Filter::Segment segment : own.segments) {
      const std::span weights(next, segment.count);
      next += segment.count;
      double scale = factor;
      if (!whole_.subdomains.empty()) {
        scale *= whole_.subdomains[subdomain].factors[segment.series];
        segment.series = whole_.subdomains[subdomain].unknowns[segment.series];
      }
      if (scale == 0) continue;
      segment.count += static_cast<int32_t>(taps_.size()) - 1;
      sum.segments.push_back(segment);
      const size_t first = sum.weights.size();
      sum.weights.resize(first + segment.count);
      for (size_t tap = 0; tap < taps_.size(); ++tap)
        for (size_t i = 0; i < weights.size(); ++i)
          sum.weights[first + tap + i] += scale * taps_[tap] * weights[i];
    }
  }
  return sum;
}

template Filter SubdomainPotentials::filter(const std::vector<FieldTerm<PointTarget>>&) const;
template Filter SubdomainPotentials::filter(const std::vector<FieldTerm<FarTarget>>&) const;

}  // namespace tdbem
