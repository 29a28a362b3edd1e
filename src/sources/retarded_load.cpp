// A plane wave or a point source is one signal, delayed and scaled from place to place. With the
// signal interpolated on a grid in time, each moment is a short filter of the grid's values. So the
// rule on the surface is used once, however fine it is, and the signal once for each time.
#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "formulation/surface_distance.hpp"
#include "formulation/surface_rule.hpp"
#include "quadrature/gauss.hpp"
#include "signals/filter.hpp"
#include "sources/signal_check.hpp"
#include "sources/source_load.hpp"
#include "support/error.hpp"
#include "support/simd_target.hpp"

namespace tdbem {
namespace {

/// The interpolation uses this many grid times, as many before a time as after it.
constexpr int stencil = 8;
constexpr int stencil_before = stencil / 2 - 1;

/// A rule of this degree errs by about 1e-8 on a piece across which the delay changes by one
/// stencil, or whose centre is at three times its longest side from a point source.
constexpr int load_rule_degree = 9;
constexpr double source_clearance = 3;

/// For a rough signal, pieces are cut no finer than any solution could follow.
double finest_piece(const Problem& problem) {
  return std::clamp(problem.step_length(), problem.panel_size / 16, problem.panel_size / 4);
}

/// A point source within this share of the mesh's size lies on the surface.
constexpr double touching_share = 1e-9;

/// The incident wave is amplitude s(t - path / c), with places counted from `origin`.
struct Wave {
  const Signal* signal = nullptr;
  Vec3 origin;
  std::optional<Vec3> direction;  ///< None for a point source at the origin.
  double origin_path = 0;         ///< The path to the origin; all others are counted from it.
  double shortest_path = 0;       ///< To the surface.

  [[nodiscard]] double path(const Vec3& x) const {
    return direction ? dot(*direction, x) : norm(x);
  }

  [[nodiscard]] double amplitude(const Vec3& x) const {
    return direction ? 1 : 1 / (4 * std::numbers::pi * norm(x));
  }

  [[nodiscard]] Vec3 path_gradient(const Vec3& x) const {
    return direction ? *direction : normalised(x);
  }

  /// Whether the path changes across a piece by more than `length`, or the amplitude too much.
  [[nodiscard]] bool varies_on(const Triangle& piece, double length) const {
    if (direction) {
      const auto [low, high] = std::minmax({path(piece[0]), path(piece[1]), path(piece[2])});
      return high - low > length;
    }
    const double distance = norm(piece[0] + piece[1] + piece[2]) / 3;
    return longest_side(piece) > std::min(length, distance / source_clearance);
  }
};

/// What the filters read of the signal, for the step that begins at t.
enum class Reading { value, mean, mean_rate };

/// Weights of the grid times first, first + 1, ... intervals before a step's own.
struct Band {
  int64_t first = 0;
  std::vector<double> weights;

  void add(int64_t from, std::span<const double> values, double factor) {
    if (weights.empty()) first = from;
    if (from < first) weights.insert(weights.begin(), first - from, 0.0);
    first = std::min(first, from);
    weights.resize(std::max(weights.size(), from - first + values.size()), 0.0);
    for (size_t i = 0; i < values.size(); ++i) weights[from - first + i] += factor * values[i];
  }
};

/// A band for each reading. No datum has more than two.
using Bands = std::array<Band, 2>;

/// Lagrange's weights of the nodes 0 ... stencil - 1 at x.
std::array<double, stencil> interpolation_weights(double x) {
  constexpr std::array<double, stencil> scale = {-1. / 5040, 1. / 720, -1. / 240, 1. / 144,
                                                 -1. / 144,  1. / 240, -1. / 720, 1. / 5040};
  std::array<double, stencil> weights = scale;
  double below = 1;
  double above = 1;
  for (int i = 0; i < stencil; ++i) {
    weights[i] *= below;
    weights[stencil - 1 - i] *= above;
    below *= x - i;
    above *= x - (stencil - 1 - i);
  }
  return weights;
}

class RetardedLoad final : public SourceLoad {
 public:
  RetardedLoad(const Context& context, const Discretisation& discretisation, const Wave& wave)
      : discretisation_(discretisation), wave_(wave) {
    const Problem& problem = discretisation.problem;
    const double delay = (wave.origin_path + wave.shortest_path) / problem.speed;
    const double needed = check_signal(context, discretisation, *wave.signal, delay);
    phases_ = parts_of_step(problem.time_step(), needed);
    interval_ = problem.time_step() / static_cast<double>(phases_);
    grid_delay_ = delay - stencil_before * interval_;
    piece_length_ = std::max(stencil * needed * problem.speed, finest_piece(problem));
  }

  void add_moments(const Context& context, Datum datum, Space space, int64_t first_step,
                   int64_t steps, std::span<double> moments) override {
    if (datum == Datum::flux_jump) return;
    const Bank& bank = bank_for(context, datum == Datum::mean_flux, space);
    const SeriesTable table = tabulate(datum, first_step - bank.last_lag, steps + bank.last_lag);
    // Tasks of a million products at least, which are worth a thread.
    const int64_t rows = std::ssize(bank.filters);
    const int64_t group = 8 * (1 + 125000 * rows / (bank.weights * std::max<int64_t>(steps, 8)));
    parallel_for(context.threads(), (rows + group - 1) / group, [&](int64_t task, int) {
      const int64_t first = task * group;
      apply_filters(std::span(bank.filters).subspan(first, std::min(group, rows - first)), table,
                    first_step, steps, &moments[first], rows);
    });
  }

 private:
  /// A filter for each shape function. Its series are the phases of each reading in turn.
  struct Bank {
    std::vector<Filter> filters;
    int64_t last_lag = 0;
    int64_t weights = 0;
  };

  const Bank& bank_for(const Context& context, bool flux, Space space) {
    auto place = banks_.find({flux, space});
    if (place == banks_.end())
      place = banks_.emplace(std::pair(flux, space), make_bank(context, flux, space)).first;
    return place->second;
  }

  [[nodiscard]] Bank make_bank(const Context& context, bool flux, Space space) const {
    simd_target();
    const std::vector<Element>& elements = discretisation_.elements;
    const SimplexRule& rule = triangle_rule(load_rule_degree);
    std::vector<std::array<Bands, 3>> of_element(elements.size());
    parallel_for(context, "source", std::ssize(elements), [&](int64_t e, int) {
      of_element[e] = integrate_element(elements[e], rule, flux, space);
    });
    std::vector<Bands> of_row(discretisation_.size(space));
    for (size_t e = 0; e < elements.size(); ++e) {
      const std::span<const int32_t> dofs = elements[e].dofs(space);
      for (size_t shape = 0; shape < dofs.size(); ++shape)
        for (size_t reading = 0; reading < readings(flux); ++reading) {
          const Band& band = of_element[e][shape][reading];
          of_row[dofs[shape]][reading].add(band.first, band.weights, 1);
        }
    }
    Bank bank;
    for (const Bands& bands : of_row) {
      const Filter& filter = bank.filters.emplace_back(split_into_phases(bands));
      bank.weights += std::ssize(filter.weights);
      for (const Filter::Segment& segment : filter.segments)
        bank.last_lag = std::max(bank.last_lag, segment.lag + segment.count - 1);
    }
    return bank;
  }

  [[nodiscard]] std::array<Bands, 3> integrate_element(const Element& element,
                                                       const SimplexRule& rule, bool flux,
                                                       Space space) const {
    const double speed = discretisation_.problem.speed;
    const auto too_large = [&](const Triangle& piece) {
      return wave_.varies_on(piece, piece_length_);
    };
    std::array<Bands, 3> bands;
    for (const SurfacePoint& point : adapted_rule(element, wave_.origin, rule, too_large)) {
      const Vec3& x = point.position;
      const double later = std::max(0.0, wave_.path(x) - wave_.shortest_path) / (speed * interval_);
      const auto first = static_cast<int64_t>(later);
      const auto weights =
          interpolation_weights(later - static_cast<double>(first) + stencil_before);
      std::array<double, 2> factors = {-wave_.amplitude(x), 0};
      if (flux) {
        const double along_normal = factors[0] * dot(wave_.path_gradient(x), element.normal);
        factors = {along_normal / speed, wave_.direction ? 0 : along_normal / norm(x)};
      }
      for (size_t shape = 0; shape < element.dofs(space).size(); ++shape)
        for (size_t reading = 0; reading < readings(flux); ++reading)
          bands[shape][reading].add(first, weights,
                                    factors[reading] * point.weight_of(space, shape));
    }
    return bands;
  }

  /// The flux of a point source has a part that goes with the signal, beside that of its rate.
  [[nodiscard]] size_t readings(bool flux) const { return flux && !wave_.direction ? 2 : 1; }

  /// Grid time n before a step is phase n % phases_ of the step n / phases_ before it.
  [[nodiscard]] Filter split_into_phases(const Bands& bands) const {
    Filter filter;
    for (int64_t reading = 0; reading < std::ssize(bands); ++reading) {
      const Band& band = bands[reading];
      for (int64_t i = 0; i < std::min(phases_, std::ssize(band.weights)); ++i) {
        const int64_t n = band.first + i;
        Filter::Segment segment{n / phases_, static_cast<int32_t>(reading * phases_ + n % phases_),
                                0};
        for (int64_t j = i; j < std::ssize(band.weights); j += phases_, ++segment.count)
          filter.weights.push_back(band.weights[j]);
        filter.segments.push_back(segment);
      }
    }
    return filter;
  }

  [[nodiscard]] SeriesTable tabulate(Datum datum, int64_t first_step, int64_t steps) const {
    const bool flux = datum == Datum::mean_flux;
    const Reading own = datum == Datum::pressure ? Reading::value : Reading::mean;
    const auto count = static_cast<int64_t>(readings(flux));
    SeriesTable table(count * phases_, first_step, steps);
    for (int64_t index = 0; index < count; ++index) {
      const std::vector<double> values = read(flux && index == 0 ? Reading::mean_rate : own,
                                              (first_step - 1) * phases_ + 1, steps * phases_);
      for (int64_t phase = 0; phase < phases_; ++phase)
        for (int64_t k = 0; k < steps; ++k)
          table.series(index * phases_ + phase)[k] = values[(k + 1) * phases_ - 1 - phase];
    }
    return table;
  }

  /// A reading at `count` grid times from number `first` on.
  [[nodiscard]] std::vector<double> read(Reading reading, int64_t first, int64_t count) const {
    const LineRule& rule = gauss_legendre(3);
    const auto signal = [&](int64_t n, double share) {
      return wave_.signal->at((static_cast<double>(first + n) + share) * interval_ - grid_delay_);
    };
    std::vector<double> values(reading == Reading::value ? count : count + phases_, 0.0);
    for (int64_t n = 0; n < std::ssize(values); ++n) {
      if (reading != Reading::mean) {
        values[n] = signal(n, 0);
        continue;
      }
      for (int i = 0; i < rule.size(); ++i)
        values[n] += rule.weights[i] * signal(n, rule.nodes[i]) / static_cast<double>(phases_);
    }
    for (int64_t n = 0; n < count; ++n) {
      if (reading == Reading::mean_rate)
        values[n] = (values[n + phases_] - values[n]) / discretisation_.problem.time_step();
      if (reading == Reading::mean)
        for (int64_t part = 1; part < phases_; ++part) values[n] += values[n + part];
    }
    return values;
  }

  const Discretisation& discretisation_;
  Wave wave_;
  int64_t phases_ = 1;     ///< Grid times in a step.
  double interval_ = 0;    ///< Between grid times.
  double grid_delay_ = 0;  ///< Grid time n is n interval_ - grid_delay_, in the signal's own time.
  double piece_length_ = 0;
  std::map<std::pair<bool, Space>, Bank> banks_;
};

}  // namespace

std::unique_ptr<SourceLoad> make_load(const Context& context, const Discretisation& discretisation,
                                      const PlaneWave& source) {
  const Vec3 origin = discretisation.elements.front().corners.front();
  Wave wave{source.signal.get(), origin, source.direction, dot(source.direction, origin), 0};
  for (const Element& element : discretisation.elements)
    for (const Vec3& corner : element.corners)
      wave.shortest_path = std::min(wave.shortest_path, wave.path(corner - origin));
  return std::make_unique<RetardedLoad>(context, discretisation, wave);
}

std::unique_ptr<SourceLoad> make_load(const Context& context, const Discretisation& discretisation,
                                      const PointSource& source) {
  const Box box = bounding_box(discretisation);
  check_within_reach(source.position, discretisation.problem, "the point source");
  const double touching = touching_share * box.diagonal() + rounding_distance(box);
  Wave wave{source.signal.get(), source.position, std::nullopt, 0, Box::far};
  for (const Element& element : discretisation.elements) {
    wave.shortest_path = std::min(wave.shortest_path, distance_to(element, source.position));
    if (wave.shortest_path <= touching)
      fail(TDBEM_ERROR_ARGUMENT, "the point source at ", source.position,
           " lies on the surface, on face ", element.face,
           ", where its wave is infinite: move it into the fluid");
  }
  return std::make_unique<RetardedLoad>(context, discretisation, wave);
}

}  // namespace tdbem
