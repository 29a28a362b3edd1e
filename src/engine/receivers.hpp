#pragma once

#include <optional>
#include <vector>

#include "engine/forces.hpp"
#include "potentials/distant/layout.hpp"
#include "potentials/field.hpp"

namespace tdbem {

/// Traces of one kind have one unit, and are read by the same functions of the C API.
enum class ReceiverKind : uint8_t {
  probe,
  direction,
  polar,         ///< A loudspeaker's two planes.
  sphere,        ///< The directions over which the radiated power is integrated.
  echo,          ///< Those that the plane waves came from, for the modes that answer them.
  force,         ///< See ForceReceivers.
  contribution,  ///< What one group of faces sends to the probes.
  surface
};

/// Some traces that are taken from the densities of every source.
struct Receiver {
  ReceiverKind kind;
  int64_t count = 0;
  /// One set for all sources, or one for each. A source that has none gets zeros.
  std::vector<std::optional<Traces>> traces;

  /// Whether its samples are sums of one step's density, and not the field of many.
  [[nodiscard]] bool reads_densities() const {
    return kind == ReceiverKind::force || kind == ReceiverKind::surface;
  }
  [[nodiscard]] bool is_shared() const { return traces.size() == 1; }
  [[nodiscard]] const std::optional<Traces>& of(int64_t source) const {
    return traces[is_shared() ? 0 : source];
  }
};

/// The traces of a list that the marching takes from a DistantField instead of their filters.
struct DistantTraces {
  DistantLayout layout;
  Sampling sampling;
  std::vector<DistantTarget> targets{};  ///< By their columns.
  int64_t steps_read = 0;                ///< The greatest of the targets'.
};

/// A list of receivers. A source's row of traces has those of each receiver in turn.
class Receivers {
 public:
  /// A trace, as its receiver counts it.
  struct Place {
    const Receiver& receiver;
    int64_t index;
  };

  /// Receivers of one kind must follow each other.
  void add(Receiver receiver);
  void add(ReceiverKind kind, Traces for_all_sources);

  void add(ForceReceivers forces, const Discretisation& discretisation);

  /// Once all are added, and if the densities hold little above the highest frequency.
  void choose_distant(const Discretisation& discretisation, double highest, Sampling sampling);

  [[nodiscard]] const std::optional<DistantTraces>& distant() const { return distant_; }
  [[nodiscard]] const ForceReceivers& forces() const { return forces_; }
  [[nodiscard]] const std::vector<Receiver>& list() const { return list_; }
  [[nodiscard]] int64_t width() const { return width_; }
  /// Without the surface, which comes last.
  [[nodiscard]] int64_t targets() const { return width_ - traces_of(ReceiverKind::surface).count; }
  [[nodiscard]] IndexRange traces_of(ReceiverKind kind) const;
  [[nodiscard]] Place place_of(int64_t trace) const;

  /// The step of a trace's first sample, which leaves out the wait for the sound to get there.
  [[nodiscard]] int64_t delay(int64_t source, int64_t trace) const;

 private:
  std::vector<Receiver> list_;
  ForceReceivers forces_;
  int64_t width_ = 0;
  std::optional<DistantTraces> distant_;
};

/// Each free unknown as it is.
Traces surface_traces(const Discretisation& discretisation);

/// The indices, from the first of some columns, of those that no target has.
std::vector<int64_t> filtered_indices(IndexRange columns, std::span<const DistantTarget> targets);

/// Some of the traces, which must outlive them. They have no places.
Traces selected(const Traces& traces, std::vector<int64_t> indices);

/// The same traces, each without its delay, and of the free unknowns alone.
Traces without_delays(const Traces& traces, const Discretisation& discretisation);

}  // namespace tdbem
