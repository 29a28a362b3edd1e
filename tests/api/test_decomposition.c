#include <stdlib.h>
#include <tdbem/tdbem.h>

#include "testing.h"

static const double pi = 3.14159265358979323846;
static const double square[] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
static const double triangle[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
static const double crossing[] = {0.1, 0.2, 0.3, 0.9, -0.1, 0.5, 0.4, 0.8, -0.2};

static tdbem_decomposition create(const double* x, int64_t x_length, const double* y,
                                  int64_t y_length, double radius) {
  tdbem_decomposition made = NULL;
  assert_ok(tdbem_decomposition_create(x, x_length, y, y_length, radius, &made));
  return made;
}

static double integral_of(tdbem_decomposition decomposition, int64_t power) {
  double integral = NAN;
  assert_ok(tdbem_decomposition_integrate(decomposition, power, &integral));
  return integral;
}

static int64_t hull_count(tdbem_decomposition decomposition) {
  int64_t hulls = -1;
  assert_ok(tdbem_decomposition_get_hull_count(decomposition, &hulls));
  return hulls;
}

static double distance(const double* x, const double* y) {
  return hypot(hypot(x[0] - y[0], x[1] - y[1]), x[2] - y[2]);
}

/* Up to r = 1, the distances within the unit square have the density 2 r (pi - 4 r + r^2). */
static double square_integral(double radius, int m) {
  return pow(radius, m + 2) * (pi / (m + 2) - 4 * radius / (m + 3) + radius * radius / (m + 4)) /
         (2 * pi);
}

static void both_methods_give_the_closed_forms_of_a_square(void** state) {
  (void)state;
  tdbem_decomposition pair = create(square, 12, square, 12, 1);
  assert_ok(tdbem_decomposition_set_tolerance(pair, 1e-10));
  for (int m = -1; m <= 16; ++m) {
    for (tdbem_method method = TDBEM_METHOD_AUTO; method <= TDBEM_METHOD_PYRAMIDS; ++method) {
      assert_ok(tdbem_decomposition_set_method(pair, method));
      assert_near(integral_of(pair, m) / square_integral(1, m), 1, 1e-9);
    }
  }
  assert_ok(tdbem_decomposition_destroy(&pair));
  assert_null(pair);

  pair = create(square, 12, square, 12, INFINITY);
  assert_ok(tdbem_decomposition_set_order(pair, 31));
  assert_near(4 * pi * integral_of(pair, -1), 4 * asinh(1) - 4 * (sqrt(2) - 1) / 3, 1e-13);
  assert_ok(tdbem_decomposition_destroy(&pair));
}

static void a_weight_of_r_squared_raises_the_power(void** state) {
  (void)state;
  double coefficients[9];
  int64_t exponents[9][6] = {{0}};
  for (int k = 0; k < 9; ++k) {
    coefficients[k] = k % 3 == 1 ? -2 : 1;
    exponents[k][k / 3] = 2 - k % 3;
    exponents[k][3 + k / 3] = k % 3;
  }
  tdbem_decomposition pair = create(triangle, 9, crossing, 9, 0.6);
  const double expected = integral_of(pair, 1);
  assert_ok(tdbem_decomposition_set_weight(pair, coefficients, 9, exponents[0], 54));
  assert_near(integral_of(pair, -1), expected, 2e-6 * expected);

  /* x_1^3 y_2^2 over the square is 1/12, and the zero polynomial has no scale. */
  tdbem_decomposition whole = create(square, 12, square, 12, 2);
  const int64_t monomial[] = {3, 0, 0, 0, 2, 0};
  assert_ok(tdbem_decomposition_set_weight(whole, coefficients, 1, monomial, 6));
  assert_near(4 * pi * integral_of(whole, 0), 1.0 / 12, 1e-7);
  coefficients[0] = 0;
  assert_ok(tdbem_decomposition_set_weight(whole, coefficients, 1, monomial, 6));
  assert_near(integral_of(whole, -1), 0, 0);
  assert_ok(tdbem_decomposition_set_weight(whole, NULL, 0, NULL, 0));
  assert_near(4 * pi * integral_of(whole, 0), 1, 1e-6);
  assert_ok(tdbem_decomposition_destroy(&whole));
  assert_ok(tdbem_decomposition_destroy(&pair));
}

/* Returns the type, having checked it against the apices and the base's corners. */
static tdbem_hull_type check_hull(tdbem_decomposition pair, int64_t hull, double radius) {
  tdbem_hull_type type = -1;
  int64_t apices = 0;
  int64_t corners[2] = {0};
  double points[4][6];
  double x[3][3];
  double y[3][3];
  assert_ok(tdbem_decomposition_get_hull_type(pair, hull, &type));
  assert_ok(tdbem_decomposition_get_hull_size(pair, hull, &apices, &corners[0], &corners[1]));
  assert_ok(tdbem_decomposition_get_hull_apices(pair, hull, points[0], 24));
  assert_ok(tdbem_decomposition_get_hull_base(pair, hull, x[0], 9, y[0], 9));
  assert_int_equal(apices + corners[0] + corners[1], 6);
  int singular = 0;
  for (int k = 0; k < apices; ++k) {
    assert_true(distance(points[k], points[k] + 3) < radius);
    singular += distance(points[k], points[k] + 3) == 0;
  }
  const int far = distance(x[0], y[0]) > radius;
  const tdbem_hull_type near_type = singular == 0        ? TDBEM_HULL_REGULAR_NEAR
                                    : singular == apices ? TDBEM_HULL_SINGULAR_NEAR
                                                         : TDBEM_HULL_MIXED_NEAR;
  assert_int_equal(type, near_type + far);
  for (int k = 0; k < corners[0] * corners[1]; ++k)
    assert_int_equal(distance(x[k / corners[1]], y[k % corners[1]]) > radius, far);
  return type;
}

static void all_six_types_are_listed(void** state) {
  (void)state;
  const double others[3][9] = {{0, 0, 0, 1, 0, 0, 0, 1, 0},
                               {0, 0, 0, -0.8, 0.3, 0.4, -0.2, -0.9, 0.3},
                               {0, 0, 0.3, 1, 0, 0.3, 0, 1, 0.3}};
  int seen = 0;
  for (int k = 0; k < 36; ++k) {
    const double radius = 0.33 + 0.039 * k;
    tdbem_decomposition pair = create(triangle, 9, others[k % 3], 9, radius);
    assert_ok(tdbem_decomposition_set_order(pair, k % 2));
    for (int64_t hull = 0; hull < hull_count(pair); ++hull)
      seen |= 1 << check_hull(pair, hull, radius);
    assert_ok(tdbem_decomposition_destroy(&pair));
  }
  assert_int_equal(seen, 63);
}

static double apply_rule(tdbem_decomposition pair, int64_t hull, double radius) {
  int64_t n = 0;
  assert_ok(tdbem_decomposition_get_rule_size(pair, hull, &n));
  double* x = test_malloc(7 * (size_t)n * sizeof *x);
  double* y = x + 3 * n;
  double* weights = y + 3 * n;
  assert_fails(tdbem_decomposition_get_rule(pair, hull, x, 3 * n, y, 3 * n, weights, n - 1),
               TDBEM_ERROR_ARGUMENT, "`weights`");
  assert_ok(tdbem_decomposition_get_rule(pair, hull, x, 3 * n, y, 3 * n, weights, n));
  double sum = 0;
  for (int64_t k = 0; k < n; ++k) {
    const double r = distance(x + 3 * k, y + 3 * k);
    assert_true(weights[k] > 0 && r <= radius && fabs(x[3 * k + 2]) < 1e-15);
    sum += weights[k] / (4 * pi * r);
  }
  test_free(x);
  return sum;
}

static void rules_and_hulls_add_up_to_the_integral(void** state) {
  (void)state;
  tdbem_decomposition pair = create(triangle, 9, crossing, 9, 0.6);
  const double expected = integral_of(pair, -1);
  assert_ok(tdbem_decomposition_set_tolerance(pair, 1e-4));
  for (int order = 0; order <= 15; order += 15) {
    assert_ok(tdbem_decomposition_set_order(pair, order));
    double integrals[100];
    assert_ok(tdbem_decomposition_integrate_hulls(pair, -1, integrals, 100));
    double sum = 0;
    for (int64_t hull = 0; hull < hull_count(pair); ++hull) {
      const double by_rule = apply_rule(pair, hull, 0.6);
      assert_near(by_rule, integrals[hull], (order == 0 ? 1e-4 : 1e-13) * expected);
      sum += by_rule;
    }
    /* A fixed order promises no tolerance, and this pair is a hard one for it. */
    assert_near(sum, expected, (order == 0 ? 1e-4 : 1e-3) * expected);
  }
  assert_ok(tdbem_decomposition_destroy(&pair));
}

static void a_radius_short_of_the_gap_gives_nothing(void** state) {
  (void)state;
  const double above[] = {0, 0, 2, 1, 0, 2, 0, 1, 2};
  tdbem_decomposition pair = create(triangle, 9, above, 9, 2);
  double least = 0;
  double greatest = 0;
  assert_ok(tdbem_decomposition_get_distances(pair, &least, &greatest));
  assert_near(least, 2, 0);
  assert_near(greatest, sqrt(6), 1e-15);
  assert_int_equal(hull_count(pair), 0);
  assert_near(integral_of(pair, -1), 0, 0);
  assert_ok(tdbem_decomposition_integrate_hulls(pair, -1, NULL, 0));
  assert_ok(tdbem_decomposition_destroy(&pair));
}

static void refuses_polygon(const double* y, int64_t length, const char* words) {
  tdbem_decomposition pair = NULL;
  assert_fails(tdbem_decomposition_create(triangle, 9, y, length, 1, &pair), TDBEM_ERROR_ARGUMENT,
               words);
  assert_null(pair);
}

static void bad_polygons_are_named(void** state) {
  (void)state;
  refuses_polygon(NULL, 9, "`y` is null");
  refuses_polygon(square, 10, "multiple of 3");
  refuses_polygon(square, 6, "from 3 to 256 corners");
  refuses_polygon((const double[]){0, 0, 0, 1, 0, 0, 2, NAN, 0}, 9, "not finite");
  refuses_polygon((const double[]){0, 0, 0, 1, 1, 1, 2, 2, 2}, 9, "no area");
  refuses_polygon((const double[]){0, 0, 0, 1, 0, 0, 1, 1, 0.1, 0, 1, 0}, 12, "not flat");
  refuses_polygon((const double[]){0, 0, 0, 1, 0, 0, 0.2, 0.2, 0, 0, 1, 0}, 12, "not convex");
  tdbem_decomposition pair = NULL;
  assert_fails(tdbem_decomposition_create(square, 12, square, 12, 0, &pair), TDBEM_ERROR_ARGUMENT,
               "radius");
  assert_fails(tdbem_decomposition_create(square, 12, square, 12, NAN, &pair), TDBEM_ERROR_ARGUMENT,
               "radius");
}

static void bad_calls_change_nothing(void** state) {
  (void)state;
  const tdbem_status bad = TDBEM_ERROR_ARGUMENT;
  tdbem_decomposition pair = create(square, 12, square, 12, 0.5);
  double value = 7;
  tdbem_hull_type type = 0;
  assert_fails(tdbem_decomposition_integrate(NULL, 0, &value), bad, "`decomposition` is null");
  assert_fails(tdbem_decomposition_integrate(pair, -2, &value), bad, "from -1 to 16");
  assert_fails(tdbem_decomposition_integrate_hulls(pair, 0, &value, 1), bad, "needs");
  assert_fails(tdbem_decomposition_get_hull_type(pair, hull_count(pair), &type), bad, "no hull");
  assert_fails(tdbem_decomposition_get_hull_apices(pair, 0, &value, 1), bad, "needs");
  assert_fails(tdbem_decomposition_set_tolerance(pair, 1e-11), bad, "tolerance");
  assert_fails(tdbem_decomposition_set_method(pair, 2), bad, "method");
  assert_fails(tdbem_decomposition_set_order(pair, 100), bad, "order");
  const int64_t too_high[] = {9, 0, 0, 9, 0, 0};
  assert_fails(tdbem_decomposition_set_weight(pair, &value, 1, too_high, 6), bad, "degree");
  assert_fails(tdbem_decomposition_set_weight(pair, &value, 1, too_high, 5), bad, "must have 6");
  assert_near(value, 7, 0);
  assert_near(integral_of(pair, -1), square_integral(0.5, -1), 1e-7);
  assert_ok(tdbem_decomposition_destroy(&pair));
}

/* Far from the origin, (x_1 - 1e8)^2 multiplied out is rounding noise. */
static void a_tolerance_out_of_reach_is_an_error(void** state) {
  (void)state;
  const double x[] = {1e8, 0, 0, 1e8 + 1, 0, 0, 1e8, 1, 0};
  const double coefficients[] = {1, -2e8, 1e16};
  const int64_t exponents[3][6] = {{2}, {1}, {0}};
  tdbem_decomposition pair = create(x, 9, x, 9, 0.5);
  assert_ok(tdbem_decomposition_set_weight(pair, coefficients, 3, exponents[0], 18));
  double value = 7;
  assert_fails(tdbem_decomposition_integrate(pair, -1, &value), TDBEM_ERROR_ACCURACY,
               "cannot reach the tolerance");
  assert_near(value, 7, 0);
  assert_ok(tdbem_decomposition_destroy(&pair));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(both_methods_give_the_closed_forms_of_a_square),
      cmocka_unit_test(a_weight_of_r_squared_raises_the_power),
      cmocka_unit_test(all_six_types_are_listed),
      cmocka_unit_test(rules_and_hulls_add_up_to_the_integral),
      cmocka_unit_test(a_radius_short_of_the_gap_gives_nothing),
      cmocka_unit_test(bad_polygons_are_named),
      cmocka_unit_test(bad_calls_change_nothing),
      cmocka_unit_test(a_tolerance_out_of_reach_is_an_error),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
