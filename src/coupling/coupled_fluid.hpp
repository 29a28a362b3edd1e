#pragma once

#include <memory>
#include <span>
#include <vector>

#include "coupling/wetted_surface.hpp"
#include "marching/marcher.hpp"
#include "sources/loads.hpp"
#include "sources/right_hand_side.hpp"

namespace tdbem {

/// Steps that a host tries with the normal velocities of the faces, and then accepts. See
/// <tdbem/coupling.h>. A call that fails changes nothing.
class CoupledFluid {
 public:
  /// The operator must pass `check_for_coupling`.
  CoupledFluid(std::shared_ptr<const Operator> op, int threads);

  [[nodiscard]] const Operator& op() const { return *op_; }
  [[nodiscard]] const WettedSurface& surface() const { return surface_; }
  [[nodiscard]] int64_t step() const { return marcher_.step(); }

  void set_threads(int threads) { marcher_.set_threads(threads); }
  void add_wave(const Context& context, const SharedSource& wave);

  /// Gives the pressures, which last until the next call. It alone communicates.
  std::span<const double> try_step(const Context& context, std::span<const double> velocities);

  void accept();

  /// Of the last step that was accepted.
  [[nodiscard]] std::span<const double> density() const;

  /// Gives the rise of the pressures, which lasts until the next call.
  std::span<const double> apply_impedance(std::span<const double> rises);

 private:
  /// At the end of a step.
  struct State {
    std::vector<double> velocities;
    std::vector<double> density;
  };

  /// Does the work that all tries of a step share.
  void begin_step(const Context& context);

  std::shared_ptr<const Operator> op_;
  WettedSurface surface_;
  RightHandSide waves_;
  Loads loads_;
  Marcher marcher_;
  State accepted_;
  State tried_;
  State work_;
  std::vector<double> pressures_;
  std::vector<double> remembered_;    ///< The part of the pressures that materials add.
  std::span<const double> residual_;  ///< Of the present step; empty before its first try.
  bool has_waves_ = false;
  bool has_try_ = false;
};

}  // namespace tdbem
