#pragma once

#include "formats/meshes/surface.hpp"

namespace tdbem::io {

/// Splits polygons of a model with results at their midside nodes, and gives the parts. It fills in
/// the surface's faces, and its points in the order of their node numbers.
PolygonList split_at_midside_nodes(const Model& model, const PolygonList& polygons,
                                   Surface& surface);

}  // namespace tdbem::io
