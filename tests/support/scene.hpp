// Whole runs through the C API, in few words. It includes CMocka, so it comes last.
#pragma once

#include <tdbem/tdbem.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "testing.h"

namespace scene {

using Numbers = std::vector<double>;
using Indices = std::vector<int64_t>;

/// Owns a handle that `create(arguments..., &handle)` makes.
template <class Handle, tdbem_status (*destroy)(Handle*)>
class Owned {
 public:
  template <class... Parameters, class... Arguments>
  explicit Owned(tdbem_status (*create)(Parameters...), const Arguments&... arguments) {
    assert_ok(create(arguments..., &handle_));
  }
  Owned(Owned&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  ~Owned() { destroy(&handle_); }

  operator Handle() const { return handle_; }

 private:
  Handle handle_ = nullptr;
};

using Context = Owned<tdbem_context, tdbem_context_destroy>;
using Mesh = Owned<tdbem_mesh, tdbem_mesh_destroy>;
using Problem = Owned<tdbem_problem, tdbem_problem_destroy>;
using Operator = Owned<tdbem_operator, tdbem_operator_destroy>;
using Solver = Owned<tdbem_solver, tdbem_solver_destroy>;
using Signal = Owned<tdbem_signal, tdbem_signal_destroy>;
using Source = Owned<tdbem_source, tdbem_source_destroy>;
using Field = Owned<tdbem_field, tdbem_field_destroy>;

inline Mesh sphere(int64_t level) { return Mesh(tdbem_mesh_create_sphere, level); }

inline Signal gauss(double centre, double width) {
  return Signal(tdbem_signal_create_gauss, centre, width);
}

inline Source plane_wave(tdbem_signal signal, const Numbers& direction) {
  return Source(tdbem_source_create_plane_wave, signal, direction.data(), 3);
}

inline Source point_source(tdbem_signal signal, const Numbers& position) {
  return Source(tdbem_source_create_point, signal, position.data(), 3);
}

inline Source velocity(tdbem_signal signal, const Indices& groups = {}) {
  return Source(tdbem_source_create_velocity, signal, groups.data(), std::ssize(groups));
}

inline Field probes(tdbem_problem problem, const Numbers& xyz) {
  return Field(tdbem_field_create_probes, problem, xyz.data(), std::ssize(xyz));
}

/// Absorbing walls have an admittance of 0.5.
inline Problem problem_on(tdbem_mesh mesh, tdbem_boundary boundary, double time_step) {
  Problem problem(tdbem_problem_create, mesh);
  assert_ok(tdbem_problem_set_time_step(problem, time_step));
  assert_ok(tdbem_problem_set_boundary(problem, boundary));
  if (boundary == TDBEM_BOUNDARY_ADMITTANCE) assert_ok(tdbem_problem_set_admittance(problem, 0.5));
  return problem;
}

/// A context of one thread, so that tests can run side by side.
inline Context serial() {
  Context context(tdbem_context_create);
  assert_ok(tdbem_context_set_threads(context, 1));
  return context;
}

inline Operator assembled(tdbem_problem problem) {
  Operator op(tdbem_operator_create, problem);
  assert_ok(tdbem_operator_set_context(op, serial()));
  assert_ok(tdbem_operator_assemble(op));
  return op;
}

/// Gives density[steps][unknowns].
inline Numbers solve(tdbem_operator op, tdbem_source source, int64_t steps) {
  int64_t unknowns = 0;
  assert_ok(tdbem_operator_get_count(op, TDBEM_OPERATOR_UNKNOWNS, &unknowns));
  const Solver solver(tdbem_solver_create, op);
  assert_ok(tdbem_solver_add_source(solver, source));
  Numbers density(steps * unknowns);
  assert_ok(tdbem_solver_run(solver, steps, density.data(), std::ssize(density)));
  return density;
}

/// Gives [trace][sample], with the incident wave of `source` if there is one.
inline std::vector<Numbers> traces_of(tdbem_field field, const Numbers& density, int64_t samples,
                                      tdbem_source source = nullptr) {
  int64_t count = 0;
  assert_ok(tdbem_field_get_trace_count(field, &count));
  assert_ok(tdbem_field_set_context(field, serial()));
  if (source != nullptr) assert_ok(tdbem_field_add_source(field, source));
  Numbers values(samples * count);
  assert_ok(tdbem_field_evaluate(field, 0, density.data(), std::ssize(density), 0, samples,
                                 values.data(), std::ssize(values)));
  std::vector<Numbers> traces(count);
  for (int64_t i = 0; i < samples * count; ++i) traces[i % count].push_back(values[i]);
  return traces;
}

inline double peak(const Numbers& trace) {
  double largest = 0;
  for (const double value : trace) {
    assert_true(std::isfinite(value));
    largest = std::max(largest, std::abs(value));
  }
  return largest;
}

/// The largest difference, as a share of the expected peak.
inline double misfit(Numbers actual, const Numbers& expected) {
  assert_int_equal(actual.size(), expected.size());
  for (size_t i = 0; i < actual.size(); ++i) actual[i] -= expected[i];
  return peak(actual) / peak(expected);
}

}  // namespace scene
