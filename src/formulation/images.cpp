#include "formulation/images.hpp"

#include <algorithm>

namespace tdbem {
namespace {

Mesh unfolded_mesh(const Mesh& part, std::span<const Image> images) {
  Mesh whole;
  std::vector<int64_t> corners;
  for (const Image& image : images) {
    for (int64_t face = 0; face < part.face_count(); ++face) {
      corners.clear();
      for (const int64_t vertex : part.face(face)) corners.push_back(whole.vertex_count() + vertex);
      whole.add_face(corners, part.groups[face], part.origins[face]);
    }
    for (const Vec3& vertex : part.vertices) whole.vertices.push_back(image.of_point(vertex));
  }
  return whole;
}

void append_image(const Discretisation& part, const Image& image, Discretisation& whole) {
  const auto first_node = static_cast<int32_t>(whole.nodes.points.size());
  for (const Element& own : part.elements) {
    Element& element = whole.elements.emplace_back(image_of(own, image));
    element.face += static_cast<int32_t>(whole.walls.size());
    for (int32_t& node : element.nodes) node += first_node;
  }
  whole.walls.insert(whole.walls.end(), part.walls.begin(), part.walls.end());
  for (const Vec3& point : part.nodes.points) whole.nodes.points.push_back(image.of_point(point));
  for (std::array<ConstantJump, 2> jumps : part.nodes.constant_jumps) {
    for (ConstantJump& jump : jumps) jump.sign *= static_cast<float>(image.sign);
    whole.nodes.constant_jumps.push_back(jumps);
  }
}

}  // namespace

Element image_of(Element element, const Image& image) {
  for (Vec3& corner : element.corners) corner = image.of_point(corner);
  element.normal = image.of_direction(element.normal);
  if (image.reverses_winding()) element.reverse_corners();
  return element;
}

Discretisation image_of(Discretisation part, const Image& image) {
  for (Element& element : part.elements) element = image_of(std::move(element), image);
  return part;
}

Discretisation unfolded(const Discretisation& part) {
  Discretisation whole = part;
  whole.problem.mesh = std::make_shared<Mesh>(unfolded_mesh(*part.problem.mesh, part.images));
  whole.problem.mirrors.clear();
  whole.images.resize(1);
  whole.elements.clear();
  whole.walls.clear();
  whole.nodes = {};
  for (const Image& image : part.images) append_image(part, image, whole);
  whole.constrained.clear();
  for (Component& component : whole.components) {
    const auto own = part.constrained.begin() + component.offset;
    for (size_t image = 0; image < part.images.size(); ++image)
      whole.constrained.insert(whole.constrained.end(), own, own + component.size);
    component.offset *= std::ssize(part.images);
    component.size *= std::ssize(part.images);
  }
  return whole;
}

std::vector<Vec3> unfolded_points(const Discretisation& part) {
  std::vector<Vec3> points;
  for (const Vec3& point : used_points(*part.problem.mesh))
    for (const Image& image : part.images) points.push_back(image.of_point(point));
  return points;
}

}  // namespace tdbem
