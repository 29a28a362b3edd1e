#include "formulation/problem.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/polygon.hpp"
#include "mesh/refinement.hpp"
#include "support/text.hpp"

namespace tdbem {
namespace {

// With these, the field that a sphere scatters at the highest frequency errs by a few per cent.
constexpr double panels_per_wavelength = 6;
constexpr double steps_per_panel = 4;

/// The sum of the logarithms of the ratios of the densities and of the speeds. Above it, a sphere's
/// field errs about as much as that of a hard one.
constexpr double greatest_weak_contrast = 0.4;

/// Weighted by area, so that the small faces of a fillet do not speak for the whole surface.
double mean_face_diameter(const Mesh& mesh) {
  double total_area = 0;
  double weighted = 0;
  Polygon polygon;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    mesh.copy_polygon(face, polygon);
    const double face_area = area(polygon);
    total_area += face_area;
    weighted += face_area * diameter(polygon);
  }
  return weighted / total_area;
}

}  // namespace

bool Fluid::is_like(const Fluid& other) const {
  return std::abs(std::log(density / other.density)) + std::abs(std::log(speed / other.speed)) <
         greatest_weak_contrast;
}

Problem::Problem(std::shared_ptr<const Mesh> checked_mesh)
    : mesh(std::move(checked_mesh)),
      admittances(mesh->face_count()),
      panel_size(mean_face_diameter(*mesh)) {}

const Material* Problem::material_of(int64_t face) const {
  if (face_materials.empty() || face_materials[face] < 0) return nullptr;
  return materials[face_materials[face]].get();
}

void Problem::set_face_fluids(std::vector<int32_t> of_faces) {
  if (std::ranges::count(of_faces, no_fluid) == std::ssize(of_faces)) of_faces.clear();
  std::vector<double> shares(inner_fluids.size());
  double total = 0;
  for (int64_t face = 0; face < std::ssize(of_faces); ++face) {
    const Polygon polygon = mesh->polygon(face);
    const double own = area(polygon) * diameter(polygon);
    total += own;
    if (of_faces[face] >= 0) shares[of_faces[face]] += own;
  }
  for (double& share : shares) share = total > 0 ? share / total : 0;
  face_fluids = std::move(of_faces);
  panel_shares = std::move(shares);
}

Passage Problem::passage(int64_t face) const {
  if (face_fluids.empty() || face_fluids[face] == no_fluid) return Passage::none;
  return face_fluids[face] == open_mouth ? Passage::mouth : Passage::interface;
}

const Mirror* Problem::baffle() const {
  const auto found = std::ranges::find(mirrors, true, &Mirror::is_baffle);
  return found == mirrors.end() ? nullptr : &*found;
}

Space Problem::space() const {
  if (requested_space != Space::automatic) return requested_space;
  return is_all_soft() ? Space::p0 : Space::p1;
}

TimeBasis Problem::time_basis() const {
  if (requested_time_basis != TimeBasis::automatic) return requested_time_basis;
  return is_all_soft() ? TimeBasis::box : TimeBasis::hat;
}

bool Problem::marches() const { return !is_all_soft() || time_basis() != TimeBasis::hat; }

double Problem::time_step() const {
  return requested_time_step > 0 ? requested_time_step : suggested_time_step();
}

// The faces round a slower fluid count as so much larger.
double Problem::suggested_time_step() const {
  double slowing = 1;
  for (size_t i = 0; i < panel_shares.size(); ++i)
    slowing += panel_shares[i] * std::max(speed / inner_fluids[i].speed - 1, 0.0);
  return slowing * panel_size / steps_per_panel / speed;
}

double Problem::highest_frequency() const {
  return 1 /
         (panels_per_wavelength * steps_per_panel * std::max(time_step(), suggested_time_step()));
}

Problem with_faces_of(const Problem& problem, Mesh mesh, std::span<const int64_t> source_faces) {
  Problem result = problem;
  result.mesh = std::make_shared<const Mesh>(std::move(mesh));
  result.panel_size = mean_face_diameter(*result.mesh);
  const auto taken = [&](const auto& of_faces) {
    std::decay_t<decltype(of_faces)> own;
    for (const int64_t face : source_faces.first(of_faces.empty() ? 0 : source_faces.size()))
      own.push_back(of_faces[face]);
    return own;
  };
  result.admittances = taken(problem.admittances);
  result.back_admittances = taken(problem.back_admittances);
  result.face_materials = taken(problem.face_materials);
  result.set_face_fluids(taken(problem.face_fluids));
  return result;
}

std::optional<Mesh> refined_for_wavelength(const Mesh& mesh, double wavelength, bool keeps_faces,
                                           const Context& context) {
  const double wanted = wavelength / panels_per_wavelength;
  // A few large faces hardly count in the mean, but cannot follow a wave at all.
  constexpr double largest_face_ratio = 3;
  double largest = 0;
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    largest = std::max(largest, diameter(mesh.polygon(face)));
  if (mean_face_diameter(mesh) <= wanted && largest <= largest_face_ratio * wanted) {
    if (mesh.longest_edges.empty()) return std::nullopt;
    return refine_mesh(mesh, largest, keeps_faces, context);
  }
  // Most edges stay well below their limit, and each face that is spared counts twice in the cost.
  for (double ratio = 1.17;; ratio -= 0.03) {
    Mesh refined = refine_mesh(mesh, ratio * wanted, keeps_faces, context);
    if (mean_face_diameter(refined) > wanted) continue;
    context.warn(text("refined the mesh from ", mesh.face_count(), " to ", refined.face_count(),
                      " faces, as --max-edge ", three_digits(ratio * wanted),
                      " would, to resolve waves of length ", three_digits(wavelength),
                      "; its shape stays as it was given"));
    return refined;
  }
}

}  // namespace tdbem
