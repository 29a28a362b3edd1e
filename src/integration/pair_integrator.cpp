#include "integration/pair_integrator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "integration/automatic.hpp"
#include "integration/pyramids/integrator.hpp"
#include "integration/triangle_pair.hpp"
#include "mesh/polygon.hpp"
#include "support/error.hpp"
#include "support/simd_target.hpp"

namespace tdbem {

using pairs::FramedTriangle;
using pairs::TrianglePair;

struct PairIntegrator::Setup {
  std::vector<Polygon> panels;
  std::vector<FramedTriangle> triangles;
  std::vector<size_t> first_triangle = {0};  ///< Of each panel, and then their end.
  double step_length = 1;
  Accuracy accuracy;

  [[nodiscard]] std::span<const FramedTriangle> triangles_of(int32_t panel) const {
    return {&triangles[first_triangle[panel]], first_triangle[panel + 1] - first_triangle[panel]};
  }

  [[nodiscard]] size_t piece_count(PanelPair pair) const {
    return triangles_of(pair.x).size() * triangles_of(pair.y).size();
  }

  [[nodiscard]] RadiusRange range_between(double nearest, double farthest) const {
    const double first = std::floor(nearest / step_length) + 1;
    const double last = std::max(first, std::ceil(farthest / step_length));
    constexpr int32_t most_steps = std::numeric_limits<int32_t>::max() / 2;
    if (!(last <= most_steps))
      fail(TDBEM_ERROR_ARGUMENT, "the time step is too small: sound would take ", last,
           " steps to cross the mesh, and at most ", most_steps, " are supported");
    return {static_cast<int32_t>(first), static_cast<int32_t>(last)};
  }

  /// The pairs of triangles that make up each pair of panels in turn, and the panels' ranges.
  std::vector<TrianglePair> measure(std::span<const PanelPair> list,
                                    std::span<RadiusRange> ranges) const {
    std::vector<TrianglePair> pieces;
    pieces.reserve(list.size());
    for (const PanelPair pair : list)
      for (const FramedTriangle& x : triangles_of(pair.x))
        for (const FramedTriangle& y : triangles_of(pair.y))
          pieces.push_back({&x, &y, 0, 0, {}, nullptr});
    pairs::measure_distances(pieces);
    auto piece = pieces.cbegin();
    for (size_t k = 0; k < list.size(); ++k) {
      double nearest = piece->nearest;
      double farthest = 0;
      for (const auto end = piece + piece_count(list[k]); piece != end; ++piece) {
        nearest = std::min(nearest, piece->nearest);
        farthest = std::max(farthest, piece->farthest);
      }
      ranges[k] = range_between(nearest, farthest);
    }
    return pieces;
  }

  /// Overwrites the values of pair number k with the paper's quadrature.
  void integrate_by_pyramids(PyramidIntegrator& pyramids, PanelPair pair, size_t k,
                             PairTable& table) const {
    const std::span values(table.values.begin() + table.starts[k],
                           table.values.begin() + table.starts[k + 1]);
    const PyramidOutcome outcome =
        pyramids.integrate(panels[pair.x], panels[pair.y], table.ranges[k], values);
    table.hulls += outcome.hulls;
    if (outcome.reached) return;
    fail(TDBEM_ERROR_ACCURACY,
         accuracy.pyramids_only ? "the paper's quadrature alone" : "the integration",
         " cannot reach the tolerance ", accuracy.tolerance, " for the panels at ",
         centroid(panels[pair.x]), " and ", centroid(panels[pair.y]), ", where its error is about ",
         outcome.error,
         accuracy.pyramids_only ? "; use the automatic method, or a larger tolerance"
                                : "; repair these panels, or use a larger tolerance");
  }
};

PairIntegrator::PairIntegrator(std::vector<Polygon> panels, double step_length,
                               Integrands integrands, Accuracy accuracy)
    : integrands_(integrands) {
  simd_target();
  auto setup = std::make_shared<Setup>();
  for (const Polygon& panel : panels) {
    if (panel.size() != 3 && integrands.weighted())
      fail(TDBEM_ERROR_INTERNAL, "linear weights need triangles, not the panel at ",
           centroid(panel));
    pairs::append_triangles(panel, setup->triangles);
    setup->first_triangle.push_back(setup->triangles.size());
  }
  setup->panels = std::move(panels);
  setup->step_length = step_length;
  setup->accuracy = accuracy;
  setup_ = std::move(setup);
}

PairIntegrator PairIntegrator::without_dipoles() const {
  PairIntegrator copy = *this;
  copy.integrands_.dipoles = false;
  return copy;
}

PairIntegrator PairIntegrator::windowed(double reach) const {
  PairIntegrator copy = *this;
  copy.window_reach_ = reach;
  return copy;
}

void PairIntegrator::find_ranges(std::span<const PanelPair> pairs,
                                 std::span<RadiusRange> ranges) const {
  setup_->measure(pairs, ranges);
}

void PairIntegrator::integrate(std::span<const PanelPair> pairs, PairTable& table) const {
  const Setup& setup = *setup_;
  table.integrands = integrands_;
  table.ranges.resize(pairs.size());
  std::vector<TrianglePair> pieces = setup.measure(pairs, table.ranges);
  table.starts.assign(pairs.size() + 1, 0);
  for (size_t k = 0; k < pairs.size(); ++k)
    table.starts[k + 1] = table.starts[k] + int64_t{table.ranges[k].count()} * integrands_.count();
  table.values.assign(table.starts.back(), 0.0);
  table.hulls = 0;

  if (setup.accuracy.pyramids_only || setup.accuracy.order > 0) {
    PyramidIntegrator pyramids(setup.step_length, integrands_, setup.accuracy);
    for (size_t k = 0; k < pairs.size(); ++k)
      setup.integrate_by_pyramids(pyramids, pairs[k], k, table);
    return;
  }

  auto piece = pieces.begin();
  for (size_t k = 0; k < pairs.size(); ++k) {
    for (const auto end = piece + setup.piece_count(pairs[k]); piece != end; ++piece) {
      piece->range = table.ranges[k];
      piece->values = &table.values[table.starts[k]];
    }
  }
  const pairs::PendingPairs left =
      pairs::integrate_automatically({setup.step_length, integrands_, setup.accuracy.tolerance,
                                      window_reach_, setup.accuracy.highest_wavenumber},
                                     pieces);
  if (left.empty()) return;
  PyramidIntegrator pyramids(setup.step_length, integrands_, setup.accuracy);
  for (const TrianglePair* unfinished : left) {
    const size_t k =
        std::ranges::lower_bound(table.starts, unfinished->values - table.values.data()) -
        table.starts.begin();
    setup.integrate_by_pyramids(pyramids, pairs[k], k, table);
  }
}

}  // namespace tdbem
