#include "mesh/mirrors.hpp"

#include <algorithm>
#include <cmath>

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

std::string Mirror::name() const {
  // More than in other messages, since it may be typed for a mesh that is far from the origin.
  constexpr int digits = 12;
  std::array<char, 32> buffer{};
  char* const end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), level,
                                  std::chars_format::general, digits)
                        .ptr;
  return text("xyz"[axis], "=", std::string_view(buffer.data(), end), soft ? ":soft" : "");
}

std::vector<Image> images_of(std::span<const Mirror> mirrors) {
  std::vector<Image> images(1);
  for (const Mirror& mirror : mirrors)
    for (size_t index = 0, count = images.size(); index < count; ++index)
      images.push_back(reflected(images[index], mirror));
  return images;
}

std::vector<Mirror> without_baffle(std::vector<Mirror> mirrors) {
  std::erase_if(mirrors, [](const Mirror& mirror) { return mirror.is_baffle; });
  return mirrors;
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
    Vec3 lowest = mesh.vertices[mesh.corners[0]];
    Vec3 highest = lowest;
    for (const int64_t vertex : mesh.corners) {
      const Vec3& point = mesh.vertices[vertex];
      if (std::abs(point.*axis - mirror.level) <= touching) of_vertex_[vertex] |= bit;
      if (point.*axis < lowest.*axis) lowest = point;
      if (point.*axis > highest.*axis) highest = point;
    }
    const double depth = mirror.level - lowest.*axis;
    const double height = highest.*axis - mirror.level;
    const bool below = depth > touching;
    const bool above = height > touching;
    if (above && below && !mirror.is_baffle) {
      const Vec3& through = depth <= height ? lowest : highest;
      fail(TDBEM_ERROR_UNSUPPORTED, "the mesh must lie on one side of the mirror ", mirror.name(),
           ", but it reaches ", three_digits(std::min(depth, height)), " through it at ", through,
           ": cut it off there, or move the mirror to ",
           Mirror{mirror.axis, through.*axis, mirror.soft}.name());
    }
    flat_ |= above || below ? 0 : bit;
    // A mesh that lies wholly in the mirror faces the side that its winding gives.
    const bool is_below = below || (!above && area_vector(mesh.polygon(0)).*axis < 0);
    sides_.*axis = is_below && !mirror.is_baffle ? -1 : 1;
    pierced_ |= below && mirror.is_baffle ? bit : 0;
  }
}

std::vector<Mirror> MirrorContact::mirrors() const {
  std::vector<Mirror> all;
  for (int i = 0; i < std::ssize(coordinate_axes); ++i)
    if ((all_ >> i & 1) != 0)
      all.push_back({i, levels_.*coordinate_axes[i], (soft_ >> i & 1) != 0});
  return all;
}

bool MirrorContact::is_sunk(const Mesh& mesh, int64_t face) const {
  return is_sunk() && std::ranges::any_of(mesh.face(face), [&](int64_t vertex) {
           return (of_vertex_[vertex] & pierced_) == 0 &&
                  dot(mesh.vertices[vertex] - levels_, inward(pierced_)) < 0;
         });
}

double MirrorContact::height(const Vec3& point, const Mirror& mirror) const {
  const auto axis = coordinate_axes[mirror.axis];
  return sides_.*axis * (point.*axis - mirror.level);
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
    if (const auto axis = coordinate_axes[i];
        (pierced_ >> i & 1) == 0 && sides_.*axis * (point.*axis - levels_.*axis) < 0)
      image = reflected(image, {i, levels_.*axis, (soft_ >> i & 1) != 0});
  return image;
}

Vec3 MirrorContact::leading_away(Vec3 direction) const {
  for (const auto axis : coordinate_axes)
    if (sides_.*axis * direction.*axis < 0) direction.*axis = -(direction.*axis);
  return direction;
}

}  // namespace tdbem
