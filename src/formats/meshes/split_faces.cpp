#include "formats/meshes/split_faces.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace tdbem::io {
namespace {

/// The parts' corners count the model's points, and then the midside nodes that are kept.
class FaceSplitter {
 public:
  FaceSplitter(const Model& model, const PolygonList& polygons) : model_(model) {
    std::vector<bool> is_corner(model.points().size());
    for (size_t i = 0; i < polygons.size(); ++i)
      for (const Index corner : polygons[i]) is_corner[corner] = true;
    for (const MidsideNode& node : model.midside_nodes()) {
      if (!is_corner[node.start] || !is_corner[node.end] || node.start == node.end) continue;
      const auto next = static_cast<Index>(model.points().size() + midside_nodes_.size());
      if (node_at_.try_emplace(place(node.start, node.end, node.is_centre), next).second)
        midside_nodes_.push_back(&node);
    }
  }

  void split(std::span<const Index> corners, Label label, PolygonList& parts) const {
    const size_t size = corners.size();
    // Each corner gives way to the node on the edge that begins there.
    std::vector<Index> inner(size);
    for (size_t i = 0; i < size; ++i)
      inner[i] = find(corners[i], corners[(i + 1) % size], false).value_or(corners[i]);
    std::optional<Index> centre;
    if (size == 4 && std::ranges::equal(inner, corners, std::not_equal_to()))
      for (size_t i = 0; i < 2 && !centre; ++i) centre = find(corners[i], corners[i + 2], true);
    for (size_t i = 0, last = size - 1; i < size; last = i++) {
      if (centre) {
        parts.add(std::array{inner[last], corners[i], inner[i], *centre}, label);
      } else if (inner[i] != corners[i]) {
        parts.add(std::array{inner[last], corners[i], inner[i]}, label);
      }
    }
    if (!centre) parts.add(inner, label);
  }

  [[nodiscard]] std::pair<int64_t, Vec3> number_and_position(Index corner) const {
    const size_t points = model_.points().size();
    if (corner < points) return {model_.node_numbers()[corner], model_.points()[corner]};
    return {midside_nodes_[corner - points]->number, midside_nodes_[corner - points]->position};
  }

 private:
  using Place = std::tuple<Index, Index, bool>;

  static Place place(Index a, Index b, bool is_centre) {
    return {std::min(a, b), std::max(a, b), is_centre};
  }

  [[nodiscard]] std::optional<Index> find(Index a, Index b, bool is_centre) const {
    const auto entry = node_at_.find(place(a, b, is_centre));
    return entry == node_at_.end() ? std::nullopt : std::optional(entry->second);
  }

  const Model& model_;
  std::vector<const MidsideNode*> midside_nodes_;
  std::map<Place, Index> node_at_;
};

}  // namespace

PolygonList split_at_midside_nodes(const Model& model, const PolygonList& polygons,
                                   Surface& surface) {
  const FaceSplitter splitter(model, polygons);
  PolygonList parts;
  for (size_t i = 0; i < polygons.size(); ++i)
    splitter.split(polygons[i], polygons.label(i), parts);

  // One element's midside node may be another's corner, so only the numbers tell the nodes apart.
  std::map<int64_t, Vec3> nodes;
  for (size_t i = 0; i < parts.size(); ++i)
    for (const Index corner : parts[i]) nodes.insert(splitter.number_and_position(corner));
  std::vector<int64_t>& numbers = surface.node_numbers;
  for (const auto& [number, point] : nodes) {
    numbers.push_back(number);
    surface.xyz.insert(surface.xyz.end(), {point.x, point.y, point.z});
  }
  for (size_t i = 0; i < parts.size(); ++i) {
    surface.face_sizes.push_back(std::ssize(parts[i]));
    for (const Index corner : parts[i])
      surface.corners.push_back(
          std::ranges::lower_bound(numbers, splitter.number_and_position(corner).first) -
          numbers.begin());
  }
  return parts;
}

}  // namespace tdbem::io
