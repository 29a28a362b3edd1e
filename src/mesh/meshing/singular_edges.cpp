#include "mesh/meshing/singular_edges.hpp"

#include <algorithm>
#include <numbers>

#include "mesh/polygon.hpp"
#include "mesh/wedges.hpp"

namespace tdbem {
namespace {

using std::numbers::pi;

/// Where the motion or the admittance jumps on a smooth wall, the field goes as r log r. It is
/// graded like this power. In a corner narrower than the angle below there is no such term.
constexpr double exponent_at_jump = 0.85;
constexpr double least_angle_at_jump = 0.75 * pi;

/// A wall of a wedge, seen along the edge.
struct Flank {
  Vec3 outward;  ///< From the edge into the face.
  Vec3 normal;   ///< Into the wedge.
};

Flank flank_of(const Mesh& mesh, const FaceSide& side) {
  const auto [face, corner, forward] = side.at_edge;
  const Vec3 normal = unit_normal(mesh.polygon(face));
  const Vec3 along = mesh.vertices[mesh.corners[mesh.next_corner(face, corner)]] -
                     mesh.vertices[mesh.corners[corner]];
  return {normalised(cross(normal, along)), side.back ? -normal : normal};
}

double exponent_of(double angle, bool is_mixed, bool has_jump) {
  const double exponent = pi / (is_mixed ? 2 * angle : angle);
  return std::min(exponent, has_jump && angle > least_angle_at_jump ? exponent_at_jump : 1);
}

/// For each side of each face. `closing` has no baffle into which the mesh is sunk.
std::vector<bool> sides_with_fluid(const Mesh& mesh, const Edges& edges,
                                   const MirrorContact& contact, const MirrorContact& closing,
                                   std::span<const WallKind> walls, bool is_room) {
  const Regions regions(mesh, edges, closing);
  std::vector<bool> transmits;
  std::ranges::transform(walls, back_inserter(transmits), &WallKind::transmits);
  const std::vector<bool> has_fluid = regions_with_fluid(regions, is_room, transmits);
  std::vector<bool> is_wet;
  for (int64_t side = 0; const int32_t region : regions.of_side) {
    const int64_t face = side / 2;
    const double sign = side++ % 2 == 0 ? 1 : -1;
    const bool is_in_baffle = region == 0 && contact.is_sunk() &&
                              (contact.is_sunk(mesh, face) ||
                               sign * dot(area_vector(mesh.polygon(face)),
                                          contact.inward(contact.holding(mesh.face(face)))) <
                                   0);
    is_wet.push_back(region >= 0 && has_fluid[region] && !is_in_baffle);
  }
  return is_wet;
}

}  // namespace

std::vector<double> edge_exponents(const Mesh& mesh, const Edges& edges,
                                   std::span<const Mirror> mirrors, std::span<const WallKind> walls,
                                   bool is_room) {
  const MirrorContact contact(mesh, mirrors);
  const MirrorContact closing =
      contact.is_sunk() ? MirrorContact(mesh, without_baffle({mirrors.begin(), mirrors.end()}))
                        : contact;
  const std::vector<bool> is_wet = sides_with_fluid(mesh, edges, contact, closing, walls, is_room);
  std::vector<double> exponents(edges.count(), 1);
  std::vector<Wedge> wedges;
  for (int64_t edge = 0; edge < edges.count(); ++edge) {
    const auto consider = [&](const FaceSide& side, double exponent) {
      if (is_wet[side.number()] && !walls[side.at_edge.face].is_weak)
        exponents[edge] = std::min(exponents[edge], exponent);
    };
    const auto is_sunk = [&](const Side& side) { return contact.is_sunk(mesh, side.face); };
    find_wedges(mesh, edges, std::ranges::any_of(edges.sides(edge), is_sunk) ? closing : contact,
                edge, wedges);
    for (const Wedge& wedge : wedges) {
      const std::array flanks = {flank_of(mesh, wedge.walls[0]), flank_of(mesh, wedge.walls[1])};
      const std::array kinds = {walls[wedge.walls[0].at_edge.face],
                                walls[wedge.walls[1].at_edge.face]};
      if (!wedge.is_cut()) {
        double angle = pi + std::atan2(-dot(flanks[1].outward, flanks[0].normal),
                                       -dot(flanks[1].outward, flanks[0].outward));
        // The fluid goes on through a mouth, as far as the baffle.
        if (angle < pi && ((kinds[0].is_mouth && is_sunk(wedge.walls[1].at_edge)) ||
                           (kinds[1].is_mouth && is_sunk(wedge.walls[0].at_edge))))
          angle += pi;
        consider(wedge.walls[0], exponent_of(edges.is_rim(edge) ? 2 * pi : angle,
                                             kinds[0].is_soft != kinds[1].is_soft,
                                             kinds[0].number != kinds[1].number));
        continue;
      }
      for (size_t i = 0; i < flanks.size(); ++i) {
        const Vec3 up = contact.inward(wedge.mirrors[i]);
        const double angle =
            std::atan2(std::abs(dot(flanks[i].outward, up)), -dot(flanks[i].normal, up));
        const bool is_soft_mirror = (wedge.mirrors[i] & contact.soft()) != 0;
        consider(wedge.walls[i], exponent_of(angle, kinds[i].is_soft != is_soft_mirror, true));
      }
    }
  }
  return exponents;
}

}  // namespace tdbem
