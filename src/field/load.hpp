#pragma once

#include <memory>
#include <span>

#include "assembly/weak_form.hpp"
#include "field/source.hpp"
#include "support/context.hpp"

namespace tdbem {

/// One source's part of the right-hand side.
class Load {
 public:
  Load() = default;
  Load(const Load&) = delete;
  Load& operator=(const Load&) = delete;
  virtual ~Load() = default;

  /// Adds to `moments` what Excitation::integrate asks for.
  virtual void add_moments(const Context& context, Datum datum, Space space, int64_t first_step,
                           int64_t steps, std::span<double> moments) = 0;
};

/// Each checks that the source fits the problem, and warns. The load refers to the source and to
/// the discretisation, which must outlive it.
std::unique_ptr<Load> make_load(const Context&, const Discretisation&, const PlaneWave&);
std::unique_ptr<Load> make_load(const Context&, const Discretisation&, const PointSource&);
std::unique_ptr<Load> make_load(const Context&, const Discretisation&, const WaveCallback&);
std::unique_ptr<Load> make_load(const Context&, const Discretisation&, const SurfaceSignal&);
std::unique_ptr<Load> make_load(const Context&, const Discretisation&, const SurfaceCallback&);
std::unique_ptr<Load> make_load(const Context&, const Discretisation&, const SurfaceArray&);

}  // namespace tdbem
