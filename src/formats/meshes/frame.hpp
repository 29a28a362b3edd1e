#pragma once

#include <array>
#include <cmath>
#include <numbers>

#include "support/vec3.hpp"

namespace tdbem::io {

/// A local coordinate system.
struct Frame {
  static constexpr double degree = std::numbers::pi / 180;

  /// Rectangular, cylindrical (radius, azimuth, z) or spherical (radius, polar angle, azimuth),
  /// with angles in degrees.
  char kind = 'r';
  Vec3 origin{};
  std::array<Vec3, 3> axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  friend bool operator==(const Frame&, const Frame&) = default;

  [[nodiscard]] Vec3 to_basic(Vec3 p) const {
    const double theta = p.y * degree;
    const double phi = p.z * degree;
    if (kind == 'c') p = {p.x * std::cos(theta), p.x * std::sin(theta), p.z};
    if (kind == 's')
      p = p.x *
          Vec3{std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi), std::cos(theta)};
    return origin + p.x * axes[0] + p.y * axes[1] + p.z * axes[2];
  }

  /// Whether a point of the basic system has no azimuth, as far as seven digits can tell.
  [[nodiscard]] bool is_on_axis(const Vec3& point) const {
    constexpr double rounding = 1e-6;
    return kind != 'r' &&
           norm(cross(point - origin, axes[2])) <= rounding * (norm(point) + norm(origin));
  }

  /// The directions in which the three coordinates grow, at a point of the basic system.
  [[nodiscard]] std::array<Vec3, 3> directions_at(const Vec3& point) const {
    if (kind == 'r') return axes;
    const Vec3 p = point - origin;
    const double azimuth = is_on_axis(point) ? 0 : std::atan2(dot(p, axes[1]), dot(p, axes[0]));
    const Vec3 outwards = std::cos(azimuth) * axes[0] + std::sin(azimuth) * axes[1];
    const Vec3 around = cross(axes[2], outwards);
    if (kind == 'c') return {outwards, around, axes[2]};
    const double polar = std::atan2(dot(p, outwards), dot(p, axes[2]));
    const Vec3 radial = std::sin(polar) * outwards + std::cos(polar) * axes[2];
    return {radial, cross(around, radial), around};
  }
};

}  // namespace tdbem::io
