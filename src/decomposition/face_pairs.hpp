#pragma once

#include <vector>

#include "decomposition/faces.hpp"
#include "support/vec3.hpp"

namespace tdbem {

/// A point of P × Q.
struct PairPoint {
  Vec3 x;
  Vec3 y;
};

/// The face F_x × F_y of P × Q, by the numbers of its factors.
struct FacePair {
  int x = 0;
  int y = 0;
};

/// What the paper computes beforehand for each face, whatever the radius.
struct FaceDistances {
  double least = 0;              ///< r_min; exactly 0 if the face is singular.
  double greatest = 0;           ///< r_max
  double least_of_vertices = 0;  ///< r_minv
  FacePair closest;              ///< The face with a_min in its interior.
  FacePair closest_vertices;     ///< a_minv
};

/// Two polygons, and the distances within each face of their product. All lengths are local: they
/// count from a corner of the smaller polygon, in a unit that is about the pair's extent.
class FacePairs {
 public:
  void assign(const Polygon& x, const Polygon& y);

  /// False if rounding leaves a polygon without area. Then no distances were measured.
  [[nodiscard]] bool have_area() const { return x_.area() > 0 && y_.area() > 0; }

  [[nodiscard]] const Faces& x() const { return x_; }
  [[nodiscard]] const Faces& y() const { return y_; }
  [[nodiscard]] FacePair whole() const { return {x_.whole(), y_.whole()}; }
  [[nodiscard]] const FaceDistances& distances(FacePair face) const { return table_[index(face)]; }

  /// The point that `closest` or `closest_vertices` stands for.
  [[nodiscard]] const PairPoint& point(FacePair face) const { return points_[index(face)]; }

  /// The local unit of length, a power of two.
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] Vec3 to_world(const Vec3& local) const { return origin_ + unit_ * local; }
  [[nodiscard]] double local_radius(double radius) const;

  /// The widest gap that was taken for a contact, because rounding could have made it.
  [[nodiscard]] double closed_gap() const { return closed_gap_; }

  /// The error of a local distance: an ulp for each of two coordinates, which are below 1.
  static constexpr double rounding = 0x1p-52;

  /// Faces that are closer touch. It leaves room for `rounding` at each of the four steps from
  /// P × Q to a vertex, so that r stays positive throughout a face that does not touch.
  static constexpr double contact = 16 * rounding;

 private:
  [[nodiscard]] size_t index(FacePair face) const {
    return static_cast<size_t>(face.x) * y_.count() + face.y;
  }
  void measure_vertices(FacePair face);
  void measure(FacePair face);
  double close_gap(double distance);

  Faces x_;
  Faces y_;
  Vec3 origin_;
  double unit_ = 1;
  double closed_gap_ = 0;
  std::vector<FaceDistances> table_;
  std::vector<PairPoint> points_;
};

}  // namespace tdbem
