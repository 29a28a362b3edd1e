/* Prints the best rate of BLAS's dgemm, in flops a second. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"

void dgemm_(const char* transpose_a, const char* transpose_b, const int* m, const int* n,
            const int* k, const double* alpha, const double* a, const int* lda, const double* b,
            const int* ldb, const double* beta, double* c, const int* ldc, size_t, size_t);

enum { SIZE = 1536, REPEATS = 5 };
static double ones[SIZE * SIZE], product[SIZE * SIZE];

int main(void) {
  const int n = SIZE;
  const double one = 1, zero = 0;
  for (int i = 0; i < n * n; ++i) ones[i] = 1;
  double best = INFINITY;
  for (int repeat = 0; repeat < REPEATS; ++repeat) {
    const double start = seconds_now();
    dgemm_("N", "N", &n, &n, &n, &one, ones, &n, ones, &n, &zero, product, &n, 1, 1);
    best = fmin(best, seconds_now() - start);
  }
  for (int i = 0; i < n * n; ++i)
    if (product[i] != n) return EXIT_FAILURE;
  printf("%g\n", 2.0 * n * n * n / best);
  return EXIT_SUCCESS;
}
