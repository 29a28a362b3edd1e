#pragma once

#include "linalg/dense_symmetric.hpp"
#include "marching/operator.hpp"

namespace tdbem {

/// The admittances that the direct solver gives the walls. The discretisation must outlive it.
class WallsAtFrequencies {
 public:
  WallsAtFrequencies(const Discretisation& discretisation, double highest);

  /// For each face.
  [[nodiscard]] std::vector<FaceAdmittances> at(double frequency) const;
  /// How much of its absorption the inside of a body keeps.
  [[nodiscard]] double interior_share(double frequency) const;

 private:
  const Discretisation& discretisation_;
  double diameter_;
  bool is_lossy_;
};

/// For each unknown, whether it is the monopole of a face that absorbs on neither side. The face's
/// own motion then gives it, and it need not be factored.
std::vector<bool> prescribed_unknowns(const Discretisation& discretisation);

/// Σ A_d z^d with z = exp(-iω dt), as a dense matrix over the unknowns that are neither constrained
/// nor dependent. See docs/theory/direct.md. Any thread may call its functions.
class FrequencySystem {
 public:
  /// The operator is assembled for the frequency domain, and must outlive this.
  FrequencySystem(const Operator& op, double highest);

  [[nodiscard]] int64_t size() const { return size_; }
  /// These come last. See prescribed_unknowns.
  [[nodiscard]] int64_t prescribed_rows() const { return prescribed_rows_; }

  [[nodiscard]] std::vector<FaceAdmittances> walls_at(double frequency) const {
    return walls_.at(frequency);
  }

  /// Overwrites the matrix with the sum of this process's tiles.
  void sum_tiles(double frequency, DenseSymmetric& matrix, const Poll& poll) const;

  /// Adds the terms that the tiles lack, which are integrals over one element.
  void add_walls(double frequency, std::span<const FaceAdmittances> walls,
                 DenseSymmetric& matrix) const;

  /// From a load of all unknowns to the right-hand side, which must be zero before.
  void restrict_load(std::span<const Complex> load, std::span<Complex> side) const;

  /// An unknown's value in a solution.
  [[nodiscard]] Complex value_of(int32_t unknown, std::span<const Complex> solution) const;

 private:
  struct Share {
    int32_t row;
    double weight;
  };

  using Shares = std::vector<std::vector<Share>>;  ///< For each unknown, the rows that make it up.

  void number_rows();

  const Operator& op_;
  const Discretisation& discretisation_;
  WallsAtFrequencies walls_;
  int64_t size_ = 0;
  int64_t prescribed_rows_ = 0;
  Shares shares_;
  /// The same for the unknowns of each subdomain, times the root of its weight.
  std::vector<Shares> shares_of_subdomains_;
};

}  // namespace tdbem
