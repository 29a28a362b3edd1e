#include "response/accuracy/response_error.hpp"

#include "mesh/polygon.hpp"
#include "response/accuracy/difference.hpp"
#include "response/accuracy/problem_mesher.hpp"
#include "response/tail.hpp"

namespace tdbem {
namespace {

/// Of Richardson's estimate.
constexpr double safety = 1.25;

/// The error falls as a power of the edges. Where they are short against the wave, the shape sets
/// that power, and sharp edges lower it. From the second of these many edges to a wavelength down,
/// the wave does, and at the third it is hardly resolved.
constexpr double order_at_sharp_edges = 4.0 / 3;
constexpr double order_of_smooth_shape = 2;
/// With the direct solver, the step adds next to nothing that a low order would have to cover.
constexpr double order_of_smooth_shape_at_frequencies = 2.5;
constexpr double order_of_wave = 2.5;
constexpr double order_of_unresolved_wave = 3.5;
constexpr std::array edges_to_wavelength = {15.0, 5.0, 3.0};
/// Those of creases from 50° to 150°. A rim always has its strips, and then does not lower the
/// order.
constexpr std::array sharp_exponents = {0.55, 0.78};

/// Of the finenesses of two meshes, unless RunPlanner::finer_mesh had to go further.
constexpr double greatest_planned_ratio = 1.66;
constexpr double least_told_ratio = 1.05;

/// Of the whole mesh. A smaller opening may be a flaw that nobody hears.
constexpr double least_heard_rim = 0.1;
/// The usual estimate on square screens, over the faces' width at the rim in units of the screen or
/// of two wavelengths.
constexpr double error_over_rim_width = 2;

/// A comparison differs in the mesh and the step at once, by about 1.5. These make the estimate
/// right to a factor of 2 or 3 for orders from 1 to 3. The first is over that ratio less 1.
constexpr double of_coarser_comparison = 0.5;
constexpr double of_finer_comparison = 1.6;

/// A sweep meets its tolerance at its least certain places, and then takes those samples in too.
constexpr double usual_share_of_tolerance = 0.1;

/// The usual errors of the histories and of interpolating, which refining does not show.
double own_error_of(const Run& run) {
  if (run.plan().is_direct())
    return usual_share_of_tolerance * run.plan().settings.interpolation_error;
  if (run.history == HistoryKind::fast) return 3.5e-3;
  return run.history == HistoryKind::fine ? 1e-3 : 0;
}

/// A part of the error: the difference of two runs, times a factor.
struct ErrorTerm {
  const Run* run = nullptr;
  const Run* other = nullptr;  ///< Null for the run's own end.
  std::function<double(double frequency)> factor;
  double ResponseError::*part = nullptr;
};

std::function<double(double)> constant_factor(double factor) {
  return [factor](double) { return factor; };
}

std::vector<double> exponents_of(const ResponseSettings& settings, const Edges& edges) {
  const MeshPurpose purpose = purpose_of(settings.problem, settings.sources, Box::far);
  return edge_exponents(*settings.problem.mesh, edges, purpose.mirrors, purpose.walls,
                        purpose.is_room);
}

std::function<double(double)> factor_of_meshes(const Run& fine, const Run& coarse) {
  const ResponseSettings& settings = fine.plan().settings;
  const Mesh& mesh = *settings.problem.mesh;
  const bool is_sharp =
      std::ranges::any_of(exponents_of(settings, Edges(mesh)), [](double exponent) {
        return exponent > sharp_exponents[0] && exponent < sharp_exponents[1];
      });
  // A further strip along the sharp edges gains more than the longer edges show.
  const double of_faces = std::sqrt(fine.faces() / coarse.faces());
  double ratio = std::max(coarse.fineness / fine.fineness, is_sharp ? of_faces : 0);
  // Where thin walls have set the edges of the coarser mesh, its fineness says nothing.
  if (ratio > std::pow(of_faces, 2) && ratio > greatest_planned_ratio)
    ratio = std::max(of_faces, least_told_ratio);
  const double crossing = coarse.plan().problem().panel_size / settings.problem.speed;
  const double of_smooth_shape =
      settings.is_direct ? order_of_smooth_shape_at_frequencies : order_of_smooth_shape;
  return [=](double frequency) {
    const auto [many, few, too_few] = edges_to_wavelength;
    const auto share = [&](double from, double to) {
      return std::clamp(std::log(from * crossing * frequency) / std::log(from / to), 0.0, 1.0);
    };
    const double order = std::lerp(is_sharp ? order_at_sharp_edges : of_smooth_shape, order_of_wave,
                                   share(many, few)) +
                         (order_of_unresolved_wave - order_of_wave) * share(few, too_few);
    return safety / (std::pow(ratio, order) - 1);
  };
}

std::vector<ErrorTerm> terms_of(std::span<const Run> runs, size_t index) {
  const Run& run = runs[index];
  std::vector<ErrorTerm> terms = {
      {&run, nullptr, constant_factor(fade_error_over_change), &ResponseError::of_end}};
  if (index + 1 < runs.size() && runs[index + 1].role == Run::Role::comparison) {
    const Run& other = runs[index + 1];
    terms.push_back({&run, &other,
                     constant_factor(other.step() < run.step()
                                         ? of_finer_comparison
                                         : of_coarser_comparison / (other.step() / run.step() - 1)),
                     &ResponseError::of_mesh});
    return terms;
  }
  for (size_t i = index;
       i > 0 && runs[i - 1].fineness > 0 && runs[i - 1].role != Run::Role::comparison; --i) {
    const Run& later = runs[i];
    const Run& earlier = runs[i - 1];
    const bool is_of_step = later.role == Run::Role::shorter_step;
    const auto part = is_of_step ? &ResponseError::of_step : &ResponseError::of_mesh;
    if (std::ranges::count(terms, part, &ErrorTerm::part) > 0) continue;
    const double of_steps = safety * std::pow(run.step(), 2) /
                            (std::pow(earlier.step(), 2) - std::pow(later.step(), 2));
    terms.push_back({&later, &earlier,
                     is_of_step ? constant_factor(of_steps) : factor_of_meshes(later, earlier),
                     part});
  }
  return terms;
}

std::vector<ReceiverKind> kinds_of_results(const Plan& plan, int64_t load_case) {
  const ResponseSettings& settings = plan.settings;
  std::vector kinds = {ReceiverKind::probe, ReceiverKind::direction, ReceiverKind::polar};
  const bool has_targets = !settings.probes.empty() || settings.far_traces() > 0 || settings.axes;
  if (!has_targets ||
      (settings.gives_power && !is_wave(settings.sources[settings.cases[load_case].first])))
    kinds.insert(kinds.end(), {ReceiverKind::sphere, ReceiverKind::force});
  std::erase_if(kinds,
                [&](ReceiverKind kind) { return plan.receivers.traces_of(kind).count == 0; });
  return kinds;
}

/// Adds one source and kind of receiver, whose `curves` belong to the terms.
void add(std::span<const ErrorTerm> terms, std::span<const ErrorCurve> curves,
         std::vector<double> ErrorCurve::*values, double floor, std::span<const double> grid,
         std::span<const size_t> places, ResponseError& estimate) {
  std::vector<double>& errors = estimate.errors.back();
  for (size_t i = 0; i < places.size(); ++i) {
    double squares = floor * floor;
    for (size_t t = 0; t < terms.size(); ++t) {
      const double part = terms[t].factor(grid[places[i]]) * (curves[t].*values)[places[i]];
      estimate.*terms[t].part = std::fmax(estimate.*terms[t].part, part);
      squares += part * part;
    }
    errors[i] = std::max(errors[i], std::sqrt(squares));
    estimate.total = std::max(estimate.total, errors[i]);
  }
}

}  // namespace

std::array<ResponseError, 2> estimate_error(std::span<const Run> runs, size_t index,
                                            std::span<const double> frequencies,
                                            const Context& context) {
  const Run& run = runs[index];
  const std::vector<ErrorTerm> terms = terms_of(runs, index);
  std::vector<const Response*> compared = {run.response.get()};
  for (const ErrorTerm& term : terms)
    if (term.other != nullptr) compared.push_back(term.other->response.get());
  const std::vector<double> grid = comparison_grid(compared, frequencies);
  std::vector<size_t> places;
  for (const double frequency : frequencies)
    places.push_back(std::ranges::lower_bound(grid, frequency) - grid.begin());

  ResponseError plain;
  plain.of_mesh = plain.of_step = std::nan("");
  ResponseError by_resonances = plain;
  for (int64_t source = 0; source < std::ssize(run.plan().settings.cases); ++source) {
    plain.errors.emplace_back(places.size());
    by_resonances.errors.emplace_back(places.size());
    for (const ReceiverKind kind : kinds_of_results(run.plan(), source)) {
      std::vector<ErrorCurve> curves;
      for (const ErrorTerm& term : terms) {
        const Response& own = *term.run->response;
        curves.push_back(term.other == nullptr
                             ? effect_of_fade(own, source, kind, grid, context)
                             : difference(own, *term.other->response, source, kind, grid, context));
        if (term.part == &ResponseError::of_mesh)
          std::ranges::copy(curves.back().resonances,
                            back_inserter(by_resonances.sharp_resonances));
      }
      add(terms, curves, &ErrorCurve::plain, own_error_of(run), grid, places, plain);
      add(terms, curves, &ErrorCurve::by_resonances, own_error_of(run), grid, places,
          by_resonances);
    }
  }
  // Several sources find the same resonance.
  constexpr double same_resonance = 1.002;
  std::vector<double>& found = by_resonances.sharp_resonances;
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end(),
                          [](double one, double next) { return next < same_resonance * one; }),
              found.end());
  return {std::move(plain), std::move(by_resonances)};
}

// The field varies as the root of the distance from a rim, so the error is in proportion to the
// width of the faces there.
double likely_error_at_rims(const Plan& plan) {
  const Problem& problem = plan.settings.problem;
  if (problem.boundary == Boundary::soft) return 0;
  const Mesh& mesh = *problem.mesh;
  const Edges edges(mesh);
  const std::vector<double> exponents = exponents_of(plan.settings, edges);
  std::vector<Vec3> points;
  double length = 0;
  double strip = 0;
  for (int64_t edge = 0; edge < edges.count(); ++edge) {
    if (edges.sides(edge).size() != 1 || exponents[edge] > sharp_exponents[0]) continue;
    const Vec3& start = points.emplace_back(mesh.vertices[edges.ends[edge][0]]);
    const Vec3 along = mesh.vertices[edges.ends[edge][1]] - start;
    double widest = 0;
    for (const Vec3& corner : mesh.polygon(edges.sides(edge)[0].face))
      widest = std::max(widest, norm(cross(along, corner - start)));
    length += norm(along);
    strip += widest;
  }
  const double size = points.empty() ? 0 : diameter(points);
  if (size < least_heard_rim * diameter(mesh.vertices)) return 0;
  return error_over_rim_width * strip / length /
         std::min(size, 2 * problem.speed / plan.settings.band.highest);
}

}  // namespace tdbem
