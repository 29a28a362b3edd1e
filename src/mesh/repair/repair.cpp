#include "mesh/repair/repair.hpp"

#include <algorithm>
#include <optional>
#include <set>

#include "mesh/ear_clipping.hpp"
#include "mesh/face_shape.hpp"
#include "mesh/orientation.hpp"
#include "mesh/repair/empty_faces.hpp"
#include "mesh/repair/seams.hpp"
#include "mesh/repair/weld.hpp"
#include "mesh/selection.hpp"
#include "support/text.hpp"

namespace tdbem {
namespace {

/// Closing a slit can leave a new face to split or drop. It is rare for that to happen twice.
constexpr int most_repair_rounds = 8;

/// A mesh with fewer corners is repaired in a blink, and reports no progress.
constexpr size_t corners_worth_progress = 200000;

struct Notes {
  RepairCount unused;
  RepairCount welded;
  ClosedSeams seams;
  RepairCount tidied;
  RepairCount dropped;
  RepairCount warped;
  RepairCount not_convex;
  RepairCount reversed;
};

/// The edges of a mesh and the cuts made so far. Cutting along one again would make a junction.
class TakenEdges {
 public:
  explicit TakenEdges(const Mesh& mesh) : edges_(mesh) {}

  [[nodiscard]] bool has(int64_t a, int64_t b) const {
    return edges_.joins(a, b) || cuts_.contains(std::minmax(a, b));
  }

  void add(int64_t a, int64_t b) { cuts_.insert(std::minmax(a, b)); }

 private:
  Edges edges_;
  std::set<std::pair<int64_t, int64_t>> cuts_;
};

/// Returns whether the face could be split; one whose sides cross is left for the check to name.
bool add_triangles(const Mesh& mesh, int64_t face, TakenEdges& taken, Mesh& result) {
  const auto ring = mesh.face(face);
  const auto triangles = triangulate_polygon(
      mesh.polygon(face), [&](int64_t a, int64_t b) { return taken.has(ring[a], ring[b]); });
  for (size_t i = 0; i < triangles.size(); ++i) {
    const auto& [a, tip, b] = triangles[i];
    result.add_part_of(mesh, face, std::array{ring[a], ring[tip], ring[b]});
    if (i + 1 < triangles.size()) taken.add(ring[a], ring[b]);
  }
  return !triangles.empty();
}

void split_faces(Mesh& mesh, const Resolution& resolution, Notes& notes) {
  const auto is_polygon = [&](int64_t face) { return mesh.face(face).size() > 3; };
  int64_t first_polygon = 0;
  while (first_polygon < mesh.face_count() && !is_polygon(first_polygon)) ++first_polygon;
  if (first_polygon == mesh.face_count()) return;

  std::optional<TakenEdges> taken;
  Mesh result = mesh.room_for_faces();
  Polygon polygon;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    mesh.copy_polygon(face, polygon);
    const FaceFault fault = is_polygon(face) ? find_fault(polygon) : FaceFault::none;
    if (fault != FaceFault::none && resolution.has_area(polygon)) {
      if (!taken) taken.emplace(mesh);
      if (add_triangles(mesh, face, *taken, result)) {
        (fault == FaceFault::warped ? notes.warped : notes.not_convex).add(centroid(polygon));
        continue;
      }
    }
    result.add_part_of(mesh, face, mesh.face(face));
  }
  mesh.take_faces(result);
}

void count_unused_vertices(const Mesh& mesh, RepairCount& unused) {
  const std::vector<bool> used = used_vertices(mesh);
  for (size_t vertex = 0; vertex < used.size(); ++vertex)
    if (!used[vertex]) unused.add(mesh.vertices[vertex]);
}

void orient(Mesh& mesh, RepairCount& reversed) {
  const Orientation orientation = find_orientation(mesh, Edges(mesh));
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    if (!orientation.reversed[face]) continue;
    reversed.add(reversed.count == 0 ? centroid(mesh.polygon(face)) : Vec3{});
  }
  reverse_faces(mesh, orientation.reversed);
}

void report(const Notes& notes, const Context& context) {
  notes.welded.report(context, "welded", "vertex", "vertices", " to others in the same place");
  if (const RepairCount& seam = notes.seams.edges; seam.count > 0)
    context.warn(text("closed a seam of ", seam.count, " edges that was up to ",
                      notes.seams.widest_gap, " wide, at ", seam.first,
                      "; if the gap is meant, keep it with --weld 0"));
  notes.unused.report(context, "dropped", "unused vertex", "unused vertices", "");
  notes.tidied.report(context, "removed repeated corners from", "face", "faces", "");
  notes.dropped.report(context, "dropped", "face", "faces", " without area");
  notes.warped.report(context, "split", "warped face", "warped faces", " into triangles");
  notes.not_convex.report(context, "split", "non-convex face", "non-convex faces",
                          " into triangles");
  notes.reversed.report(context, "reversed", "face", "faces",
                        " to orient closed bodies outwards and screens alike");
}

}  // namespace

Mesh repair_mesh(Mesh mesh, double weld_tolerance, const Context& context) {
  Progress progress(context, "repairing the mesh");
  const bool is_large = mesh.corners.size() >= corners_worth_progress;
  const auto reached = [&](double fraction) {
    if (is_large) progress.report(fraction);
  };
  Notes notes;
  reached(0);
  count_unused_vertices(mesh, notes.unused);
  weld_vertices(mesh, weld_tolerance, notes.welded, [&](double share) { reached(0.4 * share); });
  drop_unused_vertices(mesh);
  // Whoever lowers the tolerance wants close parts kept apart.
  if (weld_tolerance >= default_weld_tolerance) notes.seams = close_seams(mesh);
  if (notes.seams.edges.count > 0) drop_unused_vertices(mesh);
  reached(0.4);
  const Resolution resolution(mesh);
  for (int round = 0; round < most_repair_rounds; ++round) {
    const int64_t dropped_before = notes.dropped.count;
    collapse_empty_sides(mesh, resolution, notes.welded);
    remove_repeated_corners(mesh, notes.tidied);
    reached(0.6);
    split_faces(mesh, resolution, notes);
    drop_empty_faces(mesh, resolution, notes.dropped);
    if (notes.dropped.count == dropped_before) break;
  }
  reached(0.8);
  drop_unused_vertices(mesh);
  orient(mesh, notes.reversed);
  reached(1);
  report(notes, context);
  return mesh;
}

}  // namespace tdbem
