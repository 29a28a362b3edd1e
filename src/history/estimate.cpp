#include "history/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "formulation/surface_distance.hpp"
#include "history/packed/kernels.hpp"
#include "linalg/dense_symmetric.hpp"
#include "support/simd_target.hpp"

namespace tdbem {
namespace {

/// In seconds on one core, for a pair of elements and for each radius of it.
struct IntegrationTimes {
  double pair;
  double radius;
};

// These are fitted to spheres, boxes and rods of 500 to 50,000 panels.
constexpr IntegrationTimes constant_times{0.6e-6, 0.33e-6};
constexpr IntegrationTimes linear_times{2.2e-6, 1.1e-6};
constexpr IntegrationTimes dipole_times{3.3e-6, 1.7e-6};
constexpr double seconds_per_entry = 0.2e-9;
constexpr double seconds_per_recent_range = 5e-9;
constexpr double seconds_per_unknown = 120e-9;

/// Close pairs, of which each element has about this many, take half as long again.
constexpr double close_pairs_per_element = 300;
constexpr double close_pair_surcharge = 0.5;

/// The share of a further core that does useful work.
constexpr double efficiency = 0.85;

constexpr double avx512_speed = 1.8;

/// A range's length is nearly a sum of one term for each of its elements, so one tile of each
/// cluster with a partner far along the list stands for all. Tiles on the diagonal differ, and
/// count apart.
TileSizes sample_tiles(const Discretisation& discretisation, const std::vector<Cluster>& clusters,
                       const WeakForm& form) {
  TileAssembler assembler(discretisation, form, make_integrator(discretisation, form, {}), {});
  const int64_t count = std::ssize(clusters);
  const int64_t elements = std::ssize(discretisation.elements) / count + 1;
  const int64_t images = std::ssize(discretisation.images);
  const int64_t samples =
      std::clamp<int64_t>(most_sampled_pairs / (images * elements * elements), 1, count);
  const double weight = static_cast<double>(count) / static_cast<double>(samples);
  constexpr double golden_ratio = 0.6180339887498949;
  TileSizes sizes;
  for (int64_t sample = 0; sample < samples; ++sample) {
    const int64_t row = sample * count / samples;
    for (int32_t image = 0; image < images; ++image)
      sizes.add(assembler, assembler.lay_out(clusters[row], clusters[row], image), weight);
    if (count == 1) break;
    const auto others = static_cast<double>(count - 1);
    const double along = std::fmod(golden_ratio * static_cast<double>(sample + 1), 1);
    const int64_t column = (row + 1 + static_cast<int64_t>(along * others)) % count;
    for (int32_t image = 0; image < images; ++image)
      sizes.add(assembler, assembler.lay_out(clusters[row], clusters[column], image),
                weight * others / 2);
  }
  return sizes;
}

/// The entries of A_0 are sorted in a few copies, and the factor is copied into panels. On a
/// surface the factor has about log₂(unknowns) entries for each of the matrix.
double factor_bytes(double entries, double unknowns) {
  constexpr double bytes_per_entry = 3 * sizeof(Entry);
  constexpr double bytes_per_factor_entry = 2 * sizeof(double) + sizeof(int64_t);
  const double fill = std::min(entries * std::log2(unknowns), unknowns * unknowns / 2);
  return bytes_per_entry * entries + bytes_per_factor_entry * fill;
}

/// The steps that the user expects, or else enough for a pulse to pass.
double steps_to_expect(const Discretisation& discretisation, const OperatorSettings& settings) {
  if (settings.expected_steps > 0) return static_cast<double>(settings.expected_steps);
  constexpr double crossings = 4;
  return crossings * bounding_box(discretisation).diagonal() / discretisation.problem.step_length();
}

}  // namespace

void TileSizes::add(const TileAssembler& assembler, const Tile& tile, double weight) {
  tiles += weight;
  pairs += weight * static_cast<double>(assembler.radii().size());
  for (const RadiusRange range : assembler.radii()) radii += weight * range.count();
  bytes += weight * static_cast<double>(PackedTile::bytes_for(tile));
  entries += weight * static_cast<double>(tile.entries);
  for (const LagRange& range : tile.ranges) {
    if (!range.empty()) ranges += weight;
    if (range.first <= recent_lags) recent_ranges += weight;
    if (range.first <= 0) present_entries += weight;
  }
}

double effective_cores(const Context& context, Work work) {
  const std::string_view target = simd_target();
  const double widest = work == Work::arithmetic ? avx512_speed : 1;
  const double speed = target.starts_with("AVX3") ? widest : target == "AVX2" ? 1 : 0.5;
  const auto cores = static_cast<double>(context.threads() * context.processes.size());
  return speed * (1 + efficiency * (cores - 1));
}

double frequency_matrix_bytes(const Discretisation& discretisation,
                              const OperatorSettings& settings) {
  if (discretisation.problem.domain == Domain::time) return 0;
  const auto rows = static_cast<double>(std::ranges::count(discretisation.constrained, false));
  return dense_bytes(rows) * (settings.context.processes.size() > 1 ? 2 : 1);
}

CostParts shared_cost(const Discretisation& discretisation, const OperatorSettings& settings,
                      const TileSizes& sizes) {
  const Integrands integrands = WeakForm(discretisation).integrands;
  const IntegrationTimes& times = integrands.dipoles      ? dipole_times
                                  : integrands.weighted() ? linear_times
                                                          : constant_times;
  const double close_share = std::min(
      close_pairs_per_element * static_cast<double>(discretisation.elements.size()) / sizes.pairs,
      1.0);
  const double assembling =
      sizes.bytes / sizes.tiles * std::min<double>(settings.context.threads(), sizes.tiles);
  const auto unknowns = static_cast<double>(discretisation.unknowns());
  const auto rows = static_cast<double>(std::ranges::count(discretisation.constrained, false));
  return {.bytes = assembling + (discretisation.problem.domain == Domain::frequency
                                     ? frequency_matrix_bytes(discretisation, settings)
                                     : factor_bytes(sizes.present_entries, unknowns)),
          .integration_seconds = (times.pair * sizes.pairs + times.radius * sizes.radii) *
                                 (1 + close_pair_surcharge * close_share),
          .steps = steps_to_expect(discretisation, settings),
          .serial_step_seconds = seconds_per_unknown * rows};
}

CostParts exact_cost(const Discretisation& discretisation, const OperatorSettings& settings) {
  const Problem& problem = discretisation.problem;
  const Box box = bounding_box(discretisation);
  const double lags = box.diagonal() / problem.step_length();

  // With so short a step, the sizes are those of a longer one in proportion.
  const double shortening = std::max(1.0, lags / Cluster::widest);
  std::optional<Discretisation> coarser;
  if (shortening > 1) {
    coarser = discretisation;
    coarser->problem.requested_time_step = box.diagonal() / Cluster::widest / problem.speed;
  }
  const Discretisation& sampled = coarser ? *coarser : discretisation;
  TileSizes sizes = sample_tiles(sampled, make_clusters(sampled), WeakForm(sampled));
  for (double* size : {&sizes.radii, &sizes.bytes, &sizes.entries}) *size *= shortening;

  CostParts parts = shared_cost(discretisation, settings, sizes);
  const auto unknowns = static_cast<double>(discretisation.unknowns());
  const auto threads = static_cast<double>(settings.context.threads());
  // The past, and blocks of loads and of each thread's sums.
  parts.source_bytes = sizeof(double) * unknowns * (lags + block_steps.back() * (8 + 2 * threads));
  double shared = sizes.bytes;
  if (problem.domain == Domain::time && settings.storage == StorageKind::packed) {
    parts.bytes += parts.source_bytes;
    // The sums of the further rounds of shares, in the two levels that can afford them.
    if (threads > 1)
      parts.bytes +=
          std::min(shared / values_per_sum,
                   sizeof(double) * unknowns * block_steps.back() * most_rounds * threads);
    shared += 2 * sizes.recent_ranges * (sizeof(RecentLags) + sizeof(int32_t));
    parts.sources_at_once = most_sources_at_once;
  } else if (problem.domain == Domain::time) {
    parts.bytes += parts.source_bytes + sizeof(int64_t) * unknowns * lags;
    shared += sizes.entries * (sizeof(double) + sizeof(int64_t));
  }
  parts.tile_bytes = shared / static_cast<double>(settings.context.processes.size());
  parts.bytes += parts.tile_bytes;
  parts.last_lag = lags;
  parts.tile_step_seconds =
      seconds_per_entry * sizes.entries + seconds_per_recent_range * sizes.recent_ranges;
  return parts;
}

}  // namespace tdbem
