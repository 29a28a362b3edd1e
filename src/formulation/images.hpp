#pragma once

#include <vector>

#include "formulation/discretisation.hpp"
#include "mesh/box_tree.hpp"

// The mirror images of a discretisation.
namespace tdbem {

/// Its normal is the mirrored one. Where that takes reversing, corners 1 and 2 change places.
Element image_of(Element element, const Image& image);

/// With the same unknowns, on mirrored elements.
Discretisation image_of(Discretisation part, const Image& image);

/// All images as one problem without mirrors. Each component has the unknowns of one image after
/// another, so images are not joined where they meet. The same unknowns are constrained, and none
/// depends on others.
Discretisation unfolded(const Discretisation& part);

/// The vertices of the mesh and of all its images.
std::vector<Vec3> unfolded_points(const Discretisation& part);

}  // namespace tdbem
