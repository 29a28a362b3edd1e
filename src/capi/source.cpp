#include "capi/source.hpp"

#include "capi/context.hpp"
#include "capi/points.hpp"
#include "capi/problem.hpp"
#include "capi/signal.hpp"
#include "sources/right_hand_side.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

namespace {

void hand_out(Source made, tdbem_source* source) {
  required(source, "source");
  *source = new tdbem_source_s{std::make_shared<const Source>(std::move(made))};
}

const SharedSignal& signal_of(tdbem_signal signal) { return required(signal, "signal").signal; }

tdbem_quantity known(tdbem_quantity quantity) {
  if (quantity != TDBEM_QUANTITY_PRESSURE && quantity != TDBEM_QUANTITY_VELOCITY)
    fail(TDBEM_ERROR_ARGUMENT, "there is no quantity ", quantity);
  return quantity;
}

}  // namespace

tdbem_status tdbem_source_create_uniform(tdbem_signal signal, tdbem_source* source) {
  return safe_call([&] {
    hand_out(SurfaceSignal{TDBEM_QUANTITY_PRESSURE, signal_of(signal), {}}, source);
  });
}

tdbem_status tdbem_source_create_plane_wave(tdbem_signal signal, const double* direction,
                                            int64_t direction_length, tdbem_source* source) {
  return safe_call([&] {
    const Vec3 unit = unit_direction(vector_of(direction, direction_length, "direction"),
                                     "the direction of a plane wave");
    hand_out(PlaneWave{signal_of(signal), unit}, source);
  });
}

tdbem_status tdbem_source_create_point(tdbem_signal signal, const double* position,
                                       int64_t position_length, tdbem_source* source) {
  return safe_call([&] {
    const Vec3 point = source_position(position, position_length);
    hand_out(PointSource{signal_of(signal), point}, source);
  });
}

tdbem_status tdbem_source_create_velocity(tdbem_signal signal, const int64_t* groups,
                                          int64_t groups_length, tdbem_source* source) {
  return safe_call([&] {
    const auto chosen = input_array(groups, groups_length, "groups");
    SurfaceSignal velocity{TDBEM_QUANTITY_VELOCITY, signal_of(signal), {}};
    velocity.groups.assign(chosen.begin(), chosen.end());
    hand_out(std::move(velocity), source);
  });
}

tdbem_status tdbem_source_create_wave_callback(tdbem_wave_callback callback, void* user,
                                               tdbem_source* source) {
  return safe_call([&] {
    required(callback, "callback");
    hand_out(WaveCallback{callback, user}, source);
  });
}

tdbem_status tdbem_source_create_surface_callback(tdbem_quantity quantity,
                                                  tdbem_surface_callback callback, void* user,
                                                  tdbem_source* source) {
  return safe_call([&] {
    required(callback, "callback");
    hand_out(SurfaceCallback{known(quantity), callback, user}, source);
  });
}

tdbem_status tdbem_source_create_array(tdbem_quantity quantity, double interval, int64_t faces,
                                       const double* values, int64_t values_length,
                                       tdbem_source* source) {
  return safe_call([&] {
    if (faces < 1) fail(TDBEM_ERROR_ARGUMENT, "the number of faces must be positive, not ", faces);
    const auto samples = input_array(values, values_length, "values", faces);
    if (values_length / faces < 2)
      fail(TDBEM_ERROR_ARGUMENT, "`values` must hold at least 2 samples of each face");
    for (int64_t i = 0; i < values_length; ++i)
      if (!std::isfinite(samples[i]))
        fail(TDBEM_ERROR_ARGUMENT, "sample ", i / faces, " of face ", i % faces, " is not finite");
    hand_out(SurfaceArray{known(quantity), positive(interval, "interval between samples"), faces,
                          std::vector<double>(samples.begin(), samples.end())},
             source);
  });
}

tdbem_status tdbem_source_check(tdbem_source source, tdbem_problem problem, tdbem_context context) {
  return safe_call([&] {
    RightHandSide(std::make_shared<const Discretisation>(required(problem, "problem").problem))
        .add(required(context, "context").context, required(source, "source").source);
  });
}

tdbem_status tdbem_source_destroy(tdbem_source* source) { return destroy_handle(source, "source"); }
