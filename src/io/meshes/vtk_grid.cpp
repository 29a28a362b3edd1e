#include "io/meshes/vtk_grid.hpp"

#include <algorithm>

#include "io/text/limits.hpp"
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
      const Index last = model.add_point(point);
      if (at.at(u) > 0 && at.at(v) > 0)
        model.add_polygon(std::array{last - row - 1, last - row, last, last - 1}, no_groups);
    }
  }
}

}  // namespace

void add_grid(const GridIndex& size, const std::function<Vec3(const GridIndex&)>& point_at,
              Model& model) {
  const size_t thinnest = std::ranges::min(size);
  if (thinnest == 0) return;
  // Three small numbers could otherwise ask for any amount of memory.
  if (size[0] * size[1] + size[1] * size[2] + size[2] * size[0] > limits::grid_wall_points)
    model.refuse(
        text("the grid's walls are past the limit of ", limits::grid_wall_points, " points"));
  for (size_t axis = 0; axis < 3; ++axis) {
    if (thinnest == 1 && size.at(axis) > 1) continue;
    add_wall(size, axis, 0, point_at, model);
    if (thinnest > 1) add_wall(size, axis, size.at(axis) - 1, point_at, model);
  }
  model.join_equal_points();
}

}  // namespace tdbem::io
