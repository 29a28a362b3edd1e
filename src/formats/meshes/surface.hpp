#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "formats/meshes/model.hpp"

namespace tdbem::io {

/// The arrays for tdbem_mesh_create, tdbem_mesh_set_groups and tdbem_mesh_set_curved_edges.
struct Surface {
  std::vector<double> xyz;
  std::vector<int64_t> corners;
  std::vector<int64_t> face_sizes;
  std::vector<int64_t> groups;
  /// For a group, the faces that it holds besides those whose own group it is.
  std::map<int64_t, std::vector<int64_t>> further_faces;
  std::map<int64_t, std::string> group_names;
  std::vector<double> curved_edges;
  std::vector<std::string> notes;
  std::vector<int64_t> node_numbers;  ///< For each point of a nodal surface.
};

/// The model's faces in their order, then the rest of its solids' boundary. `selected` names the
/// groups to take, or is empty for all.
Surface surface_of(Model model, const std::vector<std::string>& selected);

/// The same faces for a model with results, on the file's own nodes: none are joined, and faces of
/// second order are split at their midside nodes.
Surface nodal_surface_of(const Model& model, const std::vector<std::string>& selected);

}  // namespace tdbem::io
