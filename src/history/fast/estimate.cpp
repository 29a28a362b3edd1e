#include "history/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "history/fast/constant_modes.hpp"
#include "history/fast/correction.hpp"
#include "history/near/row_blocks.hpp"
#include "history/packed/kernels.hpp"

namespace tdbem {
namespace {

// In seconds on one core, fitted to spheres, boxes and rods of 500 to 50,000 panels.
constexpr double seconds_per_product = 0.02e-9;
constexpr double seconds_per_state_byte = 0.05e-9;
constexpr double seconds_per_near_group = 0.5e-9;
constexpr double seconds_per_recent_group = 4e-9;
constexpr double seconds_per_table_value = 20e-9;
constexpr double seconds_per_stencil = 10e-6;
constexpr double seconds_per_corrected_area = 0.5e-6;

/// Under the window, most pairs with linear weights take a cheap rule.
constexpr double share_of_weighted_integration = 0.3;

/// A further source shares the reading of the near entries, the stencils and the tables.
constexpr double further_source_share = 0.55;

/// Beyond the window's lags: the steps of the near part's rings and sums, and a block of loads.
constexpr double further_steps_of_source = 160;

/// The tiles of some rows stand for all.
TileSizes sample_near_tiles(const Discretisation& discretisation,
                            const std::vector<Cluster>& clusters,
                            const FastParameters& parameters) {
  const NearPairs near(discretisation, clusters, parameters.near_reach * parameters.spacing);
  const WeakForm form(discretisation);
  TileAssembler assembler(discretisation, form, make_integrator(discretisation, form, {}), {},
                          &near);
  const TileWindow window(discretisation, form, parameters);
  std::vector<int64_t> tiles_before = {0};
  for (int32_t row = 0; row < std::ssize(clusters); ++row)
    tiles_before.push_back(tiles_before.back() + std::ssize(near.tiles_in_row(row)));

  const int64_t tiles = tiles_before.back();
  const int64_t elements = std::ssize(discretisation.elements) / std::ssize(clusters) + 1;
  // The tiles that hold a cluster's pairs with itself are the fullest, and count apart.
  const int64_t most = std::max<int64_t>(most_sampled_pairs / (2 * elements * elements), 1);
  TileSizes sizes;
  const auto add = [&](TileIndex index, double weight) {
    const auto [row, column, image] = index;
    Tile& tile = assembler.lay_out(clusters[row], clusters[column], image);
    window.lay_out(clusters[row], clusters[column], tile);
    sizes.add(assembler, tile, weight);
  };
  const int64_t rows = std::min(std::ssize(clusters), most / 4 + 1);
  for (int64_t sample = 0; sample < rows; ++sample) {
    const auto row = static_cast<int32_t>(sample * std::ssize(clusters) / rows);
    add({row, row}, static_cast<double>(clusters.size()) / static_cast<double>(rows));
  }
  // Measuring all tiles of a small mesh would take a tenth as long as assembling them.
  constexpr int64_t fewest = 16;
  const int64_t samples = std::min({tiles, most, std::max(tiles / 3, fewest)});
  for (int64_t sample = 0; sample < samples; ++sample) {
    const int64_t number = sample * tiles / samples;
    const auto row = static_cast<int32_t>(std::ranges::upper_bound(tiles_before, number) -
                                          tiles_before.begin() - 1);
    const TileIndex tile = near.tiles_in_row(row)[number - tiles_before[row]];
    if (tile.column != row || tile.image != 0)
      add(tile, static_cast<double>(tiles) / static_cast<double>(samples));
  }
  return sizes;
}

/// The row blocks of the near part, in which each pair of unknowns is kept once.
struct NearSizes {
  NearSizes(const Discretisation& discretisation, const std::vector<Cluster>& clusters,
            const TileSizes& sizes) {
    double copies = 1;
    if (discretisation.problem.space() == Space::p1) {
      const auto free = static_cast<double>(std::ranges::count(discretisation.constrained, false));
      double listed = 0;
      for (const Cluster& cluster : clusters)
        listed += static_cast<double>(cluster.unknowns.size());
      if (free > 0) copies = std::pow(listed / free, 2);
    }
    // A range is filled up with zeros to whole groups of lags.
    groups = (sizes.entries + (group_lags - 1) * sizes.ranges) / group_lags / copies;
    recent_groups = sizes.recent_ranges / copies;
    bytes = groups * (group_lags * sizeof(float) + sizeof(uint16_t)) +
            recent_groups * group_lags * (sizeof(double) - sizeof(float)) +
            sizes.present_entries / copies * sizeof(Entry);
  }

  double groups = 0;
  double recent_groups = 0;
  double bytes = 0;
};

/// One box's modes and their transform, for all processes together.
struct BoxSizes {
  /// `values` are those that the transform begins with along each axis, of all parities.
  BoxSizes(const FastParameters& parameters, double GridAxis::*half_width, int plane_axis,
           const std::array<double, 3>& values) {
    for (int axis = 0; axis < 3; ++axis)
      along[axis] = parameters.taper_end / std::numbers::pi * parameters.axes[axis].*half_width *
                    parameters.axes[axis].parities();
    const int row_axis = 1 - plane_axis;
    const double z_modes = along[2] + mode_lanes / 2.0;
    const double columns = along[plane_axis] * (std::numbers::pi / 4 * along[2] + mode_lanes / 2.0);
    modes = std::numbers::pi / 6 * along[0] * along[1] * (along[2] + 0.75 * mode_lanes);
    products = values[0] * values[1] *
                   (values[2] * z_modes / parameters.axes[2].parities() +
                    columns / parameters.axes[plane_axis].parities()) +
               modes * values[row_axis] / parameters.axes[row_axis].parities();
    exchanged_bytes = sizeof(float) * values[row_axis] * along[plane_axis] * z_modes;
  }

  std::array<double, 3> along{};  ///< The modes along each axis.
  double modes = 0;
  double products = 0;         ///< Of one channel in one direction.
  double exchanged_bytes = 0;  ///< Of one channel.
};

/// Sizes of the far part with one source, for all processes together.
struct GridSizes {
  GridSizes(const Discretisation& discretisation, const FastParameters& parameters) {
    std::array<double, 3> points{};
    for (int axis = 0; axis < 3; ++axis)
      points[axis] = static_cast<double>(parameters.axes[axis].points);
    const BoxSizes inner(parameters, &GridAxis::inner_half_width, 1, points);
    const BoxSizes outer(parameters, &GridAxis::outer_half_width, 0, inner.along);
    const double classes = parameters.axes[0].parities() * parameters.axes[1].parities();
    const double components = parameters.components();
    const auto lags = static_cast<double>(parameters.window_lags()) + group_steps / 2.0;
    const auto generation_steps = static_cast<double>(parameters.generation_steps);

    const double past = inner.modes * sizeof(float) * lags * components;
    const double taps = inner.modes / classes / parameters.axes[2].parities() * sizeof(float) *
                        (lags + 2 * group_steps) * (2 * components - 1);
    const double wave = inner.modes * sizeof(Oscillators) / mode_lanes;
    const double sums = outer.modes * sizeof(GenerationSums) / mode_lanes;
    const double outer_table = outer.modes / classes * sizeof(OuterConstants) / mode_lanes;
    table_bytes = taps + outer_table + inner.modes / classes * sizeof(InnerConstants) / mode_lanes;
    state_bytes = past + (parameters.generations + 2) * wave + sums;
    exchanged_bytes = components * inner.exchanged_bytes + 4 * outer.exchanged_bytes / classes;
    table_values = (taps + outer_table) / sizeof(float);

    inner_products = 2 * inner.products;
    outer_products = 6 * outer.products;
    step_products = components * inner_products + outer_products / generation_steps;
    streamed_bytes = (past + taps) * (1.0 / group_steps + group_steps / lags) + wave +
                     (2 * sums + classes * outer_table) / generation_steps;

    const Component& monopoles = discretisation.components.back();
    for (const Element& element : discretisation.elements) {
      const double size = std::sqrt(element.area) / parameters.spacing;
      // A vertex has a third of each of six triangles, and a shadow three times as wide as theirs.
      if (parameters.dipoles) stencil_blocks += std::pow(stencil_width + 2.2 * size, 2) / 2;
      if (parameters.monopoles &&
          !discretisation.constrained[monopoles.offset + element.dofs(Space::p0)[0]])
        stencil_blocks += std::pow(stencil_width + 0.6 * size, 2);
    }
  }

  double table_bytes = 0;
  double table_values = 0;
  double state_bytes = 0;
  double exchanged_bytes = 0;
  double inner_products = 0;  ///< Of one channel, there and back.
  double outer_products = 0;
  double step_products = 0;
  double streamed_bytes = 0;  ///< Read or written in a step, on average.
  double stencil_blocks = 0;
};

}  // namespace

CostParts fast_cost(const Discretisation& discretisation, const OperatorSettings& settings,
                    FastAccuracy accuracy) {
  const FastParameters parameters(discretisation, accuracy, settings.shortest_wavelength);
  const auto processes = static_cast<double>(settings.context.processes.size());
  const std::vector<Cluster> clusters = make_clusters(discretisation);
  const TileSizes tiles = sample_near_tiles(discretisation, clusters, parameters);
  CostParts cost = shared_cost(discretisation, settings, tiles);
  if (parameters.dipoles) cost.integration_seconds *= share_of_weighted_integration;
  cost.sources_at_once = most_sources_at_once;
  cost.further_source_share = further_source_share;
  cost.last_lag = static_cast<double>(parameters.last_lag());

  const NearSizes near(discretisation, clusters, tiles);
  const GridSizes grid(discretisation, parameters);
  const double weight_bytes = grid.stencil_blocks * (sizeof(Floats) + sizeof(int32_t));
  const double reach_ratio = parameters.correction_reach / (parameters.near_reach + 1);
  const double corrections = parameters.dipoles ? tiles.pairs / 2 * reach_ratio * reach_ratio : 0;
  const double correction_bytes = corrections * sizeof(CorrectionEntry);
  cost.tile_bytes = near.bytes / processes;
  cost.source_bytes =
      (grid.state_bytes + grid.exchanged_bytes * (processes > 1 ? 2 : 1)) / processes +
      sizeof(double) * static_cast<double>(std::ranges::count(discretisation.constrained, false)) *
          (3 * static_cast<double>(parameters.window_lags()) + further_steps_of_source);
  // The stencils and the moments are freed before the oscillators are made.
  // So are the tiles that wait for the rest of their row blocks, which are those along a border.
  const double waiting =
      tiles.bytes *
      std::min(1.3, 3 * std::sqrt(Cluster::most_elements /
                                  static_cast<double>(discretisation.elements.size())));
  const double passing =
      std::max(waiting, 1.3 * weight_bytes + (parameters.dipoles ? 5 * correction_bytes : 0));
  cost.bytes += cost.tile_bytes + (weight_bytes + correction_bytes + grid.table_bytes) / processes +
                std::max(passing / processes, cost.source_bytes) +
                NearKernel::bytes_for(parameters);

  // The loads and the probes, which are nothing beside the exact history.
  constexpr double bytes_per_element = 3000;
  cost.bytes += bytes_per_element * static_cast<double>(discretisation.elements.size());

  cost.grid_step_seconds =
      seconds_per_near_group * near.groups + seconds_per_recent_group * near.recent_groups +
      seconds_per_product * grid.step_products +
      seconds_per_state_byte * (grid.streamed_bytes + 2 * weight_bytes + correction_bytes);
  const auto elements = static_cast<double>(discretisation.elements.size());
  cost.grid_setup_seconds = seconds_per_table_value * grid.table_values +
                            seconds_per_stencil * elements * (parameters.dipoles ? 3 : 1);
  if (parameters.dipoles)
    cost.grid_setup_seconds += seconds_per_corrected_area * elements *
                                   std::pow(parameters.correction_reach + stencil_width, 2) +
                               seconds_per_product *
                                   (3 * grid.inner_products + 4 * grid.outer_products / 3) *
                                   count_constant_jumps(discretisation);
  return cost;
}

}  // namespace tdbem
