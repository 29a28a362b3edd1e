#include "formats/meshes/model.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "formats/meshes/midside_nodes.hpp"
#include "formats/text/encoding.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/words.hpp"
#include "support/error.hpp"

namespace tdbem::io {

std::span<const Side> sides_of(CellShape shape) {
  static constexpr std::array<Side, 4> tetrahedron = {
      {{0, 2, 1, 1}, {0, 1, 3, 3}, {1, 2, 3, 3}, {2, 0, 3, 3}}};
  static constexpr std::array<Side, 5> pyramid = {
      {{0, 3, 2, 1}, {0, 1, 4, 4}, {1, 2, 4, 4}, {2, 3, 4, 4}, {3, 0, 4, 4}}};
  static constexpr std::array<Side, 5> wedge = {
      {{0, 2, 1, 1}, {3, 4, 5, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}};
  static constexpr std::array<Side, 6> hexahedron = {
      {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}};
  static constexpr std::array<Side, 2> faces = {{{0, 1, 2, 2}, {0, 1, 2, 3}}};
  switch (shape) {
    case CellShape::triangle: return std::span(faces).first(1);
    case CellShape::quadrangle: return std::span(faces).last(1);
    case CellShape::tetrahedron: return tetrahedron;
    case CellShape::pyramid: return pyramid;
    case CellShape::wedge: return wedge;
    default: return hexahedron;
  }
}

size_t corner_count(CellShape shape) {
  constexpr std::array<size_t, 6> counts = {3, 4, 4, 5, 6, 8};
  return counts.at(static_cast<size_t>(shape));
}

void PolygonList::add(std::span<const Index> corners, Label label) {
  corners_.insert(corners_.end(), corners.begin(), corners.end());
  starts_.push_back(corners_.size());
  labels_.push_back(label);
}

void PolygonList::renumber(std::span<const Index> new_index) {
  for (Index& corner : corners_) corner = new_index[corner];
}

Index Model::add_point(const Vec3& point, std::optional<int64_t> number) {
  check_limit(points_.size() + 1, limits::points, "points");
  if (has_results()) node_numbers_.push_back(number.value_or(std::ssize(points_)));
  points_.push_back(point);
  return static_cast<Index>(points_.size() - 1);
}

void Model::add_polygon(std::span<const Index> corners, Label label) {
  check_limit(++cells_, limits::cells, "cells");
  check_limit(corners.size(), limits::face_corners, "corners in a face");
  faces_.add(corners, label);
}

void Model::add_strip(std::span<const Index> corners, Label label) {
  for (size_t i = 0; i + 2 < corners.size(); ++i) {
    const std::array triangle = {corners[i + i % 2], corners[i + 1 - i % 2], corners[i + 2]};
    // Writers repeat a corner to turn a strip or to join two.
    if (triangle[0] != triangle[1] && triangle[1] != triangle[2] && triangle[2] != triangle[0])
      add_polygon(triangle, label);
  }
}

void Model::add_cell(CellShape shape, std::span<const Index> nodes, Label label,
                     const NodeOrder& order) {
  const std::span<const Index> corners = nodes.first(corner_count(shape));
  if (nodes.size() > corners.size()) {
    count_curved_cell();
    add_curved_edges(shape, nodes, order);
  }
  if (is_solid(shape)) return add_solid(shape, corners, label);
  add_polygon(corners, label);
}

void Model::add_curved_edges(CellShape shape, std::span<const Index> nodes,
                             const NodeOrder& order) {
  std::vector<FurtherNode> further_nodes;
  further_nodes.reserve(nodes.size());
  std::vector<int64_t> numbers;
  for (const Index node : nodes.subspan(corner_count(shape))) {
    further_nodes.emplace_back(points_[node]);
    if (has_results()) numbers.push_back(node_numbers_[node]);
  }
  add_curved_edges(shape, nodes.first(corner_count(shape)), order, further_nodes, numbers);
}

void Model::add_curved_edges(CellShape shape, std::span<const Index> corners,
                             const NodeOrder& order, std::span<const FurtherNode> further_nodes,
                             std::span<const int64_t> numbers) {
  std::array<Vec3, 8> points{};
  std::ranges::transform(corners, points.begin(), [&](Index corner) { return points_[corner]; });
  const auto middles = middles_of(shape, points, order, further_nodes);
  if (!middles || (has_results() && order.nodes_per_edge > 1)) {
    if (!flattened_cell_) flattened_cell_ = points[0];
  } else if (has_results()) {
    add_midside_nodes(corners, order.places, further_nodes, numbers);
  } else {
    for (const auto& [start, end, point] : *middles)
      curved_edges_.push_back({corners[start], corners[end], point});
  }
}

void Model::add_midside_nodes(std::span<const Index> corners, std::string_view places,
                              std::span<const FurtherNode> nodes,
                              std::span<const int64_t> numbers) {
  for (size_t i = 0; i < numbers.size(); ++i) {
    const std::string_view place = take_word(places);
    const FurtherNode& node = nodes[i];
    if ((place.size() != 2 && place.size() != 4) || !node || !is_finite(*node)) continue;
    midside_nodes_.push_back({corners[place[0] - '0'], corners[place[place.size() / 2] - '0'],
                              place.size() == 4, numbers[i], *node});
  }
}

void Model::add_solid(CellShape shape, std::span<const Index> corners, Label label) {
  check_limit(++cells_, limits::cells, "cells");
  const auto at = [&](size_t corner) { return points_[corners[corner]] - points_[corners[0]]; };
  double volume = 0;
  for (const Side& side : sides_of(shape))
    volume += dot(at(side[0]), cross(at(side[2]) - at(side[0]), at(side[3]) - at(side[1])));
  for (const Side& side : sides_of(shape)) {
    std::array<Index, 4> ring{};
    for (size_t i = 0; i < ring.size(); ++i) ring.at(i) = corners[side.at(volume < 0 ? 3 - i : i)];
    // This also serves the hexahedra that are collapsed to wedges, pyramids or tetrahedra.
    auto size = static_cast<size_t>(std::unique(ring.begin(), ring.end()) - ring.begin());
    if (ring.at(size - 1) == ring[0]) --size;
    add_side(std::span(ring).first(size), label);
  }
}

void Model::mark_side(CellShape shape, std::span<const Index> corners, size_t side,
                      const Group& group, bool only_if_free) {
  check_limit(marks_.size() + 1, limits::cells, "sides in surfaces");
  const auto& [a, b, c, d] = sides_of(shape)[side];
  marks_.push_back({{corners[a], corners[b], corners[c], corners[d]}, group, only_if_free});
}

void Model::add_polyhedron(const PolygonList& sides, Label label) {
  check_limit(++cells_, limits::cells, "cells");
  for (size_t i = 0; i < sides.size(); ++i) add_side(sides[i], label);
}

void Model::add_side(std::span<const Index> corners, Label label) {
  check_limit(corners.size(), limits::face_corners, "corners in a face");
  check_limit(sides_.size() + 1, 6 * limits::cells, "sides of solids");
  if (corners.size() >= 3) sides_.add(corners, label);
}

void Model::join_equal_points() {
  using SortKey = std::tuple<double, double, double, Index>;
  std::vector<SortKey> sorted;
  sorted.reserve(points_.size());
  for (const Vec3& p : points_) sorted.emplace_back(p.x, p.y, p.z, sorted.size());
  std::ranges::sort(sorted);

  std::vector<Index> new_index(points_.size());
  Index first_equal = sorted.empty() ? 0 : std::get<Index>(sorted[0]);
  for (const SortKey& entry : sorted) {
    const Index i = std::get<Index>(entry);
    if (points_[i] != points_[first_equal]) first_equal = i;
    new_index[i] = first_equal;
  }

  Index kept = 0;
  for (Index i = 0; i < points_.size(); ++i) {
    const bool is_first = new_index[i] == i;
    if (is_first) points_[kept] = points_[i];
    if (is_first && has_results()) node_numbers_[kept] = node_numbers_[i];
    new_index[i] = is_first ? kept++ : new_index[new_index[i]];
  }
  points_.resize(kept);
  if (has_results()) node_numbers_.resize(kept);
  faces_.renumber(new_index);
  sides_.renumber(new_index);
  for (SideMark& mark : marks_)
    for (Index& corner : mark.corners) corner = new_index[corner];
  for (EdgeMiddle& edge : curved_edges_)
    edge = {new_index[edge.start], new_index[edge.end], edge.middle};
  for (MidsideNode& node : midside_nodes_) {
    node.start = new_index[node.start];
    node.end = new_index[node.end];
  }
}

Label Model::label_for(std::vector<Group> groups) {
  std::erase_if(groups, [](const Group& group) { return group.number == 0; });
  std::ranges::sort(groups);
  groups.erase(std::unique(groups.begin(), groups.end()), groups.end());
  check_limit(groups.size(), limits::groups_of_a_face, "groups of one element");
  const auto [entry, is_new] = label_of_.try_emplace(groups, labels_.size());
  if (is_new) {
    // Nastran models may give each element a property of its own.
    check_limit(labels_.size(), std::max(limits::groups, cells_ + 1), "groups");
    labels_.push_back(std::move(groups));
  }
  return entry->second;
}

Label Model::label_with(Label label, const Group& further) {
  std::vector<Group> groups = labels_[label];
  groups.push_back(further);
  return label_for(std::move(groups));
}

void Model::add_to_group(bool is_side, size_t polygon, const Group& group) {
  PolygonList& list = is_side ? sides_ : faces_;
  list.set_label(polygon, label_with(list.label(polygon), group));
}

void Model::name_group(const Group& group, std::string_view name) {
  names_[group] = as_utf8(name.substr(0, limits::word_bytes));
  check_limit(names_.size(), limits::groups, "groups");
}

Group Model::group_named(std::string_view name) {
  const Group next{false, static_cast<int64_t>(group_of_name_.size()) + 1};
  const auto [entry, is_new] = group_of_name_.try_emplace(std::string(name), next);
  if (is_new) name_group(next, name);
  return entry->second;
}

void Model::add_note(const std::string& note) { notes_.push_back(as_utf8(path_) + ": " + note); }

void Model::note_open_end() {
  add_note("the last line has no line break, so the file may be cut off");
}

void Model::refuse(const std::string& cause) const {
  fail(TDBEM_ERROR_FORMAT, as_utf8(path_), ": ", cause);
}

void Model::check_limit(size_t count, size_t limit, const char* things) const {
  if (count > limit) refuse(text("the number of ", things, " is past the limit of ", limit));
}

}  // namespace tdbem::io
