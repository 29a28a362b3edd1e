#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "history/fast/mode_set.hpp"
#include "history/fast/near_kernel.hpp"
#include "support/context.hpp"

namespace tdbem {

/// The far part's kernel in a mode of wave number κ. An oscillator gives sin κτ / κ times a gain,
/// and the window's filter takes the near part of that out again.
class ModeKernel {
 public:
  /// Both must outlive it.
  ModeKernel(const FastParameters& parameters, const NearKernel& near);

  /// With the taper, but without what undoes the stencils and scales the transforms.
  [[nodiscard]] double gain(double kappa) const;

  /// What a hat in time has over a box.
  [[nodiscard]] double sinc(double kappa) const;

  /// The filter over the gain, from lag 1 on, between the components whose numbers add up to
  /// `coupling`.
  void filter(double kappa, int coupling, std::span<double> taps) const;

 private:
  [[nodiscard]] double stiffness_below_taper(double kappa) const;

  const FastParameters& parameters_;
  const NearKernel& near_;
  Taper taper_;
};

/// What undoes spreading and testing, and scales the transforms, for each of an axis's modes.
std::vector<double> axis_gains(const AxisModes& modes);

/// That kernel for each block of this process's modes.
struct ModeTables {
  ModeTables(const FastParameters& parameters, const ModeKernel& kernel, const ModeSet& inner_modes,
             const ModeSet& outer_modes, const Context& context);

  /// Of a lag from 0 on, which is one less than that of the matrices. See InnerModes::taps.
  [[nodiscard]] int64_t tap_place(int64_t block, int lane, int64_t lag, int coupling) const {
    const int64_t of_block =
        (lag / group_steps * std::ssize(inner) + block) * group_steps + lag % group_steps;
    return ((of_block * couplings + coupling) * mode_lanes + lane) / lanes_per_tap;
  }

  [[nodiscard]] int64_t bytes() const;

  int couplings;
  int lanes_per_tap;
  int64_t past_groups;
  std::vector<InnerConstants> inner;
  std::vector<float> taps;
  std::vector<float> first_taps;
  /// A field has this factor on its way to the outer box, and again on its way back. It ends at the
  /// taper's end, and blurs the field by so little that the inner box still holds it.
  std::vector<ModeBlock> blur;
  std::vector<OuterConstants> outer;
};

/// One mode's Propagator in double precision, or a sum of several.
struct ExactPropagator {
  double cosine = 0;
  double sine_over = 0;
  double sine_times = 0;

  static ExactPropagator identity() { return {1}; }
  static ExactPropagator of(const Propagator& block, int lane) {
    return {block.cosine.at[lane], block.sine_over.at[lane], block.sine_times.at[lane]};
  }

  void store(Propagator& block, int lane) const {
    block.cosine.at[lane] = static_cast<float>(cosine);
    block.sine_over.at[lane] = static_cast<float>(sine_over);
    block.sine_times.at[lane] = static_cast<float>(sine_times);
  }

  void add(double weight, const ExactPropagator& other) {
    *this = {cosine + weight * other.cosine, sine_over + weight * other.sine_over,
             sine_times + weight * other.sine_times};
  }

  /// One after the other, for the same mode.
  friend ExactPropagator operator*(const ExactPropagator& a, const ExactPropagator& b) {
    return {a.cosine * b.cosine - a.sine_over * b.sine_times,
            a.cosine * b.sine_over + a.sine_over * b.cosine,
            a.cosine * b.sine_times + a.sine_times * b.cosine};
  }
};

}  // namespace tdbem
