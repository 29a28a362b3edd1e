#include "formats/meshes/vtk_piece.hpp"

#include <algorithm>
#include <cmath>

#include "formats/meshes/midside_nodes.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/scanner.hpp"

namespace tdbem::io {
namespace {

enum CellType {
  strip = 6,
  polygon = 7,
  pixel = 8,
  voxel = 11,
  pentagonal_prism = 15,
  hexagonal_prism = 16,
  quadratic_linear_quad = 30,
  quadratic_linear_wedge = 31,
  quadratic_polygon = 36,
  polyhedron = 42
};

bool is_among(int64_t type, std::initializer_list<int64_t> types) {
  return std::ranges::find(types, type) != types.end();
}

/// Each list has the linear cell, then the quadratic, Lagrange and Bezier cells.
std::optional<CellShape> shape_of(int64_t type) {
  if (is_among(type, {5, 22, 34, 69, 76})) return CellShape::triangle;
  if (is_among(type, {9, pixel, 23, 28, 30, 70, 77})) return CellShape::quadrangle;
  if (is_among(type, {10, 24, 71, 78})) return CellShape::tetrahedron;
  if (is_among(type, {12, voxel, 25, 29, 33, 72, 79})) return CellShape::hexahedron;
  if (is_among(type, {13, 26, 31, 32, 73, 80})) return CellShape::wedge;
  if (is_among(type, {14, 27, 37, 74, 81})) return CellShape::pyramid;
  return {};
}

/// The nodes of a Lagrange cell that has the same degree in all directions.
size_t lagrange_nodes(CellShape shape, size_t degree) {
  const size_t row = degree + 1;
  const size_t triangle = row * (row + 1) / 2;
  switch (shape) {
    case CellShape::triangle: return triangle;
    case CellShape::quadrangle: return row * row;
    case CellShape::tetrahedron: return triangle * (row + 2) / 3;
    case CellShape::pyramid: return triangle * (2 * row + 1) / 3;
    case CellShape::wedge: return triangle * row;
    default: return row * row * row;
  }
}

/// The further points of a Bezier cell are not on it, and may have weights, so its order is
/// unknown.
NodeOrder node_order_of(int64_t type, CellShape shape, size_t nodes) {
  constexpr std::string_view hexahedron =
      "01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 3267 0123 4567";
  constexpr size_t highest_degree = 10;
  if (type == quadratic_linear_quad) return {"01 23"};
  if (type == quadratic_linear_wedge) return {"01 12 20 34 45 53"};
  NodeOrder order =
      shape == CellShape::hexahedron ? NodeOrder{hexahedron} : common_node_order(shape);
  if (is_among(type, {22, 23, 24, 25, 26, 27, 28, 29, 32, 33, 34, 37})) return order;
  if (!is_among(type, {69, 70, 71, 72, 73})) return {};
  // These are quadratic, with a node more in each triangle and within.
  if ((type == 69 && nodes == 7) || (type == 71 && nodes == 15) || (type == 73 && nodes == 21))
    return order;
  for (size_t degree = 2; degree <= highest_degree; ++degree)
    if (lagrange_nodes(shape, degree) == nodes) return {order.places, degree - 1};
  return {};
}

bool is_point_or_line(int64_t type) { return is_among(type, {0, 1, 2, 3, 4, 21, 35, 68, 75}); }

bool has_ghost_bit(const Numbers& ghosts, double index, int64_t bits) {
  if (!(index >= 0 && index < static_cast<double>(ghosts.size()))) return false;
  const double value = ghosts[static_cast<size_t>(index)];
  return is_whole(value) && (static_cast<int64_t>(value) & bits) != 0;
}

class PieceAdder {
 public:
  PieceAdder(const VtkPiece& piece, Model& model)
      : piece_(piece), model_(model), first_point_(model.points().size()) {}

  void add() {
    for (size_t i = 0; i + 2 < piece_.points.size(); i += 3) {
      const Vec3 point{piece_.points[i], piece_.points[i + 1], piece_.points[i + 2]};
      if (!is_finite(point))
        model_.refuse(text("the coordinates ", point, " of point ", i / 3, " are not finite"));
      model_.add_point(point);
    }
    if (piece_.types.size() != piece_.cells.ends.size())
      model_.refuse(text("there are ", piece_.cells.ends.size(), " cells but ", piece_.types.size(),
                         " cell types; the file may be cut off"));
    add_cells(piece_.cells, [&](size_t i) { return whole(piece_.types[i], "a type"); });
    cell_ += piece_.skipped_cells;
    add_cells(piece_.polygons, [](size_t) { return polygon; });
    add_cells(piece_.strips, [](size_t) { return strip; });
  }

 private:
  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    model_.refuse(text("cell ", cell_, ": ", parts...));
  }

  [[nodiscard]] int64_t whole(double value, const char* what) const {
    if (!is_whole(value)) fail("expected ", what, " but found ", value);
    return static_cast<int64_t>(value);
  }

  /// The list from `start` to its end, which becomes the new start.
  std::span<const double> take_list(const Lists& lists, size_t i, size_t& start) const {
    const double end = i < lists.ends.size() ? lists.ends[i] : -1;
    if (!is_whole(end) || end < static_cast<double>(start) ||
        end > static_cast<double>(lists.items.size()))
      fail("the offset ", end, " is out of order or out of range");
    const auto list = std::span(lists.items).subspan(start, static_cast<size_t>(end) - start);
    start += list.size();
    return list;
  }

  template <class TypeOf>
  void add_cells(const Lists& lists, const TypeOf& type_of) {
    size_t start = 0;
    for (size_t i = 0; i < lists.ends.size(); ++i, ++cell_) {
      std::span<const double> items = take_list(lists, i, start);
      const int64_t type = type_of(i);
      if (type == polyhedron && !piece_.polyhedra.ends.empty())
        items = take_list(piece_.polyhedra, i, polyhedra_start_);
      if (is_point_or_line(type)) continue;
      if (is_hidden(type, items)) {
        model_.count_hidden_cell();
      } else {
        add_cell(type, items);
      }
    }
  }

  [[nodiscard]] bool is_hidden(int64_t type, std::span<const double> items) const {
    const auto is_hidden_point = [&](double point) { return piece_.hides_point(point); };
    // A polyhedron's items are not all points.
    return piece_.hides_cell(cell_) ||
           (type != polyhedron && std::ranges::any_of(items, is_hidden_point));
  }

  Label label(bool of_solid) {
    // Gmsh writes -1 for no group.
    if (cell_ >= piece_.groups.size() || !is_whole(piece_.groups[cell_])) return no_groups;
    const int64_t number = whole(std::max(piece_.groups[cell_], 0.0), "a group");
    return model_.label_for({{of_solid, number}});
  }

  std::span<Index> nodes_of(std::span<const double> items) {
    const auto count = static_cast<int64_t>(piece_.points.size() / 3);
    nodes_.clear();
    for (const double item : items) {
      const int64_t index = whole(item, "a point's index");
      if (index < 0 || index >= count)
        fail("the point index ", index, " is out of range: there are ", count,
             " points, counted from 0");
      nodes_.push_back(static_cast<Index>(first_point_ + static_cast<size_t>(index)));
    }
    return nodes_;
  }

  void add_cell(int64_t type, std::span<const double> items) {
    if (type == polyhedron) return add_polyhedron(items);
    std::span<Index> nodes = nodes_of(items);
    const auto need = [&](size_t count) {
      if (nodes.size() < count)
        fail("its type ", type, " needs ", count, " points, but it has ", nodes.size());
    };
    if (const auto shape = shape_of(type)) {
      need(corner_count(*shape));
      // These two list their corners row by row.
      if (type == pixel || type == voxel) std::swap(nodes[2], nodes[3]);
      if (type == voxel) std::swap(nodes[6], nodes[7]);
      model_.add_cell(*shape, nodes, label(is_solid(*shape)),
                      node_order_of(type, *shape, nodes.size()));
    } else if (type == pentagonal_prism || type == hexagonal_prism) {
      const size_t sides = type == pentagonal_prism ? 5 : 6;
      need(2 * sides);
      add_prism(nodes.first(sides), nodes.subspan(sides, sides));
    } else if (type == strip) {
      model_.add_strip(nodes, label(false));
    } else if (type == polygon || type == quadratic_polygon) {
      if (type == quadratic_polygon) {
        add_polygon_edges(nodes);
        nodes = nodes.first(nodes.size() / 2);
        model_.count_curved_cell();
      }
      if (nodes.size() >= 3) model_.add_polygon(nodes, label(false));
    } else {
      fail("cells of type ", type, " cannot be read");
    }
  }

  /// The edges of larger polygons would leave the shape within them open.
  void add_polygon_edges(std::span<const Index> nodes) {
    if (nodes.size() < 6) return;
    const CellShape shape = nodes.size() == 6 ? CellShape::triangle : CellShape::quadrangle;
    const bool is_known = nodes.size() == 2 * corner_count(shape);
    model_.add_curved_edges(shape, nodes, is_known ? common_node_order(shape) : NodeOrder{});
  }

  void add_prism(std::span<const Index> bottom, std::span<const Index> top) {
    PolygonList sides;
    sides.add(std::vector(bottom.rbegin(), bottom.rend()), no_groups);
    sides.add(top, no_groups);
    for (size_t i = 0, last = bottom.size() - 1; i < bottom.size(); last = i++)
      sides.add(std::array{bottom[last], bottom[i], top[i], top[last]}, no_groups);
    model_.add_polyhedron(sides, label(true));
  }

  void add_polyhedron(std::span<const double> items) {
    const auto take_count = [&] {
      const int64_t count = items.empty() ? -1 : whole(items[0], "a count");
      if (count < 0 || count >= std::ssize(items)) fail("the polyhedron's faces are incomplete");
      items = items.subspan(1);
      return static_cast<size_t>(count);
    };
    PolygonList sides;
    for (size_t left = take_count(); left > 0; --left) {
      const size_t size = take_count();
      sides.add(nodes_of(items.first(size)), no_groups);
      items = items.subspan(size);
    }
    model_.add_polyhedron(sides, label(true));
  }

  const VtkPiece& piece_;
  Model& model_;
  size_t first_point_;
  size_t cell_ = 0;
  size_t polyhedra_start_ = 0;
  std::vector<Index> nodes_;
};

}  // namespace

bool VtkPiece::hides_cell(size_t cell) const {
  // A duplicate is a copy of another piece's cell.
  constexpr int64_t duplicate_cell = 1;
  constexpr int64_t hidden_cell = 32;
  return has_ghost_bit(ghosts, static_cast<double>(cell), duplicate_cell | hidden_cell);
}

bool VtkPiece::hides_point(double point) const {
  constexpr int64_t hidden_point = 2;
  return has_ghost_bit(point_ghosts, point, hidden_point);
}

size_t rank_as_groups(std::string_view name) {
  constexpr std::array<std::string_view, 7> names = {
      "gmsh:physical", "CellEntityIds", "nastran:ref", "medit:ref", "group", "MaterialIds", "PID"};
  for (size_t i = 0; i < names.size(); ++i)
    if (same_word(name, names.at(i))) return i + 1;
  return 0;
}

void add_piece(const VtkPiece& piece, Model& model) { PieceAdder(piece, model).add(); }

void add_point_vectors(const Numbers& array, size_t first_point, ResultFrame& frame,
                       NodalResults& results) {
  for (size_t i = 0; i + 2 < array.size(); i += 3)
    results.add_vector(frame.real, static_cast<int64_t>(first_point + i / 3),
                       {array[i], array[i + 1], array[i + 2]});
}

}  // namespace tdbem::io
