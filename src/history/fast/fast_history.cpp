#include "history/fast/fast_history.hpp"

#include <algorithm>
#include <optional>

#include "history/fast/correction.hpp"
#include "history/fast/far_history.hpp"
#include "support/error.hpp"
#include "support/memory_limit.hpp"
#include "support/simd_target.hpp"

namespace tdbem {
namespace {

/// Of the correction, about 20 µs: a smaller piece of work is not worth waking a thread for.
constexpr int64_t least_entries_per_thread = 20000;

class FastHistory final : public History {
 public:
  FastHistory(const Storage& near, const FarPart& far, const Correction& correction, int sources)
      : far_part_(far),
        correction_(correction),
        sources_(sources),
        near_(near.make_history(sources)),
        far_(far, sources),
        pending_(far.unknowns * sources),
        recent_(far.parameters, correction.rows(), sources) {}

  void set_threads(int threads) override {
    near_->set_threads(threads);
    far_.set_threads(threads);
    correction_threads_ = static_cast<int>(
        std::clamp<int64_t>(correction_.entries() / least_entries_per_thread, 1, threads));
  }

  void prepare(const Poll& poll) override {
    far_.initialise(poll);
    if (next_step_ + 1 < end_step_) replay(poll);
    if (next_step_ == end_step_) return;
    far_.advance(next_step_, pending_);
    ++next_step_;
  }

  void apply(int64_t step, std::span<double> sum, const Poll& poll) override {
    near_->apply(step, sum, poll);
    in_parts(correction_threads_, correction_.rows(),
             [&](int64_t first, int64_t end) { recent_.filter(step, first, end); });
    in_parts(correction_threads_, correction_.rows(), [&](int64_t first, int64_t end) {
      correction_.apply(recent_.filtered(), sources_, first, end, sum);
    });
    std::ranges::transform(sum, far_.product(), sum.begin(), std::plus());
  }

  void push(int64_t step, std::span<const double> density) noexcept override {
    near_->push(step, density);
    remember(step, density);
    end_step_ = step + 1;
  }

  /// The oscillators catch up in `prepare`, where that can be cancelled.
  void restart(int64_t step, std::span<const double> densities) override {
    const int64_t unknowns = std::ssize(pending_);
    const int64_t steps =
        std::min(std::ssize(densities) / unknowns, far_part_.parameters.last_lag());
    densities = densities.last(steps * unknowns);
    std::vector<double> replayed;
    replayed.reserve(steps * sources_ * far_part_.free_unknowns.size());
    for (int64_t first = 0; first < (steps - 1) * unknowns; first += far_part_.unknowns)
      for (const int32_t unknown : far_part_.free_unknowns)
        replayed.push_back(densities[first + unknown]);
    near_->restart(step, densities);
    replayed_ = std::move(replayed);
    far_.clear();
    recent_.clear();
    for (int64_t lag = steps; lag > 0; --lag)
      remember(step - lag, densities.last(lag * unknowns).first(unknowns));
    next_step_ = step - steps;
    end_step_ = step;
  }

 private:
  /// Takes the far part through all steps but the pending one.
  void replay(const Poll& poll) {
    const std::vector<int32_t>& free = far_part_.free_unknowns;
    std::vector<double> density;
    for (; next_step_ + 1 < end_step_; ++next_step_) {
      far_part_.processes.collectively([&] {
        poll();
        density.resize(pending_.size());
      });
      auto kept = replayed_.end() - (end_step_ - next_step_ - 1) * sources_ * std::ssize(free);
      for (int source = 0; source < sources_; ++source)
        for (const int32_t unknown : free) density[source * far_part_.unknowns + unknown] = *kept++;
      far_.advance(next_step_, density);
    }
    replayed_ = std::vector<double>();
  }

  void remember(int64_t step, std::span<const double> density) {
    std::ranges::copy(density, pending_.begin());
    recent_.push(step, density);
  }

  const FarPart& far_part_;
  const Correction& correction_;
  int sources_;
  std::unique_ptr<History> near_;
  FarHistory far_;
  int correction_threads_ = 1;

  /// The far part has yet to take the steps from the one to before the other. The last of them is
  /// `pending_`, and after a restart the others end `replayed_`.
  int64_t next_step_ = 0;
  int64_t end_step_ = 0;
  std::vector<double> pending_;
  std::vector<double> replayed_;  ///< [step][source][free unknown]

  FilteredHistory recent_;
};

struct FastStorage final : public Storage {
  [[nodiscard]] int64_t bytes() const override {
    return near->bytes() + far->bytes() + correction.bytes();
  }

  [[nodiscard]] int64_t last_lag() const override { return far->parameters.last_lag(); }

  [[nodiscard]] int64_t last_heard_lag() const override { return far->parameters.life_steps + 2; }

  void append_entries(int64_t lag, std::vector<Entry>& entries) const override {
    if (lag > 0) fail(TDBEM_ERROR_INTERNAL, "the fast history has no matrix for lag ", lag);
    near->append_entries(lag, entries);
  }

  [[nodiscard]] int most_sources() const override { return near->most_sources(); }

  [[nodiscard]] std::unique_ptr<History> make_history(int sources) const override {
    return std::make_unique<FastHistory>(*near, *far, correction, sources);
  }

  std::unique_ptr<Storage> near;
  std::optional<FarPart> far;
  Correction correction;
};

}  // namespace

bool has_fast_elements(const Problem& problem) {
  return !problem.is_all_soft() ||
         (problem.space() == Space::p0 && problem.time_basis() == TimeBasis::box);
}

void require_fast_elements(const Problem& problem) {
  if (!has_fast_elements(problem))
    fail(TDBEM_ERROR_UNSUPPORTED,
         "on a soft wall, the fast history needs the default elements, p0 in space and box in "
         "time; use those, or the exact history");
}

std::unique_ptr<Storage> assemble_fast_storage(const Discretisation& discretisation,
                                               const WeakForm& form, FastAccuracy level,
                                               double shortest_wavelength, const Accuracy& accuracy,
                                               const Context& context, AssemblyCounts& counts) {
  std::unique_ptr<FastStorage> storage;
  std::optional<FastParameters> parameters;
  std::optional<NearKernel> kernel;
  std::optional<ModeKernel> of_modes;
  std::optional<Stencils> stencils;
  NearPart near;
  context.processes.collectively([&] {
    simd_target();
    storage = std::make_unique<FastStorage>();
    parameters.emplace(discretisation, level, shortest_wavelength);
    kernel.emplace(*parameters);
    of_modes.emplace(*parameters, *kernel);
    near =
        assemble_near_part(discretisation, form, *parameters, *kernel, accuracy, context, counts);
    storage->near = std::move(near.storage);
    stencils.emplace(discretisation, *parameters);
    storage->far.emplace(discretisation, *parameters, *of_modes, *stencils, context);
  });
  if (parameters->dipoles)
    storage->correction =
        Correction(discretisation, *storage->far, *of_modes, *stencils, near, context);
  release_free_memory();
  return storage;
}

}  // namespace tdbem
