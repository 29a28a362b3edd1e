// Seeded pairs of triangles in every kind of contact, with radii that are hard for quadrature.
#pragma once

#include <array>
#include <cmath>
#include <random>

#include "decomposition/face_pairs.hpp"

namespace tdbem::contacts {

enum class Kind {
  same,
  common_edge,
  common_vertex,
  anywhere,
  apart,
  hanging_node,
  facing,
  tilted,
  cracked_edge,
  joined_slivers,
  close_slivers,
  small_on_large,
  on_a_lattice,
  nearly_same,
  count
};

constexpr int kinds = static_cast<int>(Kind::count);

struct Sample {
  Polygon x;
  Polygon y;
  double radius = 0;
  double least = 0;
  double greatest = 0;
};

/// Gives the kinds in turn, and the same numbers with every standard library.
class Sampler {
 public:
  explicit Sampler(uint64_t seed) : random_(seed) {}

  Sample next() {
    Sample sample;
    sample.x = {{0, 0, 0}, {1, 0, 0}, {share(), 0.3 + 0.7 * share(), 0}};
    sample.y = {point(), point(), point()};
    arrange(static_cast<Kind>(made_++ % kinds), sample.x, sample.y);
    if (share() < 0.7) move(sample.x, sample.y, 1);
    choose_radius(sample);
    return sample;
  }

  /// Turns both polygons at random, and shifts them by up to `distance` along each axis.
  void move(Polygon& x, Polygon& y, double distance) {
    const Vec3 u = normalised(point());
    const Vec3 v = normalised(cross(u, point()));
    const Vec3 shift = distance * point();
    for (Polygon* polygon : {&x, &y})
      for (Vec3& p : *polygon) p = shift + p.x * u + p.y * v + p.z * cross(u, v);
  }

 private:
  double share() { return static_cast<double>(random_() >> 11) * 0x1p-53; }
  double signed_share() { return 2 * share() - 1; }
  double small(double decades) { return std::pow(10, -decades * share()); }
  int below(int count) { return static_cast<int>(random_() % count); }
  Vec3 point() { return {signed_share(), signed_share(), signed_share()}; }

  Vec3 small_point(double decades) {
    const double size = small(decades);
    return size * point();
  }

  Polygon lattice_triangle() {
    Polygon triangle(3);
    while (cross(triangle[1] - triangle[0], triangle[2] - triangle[0]) == Vec3{})
      for (Vec3& p : triangle) p = {1.0 * below(3), 1.0 * below(3), 1.0 * below(3)};
    return triangle;
  }

  void arrange(Kind kind, Polygon& x, Polygon& y) {
    const Vec3 offset = point();
    const double gap = small(9);
    const double size = small(3);
    const Vec3 on_edge = {share(), 0, 0};
    if (kind == Kind::joined_slivers || kind == Kind::close_slivers) x[2].y = small(3);
    switch (kind) {
      case Kind::same: y = x; break;
      case Kind::common_edge: y = {x[1], x[0], y[2]}; break;
      case Kind::common_vertex: y[1] = x[0]; break;
      case Kind::apart:
        y = {y[0] + offset / size, y[1] + offset / size, y[2] + offset / size};
        break;
      case Kind::hanging_node: y = {on_edge, {1.2 + offset.x / 5, 0, 0}, y[2]}; break;
      case Kind::facing: y[0].z = y[1].z = y[2].z = gap; break;
      case Kind::tilted:
        for (const double tilt = small(9); Vec3 & p : y) p.z = gap + tilt * p.z;
        break;
      case Kind::cracked_edge: y = {x[1] + gap * y[0], x[0] + gap * y[1], y[2]}; break;
      case Kind::joined_slivers: y = {x[1], x[0], on_edge + size * offset}; break;
      case Kind::close_slivers:
        y = {small_point(3), x[1] + small_point(3), on_edge + size * offset};
        break;
      case Kind::small_on_large:
        for (const Vec3 place = Vec3{share(), share(), 0} + small_point(4); Vec3 & p : y)
          p = place + size * p;
        break;
      case Kind::on_a_lattice:
        x = lattice_triangle();
        y = lattice_triangle();
        break;
      case Kind::nearly_same: y = {x[0] + gap * y[0], x[1] + gap * y[1], x[2] + gap * y[2]}; break;
      default: break;
    }
  }

  /// Anywhere, just past the closest points, or at or near the distance of two faces.
  void choose_radius(Sample& sample) {
    FacePairs pairs;
    pairs.assign(sample.x, sample.y);
    sample.least = pairs.unit() * pairs.distances(pairs.whole()).least;
    sample.greatest = pairs.unit() * pairs.distances(pairs.whole()).greatest;
    const int choice = below(6);
    sample.radius =
        sample.least + (choice == 0 ? small(6) : share()) * (sample.greatest - sample.least);
    const double tie = pairs.unit() * pairs.distances({below(7), below(7)}).least;
    const double miss = choice == 1 ? 0 : small_point(14).x;
    if (tie > 0 && (choice == 1 || choice == 2)) sample.radius = tie * (1 + miss);
  }

  std::mt19937_64 random_;
  int made_ = 0;
};

}  // namespace tdbem::contacts
