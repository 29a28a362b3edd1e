#include "mesh/repair/unite.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "mesh/checks/check.hpp"
#include "mesh/checks/contact.hpp"
#include "mesh/checks/overlap.hpp"
#include "mesh/ear_clipping.hpp"
#include "mesh/face_shape.hpp"
#include "mesh/polygon.hpp"
#include "mesh/regions.hpp"
#include "mesh/repair/leaks.hpp"
#include "mesh/repair/repair.hpp"
#include "mesh/repair/solids.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

/// In touching distances. A gap near the tolerance is taken for a contact in one place and not in
/// the next, and a file with few digits has wider ones, so a failure is tried again with more.
/// The last is 4e-3 of the size, which covers a small room whose corners are given in centimetres.
constexpr std::array<double, 14> tolerances = {1,   4,   16,  64,  90,   128,  180,
                                               256, 360, 512, 720, 1024, 1440, 2048};

/// Greater ones are coarse: they change the shape, so they get a warning and must suit the faces.
constexpr double greatest_rounding = 64;
constexpr double greatest_share_of_face = 0.05;

struct UnionNotes : ArrangementNotes {
  RepairCount buried;
  RepairCount holes;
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

/// Joining distant points moves faces, which may then touch or cross anew. So they are arranged
/// again, within a fraction of the tolerance.
Arrangement arrange_twice(const Mesh& mesh, double tolerance, const Poll& poll,
                          ArrangementNotes& notes) {
  Arrangement coarse = arrange(mesh, tolerance, poll, notes);
  std::iota(coarse.mesh.origins.begin(), coarse.mesh.origins.end(), 0);
  const Mesh pieces = repair_mesh(std::move(coarse.mesh), 0, {});
  check_faces(pieces);
  ArrangementNotes unreported;
  Arrangement fine = arrange(pieces, tolerance / 4, poll, unreported);
  for (std::vector<int64_t>& layers : fine.layers) {
    std::set<int64_t> given;
    for (const int64_t piece : layers)
      for (const int64_t face : coarse.layers[pieces.origins[piece]]) given.insert(face);
    layers.assign(given.begin(), given.end());
  }
  return fine;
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
void split_about_centres(Mesh& mesh, const std::function<bool(int64_t)>& is_wanted) {
  Mesh faces;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    const auto ring = mesh.face(face);
    if (!is_wanted(face)) {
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

/// The jump of the field is 0 on a rim, so a screen needs a vertex within. Refinement gives a
/// narrow reflector none.
void split_bare_screens(Mesh& mesh) {
  const Edges edges(mesh);
  const std::vector<bool> is_on_rim = rim_vertices(mesh, edges);
  const Orientation orientation = find_orientation(mesh, edges);
  std::vector<bool> is_bare(orientation.surfaces.size(), true);
  for (int64_t face = 0; face < mesh.face_count(); ++face)
    for (const int64_t vertex : mesh.face(face))
      if (!is_on_rim[vertex]) is_bare[orientation.surface_of[face]] = false;
  split_about_centres(mesh, [&](int64_t face) { return is_bare[orientation.surface_of[face]]; });
}

/// The mesh with triangles over the small holes of its arrangement, in the groups beside them.
Mesh with_holes_closed(Mesh mesh, const Arrangement& arrangement, RepairCount& closed) {
  for (const Hole& hole : find_small_holes(arrangement.mesh)) {
    closed.add(centroid(hole.outline));
    const int64_t first = mesh.vertex_count();
    mesh.vertices.insert(mesh.vertices.end(), hole.outline.begin(), hole.outline.end());
    for (const auto& [a, b, c] :
         triangulate_polygon(hole.outline, [](int64_t, int64_t) { return false; }))
      mesh.add_part_of(mesh, arrangement.layers[hole.face][0],
                       std::array{first + a, first + b, first + c});
  }
  return mesh;
}

/// Releases up to 1.1.0 took any sealed compartment for the room. Their stored runs are resumed by
/// uniting again, so a mesh that has one at the first tolerance stays as it is.
bool is_leaking(const Mesh& mesh, double factor) {
  return !encloses_room(mesh) && (factor > 1 || Regions(mesh, Edges(mesh)).count() == 1);
}

struct Union {
  Mesh mesh;
  UnionNotes notes;
  bool leaks = false;
  double coarse_tolerance = 0;
};

Union unite_within(const Mesh& mesh, double touching, double factor, bool is_room,
                   const Poll& poll) {
  const double tolerance = factor * touching;
  const bool is_coarse = factor > greatest_rounding;
  const auto arranged = is_coarse ? arrange_twice : arrange;
  Union united;
  UnionNotes& notes = united.notes;
  const Arrangement arrangement = arranged(mesh, tolerance, poll, notes);
  united.leaks = is_room && is_leaking(arrangement.mesh, factor);
  if (united.leaks) {
    UnionNotes closing;
    const Mesh closed = with_holes_closed(mesh, arrangement, closing.holes);
    if (closing.holes.count > 0)
      if (const Arrangement sealed = arranged(closed, tolerance, poll, closing);
          encloses_room(sealed.mesh))
        united = {wetted_faces(sealed, closed, is_room, closing), closing};
  }
  if (notes.holes.count == 0) united.mesh = wetted_faces(arrangement, mesh, is_room, notes);
  if (is_coarse) united.coarse_tolerance = tolerance;
  // The echo of a body hangs on the field at its edges, of which cutting has made more.
  if (!is_room && notes.cut.count > 0 && notes.buried.count > 0)
    split_about_centres(united.mesh,
                        [&](int64_t face) { return united.mesh.face(face).size() > 3; });
  united.mesh = repair_mesh(std::move(united.mesh), 0, {});
  // Only here, since other unions must stay as they are for the runs that are stored.
  if (is_coarse || notes.holes.count > 0) split_bare_screens(united.mesh);
  check_mesh(united.mesh);
  require_joined(united.mesh);
  return united;
}

double typical_face_size(const Mesh& mesh) {
  double sum = 0;
  for (int64_t face = 0; face < mesh.face_count(); ++face) sum += diameter(mesh.polygon(face));
  return sum / static_cast<double>(mesh.face_count());
}

void report(const Union& united, const Context& context) {
  if (united.coarse_tolerance > 0)
    context.warn(text("joined parts that were up to ", two_digits(united.coarse_tolerance),
                      " apart, since the faces fit each other no better"));
  const UnionNotes& notes = united.notes;
  notes.hanging.report(context, "joined", "hanging node", "hanging nodes",
                       " to the faces that they lie on");
  notes.cut.report(context, "cut", "face", "faces", " where others touch or cross them");
  notes.coincident.report(context, "dropped", "duplicate face", "duplicate faces",
                          " to keep one layer where faces are two-sided or touch");
  notes.buried.report(context, "united bodies that touch or overlap, and dropped", "buried face",
                      "buried faces", "");
  notes.holes.report(context, "closed", "small hole", "small holes", " in the room's walls");
}

}  // namespace

std::optional<Mesh> unite_surfaces(const Mesh& mesh, SurfaceUse use, const Context& context) {
  check_faces(mesh);
  const bool is_needed = needs_uniting(mesh, use, context);
  if (!is_needed && !(use.is_room && is_leaking(mesh, 1))) return std::nullopt;
  Progress progress(context, "uniting the surfaces");
  constexpr int64_t faces_worth_progress = 20000;
  int64_t polls = 0;
  const Poll poll = [&] {
    if (++polls > faces_worth_progress)
      progress.report(
          std::tanh(static_cast<double>(polls) / static_cast<double>(mesh.face_count())));
  };
  const double touching = touching_distance(used_points(mesh));
  const double widest =
      std::max(greatest_rounding * touching, greatest_share_of_face * typical_face_size(mesh));
  std::string first_failure;
  std::optional<Union> best;
  for (const double factor : tolerances) {
    if (factor * touching > widest || (best && !best->leaks)) break;
    try {
      Union united = unite_within(mesh, touching, factor, use.is_room, poll);
      // A room that cannot be sealed is changed as little as possible.
      if (!united.leaks || (is_needed && !best)) best = std::move(united);
    } catch (const Error& error) {
      if (error.status() != TDBEM_ERROR_MESH && error.status() != TDBEM_ERROR_UNSUPPORTED) throw;
      if (first_failure.empty()) first_failure = error.what();
    }
  }
  if (polls > faces_worth_progress) progress.report(1);
  if (!best && !is_needed) return std::nullopt;
  if (!best)
    fail(TDBEM_ERROR_MESH,
         "the surfaces could not be united, so mend them in the program that made them: ",
         first_failure.substr(0, first_failure.rfind(advice_to_unite)));
  report(*best, context);
  return std::move(best->mesh);
}

}  // namespace tdbem
