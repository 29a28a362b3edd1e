#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "history/fast/far_part.hpp"
#include "history/fast/moment_filters.hpp"
#include "history/fast/near_part.hpp"

namespace tdbem {

/// The grid's small errors would give a hard wall a false stiffness at low frequencies, where its
/// true one is next to nothing. So further entries make Σ_d d^j A_d exact for j = 0 and 1
/// between close vertices, and keep a constant on a closed surface without effect.
class Correction {
 public:
  /// Nothing, as for a soft wall.
  Correction() = default;

  /// This process's share. All processes call it together. It frees the near part's moments.
  Correction(const Discretisation& discretisation, const FarPart& far, const ModeKernel& kernel,
             Stencils& stencils, NearPart& near, const Context& context);

  [[nodiscard]] int64_t rows() const { return std::ssize(row_starts_) - 1; }
  [[nodiscard]] int64_t entries() const { return std::ssize(entries_); }
  [[nodiscard]] int64_t bytes() const { return entries() * int64_t{sizeof(CorrectionEntry)}; }

  /// Adds to sums[source][unknown] for the rows from `first` to before `end`.
  void apply(const FilteredPast* past, int sources, int64_t first, int64_t end,
             std::span<double> sums) const;

 private:
  void add_up(int64_t vertices, const std::vector<MomentList>& lists,
              const std::function<bool(int32_t image, const PairMoments&)>& wanted,
              const Poll& poll);

  double spacing_ = 1;
  std::vector<int64_t> row_starts_ = {0};
  std::vector<CorrectionEntry> entries_;  ///< Each row begins with its diagonal.
};

}  // namespace tdbem
