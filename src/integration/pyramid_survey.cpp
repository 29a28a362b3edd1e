#include "integration/pyramid_survey.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace tdbem::pyramids {
namespace {

constexpr int outer_corners = 1 << outer_axes;
constexpr int box_corners = 1 << cell_axes;

/// The segment a + η step, in z = x - y.
struct Ray {
  Vec3 a;
  Vec3 step;

  [[nodiscard]] double room(double radius) const {
    return std::max(radius * radius - dot(a, a), 0.0);
  }

  [[nodiscard]] double discriminant(double radius) const {
    return dot(a, step) * dot(a, step) + dot(step, step) * room(radius);
  }

  /// η*, given the discriminant's root. The ray leads outwards but for rounding.
  [[nodiscard]] double crossing(double radius, double root) const {
    const double divisor = root + std::abs(dot(a, step));
    return divisor > room(radius) ? room(radius) / divisor : 1;
  }
};

/// The rays at the corners of the outer box: bit k of the index tells the end of axis k.
std::array<Ray, outer_corners> corner_rays(const Cell& cell, const Axes& axes, const Box& box) {
  const auto z = [&](int corner) { return cell.corners[corner].x - cell.corners[corner].y; };
  std::array<Ray, outer_corners> rays;
  rays.fill({z(cell.shape.singular), z(cell.shape.base_start()) - z(cell.shape.singular)});
  for (int c = 0; c < outer_axes; ++c) {
    if (!axes[c].moves_z()) continue;
    std::array<std::array<double, 2>, outer_axes> ends{};
    for (int k = 0; k < outer_axes; ++k)
      ends[k] = {axes[k].factor(c, box[k].low), axes[k].factor(c, box[k].high)};
    const Vec3 edge = z(axes[c].to) - z(axes[c].from);
    const bool in_base = axes[c].part == Axis::Part::base;
    for (int i = 0; i < outer_corners; ++i) {
      const Vec3 shift = (ends[0][i & 1] * ends[1][(i >> 1) & 1] * ends[2][i >> 2]) * edge;
      rays[i].step += in_base ? shift : -shift;
      if (!in_base) rays[i].a += shift;
    }
  }
  return rays;
}

/// Calls `visit(axis, low corner, high corner)` for each edge of a cube along an axis that moves z.
template <class Visit>
void for_each_edge(const Axes& axes, int dimension, const Visit& visit) {
  for (int axis = 0; axis < dimension; ++axis) {
    if (!axes[axis].moves_z()) continue;
    const int bit = 1 << axis;
    for (int k = 0; k < 1 << (dimension - 1); ++k) {
      const int low = ((k & -bit) << 1) | (k & (bit - 1));
      visit(axis, low, low | bit);
    }
  }
}

/// The nearness of a quadratic's zeros, from its square roots at the ends and its middle value.
double nearness_of_zeros(double low_root, double middle, double high_root) {
  if (!(middle > 0 && low_root + high_root > 0)) return 1;
  // On [-1, 1] it is curvature t² + slope t + middle.
  const double slope = (high_root * high_root - low_root * low_root) / 2;
  const double curvature = (high_root * high_root + low_root * low_root) / 2 - middle;
  const double discriminant = slope * slope - 4 * curvature * middle;
  if (discriminant < 0) return 2 * std::sqrt(curvature) / (low_root + high_root);
  return (std::abs(slope) + std::sqrt(discriminant)) / (2 * middle);
}

/// `low` and `high` are the sizes, at an edge's ends, of what vanishes at the singularity.
void note(Obstacle& obstacle, double nearness, double low, double high) {
  if (nearness <= obstacle.nearness) return;
  obstacle = {std::min(nearness, 1.0), low + high > 0 ? low / (low + high) : 0.5};
}

/// The stretch of η on each ray. Notes the singularities of η*.
std::array<Interval, outer_corners> find_stretches(const std::array<Ray, outer_corners>& rays,
                                                   Stretch stretch, const Axes& axes, double radius,
                                                   Survey& survey) {
  std::array<Interval, outer_corners> stretches;
  if (stretch == Stretch::whole) return stretches;
  std::array<double, outer_corners> roots{};
  for (int i = 0; i < outer_corners; ++i) {
    roots[i] = std::sqrt(rays[i].discriminant(radius));
    const double crossing = rays[i].crossing(radius, roots[i]);
    stretches[i] = stretch == Stretch::inside ? Interval{0, crossing} : Interval{crossing, 1};
  }
  for_each_edge(axes, outer_axes, [&](int axis, int low, int high) {
    const Ray middle = {0.5 * (rays[low].a + rays[high].a),
                        0.5 * (rays[low].step + rays[high].step)};
    note(survey.obstacles[axis],
         nearness_of_zeros(roots[low], middle.discriminant(radius), roots[high]), roots[low],
         roots[high]);
  });
  return stretches;
}

/// A bound of the integral of (1 - u)^alpha u^beta, which is sharp if one exponent is 0.
double weighted_length(Interval interval, int alpha, int beta) {
  const auto rising = [](double low, double high, int power) {
    double sum = 0;
    for (int k = 0; k <= power; ++k) sum += integer_power(low, k) * integer_power(high, power - k);
    return sum / (power + 1);
  };
  return (interval.high - interval.low) * rising(interval.low, interval.high, beta) *
         rising(1 - interval.high, 1 - interval.low, alpha);
}

}  // namespace

double Obstacle::convergence_rate() const {
  return std::log((1 + std::sqrt(1 - nearness * nearness)) / nearness);
}

Survey survey_box(const Cell& cell, const Axes& axes, const Box& box, double radius) {
  const CellShape& shape = cell.shape;
  Survey survey;
  const std::array<Ray, outer_corners> rays = corner_rays(cell, axes, box);
  const auto stretches = find_stretches(rays, shape.stretch, axes, radius, survey);

  std::array<Vec3, box_corners> z;
  std::array<double, box_corners> r{};
  Interval etas = {1, 0};
  for (int i = 0; i < outer_corners; ++i) {
    const Interval eta = {stretches[i].at(box[eta_axis].low), stretches[i].at(box[eta_axis].high)};
    z[i] = rays[i].a + (shape.regular > 0 ? eta.low : 1) * rays[i].step;
    z[i + outer_corners] = rays[i].a + eta.high * rays[i].step;
    etas = {std::min(etas.low, eta.low), std::max(etas.high, eta.high)};
  }
  std::ranges::transform(z, r.begin(), norm);
  survey.least = std::ranges::min(r);
  survey.greatest = std::ranges::max(r);
  for_each_edge(axes, cell_axes, [&](int axis, int low, int high) {
    const Vec3 edge = z[high] - z[low];
    const double to_beat = survey.obstacles[axis].nearness * (r[low] + r[high]);
    if (dot(edge, edge) > to_beat * to_beat)
      note(survey.obstacles[axis], norm(edge) / (r[low] + r[high]), r[low], r[high]);
  });

  survey.volume = cell.jacobian;
  for (int k = 0; k < outer_axes; ++k)
    survey.volume *= weighted_length(box[k], axes[k].alpha, axes[k].beta);
  if (shape.regular > 0)
    survey.volume *= weighted_length(etas, shape.regular - 1, shape.base_dimension());
  return survey;
}

}  // namespace tdbem::pyramids
