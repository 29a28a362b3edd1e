#include "engine/frequency_system.hpp"

#include <map>
#include <numbers>

#include "formulation/damping.hpp"
#include "formulation/surface_distance.hpp"

namespace tdbem {
namespace {

/// A soft body's wall gets a resistance of this many times k² and its face's area, over ρc. That is
/// 0.001 at six edges to a wavelength, and falls with the mesh's own error.
constexpr double soft_resistance = 2e-3;

/// Walls with this mean admittance absorb far more than the inside of their body does.
constexpr double least_lossy_admittance = 0.01;

/// A share of a cluster's unknown in a row of the matrix.
struct RowShare {
  int32_t row;
  int32_t in_cluster;
  double weight;
};

/// By rising row.
template <class Shares>
std::vector<RowShare> row_shares_of(std::span<const int32_t> unknowns, const Shares& shares) {
  std::vector<RowShare> places;
  for (int32_t index = 0; index < std::ssize(unknowns); ++index)
    for (const auto& [row, weight] : shares[unknowns[index]])
      places.push_back({row, index, weight});
  std::ranges::stable_sort(places, {}, &RowShare::row);
  return places;
}

/// Each loop runs down the columns of the stored triangle, which is several times quicker than
/// across them.
void add_tile(std::span<const RowShare> rows, std::span<const RowShare> columns,
              std::span<const Complex> sums, int64_t width, DenseSymmetric& matrix) {
  const auto add = [&](const RowShare& x, const RowShare& y) {
    matrix.add_pair(x.row, y.row, x.weight * y.weight * sums[x.in_cluster * width + y.in_cluster]);
  };
  for (const RowShare& x : rows)
    for (auto y = std::ranges::lower_bound(columns, x.row, {}, &RowShare::row); y != columns.end();
         ++y)
      add(x, *y);
  for (const RowShare& y : columns)
    for (auto x = std::ranges::upper_bound(rows, y.row, {}, &RowShare::row); x != rows.end(); ++x)
      add(*x, y);
}

}  // namespace

WallsAtFrequencies::WallsAtFrequencies(const Discretisation& discretisation, double highest)
    : discretisation_(discretisation),
      diameter_(bounding_box(discretisation).diagonal()),
      is_lossy_(mean_admittance(discretisation, highest) > least_lossy_admittance) {}

// A convex body has no resonance inside below k = π / diameter, and a thin wall that winds needs
// little to damp its own. There, absorbing would only take sound that a resonator should radiate.
double WallsAtFrequencies::interior_share(double frequency) const {
  constexpr double steepness = 8;
  double slowest = discretisation_.problem.speed;
  for (const Fluid& fluid : discretisation_.problem.inner_fluids)
    slowest = std::min(slowest, fluid.speed);
  const double power = std::pow(2 * frequency * diameter_ / slowest, steepness);
  return is_lossy_ ? 1 : power / (1 + power);
}

std::vector<FaceAdmittances> WallsAtFrequencies::at(double frequency) const {
  const double share = interior_share(frequency);
  std::map<const Material*, Complex> of_materials;
  for (const auto& material : discretisation_.problem.materials)
    of_materials[material.get()] = material->admittance(frequency);
  const Problem& problem = discretisation_.problem;
  const double least = problem.has_absorbing_interior ? problem.vanishing_admittance() : 0;
  std::vector<FaceAdmittances> walls;
  for (const Wall& wall : discretisation_.walls) {
    const Complex front = wall.material != nullptr ? of_materials.at(wall.material) : wall.front;
    const double back = wall.back_medium == BackMedium::cavity
                            ? std::clamp(least, wall.back * share, wall.back)
                            : wall.back;
    walls.push_back({front, wall.has_own_back ? back : front});
  }
  return walls;
}

std::vector<bool> prescribed_unknowns(const Discretisation& discretisation) {
  std::vector<bool> is_prescribed(discretisation.unknowns());
  for (int64_t face = 0; face < std::ssize(discretisation.walls); ++face)
    if (const Wall& wall = discretisation.walls[face];
        wall.has_own_back && wall.has_monopoles() && wall.material == nullptr &&
        discretisation.problem.boundary != Boundary::soft &&
        wall.front + wall.back <= discretisation.problem.vanishing_admittance())
      is_prescribed[discretisation.components[1].offset + face] = true;
  return is_prescribed;
}

FrequencySystem::FrequencySystem(const Operator& op, double highest)
    : op_(op),
      discretisation_(*op.discretisation),
      walls_(discretisation_, highest),
      shares_(discretisation_.unknowns()) {
  number_rows();
  if (discretisation_.subdomains.empty()) shares_of_subdomains_.push_back(shares_);
  for (const Subdomain& subdomain : discretisation_.subdomains) {
    Shares& own = shares_of_subdomains_.emplace_back();
    for (size_t i = 0; i < subdomain.unknowns.size(); ++i)
      for (Share& share : own.emplace_back(shares_[subdomain.unknowns[i]]))
        share.weight *= std::sqrt(subdomain.weight) * subdomain.factors[i];
  }
}

void FrequencySystem::number_rows() {
  std::vector<bool> has_row = discretisation_.constrained;
  has_row.flip();
  const std::vector<Dependence>& dependences = discretisation_.nodes.dependences;
  for (const Dependence& dependence : dependences) has_row[dependence.node] = false;
  // In the order of the clusters, a tile's entries lie close together.
  std::vector<int32_t> order;
  const std::vector<Subdomain>& subdomains = discretisation_.subdomains;
  for (size_t index = 0; index < op_.tiles.size(); ++index)
    for (const Cluster& cluster : op_.tiles[index].clusters)
      for (const int32_t unknown : cluster.unknowns)
        order.push_back(subdomains.empty() ? unknown : subdomains[index].unknowns[unknown]);
  const std::vector<bool> is_prescribed = prescribed_unknowns(discretisation_);
  prescribed_rows_ = std::ranges::count(is_prescribed, true);
  for (const bool prescribed : {false, true})
    for (const int32_t unknown : order)
      if (has_row[unknown] && is_prescribed[unknown] == prescribed && shares_[unknown].empty())
        shares_[unknown] = {{static_cast<int32_t>(size_++), 1}};
  for (const Dependence& dependence : dependences)
    if (has_row[dependence.on])
      shares_[dependence.node].push_back({shares_[dependence.on][0].row, dependence.weight});
}

void FrequencySystem::sum_tiles(double frequency, DenseSymmetric& matrix, const Poll& poll) const {
  const double angle = 2 * std::numbers::pi * frequency * discretisation_.problem.time_step();
  const Complex scale = 1.0 / WeakForm::symbol(angle);
  // By falling lag, as the entries are stored.
  const int64_t last_lag = op_.last_lag;
  std::vector<Complex> powers;
  for (int64_t lag = last_lag; lag >= op_.first_lag; --lag)
    powers.push_back(scale * std::polar(1.0, -angle * static_cast<double>(lag)));
  matrix.reset(size_, poll);
  std::vector<Complex> sums;
  for (size_t index = 0; index < op_.tiles.size(); ++index) {
    const Tiles& own = op_.tiles[index];
    const Shares& shares = shares_of_subdomains_[index];
    for (const PackedTile& tile : own.tiles) {
      poll();
      const std::vector<int32_t>& rows = own.clusters[tile.index().row].unknowns;
      const std::vector<int32_t>& columns = own.clusters[tile.index().column].unknowns;
      // A tile's ranges come in no order, so they are added up where the cache holds them.
      sums.assign(rows.size() * columns.size(), 0.0);
      const auto add_range = [&](int row, int column, int64_t last,
                                 std::span<const double> values) {
        const Complex* power = &powers[last_lag - last];
        Complex sum = 0;
        for (const double value : values) sum += value * *power++;
        sums[row * columns.size() + column] += sum;
      };
      for (int level = 0; level < level_count; ++level) tile.for_each_range(level, add_range);
      add_tile(row_shares_of(rows, shares), row_shares_of(columns, shares), sums,
               std::ssize(columns), matrix);
    }
  }
}

void FrequencySystem::add_walls(double frequency, std::span<const FaceAdmittances> walls,
                                DenseSymmetric& matrix) const {
  const Problem& problem = discretisation_.problem;
  const double share = walls_.interior_share(frequency);
  const auto add = [&](int32_t one, int32_t other, Complex value) {
    for (const Share& row : shares_[one])
      for (const Share& column : shares_[other])
        matrix.add_pair(row.row, column.row, row.weight * column.weight * value);
  };
  for (const Element& element : discretisation_.elements) {
    const Wall& wall = discretisation_.walls[element.face];
    // With the weight of its subdomain.
    const Complex ik(0, 2 * std::numbers::pi * frequency / wall.fluid.speed *
                            (problem.fluid_density / wall.fluid.density));
    const std::span<const int32_t> dofs = element.dofs(problem.space());
    const auto add_mass = [&](Complex factor) {
      const auto count = static_cast<double>(dofs.size());
      const Complex half = factor * element.area / (2 * count * (count + 1));
      for (size_t a = 0; a < dofs.size(); ++a)
        for (size_t b = 0; b < dofs.size(); ++b) add(dofs[a], dofs[b], a == b ? 2.0 * half : half);
    };
    if (problem.boundary == Boundary::soft) {
      if (wall.back_medium == BackMedium::cavity)
        add_mass(-soft_resistance * share * element.area * ik);
      continue;
    }
    const auto [front, back] = walls[element.face];
    const Complex sum = front + back;
    if (wall.front > 0) add_mass(ik * front * (back / sum));
    if (!wall.has_monopoles() || wall.passage == Passage::interface) continue;
    const auto monopole = static_cast<int32_t>(discretisation_.components[1].offset + element.face);
    if (wall.passage == Passage::mouth) {
      for (const int32_t node : dofs) add(node, monopole, -ik * element.area / 6.0);
      continue;
    }
    add(monopole, monopole, -ik * element.area / (2.0 * sum));
    for (const int32_t node : dofs)
      add(node, monopole, -ik * element.area * (front - back) / (6.0 * sum));
  }
}

void FrequencySystem::restrict_load(std::span<const Complex> load, std::span<Complex> side) const {
  for (size_t unknown = 0; unknown < load.size(); ++unknown)
    for (const Share& share : shares_[unknown]) side[share.row] += share.weight * load[unknown];
}

Complex FrequencySystem::value_of(int32_t unknown, std::span<const Complex> solution) const {
  Complex value = 0;
  for (const Share& share : shares_[unknown]) value += share.weight * solution[share.row];
  return value;
}

}  // namespace tdbem
