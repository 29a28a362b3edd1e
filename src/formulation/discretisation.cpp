#include "formulation/discretisation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "formulation/mirror_checks.hpp"
#include "formulation/subdomains.hpp"
#include "formulation/wall_checks.hpp"
#include "mesh/polygon.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// Beside faces that sound passes, every wall is written as an admittance.
Problem with_one_kind_of_wall(Problem problem) {
  if (!problem.has_subdomains() || problem.boundary == Boundary::admittance) return problem;
  std::ranges::fill(problem.admittances, problem.boundary == Boundary::soft ? soft_admittance : 0);
  problem.face_materials.clear();
  problem.boundary = Boundary::admittance;
  return problem;
}

void check_settings(const Problem& problem) {
  if (!std::isnormal(problem.step_length()) || !std::isnormal(problem.time_step()))
    fail(TDBEM_ERROR_ARGUMENT, "the wave speed ", problem.speed, " times the time step ",
         problem.time_step(), " is out of the range of numbers");
  const Mesh& mesh = *problem.mesh;
  if ((2 * (mesh.vertex_count() + std::ssize(mesh.corners)) << problem.mirrors.size()) >
      std::numeric_limits<int32_t>::max())
    fail(TDBEM_ERROR_MEMORY, "a mesh of ", mesh.face_count(), " faces is too large to solve on");
  if (problem.boundary == Boundary::soft) return;
  const char* const surfaces =
      problem.has_subdomains() ? "fluids and recesses" : "hard and absorbing walls";
  if (problem.space() != Space::p1)
    fail(TDBEM_ERROR_UNSUPPORTED, surfaces,
         " need p1 elements, not p0: the jump of the field must be "
         "continuous along the surface");
  if (problem.time_basis() != TimeBasis::hat)
    fail(TDBEM_ERROR_UNSUPPORTED, surfaces, " need hat functions in time, not ",
         problem.time_basis() == TimeBasis::box ? "box" : "dg1",
         ": the jump of the field must be continuous in time");
}

std::vector<Element> make_elements(const Mesh& mesh, Space space, const Nodes& nodes,
                                   const std::vector<bool>& reversed) {
  std::vector<Element> elements;
  elements.reserve(mesh.face_count());
  const auto add = [&](Element element) {
    if (reversed[element.face]) element.reverse_corners();
    element.normal = unit_normal(element.corners);
    element.area = area(element.corners);
    elements.push_back(std::move(element));
  };
  for (int32_t face = 0; face < mesh.face_count(); ++face) {
    Element whole;
    whole.corners = mesh.polygon(face);
    whole.face = face;
    if (space == Space::p0) {
      add(std::move(whole));
      continue;
    }
    for (const CornerTriple& triple : triangulate_convex(whole.corners)) {
      Element triangle;
      triangle.face = face;
      for (size_t corner = 0; corner < triple.size(); ++corner) {
        triangle.nodes[corner] = nodes.of_corner[mesh.face_starts[face] + triple[corner]];
        triangle.corners.push_back(nodes.points[triangle.nodes[corner]]);
      }
      add(std::move(triangle));
    }
  }
  return elements;
}

std::vector<bool> constrained_unknowns(const Discretisation& discretisation) {
  std::vector<bool> constrained;
  for (const Component& component : discretisation.components) {
    for (int64_t dof = 0; dof < component.size; ++dof) {
      if (component.space == Space::p1)
        constrained.push_back(discretisation.nodes.is_zero[dof]);
      else if (component.layer == Layer::single_of_rate)
        constrained.push_back(!discretisation.walls[dof].has_monopoles());
      else
        constrained.push_back(discretisation.walls[dof].back_medium == BackMedium::soft_mirror);
    }
  }
  return constrained;
}

std::vector<Component> components_of(const Problem& problem, int64_t nodes, bool has_monopoles) {
  std::vector<Component> components;
  int64_t offset = 0;
  const auto add = [&](Layer layer, Space space, TimeFunction trial) {
    const int64_t size = space == Space::p1 ? nodes : problem.mesh->face_count();
    components.push_back({layer, space, std::move(trial), offset, size});
    offset += size;
  };
  if (problem.boundary != Boundary::soft) {
    add(Layer::dipole, Space::p1, TimeFunction::hat());
    if (problem.boundary == Boundary::admittance || has_monopoles)
      add(Layer::single_of_rate, Space::p0, TimeFunction::hat());
  } else if (problem.time_basis() == TimeBasis::hat) {
    add(Layer::single, problem.space(), TimeFunction::hat());
  } else {
    add(Layer::single, problem.space(), TimeFunction::box());
    if (problem.time_basis() == TimeBasis::dg1)
      add(Layer::single, problem.space(), TimeFunction::ramp());
  }
  return components;
}

}  // namespace

void Element::reverse_corners() {
  std::reverse(corners.begin() + 1, corners.end());
  std::swap(nodes[1], nodes[2]);
}

int64_t count_unknowns(const Problem& problem) {
  if (!problem.is_all_soft() &&
      (!problem.mirrors.empty() || problem.has_absorbing_interior || problem.has_subdomains() ||
       needs_split_vertices(*problem.mesh, Edges(*problem.mesh))))
    return Discretisation(problem).unknowns();
  const Component last = components_of(problem, problem.mesh->vertex_count(), false).back();
  return last.offset + last.size;
}

Discretisation::Discretisation(Problem settings)
    : problem(with_one_kind_of_wall(std::move(settings))),
      images(images_of(problem.mirrors)),
      contact(*problem.mesh, problem.mirrors) {
  check_settings(problem);
  const Mesh& mesh = *problem.mesh;
  check_baffle(problem, contact);
  if (problem.has_subdomains()) {
    elements = make_elements(mesh, Space::p1, nodes, join_subdomains(*this));
    components = components_of(problem, std::ssize(nodes.points), true);
    constrained = constrained_unknowns(*this);
    return;
  }
  const Edges edges(mesh);
  const Orientation orientation = find_orientation(mesh, edges);
  regions = std::make_shared<const Regions>(mesh, edges, contact);
  const std::vector<bool> reversed = faces_to_reverse(*regions, problem.side, orientation.reversed);
  walls = walls_of(problem, contact, *regions, reversed);
  if (problem.boundary != Boundary::soft)
    nodes = nodes_of_jump(mesh, edges, contact, *regions, reversed);
  else if (problem.space() == Space::p1)
    nodes = nodes_of_density(mesh, contact);
  elements = make_elements(mesh, problem.space(), nodes, reversed);
  components = components_of(problem, std::ssize(nodes.points),
                             std::ranges::any_of(walls, &Wall::has_monopoles));
  constrained = constrained_unknowns(*this);
  check_walls(*this, edges, orientation);
}

std::vector<int32_t> free_unknowns(const Discretisation& discretisation) {
  std::vector<int32_t> unknowns;
  for (int32_t unknown = 0; unknown < discretisation.unknowns(); ++unknown)
    if (!discretisation.constrained[unknown]) unknowns.push_back(unknown);
  return unknowns;
}

}  // namespace tdbem
