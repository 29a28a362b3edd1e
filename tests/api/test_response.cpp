// Responses through the C API: their symmetries, and their state.
#include <complex>
#include <numbers>

#include "scene.hpp"

using namespace scene;

namespace {

using Response = Owned<tdbem_response, tdbem_response_destroy>;

const Numbers some_frequencies = {0.03, 0.08, 0.14};
const Numbers here = {0.3, 0.2, 1.6};
const Numbers there = {-2, 0.5, 0};

Response between(const Numbers& source, const Numbers& probe, double scale = 1,
                 bool is_lined = false) {
  const Mesh mesh = sphere(0);
  assert_ok(tdbem_mesh_scale(mesh, scale));
  const Problem problem(tdbem_problem_create, mesh);
  assert_ok(tdbem_problem_set_boundary(problem, TDBEM_BOUNDARY_HARD));
  const Numbers branch = {4, 0.5, 1};
  const Owned<tdbem_material, tdbem_material_destroy> lining(tdbem_material_create, branch.data(),
                                                             3);
  if (is_lined) assert_ok(tdbem_problem_set_material(problem, lining));
  Response response(tdbem_response_create, problem, 0.02 / scale, 0.15 / scale);
  assert_ok(tdbem_response_set_context(response, serial()));
  assert_ok(tdbem_response_add_point_source(response, source.data(), 3));
  assert_ok(tdbem_response_set_probes(response, probe.data(), 3));
  return response;
}

Numbers solved(tdbem_response response, const Numbers& frequencies = some_frequencies) {
  Numbers values(2 * frequencies.size());
  assert_ok(tdbem_response_solve(response));
  assert_ok(tdbem_response_evaluate(response, 0, frequencies.data(), std::ssize(frequencies),
                                    values.data(), std::ssize(values)));
  return values;
}

Numbers times(double factor, Numbers numbers) {
  for (double& number : numbers) number *= factor;
  return numbers;
}

void a_source_and_a_probe_can_change_places_and_units(void**) {
  const Numbers expected = solved(between(here, there));
  assert_true(misfit(solved(between(there, here)), expected) < 1e-3);
  const Numbers scaled = solved(between(times(1024, here), times(1024, there), 1024),
                                times(1.0 / 1024, some_frequencies));
  assert_true(misfit(times(1024, scaled), expected) < 1e-6);
}

void a_state_goes_on_in_another_response(void**) {
  const Response first = between(here, there, 1, true);
  const Operator op(tdbem_response_create_operator, first);
  assert_ok(tdbem_operator_assemble(op));
  assert_ok(tdbem_response_advance(first, op, 1));
  int64_t count = 0;
  assert_ok(tdbem_response_get_count(first, TDBEM_RESPONSE_FINISHED, &count));
  assert_int_equal(count, 0);
  assert_ok(tdbem_response_get_count(first, TDBEM_RESPONSE_STATE_SIZE, &count));
  Numbers state(count);
  assert_ok(tdbem_response_get_state(first, state.data(), count));
  Numbers part(count / 2);
  assert_ok(tdbem_response_get_state_part(first, 7, part.data(), count / 2));
  assert_true(std::equal(part.begin(), part.end(), state.begin() + 7));
  assert_fails(tdbem_response_get_state_part(first, count - 1, part.data(), 2),
               TDBEM_ERROR_ARGUMENT, "cannot hold 2");
  assert_fails(tdbem_response_set_state(between(here, there), state.data(), count),
               TDBEM_ERROR_STATE, "wall");
  assert_fails(tdbem_response_set_state(between(there, here, 1, true), state.data(), count),
               TDBEM_ERROR_STATE, "sources");

  const Response second = between(here, there, 1, true);
  constexpr int64_t first_count = 10;
  for (int64_t place = first_count; place < first_count + 6; ++place) {
    for (const double wrong : {-1.0, 0.5, 1e18}) {
      Numbers spoilt = state;
      spoilt[place] = wrong;
      assert_fails(tdbem_response_set_state(second, spoilt.data(), count), TDBEM_ERROR_ARGUMENT,
                   "state");
    }
  }
  assert_ok(tdbem_response_set_state(second, state.data(), count));
  assert_true(misfit(solved(second), solved(first)) < 1e-10);
}

Response solved_directly(Response response) {
  assert_ok(tdbem_response_set_solver(response, TDBEM_SOLVER_DIRECT));
  return response;
}

void the_direct_solver_has_the_same_symmetries_and_values(void**) {
  const Numbers expected = solved(solved_directly(between(here, there, 1, true)));
  assert_true(misfit(solved(between(here, there, 1, true)), expected) < 5e-3);
  assert_true(misfit(solved(solved_directly(between(there, here, 1, true))), expected) < 1e-3);
  const Numbers large =
      solved(solved_directly(between(times(1024, here), times(1024, there), 1024)),
             times(1.0 / 1024, some_frequencies));
  assert_true(misfit(times(1024, large), solved(solved_directly(between(here, there)))) < 1e-5);
}

void a_sweep_goes_on_in_another_response(void**) {
  const Response first = solved_directly(between(here, there));
  const Operator op(tdbem_response_create_operator, first);
  assert_ok(tdbem_operator_assemble(op));
  assert_ok(tdbem_response_advance(first, op, 1));
  int64_t count = 0;
  assert_ok(tdbem_response_get_count(first, TDBEM_RESPONSE_STATE_SIZE, &count));
  Numbers state(count);
  assert_ok(tdbem_response_get_state(first, state.data(), count));
  assert_fails(tdbem_response_set_state(between(here, there), state.data(), count),
               TDBEM_ERROR_STATE, "solver");
  const Response second = solved_directly(between(here, there));
  constexpr int64_t first_count = 10;
  for (int64_t place = first_count; place < first_count + 5; ++place) {
    Numbers spoilt = state;
    spoilt[place] = 3e3;
    assert_fails(tdbem_response_set_state(second, spoilt.data(), count), TDBEM_ERROR_ARGUMENT,
                 "state");
  }
  assert_ok(tdbem_response_set_state(second, state.data(), count));
  assert_true(misfit(solved(second), solved(first)) < 1e-10);
}

void a_kept_surface_serves_another_probe(void**) {
  const Response kept = between(here, {0, 4, 0});
  assert_ok(tdbem_response_set_keep_surface(kept, 1));
  solved(kept);
  int64_t size = 0;
  assert_ok(tdbem_response_get_count(kept, TDBEM_RESPONSE_SURFACE_SIZE, &size));
  Numbers surface(6 * size);
  assert_ok(
      tdbem_response_get_surface(kept, 0, some_frequencies.data(), 3, surface.data(), 6 * size));
  const Response other = between(here, there);
  assert_ok(
      tdbem_response_set_surface(other, some_frequencies.data(), 3, surface.data(), 6 * size));
  assert_true(misfit(solved(other), solved(between(here, there))) < 1e-3);
  const double between_them = 0.1;
  assert_fails(tdbem_response_evaluate(other, 0, &between_them, 1, surface.data(), 2),
               TDBEM_ERROR_STATE, "0.1");
}

void the_impulse_response_has_the_spectrum_and_the_time_of_arrival(void**) {
  const Response response = between({0, 0, 40}, {0, 30, 40});
  const Numbers values = solved(response);
  constexpr double rate = 2;
  Numbers impulse(2000);
  double start = 1;
  assert_ok(tdbem_response_get_measure(response, TDBEM_RESPONSE_IMPULSE_START, &start));
  assert_ok(tdbem_response_get_impulse(response, 0, rate, impulse.data(), std::ssize(impulse)));
  assert_near(start, 0, 0);
  assert_near((std::ranges::max_element(impulse) - impulse.begin()) / rate, 30, 1);
  for (size_t line = 0; line < some_frequencies.size(); ++line) {
    std::complex<double> sum;
    for (size_t k = 0; k < impulse.size(); ++k)
      sum +=
          impulse[k] * std::polar(1.0, -2 * std::numbers::pi * some_frequencies[line] * k / rate);
    assert_near(std::abs(sum) / std::hypot(values[2 * line], values[2 * line + 1]), 1, 0.01);
  }
}

void the_frequencies_are_an_even_grid_until_they_are_set(void**) {
  const Response response = between(here, there);
  const auto frequencies = [&] {
    int64_t count = 0;
    assert_ok(tdbem_response_get_count(response, TDBEM_RESPONSE_FREQUENCIES, &count));
    Numbers all(count);
    assert_ok(tdbem_response_get_frequencies(response, all.data(), count));
    return all;
  };
  const Numbers grid = frequencies();
  assert_int_equal(grid.size(), 201);
  for (size_t line = 0; line < grid.size(); ++line)
    assert_near(grid[line], 0.02 + 0.00065 * line, 1e-15);
  solved(response);
  const double beyond = 0.16;
  assert_fails(tdbem_response_set_frequencies(response, &beyond, 1), TDBEM_ERROR_ARGUMENT, "0.16");
  assert_ok(tdbem_response_set_frequencies(response, some_frequencies.data(), 3));
  assert_true(frequencies() == some_frequencies);
  int64_t finished = 0;
  assert_ok(tdbem_response_get_count(response, TDBEM_RESPONSE_FINISHED, &finished));
  assert_int_equal(finished, 1);
  assert_ok(tdbem_response_set_frequencies(response, nullptr, 0));
  assert_true(frequencies() == grid);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(a_source_and_a_probe_can_change_places_and_units),
      cmocka_unit_test(a_state_goes_on_in_another_response),
      cmocka_unit_test(the_direct_solver_has_the_same_symmetries_and_values),
      cmocka_unit_test(a_sweep_goes_on_in_another_response),
      cmocka_unit_test(a_kept_surface_serves_another_probe),
      cmocka_unit_test(the_impulse_response_has_the_spectrum_and_the_time_of_arrival),
      cmocka_unit_test(the_frequencies_are_an_even_grid_until_they_are_set),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
