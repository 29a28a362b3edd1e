#include "response/ringing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>
#include <random>

#include "formulation/images.hpp"
#include "formulation/surface_distance.hpp"
#include "mesh/polygon.hpp"
#include "mesh/ray_casting.hpp"

namespace tdbem {
namespace {

constexpr int ray_count = 512;
constexpr int most_bounces = 100;

/// The paths of so many rays, which are the longest, give the rate of the decay.
constexpr int64_t slowest_rays = 8;

/// The wave number times the size of a hollow, below which it has no resonance. A soft one has none
/// of Helmholtz's kind.
constexpr double least_resonant_size = 0.5;
constexpr double least_resonant_soft_size = 5;

/// A ray starts this share of the body's size off its wall, so that it does not meet it again.
constexpr double clearance_share = 1e-7;

struct RayPath {
  double length = 0;  ///< Up to the last wall that it meets.
  int bounces = 0;
  Box visited{};
};

/// Follows rays that the walls scatter by Lambert's law.
class RayTracer {
 public:
  RayTracer(const Discretisation& body, double frequency)
      : body_(body),
        frequency_(frequency),
        clearance_(clearance_share * bounding_box(body).diagonal()),
        faces_(all_faces(*body.problem.mesh)),
        tree_(tree_of_faces(*body.problem.mesh, faces_)) {}

  /// Gives nothing for a ray that does not end, since it may be sealed in.
  std::optional<RayPath> follow(const Element& start) {
    const Mesh& mesh = *body_.problem.mesh;
    const bool is_screen = body_.walls[start.face].back_medium == BackMedium::fluid;
    Vec3 normal = (is_screen && uniform() < 0.5 ? -1 : 1) * start.normal;
    Vec3 place = centroid(start.corners);
    RayPath path;
    for (int bounce = 0; bounce < most_bounces; ++bounce) {
      path.visited.add(place);
      place += clearance_ * normal;
      const Vec3 direction = normalised(normal + any_direction());
      const std::vector<RayHit> hits = cast_ray(place, direction, mesh, faces_, tree_);
      if (hits.empty()) return path;
      const RayHit& hit = hits.front();
      path.length += hit.distance;
      ++path.bounces;
      place += hit.distance * direction;
      if (uniform() < absorption(body_.walls[hit.face])) return path;
      normal = (hit.from_behind ? -1 : 1) * unit_normal(mesh.polygon(hit.face));
    }
    return std::nullopt;
  }

 private:
  static std::vector<int64_t> all_faces(const Mesh& mesh) {
    std::vector<int64_t> faces(mesh.face_count());
    std::iota(faces.begin(), faces.end(), 0);
    return faces;
  }

  /// The standard's distributions differ from one library to the next.
  double uniform() { return std::ldexp(static_cast<double>(random_()), -32); }

  Vec3 any_direction() {
    const double z = 2 * uniform() - 1;
    const double angle = 2 * std::numbers::pi * uniform();
    const double across = std::sqrt(1 - z * z);
    return {across * std::cos(angle), across * std::sin(angle), z};
  }

  /// At normal incidence.
  [[nodiscard]] double absorption(const Wall& wall) const {
    const std::complex<double> admittance =
        wall.material != nullptr ? wall.material->admittance(frequency_) : wall.front;
    return 1 - std::norm((1.0 - admittance) / (1.0 + admittance));
  }

  const Discretisation& body_;
  double frequency_;
  double clearance_;
  std::vector<int64_t> faces_;
  BoxTree tree_;
  std::mt19937 random_;  // NOLINT(bugprone-random-generator-seed): the same call, the same time.
};

/// Of rays that start evenly over the surface.
std::vector<RayPath> paths_from_surface(const Discretisation& body, double frequency) {
  double area = 0;
  for (const Element& element : body.elements) area += element.area;
  RayTracer tracer(body, frequency);
  std::vector<RayPath> paths;
  double owed = 0.5;
  for (const Element& element : body.elements)
    for (owed += ray_count * element.area / area; owed >= 1; --owed)
      if (const std::optional<RayPath> path = tracer.follow(element)) paths.push_back(*path);
  return paths;
}

}  // namespace

Hollows trace_hollows(const Discretisation& body, double highest, double share) {
  if (!body.subdomains.empty()) {
    Hollows longest;
    for (const Subdomain& subdomain : body.subdomains)
      longest = std::ranges::max(longest, trace_hollows(*subdomain.discretisation, highest, share),
                                 {}, &Hollows::ringing_time);
    return longest;
  }
  if (body.images.size() > 1) return trace_hollows(unfolded(body), highest, share);
  const Problem& problem = body.problem;
  const double least_size =
      (problem.boundary == Boundary::soft ? least_resonant_soft_size : least_resonant_size) *
      problem.speed / (2 * std::numbers::pi * highest);
  std::vector<RayPath> paths(slowest_rays + 1);
  for (const RayPath& path : paths_from_surface(body, highest))
    if (path.visited.diagonal() >= least_size) paths.push_back(path);
  std::ranges::sort(paths, std::greater(), &RayPath::length);
  double length = 0;
  double bounces = 0;
  for (const RayPath& path : std::span(paths).first(slowest_rays)) {
    length += path.length;
    bounces += path.bounces;
  }
  const double onset = paths[slowest_rays].length;
  const double decay_length = length / slowest_rays - onset;
  return {(onset + decay_length * std::log(slowest_rays / (share * ray_count))) / problem.speed,
          length / std::max(bounces, 1.0)};
}

}  // namespace tdbem
