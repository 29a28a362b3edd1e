#pragma once

#include <span>
#include <vector>

#include "linalg/fft.hpp"
#include "support/context.hpp"

// Dense complex algebra, by a LAPACK that is loaded when it is first needed.
namespace tdbem {

/// The real and the imaginary part of each in turn.
inline std::span<double> real_numbers_of(std::vector<Complex>& values) {
  return {reinterpret_cast<double*>(values.data()), 2 * values.size()};
}

/// Whether that LAPACK can be loaded.
bool has_dense_solver();

/// Has OpenBLAS use this many threads while it lives, and then gives a host its own number back.
class BlasThreads {
 public:
  explicit BlasThreads(int threads);
  BlasThreads(const BlasThreads&) = delete;
  BlasThreads& operator=(const BlasThreads&) = delete;
  ~BlasThreads();
};

/// What the dense matrix of so many unknowns takes, with the work space of its factors.
double dense_bytes(double unknowns);

/// A complex symmetric matrix, and then its factors L D Lᵀ after Bunch and Kaufman.
class DenseSymmetric {
 public:
  /// Makes it the zero matrix of this size.
  void reset(int64_t size, const Poll& poll);

  /// Adds to an entry and to its transpose, so twice on the diagonal.
  void add_pair(int64_t row, int64_t column, Complex value) {
    const auto [low, high] = std::minmax(row, column);
    values_[low * size_ + high] += low == high ? 2.0 * value : value;
  }

  /// The real and imaginary parts of the whole square, for a sum over processes.
  [[nodiscard]] std::span<double> numbers() { return real_numbers_of(values_); }

  /// Throws TDBEM_ERROR_NUMERICAL if it is singular. The last `dominant` rows are not factored.
  /// Their diagonal must outweigh all else, and the solutions then err by that ratio.
  void factor(const Poll& poll, int64_t dominant = 0);

  /// Overwrites right-hand sides [n][size] with the solutions.
  void solve(std::span<Complex> sides);

 private:
  void solve_factored(std::span<Complex> sides);
  void solve_with_dominant_rows(std::span<Complex> sides);

  int64_t size_ = 0;
  int64_t factored_ = 0;
  std::vector<Complex> values_;  ///< The lower triangle, by columns.
  std::vector<double> scales_;   ///< That give the diagonal a magnitude of 1.
  std::vector<int> pivots_;
};

/// Gives the rising eigenvalues of a real symmetric matrix[size][size], and overwrites its rows
/// with their vectors.
std::vector<double> diagonalise(std::span<double> matrix, int64_t size);

/// Overwrites products[b][a] with the plain sums of left[a][length] times right[b][length].
void multiply_rows(std::span<const Complex> left, std::span<const Complex> right, int64_t length,
                   std::span<Complex> products);

}  // namespace tdbem
