// Integrals over a triangle by brute force in extended precision, to check the fields against.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "quadrature/gauss.hpp"
#include "support/vec3.hpp"

namespace tdbem {

/// A rule in polar coordinates about a point's foot in the plane of a triangle. It breaks wherever
/// the distance r is a multiple of `spacing`, and is graded for a point close to the triangle.
class PolarRule {
 public:
  using Long = long double;
  using Shares = std::array<Long, 3>;

  PolarRule(const std::array<Vec3, 3>& corners, const Vec3& point, double spacing)
      : spacing_(spacing) {
    const Shares a = minus(corners[1], corners[0]);
    const Shares normal = unit(times(a, minus(corners[2], corners[0])));
    const Shares x_axis = unit(a);
    const Shares y_axis = times(normal, x_axis);
    const Shares first = minus(corners[0], point);
    height_ = -along(first, normal);
    for (size_t i = 0; i < 3; ++i) {
      x_[i] = along(first, x_axis) + along(minus(corners[i], corners[0]), x_axis);
      y_[i] = along(first, y_axis) + along(minus(corners[i], corners[0]), y_axis);
    }
  }

  /// Of the point, along the normal.
  [[nodiscard]] Long height() const { return height_; }

  /// Calls `visit(weight, r, barycentric coordinates)` for each node.
  template <class Visit>
  void for_each(const Visit& visit) const {
    const std::vector<Long> angles = breaks();
    const LineRule& rule = gauss_legendre(40);
    for (size_t i = 0; i + 1 < angles.size(); ++i)
      for (int q = 0; q < rule.size(); ++q) {
        // Crowded at both ends, where the integral along the ray has root singularities.
        const Long t = rule.nodes[q];
        const Long share = t * t * t * (10 - 15 * t + 6 * t * t);
        const Long width = angles[i + 1] - angles[i];
        along_ray(angles[i] + width * share,
                  width * rule.weights[q] * 30 * t * t * (1 - t) * (1 - t), visit);
      }
  }

 private:
  static Shares minus(const Vec3& a, const Vec3& b) {
    return {Long{a.x} - b.x, Long{a.y} - b.y, Long{a.z} - b.z};
  }
  static Long along(const Shares& a, const Shares& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }
  static Shares times(const Shares& a, const Shares& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }
  static Shares unit(const Shares& a) {
    const Long length = std::sqrt(along(a, a));
    return {a[0] / length, a[1] / length, a[2] / length};
  }

  [[nodiscard]] Long radius_of(Long shell) const {
    const Long r = shell * spacing_;
    return std::sqrt(std::max<Long>(0, (r - height_) * (r + height_)));
  }
  [[nodiscard]] Long shell_of(Long rho) const {
    return std::floor(std::sqrt(rho * rho + height_ * height_) / spacing_);
  }

  /// The directions of the corners, and of the points where the sides cross the spheres.
  [[nodiscard]] std::vector<Long> breaks() const {
    std::vector<Long> angles;
    for (size_t i = 0; i < 3; ++i) {
      const size_t next = (i + 1) % 3;
      const Long length = std::hypot(x_[next] - x_[i], y_[next] - y_[i]);
      const Long tx = (x_[next] - x_[i]) / length;
      const Long ty = (y_[next] - y_[i]) / length;
      const Long start = x_[i] * tx + y_[i] * ty;
      const Long d = std::abs(x_[i] * ty - y_[i] * tx);
      const auto add = [&](Long u) {
        if (u >= start && u < start + length)
          angles.push_back(std::atan2(y_[i] + (u - start) * ty, x_[i] + (u - start) * tx));
      };
      add(start);
      const Long rho = std::hypot(x_[i], y_[i]);
      const auto last = static_cast<int64_t>(shell_of(rho + length));
      for (auto j = static_cast<int64_t>(shell_of(std::max(d, rho - length))); j <= last; ++j)
        if (radius_of(j) > d)
          for (const Long sign : {-1, 1})
            add(sign * std::sqrt((radius_of(j) - d) * (radius_of(j) + d)));
      for (Long u = std::max(4 * d, 1e-12L * length); u < length; u *= 8) add(u), add(-u);
    }
    std::ranges::sort(angles);
    angles.push_back(angles.front() + 2 * std::numbers::pi_v<Long>);
    return angles;
  }

  template <class Visit>
  void along_ray(Long angle, Long weight, const Visit& visit) const {
    const Long area2 = (x_[1] - x_[0]) * (y_[2] - y_[0]) - (x_[2] - x_[0]) * (y_[1] - y_[0]);
    const Long cosine = std::cos(angle);
    const Long sine = std::sin(angle);
    Shares at_foot{};
    Shares slope{};
    Long begin = 0;
    Long end = 1e300;
    for (size_t i = 0; i < 3; ++i) {
      const size_t from = (i + 1) % 3;
      const Long dx = (x_[(i + 2) % 3] - x_[from]) / area2;
      const Long dy = (y_[(i + 2) % 3] - y_[from]) / area2;
      at_foot[i] = x_[from] * dy - y_[from] * dx;
      slope[i] = dx * sine - dy * cosine;
      if (slope[i] > 0) begin = std::max(begin, -at_foot[i] / slope[i]);
      if (slope[i] < 0) end = std::min(end, -at_foot[i] / slope[i]);
    }
    for (Long shell = shell_of(begin); begin < end;) {
      const Long graded = 2 * begin + std::max<Long>(std::abs(height_), 1e-6 * spacing_);
      Long stop = std::min(end, graded);
      if (radius_of(shell + 1) < stop) stop = std::max(begin, radius_of(++shell));
      for (int q = 0; q < ray_rule_.size(); ++q) {
        const Long rho = begin + (stop - begin) * ray_rule_.nodes[q];
        visit(weight * (stop - begin) * ray_rule_.weights[q] * rho,
              std::sqrt(rho * rho + height_ * height_),
              Shares{at_foot[0] + rho * slope[0], at_foot[1] + rho * slope[1],
                     at_foot[2] + rho * slope[2]});
      }
      begin = stop;
    }
  }

  const LineRule& ray_rule_ = gauss_legendre(8);
  Long spacing_;
  Long height_ = 0;
  Shares x_{};
  Shares y_{};
};

}  // namespace tdbem
