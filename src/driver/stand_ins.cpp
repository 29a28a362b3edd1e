#include "driver/stand_ins.hpp"

#include "driver/setup.hpp"

namespace tdbem::io::driver {
namespace {

/// Leads away from every mirror, on the side of the mesh. Its components are 1 or -1.
std::vector<double> away_from_mirrors(const Bounds& box, const Options& options) {
  std::vector<double> direction(3, 1);
  for (const MirrorPlane& mirror : options.mirrors)
    if (mirror.kind != TDBEM_MIRROR_BAFFLE &&
        box.low[mirror.axis] + box.high[mirror.axis] < 2 * mirror.level)
      direction[mirror.axis] = -1;
  return direction;
}

std::vector<double> beyond_corner(const Bounds& box, const std::vector<double>& direction,
                                  double distance) {
  std::vector<double> point(3);
  for (size_t axis = 0; axis < 3; ++axis)
    point[axis] = (direction[axis] > 0 ? box.high : box.low)[axis] + distance * direction[axis];
  return point;
}

/// The vertex that is farthest along a direction lies on a room's own wall, and in no furniture.
std::vector<double> outermost_vertex(const std::vector<double>& xyz,
                                     const std::vector<double>& direction) {
  const auto height = [&](size_t at) {
    return xyz[at] * direction[0] + xyz[at + 1] * direction[1] + xyz[at + 2] * direction[2];
  };
  size_t best = 0;
  for (size_t at = 0; at < xyz.size(); at += 3)
    if (height(at) > height(best)) best = at;
  return {xyz[best], xyz[best + 1], xyz[best + 2]};
}

}  // namespace

std::vector<std::string> add_stand_ins(tdbem_mesh mesh, Options& options) {
  const std::vector<double> xyz = vertices_of(mesh);
  const Bounds box(xyz);
  const std::vector<double> away = away_from_mirrors(box, options);
  std::vector<std::string> added;
  if (options.sources.empty()) {
    options.sources.push_back({TDBEM_SOURCE_PLANE_WAVE, {-away[0], -away[1], -away[2]}});
    added.emplace_back("one source");
  }
  if (!options.has_targets()) {
    options.probes.numbers = options.inside
                                 ? outermost_vertex(xyz, away)
                                 : beyond_corner(box, away, measure_of(mesh, TDBEM_MESH_DIAMETER));
    added.emplace_back("one probe");
  }
  return added;
}

}  // namespace tdbem::io::driver
