#ifndef TDBEM_BENCH_CHECK_H
#define TDBEM_BENCH_CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <tdbem/tdbem.h>

static inline void check(tdbem_status status) {
  if (status == TDBEM_SUCCESS) return;
  fprintf(stderr, "%s\n", tdbem_last_error());
  exit(EXIT_FAILURE);
}

#endif
