#include "linalg/cholmod_session.hpp"

#include <algorithm>
#include <array>

#include "support/shared_library.hpp"

namespace tdbem {
namespace {

struct CholmodLibrary : SharedLibrary {
  CholmodLibrary() : SharedLibrary(TDBEM_CHOLMOD_SONAME) {}

  TDBEM_LOADED_FUNCTION(cholmod_l_start);
  TDBEM_LOADED_FUNCTION(cholmod_l_finish);
  TDBEM_LOADED_FUNCTION(cholmod_l_sdmult);
  TDBEM_LOADED_FUNCTION(cholmod_l_allocate_sparse);
};

const CholmodLibrary& cholmod() {
  static const CholmodLibrary library;
  return library;
}

cholmod_dense column_view(std::span<const double> values) {
  cholmod_dense view{};
  view.nrow = view.nzmax = view.d = values.size();
  view.ncol = 1;
  view.x = const_cast<double*>(values.data());
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  return view;
}

cholmod_sparse symmetric_view(const SparseMatrix& upper) {
  cholmod_sparse view{};
  view.nrow = view.ncol = upper.size();
  view.nzmax = upper.values.size();
  view.p = const_cast<int64_t*>(upper.column_starts.data());
  view.i = const_cast<int64_t*>(upper.rows.data());
  view.x = const_cast<double*>(upper.values.data());
  view.stype = 1;
  view.itype = CHOLMOD_LONG;
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  view.sorted = 1;
  view.packed = 1;
  return view;
}

}  // namespace

CholmodSession::CholmodSession() {
  cholmod().cholmod_l_start(&common_);
  common_.print = 0;
}

CholmodSession::~CholmodSession() { cholmod().cholmod_l_finish(&common_); }

void CholmodSession::multiply_add(const SparseMatrix& upper, std::span<const double> x,
                                  std::span<double> y) {
  if (upper.values.empty()) return;
  cholmod_sparse matrix = symmetric_view(upper);
  cholmod_dense input = column_view(x);
  cholmod_dense output = column_view(y);
  std::array<double, 2> one = {1, 0};
  cholmod().cholmod_l_sdmult(&matrix, 0, one.data(), one.data(), &input, &output, &common_);
  if (common_.status == CHOLMOD_OUT_OF_MEMORY || common_.status == CHOLMOD_TOO_LARGE)
    fail(TDBEM_ERROR_MEMORY, "out of memory: CHOLMOD failed to multiply by a matrix");
  if (common_.status < CHOLMOD_OK)
    fail(TDBEM_ERROR_INTERNAL, "CHOLMOD failed to multiply, with status ", common_.status);
}

cholmod_sparse* copy_for_cholmod(const SparseMatrix& matrix, cholmod_common& common) {
  cholmod_sparse* copy = cholmod().cholmod_l_allocate_sparse(
      matrix.size(), matrix.size(), matrix.values.size(), 1, 1, 0, CHOLMOD_REAL, &common);
  if (copy == nullptr) fail(TDBEM_ERROR_MEMORY, "out of memory for a copy of the matrix");
  std::ranges::copy(matrix.column_starts, static_cast<int64_t*>(copy->p));
  std::ranges::copy(matrix.rows, static_cast<int64_t*>(copy->i));
  std::ranges::copy(matrix.values, static_cast<double*>(copy->x));
  return copy;
}

}  // namespace tdbem
