#pragma once

#include <memory>
#include <span>

#include "formulation/weak_form.hpp"
#include "sources/source.hpp"
#include "support/context.hpp"

namespace tdbem {

/// One source's part of the right-hand side.
class SourceLoad {
 public:
  SourceLoad() = default;
  SourceLoad(const SourceLoad&) = delete;
  SourceLoad& operator=(const SourceLoad&) = delete;
  virtual ~SourceLoad() = default;

  /// Adds to `moments` what Excitation::integrate asks for.
  virtual void add_moments(const Context& context, Datum datum, Space space, int64_t first_step,
                           int64_t steps, std::span<double> moments) = 0;
};

/// Each checks that the source fits the problem, and warns. The load refers to the source and to
/// the discretisation, which must outlive it.
std::unique_ptr<SourceLoad> make_load(const Context&, const Discretisation&, const PlaneWave&);
std::unique_ptr<SourceLoad> make_load(const Context&, const Discretisation&, const PointSource&);
std::unique_ptr<SourceLoad> make_load(const Context&, const Discretisation&, const WaveCallback&);
std::unique_ptr<SourceLoad> make_load(const Context&, const Discretisation&, const SurfaceSignal&);
std::unique_ptr<SourceLoad> make_load(const Context&, const Discretisation&,
                                      const SurfaceCallback&);
std::unique_ptr<SourceLoad> make_load(const Context&, const Discretisation&, const SurfaceArray&);
std::unique_ptr<SourceLoad> make_load(const Context&, const Discretisation&,
                                      const TransientMotion&);

/// The same for a signal that is a velocity.
std::unique_ptr<SourceLoad> make_motion_load(const Context&, const Discretisation&,
                                             const SurfaceSignal&);

/// Throws if no source can move this face.
void require_movable(const Discretisation& discretisation, int64_t face);

/// What the user should know of how a velocity fits the mesh, or nothing.
std::string doubt_of_motion(const Discretisation& discretisation, const SurfaceSignal& source);

}  // namespace tdbem
