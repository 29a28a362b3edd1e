#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "formulation/nodes.hpp"
#include "formulation/problem.hpp"
#include "formulation/time_function.hpp"
#include "formulation/walls.hpp"
#include "support/vec3.hpp"

namespace tdbem {

/// A panel of integration: a face of the mesh if the space is p0, else a triangle of a face.
///
/// The normal follows the corners by the right-hand rule, and points into the fluid. With the fluid
/// outside, that is out of a closed body and into a cavity within it; a room turns it round.
/// A screen has fluid on both sides, and keeps the sense of the mesh's own winding.
struct Element {
  Polygon corners;
  Vec3 normal;
  double area = 0;
  int32_t face = 0;
  std::array<int32_t, 3> nodes{};  ///< Of the corners; set only if the space is p1.

  /// Keeps the first corner, and leaves the normal to the caller.
  void reverse_corners();

  /// The coefficients of the element's shape functions, counted from a component's offset: its
  /// face for the constant of p0, and its nodes for the barycentric coordinates of p1.
  [[nodiscard]] std::span<const int32_t> dofs(Space space) const {
    return space == Space::p1 ? std::span<const int32_t>(nodes) : std::span(&face, 1);
  }
};

/// How a function w(y, t) on the surface radiates, with r = |x - y|.
enum class Layer {
  single,          ///< ∫ w(y, t - r/c) / (4π r) dy
  single_of_rate,  ///< The single layer of (∂w/∂t) / c, which is (∂w/∂s) / step_length.
  dipole           ///< ∫ ∂/∂n_y [w(y, t - r/c) / (4π r)] dy: the double layer.
};

/// A part of each step's density. It stands for
///   w(y, t) = Σ_k Σ_i density[k][offset + i] shape_i(y) trial(t/dt - k),   i < size,
/// and the scattered field is the sum of the components' layers.
struct Component {
  Layer layer = Layer::single;
  Space space = Space::p0;
  TimeFunction trial;
  int64_t offset = 0;
  int64_t size = 0;
};

/// The length of a step's density. It checks the problem only if that depends on the surface.
int64_t count_unknowns(const Problem& problem);

struct Discretisation;

/// The space that one fluid fills, as a problem of its own with the faces that bound it. Its field
/// is that of the whole there, and vanishes elsewhere. See docs/theory/fluids.md.
struct Subdomain {
  std::shared_ptr<const Discretisation> discretisation;
  std::vector<int64_t> faces;  ///< Of the whole, for each of its own.
  /// Its unknown i is `factors[i]` times `unknowns[i]` of the whole. The factor is 0 if it is
  /// constrained.
  std::vector<int32_t> unknowns{};
  std::vector<double> factors{};
  double weight = 1;        ///< Of its equations in those of the whole.
  int32_t surrounding = 0;  ///< The subdomain that it lies in.
  /// Whether the vanishing field of this one is added in the outermost, where it cancels the error
  /// of a weak scatterer. See `mark_weak_subdomains`.
  bool is_weak = false;
  /// In the mirrors of the whole that it does not touch, and so does not have.
  std::vector<Image> further_images{};
  Box box{};  ///< Round its faces and their images in its own mirrors.
};

/// A problem with its elements and unknowns.
struct Discretisation {
  /// Throws, with the reason and the place, if the settings have no meaning on the mesh.
  explicit Discretisation(Problem settings);

  Problem problem;
  std::vector<Image> images;  ///< In the mirrors, beginning with the mesh itself.
  MirrorContact contact;
  std::shared_ptr<const Regions> regions;  ///< Null if there are subdomains.
  std::vector<Wall> walls;                 ///< For each face.
  Nodes nodes;                             ///< Empty unless the space is p1.
  std::vector<Element> elements;           ///< In the order of their faces.
  std::vector<Component> components;       ///< In the order of <tdbem/problem.h>.
  std::vector<bool> constrained;           ///< For each unknown, whether it is always zero.
  /// None if all faces are walls. Else the outermost comes first, and each before those within it.
  std::vector<Subdomain> subdomains;
  std::vector<int64_t> sealed_faces;  ///< One of each body of fluid that lies inside a solid.

  /// With no subdomains, the whole is the only one.
  [[nodiscard]] int32_t subdomain_count() const {
    return std::max(static_cast<int32_t>(subdomains.size()), 1);
  }
  [[nodiscard]] const Discretisation& subdomain(int32_t index) const {
    return subdomains.empty() ? *this : *subdomains[index].discretisation;
  }

  [[nodiscard]] int64_t unknowns() const { return std::ssize(constrained); }

  /// The number of shape functions: faces or nodes.
  [[nodiscard]] int64_t size(Space space) const {
    return space == Space::p1 ? std::ssize(nodes.points) : std::ssize(walls);
  }
};

/// The unknowns that are not constrained, in rising order.
std::vector<int32_t> free_unknowns(const Discretisation& discretisation);

}  // namespace tdbem
