#include "potentials/traces.hpp"

#include <algorithm>
#include <cmath>

#include "formulation/fluid_region.hpp"
#include "formulation/mirror_checks.hpp"
#include "formulation/surface_distance.hpp"
#include "formulation/weak_scatterers.hpp"
#include "potentials/subdomain_potentials.hpp"
#include "sources/source.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// The least and the greatest of some delays, counted in steps.
struct DelaySpan {
  double least = Box::far;
  double greatest = -Box::far;

  void add(double delay) {
    least = std::min(least, delay);
    greatest = std::max(greatest, delay);
  }

  [[nodiscard]] LagBounds lags(const SubdomainPotentials& potentials) const {
    return potentials.lags(static_cast<int64_t>(std::floor(least)),
                           static_cast<int64_t>(std::floor(greatest)));
  }
};

LagBounds all_of(const std::vector<LagBounds>& lags) {
  if (lags.empty()) return {};
  return {std::ranges::min(lags, {}, &LagBounds::first).first,
          std::ranges::max(lags, {}, &LagBounds::last).last};
}

/// The double layer jumps across the surface, so a probe on it is lifted off into the fluid.
/// The square root of the rounding error balances what is lost by moving it and by not doing so.
void lift_off_surface(const Discretisation& discretisation, std::vector<Vec3>& points) {
  const double touching = rounding_distance(bounding_box(discretisation));
  constexpr double root_of_rounding = 1e-8;
  constexpr double clear_of_rounding = 16;
  const double lift =
      root_of_rounding * discretisation.problem.panel_size + clear_of_rounding * touching;
  std::vector<Box> boxes;
  boxes.reserve(discretisation.elements.size());
  for (const Element& element : discretisation.elements)
    boxes.push_back(bounding_box(element.corners).widened(touching));
  const BoxTree tree(boxes);
  for (Vec3& given : points) {
    const Image folding = discretisation.contact.folding(given);
    const Vec3 point = folding.of_point(given);
    // Weighted by their angles, the normals point into the fluid from any edge or corner.
    Vec3 normal;
    const auto reaches = [&](const Box& box) { return box.meets({point, point}); };
    tree.search(reaches, [&](int64_t e) {
      const Element& element = discretisation.elements[e];
      if (distance_to(element, point) <= touching)
        normal += angle_round(element, point, touching) * element.normal;
    });
    if (norm(normal) > 0) given += lift * folding.of_direction(normalised(normal));
  }
}

/// Gives a warning, unless all points are in a fluid or on a wall. It lifts them off the surface of
/// their subdomain, and moves those that rounding has put behind a wall, if the field jumps there.
std::string place_in_fluid(const Discretisation& whole, std::span<const Location> locations,
                           std::vector<Vec3>& points) {
  const bool jumps = !whole.problem.is_all_soft();
  std::vector<bool> is_outside(points.size());
  std::string where;
  for (int32_t subdomain = whole.subdomain_count() - 1; subdomain >= 0; --subdomain) {
    std::vector<size_t> indices;
    std::vector<Vec3> own;
    for (size_t index = 0; index < points.size(); ++index) {
      if (locations[index].subdomain != subdomain) continue;
      indices.push_back(index);
      own.push_back(locations[index].image.of_point(points[index]));
    }
    if (jumps) lift_off_surface(whole.subdomain(subdomain), own);
    const FluidRegion region(whole.subdomain(subdomain));
    for (size_t i = 0; i < own.size(); ++i) {
      const std::optional<Vec3> place = region.in_fluid(own[i]);
      points[indices[i]] = place && jumps ? *place : own[i];
      is_outside[indices[i]] = !place;
    }
    where = region.describe_outside();
  }
  constexpr int64_t most_named = 5;
  std::string names;
  int64_t count = 0;
  for (size_t index = 0; index < points.size(); ++index)
    if (is_outside[index] && count++ < most_named)
      names += text(names.empty() ? "" : ", ", "probe ", index + 1, " at ", points[index]);
  if (count == 0) return "";
  return text(names, count > most_named ? text(" and ", count - most_named, " more") : "",
              count == 1 ? " lies " : " lie ", where);
}

/// A ball round a surface and its images.
struct BoundingBall {
  explicit BoundingBall(const Discretisation& surface) : centre(bounding_box(surface).centre()) {
    for (const Element& element : surface.elements)
      for (const Vec3& corner : element.corners) radius = std::max(radius, norm(corner - centre));
  }

  Vec3 centre;
  double radius = 0;
};

/// The mean over some elements of the density's first layer, at the middle of the step.
Filter mean_filter(const Discretisation& discretisation, std::span<const Element> elements) {
  double area = 0;
  for (const Element& element : elements) area += element.area;
  Filter filter;
  for (const Component& component : discretisation.components) {
    if (component.layer != discretisation.components.front().layer) continue;
    const std::vector<LinearPiece>& pieces = component.trial.pieces;
    for (const Element& element : elements) {
      const std::span<const int32_t> dofs = element.dofs(component.space);
      const double share = element.area / area / static_cast<double>(dofs.size());
      for (const int32_t dof : dofs) {
        filter.segments.push_back(
            {0, static_cast<int32_t>(component.offset + dof), static_cast<int32_t>(pieces.size())});
        for (const auto& [start, slope] : pieces)
          filter.weights.push_back(share * (start + slope / 2));
      }
    }
  }
  return filter;
}

LagBounds mean_lags(const Discretisation& discretisation) {
  return {0, std::ssize(discretisation.components.front().trial.pieces) - 1};
}

}  // namespace

Traces probe_traces(const Discretisation& discretisation, std::vector<Vec3> points,
                    Sampling sampling, const std::vector<bool>& faces) {
  const auto potentials =
      std::make_shared<const SubdomainPotentials>(discretisation, sampling, faces);
  std::vector<BoundingBall> balls;
  balls.reserve(discretisation.subdomain_count());
  for (int32_t index = 0; index < discretisation.subdomain_count(); ++index)
    balls.emplace_back(discretisation.subdomain(index));

  const SubdomainFinder finder(discretisation);
  std::vector<Location> locations;
  locations.reserve(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    check_within_reach(points[i], discretisation.problem, text("probe ", i + 1));
    locations.push_back(finder.locate(points[i]));
  }
  std::vector<Vec3> places = points;
  std::string warning = place_in_fluid(discretisation, locations, places);
  std::vector<LagBounds> lags;
  std::vector<std::vector<FieldTerm<PointTarget>>> terms(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    std::vector<LayersAtPlace> all = {{locations[i].subdomain, places[i], locations[i].image.sign}};
    if (locations[i].subdomain == 0 && faces.empty())
      std::ranges::copy(weak_layers_at(discretisation, places[i]), back_inserter(all));
    DelaySpan delays;
    for (const auto& [subdomain, place, factor] : all) {
      const Discretisation& own = discretisation.subdomain(subdomain);
      const double step_length = own.problem.step_length();
      const auto& [centre, radius] = balls[subdomain];
      // Half a step covers the rounding.
      delays.add(std::max(0.0, (norm(place - centre) - radius) / step_length - 0.5));
      delays.add((norm(place - centre) + radius) / step_length + 0.5);
      for (const Image& image : own.images)
        terms[i].push_back({subdomain, {image.of_point(place), step_length}, factor * image.sign});
    }
    lags.push_back(delays.lags(*potentials));
  }
  std::string doubt = describe_probes_behind_mirror(discretisation, points);
  return {.count = std::ssize(lags),
          .lags = all_of(lags),
          .filter = [potentials,
                     terms = std::move(terms)](int64_t i) { return potentials->filter(terms[i]); },
          .probes = std::move(points),
          .warning = std::move(warning),
          .own_lags = lags,
          .doubt = std::move(doubt),
          .locations = std::move(locations)};
}

Traces far_traces(const Discretisation& discretisation, std::vector<Vec3> directions,
                  Sampling sampling) {
  const auto potentials =
      std::make_shared<const SubdomainPotentials>(discretisation, sampling, std::vector<bool>());
  const Box box = bounding_box(discretisation);
  check_within_reach(box.centre(), discretisation.problem, "the mesh");
  std::vector<std::vector<FieldTerm<FarTarget>>> terms(directions.size());
  std::vector<LagBounds> lags;
  for (size_t i = 0; i < directions.size(); ++i) {
    DelaySpan delays;
    directions[i] = unit_direction(directions[i], text("direction ", i + 1));
    for (const DistantLayers& layers : layers_heard_far_away(discretisation, directions[i])) {
      const Discretisation& own = discretisation.subdomain(layers.subdomain);
      const double step_length = own.problem.step_length();
      for (const Image& image : own.images) {
        const FarTarget target{image.of_direction(layers.direction), step_length,
                               rounding_distance(box) / step_length,
                               layers.delay / own.problem.time_step() -
                                   dot(layers.direction, image.shift) / step_length};
        terms[i].push_back({layers.subdomain, target, layers.sign * image.sign});
        for (const Element& element : own.elements)
          for (const Vec3& corner : element.corners) delays.add(target.delay(corner));
      }
    }
    lags.push_back(delays.lags(*potentials));
  }
  return {.count = std::ssize(directions),
          .lags = all_of(lags),
          .filter = [potentials,
                     terms = std::move(terms)](int64_t i) { return potentials->filter(terms[i]); },
          .probes = {},
          .own_lags = lags,
          .doubt = describe_directions_behind_mirror(discretisation, directions),
          .directions = directions};
}

Traces face_mean_traces(const Discretisation& discretisation) {
  const auto filter = [&discretisation](int64_t face) {
    const auto first_of = [&](int64_t owner) {
      return std::ranges::lower_bound(discretisation.elements, owner, {}, &Element::face);
    };
    return mean_filter(discretisation, {first_of(face), first_of(face + 1)});
  };
  return {discretisation.problem.mesh->face_count(), mean_lags(discretisation), filter, {}};
}

Traces surface_mean_trace(const Discretisation& discretisation) {
  const auto filter = [&discretisation](int64_t) {
    return mean_filter(discretisation, discretisation.elements);
  };
  return {1, mean_lags(discretisation), filter, {}};
}

}  // namespace tdbem
