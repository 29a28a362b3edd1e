#include "sources/loads.hpp"

#include <algorithm>

namespace tdbem {

void Loads::fill(const Context& context, int64_t first_step, std::span<double> loads) {
  const int64_t unknowns = discretisation_.unknowns();
  if (form_.summed && at_start_.empty()) {
    std::vector<double> pressure(unknowns);
    excitation_.integrate(context, Datum::pressure, discretisation_.problem.space(), 0, 1,
                          pressure);
    at_start_ = std::move(pressure);
  }
  std::ranges::fill(loads, 0.0);
  for (const Datum datum :
       {Datum::pressure, Datum::mean_pressure, Datum::mean_flux, Datum::flux_jump})
    for (const Space space : {Space::p0, Space::p1}) add(context, datum, space, first_step, loads);
  for (int64_t start = 0; form_.summed && start < std::ssize(loads); start += unknowns)
    for (int64_t unknown = 0; unknown < unknowns; ++unknown)
      loads[start + unknown] -= at_start_[unknown];
}

/// Adds all terms that read the same moments, which are computed once.
void Loads::add(const Context& context, Datum datum, Space space, int64_t first_step,
                std::span<double> loads) {
  std::vector<LoadTerm> terms;
  for (const LoadTerm& term : form_.loads)
    if (term.datum == datum && discretisation_.components[term.row].space == space)
      terms.push_back(term);
  if (terms.empty()) return;

  const auto [earliest, latest] = std::ranges::minmax(terms, {}, &LoadTerm::shift);
  const int64_t unknowns = discretisation_.unknowns();
  const int64_t size = discretisation_.size(space);
  const int64_t steps = std::ssize(loads) / unknowns;
  const int64_t sampled = steps + latest.shift - earliest.shift;
  moments_.resize(sampled * size);
  excitation_.integrate(context, datum, space, first_step + earliest.shift, sampled, moments_);
  for (const LoadTerm& term : terms) {
    for (int64_t step = 0; step < steps; ++step) {
      double* target = &loads[step * unknowns + discretisation_.components[term.row].offset];
      const double* source = &moments_[(step + term.shift - earliest.shift) * size];
      for (int64_t dof = 0; dof < size; ++dof) target[dof] += term.weight * source[dof];
    }
  }
}

}  // namespace tdbem
