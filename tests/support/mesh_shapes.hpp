// Small meshes for tests, and random changes that must not matter.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

#include "mesh/mesh.hpp"

namespace tdbem::shapes {

using FaceCorners = std::vector<std::vector<int64_t>>;

inline Mesh mesh_of(std::vector<Vec3> vertices, const FaceCorners& faces) {
  Mesh mesh;
  mesh.vertices = std::move(vertices);
  for (const auto& face : faces) mesh.add_face(face, 0, mesh.face_count());
  return mesh;
}

/// Adds a face with vertices of its own.
inline void add_polygon(Mesh& mesh, const Polygon& polygon) {
  std::vector<int64_t> face;
  for (const Vec3& corner : polygon) {
    face.push_back(mesh.vertex_count());
    mesh.vertices.push_back(corner);
  }
  mesh.add_face(face, 0, mesh.face_count());
}

inline Mesh soup_of(const std::vector<Polygon>& polygons) {
  Mesh mesh;
  for (const Polygon& polygon : polygons) add_polygon(mesh, polygon);
  return mesh;
}

/// Six quadrilaterals wound outwards, the bottom first. Vertex i has bit 0 for x, 1 for y, 2 for z.
inline Mesh box(const Vec3& low = {0, 0, 0}, const Vec3& high = {1, 1, 1}) {
  std::vector<Vec3> corners;
  for (const double z : {low.z, high.z})
    for (const double y : {low.y, high.y})
      for (const double x : {low.x, high.x}) corners.push_back({x, y, z});
  return mesh_of(
      corners,
      {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}});
}

inline Mesh joined(Mesh mesh, const Mesh& more) {
  const int64_t offset = mesh.vertex_count();
  mesh.vertices.insert(mesh.vertices.end(), more.vertices.begin(), more.vertices.end());
  for (int64_t f = 0; f < more.face_count(); ++f) {
    std::vector<int64_t> face;
    for (const int64_t vertex : more.face(f)) face.push_back(offset + vertex);
    mesh.add_face(face, more.groups[f], mesh.face_count());
  }
  return mesh;
}

inline Vec3 on_circle(int64_t step, int64_t steps, double radius = 1, double z = 0) {
  const double angle = 2 * std::numbers::pi * static_cast<double>(step % steps) / steps;
  return {radius * std::cos(angle), radius * std::sin(angle), z};
}

inline Mesh moebius_strip(int64_t steps) {
  std::vector<Vec3> vertices;
  FaceCorners faces;
  for (int64_t i = 0; i < steps; ++i) {
    const Vec3 twist = on_circle(i, 2 * steps, 0.3);
    for (const double side : {-1.0, 1.0})
      vertices.push_back(on_circle(i, steps, 1 + side * twist.x, side * twist.y));
    const int64_t left = i + 1 < steps ? 2 * i + 2 : 1;
    const int64_t right = i + 1 < steps ? 2 * i + 3 : 0;
    faces.insert(faces.end(), {{2 * i, 2 * i + 1, right}, {2 * i, right, left}});
  }
  return mesh_of(vertices, faces);
}

inline Vec3 random_point(std::mt19937& random) {
  std::uniform_real_distribution<double> uniform(-1, 1);
  return {uniform(random), uniform(random), uniform(random)};
}

/// Turned at random, then moved by `distance`, then scaled.
inline Mesh placed(Mesh mesh, std::mt19937& random, double distance = 0, double scale = 1) {
  const Vec3 u = normalised(random_point(random));
  const Vec3 v = normalised(cross(u, random_point(random)));
  const Vec3 shift = distance * normalised(random_point(random));
  for (Vec3& p : mesh.vertices) p = scale * (p.x * u + p.y * v + p.z * cross(u, v) + shift);
  return mesh;
}

inline Mesh in_single_precision(Mesh mesh) {
  // Through a volatile, since g++ 12 vectorises the plain round trip away.
  const auto rounded = [](double x) -> double {
    const volatile auto single = static_cast<float>(x);
    return single;
  };
  for (Vec3& p : mesh.vertices) p = {rounded(p.x), rounded(p.y), rounded(p.z)};
  return mesh;
}

}  // namespace tdbem::shapes
