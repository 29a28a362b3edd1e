// Sources that are known only by their values: these are taken at fixed points in every step.
#include <algorithm>
#include <cmath>

#include "formulation/surface_rule.hpp"
#include "mesh/polygon.hpp"
#include "quadrature/gauss.hpp"
#include "sources/signal_check.hpp"
#include "sources/source_load.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// A callback is asked at the points of this rule, on pieces of at most a quarter of the shortest
/// wave that the problem resolves. Such a wave is then integrated to about 1e-7.
constexpr int piece_degree = 7;
constexpr double pieces_per_wave = 4;

/// Points on the surface, each with its element.
struct Sites {
  std::vector<SurfacePoint> points;
  std::vector<const Element*> elements;

  [[nodiscard]] std::vector<double> positions() const {
    std::vector<Vec3> all;
    all.reserve(points.size());
    for (const SurfacePoint& point : points) all.push_back(point.position);
    return coordinates_of(all);
  }

  [[nodiscard]] std::vector<double> normals() const {
    std::vector<Vec3> all;
    all.reserve(elements.size());
    for (const Element* element : elements) all.push_back(element->normal);
    return coordinates_of(all);
  }

  [[nodiscard]] std::vector<int64_t> faces() const {
    std::vector<int64_t> all;
    all.reserve(elements.size());
    for (const Element* element : elements) all.push_back(element->face);
    return all;
  }
};

/// Gives one value for each site at a time.
using Sampler = std::function<void(double, std::span<double>)>;

/// The terms of a Datum. Those that a source lacks are empty.
struct Samplers {
  Sampler pressure;  ///< f - u
  Sampler flux;      ///< ∂u/∂n
  Sampler velocity;  ///< v
};

class SampledLoad final : public SourceLoad {
 public:
  /// Means over a step are taken on `parts` parts of it.
  SampledLoad(const Discretisation& discretisation, Sites sites, Samplers samplers, int64_t parts)
      : discretisation_(discretisation),
        sites_(std::move(sites)),
        samplers_(std::move(samplers)),
        parts_(parts),
        values_(sites_.points.size()) {
    for (const Element* element : sites_.elements)
      if (samplers_.velocity) require_movable(discretisation, element->face);
  }

  void add_moments(const Context& context, Datum datum, Space space, int64_t first_step,
                   int64_t steps, std::span<double> moments) override {
    const Problem& problem = discretisation_.problem;
    const int64_t rows = discretisation_.size(space);
    const bool is_flux = datum == Datum::mean_flux || datum == Datum::flux_jump;
    const Sampler& plain = is_flux ? samplers_.flux : samplers_.pressure;
    const bool moves = is_flux && samplers_.velocity;
    if (!moves && (!plain || datum == Datum::flux_jump)) return;
    const double to_flux = problem.fluid_density / problem.time_step();
    if (moves) sample(samplers_.velocity, first_step, 0);
    Progress progress(context, "source");
    const auto begun = std::chrono::steady_clock::now();
    std::vector<double> sums(values_.size());
    for (int64_t k = 0; k < steps; ++k) {
      std::ranges::fill(sums, 0.0);
      if (moves) {
        add_values(-to_flux, sums);
        sample(samplers_.velocity, first_step + k + 1, 0);
        add_values(to_flux, sums);
        for (size_t i = 0; i < sums.size(); ++i) {
          const Wall& wall = discretisation_.walls[sites_.elements[i]->face];
          sums[i] *= datum == Datum::mean_flux ? wall.motion_in_flux : wall.motion_in_jump;
        }
      } else if (datum == Datum::pressure) {
        sample(plain, first_step + k, 0);
        add_values(1, sums);
      } else {
        add_mean(plain, first_step + k, sums);
      }
      test(sums, space, moments.subspan(k * rows, rows));
      // The solver reports between its calls; only a slow callback needs a stage of its own.
      if (std::chrono::steady_clock::now() - begun > std::chrono::milliseconds(250))
        progress.report(static_cast<double>(k + 1) / static_cast<double>(steps));
    }
  }

  void warn_if_early(const Context& context) {
    check_start(context, discretisation_, [&](double time) {
      (samplers_.pressure ? samplers_.pressure : samplers_.velocity)(time, values_);
      const auto [lowest, highest] = std::ranges::minmax(values_);
      return std::max(-lowest, highest);
    });
  }

 private:
  void sample(const Sampler& sampler, int64_t step, double share) {
    sampler((static_cast<double>(step) + share) * discretisation_.problem.time_step(), values_);
  }

  void add_values(double factor, std::span<double> sums) const {
    for (size_t i = 0; i < sums.size(); ++i) sums[i] += factor * values_[i];
  }

  void add_mean(const Sampler& sampler, int64_t step, std::span<double> sums) {
    const auto parts = static_cast<double>(parts_);
    for (int64_t part = 0; part < parts_; ++part)
      for (int i = 0; i < time_rule_.size(); ++i) {
        sample(sampler, step, (static_cast<double>(part) + time_rule_.nodes[i]) / parts);
        add_values(time_rule_.weights[i] / parts, sums);
      }
  }

  /// Adds the integrals of a function, given at the sites, against the shape functions.
  void test(std::span<const double> function, Space space, std::span<double> moments) const {
    for (size_t i = 0; i < function.size(); ++i) {
      const std::span<const int32_t> dofs = sites_.elements[i]->dofs(space);
      for (size_t shape = 0; shape < dofs.size(); ++shape)
        moments[dofs[shape]] += sites_.points[i].weight_of(space, shape) * function[i];
    }
  }

  const Discretisation& discretisation_;
  const LineRule& time_rule_ = gauss_legendre(3);
  Sites sites_;
  Samplers samplers_;
  int64_t parts_;
  std::vector<double> values_;
};

Sites quadrature_sites(const Discretisation& discretisation) {
  const Problem& problem = discretisation.problem;
  const double longest = problem.speed / (problem.highest_frequency() * pieces_per_wave);
  const auto too_large = [&](const Triangle& piece) { return longest_side(piece) > longest; };
  const SimplexRule& rule = triangle_rule(piece_degree);
  Sites sites;
  for (const Element& element : discretisation.elements) {
    const std::vector<SurfacePoint> points = adapted_rule(element, {}, rule, too_large);
    sites.points.insert(sites.points.end(), points.begin(), points.end());
    sites.elements.resize(sites.points.size(), &element);
  }
  return sites;
}

/// One site on each element: exact for data that are constant on it.
Sites centre_sites(const Discretisation& discretisation) {
  Sites sites;
  for (const Element& element : discretisation.elements) {
    sites.points.push_back({centroid(element.corners), element.area, {1. / 3, 1. / 3, 1. / 3}});
    sites.elements.push_back(&element);
  }
  return sites;
}

/// Puts the sampler of prescribed data in its place, if the boundary condition takes them.
Samplers surface_samplers(const Problem& problem, tdbem_quantity quantity, Sampler sampler) {
  const bool soft = problem.boundary == Boundary::soft;
  require_fitting_boundary(soft, quantity);
  Samplers samplers;
  (soft ? samplers.pressure : samplers.velocity) = std::move(sampler);
  return samplers;
}

std::unique_ptr<SourceLoad> checked_load(const Context& context,
                                         const Discretisation& discretisation, Sites sites,
                                         Samplers samplers, int64_t parts = 1) {
  auto load =
      std::make_unique<SampledLoad>(discretisation, std::move(sites), std::move(samplers), parts);
  load->warn_if_early(context);
  return load;
}

}  // namespace

std::unique_ptr<SourceLoad> make_load(const Context& context, const Discretisation& discretisation,
                                      const WaveCallback& source) {
  Sites sites = quadrature_sites(discretisation);
  const auto xyz = std::make_shared<const std::vector<double>>(sites.positions());
  Samplers samplers;
  samplers.pressure = [&source, xyz](double time, std::span<double> values) {
    source.evaluate(time, *xyz, values, {});
    for (double& value : values) value = -value;
  };
  if (discretisation.problem.boundary != Boundary::soft)
    samplers.flux = [&source, xyz, normals = sites.normals(),
                     gradients = std::vector<double>(xyz->size())](
                        double time, std::span<double> values) mutable {
      source.evaluate(time, *xyz, values, gradients);
      std::ranges::fill(values, 0.0);
      for (size_t i = 0; i < normals.size(); ++i) values[i / 3] += normals[i] * gradients[i];
    };
  return checked_load(context, discretisation, std::move(sites), std::move(samplers));
}

std::unique_ptr<SourceLoad> make_load(const Context& context, const Discretisation& discretisation,
                                      const SurfaceSignal& source) {
  if (source.quantity == TDBEM_QUANTITY_VELOCITY)
    return make_motion_load(context, discretisation, source);
  const Problem& problem = discretisation.problem;
  Samplers samplers =
      surface_samplers(problem, source.quantity, [&source](double time, std::span<double> values) {
        std::ranges::fill(values, source.signal->at(time));
      });
  const double interval = check_signal(context, discretisation, *source.signal, 0);
  return std::make_unique<SampledLoad>(discretisation, centre_sites(discretisation),
                                       std::move(samplers),
                                       parts_of_step(problem.time_step(), interval));
}

std::unique_ptr<SourceLoad> make_load(const Context& context, const Discretisation& discretisation,
                                      const SurfaceCallback& source) {
  Sites sites = quadrature_sites(discretisation);
  Sampler sampler = [&source, xyz = sites.positions(), normals = sites.normals(),
                     faces = sites.faces()](double time, std::span<double> values) {
    source.evaluate(time, xyz, normals, faces, values);
  };
  return checked_load(
      context, discretisation, std::move(sites),
      surface_samplers(discretisation.problem, source.quantity, std::move(sampler)));
}

std::unique_ptr<SourceLoad> make_load(const Context& context, const Discretisation& discretisation,
                                      const SurfaceArray& source) {
  const Problem& problem = discretisation.problem;
  if (source.faces != problem.mesh->face_count())
    fail(TDBEM_ERROR_ARGUMENT, "the source's array has values for ", source.faces,
         " faces, but the mesh has ", problem.mesh->face_count());
  Sites sites = centre_sites(discretisation);
  Sampler sampler = [&source, faces = sites.faces()](double time, std::span<double> values) {
    source.evaluate(time, faces, values);
  };
  return checked_load(context, discretisation, std::move(sites),
                      surface_samplers(problem, source.quantity, std::move(sampler)),
                      parts_of_step(problem.time_step(), source.interval));
}

}  // namespace tdbem
