#include "history/fast/near_part.hpp"

#include <algorithm>
#include <utility>

#include "assembly/near_pairs.hpp"
#include "history/near/near_history.hpp"

namespace tdbem {
namespace {

/// Undoes a backward difference of something that ends with the values.
void sum_from_end(std::vector<double>& values) {
  double later = 0;
  for (auto value = values.rbegin(); value != values.rend(); ++value)
    later += std::exchange(*value, -later);
}

void take_differences(std::vector<double>& values) {
  double before = 0;
  for (double& value : values) value -= std::exchange(before, value);
}

template <class Visit>
void for_each_range(const Cluster& rows, const Cluster& columns, Tile& tile, const Visit& visit) {
  LagRange* range = tile.ranges.data();
  for (const int32_t row : rows.unknowns)
    for (const int32_t column : columns.unknowns)
      if (LagRange& own = *range++; !own.empty()) visit(row, column, own);
}

}  // namespace

TileWindow::TileWindow(const Discretisation& discretisation, const WeakForm& form,
                       const FastParameters& parameters)
    : discretisation_(discretisation),
      form_(form),
      parameters_(parameters),
      first_monopole_unknown_(discretisation.components[0].size) {}

int32_t TileWindow::last_lag(int differences) const {
  return static_cast<int32_t>((parameters_.window_half_steps() - travel(0, differences)) / 2 +
                              differences);
}

void TileWindow::lay_out(const Cluster& rows, const Cluster& columns, Tile& tile) const {
  tile.entries = 0;
  for_each_range(rows, columns, tile, [&](int32_t row, int32_t column, LagRange& range) {
    const int taken = differences(row, column);
    if (dipoles(taken) > 0 || last_lag(taken) < range.last) range.last = last_lag(taken);
    if (range.empty()) range = {};
    range.start = tile.entries;
    tile.entries += range.length();
  });
}

std::vector<double> TileWindow::local_damping(const Cluster& cluster) const {
  const auto term = std::ranges::find(form_.terms, Coupling::admittance, &Term::coupling);
  if (term == form_.terms.end()) return {};
  const size_t unknowns = cluster.unknowns.size();
  std::vector<double> damping(unknowns * unknowns);
  const int16_t* places = cluster.places.data();
  for (const int32_t index : cluster.elements) {
    const Element& element = discretisation_.elements[index];
    for (int a = 0; a < 3; ++a) {
      for (int b = 0; b < 3; ++b) {
        if (const auto [row, column] = std::minmax(places[a], places[b]); row >= 0)
          damping[row * unknowns + column] +=
              local_entry(*term, discretisation_.walls[element.face], element, a == b) / 2;
      }
    }
    places += cluster.slots();
  }
  return damping;
}

MomentList TileWindow::apply(const NearKernel& kernel, const Cluster& rows, const Cluster& columns,
                             int32_t image, Tile& tile) const {
  Tile near{tile.rows, tile.columns, tile.ranges, 0, {}};
  lay_out(rows, columns, near);
  near.values.resize(near.entries);
  const std::vector<double> damping =
      &rows == &columns && image == 0 ? local_damping(rows) : std::vector<double>();
  std::vector<PairMoments> removed;
  std::vector<double> far;
  for_each_range(rows, columns, tile, [&](int32_t row, int32_t column, const LagRange& range) {
    const int64_t pair = &range - tile.ranges.data();
    const LagRange& kept = near.ranges[pair];
    const int taken = differences(row, column);
    const std::span<const double> exact(&tile.values[range.start], range.length());
    far.assign(exact.begin(), exact.end());
    for (int time = 0; time < taken; ++time) sum_from_end(far);
    far.resize(std::max(range.length(), kept.length()));
    // The lag 0 of a dipole is no wave, and between two of them it has its counterpart at lag 1.
    const int waveless = travel(range.first, taken) < 1 ? 1 : 0;
    if (waveless == 1 && dipoles(taken) == 2)
      far[1] -= far[0] - (damping.empty() ? 0 : 2 * damping[pair]);
    if (waveless == 1) far[0] = 0;
    kernel.remove_from(std::span(far).subspan(waveless), travel(range.first + waveless, taken),
                       dipoles(taken));
    for (int time = 0; time < taken; ++time) take_differences(far);
    for (int32_t i = 0; i < kept.length(); ++i)
      near.values[kept.start + i] = (i < range.length() ? exact[i] : 0) - far[i];
    if (dipoles(taken) < 2) return;
    double stiffness = 0;
    double first_moment = 0;
    for (int32_t i = 0; i < std::ssize(far); ++i) {
      stiffness += far[i] / parameters_.spacing;
      first_moment += far[i] / parameters_.spacing * (range.first + i);
    }
    removed.push_back(
        {row, column, {static_cast<float>(stiffness), static_cast<float>(first_moment)}});
  });
  tile = std::move(near);
  removed.shrink_to_fit();
  return {image, std::move(removed)};
}

NearPart assemble_near_part(const Discretisation& discretisation, const WeakForm& form,
                            const FastParameters& parameters, const NearKernel& kernel,
                            const Accuracy& accuracy, const Context& context,
                            AssemblyCounts& counts) {
  const std::vector<Cluster> clusters = make_clusters(discretisation);
  const NearPairs near(discretisation, clusters, parameters.near_reach * parameters.spacing);
  const auto [first, end] = near.rows_of(context.processes.rank(), context.processes.size());

  NearPart part;
  std::vector<TileIndex> tiles;
  std::vector<bool> seen(discretisation.unknowns());
  for (int32_t row = 0; row < end; ++row) {
    for (const int32_t unknown : clusters[row].unknowns) {
      if (!seen[unknown] && row >= first) part.own_unknowns.push_back(unknown);
      seen[unknown] = true;
    }
    if (row >= first) std::ranges::copy(near.tiles_in_row(row), back_inserter(tiles));
  }

  const TileWindow tile_window(discretisation, form, parameters);
  RowBlockBuilder builder(clusters, tiles, discretisation.unknowns(), tile_window.last_lag(0),
                          context.threads());
  part.removed.resize(tiles.size());
  const auto consume = [&](int64_t number, Tile& tile, int thread) {
    const auto [row, column, image] = tiles[number];
    part.removed[number] = tile_window.apply(kernel, clusters[row], clusters[column], image, tile);
    builder.add(number, tile, thread);
  };
  counts =
      assemble_each_tile(discretisation, form, accuracy, context, clusters, tiles, &near, consume);
  part.storage = make_near_storage(builder.finish(), discretisation.unknowns());
  return part;
}

}  // namespace tdbem
