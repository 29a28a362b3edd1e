#include "mesh/orientation.hpp"

#include <algorithm>

#include "mesh/polygon.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// Starts a surface at `seed`, winds it like that face, and lists its faces.
void grow_surface(const Mesh& mesh, const Edges& edges, int64_t seed, Orientation& orientation,
                  std::vector<int64_t>& faces) {
  ConnectedSurface surface{.closed = true};
  faces.assign(1, seed);
  orientation.surface_of[seed] = std::ssize(orientation.surfaces);
  for (size_t next = 0; next < faces.size(); ++next) {
    const int64_t face = faces[next];
    for (int64_t corner = mesh.face_starts[face]; corner < mesh.face_starts[face + 1]; ++corner) {
      const int64_t edge = edges.of_corner[corner];
      if (edge < 0 || edges.sides(edge).size() != 2) continue;
      const auto sides = edges.sides(edge);
      const int64_t other = sides[sides[0].corner == corner ? 1 : 0].face;
      const bool reversed = orientation.reversed[face] != (sides[0].forward == sides[1].forward);
      if (orientation.surface_of[other] < 0) {
        orientation.surface_of[other] = orientation.surface_of[seed];
        orientation.reversed[other] = reversed;
        faces.push_back(other);
      } else if (orientation.reversed[other] != reversed) {
        surface = {.closed = false, .orientable = false};
        if (!orientation.twist) orientation.twist = edges.ends[edge];
      }
    }
  }
  orientation.surfaces.push_back(surface);
}

/// A surface is closed if its sides cancel on every edge, so bodies may touch along one.
void find_open_surfaces(const Edges& edges, Orientation& orientation) {
  std::vector<int64_t> balance(orientation.surfaces.size());
  for (int64_t edge = 0; edge < edges.count(); ++edge) {
    if (edges.sides(edge).size() == 2) continue;
    auto& example = edges.is_rim(edge) ? orientation.rim : orientation.junction;
    if (!example) example = edges.ends[edge];
    for (const Side& side : edges.sides(edge))
      balance[orientation.surface_of[side.face]] +=
          side.forward == orientation.reversed[side.face] ? 1 : -1;
    for (const Side& side : edges.sides(edge)) {
      const int64_t surface = orientation.surface_of[side.face];
      if (balance[surface] != 0) orientation.surfaces[surface].closed = false;
      balance[surface] = 0;
    }
  }
}

/// Turns each surface over if its volume, or for a screen the area that keeps its winding, asks it.
void choose_sides(const Mesh& mesh, const std::vector<int64_t>& seeds, Orientation& orientation) {
  std::vector<double> votes(seeds.size());
  Polygon polygon;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    const int64_t surface = orientation.surface_of[face];
    mesh.copy_polygon(face, polygon);
    if (polygon.empty()) continue;
    const Vec3& apex = mesh.vertices[mesh.face(seeds[surface])[0]];
    const double vote = orientation.surfaces[surface].closed
                            ? dot(area_vector(polygon), polygon[0] - apex)
                            : area(polygon);
    votes[surface] += orientation.reversed[face] ? -vote : vote;
  }
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    const int64_t surface = orientation.surface_of[face];
    orientation.reversed[face] = orientation.surfaces[surface].orientable &&
                                 orientation.reversed[face] != (votes[surface] < 0);
  }
}

}  // namespace

Orientation find_orientation(const Mesh& mesh, const Edges& edges) {
  Orientation orientation;
  orientation.reversed.assign(mesh.face_count(), false);
  orientation.surface_of.assign(mesh.face_count(), -1);
  std::vector<int64_t> seeds;
  std::vector<int64_t> faces;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    if (orientation.surface_of[face] >= 0) continue;
    seeds.push_back(face);
    grow_surface(mesh, edges, face, orientation, faces);
  }
  find_open_surfaces(edges, orientation);
  choose_sides(mesh, seeds, orientation);
  return orientation;
}

void require_two_sides(const Mesh& mesh, const Orientation& orientation, const char* purpose) {
  if (orientation.twist)
    fail(TDBEM_ERROR_UNSUPPORTED, purpose,
         " needs a surface with two sides, but this one is not orientable, like a Moebius strip: "
         "its sides change over at ",
         describe_edge(mesh, *orientation.twist));
}

void reverse_faces(Mesh& mesh, const std::vector<bool>& reversed) {
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    if (reversed[face] && !mesh.face(face).empty())
      std::reverse(mesh.corners.begin() + mesh.face_starts[face] + 1,
                   mesh.corners.begin() + mesh.face_starts[face + 1]);
}

}  // namespace tdbem
