#include "formulation/branch_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tdbem {
namespace {

/// Each branch costs time in every step.
constexpr size_t most_branches = 16;
/// A branch must take this share off the cost, or it would only follow noise.
constexpr double least_gain_of_branch = 0.05;

constexpr int most_adjustments = 60;
constexpr std::array<double Branch::*, 3> branch_parts = {&Branch::mass, &Branch::resistance,
                                                          &Branch::stiffness};

double inner_product(const FitResidual& a, const FitResidual& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// A sample's residual, and how it changes with the admittance.
struct Linearised {
  Linearised(const FitSample& sample, std::complex<double> admittance)
      : value(sample.residual(admittance)) {
    const double step = 1e-7 * (1e-3 + std::abs(admittance));
    by_real = sample.residual(admittance + step);
    by_imaginary = sample.residual(admittance + std::complex(0.0, step));
    for (size_t i = 0; i < value.size(); ++i) {
      by_real[i] = (by_real[i] - value[i]) / step;
      by_imaginary[i] = (by_imaginary[i] - value[i]) / step;
    }
  }

  [[nodiscard]] FitResidual change(std::complex<double> by) const {
    FitResidual result{};
    for (size_t i = 0; i < result.size(); ++i)
      result[i] = by.real() * by_real[i] + by.imag() * by_imaginary[i];
    return result;
  }

  FitResidual value;
  FitResidual by_real{};
  FitResidual by_imaginary{};
};

/// Solves (matrix + damping I) x = right, for a symmetric matrix that is not indefinite.
std::vector<double> solve_damped(std::vector<double> matrix, std::vector<double> right,
                                 double damping) {
  const size_t n = right.size();
  for (size_t i = 0; i < n; ++i) matrix[i * n + i] += damping;
  for (size_t pivot = 0; pivot < n; ++pivot) {
    for (size_t row = pivot + 1; row < n; ++row) {
      const double factor = matrix[row * n + pivot] / matrix[pivot * n + pivot];
      for (size_t k = pivot; k < n; ++k) matrix[row * n + k] -= factor * matrix[pivot * n + k];
      right[row] -= factor * right[pivot];
    }
  }
  for (size_t row = n; row-- > 0;) {
    for (size_t k = row + 1; k < n; ++k) right[row] -= matrix[row * n + k] * right[k];
    right[row] /= matrix[row * n + row];
  }
  return right;
}

class BranchFit {
 public:
  explicit BranchFit(std::span<const FitSample> samples) : samples_(samples) {}

  std::vector<Branch> run(const std::function<bool(const Material&)>& is_close_enough) {
    Material best;
    for (double cost = cost_of(best); best.branches.size() < most_branches;) {
      if (!best.branches.empty() && is_close_enough(best)) break;
      Material longer = best;
      double least = (1 - least_gain_of_branch) * cost;
      for (const Branch& branch : candidates(best)) {
        Material tried = best;
        tried.branches.push_back(branch);
        if (const double own = adjust(tried); own < least) {
          longer = std::move(tried);
          least = own;
        }
      }
      if (longer.branches.size() == best.branches.size()) break;
      best = std::move(longer);
      cost = least;
    }
    return best.branches;
  }

 private:
  [[nodiscard]] double cost_of(const Material& material) const {
    double cost = 0;
    for (const FitSample& sample : samples_) {
      const FitResidual residual = sample.residual(material.admittance(sample.frequency));
      cost += inner_product(residual, residual);
    }
    return cost;
  }

  [[nodiscard]] std::vector<Linearised> linearised(const Material& material) const {
    std::vector<Linearised> all;
    all.reserve(samples_.size());
    for (const FitSample& sample : samples_)
      all.emplace_back(sample, material.admittance(sample.frequency));
    return all;
  }

  /// A resonance between two samples would be fitted to nothing.
  void widen(Branch& branch) const {
    if (branch.mass == 0 || branch.stiffness == 0) return;
    const double centre = std::sqrt(branch.stiffness / branch.mass) / (2 * std::numbers::pi);
    const FitSample& nearest = *std::ranges::min_element(samples_, {}, [&](const FitSample& one) {
      return std::max(one.frequency / centre, centre / one.frequency);
    });
    branch.resistance = std::max(branch.resistance,
                                 nearest.least_width * std::sqrt(branch.mass * branch.stiffness));
  }

  /// Of each kind of branch, the one that promises most: a resistance, a low pass, a high pass, and
  /// resonances of several widths.
  [[nodiscard]] std::vector<Branch> candidates(const Material& material) const {
    constexpr std::array<std::array<double, 2>, 6> kinds = {
        {{0, 0}, {1, 0}, {0, 1}, {1, 1}, {4, 4}, {16, 16}}};
    const std::vector<Linearised> slopes = linearised(material);
    std::vector<Branch> found;
    for (const auto& [mass, stiffness] : kinds) {
      Branch best;
      double best_gain = 0;
      for (const FitSample& centre : samples_.first(mass + stiffness == 0 ? 1 : samples_.size())) {
        const double omega = 2 * std::numbers::pi * centre.frequency;
        Branch branch{mass / omega, 1, stiffness * omega};
        widen(branch);
        double along = 0;
        double square = 0;
        for (size_t i = 0; i < samples_.size(); ++i) {
          const FitResidual change = slopes[i].change(branch.admittance(samples_[i].frequency));
          along -= inner_product(change, slopes[i].value);
          square += inner_product(change, change);
        }
        if (!(along > 0 && along * along > best_gain * square)) continue;
        best_gain = along * along / square;
        for (const auto part : branch_parts) best.*part = branch.*part * square / along;
      }
      if (best_gain > 0) found.push_back(best);
    }
    return found;
  }

  /// Gauss and Newton's equations for the logarithms of all parts. One that is zero stays so.
  void normal_equations(const Material& material, std::vector<double>& matrix,
                        std::vector<double>& right) const {
    const size_t n = branch_parts.size() * material.branches.size();
    matrix.assign(n * n, 0);
    right.assign(n, 0);
    const std::vector<Linearised> slopes = linearised(material);
    std::vector<FitResidual> changes;
    for (size_t i = 0; i < samples_.size(); ++i) {
      const std::complex s(0.0, 2 * std::numbers::pi * samples_[i].frequency);
      changes.clear();
      for (const Branch& branch : material.branches) {
        const std::complex<double> own = branch.admittance(samples_[i].frequency);
        for (const auto part :
             {branch.mass * s, std::complex(branch.resistance), branch.stiffness / s})
          changes.push_back(slopes[i].change(-own * own * part));
      }
      for (size_t row = 0; row < n; ++row) {
        right[row] -= inner_product(changes[row], slopes[i].value);
        for (size_t k = 0; k < n; ++k)
          matrix[row * n + k] += inner_product(changes[row], changes[k]);
      }
    }
  }

  /// Gives the cost that is left.
  double adjust(Material& material) const {
    constexpr double greatest_damping = 1e6;
    constexpr double least_gain_of_step = 1e-3;
    double cost = cost_of(material);
    double damping = 0.1;  // Relative to the cost.
    std::vector<double> matrix;
    std::vector<double> right;
    for (int round = 0; round < most_adjustments && cost > 1e-28; ++round) {
      normal_equations(material, matrix, right);
      const double before = cost;
      for (; cost == before && damping < greatest_damping; damping *= 4) {
        const std::vector<double> step = solve_damped(matrix, right, damping * cost + 1e-14);
        Material tried = material;
        auto change = step.begin();
        for (Branch& branch : tried.branches) {
          for (const auto part : branch_parts)
            branch.*part *= std::exp(std::clamp(*change++, -1., 1.));
          widen(branch);
        }
        if (const double own = cost_of(tried); own < cost) {
          material = std::move(tried);
          cost = own;
          damping /= 16;
        }
      }
      if (cost > (1 - least_gain_of_step) * before) break;
    }
    return cost;
  }

  std::span<const FitSample> samples_;
};

}  // namespace

std::vector<Branch> fit_branches(std::span<const FitSample> samples,
                                 const std::function<bool(const Material&)>& is_close_enough) {
  return BranchFit(samples).run(is_close_enough);
}

}  // namespace tdbem
