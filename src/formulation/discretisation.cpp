#include "formulation/discretisation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "formulation/walls.hpp"
#include "mesh/polygon.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// Below this a face is hard: its admittance is far under rounding, and 1/β could overflow.
constexpr double least_admittance = 1e-100;

void check_settings(const Problem& problem) {
  if (!std::isnormal(problem.step_length()) || !std::isnormal(problem.time_step()))
    fail(TDBEM_ERROR_ARGUMENT, "the wave speed ", problem.speed, " times the time step ",
         problem.time_step(), " is out of the range of numbers");
  const Mesh& mesh = *problem.mesh;
  if (2 * (mesh.vertex_count() + std::ssize(mesh.corners)) > std::numeric_limits<int32_t>::max())
    fail(TDBEM_ERROR_MEMORY, "a mesh of ", mesh.face_count(), " faces is too large to solve on");
  if (problem.boundary == Boundary::soft) return;
  if (problem.space() != Space::p1)
    fail(TDBEM_ERROR_UNSUPPORTED,
         "hard and absorbing walls need p1 elements, not p0: the jump of the field must be "
         "continuous along the surface");
  if (problem.time_basis() != TimeBasis::hat)
    fail(TDBEM_ERROR_UNSUPPORTED, "hard and absorbing walls need hat functions in time, not ",
         problem.time_basis() == TimeBasis::box ? "box" : "dg1",
         ": the jump of the field must be continuous in time");
}

std::vector<Element> make_elements(const Mesh& mesh, Space space,
                                   const std::vector<bool>& reversed) {
  std::vector<Element> elements;
  elements.reserve(mesh.face_count());
  const auto add = [&](Element element) {
    if (reversed[element.face]) {
      std::reverse(element.corners.begin() + 1, element.corners.end());
      std::swap(element.vertices[1], element.vertices[2]);
    }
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
        triangle.corners.push_back(whole.corners[triple[corner]]);
        triangle.vertices[corner] = static_cast<int32_t>(mesh.face(face)[triple[corner]]);
      }
      add(std::move(triangle));
    }
  }
  return elements;
}

std::vector<bool> constrained_unknowns(const Problem& problem, const Edges& edges,
                                       const std::vector<Component>& components) {
  const std::vector<bool> used = used_vertices(*problem.mesh);
  const std::vector<bool> on_rim = rim_vertices(*problem.mesh, edges);
  std::vector<bool> constrained;
  for (const Component& component : components) {
    for (int64_t dof = 0; dof < component.size; ++dof) {
      if (component.space == Space::p1)
        constrained.push_back(!used[dof] || (component.layer == Layer::dipole && on_rim[dof]));
      else
        constrained.push_back(component.layer == Layer::single_of_rate &&
                              problem.summed_admittance(dof) < 2 * least_admittance);
    }
  }
  return constrained;
}

}  // namespace

std::vector<Component> components_of(const Problem& problem) {
  std::vector<Component> components;
  int64_t offset = 0;
  const auto add = [&](Layer layer, Space space, TimeFunction trial) {
    const Mesh& mesh = *problem.mesh;
    const int64_t size = space == Space::p1 ? mesh.vertex_count() : mesh.face_count();
    components.push_back({layer, space, std::move(trial), offset, size});
    offset += size;
  };
  if (problem.boundary != Boundary::soft) {
    add(Layer::dipole, Space::p1, TimeFunction::hat());
    if (problem.boundary == Boundary::admittance)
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

Discretisation::Discretisation(Problem settings)
    : problem(std::move(settings)), components(components_of(problem)) {
  check_settings(problem);
  const Mesh& mesh = *problem.mesh;
  const Edges edges(mesh);
  const Orientation orientation = find_orientation(mesh, edges);
  check_walls(problem, edges, orientation);
  elements = make_elements(mesh, problem.space(), faces_to_reverse(problem, orientation));
  constrained = constrained_unknowns(problem, edges, components);
}

}  // namespace tdbem
