#include "potentials/distant/layout.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mesh/box_tree.hpp"
#include "potentials/distant/equivalent_sources.hpp"

namespace tdbem {
namespace {

/// A small body has smaller cells than its band needs, so that more probes count as distant.
constexpr double least_cells_across = 12;
/// The numbering of the monopoles takes four bytes for each cell of the surface's box.
constexpr double most_cells_in_box = 2e7;
/// For each square cell of a curved surface, as counted on a head.
constexpr double monopoles_per_cell = 11;
/// A monopole costs about a tenth of an unknown's filter, and has a share in the set-up.
constexpr double most_monopoles_per_unknown = 5;
/// Filters that are computed anew for each block cost several times as much.
constexpr double most_monopoles_per_unkept_unknown = 30;
/// From here on, a probe's field errs no more than a direction's.
constexpr double least_cells_to_probe = 12;

/// What the snapshots fold into the band has less than 1e-9 of the pulse's amplitude.
constexpr double least_snapshots_per_period = 4.6;
/// In periods. The interpolation then errs by 1e-5 in the band.
constexpr double periods_ahead = 1.25;
constexpr double periods_behind = 2;
/// With fewer steps to a period, the splines and the differences err by more than 1e-4. With more,
/// the interpolation takes long to design.
constexpr double least_period = 14;
constexpr double most_period = 200;

}  // namespace

DistantLayout::DistantLayout(const Discretisation& discretisation, double highest,
                             int64_t targets) {
  const Problem& problem = discretisation.problem;
  Box box;
  double area = 0;
  for (const Element& element : discretisation.elements) {
    box.add(bounding_box(element.corners));
    area += element.area;
  }
  cell = std::min(problem.speed / highest / EquivalentSources::cells_per_wavelength,
                  box.diagonal() / least_cells_across);
  constexpr double stencil = EquivalentSources::stencil;
  monopoles = monopoles_per_cell * area / (cell * cell) + stencil * stencil * stencil;
  period = 1 / (highest * problem.time_step());

  const Vec3 cells = (box.high - box.low) / cell + Vec3{stencil, stencil, stencil};
  const auto unknowns = static_cast<double>(std::ranges::count(discretisation.constrained, false));
  // The two functions of dg1 would each need an interpolation of their own.
  is_suitable =
      problem.time_basis() != TimeBasis::dg1 && period >= least_period && period <= most_period &&
      cells.x * cells.y * cells.z <= most_cells_in_box &&
      monopoles <= unknowns * (static_cast<double>(targets) * unknowns > most_kept_filter_segments
                                   ? most_monopoles_per_unkept_unknown
                                   : most_monopoles_per_unknown);
  if (!is_suitable) return;
  interval = static_cast<int64_t>(period / least_snapshots_per_period);
  // The corner of a stencil, and a spline round its delay with a step for rounding.
  constexpr int64_t spline_margin = 4;
  overhang = std::llround(std::numbers::sqrt3 * stencil / 2 * cell / problem.step_length()) +
             spline_margin;
  ahead = std::llround(periods_ahead * period);
  behind = std::llround(periods_behind * period);
}

std::vector<int64_t> distant_indices(const Discretisation& discretisation,
                                     const DistantLayout& layout, const Traces& traces) {
  std::vector<Box> boxes;
  if (!traces.probes.empty())
    for (const Element& element : discretisation.elements)
      boxes.push_back(bounding_box(element.corners));
  const BoxTree tree(boxes);
  const auto is_near = [&](const Vec3& probe) {
    bool found = false;
    for (const Image& image : discretisation.images) {
      const Vec3 point = image.of_point(probe);
      const auto reaches = [&](const Box& box) {
        return !found && box.distance_to({point, point}) < least_cells_to_probe * layout.cell;
      };
      tree.search(reaches, [&](int64_t element) { found = found || reaches(boxes[element]); });
    }
    return found;
  };
  std::vector<int64_t> indices;
  for (int64_t index = 0; index < traces.count; ++index)
    if (traces.probes.empty() ? !traces.directions.empty() : !is_near(traces.probes[index]))
      indices.push_back(index);
  return indices;
}

}  // namespace tdbem
