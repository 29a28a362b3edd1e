#include "mesh/repair/unite.hpp"

#include <algorithm>
#include <map>

#include "mesh/checks/check.hpp"
#include "mesh/checks/contact.hpp"
#include "mesh/checks/overlap.hpp"
#include "mesh/face_shape.hpp"
#include "mesh/polygon.hpp"
#include "mesh/repair/face_cutting.hpp"
#include "mesh/repair/repair.hpp"
#include "mesh/repair/solids.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// In touching distances. A gap near the tolerance is taken for a contact in one place and not in
/// the next, and a file with few digits has wider ones, so a failure is tried again with more.
constexpr std::array<double, 4> tolerances = {1, 4, 16, 64};

struct UnionNotes {
  RepairCount hanging;
  RepairCount cut;
  RepairCount coincident;
  RepairCount buried;
};

void require_joined(const Mesh& mesh) {
  const Edges edges(mesh);
  refuse_cracks(mesh, edges);
  require_separate_surfaces(mesh, edges, find_orientation(mesh, edges), "the union");
}

bool needs_uniting(const Mesh& mesh, SurfaceUse use, const Context& context) {
  if (find_overlap(mesh, context)) return true;
  const Edges edges(mesh);
  const Orientation orientation = find_orientation(mesh, edges);
  // A single layer is right on any surface, but a room must be known to be closed.
  if (!use.has_jump &&
      (!use.is_room || std::ranges::any_of(orientation.surfaces, &ConnectedSurface::closed)))
    return false;
  if (orientation.junction) return true;
  try {
    require_joined(mesh);
  } catch (const Error& error) {
    if (error.status() != TDBEM_ERROR_UNSUPPORTED) throw;
    return true;
  }
  return false;
}

Arrangement arrange(const Mesh& mesh, double tolerance, const Poll& poll, UnionNotes& notes) {
  const Intersections found = find_intersections(mesh, tolerance, poll);
  notes.hanging = found.hanging_nodes;
  Arrangement result;
  result.mesh.vertices = found.points;
  const auto add_piece = [&](int64_t face, std::span<const int64_t> corners) {
    Polygon piece;
    for (const int64_t point : corners) piece.push_back(found.points[point]);
    const Vec3 centre = centroid(piece);
    std::vector<int64_t> layers = {face};
    for (const int64_t other : found.faces[face].layers)
      if (const Polygon polygon = mesh.polygon(other);
          lies_over(polygon, area_vector(polygon), centre))
        layers.push_back(other);
    if (std::ranges::min(layers) != face) return notes.coincident.add(centre);
    result.mesh.add_face(corners, 0, face);
    result.layers.push_back(std::move(layers));
  };
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    poll();
    const auto ring =
        std::span(found.corners).subspan(mesh.face_starts[face], mesh.face(face).size());
    const bool is_cut = !found.faces[face].points.empty() || !found.faces[face].segments.empty();
    if (is_cut) notes.cut.add(centroid(mesh.polygon(face)));
    const bool is_unchanged = std::ranges::equal(
        ring, mesh.face(face), {}, [&](int64_t point) { return found.points[point]; },
        [&](int64_t vertex) { return mesh.vertices[vertex]; });
    if (!is_cut && is_unchanged)
      add_piece(face, ring);
    else
      for (const auto& triangle : cut_face(mesh, face, found, tolerance)) add_piece(face, triangle);
  }
  return result;
}

/// Of coincident faces, that of the smallest group counts, as a rug or a door does against its
/// floor or wall. Among equals it is the one that faces the fluid.
Mesh wetted_faces(const Arrangement& arrangement, const Mesh& given, bool is_room,
                  UnionNotes& notes) {
  std::map<int64_t, double> group_areas;
  for (int64_t face = 0; face < given.face_count(); ++face)
    group_areas[given.groups[face]] += area(given.polygon(face));
  const Wetting wetting = find_wetting(arrangement, given, is_room);
  Mesh faces;
  for (int64_t face = 0; face < arrangement.mesh.face_count(); ++face) {
    const Polygon polygon = arrangement.mesh.polygon(face);
    if (wetting.is_buried[face]) {
      notes.buried.add(centroid(polygon));
      continue;
    }
    const auto faces_fluid = [&](int64_t layer) {
      const bool is_turned = dot(area_vector(given.polygon(layer)), area_vector(polygon)) < 0;
      return wetting.has_fluid[2 * face + (is_turned ? 1 : 0)];
    };
    int64_t top = arrangement.layers[face][0];
    for (const int64_t layer : std::span(arrangement.layers[face]).subspan(1)) {
      constexpr double rounding = 1e-5;
      const double ratio = group_areas[given.groups[layer]] / group_areas[given.groups[top]];
      if (ratio < 1 - rounding || (ratio < 1 + rounding && faces_fluid(layer) && !faces_fluid(top)))
        top = layer;
    }
    faces.add_part_of(given, top, arrangement.mesh.face(face));
  }
  Mesh united = given;
  united.vertices = arrangement.mesh.vertices;
  united.take_faces(faces);
  return united;
}

/// Two triangles would have a diagonal that is longer than any edge given, and all lean one way.
void split_polygons_about_centres(Mesh& mesh) {
  Mesh faces;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    const auto ring = mesh.face(face);
    if (ring.size() == 3) {
      faces.add_part_of(mesh, face, ring);
      continue;
    }
    mesh.vertices.push_back(centroid(mesh.polygon(face)));
    for (size_t i = 0; i < ring.size(); ++i)
      faces.add_part_of(mesh, face,
                        std::array{ring[i], ring[(i + 1) % ring.size()], mesh.vertex_count() - 1});
  }
  mesh.take_faces(faces);
}

void report(const UnionNotes& notes, const Context& context) {
  notes.hanging.report(context, "joined", "hanging node", "hanging nodes",
                       " to the faces that they lie on");
  notes.cut.report(context, "cut", "face", "faces", " where others touch or cross them");
  notes.coincident.report(context, "dropped", "duplicate face", "duplicate faces",
                          " to keep one layer where faces are two-sided or touch");
  notes.buried.report(context, "united bodies that touch or overlap, and dropped", "buried face",
                      "buried faces", "");
}

}  // namespace

std::optional<Mesh> unite_surfaces(const Mesh& mesh, SurfaceUse use, const Context& context) {
  check_faces(mesh);
  if (!needs_uniting(mesh, use, context)) return std::nullopt;
  Progress progress(context, "uniting the surfaces");
  constexpr int64_t faces_worth_progress = 20000;
  int64_t polls = 0;
  const Poll poll = [&] {
    if (++polls > faces_worth_progress)
      progress.report(
          std::tanh(static_cast<double>(polls) / static_cast<double>(mesh.face_count())));
  };
  const double touching = touching_distance(used_points(mesh));
  std::string first_failure;
  for (const double factor : tolerances) {
    try {
      UnionNotes notes;
      Mesh united =
          wetted_faces(arrange(mesh, factor * touching, poll, notes), mesh, use.is_room, notes);
      // The echo of a body hangs on the field at its edges, of which cutting has made more.
      if (!use.is_room && notes.cut.count > 0 && notes.buried.count > 0)
        split_polygons_about_centres(united);
      united = repair_mesh(std::move(united), 0, {});
      check_mesh(united);
      require_joined(united);
      if (polls > faces_worth_progress) progress.report(1);
      report(notes, context);
      return united;
    } catch (const Error& error) {
      if (error.status() != TDBEM_ERROR_MESH && error.status() != TDBEM_ERROR_UNSUPPORTED) throw;
      if (first_failure.empty()) first_failure = error.what();
    }
  }
  fail(TDBEM_ERROR_MESH,
       "the surfaces could not be united, so mend them in the program that made them: ",
       first_failure.substr(0, first_failure.rfind(advice_to_unite)));
}

}  // namespace tdbem
