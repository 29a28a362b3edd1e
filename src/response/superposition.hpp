#pragma once

#include <map>
#include <mutex>

#include "response/elastic_modes.hpp"

namespace tdbem {

/// Each load case as a sum of the sources that were solved for: its own, and then the loaded
/// ones. Its functions need those results. Any thread may call them.
class Superposition {
 public:
  /// [frequency][source of the load case]
  using Weights = std::vector<std::vector<Complex>>;

  /// The plan must outlive it.
  Superposition(const Plan& plan, SolvedFunction solved)
      : plan_(plan), solved_(std::move(solved)) {}

  [[nodiscard]] std::vector<int64_t> sources_of(int64_t load_case) const;
  [[nodiscard]] Weights weights(int64_t load_case, std::span<const double> frequencies) const;

  /// Gives [receiving load case][frequency], with NaN for the waves.
  [[nodiscard]] std::vector<Complex> impedances(int64_t load_case,
                                                std::span<const double> frequencies) const;
  /// What all of its motion puts into the fluid.
  [[nodiscard]] std::vector<double> input_power(int64_t load_case,
                                                std::span<const double> frequencies) const;
  /// The integral of its squared normal velocity.
  [[nodiscard]] std::vector<double> square_integrals(int64_t load_case,
                                                     std::span<const double> frequencies) const;

  [[nodiscard]] const std::vector<Resonance>& wet_modes() const;
  /// How long those ring, but no longer than an impulse response can be.
  [[nodiscard]] double ringing_time() const;
  [[nodiscard]] bool rings_too_long() const;

 private:
  using Matrices = std::shared_ptr<const std::vector<ImpedanceMatrix>>;

  [[nodiscard]] Matrices matrices_at(std::span<const double> frequencies) const;
  void find_modal_velocities(std::span<const double> frequencies) const;

  const Plan& plan_;
  SolvedFunction solved_;

  // The callers ask for the same frequencies for one source or trace after another.
  mutable std::mutex mutex_;
  mutable std::map<double, std::vector<Complex>> modal_velocities_;  ///< [load case][mode]
  mutable std::pair<std::vector<double>, Matrices> last_matrices_;
  mutable std::optional<std::vector<Resonance>> wet_modes_;
};

}  // namespace tdbem
