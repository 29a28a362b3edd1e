/* CMocka, for C and C++, with the assertions that it lacks. Include it after all other headers. */
#ifndef TDBEM_TESTS_TESTING_H
#define TDBEM_TESTS_TESTING_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <tdbem/status.h>

#ifdef __cplusplus
extern "C" {
#endif
#include <cmocka.h>
#ifdef __cplusplus
}
#endif

/* CMocka's `fail` would hide the library's. */
#undef fail

static inline void check_near(double actual, double expected, double allowed, const char* what,
                              const char* file, int line) {
  if (fabs(actual - expected) <= allowed) return;
  print_error("%s is %.17g, not %.17g: off by %.3g where %.3g is allowed\n", what, actual, expected,
              actual - expected, allowed);
  _fail(file, line);
}

static inline void check_status(tdbem_status actual, tdbem_status expected, const char* words,
                                const char* file, int line) {
  if (actual == expected && strstr(tdbem_last_error(), words)) return;
  print_error("got '%s' (%s), expected '%s' (%s)\n", tdbem_status_string(actual),
              tdbem_last_error(), tdbem_status_string(expected), words);
  _fail(file, line);
}

/* Compares doubles. NaN fails. */
#define assert_near(actual, expected, allowed) \
  check_near(actual, expected, allowed, #actual, __FILE__, __LINE__)

#define assert_ok(call) check_status(call, TDBEM_SUCCESS, "", __FILE__, __LINE__)

/* The call fails with this status, and its message holds these words. */
#define assert_fails(call, status, words) check_status(call, status, words, __FILE__, __LINE__)

#endif
