#include "integration/pyramid_quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "integration/pyramid_survey.hpp"

namespace tdbem::pyramids {
namespace {

/// A box is split if a singularity is nearer. At this nearness each further Gauss point still gains
/// a factor of 4, so that the difference of two rules exceeds the error of the finer.
constexpr double greatest_nearness = 0.8;

/// A split leaves the singularity at least this share of the interval.
constexpr double least_share = 0.25;

/// The part of the tolerance that the estimates may use up. The rest is a margin.
constexpr double usable_share = 0.5;

/// The orders come from bounds: of the box's integral, and of the convergence along its worst edge.
/// Errors are about this share of what those predict. It affects the speed alone, and is the best
/// value for random pairs and for spheres.
constexpr double optimism = 1e-2;

/// The relative rounding error of a sum over a box: the root of its ten thousand terms, in ulps. It
/// matters for the dipoles of slivers, which are far larger than their scale.
constexpr double summation_noise = 2e-14;

/// A box whose rules still differ after so many raises of their order is split.
constexpr int most_raises = 4;

/// The bound on the work for one radius, in points of 1/r: a few tenths of a second. Polygons with
/// many corners get more for each of their cells.
constexpr int64_t work_limit = 400'000'000;
constexpr int64_t work_limit_per_cell = 1'000'000;

/// What surveying a box costs, in the same terms.
constexpr int64_t survey_work = 1000;

/// The points in ξ that integrate a polynomial over r exactly, with the Jacobian.
int exact_xi_points(const CellShape& shape, int degree) {
  return gauss_points(degree + shape.singular - 2 + shape.regular_dimension() -
                      absorbed_xi_power(shape));
}

}  // namespace

const CellRule& FixedQuadrature::rule_for(const CellShape& shape) {
  constexpr size_t base = 5;
  size_t index = static_cast<size_t>(shape.stretch);
  for (const int digit : {shape.singular, shape.regular, shape.x_dimension, shape.y_dimension})
    index = index * base + digit;
  if (index >= rules_.size()) rules_.resize(index + 1);
  if (!rules_[index]) {
    PointCounts counts;
    counts.axes.fill(gauss_points(order_));
    counts.xi = exact_xi_points(shape, order_);
    // The cut-off is what limits the accuracy, and most along the first axis: for order 5 on
    // spheres one more point there halves the largest error.
    if (shape.stretch != Stretch::whole) ++counts.axes[std::max(shape.singular - 1, 0)];
    auto rule = std::make_unique<CellRule>();
    maker_.make(shape, axes_of(shape), {}, counts, *rule);
    rules_[index] = std::move(rule);
  }
  return *rules_[index];
}

void FixedQuadrature::integrate(const FacePairs& pairs, std::span<const Hull> hulls,
                                HullIntegrand& integrand) {
  sums_.resize(integrand.form().count);
  for (size_t hull = 0; hull < hulls.size(); ++hull) {
    cells_.clear();
    add_product_cells(pairs, hulls[hull], cells_);
    for (const Cell& cell : cells_) {
      const CellRule& rule = rule_for(cell.shape);
      integrand.sum(cell, rule, sums_);
      integrand.accept(hull, cell, rule, sums_);
    }
  }
}

/// The integration for one radius.
class AdaptiveQuadrature::Run {
 public:
  Run(AdaptiveQuadrature& owner, double radius, HullIntegrand& integrand)
      : owner_(owner),
        integrand_(integrand),
        form_(integrand.form()),
        radius_(radius),
        sharers_(2 * static_cast<double>(owner.cells_.size())),
        work_left_(work_limit + work_limit_per_cell * std::ssize(owner.cells_)) {
    owner_.coarse_.resize(form_.count);
    owner_.fine_.resize(form_.count);
  }

  [[nodiscard]] double error() const { return error_; }

  /// False if the work ran out.
  bool integrate(size_t hull, const Cell& cell) {
    hull_ = hull;
    cell_ = &cell;
    axes_ = axes_of(cell.shape);
    std::vector<Box>& boxes = owner_.boxes_;
    boxes.assign(1, Box{});
    while (!boxes.empty() && work_left_ > 0) {
      const Box box = boxes.back();
      boxes.pop_back();
      work_left_ -= survey_work;
      const Survey survey = survey_box(cell, axes_, box, radius_);
      if (!try_box(box, survey)) split(box, survey);
    }
    return boxes.empty();
  }

 private:
  /// The error that the next box may have. However many boxes come, some is left for each.
  [[nodiscard]] double allowance() const {
    return (usable_share * owner_.tolerance_ - error_) / sharers_;
  }

  /// A bound of the integrals over the box, as a share of their scales.
  [[nodiscard]] double magnitude(const Survey& survey) const {
    const CellShape& shape = cell_->shape;
    double volume = survey.volume;
    if (shape.singular > 0) {
      const int power = std::max(shape.regular_dimension() + 1 - form_.pole, 1);
      volume *= integer_power(std::min(radius_ / survey.least, 1.0), power) / power;
    }
    return volume * integrand_.peak(survey.least, survey.greatest);
  }

  /// The degree of the polynomial factors along an axis, without those in the rule's weight.
  [[nodiscard]] int polynomial_degree(int k, const Box& box) const {
    const Axis& axis = axes_[k];
    int degree = form_.weight_degree;
    if (axis.part == Axis::Part::singular) return degree;
    degree += form_.radial_degree;
    if (box[k].low > 0) degree += axis.beta;
    if (box[k].high < 1) degree += axis.alpha;
    if (cell_->shape.stretch == Stretch::whole) return degree;
    // The Jacobian in η, and its integral up to η*.
    const int jacobian = cell_->shape.regular_dimension() - 1;
    return degree + (k == eta_axis ? jacobian - axis.alpha - axis.beta : jacobian + 1);
  }

  /// The points that should reduce the error by the factor exp(-gain).
  [[nodiscard]] PointCounts choose_points(const Box& box, const Survey& survey, double gain) const {
    PointCounts counts;
    for (int k = 0; k < cell_axes; ++k) {
      const int degree = polynomial_degree(k, box);
      const double analytic = gain > 0 ? gain / survey.obstacles[k].convergence_rate() : 0;
      const int points = axes_[k].part == Axis::Part::singular
                             ? gauss_points(degree)
                             : static_cast<int>(std::ceil((analytic + degree / 2.0) / 2));
      counts.axes[k] = std::max(points, form_.least_points);
    }
    counts.xi = std::max(exact_xi_points(cell_->shape, form_.radial_degree + form_.weight_degree),
                         form_.least_points);
    return counts;
  }

  void sum(const Box& box, const PointCounts& counts) {
    owner_.maker_.make(cell_->shape, axes_, box, counts, owner_.rule_);
    std::swap(owner_.coarse_, owner_.fine_);
    integrand_.sum(*cell_, owner_.rule_, owner_.fine_);
    work_left_ -= form_.cost * owner_.rule_.size();
  }

  /// Of the last two sums, beyond their rounding. It is NaN if any of them is.
  [[nodiscard]] double difference() const {
    const std::span<const double> scales = integrand_.scales();
    double largest = 0;
    double size = 0;
    for (int i = 0; i < form_.count; ++i) {
      const double share = std::abs(owner_.fine_[i] - owner_.coarse_[i]) / scales[i];
      if (std::isnan(share)) return share;
      largest = std::max(largest, share);
      size = std::max(size, std::abs(owner_.fine_[i]) / scales[i]);
    }
    return std::max(largest - summation_noise * size, 0.0);
  }

  void accept(double error) {
    integrand_.accept(hull_, *cell_, owner_.rule_, owner_.fine_);
    error_ += error;
    ++sharers_;
  }

  [[nodiscard]] static int worst_axis(const Survey& survey) {
    const auto& obstacles = survey.obstacles;
    return static_cast<int>(std::ranges::max_element(obstacles, {}, &Obstacle::nearness) -
                            obstacles.begin());
  }

  /// Integrates over the box, unless it must be split.
  bool try_box(const Box& box, const Survey& survey) {
    const double size = magnitude(survey);
    if (size <= allowance()) {
      sum(box, choose_points(box, survey, 0));
      accept(size);
      return true;
    }
    if (survey.obstacles[worst_axis(survey)].nearness > greatest_nearness || !std::isfinite(size))
      return false;
    PointCounts counts = choose_points(box, survey, std::log(optimism * size / allowance()));
    sum(box, counts);
    for (int raises = 0; raises < most_raises; ++raises) {
      for (int k = 0; k < cell_axes; ++k) {
        if (axes_[k].part != Axis::Part::singular) ++counts.axes[k];
      }
      sum(box, counts);
      if (const double error = difference(); error <= allowance()) {
        accept(error);
        return true;
      }
    }
    return false;
  }

  void split(const Box& box, const Survey& survey) {
    const int axis = worst_axis(survey);
    const double cut =
        box[axis].at(std::clamp(survey.obstacles[axis].position, least_share, 1 - least_share));
    owner_.boxes_.push_back(box);
    owner_.boxes_.back()[axis].high = cut;
    owner_.boxes_.push_back(box);
    owner_.boxes_.back()[axis].low = cut;
  }

  AdaptiveQuadrature& owner_;
  HullIntegrand& integrand_;
  HullIntegrand::Form form_;
  double radius_;
  double error_ = 0;
  double sharers_;
  int64_t work_left_;
  size_t hull_ = 0;
  const Cell* cell_ = nullptr;
  Axes axes_;
};

double AdaptiveQuadrature::integrate(const FacePairs& pairs, std::span<const Hull> hulls,
                                     double radius, HullIntegrand& integrand) {
  cells_.clear();
  hull_ends_.clear();
  for (const Hull& hull : hulls) {
    add_simplex_cells(pairs, hull, cells_);
    hull_ends_.push_back(cells_.size());
  }
  Run run(*this, radius, integrand);
  size_t cell = 0;
  for (size_t hull = 0; hull < hulls.size(); ++hull) {
    for (; cell < hull_ends_[hull]; ++cell) {
      if (!run.integrate(hull, cells_[cell])) return std::numeric_limits<double>::infinity();
    }
  }
  // Closing a gap moves the panels, which matters only if both are not much wider than rounding.
  return run.error() + pairs.closed_gap() / std::max(pairs.x().width(), pairs.y().width());
}

}  // namespace tdbem::pyramids
