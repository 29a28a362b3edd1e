#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "assembly/assembly.hpp"
#include "support/context.hpp"

namespace tdbem {

/// The past of one run, and its product with this process's share of the matrices. With several
/// sources, a step's density or sum holds those of each in turn.
class History {
 public:
  History() = default;
  History(const History&) = delete;
  History& operator=(const History&) = delete;
  virtual ~History() = default;

  /// Shares the work among this many threads from now on. A failure leaves the history usable.
  virtual void set_threads(int threads) = 0;

  /// Does the part of the next product for which processes must communicate. All call it together
  /// before `apply`, and it fails on all or on none. After a failure it may be called again.
  virtual void prepare(const Poll& /*poll*/) {}

  /// Overwrites `sum` with Σ_(d >= 1) A_d q_(step - d). After a failure it may be called again.
  virtual void apply(int64_t step, std::span<double> sum, const Poll& poll) = 0;

  /// Takes q_step, after `apply` for that step.
  virtual void push(int64_t step, std::span<const double> density) noexcept = 0;

  /// Goes to `step`, with densities[n][unknowns] as the n steps before it and zero before those.
  /// A failure changes nothing.
  virtual void restart(int64_t step, std::span<const double> densities) = 0;
};

/// This process's share of the matrices A_d. It does not change, so threads may share it.
class Storage {
 public:
  Storage() = default;
  Storage(const Storage&) = delete;
  Storage& operator=(const Storage&) = delete;
  virtual ~Storage() = default;

  [[nodiscard]] virtual int64_t bytes() const = 0;

  /// The oldest density that a step reads is this many steps before it.
  [[nodiscard]] virtual int64_t last_lag() const = 0;

  /// Densities before this lag change only the rounding.
  [[nodiscard]] virtual int64_t last_heard_lag() const { return last_lag(); }

  /// Appends the upper triangle of A_lag. Entries at one place add up.
  virtual void append_entries(int64_t lag, std::vector<Entry>& entries) const = 0;

  /// How many sources one history can take through the matrices together.
  [[nodiscard]] virtual int most_sources() const { return 1; }

  /// A history at rest at step 0 on one thread, which must not outlive the storage.
  [[nodiscard]] virtual std::unique_ptr<History> make_history(int sources) const = 0;
};

/// Keeps the tiles as they are, and applies them to blocks of steps on the vector units.
std::unique_ptr<Storage> make_packed_storage(Tiles tiles, int64_t unknowns, const Context& context);

/// Keeps a sparse matrix for each lag, and applies them one by one with CHOLMOD.
std::unique_ptr<Storage> make_sparse_storage(const Tiles& tiles, int64_t unknowns,
                                             const Context& context);

}  // namespace tdbem
