// response.h for FORTRAN 77.
#include "arguments.hpp"

using namespace tdbem::f77;

TDBEM_F77(tdbem_response_create, tbhnew, tdbem_problem& problem, Real lowest, Real highest,
          tdbem_response& response, Status ierr) {
  ierr = tdbem_response_create(problem, lowest, highest, &response);
}

TDBEM_F77(tdbem_response_destroy, tbhend, tdbem_response& response, Status ierr) {
  ierr = tdbem_response_destroy(&response);
}

TDBEM_F77(tdbem_response_set_context, tbhctx, tdbem_response& response, tdbem_context& context,
          Status ierr) {
  ierr = tdbem_response_set_context(response, context);
}

TDBEM_F77(tdbem_response_add_plane_wave, tbhpla, tdbem_response& response, const double* direction,
          Integer direction_length, Status ierr) {
  ierr = tdbem_response_add_plane_wave(response, direction, direction_length);
}

TDBEM_F77(tdbem_response_add_point_source, tbhpnt, tdbem_response& response, const double* position,
          Integer position_length, Status ierr) {
  ierr = tdbem_response_add_point_source(response, position, position_length);
}

TDBEM_F77(tdbem_response_add_velocity, tbhvel, tdbem_response& response, const int* groups,
          Integer length, Status ierr) {
  ierr = call(tdbem_response_add_velocity, response, In(groups, length), length);
}

TDBEM_F77(tdbem_response_set_probes, tbhspr, tdbem_response& response, const double* xyz,
          Integer xyz_length, Status ierr) {
  ierr = tdbem_response_set_probes(response, xyz, xyz_length);
}

TDBEM_F77(tdbem_response_get_probes, tbhgpr, tdbem_response& response, double* xyz,
          Integer xyz_length, Status ierr) {
  ierr = tdbem_response_get_probes(response, xyz, xyz_length);
}

TDBEM_F77(tdbem_response_set_directions, tbhsdi, tdbem_response& response, const double* xyz,
          Integer xyz_length, Status ierr) {
  ierr = tdbem_response_set_directions(response, xyz, xyz_length);
}

TDBEM_F77(tdbem_response_get_directions, tbhgdi, tdbem_response& response, double* xyz,
          Integer xyz_length, Status ierr) {
  ierr = tdbem_response_get_directions(response, xyz, xyz_length);
}

TDBEM_F77(tdbem_response_set_backscatter, tbhsbs, tdbem_response& response, Integer backscatter,
          Status ierr) {
  ierr = tdbem_response_set_backscatter(response, backscatter);
}

TDBEM_F77(tdbem_response_get_backscatter, tbhgbs, tdbem_response& response, int& backscatter,
          Status ierr) {
  ierr = tdbem_response_get_backscatter(response, &backscatter);
}

TDBEM_F77(tdbem_response_set_field, tbhsfi, tdbem_response& response, Integer field, Status ierr) {
  ierr = tdbem_response_set_field(response, field);
}

TDBEM_F77(tdbem_response_get_field, tbhgfi, tdbem_response& response, int& field, Status ierr) {
  ierr = tdbem_response_get_field(response, &field);
}

TDBEM_F77(tdbem_response_set_duration, tbhsdu, tdbem_response& response, Real duration,
          Status ierr) {
  ierr = tdbem_response_set_duration(response, duration);
}

TDBEM_F77(tdbem_response_solve, tbhsol, tdbem_response& response, Status ierr) {
  ierr = tdbem_response_solve(response);
}

TDBEM_F77(tdbem_response_create_operator, tbhope, tdbem_response& response, tdbem_operator& op,
          Status ierr) {
  ierr = tdbem_response_create_operator(response, &op);
}

TDBEM_F77(tdbem_response_advance, tbhadv, tdbem_response& response, tdbem_operator& op,
          Integer steps, Status ierr) {
  ierr = tdbem_response_advance(response, op, steps);
}

TDBEM_F77(tdbem_response_get_state, tbhgst, tdbem_response& response, double* state,
          Integer state_length, Status ierr) {
  ierr = tdbem_response_get_state(response, state, state_length);
}

TDBEM_F77(tdbem_response_set_state, tbhsst, tdbem_response& response, const double* state,
          Integer state_length, Status ierr) {
  ierr = tdbem_response_set_state(response, state, state_length);
}

TDBEM_F77(tdbem_response_get_count, tbhcnt, tdbem_response& response, Integer what, int& count,
          Status ierr) {
  ierr = call(tdbem_response_get_count, response, what, Out(count));
}

TDBEM_F77(tdbem_response_get_measure, tbhmea, tdbem_response& response, Integer what, double& value,
          Status ierr) {
  ierr = tdbem_response_get_measure(response, what, &value);
}

TDBEM_F77(tdbem_response_evaluate, tbhevl, tdbem_response& response, Integer source,
          const double* frequencies, Integer frequencies_length, double* values,
          Integer values_length, Status ierr) {
  ierr = tdbem_response_evaluate(response, from_one(source), frequencies, frequencies_length,
                                 values, values_length);
}

TDBEM_F77(tdbem_response_evaluate_far, tbhfar, tdbem_response& response, Integer source,
          const double* frequencies, Integer frequencies_length, double* values,
          Integer values_length, Status ierr) {
  ierr = tdbem_response_evaluate_far(response, from_one(source), frequencies, frequencies_length,
                                     values, values_length);
}

TDBEM_F77(tdbem_response_get_band_centres, tbhgbc, tdbem_response& response, Integer per_octave,
          double* centres, Integer centres_length, Status ierr) {
  ierr = tdbem_response_get_band_centres(response, per_octave, centres, centres_length);
}

TDBEM_F77(tdbem_response_get_band_levels, tbhgbl, tdbem_response& response, Integer source,
          double* levels, Integer levels_length, Status ierr) {
  ierr = tdbem_response_get_band_levels(response, from_one(source), levels, levels_length);
}

TDBEM_F77(tdbem_response_get_decay, tbhgde, tdbem_response& response, Integer source,
          double* values, Integer values_length, Status ierr) {
  ierr = tdbem_response_get_decay(response, from_one(source), values, values_length);
}

TDBEM_F77(tdbem_response_get_impulse, tbhgim, tdbem_response& response, Integer source, Real rate,
          double* values, Integer values_length, Status ierr) {
  ierr = tdbem_response_get_impulse(response, from_one(source), rate, values, values_length);
}
