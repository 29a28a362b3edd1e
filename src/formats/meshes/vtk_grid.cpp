#include "formats/meshes/vtk_grid.hpp"

#include <algorithm>

#include "formats/text/limits.hpp"
#include "support/text.hpp"

namespace tdbem::io {
namespace {

/// Adds the layer of the grid at which `axis` has the index `level`.
void add_wall(const GridIndex& size, size_t axis, size_t level,
              const std::function<Vec3(const GridIndex&)>& point_at, Model& model) {
  size_t u = (axis + 1) % 3;
  size_t v = (axis + 2) % 3;
  if (level + 1 < size.at(axis)) std::swap(u, v);
  const auto row = static_cast<Index>(size.at(u));
  GridIndex at{};
  at.at(axis) = level;
  for (at.at(v) = 0; at.at(v) < size.at(v); ++at.at(v)) {
    for (at.at(u) = 0; at.at(u) < row; ++at.at(u)) {
      const Vec3 point = point_at(at);
      if (!is_finite(point)) model.refuse(text("the coordinates ", point, " are not finite"));
      const size_t number = at[0] + size[0] * (at[1] + size[1] * at[2]);
      const Index last = model.add_point(point, static_cast<int64_t>(number));
      if (at.at(u) > 0 && at.at(v) > 0)
        model.add_polygon(std::array{last - row - 1, last - row, last, last - 1}, no_groups);
    }
  }
}

bool hides_any(const VtkPiece& marks) {
  for (size_t i = 0; i < std::max(marks.ghosts.size(), marks.point_ghosts.size()); ++i)
    if (marks.hides_cell(i) || marks.hides_point(static_cast<double>(i))) return true;
  return false;
}

/// Hidden cells leave walls within the grid, so it is listed cell by cell, as voxels or pixels.
void add_blanked_grid(const GridIndex& size, const std::function<Vec3(const GridIndex&)>& point_at,
                      const VtkPiece& marks, Model& model) {
  const GridIndex strides{1, size[0], size[0] * size[1]};
  std::vector<size_t> corners = {0};
  size_t cells = 1;
  for (size_t axis = 0; axis < 3; ++axis) {
    if (size.at(axis) == 1) continue;
    cells *= size.at(axis) - 1;
    for (size_t i = 0, count = corners.size(); i < count; ++i)
      corners.push_back(corners[i] + strides.at(axis));
  }
  const size_t points = strides[2] * size[2];
  if (marks.ghosts.size() != cells && marks.point_ghosts.size() != points)
    model.refuse("the length of vtkGhostType does not match the grid");
  if (corners.size() < 4) return;

  constexpr double pixel_type = 8;
  constexpr double voxel_type = 11;
  VtkPiece piece;
  piece.ghosts = marks.ghosts;
  piece.point_ghosts = marks.point_ghosts;
  piece.types.assign(cells, corners.size() == 4 ? pixel_type : voxel_type);
  for (size_t i = 0; i < points; ++i) {
    const GridIndex at{i % size[0], i / size[0] % size[1], i / strides[2]};
    const Vec3 point = point_at(at);
    piece.points.insert(piece.points.end(), {point.x, point.y, point.z});
    const auto is_last = [&](size_t axis) {
      return at.at(axis) > 0 && at.at(axis) + 1 == size.at(axis);
    };
    if (is_last(0) || is_last(1) || is_last(2)) continue;
    for (const size_t corner : corners)
      piece.cells.items.push_back(static_cast<double>(i + corner));
    piece.cells.ends.push_back(static_cast<double>(piece.cells.items.size()));
  }
  add_piece(piece, model);
}

}  // namespace

void add_grid(const GridIndex& size, const std::function<Vec3(const GridIndex&)>& point_at,
              const VtkPiece& marks, Model& model) {
  const size_t thinnest = std::ranges::min(size);
  if (thinnest == 0) return;
  // Three small numbers could otherwise ask for any amount of memory.
  if (size[0] * size[1] + size[1] * size[2] + size[2] * size[0] > limits::grid_wall_points)
    model.refuse(
        text("the grid's walls are past the limit of ", limits::grid_wall_points, " points"));
  if (hides_any(marks)) return add_blanked_grid(size, point_at, marks, model);
  for (size_t axis = 0; axis < 3; ++axis) {
    if (thinnest == 1 && size.at(axis) > 1) continue;
    add_wall(size, axis, 0, point_at, model);
    if (thinnest > 1) add_wall(size, axis, size.at(axis) - 1, point_at, model);
  }
  model.join_equal_points();
}

}  // namespace tdbem::io
