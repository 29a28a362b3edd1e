#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "formulation/discretisation.hpp"

namespace tdbem {

/// The oscillators of walls that depend on frequency, for one source. The matrices hold the part of
/// a wall's answer that comes within one step, and this adds what the past leaves. The trapezoidal
/// rule keeps each branch passive at any step. See docs/theory/walls.md.
class WallMemory {
 public:
  /// At rest. The discretisation must outlive it.
  explicit WallMemory(const Discretisation& discretisation);

  [[nodiscard]] bool empty() const { return linings_.empty(); }

  /// Adds to Σ_(d >= 1) A_d q_(k - d) for the next step k.
  void add_to(std::span<double> sum) const;

  /// Takes q_k.
  void push(std::span<const double> density) noexcept;

  /// All that it remembers, which is zero at rest: the last density, and then the oscillators.
  [[nodiscard]] std::span<double> state() { return state_; }

 private:
  /// A branch at this time step.
  struct Oscillator {
    double twice_mass;
    double twice_stiffness;
    double admittance;
  };

  struct Lining {
    const Element* element;
    const Wall* wall;
    std::span<const Oscillator> oscillators;
    int64_t first_state;
    double per_step;  ///< One over the step length in its fluid.
    double weight;    ///< See Subdomain.

    /// One at each corner, and one for the face if its unknown has a filter to itself.
    [[nodiscard]] int filters() const { return wall->has_own_back ? 3 : 4; }
    /// Whether a filter divides by the admittance, and does not multiply by it.
    [[nodiscard]] bool divides(int filter) const {
      return filter == 3 || (wall->has_own_back && wall->has_monopoles());
    }
    [[nodiscard]] double divisor() const {
      return wall->front + (wall->has_own_back ? wall->back : 0);
    }
    /// The filter's output is this, and each oscillator has two more numbers after it.
    [[nodiscard]] int64_t state_of(int filter) const {
      return first_state + filter * (1 + 2 * std::ssize(oscillators));
    }
  };

  int64_t first_face_unknown_;
  std::vector<std::vector<Oscillator>> oscillators_;
  std::vector<Lining> linings_;
  std::vector<double> state_;
};

}  // namespace tdbem
