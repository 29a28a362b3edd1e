#include "history/fast/parameters.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "formulation/images.hpp"
#include "formulation/surface_distance.hpp"
#include "history/fast/mode_kernels.hpp"
#include "mesh/polygon.hpp"
#include "mesh/topology.hpp"

namespace tdbem {
namespace {

/// Lengths are in mean edges, and wave numbers in units of 2π / (6 edges). A flatter window, or a
/// taper that is sharper or ends beyond the grid's Nyquist number, makes runs grow. The product
/// rule has a bound for both windows, which must stay true.
struct Preset {
  double window;
  double window_shape;
  double taper_start;
  double taper_end;
  double taper_shape;
  double spacing;
  double margin;
  double near_reach;
  double correction_reach;
  double dipole_window_shape;
  /// The square of the cutoff in radians for each edge, and its rise with the step. They give a
  /// plane of dipoles its exact mass.
  double squared_cutoff;
  double squared_cutoff_per_step;
  /// Over the squared step. A mode at the Nyquist frequency cannot be raised, and the window takes
  /// three quarters as much from its stiffness.
  double dipole_loss;
};

constexpr Preset fast_preset{8, 4, 1.6, 3, 9, 1, 12, 7, 6, 6, 0.75, 0.43, 0.075};
constexpr Preset fine_preset{12, 5, 2, 3.5, 10, 0.85, 14, 11, 10, 7, 0.41, 0, 0.04};

/// A longer step than this many to an edge would not sample the highest modes.
constexpr double least_steps_per_edge = 1.5;

/// The presets are made for waves of so many edges. Much shorter ones would reach into the taper.
constexpr double grid_edges_per_wavelength = 6;

/// Of the mean edge. These grids are as accurate, as long as their own edge has so many steps.
constexpr std::array finer_grids = {0.87, 0.75, 0.65};
constexpr double least_steps_per_finer_edge = 3.1;

/// In grid spacings. A longer generation needs a wider inner box, and a shorter one goes to the
/// outer box more often. The sum of both costs is least near this travel.
double generation_travel(double crossing) { return std::max(5.5, crossing / 20); }

/// The outer half of a stencil adds little to those errors.
constexpr double stencil_reach = stencil_width / 4.0;

/// The kernel within the window is small in the taper's band, and so are its tails.
constexpr double margin_of_window = 0.7;

/// No machine holds a grid or a past so long, and up to here the sizes cannot overflow.
constexpr double most_points = 1e6;
constexpr double least_step = 1e-9;

/// Weighted by area, so that the large faces of a graded mesh set the grid.
double mean_edge(const Discretisation& discretisation) {
  double area = 0;
  double weighted = 0;
  for (const Element& element : discretisation.elements) {
    area += element.area;
    weighted +=
        element.area * perimeter(element.corners) / static_cast<double>(element.corners.size());
  }
  return weighted / area;
}

/// The work of a step if the grid is made for this edge, in pairs of faces times a length. Both
/// parts have as many lags as the window, which is in proportion to the edge.
double work_with_edge(const Discretisation& discretisation, const Box& bounds, double edge) {
  // As measured on a head: a pair's reach beyond its faces, the inner box beyond the surface's, and
  // the pairs that take as long as one of that box's grid points.
  constexpr double reach_in_edges = 8;
  constexpr double margins_in_edges = 24;
  constexpr double pairs_per_point = 6;
  const auto images = static_cast<double>(discretisation.images.size());
  const auto faces = images * static_cast<double>(discretisation.elements.size());
  double pairs = 0;
  for (const Element& element : discretisation.elements)
    pairs +=
        std::min(std::numbers::pi * std::pow(reach_in_edges * edge, 2) / element.area, faces) / 2;
  double points = 1 / images;
  for (const auto axis : coordinate_axes)
    points *= (bounds.high - bounds.low).*axis / edge + margins_in_edges;
  return edge * (pairs + pairs_per_point * points);
}

/// The mean edge, or more for a long step. With a short step, a small or graded body is quicker on
/// a finer grid, whose near part is shorter. A mesh that is coarse for the band gets a finer grid
/// too.
double edge_of_grid(const Discretisation& discretisation, double shortest_wavelength) {
  const double step = discretisation.problem.step_length();
  const double mean = mean_edge(discretisation);
  const Box bounds = bounding_box(discretisation);
  double edge = std::max(mean, least_steps_per_edge * step);
  for (const double share : finer_grids) {
    if (share * mean < least_steps_per_finer_edge * step ||
        !(work_with_edge(discretisation, bounds, share * mean) <
          work_with_edge(discretisation, bounds, edge)))
      break;
    edge = share * mean;
  }
  if (shortest_wavelength == 0) return edge;
  return std::min(edge, std::max({shortest_wavelength / grid_edges_per_wavelength,
                                  finer_grids.back() * mean, least_steps_per_edge * step}));
}

/// Sets the points of an axis, and gives the place of the first in the mesh's units.
double lay_out_axis(const Box& bounds, std::span<const Mirror> mirrors, int index, double spacing,
                    GridAxis& axis) {
  const auto along = coordinate_axes[index];
  const double low = bounds.low.*along;
  const double high = bounds.high.*along;
  const double width = std::min((high - low) / spacing, most_points);
  const auto mirror = std::ranges::find(mirrors, index, &Mirror::axis);
  if (mirror == mirrors.end()) {
    axis.width = width;
    axis.points = (static_cast<int64_t>(width + 0.25) + stencil_width + 2) / 2 * 2;
    axis.centre = static_cast<double>(axis.points - 1) / 2;
    return (low + high) / 2 - spacing * axis.centre;
  }
  const double below = std::clamp((mirror->level - low) / spacing, -most_points, most_points);
  axis.mirror = mirror->soft ? -1 : 1;
  axis.width = 2 * std::max(std::abs(below), std::abs(width - below));
  axis.points = static_cast<int64_t>(width + 0.25) + stencil_width + 2;
  axis.centre = std::ceil(below + stencil_width / 2.0 - 0.75) + 0.5;
  return mirror->level - spacing * axis.centre;
}

}  // namespace

FastParameters::FastParameters(const Discretisation& discretisation, FastAccuracy accuracy,
                               double shortest_wavelength) {
  const Problem& problem = discretisation.problem;
  const Preset& preset = accuracy == FastAccuracy::fine ? fine_preset : fast_preset;
  spacing = preset.spacing * edge_of_grid(discretisation, shortest_wavelength);
  step = std::max(problem.step_length() / spacing, least_step);
  dipoles = problem.boundary != Boundary::soft;
  monopoles = discretisation.components.back().layer != Layer::dipole;
  const double edge = 1 / preset.spacing;
  const double resolved = 2 * std::numbers::pi / (6 * edge);
  window = preset.window * edge;
  window_shape = dipoles ? preset.dipole_window_shape : preset.window_shape;
  taper_start = preset.taper_start * resolved;
  taper_end = preset.taper_end * resolved;
  taper_shape = preset.taper_shape;
  cutoff = std::sqrt(preset.squared_cutoff + preset.squared_cutoff_per_step * step / edge) / edge;
  dipole_share = 1 - preset.dipole_loss * std::pow(step / edge, 2);
  margin = preset.margin * edge;
  near_reach = preset.near_reach * edge;
  correction_reach = preset.correction_reach * edge;

  const double crossing =
      std::min(diameter(unfolded_points(discretisation)) / spacing, most_points);
  const double life = crossing + margin;
  life_steps = std::llround(std::ceil(life / step));
  const double groups = life / step / group_steps;
  generation_steps =
      group_steps * std::llround(std::ceil(groups / std::ceil(life / generation_travel(crossing))));
  generations = static_cast<int>(std::ceil(life / step / static_cast<double>(generation_steps)));
  const double travel = static_cast<double>(generation_steps) * step;
  Box bounds;
  for (const Element& element : discretisation.elements) bounds.add(bounding_box(element.corners));
  for (int index = 0; index < std::ssize(axes); ++index) {
    GridAxis& axis = axes[index];
    origin.*coordinate_axes[index] = lay_out_axis(bounds, problem.mirrors, index, spacing, axis);
    // The functions of time reach a step further, on the way out and on the way back.
    const double held = 2 * (travel + step + blur_radius + stencil_reach);
    const double unheard = std::max(travel + margin, window + margin_of_window * margin);
    axis.inner_half_width = (axis.width + std::max(held, unheard)) / 2;
    axis.outer_half_width = (axis.width + (generations + 1) * travel + margin) / 2;
  }
}

}  // namespace tdbem
