#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "mesh/mesh.hpp"

namespace tdbem {

/// Triangles on flat patches, which can be split and kept Delaunay. Fixed edges bound the patches,
/// and may have any number of triangles. Half-edge 3 t + i runs from corner i of triangle t to the
/// next.
class Triangulation {
 public:
  /// Cuts the faces into triangles. The mesh's own edges are fixed.
  explicit Triangulation(const Mesh& mesh);

  std::vector<Vec3> points;
  /// The triangles that have been made or changed, for the caller to clear.
  std::vector<int32_t> changed;

  static int32_t next(int32_t half) { return half % 3 == 2 ? half - 2 : half + 1; }
  static int32_t previous(int32_t half) { return next(next(half)); }

  [[nodiscard]] int32_t triangles() const { return static_cast<int32_t>(faces_.size()); }
  [[nodiscard]] int32_t halves() const { return 3 * triangles(); }
  /// A face of the mesh in the triangle's patch.
  [[nodiscard]] int64_t face_of(int32_t triangle) const { return faces_[triangle]; }
  [[nodiscard]] int32_t from(int32_t half) const { return starts_[half]; }
  [[nodiscard]] int32_t to(int32_t half) const { return starts_[next(half)]; }
  [[nodiscard]] const Vec3& start(int32_t half) const { return points[from(half)]; }
  [[nodiscard]] const Vec3& apex(int32_t half) const { return start(previous(half)); }
  [[nodiscard]] Vec3 along(int32_t half) const { return points[to(half)] - start(half); }
  /// Twice the triangle's area vector.
  [[nodiscard]] Vec3 normal(int32_t half) const { return cross(along(half), along(next(half))); }

  /// The next half-edge on the same edge, in a ring.
  [[nodiscard]] int32_t twin(int32_t half) const { return twins_[half]; }
  [[nodiscard]] bool is_fixed(int32_t half) const { return fixed_[half]; }
  void set_fixed(int32_t half, bool fixed);

  /// These add a point. A fixed half-edge keeps its number until a triangle at it is split or
  /// flipped.
  void split_triangle(int32_t triangle, const Vec3& point);
  void split_edge(int32_t half, const Vec3& point);

  /// Replaces an edge that is not fixed by the other diagonal of its two triangles.
  void flip(int32_t half);

  /// Flips until all edges near the changes since the last call are Delaunay or fixed.
  void make_delaunay();

  struct Location {
    int32_t half;  ///< One of the triangle that holds the point, or the fixed edge in the way.
    bool is_reached;
  };
  /// Walks straight from the middle of a triangle to a point in its plane.
  [[nodiscard]] Location locate(int32_t triangle, const Vec3& point) const;

 private:
  int32_t add_triangle(const std::array<int32_t, 3>& corners, int64_t face);
  void join(int32_t half, int32_t other);
  void move(int32_t half, int32_t place);
  void note_change(int32_t half);
  [[nodiscard]] bool is_delaunay(int32_t half) const;

  std::vector<int32_t> starts_;
  std::vector<int32_t> twins_;
  std::vector<bool> fixed_;
  std::vector<int64_t> faces_;
  std::vector<int32_t> unchecked_;
};

}  // namespace tdbem
