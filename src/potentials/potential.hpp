#pragma once

#include <vector>

#include "formulation/discretisation.hpp"
#include "potentials/shells.hpp"
#include "signals/filter.hpp"

namespace tdbem {

/// What sample k of a trace is: the value at t = k dt, or the mean over the step that ends there.
/// Where a density jumps from step to step, a flat face delays the first by up to half a step.
enum class Sampling : uint8_t { instant, step_mean };

/// A mean needs a single layer that is constant on each step.
bool has_step_means(const Problem& problem);

/// The scattered field at a target, as a filter whose series are the unknowns.
class Potential {
 public:
  /// If `faces` is not empty, only those that it marks radiate.
  Potential(const Discretisation& discretisation, Sampling sampling,
            const std::vector<bool>& faces = {});

  /// For a PointTarget or a FarTarget. Any thread may call it.
  template <class Target>
  [[nodiscard]] Filter filter(const Target& target) const;

  /// The lags of a filter whose shells are numbered from `first_shell` to `last_shell`.
  [[nodiscard]] LagBounds lags(int64_t first_shell, int64_t last_shell) const {
    return {first_shell + 1, last_shell + most_pieces_};
  }

  [[nodiscard]] bool has_dipoles() const { return layout_.moments > 2; }

 private:
  /// A moment of shell j adds to the weight of lag j + 1 + piece.
  struct Term {
    int piece = 0;
    Moment moment = Moment::single;
    double factor = 0;
  };

  /// What one component radiates.
  struct Radiator {
    std::vector<Term> terms;
    std::vector<int32_t> unknowns;  ///< [triangle][shape]
    int pieces = 0;
  };

  void add_radiator(const Component& component, double step_length, Sampling sampling);
  [[nodiscard]] Filter lay_out(std::span<const ShellRanges> ranges,
                               std::vector<int64_t>& origins) const;
  void add_block(int64_t block, const ShellRanges& ranges, const double* moments,
                 std::span<const int64_t> origins, double* weights) const;

  int64_t unknowns_;
  int64_t triangles_ = 0;
  int most_pieces_ = 1;
  ShellLayout layout_;
  std::vector<TriangleBlock> blocks_;
  std::vector<Radiator> radiators_;
};

}  // namespace tdbem
