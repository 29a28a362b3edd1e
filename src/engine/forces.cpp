#include "engine/forces.hpp"

#include <algorithm>
#include <numeric>

namespace tdbem {

template <class Number>
std::vector<Number> ForceReceivers::local_terms_with(std::span<const Wall> walls,
                                                     std::span<const Number> factors) const {
  std::vector<Number> terms(count() * count());
  std::vector<Number> row(factors.size());
  for (int64_t i = 0; i < count(); ++i) {
    for (size_t face = 0; face < row.size(); ++face)
      row[face] = walls[face].fluid.impedance() * factors[face] * face_means_[i][face];
    for (int64_t j = 0; j <= i; ++j) {
      const Number sum =
          std::transform_reduce(row.begin(), row.end(), face_means_[j].begin(), Number());
      terms[i * count() + j] = sum / unit(j);
      terms[j * count() + i] = sum / unit(i);
    }
  }
  return terms;
}

ForceReceivers::ForceReceivers(const Discretisation& discretisation,
                               std::span<const Source> sources) {
  for (const Element& element : discretisation.elements) area_ += element.area;
  for (int64_t source = 0; source < std::ssize(sources); ++source) {
    if (is_wave(sources[source])) continue;
    sources_.push_back(source);
    velocities_.push_back(wall_velocity(discretisation, std::get<SurfaceSignal>(sources[source])));
    face_means_.push_back(weighted_face_means(discretisation, velocities_.back()));
  }
  std::vector<double> factors;
  std::ranges::transform(discretisation.walls, back_inserter(factors), &Wall::motion_in_jump);
  local_terms_ = local_terms_with<double>(discretisation.walls, factors);
}

int64_t ForceReceivers::index_of(int64_t source) const {
  const auto found = std::ranges::lower_bound(sources_, source);
  return found != sources_.end() && *found == source ? found - sources_.begin() : -1;
}

Traces ForceReceivers::traces(const Discretisation& discretisation) const {
  const auto filters = std::make_shared<std::vector<Filter>>(count());
  for (int64_t index = 0; index < count(); ++index) {
    std::vector<double> load(discretisation.unknowns());
    add_motion_load<double>(discretisation, velocities_[index], 1 / unit(index),
                            factors_of_walls(discretisation), load);
    Filter& filter = (*filters)[index];
    for (int32_t unknown = 0; unknown < std::ssize(load); ++unknown) {
      if (load[unknown] == 0) continue;
      filter.segments.push_back({0, unknown, 1});
      filter.weights.push_back(load[unknown]);
    }
  }
  return {.count = count(),
          .lags = {},
          .filter = [filters](int64_t index) { return (*filters)[index]; },
          .probes = {},
          .own_lags = std::vector<LagBounds>(count())};
}

std::span<const double> ForceReceivers::local_terms_of(int64_t source) const {
  const int64_t index = index_of(source);
  if (index < 0) return {};
  return std::span(local_terms_).subspan(index * count(), count());
}

std::vector<std::complex<double>> ForceReceivers::local_terms(
    const Discretisation& discretisation, std::span<const FaceAdmittances> walls) const {
  std::vector<std::complex<double>> factors(walls.size());
  for (size_t face = 0; face < walls.size(); ++face)
    factors[face] = motion_factors(discretisation.walls[face], walls[face]).in_jump;
  return local_terms_with<std::complex<double>>(discretisation.walls, factors);
}

}  // namespace tdbem
