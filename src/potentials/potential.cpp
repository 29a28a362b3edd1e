#include "potentials/potential.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "support/error.hpp"

namespace tdbem {
namespace {

/// A triangle of an element, begun at its longest side.
struct Patch {
  Triangle corners;
  const Element* element = nullptr;
  int turns = 0;  ///< Its corner i is the element's corner i + turns, if that is a triangle.
  double size = 0;
};

/// Triangles of like size come together, since a block takes as long as its largest.
std::vector<Patch> patches_of(const Discretisation& discretisation) {
  std::vector<Patch> patches;
  for (const Element& element : discretisation.elements)
    for (const Triangle& corners : triangles_of(element)) {
      Patch patch{corners, &element, 0, 0};
      for (int i = 0; i < 3; ++i) {
        const double side = norm(corners[(i + 1) % 3] - corners[i]);
        if (side > patch.size) patch = {corners, &element, i, side};
      }
      std::rotate(patch.corners.begin(), patch.corners.begin() + patch.turns, patch.corners.end());
      patches.push_back(patch);
    }
  const double unit = discretisation.problem.panel_size;
  std::ranges::stable_sort(patches, {},
                           [&](const Patch& patch) { return std::ilogb(patch.size / unit); });
  return patches;
}

void place(const Triangle& corners, double step_length, TriangleBlock& block, int lane) {
  const Vec3 base = (corners[1] - corners[0]) / step_length;
  const Vec3 apex = (corners[2] - corners[0]) / step_length;
  const Vec3 x_axis = normalised(base);
  // Twice, so that the frame of a sliver is orthogonal too.
  const Vec3 y_axis = normalised(cross(cross(x_axis, apex), x_axis));
  const auto set = [lane](TriangleBlock::Vectors& vectors, const Vec3& vector) {
    vectors[0][lane] = vector.x;
    vectors[1][lane] = vector.y;
    vectors[2][lane] = vector.z;
  };
  set(block.origin, corners[0]);
  set(block.x_axis, x_axis);
  set(block.y_axis, y_axis);
  set(block.normal, cross(x_axis, y_axis));
  block.base[lane] = norm(base);
  block.apex_x[lane] = dot(apex, x_axis);
  block.apex_y[lane] = dot(apex, y_axis);
  block.corners[lane] = corners;
}

/// The coefficients of 1, σ and σ².
using Quadratic = std::array<double, 3>;

/// The function, or its mean over the step before each time.
std::vector<Quadratic> sampled_pieces(TimeFunction function, Sampling sampling) {
  std::vector<Quadratic> pieces;
  if (sampling == Sampling::step_mean) function.pieces.emplace_back();
  LinearPiece before;
  for (const LinearPiece& now : function.pieces) {
    pieces.push_back(sampling == Sampling::instant
                         ? Quadratic{now.start, now.slope, 0}
                         : Quadratic{before.start + before.slope / 2, now.start - before.start,
                                     (now.slope - before.slope) / 2});
    before = now;
  }
  return pieces;
}

/// A segment's length must fit its type, and no machine holds the operator for a step so short.
constexpr double most_shells = 1e8;

}  // namespace

bool has_step_means(const Problem& problem) {
  return !problem.is_all_soft() || problem.time_basis() == TimeBasis::box;
}

Potential::Potential(const Discretisation& discretisation, Sampling sampling,
                     const std::vector<bool>& faces)
    : unknowns_(discretisation.unknowns()) {
  const double step_length = discretisation.problem.step_length();
  std::vector<Patch> patches = patches_of(discretisation);
  if (!faces.empty())
    std::erase_if(patches, [&](const Patch& patch) { return !faces[patch.element->face]; });
  triangles_ = std::ssize(patches);
  blocks_.resize((triangles_ + TriangleBlock::size - 1) / TriangleBlock::size);
  for (int64_t t = 0; t < std::ssize(blocks_) * TriangleBlock::size; ++t) {
    const Patch& patch = patches[std::min(t, triangles_ - 1)];
    if (patch.size > most_shells * step_length)
      fail(TDBEM_ERROR_ARGUMENT, "the time step is too short: a wave needs ",
           patch.size / step_length, " steps to cross face ", patch.element->face);
    place(patch.corners, step_length, blocks_[t / TriangleBlock::size], t % TriangleBlock::size);
  }

  for (const Component& component : discretisation.components)
    if (component.space == Space::p1) layout_.shapes = 3;
  for (const Component& component : discretisation.components) {
    add_radiator(component, step_length, sampling);
    for (const Patch& patch : patches) {
      const std::span<const int32_t> dofs = patch.element->dofs(component.space);
      for (int shape = 0; shape < layout_.shapes; ++shape)
        radiators_.back().unknowns.push_back(static_cast<int32_t>(component.offset) +
                                             dofs[(shape + patch.turns) % dofs.size()]);
    }
  }
}

void Potential::add_radiator(const Component& component, double step_length, Sampling sampling) {
  const bool dipole = component.layer == Layer::dipole;
  const TimeFunction function =
      component.layer == Layer::single_of_rate ? component.trial.slopes() : component.trial;
  const double scale =
      (component.layer == Layer::single ? step_length : 1) / (4 * std::numbers::pi);
  Radiator& radiator = radiators_.emplace_back();
  const std::vector<Quadratic> pieces = sampled_pieces(function, sampling);
  radiator.pieces = static_cast<int>(pieces.size());
  most_pieces_ = std::max(most_pieces_, radiator.pieces);
  for (int piece = 0; piece < radiator.pieces; ++piece) {
    for (int degree = 0; degree < std::ssize(pieces[piece]); ++degree) {
      if (pieces[piece][degree] == 0) continue;
      const int moment = static_cast<int>(dipole ? Moment::dipole : Moment::single) + degree;
      radiator.terms.push_back({piece, static_cast<Moment>(moment), scale * pieces[piece][degree]});
      layout_.moments = std::max(layout_.moments, moment + 1);
    }
  }
}

/// Gives each unknown one segment of zeros. Shell j of an unknown is then weight origins[unknown] +
/// j.
Filter Potential::lay_out(std::span<const ShellRanges> ranges,
                          std::vector<int64_t>& origins) const {
  constexpr int64_t none = std::numeric_limits<int64_t>::max();
  origins.assign(unknowns_, none);
  std::vector<int64_t> ends(unknowns_, -none);
  for (const Radiator& radiator : radiators_)
    for (int64_t t = 0; t < triangles_; ++t) {
      const ShellRanges& block = ranges[t / TriangleBlock::size];
      const auto first = static_cast<int64_t>(block.first[t % TriangleBlock::size]);
      const auto count = static_cast<int64_t>(block.count[t % TriangleBlock::size]);
      for (int shape = 0; shape < layout_.shapes; ++shape) {
        const int32_t unknown = radiator.unknowns[t * layout_.shapes + shape];
        origins[unknown] = std::min(origins[unknown], first);
        ends[unknown] = std::max(ends[unknown], first + count + radiator.pieces - 1);
      }
    }
  Filter filter;
  filter.segments.reserve(unknowns_);
  int64_t weights = 0;
  for (int32_t unknown = 0; unknown < unknowns_; ++unknown) {
    const int64_t first = origins[unknown];
    if (first == none) continue;
    filter.segments.push_back({first + 1, unknown, static_cast<int32_t>(ends[unknown] - first)});
    origins[unknown] = weights - first;
    weights += ends[unknown] - first;
  }
  filter.weights.assign(weights, 0.0);
  return filter;
}

void Potential::add_block(int64_t block, const ShellRanges& ranges, const double* moments,
                          std::span<const int64_t> origins, double* weights) const {
  const int64_t stride = layout_.stride();
  const int64_t start = block * TriangleBlock::size;
  const int64_t lanes = std::min<int64_t>(TriangleBlock::size, triangles_ - start);
  for (const Radiator& radiator : radiators_)
    for (int64_t lane = 0; lane < lanes; ++lane) {
      const auto first = static_cast<int64_t>(ranges.first[lane]);
      const auto count = static_cast<int64_t>(ranges.count[lane]);
      for (int shape = 0; shape < layout_.shapes; ++shape) {
        const int32_t unknown = radiator.unknowns[(start + lane) * layout_.shapes + shape];
        for (const Term& term : radiator.terms) {
          const double* from = moments + layout_.offset(term.moment, shape) + lane;
          double* to = weights + (origins[unknown] + first + term.piece);
          for (int64_t j = 0; j < count; ++j) to[j] += term.factor * from[j * stride];
        }
      }
    }
}

template <class Target>
Filter Potential::filter(const Target& target) const {
  std::vector<ShellRanges> ranges(blocks_.size());
  target.find_shells(blocks_, ranges);
  std::vector<int64_t> origins;
  Filter result = lay_out(ranges, origins);
  std::vector<double> moments;
  for (int64_t b = 0; b < std::ssize(blocks_); ++b) {
    const auto shells = static_cast<int>(std::ranges::max(ranges[b].count));
    moments.resize(std::max<size_t>(moments.size(), shells * layout_.stride()));
    target.integrate(blocks_[b], ranges[b], shells, layout_, moments.data());
    add_block(b, ranges[b], moments.data(), origins, result.weights.data());
  }
  return result;
}

template Filter Potential::filter(const PointTarget&) const;
template Filter Potential::filter(const FarTarget&) const;

}  // namespace tdbem
