#include "history/fast/correction.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "history/fast/constant_modes.hpp"
#include "history/fast/grid_moments.hpp"
#include "history/packed/kernels.hpp"

namespace tdbem {
namespace {

using MomentLists = std::vector<MomentList>;

/// The pairs of a free vertex's image and a free vertex within the correction's reach.
class CloseVertices {
 public:
  CloseVertices(const Discretisation& discretisation, const FastParameters& parameters)
      : points_(discretisation.nodes.points),
        constrained_(discretisation.constrained),
        reach_(parameters.correction_reach * parameters.spacing),
        tree_(points_) {}

  /// In the order of `after`, so that rounding decides alike for both orders.
  [[nodiscard]] bool holds(const Image& image, int32_t a, int32_t b) const {
    if (!follows(b, a)) std::swap(a, b);
    return norm(image.of_point(points_[a]) - points_[b]) <= reach_;
  }

  /// Itself and those further along x, so that each pair is listed once, in a compact region.
  [[nodiscard]] std::vector<int32_t> after(const Image& image, int32_t vertex) const {
    const Vec3 point = image.of_point(points_[vertex]);
    std::vector<int32_t> found;
    const auto is_near = [&](const Box& box) {
      return box.high.x >= points_[vertex].x && box.distance_to({point, point}) <= reach_;
    };
    tree_.search(is_near, [&](int64_t index) {
      const auto other = static_cast<int32_t>(index);
      if (!constrained_[other] && follows(other, vertex) && holds(image, vertex, other))
        found.push_back(other);
    });
    return found;
  }

 private:
  [[nodiscard]] bool follows(int32_t a, int32_t b) const {
    return std::pair(points_[a].x, a) >= std::pair(points_[b].x, b);
  }

  const std::vector<Vec3>& points_;
  const std::vector<bool>& constrained_;
  double reach_;
  BoxTree tree_;
};

/// Along any axis, between the grid points of two close vertices.
double longest_offset(const Discretisation& discretisation, const FastParameters& parameters,
                      const Stencils& stencils) {
  double widest = 0;
  for (int32_t vertex = 0; vertex < discretisation.components[0].size; ++vertex) {
    if (discretisation.constrained[vertex]) continue;
    const Box box = stencils.bounds(vertex);
    widest = std::max(widest, (box.high - box.low).*box.longest_axis());
  }
  return parameters.correction_reach + 2 * widest;
}

/// Appends minus the far part's moments, for the close pairs of some vertices.
void subtract_far_part(const FastParameters& parameters, const MomentKernels& kernels,
                       const CloseVertices& close, std::span<const Image> images,
                       std::span<const int32_t> vertices, Stencils& stencils, MomentLists& lists,
                       const Context& context) {
  std::vector<std::vector<int32_t>> partners(vertices.size() * images.size());
  parallel_for(context, "grid", std::ssize(partners), [&](int64_t task, int) {
    partners[task] = close.after(images[task % images.size()], vertices[task / images.size()]);
  });
  std::vector<bool> is_needed;
  std::vector<int32_t> needed;
  for (const std::vector<int32_t>& others : partners) {
    for (const int32_t other : others) {
      if (other >= std::ssize(is_needed)) is_needed.resize(other + 1);
      if (!is_needed[other]) needed.push_back(other);
      is_needed[other] = true;
    }
  }
  stencils.compute(needed, context);

  const size_t first = lists.size();
  lists.resize(first + partners.size());
  parallel_for(context, "correction", std::ssize(partners), [&](int64_t task, int) {
    if (partners[task].empty()) return;
    const int32_t vertex = vertices[task / images.size()];
    MomentList& list = lists[first + task];
    list.image = static_cast<int32_t>(task % images.size());
    const Image& image = images[list.image];
    const auto entries =
        kernels.entries(image_of(stencils.of(vertex), image, parameters), stencils, partners[task]);
    list.pairs.reserve(entries.size());
    for (const int32_t other : partners[task]) {
      PairMoments pair{vertex, other, entries[list.pairs.size()]};
      for (float& moment : pair.moments)
        moment *= static_cast<float>(image.sign) * (other == vertex ? -0.5F : -1);
      list.pairs.push_back(pair);
    }
  });
}

}  // namespace

Correction::Correction(const Discretisation& discretisation, const FarPart& far,
                       const ModeKernel& kernel, Stencils& stencils, NearPart& near,
                       const Context& context)
    : spacing_(far.parameters.spacing) {
  const int64_t vertices = discretisation.components[0].size;
  std::optional<ConstantModes> constants;
  far.processes.collectively([&] {
    MomentLists lists = std::move(near.removed);
    constants.emplace(discretisation, far);
    for (const MomentList& list : lists) {
      for (const auto& [row, column, moments] : list.pairs) {
        constants->add_entry(row, column, -moments[0], -moments[1]);
        constants->add_entry(column, row, -moments[0], -moments[1]);
      }
    }
    std::erase_if(near.own_unknowns, [&](int32_t unknown) { return unknown >= vertices; });
    const CloseVertices close(discretisation, far.parameters);
    const MomentKernels kernels(far.parameters, kernel,
                                longest_offset(discretisation, far.parameters, stencils), context);
    subtract_far_part(far.parameters, kernels, close, discretisation.images, near.own_unknowns,
                      stencils, lists, context);
    stencils.release();
    Progress progress(context, "correction");
    add_up(
        vertices, lists,
        [&](int32_t image, const PairMoments& pair) {
          return close.holds(discretisation.images[image], pair.row, pair.column);
        },
        [&] { progress.report(0); });
    for (int32_t row = 0; row < vertices; ++row)
      for (int64_t at = row_starts_[row]; at < row_starts_[row + 1]; ++at)
        constants->add_entry(row, entries_[at].column, entries_[at].of[0], entries_[at].of[1]);
  });

  const std::span<const ConstantModes::RowSums> diagonal = constants->find_diagonal(context);
  for (int64_t row = 0; row < vertices && far.processes.rank() == 0; ++row)
    for (int j = 0; j < moment_count; ++j)
      entries_[row_starts_[row]].of[j] += static_cast<float>(diagonal[row][j]);
}

void Correction::add_up(int64_t vertices, const MomentLists& lists,
                        const std::function<bool(int32_t, const PairMoments&)>& wanted,
                        const Poll& poll) {
  const auto for_each_entry = [&](const auto& visit) {
    for (int32_t vertex = 0; vertex < vertices; ++vertex) visit(vertex, CorrectionEntry{vertex});
    for (const MomentList& list : lists) {
      poll();
      for (const PairMoments& pair : list.pairs) {
        if (!wanted(list.image, pair)) continue;
        visit(pair.row, CorrectionEntry{pair.column, pair.moments});
        visit(pair.column, CorrectionEntry{pair.row, pair.moments});
      }
    }
  };
  std::vector<int64_t> next(vertices + 1);
  for_each_entry([&](int32_t row, const CorrectionEntry&) { ++next[row + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  grow_polled(entries_, next.back(), poll);
  for_each_entry([&](int32_t row, const CorrectionEntry& entry) { entries_[next[row]++] = entry; });

  // Entries at one place merge into the first of them.
  std::vector<int64_t> place_of(vertices, -1);
  int64_t merged = 0;
  for (int64_t row = 0, at = 0; row < vertices; ++row) {
    poll();
    for (; at < next[row]; ++at) {
      const CorrectionEntry entry = entries_[at];
      int64_t& place = place_of[entry.column];
      if (place < row_starts_.back()) entries_[place = merged++] = {entry.column};
      for (int j = 0; j < moment_count; ++j) entries_[place].of[j] += entry.of[j];
    }
    row_starts_.push_back(merged);
  }
  std::vector<CorrectionEntry> fitted;
  grow_polled(fitted, merged, poll);
  std::copy_n(entries_.begin(), merged, fitted.begin());
  entries_ = std::move(fitted);
  poll();
}

void Correction::apply(const FilteredPast* past, int sources, int64_t first, int64_t end,
                       std::span<double> sums) const {
  const int64_t unknowns = std::ssize(sums) / sources;
  std::array<double, most_sources_at_once> products{};
  for (int64_t row = first; row < end; ++row) {
    multiply_correction(
        {entries_.begin() + row_starts_[row], entries_.begin() + row_starts_[row + 1]}, past,
        sources, products.data());
    for (int source = 0; source < sources; ++source)
      sums[source * unknowns + row] += spacing_ * products[source];
  }
}

}  // namespace tdbem
