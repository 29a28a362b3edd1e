/* The paper's decomposition of a pair of convex polygons into hulls. */
#ifndef TDBEM_DECOMPOSITION_H
#define TDBEM_DECOMPOSITION_H

#include <tdbem/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The part of P x Q within a radius, as convex hulls of apices and a base. */
typedef struct tdbem_decomposition_s* tdbem_decomposition;

/** Decomposes the flat convex polygons x[corners][3] and y[corners][3] for a radius, all in L. */
TDBEM_API tdbem_status tdbem_decomposition_create(const double* x, int64_t x_length,
                                                  const double* y, int64_t y_length, double radius,
                                                  tdbem_decomposition* decomposition);

/** Destroys the decomposition. */
TDBEM_API tdbem_status tdbem_decomposition_destroy(tdbem_decomposition* decomposition);

#ifdef __cplusplus
}
#endif

#endif
