#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "history/fast/kernels.hpp"
#include "history/fast/windows.hpp"

namespace tdbem {

/// For the lags 1 and 2. It has the sine transform 2 sin³(ω h / 2), so a negative stiffness absorbs
/// at all frequencies.
constexpr std::array stiffness_filter = {1.5, -0.5};

/// The recent densities of the vertices, and what two filters make of them from lag 1 on. Filter j
/// has Σ_d d^j = 1 and lacks the other moment, so a stiffness and a damping can be added to an
/// entry by weighting them.
///
/// The damping is the near part's with the opposite sign. So its filter acts only at the lowest
/// frequencies, where each mode of the near part has that much to lose.
class FilteredHistory {
 public:
  FilteredHistory(const FastParameters& parameters, int64_t vertices, int sources);

  /// Takes the densities of all unknowns, for each source in turn.
  void push(int64_t step, std::span<const double> density) noexcept;
  void clear() noexcept;

  /// Brings the vertices from `first` to before `end` to this step.
  void filter(int64_t step, int64_t first, int64_t end);

  /// As [vertex][source].
  [[nodiscard]] const FilteredPast* filtered() const { return filtered_.data(); }

 private:
  [[nodiscard]] int64_t place_of(int64_t step) const {
    return (step + std::ssize(damping_taps_)) % std::ssize(damping_taps_);
  }

  std::vector<double> damping_taps_;
  int sources_;
  std::vector<FilteredPast> filtered_;
  std::vector<double> ring_;  ///< [step][vertex][source]
};

}  // namespace tdbem
