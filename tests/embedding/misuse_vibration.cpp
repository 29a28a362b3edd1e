#include <span>

#include "misuse.hpp"
#include "testing.h"

namespace embedding {

void misuse_vibration(void**) {
  Body body;
  prepare(body, variants[4], 1, call_once);
  Mesh mesh;
  assert_ok(tdbem_problem_create_mesh(body.problem, mesh.renewed()));
  const std::array direction{0.0, 0.0, 1.0};
  const std::array frequency{0.03};
  const std::array times{0.0, 1.0};
  const std::vector<double> vectors(24, 1.0);  // Two real frames on four vertices.
  const auto shape = std::span(vectors).first(12);
  const int64_t group = 0;
  int64_t count = 0;
  int choice = 0;
  double number = 0;
  std::array<double, 2> pair{};
  std::array<double, 4> pairs{};

  Motion modes, transient, harmonic;
  SPOIL(tdbem_motion_create_modes, mesh, frequency.data(), any{1}, ARRAY(shape), modes.renewed());
  SPOIL(tdbem_motion_create_transient, mesh, TDBEM_DERIVATIVE_VELOCITY, ARRAY(times),
        ARRAY(vectors), transient.renewed());
  SPOIL(tdbem_motion_create_harmonic, mesh, TDBEM_DERIVATIVE_VELOCITY, ARRAY(frequency),
        ARRAY(vectors), harmonic.renewed());
  SPOIL(tdbem_motion_set_crease_angle, modes, 10.0);
  SPOIL(tdbem_motion_get_crease_angle, modes, &number);
  SPOIL(tdbem_motion_get_shape_count, harmonic, &count);
  assert_int_equal(count, 1);

  Signal signal;
  Source source;
  assert_ok(tdbem_signal_create_gauss(4, 1, signal.renewed()));
  SPOIL(tdbem_source_create_piston, signal, ARRAY(direction), &group, any{1}, source.renewed());
  SPOIL(tdbem_source_create_mode, signal, modes, 0, source.renewed());
  SPOIL(tdbem_source_create_transient, transient, source.renewed());
  assert_fails(tdbem_source_create_transient(modes, source.renewed()), TDBEM_ERROR_ARGUMENT,
               "transient");

  Response response;
  assert_ok(tdbem_response_create(body.problem, 0.02, 0.045, response.renewed()));
  assert_fails(tdbem_response_add_motion(response, transient), TDBEM_ERROR_ARGUMENT, "transient");
  assert_fails(tdbem_response_add_structure(response, harmonic, 0), TDBEM_ERROR_ARGUMENT, "modes");
  SPOIL(tdbem_response_add_structure, response, modes, 0.1);
  assert_out_of_order(tdbem_response_solve(response));
  SPOIL(tdbem_response_add_piston, response, ARRAY(direction), &group, any{1});
  SPOIL(tdbem_response_add_motion, response, harmonic);
  SPOIL(tdbem_response_set_power, response, 1);
  SPOIL(tdbem_response_get_power, response, &choice);
  SPOIL(tdbem_response_set_contributing_groups, response, &group, any{1});
  SPOIL(tdbem_response_get_contributing_groups, response, &count, 1);
  const std::array probe{0.0, 0.0, -2.0};
  assert_ok(tdbem_response_set_probes(response, ARRAY(probe)));
  assert_ok(tdbem_response_set_duration(response, 250));
  assert_out_of_order(tdbem_response_get_wet_frequencies(response, &number, 1));
  assert_ok(tdbem_response_solve(response));
  SPOIL(tdbem_response_evaluate_power, response, 1, frequency.data(), any{1}, ARRAY(pair));
  SPOIL(tdbem_response_evaluate_impedances, response, 1, frequency.data(), any{1}, ARRAY(pairs));
  SPOIL(tdbem_response_evaluate_contributions, response, 1, frequency.data(), any{1}, ARRAY(pair));
  SPOIL(tdbem_response_evaluate_modal_velocities, response, 1, frequency.data(), any{1},
        ARRAY(pair));
  SPOIL(tdbem_response_get_wet_frequencies, response, &number, 1);
  SPOIL(tdbem_motion_destroy, modes.address());
}

void misuse_loudspeaker(void**) {
  Body body;
  prepare(body, variants[4], 1, call_once);
  Transducer transducer;
  double number = 0;
  int choice = 0;
  SPOIL(tdbem_transducer_create, transducer.renewed());
  SPOIL(tdbem_transducer_set_parameter, transducer, TDBEM_TRANSDUCER_RE, 6.0);
  assert_fails(tdbem_transducer_check(transducer, body.context), TDBEM_ERROR_ARGUMENT,
               "incomplete");
  for (int what = TDBEM_TRANSDUCER_BL; what <= TDBEM_TRANSDUCER_RMS; ++what)
    assert_ok(tdbem_transducer_set_parameter(transducer, what, 0.01));
  SPOIL(tdbem_transducer_get_parameter, transducer, TDBEM_TRANSDUCER_FS, &number);
  SPOIL(tdbem_transducer_set_hollow_box, transducer, 0);
  SPOIL(tdbem_transducer_get_hollow_box, transducer, &choice);
  SPOIL(tdbem_transducer_check, transducer, body.context);

  Response response;
  const std::array frequency{0.03};
  std::array axis{1.0, 0.0, 0.0};
  std::array up{0.0, 0.0, 1.0};
  const int64_t group = 0;
  std::vector<double> values(size_t{4} * TDBEM_POLAR_ANGLES);
  const auto some = [&](int64_t length) { return std::span(values).first(length); };
  assert_ok(tdbem_response_create(body.problem, 0.02, 0.045, response.renewed()));
  SPOIL(tdbem_response_add_transducer, response, transducer, 2.83, ARRAY(axis), &group, any{1});
  assert_fails(tdbem_response_set_orientation(response, ARRAY(up), ARRAY(up)), TDBEM_ERROR_ARGUMENT,
               "along");
  SPOIL(tdbem_response_set_orientation, response, ARRAY(axis), ARRAY(up));
  SPOIL(tdbem_response_get_orientation, response, ARRAY(axis), ARRAY(up));
  assert_ok(tdbem_response_set_duration(response, 250));
  assert_ok(tdbem_response_solve(response));
  SPOIL(tdbem_response_evaluate_transducer, response, 0, frequency.data(), any{1}, ARRAY(some(3)));
  SPOIL(tdbem_response_evaluate_polars, response, 0, frequency.data(), any{1}, ARRAY(values));
  SPOIL(tdbem_response_evaluate_cta2034, response, 0, frequency.data(), any{1},
        ARRAY(some(TDBEM_CTA2034_CURVES)));
  SPOIL(tdbem_transducer_destroy, transducer.address());
}

}  // namespace embedding
