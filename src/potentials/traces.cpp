#include "potentials/traces.hpp"

#include <algorithm>
#include <cmath>

#include "formulation/fluid_region.hpp"
#include "formulation/mirror_checks.hpp"
#include "formulation/surface_distance.hpp"
#include "potentials/potential.hpp"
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

  [[nodiscard]] LagBounds lags(const Potential& potential) const {
    return potential.lags(static_cast<int64_t>(std::floor(least)),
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

/// Gives a warning, unless all points are in the fluid or on a wall. With `across_walls`, it moves
/// those that rounding has put behind one.
std::string place_in_fluid(const Discretisation& discretisation, bool across_walls,
                           std::vector<Vec3>& points) {
  constexpr int64_t most_named = 5;
  const FluidRegion region(discretisation);
  std::string names;
  int64_t count = 0;
  for (size_t index = 0; index < points.size(); ++index) {
    const std::optional<Vec3> place = region.in_fluid(points[index]);
    if (place && across_walls) points[index] = *place;
    if (!place && count++ < most_named)
      names += text(names.empty() ? "" : ", ", "probe ", index + 1, " at ", points[index]);
  }
  if (count == 0) return "";
  return text(names, count > most_named ? text(" and ", count - most_named, " more") : "",
              count == 1 ? " lies " : " lie ", region.describe_outside());
}

/// The field of the surface's images is its own at the images of the target. `of_image` gives the
/// filter for one of those.
template <class OfImage>
Filter with_images(const std::vector<Image>& images, const OfImage& of_image) {
  Filter sum = of_image(images[0]);
  for (const Image& image : std::span(images).subspan(1)) {
    const Filter own = of_image(image);
    sum.segments.insert(sum.segments.end(), own.segments.begin(), own.segments.end());
    for (const double weight : own.weights) sum.weights.push_back(image.sign * weight);
  }
  return sum;
}

FarTarget image_of(FarTarget target, const Image& image) {
  target.offset = -dot(target.direction, image.shift) / target.step_length;
  target.direction = image.of_direction(target.direction);
  return target;
}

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
  const double step_length = discretisation.problem.step_length();
  const auto potential = std::make_shared<const Potential>(discretisation, sampling, faces);
  const Vec3 centre = bounding_box(discretisation).centre();
  double radius = 0;
  for (const Element& element : discretisation.elements)
    for (const Vec3& corner : element.corners) radius = std::max(radius, norm(corner - centre));

  std::vector<Vec3> places = points;
  for (size_t i = 0; i < points.size(); ++i)
    check_within_reach(points[i], discretisation.problem, text("probe ", i + 1));
  if (potential->has_dipoles()) lift_off_surface(discretisation, places);
  std::string warning = place_in_fluid(discretisation, potential->has_dipoles(), places);
  std::vector<LagBounds> lags;
  for (const Vec3& place : places) {
    DelaySpan delays;
    // Half a step covers the rounding.
    delays.add(std::max(0.0, (norm(place - centre) - radius) / step_length - 0.5));
    delays.add((norm(place - centre) + radius) / step_length + 0.5);
    lags.push_back(delays.lags(*potential));
  }
  const int64_t count = std::ssize(points);
  std::string doubt = describe_probes_behind_mirror(discretisation, points);
  return {count,
          all_of(lags),
          [potential, step_length, images = discretisation.images,
           places = std::move(places)](int64_t i) {
            return with_images(images, [&](const Image& image) {
              return potential->filter(PointTarget{image.of_point(places[i]), step_length});
            });
          },
          std::move(points),
          std::move(warning),
          lags,
          std::move(doubt)};
}

Traces far_traces(const Discretisation& discretisation, std::vector<Vec3> directions,
                  Sampling sampling) {
  const double step_length = discretisation.problem.step_length();
  const auto potential = std::make_shared<const Potential>(discretisation, sampling);
  const Box box = bounding_box(discretisation);
  check_within_reach(box.centre(), discretisation.problem, "the mesh");
  std::vector<FarTarget> targets;
  std::vector<LagBounds> lags;
  for (size_t i = 0; i < directions.size(); ++i) {
    DelaySpan delays;
    directions[i] = unit_direction(directions[i], text("direction ", i + 1));
    targets.push_back({directions[i], step_length, rounding_distance(box) / step_length});
    for (const Image& image : discretisation.images) {
      const FarTarget target = image_of(targets.back(), image);
      for (const Element& element : discretisation.elements)
        for (const Vec3& corner : element.corners) delays.add(target.delay(corner));
    }
    lags.push_back(delays.lags(*potential));
  }
  return {std::ssize(directions),
          all_of(lags),
          [potential, images = discretisation.images, targets = std::move(targets)](int64_t i) {
            return with_images(images, [&](const Image& image) {
              return potential->filter(image_of(targets[i], image));
            });
          },
          {},
          {},
          lags,
          describe_directions_behind_mirror(discretisation, directions),
          0,
          directions};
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
