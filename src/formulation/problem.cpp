#include "formulation/problem.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/polygon.hpp"

namespace tdbem {
namespace {

// With these, the field that a sphere scatters at the highest frequency errs by a few per cent.
constexpr double panels_per_wavelength = 6;
constexpr double steps_per_panel = 4;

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

Problem::Problem(std::shared_ptr<const Mesh> checked_mesh)
    : mesh(std::move(checked_mesh)),
      admittances(mesh->face_count()),
      panel_size(mean_face_diameter(*mesh)) {}

bool Problem::has_own_back(int64_t face) const {
  return !back_admittances.empty() && !std::isnan(back_admittances[face]);
}

double Problem::back_admittance(int64_t face) const {
  return has_own_back(face) ? back_admittances[face] : admittances[face];
}

Space Problem::space() const {
  if (requested_space != Space::automatic) return requested_space;
  return boundary == Boundary::soft ? Space::p0 : Space::p1;
}

TimeBasis Problem::time_basis() const {
  if (requested_time_basis != TimeBasis::automatic) return requested_time_basis;
  return boundary == Boundary::soft ? TimeBasis::box : TimeBasis::hat;
}

bool Problem::marches() const {
  return boundary != Boundary::soft || time_basis() != TimeBasis::hat;
}

double Problem::time_step() const {
  return requested_time_step > 0 ? requested_time_step : suggested_time_step();
}

double Problem::suggested_time_step() const { return panel_size / steps_per_panel / speed; }

double Problem::highest_frequency() const {
  return 1 /
         (panels_per_wavelength * steps_per_panel * std::max(time_step(), suggested_time_step()));
}

}  // namespace tdbem
