#pragma once

#include <cstddef>
#include <vector>

namespace tdbem {

/// Solves matrix[size][size] x = sides[size][any] by Gauss's elimination. It serves where LAPACK,
/// which is loaded on demand and may be missing, is not worth having.
std::vector<double> solve_small_system(std::vector<double> matrix, std::vector<double> sides,
                                       size_t size);

}  // namespace tdbem
