#include "mesh/regions.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "mesh/disjoint_sets.hpp"
#include "mesh/polygon.hpp"
#include "mesh/ray_casting.hpp"
#include "mesh/wedges.hpp"

namespace tdbem {
namespace {

/// Sides of faces that are joined through wedges. Each part has one shell that faces outwards,
/// and each of its others encloses a region.
struct Shells {
  Shells(const Mesh& mesh, const Edges& edges, const MirrorContact& contact)
      : sides(2 * mesh.face_count()), parts(mesh.face_count()) {
    std::vector<Wedge> wedges;
    for (int64_t edge = 0; edge < edges.count(); ++edge) {
      find_wedges(mesh, edges, contact, edge, wedges);
      for (const Wedge& wedge : wedges) {
        parts.join(wedge.walls[0].at_edge.face, wedge.walls[1].at_edge.face);
        if (!wedge.is_cut()) sides.join(wedge.walls[0].number(), wedge.walls[1].number());
        for (size_t wall = 0; wall < 2; ++wall)
          if ((wedge.mirrors[wall] & contact.soft()) != 0)
            at_soft_mirror.push_back(wedge.walls[wall].number());
      }
    }
  }

  DisjointSets sides;
  DisjointSets parts;
  std::vector<int64_t> at_soft_mirror;
};

/// For each shell, the volume in front of it. The outward shell of a part has the least.
std::map<int64_t, double> volumes_of_shells(const Mesh& mesh, const MirrorContact& contact,
                                            Shells& shells, Regions& regions) {
  std::map<int64_t, double> volumes;
  Polygon polygon;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    const int64_t part = regions.part_of_face[face] = shells.parts.find(face);
    // With the apex in the mirrors, what they close adds nothing.
    const Vec3 apex = contact.projected(mesh.vertices[mesh.face(part)[0]]);
    mesh.copy_polygon(face, polygon);
    const Vec3 normal = area_vector(polygon);
    const unsigned mirrors = contact.holding(mesh.face(face));
    for (const int64_t side : {2 * face, 2 * face + 1}) {
      const Vec3 facing = side == 2 * face ? normal : -normal;
      if (mirrors != 0 && dot(facing, contact.inward(mirrors)) < 0) {
        regions.of_side[side] = Regions::behind_mirror;
        continue;
      }
      if ((mirrors & contact.soft()) != 0) shells.at_soft_mirror.push_back(side);
      volumes[shells.sides.find(side)] += dot(facing, apex - polygon[0]) / 3;
    }
  }
  return volumes;
}

/// The centroids of the outermost faces in eight directions. Unlike its vertices, they stay clear
/// of a wall that the part only touches.
std::vector<Vec3> outermost_points(const Mesh& mesh, const std::vector<int64_t>& faces) {
  std::vector<Vec3> centroids;
  centroids.reserve(faces.size());
  for (const int64_t face : faces) centroids.push_back(centroid(mesh.polygon(face)));
  std::vector<Vec3> points;
  for (const Vec3& direction : oblique_directions) {
    const auto [least, most] =
        std::ranges::minmax(centroids, {}, [&](const Vec3& p) { return dot(direction, p); });
    points.insert(points.end(), {least, most});
  }
  return points;
}

/// Gives the outward shell of each part the innermost region that holds all of the part.
void nest_parts(const Mesh& mesh, const MirrorContact& contact, Regions& regions) {
  std::map<int64_t, std::vector<int64_t>> parts;
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    parts[regions.part_of_face[face]].push_back(face);
  const RegionFinder finder(mesh, regions, contact);
  for (const auto& [part, faces] : parts) {
    const std::vector<Vec3> samples = outermost_points(mesh, faces);
    std::vector<int32_t> common = finder.enclosing(samples[0], part);
    for (size_t i = 1; i < samples.size() && !common.empty(); ++i) {
      const std::vector<int32_t> own = finder.enclosing(samples[i], part);
      std::erase_if(common, [&](int32_t region) { return std::ranges::count(own, region) == 0; });
    }
    for (const int64_t face : faces)
      for (const int64_t side : {2 * face, 2 * face + 1})
        if (regions.of_side[side] == 0 && !common.empty()) regions.of_side[side] = common[0];
  }
}

void find_depths(Regions& regions) {
  std::vector<std::set<int32_t>> neighbours(regions.count());
  for (size_t side = 0; side < regions.of_side.size(); ++side)
    if (regions.of_side[side] >= 0 && regions.of_side[side ^ 1] >= 0)
      neighbours[regions.of_side[side]].insert(regions.of_side[side ^ 1]);
  regions.depths.assign(regions.count(), 0);
  regions.surroundings.assign(regions.count(), 0);
  std::vector<int32_t>& reached = regions.by_depth = {0};
  for (size_t next = 0; next < reached.size(); ++next) {
    for (const int32_t region : neighbours[reached[next]]) {
      if (region == 0 || regions.depths[region] > 0) continue;
      regions.depths[region] = regions.depths[reached[next]] + 1;
      regions.surroundings[region] = reached[next];
      reached.push_back(region);
    }
  }
}

std::vector<int64_t> faces_between_regions(const Regions& regions) {
  std::vector<int64_t> faces;
  for (int64_t face = 0; face < std::ssize(regions.part_of_face); ++face)
    if (regions.in_front_of(face) != regions.behind(face) &&
        (regions.encloses[2 * face] || regions.encloses[2 * face + 1]))
      faces.push_back(face);
  return faces;
}

}  // namespace

Regions::Regions(const Mesh& mesh, const Edges& edges, const MirrorContact& contact)
    : of_side(2 * mesh.face_count()),
      encloses(of_side.size()),
      part_of_face(mesh.face_count()),
      volumes(1) {
  Shells shells(mesh, edges, contact);
  const std::map<int64_t, double> shell_volumes = volumes_of_shells(mesh, contact, shells, *this);
  std::map<int64_t, int64_t> outward_shells;
  for (const auto& [shell, volume] : shell_volumes) {
    int64_t& outward = outward_shells.try_emplace(part_of_face[shell / 2], shell).first->second;
    if (volume < shell_volumes.at(outward)) outward = shell;
  }
  // A shell is named by its first side.
  for (const auto& [shell, volume] : shell_volumes) {
    if (outward_shells[part_of_face[shell / 2]] == shell) continue;
    of_side[shell] = static_cast<int32_t>(volumes.size());
    volumes.push_back(volume);
  }
  for (int64_t side = 0; side < std::ssize(of_side); ++side) {
    of_side[side] = of_side[shells.sides.find(side)];
    encloses[side] = of_side[side] > 0;
  }
  touches_soft_mirror.resize(count());
  for (const int64_t side : shells.at_soft_mirror)
    if (encloses[side]) touches_soft_mirror[of_side[side]] = true;
  if (outward_shells.size() > 1 && count() > 1) nest_parts(mesh, contact, *this);
  find_depths(*this);
}

std::vector<bool> regions_with_fluid(const Regions& regions, bool is_room,
                                     const std::vector<bool>& transmits) {
  std::vector<bool> has_fluid(regions.count());
  for (size_t side = 0; side < regions.of_side.size(); ++side)
    if (transmits[side / 2] && regions.encloses[side]) has_fluid[regions.of_side[side]] = true;
  has_fluid[0] = !is_room;
  for (const int32_t region : std::span(regions.by_depth).subspan(1))
    if (!has_fluid[regions.surroundings[region]]) has_fluid[region] = true;
  return has_fluid;
}

RegionFinder::RegionFinder(const Mesh& mesh, const Regions& regions, const MirrorContact& contact)
    : mesh_(mesh),
      regions_(regions),
      contact_(contact),
      faces_(faces_between_regions(regions)),
      tree_(tree_of_faces(mesh, faces_)) {}

std::vector<int32_t> RegionFinder::along_ray(const Vec3& point, const Vec3& direction,
                                             int64_t ignored_part) const {
  std::vector<int32_t> found;
  std::set<int64_t> met = {ignored_part};
  for (const RayHit& hit :
       cast_ray(point, contact_.leading_away(direction), mesh_, faces_, tree_)) {
    const int64_t side = 2 * hit.face + (hit.from_behind ? 1 : 0);
    if (regions_.of_side[side] == Regions::behind_mirror) continue;
    if (met.insert(regions_.part_of_face[hit.face]).second && regions_.encloses[side])
      found.push_back(regions_.of_side[side]);
  }
  return found;
}

// Three rays vote, in case one grazes an edge.
std::vector<int32_t> RegionFinder::enclosing(const Vec3& point, int64_t ignored_part) const {
  const Vec3 start = contact_.folding(point).of_point(point);
  std::vector<int32_t> first = along_ray(start, oblique_directions[0], ignored_part);
  if (first == along_ray(start, oblique_directions[1], ignored_part)) return first;
  return along_ray(start, oblique_directions[2], ignored_part);
}

int32_t RegionFinder::region_of(const Vec3& point) const {
  const std::vector<int32_t> all = enclosing(point);
  return all.empty() ? 0 : all[0];
}

}  // namespace tdbem
