#include "mesh/mirrors.hpp"

#include <cmath>
#include <optional>

#include "mesh/box_tree.hpp"
#include "mesh/face_shape.hpp"
#include "mesh/polygon.hpp"
#include "mesh/topology.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

Image reflected(Image image, const Mirror& mirror) {
  image.scale.*coordinate_axes[mirror.axis] = -1;
  image.shift.*coordinate_axes[mirror.axis] = 2 * mirror.level;
  if (mirror.soft) image.sign = -image.sign;
  return image;
}

}  // namespace

std::vector<Image> images_of(std::span<const Mirror> mirrors) {
  std::vector<Image> images(1);
  for (const Mirror& mirror : mirrors)
    for (size_t index = 0, count = images.size(); index < count; ++index)
      images.push_back(reflected(images[index], mirror));
  return images;
}

MirrorContact::MirrorContact(const Mesh& mesh, std::span<const Mirror> mirrors) {
  if (mirrors.empty()) return;
  of_vertex_.resize(mesh.vertices.size());
  const double touching = touching_distance(used_points(mesh));
  for (const Mirror& mirror : mirrors) {
    const auto axis = coordinate_axes[mirror.axis];
    const unsigned bit = 1U << mirror.axis;
    all_ |= bit;
    soft_ |= mirror.soft ? bit : 0;
    levels_.*axis = mirror.level;
    std::optional<Vec3> above;
    std::optional<Vec3> below;
    for (const int64_t vertex : mesh.corners) {
      const double height = mesh.vertices[vertex].*axis - mirror.level;
      if (std::abs(height) <= touching)
        of_vertex_[vertex] |= bit;
      else
        (height > 0 ? above : below) = mesh.vertices[vertex];
    }
    if (above && below)
      fail(TDBEM_ERROR_UNSUPPORTED, "the mesh must lie on one side of the mirror ",
           "xyz"[mirror.axis], "=", mirror.level, ", but it has vertices at ", *below, " and ",
           *above, ": cut it off there, or move the mirror");
    // A mesh that lies wholly in the mirror faces the side that its winding gives.
    const bool is_below = below || (!above && area_vector(mesh.polygon(0)).*axis < 0);
    sides_.*axis = is_below ? -1 : 1;
  }
}

unsigned MirrorContact::holding(std::span<const int64_t> vertices) const {
  unsigned mirrors = all_;
  for (size_t i = 0; mirrors != 0 && i < vertices.size(); ++i) mirrors &= of_vertex_[vertices[i]];
  return mirrors;
}

Vec3 MirrorContact::inward(unsigned mirrors) const {
  Vec3 sum;
  for (size_t i = 0; i < coordinate_axes.size(); ++i)
    if ((mirrors >> i & 1) != 0) sum.*coordinate_axes[i] = sides_.*coordinate_axes[i];
  return sum;
}

Vec3 MirrorContact::projected(Vec3 point, unsigned mirrors) const {
  for (size_t i = 0; i < coordinate_axes.size(); ++i)
    if (((mirrors & all_) >> i & 1) != 0) point.*coordinate_axes[i] = levels_.*coordinate_axes[i];
  return point;
}

Image MirrorContact::folding(const Vec3& point) const {
  Image image;
  for (int i = 0; i < std::ssize(coordinate_axes); ++i)
    if (const auto axis = coordinate_axes[i]; sides_.*axis * (point.*axis - levels_.*axis) < 0)
      image = reflected(image, {i, levels_.*axis, (soft_ >> i & 1) != 0});
  return image;
}

Vec3 MirrorContact::leading_away(Vec3 direction) const {
  for (const auto axis : coordinate_axes)
    if (sides_.*axis * direction.*axis < 0) direction.*axis = -(direction.*axis);
  return direction;
}

}  // namespace tdbem
