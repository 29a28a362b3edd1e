/* The decomposition, used for a kernel of the caller's own: exp(-k r) / (4 pi r), cut off at a
 * radius, over the unit square times itself. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tdbem/tdbem.h>

static const double pi = 3.14159265358979323846;
static const double decay = 3;
static const double radius = 0.8;

static void check(tdbem_status status) {
  if (status == TDBEM_SUCCESS) return;
  fprintf(stderr, "%s\n", tdbem_last_error());
  exit(EXIT_FAILURE);
}

static double kernel(const double* x, const double* y) {
  const double r = hypot(hypot(x[0] - y[0], x[1] - y[1]), x[2] - y[2]);
  return exp(-decay * r) / (4 * pi * r);
}

static double integrate_hull(tdbem_decomposition decomposition, int64_t hull) {
  int64_t n = 0;
  check(tdbem_decomposition_get_rule_size(decomposition, hull, &n));
  if (n == 0) return 0;
  double* x = malloc(7 * (size_t)n * sizeof *x);
  if (x == NULL) exit(EXIT_FAILURE);
  double* y = x + 3 * n;
  double* weights = y + 3 * n;
  check(tdbem_decomposition_get_rule(decomposition, hull, x, 3 * n, y, 3 * n, weights, n));
  double sum = 0;
  for (int64_t k = 0; k < n; ++k) sum += weights[k] * kernel(x + 3 * k, y + 3 * k);
  free(x);
  return sum;
}

/* Up to r = 1, the distances within the unit square have the density 2 r (pi - 4 r + r^2). */
static double closed_form(void) {
  const double tail = exp(-decay * radius);
  const double moment_0 = (1 - tail) / decay;
  const double moment_1 = (moment_0 - radius * tail) / decay;
  const double moment_2 = (2 * moment_1 - radius * radius * tail) / decay;
  return (pi * moment_0 - 4 * moment_1 + moment_2) / (2 * pi);
}

int main(void) {
  const double square[] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
  tdbem_decomposition decomposition = NULL;
  check(tdbem_decomposition_create(square, 12, square, 12, radius, &decomposition));
  check(tdbem_decomposition_set_order(decomposition, 25));

  int64_t hulls = 0;
  check(tdbem_decomposition_get_hull_count(decomposition, &hulls));
  double integral = 0;
  for (int64_t hull = 0; hull < hulls; ++hull) integral += integrate_hull(decomposition, hull);
  check(tdbem_decomposition_destroy(&decomposition));

  printf("%.12f over %d hulls; the closed form is %.12f\n", integral, (int)hulls, closed_form());
  return fabs(integral - closed_form()) < 1e-12 ? EXIT_SUCCESS : EXIT_FAILURE;
}
