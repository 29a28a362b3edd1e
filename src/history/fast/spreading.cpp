#include "history/fast/spreading.hpp"

#include <algorithm>

namespace tdbem {
namespace {

/// A grid point along x or y, as a transform counts it.
struct FoldedPoint {
  FoldedPoint(const GridAxis& axis, int64_t point) : index(point) {
    if (axis.mirror != 0) return;
    const int64_t half = axis.points / 2;
    side = point < half ? 1 : 0;
    index = point < half ? half - 1 - point : point - half;
  }

  int64_t side = 0;
  int64_t index;
};

/// An unknown whose stencil may reach a plane of constant x.
struct PlaneCrossing {
  int32_t unknown;
  int32_t x;
};

PlaneWeights weights_in_plane(const Stencils& stencils, const std::vector<PlaneCrossing>& crossings,
                              const FastParameters& parameters, const PlaneShape& shape) {
  PlaneWeights plane;
  for (const auto& [unknown, x] : crossings) {
    const Stencil& stencil = stencils.of(unknown);
    const auto from_plane = [&](int32_t first) {
      return std::ranges::lower_bound(stencil.starts, GridPoint{first, 0, 0});
    };
    const std::span<const GridPoint> starts(from_plane(x), from_plane(x + 1));
    if (starts.empty()) continue;
    plane.patches.push_back({unknown, static_cast<int32_t>(starts.size())});
    const int64_t first_side =
        FoldedPoint(parameters.axes[0], x).side * parameters.axes[1].parities();
    for (const GridPoint& start : starts) {
      const FoldedPoint y(parameters.axes[1], start[1]);
      const int64_t row = (first_side + y.side) * shape.rows + y.index;
      plane.places.push_back(static_cast<int32_t>(row * shape.z_blocks * mode_lanes + start[2]));
      plane.weights.push_back(stencil.weights[&start - stencil.starts.data()]);
    }
  }
  plane.patches.shrink_to_fit();
  plane.places.shrink_to_fit();
  plane.weights.shrink_to_fit();
  return plane;
}

}  // namespace

Spreading::Spreading(const Discretisation& discretisation, const FastParameters& parameters,
                     const PlaneShape& shape, Stencils& stencils, const Context& context)
    : components_(parameters.components()),
      sides_{parameters.axes[0].parities(), parameters.axes[1].parities()},
      class_blocks_(shape.blocks()),
      planes_(shape.planes.own() * components_) {
  std::vector<int32_t> own_unknowns;
  std::vector<std::vector<PlaneCrossing>> crossings(planes_.size());
  for (int32_t unknown = 0; unknown < discretisation.unknowns(); ++unknown) {
    if (discretisation.constrained[unknown]) continue;
    const Box bounds = stencils.bounds(unknown);
    const int component = unknown < discretisation.components[0].size ? 0 : 1;
    const int64_t first = std::max<int64_t>(std::llround(std::ceil(bounds.low.x)), 0);
    const int64_t end =
        std::min<int64_t>(std::llround(std::ceil(bounds.high.x)), parameters.axes[0].points);
    for (int64_t x = first; x < end; ++x) {
      const int64_t plane = FoldedPoint(parameters.axes[0], x).index;
      if (plane % shape.planes.processes != shape.planes.rank) continue;
      crossings[plane / shape.planes.processes * components_ + component].push_back(
          {unknown, static_cast<int32_t>(x)});
      if (own_unknowns.empty() || own_unknowns.back() != unknown) own_unknowns.push_back(unknown);
    }
  }
  stencils.compute(own_unknowns, context);
  parallel_for(context, "grid", std::ssize(planes_), [&](int64_t index, int) {
    planes_[index] = weights_in_plane(stencils, crossings[index], parameters, shape);
  });
  for (const PlaneWeights& plane : planes_)
    first_patch_.push_back(first_patch_.back() + std::ssize(plane.patches));
}

void Spreading::fold(Channels channels, ModeBlock* values) const {
  const ModeBlock* const end = values + channels.sources * channels.components * channel_blocks();
  for (const int axis : {0, 1}) {
    const int64_t half = class_blocks_ * (axis == 0 ? sides_[1] : 1);
    for (ModeBlock* side = values; sides_[axis] == 2 && side < end; side += 2 * half)
      add_and_subtract(side, side + half, half);
  }
}

void Spreading::spread(int64_t plane, Channels channels, const float* densities,
                       ModeBlock* values) const {
  for (int component = 0; component < channels.components; ++component)
    spread_on_plane(planes_[plane * components_ + component], densities, channels.sources,
                    reinterpret_cast<float*>(values + component * channel_blocks()),
                    channels.components * channel_blocks() * mode_lanes);
  fold(channels, values);
}

void Spreading::test(int64_t plane, Channels channels, ModeBlock* values, float* sums) const {
  fold(channels, values);
  for (int component = 0; component < channels.components; ++component) {
    const int64_t index = plane * components_ + component;
    test_on_plane(planes_[index], reinterpret_cast<float*>(values + component * channel_blocks()),
                  channels.components * channel_blocks() * mode_lanes, channels.sources,
                  sums + first_patch_[index] * channels.sources);
  }
}

void Spreading::collect(int sources, std::span<const float> sums, std::span<double> tested) const {
  std::ranges::fill(tested, 0.0);
  const int64_t unknowns = std::ssize(tested) / sources;
  const float* sum = sums.data();
  for (const PlaneWeights& plane : planes_)
    for (const PlanePatch patch : plane.patches)
      for (int source = 0; source < sources; ++source)
        tested[source * unknowns + patch.unknown] += *sum++;
}

int64_t Spreading::bytes() const {
  size_t total = 0;
  for (const PlaneWeights& plane : planes_)
    total += plane.patches.size() * sizeof(PlanePatch) +
             plane.places.size() * (sizeof(int32_t) + sizeof(Floats));
  return static_cast<int64_t>(total);
}

}  // namespace tdbem
