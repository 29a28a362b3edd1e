#include "assembly/clusters.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "mesh/box_tree.hpp"
#include "mesh/polygon.hpp"
#include "support/load_balancer.hpp"

namespace tdbem {
namespace {

/// The history of a tile of constants stays in the nearest cache. Linear elements take more, since
/// the vertices on a border are stored twice; 128 triangles have about 85 vertices.
int64_t elements_per_cluster(Space space) {
  return space == Space::p0 ? 32 : Cluster::most_elements;
}

template <class Visit>
void for_each_unknown(const Discretisation& discretisation, int32_t element, const Visit& visit) {
  for (const Component& component : discretisation.components)
    for (const int32_t dof : discretisation.elements[element].dofs(component.space))
      visit(static_cast<int32_t>(component.offset + dof));
}

/// A flat convex polygon's mean width is a quarter of its perimeter.
double mean_width(const Polygon& corners) { return perimeter(corners) / 4; }

template <class Wanted>
Cluster make_cluster(const Discretisation& discretisation, std::span<const int32_t> elements,
                     const Wanted& wanted) {
  Cluster cluster;
  cluster.elements.assign(elements.begin(), elements.end());
  std::ranges::sort(cluster.elements);
  std::vector<int32_t>& unknowns = cluster.unknowns;
  for (const int32_t element : cluster.elements) {
    cluster.mean_width += mean_width(discretisation.elements[element].corners);
    for_each_unknown(discretisation, element, [&](int32_t unknown) {
      if (wanted(unknown)) unknowns.push_back(unknown);
    });
  }
  cluster.mean_width /= static_cast<double>(elements.size()) * discretisation.problem.step_length();
  std::ranges::sort(unknowns);
  unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
  for (const int32_t element : cluster.elements) {
    for_each_unknown(discretisation, element, [&](int32_t unknown) {
      const auto place = std::ranges::lower_bound(unknowns, unknown) - unknowns.begin();
      cluster.places.push_back(static_cast<int16_t>(wanted(unknown) ? place : -1));
    });
  }
  return cluster;
}

class Splitter {
 public:
  explicit Splitter(const Discretisation& discretisation)
      : discretisation_(discretisation),
        cluster_size_(elements_per_cluster(discretisation.problem.space())) {
    for (const Element& element : discretisation.elements)
      boxes_.push_back(bounding_box(element.corners));
  }

  /// Bisects so that all clusters get nearly the same number of elements.
  void split(std::span<int32_t> elements, std::vector<Cluster>& clusters) const {
    int64_t parts = (std::ssize(elements) + cluster_size_ - 1) / cluster_size_;
    if (parts == 1) {
      Cluster cluster = make_cluster(discretisation_, elements, [&](int32_t unknown) {
        return !discretisation_.constrained[unknown];
      });
      if (cluster.unknowns.empty()) return;
      if (elements.size() == 1 || fits(cluster)) return clusters.push_back(std::move(cluster));
      parts = 2;
    }
    Box centres;
    for (const int32_t element : elements) centres.add(boxes_[element].centre());
    const auto axis = centres.longest_axis();
    const int64_t middle = std::ssize(elements) * (parts / 2) / parts;
    std::ranges::nth_element(elements, elements.begin() + middle, {}, [&](int32_t element) {
      return std::pair(boxes_[element].centre().*axis, element);
    });
    split(elements.first(middle), clusters);
    split(elements.subspan(middle), clusters);
  }

 private:
  [[nodiscard]] bool fits(const Cluster& cluster) const {
    Box box;
    for (const int32_t element : cluster.elements) box.add(boxes_[element]);
    return cluster.unknowns.size() <= Cluster::most_unknowns &&
           box.diagonal() <= Cluster::widest * discretisation_.problem.step_length();
  }

  const Discretisation& discretisation_;
  int64_t cluster_size_;
  std::vector<Box> boxes_;
};

/// A pair's range is as long as its elements are wide, plus a little for its ends and its index.
int64_t expected_entries(const Cluster& a, const Cluster& b) {
  constexpr int64_t ends = 2;
  constexpr double finest = 16;
  const int64_t range = std::llround(finest * (a.mean_width + b.mean_width + ends));
  return std::ssize(a.unknowns) * std::ssize(b.unknowns) * range / (&a == &b ? 2 : 1);
}

}  // namespace

std::vector<Cluster> make_clusters(const Discretisation& discretisation) {
  std::vector<int32_t> elements(discretisation.elements.size());
  std::iota(elements.begin(), elements.end(), 0);
  std::vector<Cluster> clusters;
  Splitter(discretisation).split(elements, clusters);
  return clusters;
}

std::vector<Cluster> owning_clusters(const Discretisation& discretisation,
                                     const std::vector<Cluster>& clusters) {
  std::vector<int64_t> owner(discretisation.unknowns(), -1);
  for (int64_t index = std::ssize(clusters) - 1; index >= 0; --index)
    for (const int32_t unknown : clusters[index].unknowns) owner[unknown] = index;

  std::vector<std::vector<int32_t>> carriers(clusters.size());
  for (int32_t element = 0; element < std::ssize(discretisation.elements); ++element) {
    for_each_unknown(discretisation, element, [&](int32_t unknown) {
      if (owner[unknown] < 0) return;
      std::vector<int32_t>& elements = carriers[owner[unknown]];
      if (elements.empty() || elements.back() != element) elements.push_back(element);
    });
  }

  std::vector<Cluster> owners(clusters.size());
  for (int64_t index = 0; index < std::ssize(clusters); ++index)
    if (!carriers[index].empty())
      owners[index] = make_cluster(discretisation, carriers[index],
                                   [&](int32_t unknown) { return owner[unknown] == index; });
  return owners;
}

std::vector<TileIndex> distribute_tiles(const std::vector<Cluster>& clusters, int64_t images,
                                        int64_t rank, int64_t size) {
  std::vector<TileIndex> tiles;
  LoadBalancer balancer(size);
  const auto count = static_cast<int32_t>(clusters.size());
  // By diagonals: the dear tiles of close pairs then come first, and spread over all processes.
  for (int32_t distance = 0; distance < count; ++distance)
    for (int32_t row = 0; row + distance < count; ++row)
      for (int32_t image = 0; image < images; ++image)
        if (balancer.assign(expected_entries(clusters[row], clusters[row + distance])) == rank)
          tiles.push_back({row, row + distance, image});
  return tiles;
}

}  // namespace tdbem
