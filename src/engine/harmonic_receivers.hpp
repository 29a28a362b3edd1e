#pragma once

#include "engine/direct_solver.hpp"

namespace tdbem {

/// Gives the receivers' values from densities at single frequencies. It sums the filters with which
/// marching reads them, and divides by what the functions of time do to that frequency. The far
/// field is integrated instead, since a filter's aliases would swamp the extinction of a small
/// body.
class HarmonicReceivers {
 public:
  /// The first two arguments must outlive it.
  HarmonicReceivers(const Discretisation& discretisation, const Receivers& receivers,
                    Sampling sampling, double highest);

  /// Gives [frequency][source][receivers' width] of the scattered field. The context's processes
  /// share the work, and call it together.
  std::vector<std::vector<Complex>> receive(std::span<const double> frequencies,
                                            std::span<const Densities> densities,
                                            const Context& context, const Poll& poll);

 private:
  /// Some traces of one receiver, for all sources or for one.
  struct Block {
    const Traces* traces = nullptr;           ///< As the receiver has them.
    std::shared_ptr<const Traces> undelayed;  ///< Null for the far field and the forces.
    IndexRange indices;
    int64_t column = 0;
    std::optional<int64_t> source;
    std::vector<Filter> filters{};  ///< Empty unless they are kept.
  };

  /// Both give [trace][free unknown].
  [[nodiscard]] std::vector<Complex> load_rows(const Block& block, double frequency) const;
  [[nodiscard]] std::vector<Complex> filter_rows(const Block& block,
                                                 std::span<const Filter> filters,
                                                 double frequency) const;
  void apply(const Block& block, std::span<const Filter> filters, double frequency,
             const Densities& densities, std::span<Complex> values) const;
  void add_local_forces(double frequency, std::span<Complex> values) const;

  const Discretisation& discretisation_;
  const Receivers& receivers_;
  Sampling sampling_;
  HarmonicLoads waves_;
  WallsAtFrequencies walls_;
  std::vector<int32_t> free_unknowns_;
  int64_t unknowns_;
  std::vector<Block> blocks_;
  std::atomic<int64_t> free_bytes_ = Field::default_cache_bytes;
};

}  // namespace tdbem
