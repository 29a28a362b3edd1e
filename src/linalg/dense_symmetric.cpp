#include "linalg/dense_symmetric.hpp"

#include <sys/mman.h>

#include <cmath>
#include <mutex>
#include <thread>

#include "support/shared_library.hpp"

// Fortran passes the length of each character argument at the end.
extern "C" {
// NOLINTBEGIN(readability-identifier-naming)
void zlasyf_(const char* triangle, const int* size, const int* block, int* done, tdbem::Complex* a,
             const int* stride, int* pivots, tdbem::Complex* work, const int* work_stride,
             int* info, size_t);
void zsytrs2_(const char* triangle, const int* size, const int* sides, tdbem::Complex* a,
              const int* stride, const int* pivots, tdbem::Complex* b, const int* b_stride,
              tdbem::Complex* work, int* info, size_t);
void zsymm_(const char* side, const char* triangle, const int* rows, const int* columns,
            const tdbem::Complex* alpha, const tdbem::Complex* a, const int* a_stride,
            const tdbem::Complex* b, const int* b_stride, const tdbem::Complex* beta,
            tdbem::Complex* c, const int* c_stride, size_t, size_t);
void dsyev_(const char* job, const char* triangle, const int* size, double* a, const int* stride,
            double* values, double* work, const int* work_length, int* info, size_t, size_t);
void zgemm_(const char* a_form, const char* b_form, const int* rows, const int* columns,
            const int* length, const tdbem::Complex* alpha, const tdbem::Complex* a,
            const int* a_stride, const tdbem::Complex* b, const int* b_stride,
            const tdbem::Complex* beta, tdbem::Complex* c, const int* c_stride, size_t, size_t);
// NOLINTEND(readability-identifier-naming)
}

namespace tdbem {
namespace {

/// The columns of a panel. A wider one speeds up the products, and slows down the panel itself.
constexpr int panel_columns = 96;

/// OpenBLAS reserves so much for each of its threads and callers, and hangs if that is refused.
constexpr size_t reserved_bytes_per_thread = size_t{150} << 20;

const char* name_if_there_is_room() {
  const size_t bytes = reserved_bytes_per_thread * (2 * std::thread::hardware_concurrency() + 1);
  void* const trial = mmap(nullptr, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED)
    fail(TDBEM_ERROR_MEMORY, "the direct solver's LAPACK reserves ", bytes >> 20,
         " MB, for which this process's limit on its address space is too low");
  munmap(trial, bytes);
  return TDBEM_LAPACK_SONAME;
}

struct LapackLibrary : SharedLibrary {
  LapackLibrary() : SharedLibrary(name_if_there_is_room()) {}

  TDBEM_LOADED_FUNCTION(zlasyf_);
  TDBEM_LOADED_FUNCTION(zsytrs2_);
  TDBEM_LOADED_FUNCTION(zsymm_);
  TDBEM_LOADED_FUNCTION(dsyev_);
  TDBEM_LOADED_FUNCTION(zgemm_);
  int (*const get_threads)() = find_if_present<int()>("openblas_get_num_threads");
  void (*const set_threads)(int) = find_if_present<void(int)>("openblas_set_num_threads");
};

const LapackLibrary& lapack() {
  static const LapackLibrary library;
  return library;
}

struct BlasUsers {
  std::mutex mutex;
  int count = 0;
  int threads_of_host = 1;
};

BlasUsers& blas_users() {
  static BlasUsers users;
  return users;
}

}  // namespace

double dense_bytes(double unknowns) {
  // The panel, and BLAS's packed copies of it.
  constexpr double columns_of_work = 400;
  return sizeof(Complex) * unknowns * (unknowns + columns_of_work);
}

bool has_dense_solver() {
  try {
    lapack();
    return true;
  } catch (const Error&) {
    return false;
  }
}

BlasThreads::BlasThreads(int threads) {
  if (lapack().set_threads == nullptr) return;
  BlasUsers& users = blas_users();
  const std::scoped_lock lock(users.mutex);
  if (users.count++ == 0) users.threads_of_host = lapack().get_threads();
  lapack().set_threads(threads);
}

BlasThreads::~BlasThreads() {
  if (lapack().set_threads == nullptr) return;
  BlasUsers& users = blas_users();
  const std::scoped_lock lock(users.mutex);
  if (--users.count == 0) lapack().set_threads(users.threads_of_host);
}

void DenseSymmetric::reset(int64_t size, const Poll& poll) {
  size_ = size;
  values_.clear();
  grow_polled(values_, size * size, poll);
}

// This is the loop of zsytrf, which could not be cancelled.
void DenseSymmetric::factor(const Poll& poll, int64_t dominant) {
  factored_ = size_ - dominant;
  scales_.resize(size_);
  for (int64_t i = 0; i < size_; ++i) {
    const double diagonal = std::abs(values_[i * size_ + i]);
    scales_[i] = diagonal > 0 ? 1 / std::sqrt(diagonal) : 1;
  }
  for (int64_t column = 0; column < size_; ++column)
    for (int64_t row = column; row < size_; ++row)
      values_[column * size_ + row] *= scales_[row] * scales_[column];

  const auto size = static_cast<int>(size_);
  pivots_.resize(size);
  // OpenBLAS's zgemv reads a little past the end of its vector.
  std::vector<Complex> work(size_ * (panel_columns + 1));
  for (int first = 0, done = 0; first < factored_; first += done) {
    poll();
    const int left = static_cast<int>(factored_) - first;
    int info = 0;
    lapack().zlasyf_("L", &left, &panel_columns, &done, &values_[first * (size_ + 1)], &size,
                     &pivots_[first], work.data(), &size, &info, 1);
    if (info != 0)
      fail(TDBEM_ERROR_NUMERICAL, "the matrix is singular: some faces may all but overlap");
    for (int& pivot : std::span(pivots_).subspan(first, done)) pivot += pivot > 0 ? first : -first;
  }
}

void DenseSymmetric::solve_factored(std::span<Complex> sides) {
  if (factored_ == 0) return;
  const auto rows = static_cast<int>(factored_);
  const auto size = static_cast<int>(size_);
  const auto count = static_cast<int>(std::ssize(sides) / size_);
  std::vector<Complex> work(size);
  int info = 0;
  lapack().zsytrs2_("L", &rows, &count, values_.data(), &size, pivots_.data(), sides.data(), &size,
                    work.data(), &info, 1);
}

// One and a half sweeps of block Gauss–Seidel. The last half gives the small part of the dominant
// unknowns that the others cause.
void DenseSymmetric::solve_with_dominant_rows(std::span<Complex> sides) {
  const auto size = static_cast<int>(size_);
  const auto factored = static_cast<int>(factored_);
  const int dominant = size - factored;
  const auto count = static_cast<int>(std::ssize(sides) / size_);
  const auto for_each_dominant = [&](const auto& visit) {
    for (int64_t side = 0; side < count; ++side)
      for (int64_t row = factored; row < size; ++row)
        visit(sides[side * size + row], values_[row * (size_ + 1)],
              side * dominant + row - factored);
  };
  std::vector<Complex> guesses(static_cast<size_t>(count) * dominant);
  for_each_dominant(
      [&](Complex side, Complex diagonal, int64_t i) { guesses[i] = side / diagonal; });
  const Complex one = 1;
  const Complex minus_one = -1;
  const Complex* const coupling = &values_[factored];
  lapack().zgemm_("T", "N", &factored, &count, &dominant, &minus_one, coupling, &size,
                  guesses.data(), &dominant, &one, sides.data(), &size, 1, 1);
  solve_factored(sides);
  lapack().zgemm_("N", "N", &dominant, &count, &factored, &minus_one, coupling, &size, sides.data(),
                  &size, &one, &sides[factored], &size, 1, 1);
  lapack().zsymm_("L", "L", &dominant, &count, &minus_one, &values_[factored * (size_ + 1)], &size,
                  guesses.data(), &dominant, &one, &sides[factored], &size, 1, 1);
  for_each_dominant(
      [&](Complex& rest, Complex diagonal, int64_t i) { rest = guesses[i] + rest / diagonal; });
}

void DenseSymmetric::solve(std::span<Complex> sides) {
  const auto scale = [&] {
    for (int64_t i = 0; i < std::ssize(sides); ++i) sides[i] *= scales_[i % size_];
  };
  scale();
  if (factored_ == size_)
    solve_factored(sides);
  else
    solve_with_dominant_rows(sides);
  scale();
}

std::vector<double> diagonalise(std::span<double> matrix, int64_t size) {
  const auto rows = static_cast<int>(size);
  const int work_length = panel_columns * rows;
  std::vector<double> values(size);
  std::vector<double> work(work_length);
  int info = 0;
  lapack().dsyev_("V", "L", &rows, matrix.data(), &rows, values.data(), work.data(), &work_length,
                  &info, 1, 1);
  if (info != 0) fail(TDBEM_ERROR_NUMERICAL, "the eigenvalues of a matrix were not found");
  return values;
}

void multiply_rows(std::span<const Complex> left, std::span<const Complex> right, int64_t length,
                   std::span<Complex> products) {
  const auto rows = static_cast<int>(std::ssize(left) / length);
  const auto columns = static_cast<int>(std::ssize(right) / length);
  const auto stride = static_cast<int>(length);
  const Complex one = 1;
  const Complex zero = 0;
  lapack().zgemm_("T", "N", &rows, &columns, &stride, &one, left.data(), &stride, right.data(),
                  &stride, &zero, products.data(), &rows, 1, 1);
}

}  // namespace tdbem
