#include "formulation/nodes.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "mesh/disjoint_sets.hpp"
#include "mesh/orientation.hpp"
#include "mesh/wedges.hpp"

namespace tdbem {
namespace {

Nodes vertices_as_nodes(const Mesh& mesh, const MirrorContact& contact) {
  Nodes nodes{
      mesh.vertices, {mesh.corners.begin(), mesh.corners.end()}, used_vertices(mesh), {}, {}};
  nodes.is_zero.flip();
  // An image then joins the mesh without a gap.
  for (int64_t vertex = 0; vertex < mesh.vertex_count(); ++vertex)
    nodes.points[vertex] = contact.projected(nodes.points[vertex], contact.holding({&vertex, 1}));
  return nodes;
}

/// Which corners belong to one sheet at their vertex, and which of their sides to one wedge.
/// Corner c has the sides 2 c and 2 c + 1, and after those each vertex has one for a soft mirror.
struct CornerSets {
  CornerSets(const Mesh& mesh, const Edges& edges, const MirrorContact& contact)
      : sheets(std::ssize(mesh.corners)),
        wedges(2 * std::ssize(mesh.corners) + mesh.vertex_count()) {
    std::vector<Wedge> round_edge;
    for (int64_t edge = 0; edge < edges.count(); ++edge) {
      find_wedges(mesh, edges, contact, edge, round_edge);
      const bool is_smooth = round_edge.size() == 2 && !round_edge.back().is_cut();
      for (const Wedge& wedge : round_edge)
        for (const bool at_start : {true, false}) join(mesh, contact, wedge, at_start, is_smooth);
    }
  }

  void join(const Mesh& mesh, const MirrorContact& contact, const Wedge& wedge, bool at_start,
            bool is_smooth) {
    std::array<int64_t, 2> sides{};
    for (size_t i = 0; i < 2; ++i) {
      const Side& side = wedge.walls[i].at_edge;
      const int64_t corner =
          side.forward == at_start ? side.corner : mesh.next_corner(side.face, side.corner);
      sides[i] = 2 * corner + (wedge.walls[i].back ? 1 : 0);
      if ((wedge.mirrors[i] & contact.soft()) != 0)
        wedges.join(sides[i], 2 * std::ssize(mesh.corners) + mesh.corners[corner]);
    }
    if (!wedge.is_cut()) wedges.join(sides[0], sides[1]);
    if (is_smooth) sheets.join(sides[0] / 2, sides[1] / 2);
  }

  DisjointSets sheets;
  DisjointSets wedges;
};

/// The field in the wedges round one vertex, in terms of the free nodes.
class WedgeValues {
 public:
  using Sum = std::map<int32_t, double>;

  /// The jump from one wedge to another, which is `node` itself unless earlier sheets fix it.
  Sum jump(int64_t from, int64_t to, int32_t node) {
    const Value low = values_.try_emplace(from, Value{from, {}}).first->second;
    const Value high = values_.try_emplace(to, Value{to, {}}).first->second;
    Sum difference = high.sum;
    add(low.sum, -1, difference);
    if (low.reference == high.reference) return difference;
    difference[node] -= 1;
    for (auto& [wedge, value] : values_) {
      if (value.reference != low.reference) continue;
      value.reference = high.reference;
      add(difference, 1, value.sum);
    }
    return {{node, 1}};
  }

 private:
  struct Value {
    int64_t reference;  ///< The wedge from whose value it is counted.
    Sum sum;
  };

  static void add(const Sum& terms, double factor, Sum& sum) {
    for (const auto& [node, weight] : terms)
      if ((sum[node] += factor * weight) == 0) sum.erase(node);
  }

  std::map<int64_t, Value> values_;
};

struct Sheet {
  int64_t vertex;
  int64_t corner;  ///< The first.
  int64_t face;
};

void split_vertices(const Mesh& mesh, const Edges& edges, const MirrorContact& contact,
                    const std::vector<bool>& reversed, Nodes& nodes) {
  CornerSets sets(mesh, edges, contact);
  std::vector<Sheet> sheets;
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    for (int64_t corner = mesh.face_starts[face]; corner < mesh.face_starts[face + 1]; ++corner)
      if (sets.sheets.find(corner) == corner)
        sheets.push_back({mesh.corners[corner], corner, face});
  std::ranges::stable_sort(sheets, {}, &Sheet::vertex);

  WedgeValues values;
  for (size_t i = 0; i < sheets.size(); ++i) {
    const auto [vertex, corner, face] = sheets[i];
    auto node = static_cast<int32_t>(vertex);
    if (i > 0 && sheets[i - 1].vertex == vertex) {
      node = static_cast<int32_t>(nodes.points.size());
      nodes.points.push_back(Vec3(nodes.points[vertex]));
      nodes.is_zero.push_back(false);
    } else {
      values = {};
    }
    nodes.of_corner[corner] = node;
    const int64_t front = 2 * corner + (reversed[face] ? 1 : 0);
    // The field is even about a rigid mirror, so it does not jump across a face in it.
    const bool is_even = (contact.holding(mesh.face(face)) & ~contact.soft()) != 0;
    const WedgeValues::Sum jump =
        is_even ? WedgeValues::Sum()
                : values.jump(sets.wedges.find(front ^ 1), sets.wedges.find(front), node);
    nodes.is_zero[node] = jump.empty();
    for (const auto& [other, weight] : jump)
      if (other != node) nodes.dependences.push_back({node, other, weight});
  }
  for (int64_t corner = 0; corner < std::ssize(mesh.corners); ++corner)
    nodes.of_corner[corner] = nodes.of_corner[sets.sheets.find(corner)];
}

/// Unless vertices are split, bodies that share one have a single constant between them.
void find_constant_jumps(const Mesh& mesh, const Regions& regions,
                         const std::vector<bool>& reversed, bool is_split, Nodes& nodes) {
  std::vector<std::array<int32_t, 2>> beside(nodes.points.size(), {-1, -1});
  DisjointSets same(regions.count());
  for (int32_t region = 0; region < regions.count(); ++region)
    if (regions.touches_soft_mirror[region]) same.join(0, region);
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    const int64_t front = 2 * face + (reversed[face] ? 1 : 0);
    const auto enclosed = [&](int64_t side) {
      return regions.encloses[side] ? regions.of_side[side] : 0;
    };
    std::array own = {enclosed(front), enclosed(front ^ 1)};
    if (own[0] == own[1]) own = {0, 0};
    if (!is_split) own = {own[0] + own[1], 0};
    for (int64_t corner = mesh.face_starts[face]; corner < mesh.face_starts[face + 1]; ++corner) {
      std::array<int32_t, 2>& known = beside[nodes.of_corner[corner]];
      if (known[0] >= 0) same.join(known[0], own[0]);
      known = own;
    }
  }
  std::vector<int32_t> numbers(regions.count(), -1);
  int32_t count = 0;
  for (int32_t region = 1; region < regions.count(); ++region)
    numbers[region] = same.find(region) == region ? count++ : numbers[same.find(region)];
  nodes.constant_jumps.resize(beside.size());
  for (size_t node = 0; node < beside.size(); ++node)
    if (!nodes.is_zero[node])
      nodes.constant_jumps[node] = {
          {{numbers[beside[node][0]], 1}, {numbers[beside[node][1]], -1}}};
}

}  // namespace

bool needs_split_vertices(const Mesh& mesh, const Edges& edges) {
  if (edges.junction_count() > 0) return true;
  if (edges.rim_count() == 0) return false;
  const Orientation orientation = find_orientation(mesh, edges);
  const std::vector<bool> on_rim = rim_vertices(mesh, edges);
  std::set<std::array<int64_t, 2>> on_rim_of_surface;
  for (int64_t edge = 0; edge < edges.count(); ++edge)
    if (edges.is_rim(edge))
      for (const int64_t vertex : edges.ends[edge])
        on_rim_of_surface.insert({vertex, orientation.surface_of[edges.sides(edge)[0].face]});
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    for (const int64_t vertex : mesh.face(face))
      if (on_rim[vertex] && !on_rim_of_surface.contains({vertex, orientation.surface_of[face]}))
        return true;
  return false;
}

Nodes nodes_of_density(const Mesh& mesh, const MirrorContact& contact) {
  Nodes nodes = vertices_as_nodes(mesh, contact);
  for (int64_t vertex = 0; vertex < mesh.vertex_count(); ++vertex)
    if ((contact.holding({&vertex, 1}) & contact.soft()) != 0) nodes.is_zero[vertex] = true;
  return nodes;
}

Nodes nodes_of_jump(const Mesh& mesh, const Edges& edges, const MirrorContact& contact,
                    const Regions& regions, const std::vector<bool>& reversed) {
  Nodes nodes = vertices_as_nodes(mesh, contact);
  // Otherwise there is a node for each vertex, as callers and saved runs expect.
  const bool is_split = !contact.empty() || needs_split_vertices(mesh, edges);
  if (is_split) {
    split_vertices(mesh, edges, contact, reversed, nodes);
    std::ranges::stable_sort(nodes.dependences, {}, &Dependence::node);
  } else {
    const std::vector<bool> on_rim = rim_vertices(mesh, edges);
    for (size_t vertex = 0; vertex < on_rim.size(); ++vertex)
      if (on_rim[vertex]) nodes.is_zero[vertex] = true;
  }
  find_constant_jumps(mesh, regions, reversed, is_split, nodes);
  return nodes;
}

}  // namespace tdbem
