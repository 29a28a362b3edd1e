#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "history/fast/far_part.hpp"

namespace tdbem {

/// The state of the far part in one run. Densities and products are those of each source in turn.
class FarHistory {
 public:
  FarHistory(const FarPart& part, int sources);

  void set_threads(int threads) { paths_.set_threads(threads); }

  /// Allocates the oscillators, the first time. All processes call it together, before `advance`.
  void initialise(const Poll& poll);

  /// Takes q_step. All processes call it together, for one step after another.
  void advance(int64_t step, std::span<const double> density);

  /// This process's share of the far part's product for the step after that.
  [[nodiscard]] std::span<const double> product() const { return product_; }

  /// Comes to rest.
  void clear() noexcept;

 private:
  /// It depends on the last steps alone, so a resumed run has the same rounding.
  struct SourceState {
    /// Calls `visit(block)` for all that it holds.
    template <class Visit>
    void for_each_block(const Visit& visit);

    std::vector<InnerWave> generations;  ///< A ring of the current one and the live ones.
    InnerWave earlier;                   ///< The sum of the live ones, near the surface.
    std::vector<GenerationSums> sums;
    std::vector<ModeBlock> past;  ///< See InnerModes::past.

    /// The grid holds the densities over 2 to this power, so that any units fit single precision.
    int exponent = 0;
    bool at_rest = true;
  };

  void load_source(int source, std::span<const double> density);
  static void rescale(SourceState& state, int exponent);
  void begin_generation(SourceState& state, int64_t generation);
  void step_column(int64_t step, const ModeColumn& column, ModeBlock* modes);
  void finish_product(int source);

  const FarPart& part_;
  FarPaths paths_;
  std::vector<SourceState> states_;
  bool is_initialised_ = false;

  std::vector<double> last_density_;
  std::vector<float> scaled_densities_;  ///< [unknown][source]
  std::vector<double> last_tested_;
  std::vector<double> product_;
};

}  // namespace tdbem
