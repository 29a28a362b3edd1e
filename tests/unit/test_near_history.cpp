// The near part's storage and the factor of A_0, against plain sums over random entries.
#include <numeric>
#include <random>

#include "history/near/near_history.hpp"
#include "linalg/factorisation.hpp"
#include "testing.h"
#include "vector_targets.hpp"

using namespace tdbem;

namespace {

using Numbers = std::vector<double>;

Numbers random_numbers(int64_t count, double size, std::mt19937& random) {
  Numbers values(count);
  for (double& value : values) value = size * std::normal_distribution()(random);
  return values;
}

/// Tiles of overlapping clusters, which leave some unknowns out. Each pair's entries are the second
/// differences of a bump, so that Σ A_d and Σ d A_d vanish.
struct RandomTiles {
  static constexpr int64_t unknowns = 170;

  RandomTiles(double size, std::mt19937& random) : clusters(3) {
    for (int32_t row = 0; row < 3; ++row) {
      clusters[row].unknowns.resize(64);
      std::iota(clusters[row].unknowns.begin(), clusters[row].unknowns.end(), 103 - 50 * row);
      for (int32_t column = 0; column <= row; ++column) indices.push_back({column, row});
    }
    for (const TileIndex index : indices) {
      Tile& tile = tiles.emplace_back(Tile{64, 64, std::vector<LagRange>(64 * 64), 0, {}});
      for (int pair = 0; pair < 64 * 64; ++pair) {
        if (random() % 3 == 0 || (index.row == index.column && pair / 64 > pair % 64)) continue;
        const auto first = static_cast<int32_t>(random() % 20);
        const auto length = static_cast<int32_t>(3 + random() % 12);
        tile.ranges[pair] = {first, first + length - 1, std::ssize(tile.values)};
        Numbers values = random_numbers(length, size, random);
        values[length - 1] = values[length - 2] = 0;
        for (int time = 0; time < 2; ++time)
          std::adjacent_difference(values.begin(), values.end(), values.begin());
        for (int32_t i = 0; i < length; ++i) {
          tile.values.push_back(values[i]);
          entries[first + i].push_back({clusters[index.row].unknowns[pair / 64],
                                        clusters[index.column].unknowns[pair % 64], values[i]});
        }
      }
    }
  }

  [[nodiscard]] std::unique_ptr<Storage> storage(int32_t last_lag) const {
    RowBlockBuilder builder(clusters, indices, unknowns, last_lag, 2);
    for (int64_t tile = std::ssize(tiles) - 1; tile >= 0; --tile)
      builder.add(tile, tiles[tile], static_cast<int>(tile % 2));
    return make_near_storage(builder.finish(), unknowns);
  }

  void add_product(int64_t lag, const double* density, double* sum) const {
    for (const auto& [row, column, value] : entries[lag]) {
      sum[row] += value * density[column];
      sum[column] += value * density[row];
    }
  }

  std::vector<Cluster> clusters;
  std::vector<TileIndex> indices;
  std::vector<Tile> tiles;
  std::array<std::vector<Entry>, 34> entries;  ///< By lag.
};

/// The sums of the steps from `first` on, for densities[step][source][unknown].
Numbers sums_of(const Storage& storage, int sources, int threads, std::span<const double> densities,
                int64_t first = 0) {
  const int64_t width = sources * RandomTiles::unknowns;
  const std::unique_ptr<History> history = storage.make_history(sources);
  history->set_threads(threads);
  const int64_t given = std::min(first, storage.last_lag());
  history->restart(first, densities.subspan((first - given) * width, given * width));
  Numbers sums(densities.size() - first * width, 1);
  for (int64_t step = first; step < std::ssize(densities) / width; ++step) {
    history->apply(step, std::span(sums).subspan((step - first) * width, width), [] {});
    history->push(step, densities.subspan(step * width, width));
  }
  return sums;
}

double relative_difference(std::span<const double> actual, std::span<const double> expected) {
  double difference = 0;
  double size = 0;
  for (size_t i = 0; i < expected.size(); ++i) {
    difference += std::abs(actual[i] - expected[i]);
    size += std::abs(expected[i]);
  }
  return difference / size;
}

/// The sizes lie beyond single precision, and differ from source to source.
void near_product_is_the_sum_over_entries(void**) {
  constexpr int64_t steps = 53;
  constexpr int64_t unknowns = RandomTiles::unknowns;
  std::mt19937 random(1);
  const RandomTiles matrices(1e-60, random);
  // The groups of lags may end in four ways.
  const std::array storages = {matrices.storage(30), matrices.storage(31), matrices.storage(32),
                               matrices.storage(33)};
  const std::array sizes = {1e90, 1e-90};
  const Numbers density = random_numbers(steps * unknowns, 1, random);
  Numbers expected(density.size());
  for (int64_t step = 0; step < steps; ++step)
    for (int64_t lag = 1; lag <= step && lag < std::ssize(matrices.entries); ++lag)
      matrices.add_product(lag, &density[(step - lag) * unknowns], &expected[step * unknowns]);

  int turn = 0;
  on_every_target([&] {
    ++turn;
    for (const int sources : {1, 2, 3, 8}) {
      Numbers all;
      for (int64_t row = 0; row < steps * sources; ++row)
        for (int64_t unknown = 0; unknown < unknowns; ++unknown)
          all.push_back(sizes[row % sources % 2] * density[row / sources * unknowns + unknown]);
      const Numbers sums =
          sums_of(*storages[(sources + turn) % 4], sources, sources == 3 ? 2 : 1, all);
      for (int source = 0; source < sources; ++source) {
        Numbers own;
        for (int64_t row = source; row < steps * sources; row += sources)
          for (int64_t unknown = 0; unknown < unknowns; ++unknown)
            own.push_back(sums[row * unknowns + unknown] / sizes[source % 2]);
        assert_near(relative_difference(own, expected), 0, 5e-7);
      }
    }
  });

  std::vector<Entry> present;
  storages[0]->append_entries(0, present);
  Numbers actual(unknowns);
  symmetric_multiply_add(1, SparseMatrix(unknowns, present), density, actual);
  expected.assign(unknowns, 0);
  matrices.add_product(0, density.data(), expected.data());
  assert_near(relative_difference(actual, expected), 0, 1e-14);
}

/// The densities fall so steeply that the scale decides which of them are dropped.
void near_product_resumes_with_the_same_rounding(void**) {
  constexpr int64_t steps = 85;
  constexpr int64_t width = 2 * RandomTiles::unknowns;
  std::mt19937 random(2);
  const std::unique_ptr<Storage> storage = RandomTiles(1, random).storage(33);
  Numbers densities = random_numbers(steps * width, 1, random);
  for (int64_t i = 0; i < steps * width; ++i)
    densities[i] = std::ldexp(densities[i], -4 * static_cast<int>(i / width));
  const Numbers whole = sums_of(*storage, 2, 2, densities);
  for (const int64_t first : {3, 63, 64, 70})
    assert_true(std::ranges::equal(sums_of(*storage, 2, 2, densities, first),
                                   std::span(whole).subspan(first * width)));
}

/// The last entries are zeros, so nothing is left of the rounding in either moment.
void rounded_entries_keep_their_moments(void**) {
  std::mt19937 random(3);
  std::vector<Cluster> clusters(1);
  clusters[0].unknowns = {0};
  Tile tile{1, 1, {{0, 30, 0}}, 31, random_numbers(27, 1, random)};
  tile.values.resize(31);
  const std::array<TileIndex, 1> indices{};
  RowBlockBuilder builder(clusters, indices, 1, 32, 1);
  builder.add(0, tile, 0);
  const RowBlocks stored = builder.finish();
  std::array<double, 2> errors{};
  for (const LagGroup<float>& group : stored.blocks[0].later) {
    for (int lag = group.first_lag; lag < group.first_lag + group_lags; ++lag) {
      const double error =
          group.scale * group.values[0][lag - group.first_lag] - (lag < 31 ? tile.values[lag] : 0);
      errors = {errors[0] + error, errors[1] + lag * error};
    }
  }
  assert_near(errors[0], 0, 1e-13);
  assert_near(errors[1], 0, 1e-12);
}

void factor_solves_for_several_right_hand_sides(void**) {
  constexpr int32_t size = 150;
  std::mt19937 random(4);
  std::vector<Entry> entries;
  const auto is_alone = [](int32_t unknown) { return unknown % 7 == 0; };
  for (int32_t row = 0; row < size; ++row) {
    entries.push_back({row, row, row % 14 == 0 ? 1.0 : row % 2 == 0 ? 20 : -20});
    for (int32_t column = row + 1; column < size; ++column)
      if (!is_alone(row) && !is_alone(column) && random() % 30 == 0)
        entries.push_back({row, column, random_numbers(1, 1, random)[0]});
  }
  const SparseMatrix upper(size, entries);
  const Factorisation factor(
      upper, [](int64_t, double) {}, Context());
  on_every_target([&] {
    for (int64_t count = 1; count <= 8; ++count) {
      const Numbers expected = random_numbers(count * size, 1, random);
      Numbers x(expected.size());
      for (int64_t first = 0; first < count * size; first += size)
        symmetric_multiply_add(1, upper, std::span(expected).subspan(first),
                               std::span(x).subspan(first));
      Numbers scratch(count * Factorisation::scratch_for(size));
      factor.solve(x, count, scratch);
      assert_near(relative_difference(x, expected), 0, 1e-14);
    }
  });
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(near_product_is_the_sum_over_entries),
                              cmocka_unit_test(near_product_resumes_with_the_same_rounding),
                              cmocka_unit_test(rounded_entries_keep_their_moments),
                              cmocka_unit_test(factor_solves_for_several_right_hand_sides)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
