/* The matrices of an operator for SuiteSparse. Include its own <cholmod.h> to use them. */
#ifndef TDBEM_CHOLMOD_H
#define TDBEM_CHOLMOD_H

#include <tdbem/operator.h>

#ifdef __cplusplus
extern "C" {
#endif

struct cholmod_common_struct;
struct cholmod_sparse_struct;

/** Creates a copy of A_lag as tdbem_operator_get_matrix gives it: a real cholmod_sparse with 64-bit
 *  indices, sorted and packed, with both triangles (stype 0). `common` is a cholmod_common started
 *  by cholmod_l_start, and the caller frees the matrix with cholmod_l_free_sparse. */
TDBEM_API tdbem_status tdbem_operator_create_cholmod_sparse(tdbem_operator op, int64_t lag,
                                                            struct cholmod_common_struct* common,
                                                            struct cholmod_sparse_struct** matrix);

#ifdef __cplusplus
}
#endif

#endif
