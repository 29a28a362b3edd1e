// Whole runs through the C API, for tests. Include it last, as it includes testing.h.
#pragma once

#include <tdbem/tdbem.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <utility>
#include <vector>

#include "mesh_shapes.hpp"
#include "testing.h"

namespace tdbem::solving {

using Values = std::vector<double>;

/// Owns a handle, and stands for it in calls.
template <class Handle, tdbem_status (*destroy)(Handle*)>
class Owner {
 public:
  Owner() = default;
  Owner(Owner&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  ~Owner() { destroy(&handle_); }

  operator Handle() const { return handle_; }
  Handle* out() { return &handle_; }

 private:
  Handle handle_ = nullptr;
};

using ContextOwner = Owner<tdbem_context, tdbem_context_destroy>;
using MeshOwner = Owner<tdbem_mesh, tdbem_mesh_destroy>;
using ProblemOwner = Owner<tdbem_problem, tdbem_problem_destroy>;
using OperatorOwner = Owner<tdbem_operator, tdbem_operator_destroy>;
using SignalOwner = Owner<tdbem_signal, tdbem_signal_destroy>;
using SourceOwner = Owner<tdbem_source, tdbem_source_destroy>;
using SolverOwner = Owner<tdbem_solver, tdbem_solver_destroy>;
using FieldOwner = Owner<tdbem_field, tdbem_field_destroy>;

inline Mesh sphere(int64_t level) {
  MeshOwner handle;
  assert_ok(tdbem_mesh_create_sphere(level, handle.out()));
  const int64_t faces = int64_t{48} << (2 * level);
  Values xyz(3 * (faces / 2 + 2));
  std::vector<int64_t> corners(3 * faces);
  std::vector<int64_t> sizes(faces);
  assert_ok(tdbem_mesh_get_vertices(handle, xyz.data(), std::ssize(xyz)));
  assert_ok(tdbem_mesh_get_faces(handle, corners.data(), 3 * faces, sizes.data(), faces));
  Mesh mesh;
  for (size_t i = 0; i < xyz.size(); i += 3)
    mesh.vertices.push_back({xyz[i], xyz[i + 1], xyz[i + 2]});
  for (int64_t f = 0; f < faces; ++f) mesh.add_face(std::span(corners).subspan(3 * f, 3), 0, f);
  return mesh;
}

/// Adds the square corner + [0, 1] u + [0, 1] v as n by n quadrilaterals, sharing vertices.
inline void add_grid(Mesh& mesh, const Vec3& corner, const Vec3& u, const Vec3& v, int n) {
  const auto vertex = [&](double i, double j) {
    const Vec3 point = (n * corner + i * u + j * v) / n;
    const auto found = std::ranges::find(mesh.vertices, point) - mesh.vertices.begin();
    if (found == mesh.vertex_count()) mesh.vertices.push_back(point);
    return int64_t{found};
  };
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j)
      mesh.add_face(
          std::array{vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)}, 0,
          mesh.face_count());
}

/// [-1, 1]² in the plane z = 0.
inline Mesh screen(int n) {
  Mesh mesh;
  add_grid(mesh, {-1, -1, 0}, {2, 0, 0}, {0, 2, 0}, n);
  return mesh;
}

/// [-1, 1]³, with half of its sides wound inwards.
inline Mesh cube(int n) {
  const std::array<Vec3, 3> sides = {{{2, 0, 0}, {0, 2, 0}, {0, 0, 2}}};
  Mesh mesh;
  for (int axis = 0; axis < 3; ++axis)
    for (const double far : {0, 1})
      add_grid(mesh, Vec3{-1, -1, -1} + far * sides[axis], sides[(axis + 1) % 3],
               sides[(axis + 2) % 3], n);
  return mesh;
}

/// A box of unit squares with a corner at the origin, each of them cut in two.
inline Mesh cuboid(const std::array<int, 3>& cells) {
  const std::array<Vec3, 3> units = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Mesh squares;
  for (int axis = 0; axis < 3; ++axis) {
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    for (const int far : {0, cells[axis]})
      for (int i = 0; i < cells[u]; ++i)
        for (int j = 0; j < cells[v]; ++j)
          add_grid(squares, far * units[axis] + i * units[u] + j * units[v], units[u], units[v], 1);
  }
  Mesh mesh;
  mesh.vertices = squares.vertices;
  for (int64_t f = 0; f < squares.face_count(); ++f) {
    const auto square = squares.face(f);
    mesh.add_face(square.first(3), 0, 2 * f);
    mesh.add_face(std::array{square[0], square[2], square[3]}, 0, 2 * f + 1);
  }
  return mesh;
}

/// A boundary condition with its elements.
struct Kind {
  const char* name;
  tdbem_boundary boundary;
  tdbem_space space;
  tdbem_time time;
};

constexpr Kind p0_box = {"p0 box", TDBEM_BOUNDARY_SOFT, TDBEM_SPACE_P0, TDBEM_TIME_BOX};
constexpr Kind p0_dg1 = {"p0 dg1", TDBEM_BOUNDARY_SOFT, TDBEM_SPACE_P0, TDBEM_TIME_DG1};
constexpr Kind p0_hat = {"p0 hat", TDBEM_BOUNDARY_SOFT, TDBEM_SPACE_P0, TDBEM_TIME_HAT};
constexpr Kind p1_box = {"p1 box", TDBEM_BOUNDARY_SOFT, TDBEM_SPACE_P1, TDBEM_TIME_BOX};
constexpr Kind p1_dg1 = {"p1 dg1", TDBEM_BOUNDARY_SOFT, TDBEM_SPACE_P1, TDBEM_TIME_DG1};
constexpr Kind p1_hat = {"p1 hat", TDBEM_BOUNDARY_SOFT, TDBEM_SPACE_P1, TDBEM_TIME_HAT};
constexpr Kind hard = {"hard", TDBEM_BOUNDARY_HARD, TDBEM_SPACE_P1, TDBEM_TIME_HAT};
constexpr Kind absorbing = {"absorbing", TDBEM_BOUNDARY_ADMITTANCE, TDBEM_SPACE_P1, TDBEM_TIME_HAT};
inline constexpr std::array all_kinds = {p0_box, p0_dg1, p0_hat, p1_box,
                                         p1_dg1, p1_hat, hard,   absorbing};

/// An absorbing wall has β = 0.5. A step of 0 leaves the suggested one.
inline ProblemOwner make_problem(const Mesh& mesh, const Kind& kind, double step,
                                 double speed = 1) {
  Values xyz;
  for (const Vec3& p : mesh.vertices) xyz.insert(xyz.end(), {p.x, p.y, p.z});
  std::vector<int64_t> sizes;
  sizes.reserve(mesh.face_count());
  for (int64_t f = 0; f < mesh.face_count(); ++f) sizes.push_back(std::ssize(mesh.face(f)));
  MeshOwner handle;
  assert_ok(tdbem_mesh_create(xyz.data(), std::ssize(xyz), mesh.corners.data(),
                              std::ssize(mesh.corners), sizes.data(), std::ssize(sizes),
                              handle.out()));
  ProblemOwner problem;
  assert_ok(tdbem_problem_create(handle, problem.out()));
  assert_ok(tdbem_problem_set_speed(problem, speed));
  if (step > 0) assert_ok(tdbem_problem_set_time_step(problem, step));
  assert_ok(tdbem_problem_set_admittance(problem, 0.5));
  assert_ok(tdbem_problem_set_boundary(problem, kind.boundary));
  assert_ok(tdbem_problem_set_space(problem, kind.space));
  assert_ok(tdbem_problem_set_time(problem, kind.time));
  return problem;
}

inline ContextOwner with_threads(int64_t threads) {
  ContextOwner context;
  assert_ok(tdbem_context_create(context.out()));
  assert_ok(tdbem_context_set_threads(context, threads));
  return context;
}

inline OperatorOwner make_operator(tdbem_problem problem, tdbem_context context = with_threads(1)) {
  OperatorOwner op;
  assert_ok(tdbem_operator_create(problem, op.out()));
  assert_ok(tdbem_operator_set_context(op, context));
  return op;
}

inline OperatorOwner assemble(tdbem_problem problem, tdbem_context context = with_threads(1),
                              tdbem_storage storage = TDBEM_STORAGE_PACKED) {
  OperatorOwner op = make_operator(problem, context);
  assert_ok(tdbem_operator_set_storage(op, storage));
  assert_ok(tdbem_operator_assemble(op));
  return op;
}

inline OperatorOwner assemble_with(tdbem_history history, tdbem_problem problem,
                                   int64_t threads = 1) {
  OperatorOwner op = make_operator(problem, with_threads(threads));
  assert_ok(tdbem_operator_set_history(op, history));
  assert_ok(tdbem_operator_assemble(op));
  return op;
}

inline int64_t count(tdbem_operator op, tdbem_operator_count what) {
  int64_t value = 0;
  assert_ok(tdbem_operator_get_count(op, what, &value));
  return value;
}

inline SignalOwner gauss(double centre, double width) {
  SignalOwner signal;
  assert_ok(tdbem_signal_create_gauss(centre, width, signal.out()));
  return signal;
}

inline SignalOwner ricker(double centre, double frequency) {
  SignalOwner signal;
  assert_ok(tdbem_signal_create_ricker(centre, frequency, signal.out()));
  return signal;
}

inline SourceOwner plane_wave(tdbem_signal signal, const Vec3& towards = {0.6, 0, 0.8}) {
  SourceOwner source;
  const std::array xyz = {towards.x, towards.y, towards.z};
  assert_ok(tdbem_source_create_plane_wave(signal, xyz.data(), 3, source.out()));
  return source;
}

inline SourceOwner point_source(tdbem_signal signal, const Vec3& at) {
  SourceOwner source;
  const std::array xyz = {at.x, at.y, at.z};
  assert_ok(tdbem_source_create_point(signal, xyz.data(), 3, source.out()));
  return source;
}

inline SourceOwner paper_source() {
  SignalOwner signal;
  assert_ok(tdbem_signal_create_paper(signal.out()));
  SourceOwner source;
  assert_ok(tdbem_source_create_uniform(signal, source.out()));
  return source;
}

inline SolverOwner make_solver(tdbem_operator op, tdbem_source source) {
  SolverOwner solver;
  assert_ok(tdbem_solver_create(op, solver.out()));
  assert_ok(tdbem_solver_add_source(solver, source));
  return solver;
}

/// densities[steps][unknowns]
inline Values solve(tdbem_operator op, tdbem_source source, int64_t steps) {
  Values densities(steps * count(op, TDBEM_OPERATOR_UNKNOWNS));
  assert_ok(
      tdbem_solver_run(make_solver(op, source), steps, densities.data(), std::ssize(densities)));
  return densities;
}

inline Values first_samples(tdbem_field field, const Values& densities, int64_t samples) {
  Values trace(samples);
  assert_ok(tdbem_field_set_context(field, with_threads(1)));
  assert_ok(tdbem_field_evaluate(field, 0, densities.data(), std::ssize(densities), 0, samples,
                                 trace.data(), samples));
  return trace;
}

/// The scattered field at t = 0 … (steps - 1) dt, or the total one.
inline Values probe(tdbem_problem problem, tdbem_source source, int64_t steps, const Vec3& at,
                    bool total = false, tdbem_history history = TDBEM_HISTORY_EXACT) {
  FieldOwner field;
  const std::array xyz = {at.x, at.y, at.z};
  assert_ok(tdbem_field_create_probes(problem, xyz.data(), 3, field.out()));
  if (total) assert_ok(tdbem_field_add_source(field, source));
  return first_samples(field, solve(assemble_with(history, problem), source, steps), steps);
}

/// NaN if any value is.
inline double peak(std::span<const double> values) {
  double largest = 0;
  for (const double value : values)
    if (std::abs(value) > largest || std::isnan(value)) largest = std::abs(value);
  return largest;
}

/// The largest difference, as a share of the peak of `expected`.
inline double deviation(std::span<const double> actual, std::span<const double> expected) {
  assert_int_equal(actual.size(), expected.size());
  Values differences(actual.size());
  std::ranges::transform(actual, expected, differences.begin(), std::minus());
  return peak(differences) / peak(expected);
}

/// Checks the rows of the paper's table for which `wanted(level, steps)`, and returns their number.
template <class Wanted>
int check_sphere_table(const Wanted& wanted) {
  std::FILE* table = std::fopen(TDBEM_TEST_DATA "/sphere_table.csv", "r");
  assert_non_null(table);
  int rows = 0;
  std::array<char, 128> line{};
  while (std::fgets(line.data(), line.size(), table) != nullptr) {
    int level = 0;
    int steps = 0;
    double expected = 0;
    if (std::sscanf(line.data(), "%d,%*d,%d,%lf", &level, &steps, &expected) != 3) continue;
    if (!wanted(level, steps)) continue;
    const double step = 20.0 / steps;
    const ProblemOwner problem = make_problem(sphere(level), p0_box, step);
    FieldOwner mean;
    assert_ok(tdbem_field_create_surface_mean(problem, mean.out()));
    Values errors = first_samples(mean, solve(assemble(problem), paper_source(), steps), steps);
    for (int k = 0; k < steps; ++k) {
      for (int echo = 0; 2 * echo < (k + 0.5) * step; ++echo) {
        const double t = (k + 0.5) * step - 2 * echo;
        errors[k] -= 2 * t * t * t * (2 - t) * std::exp(-2 * t);
      }
    }
    print_message("sphere:%d, %d steps: error %.7f, table %.7f\n", level, steps, peak(errors),
                  expected);
    assert_near(peak(errors), expected, 5e-5);
    ++rows;
  }
  std::fclose(table);
  return rows;
}

/// The largest total field at (2, 0, 0) from a point source in a sphere, which should leave none,
/// as a share of the incident peak.
inline double leak_from_sphere(int64_t level, const Kind& kind) {
  const Vec3 source = {0.2, 0.1, -0.3};
  const Vec3 outside = {2, 0, 0};
  const int64_t steps = int64_t{25} << level;
  const ProblemOwner problem = make_problem(sphere(level), kind, 10.0 / static_cast<double>(steps));
  const Values total = probe(problem, point_source(gauss(4, 1), source), steps, outside, true);
  return peak(total) * 4 * std::numbers::pi * norm(outside - source);
}

}  // namespace tdbem::solving
