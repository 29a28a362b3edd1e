#include "response/accuracy/problem_mesher.hpp"

#include <utility>

#include "formulation/partition.hpp"

namespace tdbem {
namespace {

/// With a greater admittance, a wall is nearer to soft than to hard at the scale of an edge.
constexpr double nearly_soft_admittance = 3;

/// A probe moves with a wall if it is nearer to it than this many times the wall's move.
constexpr double carried_distance = 3;
/// Of the rounding of the mesh: a probe this near a wall is on it.
constexpr double on_wall_distance = 10;

Vec3 carried(const Vec3& probe, const Shape& shape, const Facets& made, double reach) {
  const auto any = [](int64_t) { return true; };
  const double rounding = shape.rounding();
  const auto wall = shape.project(probe, -1, any, reach, rounding);
  if (!wall) return probe;
  const Vec3 moved = made.nearest(wall->point, -1, any).point;
  const Place facet = shape.facets().nearest(probe, wall->triangle, any);
  const Vec3 offset = probe - wall->point;
  if (norm(moved - wall->point) <= rounding && norm(facet.point - wall->point) <= rounding)
    return probe;
  // Between the given faces and the true surface, the user meant the wall.
  if (std::min(norm(offset), norm(probe - facet.point)) <= on_wall_distance * rounding ||
      dot(offset, probe - facet.point) < 0)
    return moved;
  return norm(offset) < carried_distance * norm(moved - wall->point) ? moved + offset : probe;
}

void add_fluids(const Problem& problem, std::span<WallKind> walls) {
  const Partition partition(problem, MirrorContact(*problem.mesh, problem.mirrors));
  std::vector<const Fluid*> outer(walls.size());
  for (const Partition::Part& part : partition.parts) {
    for (const int64_t face : part.faces) {
      const Fluid* const other = std::exchange(outer[face], &part.fluid);
      const Fluid& beyond = other != nullptr ? *other : part.fluid;
      walls[face].relative_wavelength = std::min(part.fluid.speed, beyond.speed) / problem.speed;
      walls[face].is_weak =
          problem.passage(face) == Passage::interface && beyond.is_like(part.fluid);
    }
  }
}

}  // namespace

MeshPurpose purpose_of(const Problem& problem, std::span<const Source> sources, double wavelength) {
  MeshPurpose purpose;
  purpose.mirrors = problem.mirrors;
  purpose.wavelength = wavelength;
  purpose.is_room = problem.side == FluidSide::inside;
  std::vector<std::vector<bool>> motions;
  for (const Source& source : sources) {
    if (const auto* point = std::get_if<PointSource>(&source))
      purpose.point_sources.push_back(point->position);
    if (const auto* velocity = std::get_if<SurfaceSignal>(&source))
      motions.push_back(moving_faces(*problem.mesh, *velocity));
  }
  const bool absorbs = problem.boundary == Boundary::admittance;
  std::map<std::vector<double>, int64_t> numbers;
  for (int64_t face = 0; face < problem.mesh->face_count(); ++face) {
    const double admittance = absorbs ? problem.admittances[face] : 0;
    std::vector<double> wall = {admittance};
    if (absorbs && !problem.face_materials.empty()) wall.push_back(problem.face_materials[face]);
    for (const std::vector<bool>& moves : motions) wall.push_back(moves[face] ? 1 : 0);
    const bool transmits = problem.passage(face) != Passage::none;
    if (transmits) wall = {-1, static_cast<double>(problem.face_fluids[face])};
    purpose.walls.push_back(
        {numbers.try_emplace(std::move(wall), std::ssize(numbers)).first->second,
         !transmits && (problem.boundary == Boundary::soft || admittance > nearly_soft_admittance),
         transmits, problem.passage(face) == Passage::mouth});
  }
  if (!problem.inner_fluids.empty()) add_fluids(problem, purpose.walls);
  return purpose;
}

Problem on_mesh(const Problem& problem, MadeMesh made) {
  return with_faces_of(problem, std::move(made.mesh), made.source_faces);
}

ProblemMesher::ProblemMesher(Problem geometry, ResponseSettings settings)
    : geometry_(std::move(geometry)),
      settings_(std::move(settings)),
      mesher_(*geometry_.mesh,
              purpose_of(geometry_, settings_.sources, geometry_.speed / settings_.band.highest)) {}

ResponseSettings ProblemMesher::make(const MeshSizes& resolution, const Context& context) const {
  return posed_on(on_mesh(geometry_, mesher_.make(resolution, context)));
}

ResponseSettings ProblemMesher::posed_on(Problem problem) const {
  ResponseSettings settings = settings_;
  settings.problem = std::move(problem);
  const Facets made(*settings.problem.mesh);
  for (Vec3& probe : settings.probes) {
    const Image folding = mesher_.shape().contact().folding(probe);
    const Vec3 folded = folding.of_point(probe);
    if (const Vec3 moved = carried(folded, mesher_.shape(), made, settings.problem.panel_size);
        moved != folded)
      probe = folding.of_point(moved);
  }
  return settings;
}

}  // namespace tdbem
