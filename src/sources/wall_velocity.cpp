#include "sources/wall_velocity.hpp"

#include "mesh/groups.hpp"
#include "sources/shapes.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// Of the longest vector. A normal velocity below this is the rounding of a motion along the wall.
constexpr double least_normal_share = 1e-5;

void check_groups(const Mesh& mesh, const std::vector<int64_t>& wanted) {
  const std::map<int64_t, int64_t> known = group_sizes(mesh);
  for (const int64_t group : wanted) {
    if (known.contains(group)) continue;
    constexpr size_t longest_list = 200;
    std::string list;
    for (const auto& other : known) list += text(list.empty() ? "" : ", ", other.first);
    if (list.size() > longest_list) list = list.substr(0, list.rfind(' ', longest_list)) + " ...";
    fail(TDBEM_ERROR_ARGUMENT, "the source moves group ", group,
         ", but no face belongs to it; the mesh's groups are ", list);
  }
}

void require_some_wall(const Discretisation& discretisation, const std::vector<bool>& moves) {
  for (int64_t face = 0; face < std::ssize(moves); ++face)
    if (moves[face] && discretisation.problem.passage(face) == Passage::none) return;
  fail(TDBEM_ERROR_ARGUMENT,
       "the source moves only faces that sound passes, such as the surface of a fluid: "
       "a velocity needs a wall");
}

WallVelocity velocity_of_groups(const Discretisation& discretisation, const SurfaceSignal& source) {
  check_groups(*discretisation.problem.mesh, source.groups);
  const std::vector<bool> moves = moving_faces(*discretisation.problem.mesh, source);
  require_some_wall(discretisation, moves);
  WallVelocity velocity;
  for (const Element& element : discretisation.elements) {
    double value = source.direction ? dot(*source.direction, element.normal) : 1;
    if (!moves[element.face] || !discretisation.walls[element.face].is_wet_wall() ||
        std::abs(value) < least_normal_share)
      value = 0;
    const double third = value * element.area / 3;
    velocity.moments.push_back({third, third, third});
    velocity.square_integral += value * value * element.area;
  }
  return velocity;
}

WallVelocity velocity_of_shape(const Discretisation& discretisation, const SurfaceSignal& source) {
  const Shapes::Field& field = source.shapes->fields()[source.shape];
  WallVelocity velocity = source.shapes->velocity_on(discretisation, source.shape);
  double longest = 0;
  for (const Vec3& vector : field) longest = std::max(longest, norm(vector));
  double area = 0;
  for (size_t e = 0; e < velocity.moments.size(); ++e)
    if (velocity.moves(e)) area += discretisation.elements[e].area;
  if (velocity.square_integral < area * std::pow(least_normal_share * longest, 2))
    velocity = {std::vector<std::array<double, 3>>(velocity.moments.size())};
  if (longest > 0) velocity.scale = longest;
  return velocity;
}

}  // namespace

WallVelocity wall_velocity(const Discretisation& discretisation, const SurfaceSignal& source) {
  require_fitting_boundary(discretisation.problem.boundary == Boundary::soft, source.quantity);
  return source.shapes ? velocity_of_shape(discretisation, source)
                       : velocity_of_groups(discretisation, source);
}

// It is that of the linear functions with these moments.
double product_integral(const Discretisation& discretisation, const WallVelocity& one,
                        const WallVelocity& other) {
  double sum = 0;
  for (size_t e = 0; e < one.moments.size(); ++e) {
    double products = 0;
    for (size_t corner = 0; corner < 3; ++corner)
      products += one.moments[e][corner] * other.moments[e][corner];
    sum += 3 * (4 * products - one.flow(e) * other.flow(e)) / discretisation.elements[e].area;
  }
  return sum;
}

MotionFactors<std::complex<double>> motion_factors(const Wall& wall, const FaceAdmittances& sides) {
  if (!wall.has_own_back || !wall.has_monopoles()) return {wall.motion_in_flux, 0};
  return {sides.back / (sides.front + sides.back), 1.0 / (sides.front + sides.back)};
}

std::vector<double> weighted_face_means(const Discretisation& discretisation,
                                        const WallVelocity& velocity) {
  std::vector<double> flows(discretisation.walls.size());
  std::vector<double> areas(flows.size());
  for (size_t e = 0; e < velocity.moments.size(); ++e) {
    flows[discretisation.elements[e].face] += velocity.flow(e);
    areas[discretisation.elements[e].face] += discretisation.elements[e].area;
  }
  for (size_t face = 0; face < flows.size(); ++face) flows[face] /= std::sqrt(areas[face]);
  return flows;
}

}  // namespace tdbem
