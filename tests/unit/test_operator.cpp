// The matrices that an operator hands out, and what problems, operators and solvers refuse.
#include <cholmod.h>
#include <tdbem/cholmod.h>

#include <string>

#include "formulation/discretisation.hpp"
#include "linalg/gmres.hpp"
#include "solving.hpp"

using namespace tdbem;
using namespace tdbem::solving;

namespace {

struct Columns {
  std::vector<int64_t> starts;
  std::vector<int64_t> rows;
  Values values;
};

Columns matrix_of(tdbem_operator op, int64_t lag) {
  int64_t entries = 0;
  assert_ok(tdbem_operator_get_matrix_size(op, lag, &entries));
  Columns matrix{std::vector<int64_t>(count(op, TDBEM_OPERATOR_UNKNOWNS) + 1),
                 std::vector<int64_t>(entries), Values(entries)};
  assert_ok(tdbem_operator_get_matrix(op, lag, matrix.starts.data(), std::ssize(matrix.starts),
                                      matrix.rows.data(), entries, matrix.values.data(), entries));
  return matrix;
}

/// For the unit square, B(R) = (2π R - 4 R² + 2 R³ / 3) / 4π up to R = 1.
void a_square_has_the_papers_entries(void**) {
  const auto b = [](double steps) {
    const double r = std::max(0.1 * steps, 0.0);
    return r * (2 * std::numbers::pi + r * (-4 + r * 2 / 3)) / (4 * std::numbers::pi);
  };
  Mesh square;
  add_grid(square, {}, {1, 0, 0}, {0, 1, 0}, 1);
  const OperatorOwner op = assemble(make_problem(square, p0_box, 0.1));
  assert_int_equal(count(op, TDBEM_OPERATOR_LAST_LAG), 15);
  for (int d = 0; d < 10; ++d)
    assert_near(matrix_of(op, d).values.at(0), -b(d - 1) + 2 * b(d) - b(d + 1), 1e-6);
}

/// Σ A_d q_(k-d) for each step that has all its terms, by plain loops over the exported matrices.
Values left_sides(tdbem_operator op, const Values& densities) {
  const int64_t unknowns = count(op, TDBEM_OPERATOR_UNKNOWNS);
  const int64_t first_lag = count(op, TDBEM_OPERATOR_FIRST_LAG);
  const int64_t steps = std::ssize(densities) / unknowns + first_lag;
  Values sums(steps * unknowns);
  for (int64_t lag = first_lag; lag <= count(op, TDBEM_OPERATOR_LAST_LAG); ++lag) {
    const Columns a = matrix_of(op, lag);
    for (int64_t k = std::max<int64_t>(lag, 0); k < steps; ++k)
      for (int64_t j = 0; j < unknowns; ++j)
        for (int64_t at = a.starts[j]; at < a.starts[j + 1]; ++at)
          sums[k * unknowns + a.rows[at]] += a.values[at] * densities[(k - lag) * unknowns + j];
  }
  return sums;
}

/// With the data t³ on unit squares, the paper's f_k = ∫ φ'(t) t³ dt is known.
void densities_solve_the_exported_equations(void**) {
  constexpr double h = 0.15;
  SignalOwner cubic;
  const auto cubes = [](double t, void*) { return std::pow(std::max(t, 0.0), 3); };
  assert_ok(tdbem_signal_create_callback(cubes, nullptr, cubic.out()));
  SourceOwner source;
  assert_ok(tdbem_source_create_uniform(cubic, source.out()));
  for (const Kind& kind : {p0_box, p0_dg1, p0_hat}) {
    const OperatorOwner op = assemble(make_problem(cube(2), kind, h));
    const Values sums = left_sides(op, solve(op, source, 40));
    const int64_t unknowns = count(op, TDBEM_OPERATOR_UNKNOWNS);
    Values expected;
    for (double k = 0; expected.size() < sums.size(); ++k) {
      const double rise =
          kind.time == TDBEM_TIME_HAT ? 3 * (k + 1) * (k + 1) + 0.5 : 3 * k * (k + 1) + 1;
      expected.insert(expected.end(), 24, -h * h * h * rise);
      expected.insert(expected.end(), unknowns - 24, -h * h * h * (k + 0.5));
    }
    assert_near(deviation(sums, expected), 0, 1e-7);
  }
}

/// For p1 the sphere has two clusters, whose tiles overlap.
void nonzeros_count_the_exported_entries(void**) {
  for (const Kind& kind : {p0_box, p0_hat, p1_box}) {
    const OperatorOwner op = assemble(make_problem(sphere(1), kind, 0.47));
    int64_t entries = 0;
    for (int64_t lag = count(op, TDBEM_OPERATOR_FIRST_LAG);
         lag <= count(op, TDBEM_OPERATOR_LAST_LAG); ++lag)
      entries += std::ssize(matrix_of(op, lag).values);
    assert_int_equal(count(op, TDBEM_OPERATOR_NONZEROS), entries);
  }
}

/// Of all lags in turn, as [lag][column][row].
Values dense_matrices(tdbem_operator op) {
  const int64_t unknowns = count(op, TDBEM_OPERATOR_UNKNOWNS);
  Values dense;
  for (int64_t lag = count(op, TDBEM_OPERATOR_FIRST_LAG); lag <= count(op, TDBEM_OPERATOR_LAST_LAG);
       ++lag) {
    const Columns a = matrix_of(op, lag);
    for (int64_t j = 0; j < unknowns; ++j) {
      const auto column = dense.insert(dense.end(), unknowns, 0.0);
      for (int64_t at = a.starts[j]; at < a.starts[j + 1]; ++at) column[a.rows[at]] = a.values[at];
    }
  }
  return dense;
}

void both_methods_give_the_same_matrices(void**) {
  const Mesh tetrahedron =
      shapes::mesh_of({{0, 0, 0}, {1, 0.1, 0}, {0.3, 1.1, 0.1}, {0.4, 0.3, 0.9}},
                      {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}});
  for (const Kind& kind : all_kinds) {
    const ProblemOwner problem = make_problem(tetrahedron, kind, 0.45);
    const OperatorOwner paper = make_operator(problem);
    assert_ok(tdbem_operator_set_method(paper, TDBEM_METHOD_PYRAMIDS));
    assert_ok(tdbem_operator_assemble(paper));
    assert_true(count(paper, TDBEM_OPERATOR_HULLS) > 0);
    const double off = deviation(dense_matrices(paper), dense_matrices(assemble(problem)));
    print_message("%s: %.1e\n", kind.name, off);
    assert_near(off, 0, 1e-5);
  }
}

/// A prism with two pentagons and five rectangles, against the sums over their triangles.
void a_polygon_is_the_sum_of_its_triangles(void**) {
  std::vector<Vec3> corners;
  for (const double z : {0.0, 0.7})
    for (const double angle : {0.0, 1.1, 2.6, 3.7, 5.2})
      corners.push_back({std::cos(angle), std::sin(angle), z});
  shapes::FaceCorners polygons = {{4, 3, 2, 1, 0}, {5, 6, 7, 8, 9}};
  for (int64_t i = 0; i < 5; ++i) polygons.push_back({i, (i + 1) % 5, (i + 1) % 5 + 5, i + 5});
  shapes::FaceCorners triangles;
  std::vector<size_t> parent;
  for (size_t face = 0; face < polygons.size(); ++face) {
    for (size_t i = 2; i < polygons[face].size(); ++i) {
      triangles.push_back({polygons[face][0], polygons[face][i - 1], polygons[face][i]});
      parent.push_back(face);
    }
  }
  const auto matrices = [&](const shapes::FaceCorners& faces) {
    return dense_matrices(assemble(make_problem(shapes::mesh_of(corners, faces), p0_box, 0.3)));
  };
  const Values fine = matrices(triangles);
  const size_t n = triangles.size();
  const size_t m = polygons.size();
  Values sums(fine.size() / (n * n) * m * m);
  for (size_t at = 0; at < fine.size(); ++at)
    sums[(at / (n * n) * m + parent[at / n % n]) * m + parent[at % n]] += fine[at];
  assert_near(deviation(matrices(polygons), sums), 0, 1e-6);
}

void cholmod_gets_the_same_matrix(void**) {
  const OperatorOwner op = assemble(make_problem(sphere(0), p0_box, 0.3));
  const Columns expected = matrix_of(op, 2);
  cholmod_common common;
  cholmod_sparse* matrix = nullptr;
  cholmod_start(&common);
  assert_fails(tdbem_operator_create_cholmod_sparse(op, 2, &common, &matrix), TDBEM_ERROR_ARGUMENT,
               "cholmod_l_start");
  cholmod_finish(&common);
  cholmod_l_start(&common);
  assert_ok(tdbem_operator_create_cholmod_sparse(op, 2, &common, &matrix));
  assert_true(cholmod_l_check_sparse(matrix, &common));
  assert_memory_equal(matrix->p, expected.starts.data(), sizeof(int64_t) * expected.starts.size());
  assert_memory_equal(matrix->i, expected.rows.data(), sizeof(int64_t) * expected.rows.size());
  assert_memory_equal(matrix->x, expected.values.data(), sizeof(double) * expected.values.size());
  cholmod_l_free_sparse(&matrix, &common);
  cholmod_l_finish(&common);
}

void normals_point_into_the_fluid(void**) {
  const Mesh nested = shapes::joined(cube(1), shapes::box({-3, -3, -3}, {3, 3, 3}));
  Problem problem(std::make_shared<Mesh>(nested));
  problem.boundary = Boundary::hard;
  for (const FluidSide side : {FluidSide::inside, FluidSide::outside}) {
    problem.side = side;
    for (const Element& element : Discretisation(problem).elements) {
      const double height = element.face < 6 ? 1 : -3;
      assert_near(dot(element.normal, element.corners[0]),
                  side == FluidSide::inside ? height : -height, 1e-14);
    }
  }
}

void constrained_unknowns_stay_zero(void**) {
  const Mesh mesh = shapes::joined(screen(2), shapes::box({0, 0, 1}, {1, 1, 2}));
  const ProblemOwner problem = make_problem(mesh, absorbing, 0.2);
  const Values beta = {0, 0, 0, 0, 1, 0, 0.1, 0, 2, 0};
  assert_ok(tdbem_problem_set_face_admittances(problem, beta.data(), std::ssize(beta)));
  const Values densities = solve(assemble(problem), plane_wave(gauss(3, 0.6)), 20);
  const auto last = std::span(densities).last(mesh.vertices.size() + beta.size());
  for (size_t vertex = 0; vertex < mesh.vertices.size(); ++vertex)
    assert_int_equal(last[vertex] == 0, vertex < 9 && mesh.vertices[vertex] != Vec3{});
  for (size_t face = 0; face < beta.size(); ++face)
    assert_int_equal(last[mesh.vertices.size() + face] == 0, beta[face] == 0);
}

void unsupported_walls_are_refused_with_the_place(void**) {
  const auto refused = [](const Mesh& mesh, const Kind& kind, const char* words) {
    OperatorOwner op;
    assert_fails(tdbem_operator_create(make_problem(mesh, kind, 0), op.out()),
                 TDBEM_ERROR_UNSUPPORTED, words);
    assert_ok(tdbem_problem_check(make_problem(mesh, p1_box, 0)));
  };
  Mesh finned = screen(2);
  add_grid(finned, {0, 0, 0}, {1, 0, 0}, {0, 0, 1}, 1);
  Mesh hanging = screen(2);
  add_grid(hanging, {1, -1, 0}, {2, 0, 0}, {0, 2, 0}, 4);
  refused(finned, hard, "(1, 0, 0)");
  refused(hanging, hard, "hanging nodes");
  refused(shapes::moebius_strip(12), hard, "bius");
  refused(screen(1), hard, "not on its rim");
  refused(cube(1), {"", TDBEM_BOUNDARY_HARD, TDBEM_SPACE_P0, TDBEM_TIME_DEFAULT}, "need p1");
  refused(cube(1), {"", TDBEM_BOUNDARY_HARD, TDBEM_SPACE_DEFAULT, TDBEM_TIME_DG1}, "not dg1");

  const ProblemOwner problem = make_problem(screen(1), p0_box, 0);
  const double negative = -0.1;
  assert_fails(tdbem_problem_set_face_admittances(problem, &negative, 1), TDBEM_ERROR_ARGUMENT,
               "face 0");
  assert_fails(tdbem_problem_set_admittance(problem, NAN), TDBEM_ERROR_ARGUMENT, "admittance");
  assert_fails(tdbem_problem_set_group_admittance(problem, 7, 1), TDBEM_ERROR_ARGUMENT, "group 7");
  assert_fails(tdbem_problem_set_time_step(problem, 0), TDBEM_ERROR_ARGUMENT, "time step");
  assert_fails(tdbem_problem_set_space(problem, 3), TDBEM_ERROR_ARGUMENT, "tdbem_space");
  assert_ok(tdbem_problem_set_side(problem, TDBEM_SIDE_INSIDE));
  assert_fails(tdbem_problem_check(problem), TDBEM_ERROR_UNSUPPORTED, "no inside");
}

void memory_is_estimated_before_assembly(void**) {
  for (const Kind& kind : {p0_box, p0_dg1, p1_box}) {
    const OperatorOwner op = make_operator(make_problem(sphere(1), kind, 0.1));
    int64_t estimate = 0;
    assert_ok(tdbem_operator_estimate_memory(op, &estimate));
    assert_ok(tdbem_operator_set_memory_limit(op, estimate - 1));
    assert_fails(tdbem_operator_assemble(op), TDBEM_ERROR_MEMORY, "needs an estimated");
    assert_ok(tdbem_operator_set_memory_limit(op, estimate + 1));
    assert_ok(tdbem_operator_assemble(op));
    const int64_t stored = count(op, TDBEM_OPERATOR_MATRIX_BYTES);
    assert_in_range(estimate, stored, 3 * stored);
  }
  for (const double step : {1e-12, 1e-200})
    assert_fails(tdbem_operator_assemble(make_operator(make_problem(sphere(1), p0_box, step))),
                 TDBEM_ERROR_MEMORY, " GB of memory");
  assert_fails(tdbem_operator_assemble(make_operator(make_problem(screen(1), p0_box, 1e-5))),
               TDBEM_ERROR_UNSUPPORTED, "too short for the mesh");
}

/// Their lags differ by more than a tile can hold. Until the sound arrives, each is alone.
void bodies_may_lie_far_apart(void**) {
  const Mesh near = shapes::box();
  const Mesh both = shapes::joined(near, shapes::box({2e4, 0, 0}, {2e4 + 1, 1, 1}));
  const OperatorOwner op = assemble(make_problem(both, p0_box, 0.25));
  assert_true(count(op, TDBEM_OPERATOR_LAST_LAG) > 80000);
  const Values alone = solve(assemble(make_problem(near, p0_box, 0.25)), paper_source(), 10);
  const Values apart = solve(op, paper_source(), 10);
  assert_near(deviation(std::span(apart).last(6), std::span(alone).last(6)), 0, 1e-6);
}

void calls_out_of_order_are_refused(void**) {
  const OperatorOwner op = make_operator(make_problem(sphere(0), p0_box, 0.5));
  SolverOwner solver;
  int64_t number = 0;
  assert_fails(tdbem_solver_create(op, solver.out()), TDBEM_ERROR_STATE, "not assembled");
  assert_fails(tdbem_operator_set_tolerance(op, 0.1), TDBEM_ERROR_ARGUMENT, "tolerance");
  assert_ok(tdbem_operator_assemble(op));
  assert_fails(tdbem_operator_assemble(op), TDBEM_ERROR_STATE, "already assembled");
  assert_fails(tdbem_operator_get_matrix_size(op, -1, &number), TDBEM_ERROR_ARGUMENT, "no lag -1");

  Values density(4 * 48);
  assert_ok(tdbem_solver_create(op, solver.out()));
  assert_fails(tdbem_solver_step(solver, density.data(), 48), TDBEM_ERROR_STATE, "no source");
  assert_ok(tdbem_solver_add_source(solver, paper_source()));
  assert_fails(tdbem_solver_run(solver, 2, density.data(), 95), TDBEM_ERROR_ARGUMENT, "needs 96");
  assert_fails(tdbem_solver_run(solver, INT64_MAX, density.data(), 48), TDBEM_ERROR_ARGUMENT,
               "steps");
  assert_ok(tdbem_solver_step(solver, density.data(), 48));
  assert_fails(tdbem_solver_add_source(solver, paper_source()), TDBEM_ERROR_STATE, "first step");
  assert_fails(tdbem_solver_resume(solver, 9, density.data(), 48), TDBEM_ERROR_ARGUMENT,
               "holds 1 steps");
  density[50] = NAN;
  assert_fails(tdbem_solver_resume(solver, 2, density.data(), 96), TDBEM_ERROR_ARGUMENT,
               "in step 1");
}

void a_cancelled_call_can_be_repeated(void**) {
  std::string stage_to_cancel;
  const auto cancel = [](const char* stage, double, void* user) {
    return static_cast<int>(*static_cast<std::string*>(user) == stage);
  };
  const ContextOwner context = with_threads(2);
  assert_ok(tdbem_context_set_progress_callback(context, cancel, &stage_to_cancel));
  const OperatorOwner op = make_operator(make_problem(sphere(0), p0_box, 0.1), context);
  for (const char* stage : {"assembly", "factorisation"}) {
    stage_to_cancel = stage;
    assert_fails(tdbem_operator_assemble(op), TDBEM_ERROR_CANCELLED, stage);
  }
  stage_to_cancel = "";
  assert_ok(tdbem_operator_assemble(op));
  const Values expected = solve(op, paper_source(), 50);

  const SolverOwner solver = make_solver(op, paper_source());
  Values rest(30 * 48);
  assert_ok(tdbem_solver_run(solver, 20, nullptr, 0));
  stage_to_cancel = "marching";
  assert_fails(tdbem_solver_run(solver, 30, nullptr, 0), TDBEM_ERROR_CANCELLED, "marching");
  stage_to_cancel = "";
  assert_ok(tdbem_solver_run(solver, 30, rest.data(), std::ssize(rest)));
  assert_near(deviation(rest, std::span(expected).last(rest.size())), 0, 1e-14);
}

/// x_i + x_(i+1) / 2 = 3 with x_n = 2 is solved by x = 2.
void gmres_restarts_and_owns_up(void**) {
  const auto matrix = [](std::span<const double> x, std::span<double> y, const GmresResult&) {
    for (size_t i = 0; i < x.size(); ++i) y[i] = x[i] + (i + 1 < x.size() ? x[i + 1] / 2 : 0);
  };
  Values right_side(100, 3);
  right_side.back() = 2;
  const GmresResult result = gmres(matrix, right_side, {1e-12, 4, 200}, {});
  assert_near(deviation(result.solution, Values(100, 2)), 0, 1e-10);
  assert_true(gmres(matrix, right_side, {1e-12, 4, 6}, {}).residual > 1e-6);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(a_square_has_the_papers_entries),
      cmocka_unit_test(densities_solve_the_exported_equations),
      cmocka_unit_test(nonzeros_count_the_exported_entries),
      cmocka_unit_test(both_methods_give_the_same_matrices),
      cmocka_unit_test(a_polygon_is_the_sum_of_its_triangles),
      cmocka_unit_test(cholmod_gets_the_same_matrix),
      cmocka_unit_test(normals_point_into_the_fluid),
      cmocka_unit_test(constrained_unknowns_stay_zero),
      cmocka_unit_test(unsupported_walls_are_refused_with_the_place),
      cmocka_unit_test(memory_is_estimated_before_assembly),
      cmocka_unit_test(bodies_may_lie_far_apart),
      cmocka_unit_test(calls_out_of_order_are_refused),
      cmocka_unit_test(a_cancelled_call_can_be_repeated),
      cmocka_unit_test(gmres_restarts_and_owns_up),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
