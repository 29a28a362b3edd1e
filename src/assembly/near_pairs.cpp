#include "assembly/near_pairs.hpp"

#include <algorithm>

#include "mesh/polygon.hpp"

namespace tdbem {

NearPairs::NearPairs(const Discretisation& discretisation, const std::vector<Cluster>& clusters,
                     double reach)
    : clusters_(clusters),
      images_(discretisation.images),
      reach_(reach),
      spheres_(bounding_spheres(discretisation)),
      boxes_(cluster_boxes()),
      tree_(boxes_) {}

std::vector<NearPairs::Sphere> NearPairs::bounding_spheres(const Discretisation& discretisation) {
  std::vector<Sphere> spheres;
  spheres.reserve(discretisation.elements.size() * discretisation.images.size());
  for (const Element& element : discretisation.elements) {
    Sphere& sphere = spheres.emplace_back(Sphere{centroid(element.corners)});
    for (const Vec3& corner : element.corners)
      sphere.radius = std::max(sphere.radius, norm(corner - sphere.centre));
  }
  for (const Image& image : std::span(discretisation.images).subspan(1))
    for (size_t element = 0; element < discretisation.elements.size(); ++element)
      spheres.push_back({image.of_point(spheres[element].centre), spheres[element].radius});
  return spheres;
}

std::vector<Box> NearPairs::cluster_boxes() const {
  std::vector<Box> boxes(clusters_.size());
  for (size_t index = 0; index < boxes.size(); ++index) {
    for (const int32_t element : clusters_[index].elements) {
      const auto& [centre, radius] = spheres_[element];
      boxes[index].add(Box{centre, centre}.widened(radius));
    }
  }
  return boxes;
}

std::vector<TileIndex> NearPairs::tiles_in_row(int32_t row) const {
  std::vector<TileIndex> tiles;
  for (int32_t image = 0; image < std::ssize(images_); ++image) {
    Box own;
    for (const Vec3& corner : {boxes_[row].low, boxes_[row].high})
      own.add(images_[image].of_point(corner));
    const auto is_near = [&](const Box& box) { return box.distance_to(own) <= reach_; };
    tree_.search(is_near, [&](int64_t column) {
      if (column >= row && is_near(boxes_[column]))
        tiles.push_back({row, static_cast<int32_t>(column), image});
    });
  }
  std::ranges::stable_sort(tiles, {}, &TileIndex::column);
  return tiles;
}

int64_t NearPairs::pairs_in(TileIndex tile) const {
  int64_t pairs = 0;
  // Every process counts all tiles, so a sample of their rows must do.
  constexpr size_t stride = 7;
  const auto& rows = clusters_[tile.row].elements;
  const auto first = static_cast<int32_t>(tile.image * spheres_.size() / images_.size());
  for (size_t row = tile.column % stride; row < rows.size(); row += stride)
    for (const int32_t y : clusters_[tile.column].elements)
      if ((tile.row != tile.column || rows[row] <= y) && holds(rows[row], first + y))
        pairs += stride;
  return pairs;
}

std::pair<int32_t, int32_t> NearPairs::rows_of(int64_t rank, int64_t size) const {
  const auto rows = static_cast<int32_t>(clusters_.size());
  if (size == 1) return {0, rows};
  std::vector<int64_t> before = {0};
  for (int32_t row = 0; row < rows; ++row) {
    before.push_back(before.back());
    for (const TileIndex tile : tiles_in_row(row)) before.back() += pairs_in(tile);
  }
  const auto start = [&](int64_t process) {
    return static_cast<int32_t>(std::ranges::lower_bound(before, before.back() * process / size) -
                                before.begin());
  };
  return {start(rank), start(rank + 1)};
}

}  // namespace tdbem
