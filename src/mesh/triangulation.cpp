#include "mesh/triangulation.hpp"

#include <algorithm>
#include <map>

#include "mesh/polygon.hpp"
#include "mesh/topology.hpp"

namespace tdbem {

Triangulation::Triangulation(const Mesh& mesh) : points(mesh.vertices) {
  const Edges edges(mesh);
  std::vector<int32_t> half_of_corner(mesh.corners.size());
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    const auto ring = mesh.face(face);
    std::map<std::pair<int64_t, int64_t>, int32_t> diagonals;
    for (const CornerTriple& triple : triangulate_convex(mesh.polygon(face))) {
      const auto vertex = [&](int i) { return static_cast<int32_t>(ring[triple[i]]); };
      const int32_t first = add_triangle({vertex(0), vertex(1), vertex(2)}, face);
      for (int i = 0; i < 3; ++i) {
        const int64_t end = triple[(i + 1) % 3];
        if ((triple[i] + 1) % std::ssize(ring) == end)
          half_of_corner[mesh.face_starts[face] + triple[i]] = first + i;
        else
          join(first + i,
               diagonals.try_emplace(std::minmax(triple[i], end), first + i).first->second);
      }
    }
  }
  for (int64_t edge = 0; edge < edges.count(); ++edge) {
    const auto sides = edges.sides(edge);
    for (size_t i = 0; i < sides.size(); ++i) {
      const int32_t half = half_of_corner[sides[i].corner];
      twins_[half] = half_of_corner[sides[(i + 1) % sides.size()].corner];
      fixed_[half] = true;
    }
  }
}

void Triangulation::note_change(int32_t half) {
  changed.push_back(half / 3);
  unchecked_.push_back(half / 3);
}

int32_t Triangulation::add_triangle(const std::array<int32_t, 3>& corners, int64_t face) {
  const int32_t first = halves();
  starts_.insert(starts_.end(), corners.begin(), corners.end());
  twins_.insert(twins_.end(), {first, first + 1, first + 2});
  fixed_.resize(starts_.size());
  faces_.push_back(face);
  note_change(first);
  return first;
}

void Triangulation::join(int32_t half, int32_t other) {
  twins_[half] = other;
  twins_[other] = half;
  fixed_[half] = fixed_[other] = false;
}

void Triangulation::move(int32_t half, int32_t place) {
  int32_t before = half;
  while (twins_[before] != half) before = twins_[before];
  twins_[before] = place;
  twins_[place] = twins_[half];
  fixed_[place] = fixed_[half];
}

void Triangulation::set_fixed(int32_t half, bool fixed) {
  fixed_[half] = fixed_[twins_[half]] = fixed;
  if (!fixed) unchecked_.push_back(half / 3);
}

void Triangulation::split_triangle(int32_t triangle, const Vec3& point) {
  const auto added = static_cast<int32_t>(points.size());
  points.push_back(point);
  const int32_t first = 3 * triangle;
  const int32_t second = add_triangle({from(first + 1), from(first + 2), added}, faces_[triangle]);
  const int32_t third = add_triangle({from(first + 2), from(first), added}, faces_[triangle]);
  move(first + 1, second);
  move(first + 2, third);
  starts_[first + 2] = added;
  join(first + 1, second + 2);
  join(second + 1, third + 2);
  join(third + 1, first + 2);
  note_change(first);
}

void Triangulation::split_edge(int32_t half, const Vec3& point) {
  const auto added = static_cast<int32_t>(points.size());
  points.push_back(point);
  std::vector<int32_t> ring = {half};
  while (twins_[ring.back()] != half) ring.push_back(twins_[ring.back()]);
  std::vector<std::array<int32_t, 2>> parts;
  for (const int32_t own : ring) {
    const int32_t rest = add_triangle({added, to(own), from(previous(own))}, faces_[own / 3]);
    move(next(own), rest + 1);
    starts_[next(own)] = added;
    join(next(own), rest + 2);
    fixed_[rest] = fixed_[own];
    parts.push_back(from(own) == from(half) ? std::array{own, rest} : std::array{rest, own});
    note_change(own);
  }
  for (size_t i = 0; i < parts.size(); ++i)
    for (size_t end = 0; end < 2; ++end) twins_[parts[i][end]] = parts[(i + 1) % parts.size()][end];
}

void Triangulation::flip(int32_t half) {
  const int32_t other = twins_[half];
  move(next(other), half);
  move(next(half), other);
  starts_[next(half)] = from(previous(other));
  starts_[next(other)] = from(previous(half));
  join(next(half), next(other));
  note_change(half);
  note_change(other);
}

// The two angles opposite it add up to no more than π.
bool Triangulation::is_delaunay(int32_t half) const {
  const int32_t other = twins_[half];
  const auto cosine = [&](int32_t own) { return -dot(along(next(own)), along(previous(own))); };
  const double one = cosine(half) * norm(normal(other));
  const double two = cosine(other) * norm(normal(half));
  constexpr double rounding = 1e-9;
  const double square = dot(along(half), along(half));
  return one + two >= -rounding * (std::abs(one) + std::abs(two) + 1e-3 * square * square);
}

void Triangulation::make_delaunay() {
  while (!unchecked_.empty()) {
    const int32_t first = 3 * unchecked_.back();
    unchecked_.pop_back();
    for (int32_t half = first; half < first + 3; ++half) {
      if (fixed_[half] || is_delaunay(half)) continue;
      flip(half);
      break;
    }
  }
}

Triangulation::Location Triangulation::locate(int32_t triangle, const Vec3& point) const {
  const Vec3 origin = (start(3 * triangle) + start(3 * triangle + 1) + start(3 * triangle + 2)) / 3;
  const Vec3 up = normal(3 * triangle);
  int32_t entry = -1;
  for (int32_t steps = 0; steps <= triangles(); ++steps) {
    int32_t exit = -1;
    double earliest = 0;
    for (int32_t half = 3 * triangle; half < 3 * triangle + 3; ++half) {
      const Vec3 inward = cross(up, along(half));
      const double at_point = dot(inward, point - start(half));
      if (half == entry || at_point >= 0) continue;
      const double at_origin = std::max(dot(inward, origin - start(half)), 0.0);
      if (const double share = at_origin / (at_origin - at_point); exit < 0 || share < earliest) {
        exit = half;
        earliest = share;
      }
    }
    if (exit < 0) break;
    if (fixed_[exit]) return {exit, false};
    entry = twins_[exit];
    triangle = entry / 3;
  }
  return {3 * triangle, true};
}

}  // namespace tdbem
