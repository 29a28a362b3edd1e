#include "mesh/wedges.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mesh/polygon.hpp"

namespace tdbem {

void find_wedges(const Mesh& mesh, const Edges& edges, const MirrorContact& contact, int64_t edge,
                 std::vector<Wedge>& wedges) {
  // Turning anticlockwise about the edge, one leaves a face that runs forward by its front.
  wedges.clear();
  for (const Side& side : edges.sides(edge)) wedges.push_back({{FaceSide{side, !side.forward}}});
  if (const unsigned mirrors = contact.holding(edges.ends[edge]);
      mirrors != 0 || wedges.size() > 2) {
    const Vec3 start = mesh.vertices[edges.ends[edge][0]];
    const Vec3 axis = normalised(mesh.vertices[edges.ends[edge][1]] - start);
    const auto into_face = [&](const Wedge& wedge) {
      return centroid(mesh.polygon(wedge.walls[0].at_edge.face)) - start;
    };
    const Vec3 quarter =
        cross(axis, mirrors != 0 ? -contact.inward(mirrors) : into_face(wedges[0]));
    const Vec3 zero = cross(quarter, axis);
    const auto angle = [&](const Vec3& v) {
      return std::numbers::pi + std::atan2(-dot(v, quarter), -dot(v, zero));
    };
    std::ranges::sort(wedges, {}, [&](const Wedge& wedge) { return angle(into_face(wedge)); });
    // Where two mirrors meet, each runs along the other's normal.
    const unsigned one = mirrors & -mirrors;
    const unsigned other = mirrors == one ? one : mirrors - one;
    const bool one_is_last = angle(contact.inward(other)) > angle(contact.inward(one));
    wedges.back().mirrors = one_is_last ? std::array{one, other} : std::array{other, one};
  }
  for (size_t i = 0; i < wedges.size(); ++i) {
    const FaceSide& next = wedges[(i + 1) % wedges.size()].walls[0];
    wedges[i].walls[1] = {next.at_edge, !next.back};
  }
}

}  // namespace tdbem
