#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "potentials/traces.hpp"
#include "sources/placed_wave.hpp"
#include "support/context.hpp"

namespace tdbem {

/// Some steps or samples in a row.
struct IndexRange {
  int64_t first = 0;
  int64_t count = 0;

  [[nodiscard]] int64_t end() const { return first + count; }
};

/// Evaluates traces from densities. See <tdbem/field.h>.
class Field {
 public:
  /// Filters are kept for later calls up to this size: those of 6,000 probes on 768 panels.
  static constexpr int64_t default_cache_bytes = int64_t{256} << 20;

  /// The discretisation must outlive the field.
  Field(const Discretisation& discretisation, Traces traces,
        int64_t cache_bytes = default_cache_bytes);

  [[nodiscard]] int64_t traces() const { return traces_.count; }

  [[nodiscard]] const Traces& definition() const { return traces_; }

  /// Warns of probes that are not in the fluid, and of targets that all lie behind a mirror.
  void warn_of_places(const Context& context) const;

  /// Takes other traces of the same targets, and keeps the sources.
  void redefine(Traces traces);

  /// Warns of probes that the source cannot reach.
  void add_source(const SharedSource& source, const Context& context = {});

  /// The steps that some samples need.
  [[nodiscard]] IndexRange steps_for(IndexRange samples) const;

  /// Gives this process's traces in values[samples][traces], and 0 for the others.
  /// density[steps][unknowns] begins at `first_step`.
  void evaluate(const Context& context, int64_t first_step, std::span<const double> density,
                IndexRange samples, std::span<double> values);

 private:
  [[nodiscard]] SeriesTable tabulate(int64_t first_step, std::span<const double> density,
                                     IndexRange samples) const;
  void add_scattered(const SeriesTable& table, IndexRange traces, IndexRange samples,
                     std::span<double> values);
  void add_incident(const Context& context, IndexRange traces, IndexRange samples,
                    std::span<double> values) const;

  const Discretisation& discretisation_;
  Traces traces_;
  std::vector<PlacedWave> sources_;
  std::vector<Filter> filters_;  ///< Empty where not kept.
  std::atomic<int64_t> free_bytes_;
  bool evaluated_ = false;
};

}  // namespace tdbem
