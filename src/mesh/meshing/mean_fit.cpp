#include "mesh/meshing/mean_fit.hpp"

#include "mesh/meshing/least_squares.hpp"

namespace tdbem {
namespace {

/// Wishes in directions closer than 25° are one, since their difference would be met by a long move
/// sideways.
constexpr double same_direction_cosine = 0.9;
/// Keeps a vertex from moving far in a direction that hardly helps. A second round takes its bias
/// away.
constexpr double restraint = 0.03;

/// The fit turns no face by more than 45°, and leaves it this share of its area.
constexpr double fitted_turn_cosine = 0.7;
constexpr double least_area_share = 0.4;
constexpr int most_halvings = 8;

/// That a vertex move by `height` along `direction`.
struct Wish {
  Vec3 direction;
  double height = 0;
  double weight = 0;
  bool is_strict = false;
};

/// The mean height of the shape over a triangle, by a rule that is exact for cubics.
Wish wish_of_triangle(const SurfaceMesh& mesh, int32_t triangle) {
  const EditableMesh::Triangle& corners = mesh.topology.corners(triangle);
  const int64_t patch = mesh.topology.tag(triangle);
  const auto at = mesh.points(corners);
  Wish wish{unit_normal(at), 0, area(at), true};
  const double span = perimeter(at) / 3;
  const auto add = [&](const Vec3& point, double weight) {
    const auto found = mesh.project(point, patch, wish.direction, corners[0], span, span / 200);
    const double height =
        found ? dot(found->point - point, found->normal) / dot(wish.direction, found->normal) : 0;
    if (!(std::abs(height) > mesh.shape.rounding() && std::abs(height) < span / 4)) return;
    wish.height += weight * height;
    wish.is_strict = false;
  };
  add(centroid(at), 9.0 / 20);
  for (int i = 0; i < 3; ++i) add(0.5 * (at[i] + at[(i + 1) % 3]), 2.0 / 15);
  return wish;
}

/// How far a feature line runs beside an edge in the mean, within a triangle's plane.
Wish wish_of_edge(const SurfaceMesh& mesh, int32_t one, int32_t other, const Vec3& normal) {
  const int32_t line = mesh.line_of(one, other);
  const Vec3 along = mesh.point(other) - mesh.point(one);
  Wish wish{normalised(cross(along, normal)), 0, norm(along)};
  // Boole's rule, whose ends add nothing.
  for (const auto& [share, weight] :
       {std::pair(0.25, 32), std::pair(0.5, 12), std::pair(0.75, 32)}) {
    const double distance =
        std::lerp(mesh.distance_on(line, one), mesh.distance_on(line, other), share);
    wish.height +=
        weight / 90.0 *
        dot(mesh.vertex_on(line, distance).on_shape.point - mesh.point(one), wish.direction);
  }
  if (std::abs(wish.height) <= mesh.shape.rounding()) wish.height = 0;
  return wish;
}

void merge(Wish wish, double least_cosine, std::vector<Wish>& wishes) {
  for (Wish& known : wishes) {
    const double cosine = dot(known.direction, wish.direction);
    if (std::abs(cosine) < least_cosine) continue;
    const double share = std::copysign(wish.weight / (known.weight + wish.weight), cosine);
    const Vec3 mean = (1 - std::abs(share)) * known.direction + share * wish.direction;
    known = {normalised(mean), (1 - std::abs(share)) * known.height + share * wish.height,
             known.weight + wish.weight, known.is_strict && wish.is_strict};
    return;
  }
  wishes.push_back(wish);
}

std::vector<Wish> wishes_at(const SurfaceMesh& mesh, int32_t vertex,
                            std::span<const Wish> of_triangles) {
  std::vector<Wish> wishes;
  if (mesh.vertices[vertex].is_free()) {
    Wish sum;
    for (const int32_t triangle : mesh.topology.ring(vertex)) {
      const Wish& own = of_triangles[triangle];
      sum = {sum.direction + own.weight * own.direction, sum.height + own.weight * own.height};
    }
    // This keeps the volume.
    return {{normalised(sum.direction), sum.height / norm(sum.direction)}};
  }
  std::vector<Wish> sideways;
  for (const int32_t triangle : mesh.topology.ring(vertex)) {
    const Wish& own = of_triangles[triangle];
    if (mesh.features.is_plane[mesh.topology.tag(triangle)])
      wishes.push_back(own);
    else
      merge({own.direction, own.height, own.weight}, same_direction_cosine, sideways);
  }
  // A crease is where its faces meet, so only a rim or a border on one smooth surface has a wish.
  const Vec3 normal = of_triangles[mesh.topology.ring(vertex)[0]].direction;
  const bool is_on_crease = std::ranges::any_of(mesh.topology.ring(vertex), [&](int32_t triangle) {
    return dot(of_triangles[triangle].direction, normal) < fitted_turn_cosine;
  });
  wishes.insert(wishes.end(), sideways.begin(), sideways.end());
  if (is_on_crease) return wishes;
  sideways.clear();
  for (const int32_t triangle : mesh.topology.ring(vertex))
    for (const int32_t other : mesh.topology.corners(triangle))
      if (other != vertex && mesh.line_of(vertex, other) >= 0)
        merge(wish_of_edge(mesh, vertex, other, of_triangles[triangle].direction),
              fitted_turn_cosine, sideways);
  wishes.insert(wishes.end(), sideways.begin(), sideways.end());
  return wishes;
}

/// Strict wishes, and the mirrors that a vertex lies in, allow no move along their directions.
Vec3 shift_for(std::vector<Wish> wishes, const Shape& shape, const Vec3& point) {
  if (std::ranges::all_of(wishes, [](const Wish& wish) { return wish.height == 0; })) return {};
  for (const Mirror& mirror : shape.mirrors()) {
    if (std::abs(shape.contact().height(point, mirror)) > shape.rounding()) continue;
    Vec3 normal;
    normal.*coordinate_axes[mirror.axis] = 1;
    wishes.insert(wishes.begin(), {normal, 0, 0, true});
  }
  std::vector<Vec3> barred;
  const auto allowed_part = [&](Vec3 direction) {
    for (const Vec3& bar : barred) direction = direction - dot(direction, bar) * bar;
    return direction;
  };
  for (const Wish& wish : wishes)
    if (const Vec3 rest = allowed_part(wish.direction); wish.is_strict && norm(rest) > least_bend)
      barred.push_back(normalised(rest));

  LeastSquares<3>::Vector shift{};
  for (int round = 0; round < 2; ++round) {
    LeastSquares<3> system;
    for (const Wish& wish : wishes)
      if (const Vec3 row = allowed_part(wish.direction); !wish.is_strict)
        system.add({row.x, row.y, row.z}, wish.height, 1);
    for (size_t i = 0; i < shift.size(); ++i) system.pull(i, shift[i], restraint);
    shift = system.solve();
  }
  return {shift[0], shift[1], shift[2]};
}

}  // namespace

std::vector<Vec3> fitted_vertices(const SurfaceMesh& mesh) {
  const EditableMesh& topology = mesh.topology;
  std::vector<Wish> of_triangles(topology.triangles());
  for (int32_t triangle = 0; triangle < topology.triangles(); ++triangle)
    if (topology.exists(triangle)) of_triangles[triangle] = wish_of_triangle(mesh, triangle);
  std::vector<Vec3> points(topology.vertices());
  for (int32_t vertex = 0; vertex < topology.vertices(); ++vertex) {
    if (topology.ring(vertex).empty()) continue;
    const Vec3& point = mesh.point(vertex);
    points[vertex] = mesh.shape.kept_to_mirrors(
        point, point + shift_for(wishes_at(mesh, vertex, of_triangles), mesh.shape, point));
  }

  // Where a thin face would fold, its vertices go back, by halves and in the end all the way.
  for (int round = 0, folds = 1; folds > 0; ++round) {
    folds = 0;
    for (int32_t triangle = 0; triangle < topology.triangles(); ++triangle) {
      if (!topology.exists(triangle)) continue;
      const auto [a, b, c] = topology.corners(triangle);
      const Vec3 after = area_vector(std::array{points[a], points[b], points[c]});
      const Wish& before = of_triangles[triangle];
      if (dot(after, before.direction) >=
          std::max(fitted_turn_cosine * norm(after), least_area_share * before.weight))
        continue;
      ++folds;
      for (const int32_t vertex : {a, b, c})
        points[vertex] = mesh.point(vertex) +
                         (round < most_halvings ? 0.5 : 0) * (points[vertex] - mesh.point(vertex));
    }
  }
  return points;
}

}  // namespace tdbem
