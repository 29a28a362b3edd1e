#include "assembly/assembly.hpp"

#include <algorithm>
#include <atomic>
#include <optional>

#include "mesh/polygon.hpp"
#include "mesh/topology.hpp"
#include "support/context.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

void check_step(const Discretisation& discretisation) {
  const Problem& problem = discretisation.problem;
  for (const Element& element : discretisation.elements)
    if (const double steps = diameter(element.corners) / problem.step_length();
        steps > Cluster::widest)
      fail(TDBEM_ERROR_UNSUPPORTED, "the time step ", problem.time_step(),
           " is too short for the mesh: a wave takes ", steps, " steps to cross ",
           describe_face(*problem.mesh, element.face), ", and the limit is ", Cluster::widest);
}

/// For a tile whose clusters share no unknowns with others.
int64_t count_nonzeros(const Tile& tile, bool diagonal, const WeakForm& form) {
  const auto entries = [&](const LagRange& range) {
    return range.length() + (form.summed && !range.empty() ? 1 : 0);
  };
  int64_t nonzeros = 0;
  for (const LagRange& range : tile.ranges) nonzeros += 2 * entries(range);
  for (int row = 0; diagonal && row < tile.rows; ++row)
    nonzeros -= entries(tile.ranges[row * tile.columns + row]);
  return nonzeros;
}

}  // namespace

int32_t Tiles::last_lag() const {
  int32_t last = 0;
  for (const PackedTile& tile : tiles)
    for (int level = 0; level < level_count; ++level)
      last = std::max(last, tile.level(level).last_lag);
  return last;
}

void Tiles::append_entries(int64_t lag, std::vector<Entry>& entries) const {
  for (const PackedTile& tile : tiles) {
    const std::vector<int32_t>& rows = clusters[tile.index().row].unknowns;
    const std::vector<int32_t>& columns = clusters[tile.index().column].unknowns;
    for (int level = 0; level < level_count; ++level) {
      if (lag < tile.level(level).first_lag || lag > tile.level(level).last_lag) continue;
      tile.for_each_range(
          level, [&](int row, int column, int64_t last, std::span<const double> range) {
            if (lag > last || last - lag >= std::ssize(range)) return;
            const auto [low, high] = std::minmax(rows[row], columns[column]);
            entries.push_back({low, high, (low == high ? 2 : 1) * range[last - lag]});
          });
    }
  }
}

AssemblyCounts assemble_each_tile(const Discretisation& discretisation, const WeakForm& form,
                                  const Accuracy& accuracy, const Context& context,
                                  const std::vector<Cluster>& clusters,
                                  std::span<const TileIndex> tiles, const NearPairs* near,
                                  const TileConsumer& consume) {
  check_step(discretisation);
  const bool overlapping = discretisation.problem.space() == Space::p1 && near == nullptr;
  const std::vector<Cluster> owners =
      overlapping ? owning_clusters(discretisation, clusters) : std::vector<Cluster>();

  const PairIntegrator integrator = make_integrator(discretisation, form, accuracy);
  std::vector<std::optional<TileAssembler>> assemblers(context.threads());
  std::atomic<int64_t> nonzeros = 0;
  std::atomic<int64_t> done = 0;
  Progress progress(context, "assembly");
  const auto report = [&] {
    progress.report(static_cast<double>(done) / static_cast<double>(tiles.size() + 1));
  };
  parallel_for_polled(
      context.threads(), std::ssize(tiles), report,
      [&](int64_t task, int thread, const Poll& poll) {
        if (!assemblers[thread])
          assemblers[thread].emplace(discretisation, form, integrator, accuracy, near);
        TileAssembler& assembler = *assemblers[thread];
        const auto [row, column, image] = tiles[task];
        Tile& tile = assembler.assemble(clusters[row], clusters[column], image, poll);
        consume(task, tile, thread);
        nonzeros += count_nonzeros(
            overlapping ? assembler.lay_out(owners[row], owners[column], image) : tile,
            row == column, form);
        ++done;
      });
  progress.report(1);

  AssemblyCounts counts{nonzeros};
  for (const std::optional<TileAssembler>& assembler : assemblers) {
    if (!assembler) continue;
    counts.integrals += assembler->integrals();
    counts.hulls += assembler->hulls();
  }
  return counts;
}

Tiles assemble_tiles(const Discretisation& discretisation, const WeakForm& form,
                     const Accuracy& accuracy, const Context& context, AssemblyCounts& counts) {
  Tiles result{make_clusters(discretisation), {}, std::vector<Arena>(context.threads())};
  const std::vector<TileIndex> share =
      distribute_tiles(result.clusters, std::ssize(discretisation.images), context.processes.rank(),
                       context.processes.size());
  result.tiles.resize(share.size());
  const auto pack = [&](int64_t number, Tile& tile, int thread) {
    result.tiles[number] = PackedTile(share[number], tile, result.arenas[thread]);
  };
  counts = assemble_each_tile(discretisation, form, accuracy, context, result.clusters, share,
                              nullptr, pack);
  return result;
}

}  // namespace tdbem
