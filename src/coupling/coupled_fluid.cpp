#include "coupling/coupled_fluid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/error.hpp"

namespace tdbem {

CoupledFluid::CoupledFluid(std::shared_ptr<const Operator> op, int threads)
    : op_(std::move(op)),
      surface_(*op_->discretisation),
      waves_(op_->discretisation),
      loads_(*op_->discretisation, op_->form, waves_),
      marcher_(*op_, threads),
      accepted_{std::vector<double>(surface_.faces().size()),
                std::vector<double>(op_->discretisation->unknowns())},
      tried_(accepted_),
      work_(accepted_),
      pressures_(surface_.faces().size()),
      remembered_(pressures_) {}

void CoupledFluid::add_wave(const Context& context, const SharedSource& wave) {
  if (!is_wave(*wave))
    fail(TDBEM_ERROR_UNSUPPORTED,
         "a coupling takes only incident waves as sources: add any other motion of the surface to "
         "the velocities that you try");
  if (step() > 0 || !residual_.empty())
    fail(TDBEM_ERROR_STATE, "sources must be added before the first try");
  waves_.add(context, wave);
  has_waves_ = true;
}

void CoupledFluid::begin_step(const Context& context) {
  Progress progress(context, "marching");
  const auto poll = [&] { progress.report(0); };
  const auto load = [&] {
    if (has_waves_)
      loads_.fill(context, step(), work_.density);
    else
      std::ranges::fill(work_.density, 0.0);
    return std::span<const double>(work_.density);
  };
  residual_ = marcher_.residual(std::cref(load), std::cref(poll));
}

std::span<const double> CoupledFluid::try_step(const Context& context,
                                               std::span<const double> velocities) {
  if (residual_.empty()) begin_step(context);
  // One process's velocities count, so that all go on with the same numbers.
  std::ranges::copy(velocities, work_.velocities.begin());
  if (context.processes.rank() > 0) std::ranges::fill(work_.velocities, 0.0);
  context.processes.sum(work_.velocities);

  const std::span<double> rises = pressures_;
  std::ranges::transform(work_.velocities, accepted_.velocities, rises.begin(), std::minus());
  std::ranges::copy(residual_, work_.density.begin());
  surface_.add_load(rises, work_.density);
  marcher_.solve(work_.density);
  surface_.find_pressures(work_.density, work_.velocities, pressures_);
  std::ranges::transform(pressures_, remembered_, pressures_.begin(), std::plus());
  if (!std::ranges::all_of(pressures_, [](double value) { return std::isfinite(value); }))
    fail(TDBEM_ERROR_NUMERICAL, "the pressure of step ", step(),
         " is not finite: the velocities or the sources are too large, as they become if a light "
         "structure is coupled explicitly");
  std::swap(work_, tried_);
  has_try_ = true;
  return pressures_;
}

void CoupledFluid::accept() {
  if (!has_try_)
    fail(TDBEM_ERROR_STATE, "step ", step(),
         " has no try to accept: call tdbem_coupling_try_faces or _try_vertices first");
  std::swap(tried_, accepted_);
  has_try_ = false;
  residual_ = {};
  WallMemory& walls = marcher_.walls(0);
  if (walls.empty()) return marcher_.accept(accepted_.density, accepted_.density);
  work_.density = accepted_.density;
  surface_.subtract_motion(accepted_.velocities, work_.density);
  marcher_.accept(accepted_.density, work_.density);
  std::ranges::fill(work_.density, 0.0);
  walls.add_to(work_.density);
  surface_.add_memory(work_.density, remembered_);
}

std::span<const double> CoupledFluid::density() const {
  if (step() == 0) fail(TDBEM_ERROR_STATE, "there is no density before a step is accepted");
  return accepted_.density;
}

std::span<const double> CoupledFluid::apply_impedance(std::span<const double> rises) {
  std::ranges::fill(work_.density, 0.0);
  surface_.add_load(rises, work_.density);
  marcher_.solve(work_.density);
  surface_.find_pressures(work_.density, rises, pressures_);
  return pressures_;
}

}  // namespace tdbem
