#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "formats/meshes/model.hpp"

// What VTK's legacy and XML formats share: their arrays, and the meaning of these.
namespace tdbem::io {

/// An array of any of the files' types.
using Numbers = std::vector<double>;

/// Lists of numbers, one after the other, with the offset at which each ends.
struct Lists {
  Numbers items;
  Numbers ends;
};

struct VtkPiece {
  Numbers points;

  Lists cells;
  Numbers types;
  /// For each polyhedron its count of sides, then for each side its count and its corners. Cells of
  /// other types have a negative end. Legacy files have the same in `cells`.
  Lists polyhedra;

  /// Polygonal data have these in place of cells. Their vertices and lines only take up numbers.
  size_t skipped_cells = 0;
  Lists polygons;
  Lists strips;

  /// One for each cell, or none.
  Numbers groups;
  Numbers ghosts;
  /// One for each point, or none.
  Numbers point_ghosts;

  /// Whether the ghost arrays hide a cell, or a point and with it the cells around it.
  [[nodiscard]] bool hides_cell(size_t cell) const;
  [[nodiscard]] bool hides_point(double point) const;
};

/// The rank of an array of cell data as a source of groups: the lower the better, and 0 for none.
size_t rank_as_groups(std::string_view name);

inline constexpr std::string_view ghost_array_name = "vtkGhostType";

void add_piece(const VtkPiece& piece, Model& model);

/// Adds a point array of three components to a frame. Its points count from `first_point`.
void add_point_vectors(const Numbers& array, size_t first_point, ResultFrame& frame,
                       NodalResults& results);

}  // namespace tdbem::io
