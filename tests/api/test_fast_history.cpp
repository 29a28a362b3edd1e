// The fast histories beside the exact one. tests/slow has larger bodies and longer runs.
#include <random>

#include "solving.hpp"

using namespace tdbem;
using namespace tdbem::solving;

namespace {

constexpr double step = 0.5;
constexpr int64_t steps = 220;

/// It peaks at a quarter of the highest frequency that unit squares resolve.
SourceOwner pulse(double scale = 1) {
  constexpr double frequency = 1 / (4 * 6 * std::numbers::sqrt2);
  return plane_wave(ricker(55 * scale, frequency / scale));
}

/// The errors that the manual gives, as usual ones and as limits.
struct Promise {
  tdbem_history history;
  double usual;
  double limit;
};
constexpr std::array promises = {Promise{TDBEM_HISTORY_FAST, 0.002, 0.01},
                                 Promise{TDBEM_HISTORY_FINE, 0.001, 0.003}};

/// A step of 0 is the suggested one.
void assert_close_to_exact(const Mesh& mesh, const Kind& kind, double Promise::*tolerance,
                           double time_step = 0) {
  const ProblemOwner problem = make_problem(mesh, kind, time_step);
  const int64_t samples = time_step == 0 ? 3 * steps / 2 : steps;
  const Vec3 at = {-6, 5, -7};
  const Values exact = probe(problem, pulse(), samples, at);
  for (const Promise& promise : promises) {
    const double error =
        deviation(probe(problem, pulse(), samples, at, false, promise.history), exact);
    print_message("%s, history %d: %.2g\n", kind.name, promise.history, error);
    assert_true(error < promise.*tolerance);
  }
}

void each_wall_has_the_usual_error(void**) {
  std::mt19937 random(1);
  const Mesh block = shapes::placed(cuboid({9, 3, 3}), random);
  for (const Kind& kind : {p0_box, hard, absorbing})
    assert_close_to_exact(block, kind, &Promise::usual);
}

void so_has_a_screen_beside_two_bodies(void**) {
  Mesh scene = screen(5);
  for (Vec3& vertex : scene.vertices) vertex = 2.5 * vertex + Vec3{0, 0, -2};
  Mesh second = cuboid({2, 2, 3});
  for (Vec3& vertex : second.vertices) vertex.x += 11;
  scene = shapes::joined(shapes::joined(scene, cuboid({3, 2, 2})), second);
  assert_close_to_exact(scene, hard, &Promise::usual);
}

/// Its faces meet just beyond the corrected pairs, where any stiffness that is left shows most.
void so_has_a_ball_seven_edges_wide(void**) {
  Mesh ball = cuboid({6, 6, 6});
  const Vec3 centre = {3, 3, 3};
  for (Vec3& vertex : ball.vertices) vertex = 3.7 / norm(vertex - centre) * (vertex - centre);
  assert_close_to_exact(ball, hard, &Promise::usual);
}

/// It is one edge thick, which is the worst case, and most of its pairs meet on the grid alone.
void a_thin_rod_keeps_to_the_limit(void**) {
  std::mt19937 random(1);
  const Mesh rod = shapes::placed(cuboid({18, 2, 1}), random);
  for (const Kind& kind : {p0_box, hard, absorbing})
    assert_close_to_exact(rod, kind, &Promise::limit, step);
}

/// The grid is in single precision, whose range the units must not exhaust.
void units_and_amplitudes_do_not_matter(void**) {
  const auto densities = [](double scale, double amplitude) {
    Mesh mesh = cuboid({3, 2, 1});
    for (Vec3& vertex : mesh.vertices) vertex = scale * vertex;
    const auto loud_pulse = [](double t, void* user) {
      const auto* const given = static_cast<const double*>(user);
      return given[1] * std::exp(-std::pow(t / given[0] / 3 - 9, 2));
    };
    std::array given = {scale, amplitude};
    SignalOwner signal;
    assert_ok(tdbem_signal_create_callback(loud_pulse, given.data(), signal.out()));
    const ProblemOwner problem = make_problem(mesh, absorbing, scale * step);
    Values result = solve(assemble_with(TDBEM_HISTORY_FAST, problem), plane_wave(signal), 90);
    for (double& value : result) value /= amplitude;
    return result;
  };
  const Values plain = densities(1, 1);
  assert_true(deviation(densities(3e-13, 1e120), plain) < 1e-5);
  assert_true(deviation(densities(7e11, 1e-120), plain) < 1e-5);
}

void threads_and_resuming_change_nothing(void**) {
  const ProblemOwner problem = make_problem(cuboid({4, 3, 2}), absorbing, step);
  const OperatorOwner op = assemble_with(TDBEM_HISTORY_FAST, problem);
  const Values whole = solve(op, pulse(), steps);
  assert_true(deviation(solve(assemble_with(TDBEM_HISTORY_FAST, problem, 3), pulse(), steps),
                        whole) < 1e-10);

  const int64_t unknowns = count(op, TDBEM_OPERATOR_UNKNOWNS);
  const int64_t kept = count(op, TDBEM_OPERATOR_LAST_LAG);
  const SolverOwner solver = make_solver(op, pulse());
  for (const int64_t done : {119, 120, 121, 123}) {
    assert_true(kept < done);
    assert_ok(tdbem_solver_resume(solver, done, &whole[(done - kept) * unknowns], kept * unknowns));
    Values rest(20 * unknowns);
    assert_ok(tdbem_solver_run(solver, 20, rest.data(), std::ssize(rest)));
    assert_true(deviation(rest, std::span(whole).subspan(done * unknowns, rest.size())) < 1e-12);
  }

  // A host's own checkpoint from release 1.1.0 has that release's last lag.
  constexpr int64_t done = 120;
  constexpr int64_t earlier_kept = 47;
  assert_true(earlier_kept < kept);
  assert_ok(tdbem_solver_resume(solver, done, &whole[(done - earlier_kept) * unknowns],
                                earlier_kept * unknowns));
  Values rest(20 * unknowns);
  assert_ok(tdbem_solver_run(solver, 20, rest.data(), std::ssize(rest)));
  assert_true(deviation(rest, std::span(whole).subspan(done * unknowns, rest.size())) < 1e-4);
}

tdbem_history choice(tdbem_operator op, tdbem_history asked) {
  tdbem_history chosen = -1;
  assert_ok(tdbem_operator_set_history(op, asked));
  assert_ok(tdbem_operator_choose_history(op, &chosen));
  return chosen;
}

void the_choice_follows_the_size_and_the_memory(void**) {
  assert_int_equal(choice(make_operator(make_problem(sphere(1), hard, 0)), TDBEM_HISTORY_AUTO),
                   TDBEM_HISTORY_EXACT);
  const Mesh large = sphere(4);
  const OperatorOwner op = make_operator(make_problem(large, hard, 0));
  assert_ok(tdbem_operator_set_memory_limit(op, 100'000'000'000));
  assert_int_equal(choice(op, TDBEM_HISTORY_AUTO), TDBEM_HISTORY_FAST);
  assert_int_equal(choice(op, TDBEM_HISTORY_EXACT_IF_FITS), TDBEM_HISTORY_EXACT);
  assert_ok(tdbem_operator_set_memory_limit(op, 1'500'000'000));
  assert_int_equal(choice(op, TDBEM_HISTORY_EXACT_IF_FITS), TDBEM_HISTORY_FAST);
  assert_ok(tdbem_operator_set_memory_limit(op, 1'000'000));
  assert_fails(tdbem_operator_assemble(op), TDBEM_ERROR_MEMORY, "needs an estimated");
  assert_ok(tdbem_operator_set_tolerance(op, 1e-6));
  assert_int_equal(choice(op, TDBEM_HISTORY_AUTO), TDBEM_HISTORY_EXACT);
  assert_int_equal(choice(make_operator(make_problem(large, p0_dg1, 0)), TDBEM_HISTORY_AUTO),
                   TDBEM_HISTORY_EXACT);
}

void bodies_far_apart_would_waste_the_grid(void**) {
  Mesh distant = sphere(2);
  for (Vec3& vertex : distant.vertices) vertex += {300, 300, 300};
  const OperatorOwner op = make_operator(make_problem(shapes::joined(sphere(2), distant), hard, 0));
  assert_int_equal(choice(op, TDBEM_HISTORY_AUTO), TDBEM_HISTORY_EXACT);
  assert_int_equal(choice(op, TDBEM_HISTORY_FAST), TDBEM_HISTORY_FAST);
  assert_fails(tdbem_operator_assemble(op), TDBEM_ERROR_MEMORY, "needs an estimated");
}

void what_it_cannot_do_is_refused(void**) {
  const OperatorOwner linear = make_operator(make_problem(sphere(0), p1_box, 0));
  assert_ok(tdbem_operator_set_history(linear, TDBEM_HISTORY_FINE));
  assert_fails(tdbem_operator_assemble(linear), TDBEM_ERROR_UNSUPPORTED, "default elements");
  int64_t entries = 0;
  assert_fails(
      tdbem_operator_get_matrix_size(
          assemble_with(TDBEM_HISTORY_FAST, make_problem(sphere(0), p0_box, 0)), 1, &entries),
      TDBEM_ERROR_UNSUPPORTED, "exact history");
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(each_wall_has_the_usual_error),
      cmocka_unit_test(so_has_a_screen_beside_two_bodies),
      cmocka_unit_test(so_has_a_ball_seven_edges_wide),
      cmocka_unit_test(a_thin_rod_keeps_to_the_limit),
      cmocka_unit_test(units_and_amplitudes_do_not_matter),
      cmocka_unit_test(threads_and_resuming_change_nothing),
      cmocka_unit_test(the_choice_follows_the_size_and_the_memory),
      cmocka_unit_test(bodies_far_apart_would_waste_the_grid),
      cmocka_unit_test(what_it_cannot_do_is_refused),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
