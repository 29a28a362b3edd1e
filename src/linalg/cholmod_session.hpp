#pragma once

#include <cholmod.h>

#include <span>

#include "linalg/sparse_matrix.hpp"

// CHOLMOD brings BLAS, and OpenBLAS starts threads as it is loaded. So CHOLMOD is loaded only when
// a caller asks for something that needs it.
namespace tdbem {

/// A cholmod_common that prints nothing. It serves one thread at a time.
class CholmodSession {
 public:
  CholmodSession();
  CholmodSession(const CholmodSession&) = delete;
  CholmodSession& operator=(const CholmodSession&) = delete;
  ~CholmodSession();

  /// Adds the symmetric matrix with this upper triangle, times x, to y.
  void multiply_add(const SparseMatrix& upper, std::span<const double> x, std::span<double> y);

 private:
  cholmod_common common_{};
};

/// A copy that the caller frees with cholmod_l_free_sparse.
cholmod_sparse* copy_for_cholmod(const SparseMatrix& matrix, cholmod_common& common);

}  // namespace tdbem
