// Walls that move in some fixed shapes, each with a signal for its velocity.
#include "sources/motion_transfer.hpp"
#include "sources/shapes.hpp"
#include "sources/signal_check.hpp"
#include "sources/source_load.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

class MotionLoad final : public SourceLoad {
 public:
  explicit MotionLoad(const Discretisation& discretisation) : discretisation_(discretisation) {}

  void add(const SurfaceSignal& source) {
    const WallVelocity velocity = wall_velocity(discretisation_, source);
    for (size_t e = 0; e < velocity.moments.size(); ++e)
      if (velocity.moves(e)) require_movable(discretisation_, discretisation_.elements[e].face);
    const Problem& problem = discretisation_.problem;
    Part& part =
        parts_.emplace_back(Part{source.signal, std::vector<double>(discretisation_.unknowns())});
    add_motion_load<double>(discretisation_, velocity, problem.fluid_density / problem.time_step(),
                            factors_of_walls(discretisation_), part.load);
  }

  void add_moments(const Context& /*context*/, Datum datum, Space space, int64_t first_step,
                   int64_t steps, std::span<double> moments) override {
    if (datum != Datum::mean_flux && datum != Datum::flux_jump) return;
    const bool is_jump = datum == Datum::flux_jump;
    const int64_t rows = discretisation_.size(space);
    for (const Part& part : parts_) {
      const double* const load = &part.load[discretisation_.components[is_jump ? 1 : 0].offset];
      const auto velocity = [&](int64_t step) {
        return part.signal->at(static_cast<double>(step) * discretisation_.problem.time_step());
      };
      double before = velocity(first_step);
      for (int64_t k = 0; k < steps; ++k) {
        const double after = velocity(first_step + k + 1);
        // The weak form gives the jump its sign.
        const double change = is_jump ? before - after : after - before;
        for (int64_t row = 0; row < rows; ++row) moments[k * rows + row] += change * load[row];
        before = after;
      }
    }
  }

 private:
  struct Part {
    SharedSignal signal;
    std::vector<double> load;
  };

  const Discretisation& discretisation_;
  std::vector<Part> parts_;
};

}  // namespace

void require_movable(const Discretisation& discretisation, int64_t face) {
  const Wall& wall = discretisation.walls[face];
  if (!discretisation.subdomains.empty() && wall.front == soft_admittance)
    require_fitting_boundary(true, TDBEM_QUANTITY_VELOCITY);
  if (wall.is_lid)
    fail(TDBEM_ERROR_UNSUPPORTED, "face ", face,
         " lies in the baffle and covers a recess, so it cannot move: sink it a little");
  if (wall.back_medium == BackMedium::rigid_mirror && wall.material != nullptr)
    fail(TDBEM_ERROR_UNSUPPORTED, "face ", face,
         " lies in a rigid mirror and has a material, "
         "so it cannot move: give it a constant admittance");
}

std::string doubt_of_motion(const Discretisation& discretisation, const SurfaceSignal& source) {
  if (source.shapes) return source.shapes->transfer_to(discretisation)->doubt();
  if (!source.direction || wall_velocity(discretisation, source).square_integral > 0) return {};
  return text("the piston's direction ", *source.direction,
              " lies along all of its faces, so it makes no sound");
}

std::unique_ptr<SourceLoad> make_motion_load(const Context& context,
                                             const Discretisation& discretisation,
                                             const SurfaceSignal& source) {
  auto load = std::make_unique<MotionLoad>(discretisation);
  load->add(source);
  if (const std::string doubt = doubt_of_motion(discretisation, source); !doubt.empty())
    context.warn(doubt);
  check_signal(context, discretisation, *source.signal, 0);
  return load;
}

std::unique_ptr<SourceLoad> make_load(const Context& context, const Discretisation& discretisation,
                                      const TransientMotion& source) {
  auto load = std::make_unique<MotionLoad>(discretisation);
  for (const SurfaceSignal& part : source.parts) load->add(part);
  for (const std::string& doubt : {doubt_of_motion(discretisation, source.parts[0]), source.doubt})
    if (!doubt.empty()) context.warn(doubt);
  check_signal(context, discretisation, *source.parts[0].signal, 0);
  return load;
}

}  // namespace tdbem
