#include "linalg/small_system.hpp"

#include <algorithm>
#include <cmath>

namespace tdbem {

std::vector<double> solve_small_system(std::vector<double> matrix, std::vector<double> sides,
                                       size_t size) {
  const size_t width = sides.size() / size;
  const auto subtract_side = [&](size_t row, double factor, size_t other) {
    for (size_t j = 0; j < width; ++j) sides[row * width + j] -= factor * sides[other * width + j];
  };
  for (size_t k = 0; k < size; ++k) {
    size_t pivot = k;
    for (size_t row = k + 1; row < size; ++row)
      if (std::abs(matrix[row * size + k]) > std::abs(matrix[pivot * size + k])) pivot = row;
    for (size_t j = 0; j < size; ++j) std::swap(matrix[k * size + j], matrix[pivot * size + j]);
    for (size_t j = 0; j < width; ++j) std::swap(sides[k * width + j], sides[pivot * width + j]);
    for (size_t row = k + 1; row < size; ++row) {
      const double factor = matrix[row * size + k] / matrix[k * size + k];
      for (size_t j = k; j < size; ++j) matrix[row * size + j] -= factor * matrix[k * size + j];
      subtract_side(row, factor, k);
    }
  }
  for (size_t k = size; k-- > 0;) {
    for (size_t j = 0; j < width; ++j) sides[k * width + j] /= matrix[k * size + k];
    for (size_t row = 0; row < k; ++row) subtract_side(row, matrix[row * size + k], k);
  }
  return sides;
}

}  // namespace tdbem
