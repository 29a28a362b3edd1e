#pragma once

#include "history/fast/parameters.hpp"
#include "history/storage.hpp"

// Times come from a fixed model of one core of a server with AVX2, not from a clock, so that the
// same call always chooses the same history.
namespace tdbem {

/// Keeps the estimate of a million faces under a second. Beyond it, clusters are skipped evenly.
constexpr int64_t most_sampled_pairs = 1 << 21;

constexpr double seconds_to_start = 0.05;

/// Sums over tiles.
struct TileSizes {
  double tiles = 0;
  double pairs = 0;  ///< Of elements.
  double radii = 0;  ///< At which those are integrated.
  double bytes = 0;
  double entries = 0;
  double ranges = 0;
  double recent_ranges = 0;
  double present_entries = 0;  ///< Those of A_0.

  /// Counts the tile that the assembler has just laid out, `weight` times.
  void add(const TileAssembler& assembler, const Tile& tile, double weight);
};

/// Of the dense matrices of the direct solver; 0 in the time domain.
double frequency_matrix_bytes(const Discretisation& discretisation,
                              const OperatorSettings& settings);

/// What all histories have in common: integrating these tiles, and the factors of A_0 or of a
/// frequency.
CostParts shared_cost(const Discretisation& discretisation, const OperatorSettings& settings,
                      const TileSizes& sizes);

/// The steps of the fast history wait for memory, so vectors wider than AVX2 gain little there.
enum class Work : uint8_t { arithmetic, grid_steps };

/// The cores that share the work, as so many of the model's, less what they lose by sharing it.
double effective_cores(const Context& context, Work work);

CostParts exact_cost(const Discretisation& discretisation, const OperatorSettings& settings);
CostParts fast_cost(const Discretisation& discretisation, const OperatorSettings& settings,
                    FastAccuracy accuracy);

}  // namespace tdbem
