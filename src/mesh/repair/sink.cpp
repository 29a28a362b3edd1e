#include "mesh/repair/sink.hpp"

#include <algorithm>

#include "mesh/face_shape.hpp"
#include "mesh/groups.hpp"
#include "mesh/polygon.hpp"
#include "mesh/refinement.hpp"
#include "mesh/regions.hpp"
#include "mesh/repair/arrangement.hpp"
#include "mesh/selection.hpp"
#include "support/error.hpp"
#include "support/fluid_words.hpp"

namespace tdbem {
namespace {

/// Of the mesh's size: how far the sheet that stands for the baffle reaches beyond it.
constexpr double sheet_margin = 0.25;

/// The flow varies across a mouth at any frequency, so it has at least so many edges across.
constexpr double fewest_edges_across_mouth = 4;

/// The mesh, and as its last face a rectangle in the baffle, which ends at the other mirrors.
Mesh with_sheet(const Mesh& given, const std::vector<Mirror>& mirrors, const Mirror& baffle) {
  const MirrorContact contact(given, mirrors);
  Mesh mesh = given;
  for (int64_t vertex = 0; vertex < mesh.vertex_count(); ++vertex)
    mesh.vertices[vertex] = contact.projected(mesh.vertices[vertex], contact.holding({&vertex, 1}));
  Box box = bounding_box(used_points(mesh));
  box = box.widened(sheet_margin * box.diagonal());
  for (const Mirror& mirror : mirrors) {
    for (Vec3* corner : {&box.low, &box.high})
      if (mirror.is_baffle || contact.height(*corner, mirror) < 0)
        corner->*coordinate_axes[mirror.axis] = mirror.level;
  }
  const auto first = coordinate_axes[(baffle.axis + 1) % 3];
  std::array corners = {box.low, box.low, box.high, box.high};
  std::swap(corners[1].*first, corners[3].*first);
  const int64_t start = mesh.vertex_count();
  mesh.vertices.insert(mesh.vertices.end(), corners.begin(), corners.end());
  mesh.add_part_of(given, 0, std::array{start, start + 1, start + 2, start + 3});
  return mesh;
}

/// Tells which faces of the arrangement of a mesh and its sheet touch the fluid.
class Recesses {
 public:
  Recesses(const Arrangement& arrangement, int64_t sheet, const std::vector<Mirror>& mirrors)
      : arrangement_(arrangement),
        mesh_(arrangement.mesh),
        sheet_(sheet),
        edges_(mesh_),
        contact_(mesh_, mirrors),
        regions_(mesh_, edges_, MirrorContact(mesh_, without_baffle(mirrors))),
        is_open_(regions_.count()) {
    for (int64_t face = 0; face < mesh_.face_count(); ++face)
      if (is_mouth(face)) is_open_[regions_.behind(face)] = true;
    for (const int32_t region : regions_.by_depth)
      if (is_open_[regions_.surroundings[region]]) is_open_[region] = true;
  }

  /// The sheet faces the fluid.
  [[nodiscard]] bool is_mouth(int64_t face) const {
    return is_sheet(face) && regions_.behind(face) > 0 && regions_.in_front_of(face) == 0;
  }
  [[nodiscard]] bool is_sheet(int64_t face) const { return arrangement_.layers[face][0] == sheet_; }
  [[nodiscard]] bool is_sunk(int64_t face) const { return contact_.is_sunk(mesh_, face); }

  [[nodiscard]] bool is_buried(int64_t face) const {
    const auto is_open = [&](int32_t region) { return region > 0 && is_open_[region]; };
    return is_sunk(face) && !is_open(regions_.in_front_of(face)) && !is_open(regions_.behind(face));
  }

  /// A horn without a throat, or one whose rim misses the baffle, would else just vanish.
  void refuse_open_walls(const Mirror& baffle) const {
    for (int64_t edge = 0; edge < edges_.count(); ++edge) {
      const int64_t face = edges_.sides(edge)[0].face;
      if (!edges_.is_rim(edge) || contact_.holding(edges_.ends[edge]) != 0 || !is_buried(face) ||
          regions_.in_front_of(face) != 0)
        continue;
      fail(TDBEM_ERROR_MESH, "the surface is open behind the baffle ", baffle.name(), ", at ",
           describe_edge(mesh_, edges_.ends[edge]),
           ": a recess must be closed, and must reach the baffle");
    }
  }

 private:
  const Arrangement& arrangement_;
  const Mesh& mesh_;
  int64_t sheet_;
  Edges edges_;
  MirrorContact contact_;
  Regions regions_;
  std::vector<bool> is_open_;
};

/// As long as the edges of the sunk walls, in the mean over their area.
double edge_for_mouths(const Mesh& mesh, const Recesses& recesses) {
  double mouths = 0;
  double walls = 0;
  double weighted = 0;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    const Polygon polygon = mesh.polygon(face);
    if (recesses.is_mouth(face)) mouths += area(polygon);
    if (!recesses.is_sunk(face) || recesses.is_buried(face)) continue;
    walls += area(polygon);
    weighted += area(polygon) * diameter(polygon);
  }
  return std::min(weighted / walls, std::sqrt(mouths) / fewest_edges_across_mouth);
}

}  // namespace

std::optional<SunkMesh> sink_into_baffle(const Mesh& given, const std::vector<Mirror>& mirrors,
                                         const Context& context) {
  if (!MirrorContact(given, mirrors).is_sunk()) return std::nullopt;
  const Mirror& baffle = *std::ranges::find(mirrors, true, &Mirror::is_baffle);
  const int64_t sheet = given.face_count();
  ArrangementNotes unreported;
  const Arrangement arrangement = arrange(
      with_sheet(given, mirrors, baffle), touching_distance(used_points(given)), [] {}, unreported);
  const Recesses recesses(arrangement, sheet, mirrors);
  recesses.refuse_open_walls(baffle);

  // While the mouths are refined, each given face is a group, so that none gives way to another.
  Mesh kept;
  kept.vertices = arrangement.mesh.vertices;
  RepairCount buried;
  int64_t sunk_face = -1;
  for (int64_t face = 0; face < arrangement.mesh.face_count(); ++face) {
    const int64_t source = arrangement.layers[face][0];
    if (recesses.is_buried(face)) {
      buried.add(centroid(arrangement.mesh.polygon(face)));
    } else if (!recesses.is_sheet(face) || recesses.is_mouth(face)) {
      kept.add_face(arrangement.mesh.face(face), source, source);
      if (recesses.is_sunk(face)) sunk_face = source;
    }
  }
  if (kept.face_count() == 0)
    fail(TDBEM_ERROR_MESH, "the whole surface is buried behind the baffle ", baffle.name(),
         ", whose fluid lies on the side of the greater ", "xyz"[baffle.axis]);
  buried.report(context, "dropped", "face", "faces", " that the baffle buries");
  if (sunk_face >= 0) {
    kept.longest_edges[sheet] = edge_for_mouths(arrangement.mesh, recesses);
    kept = refine_mesh(kept, bounding_box(kept.vertices).diagonal(), false, context);
  }

  SunkMesh sunk{given, {}, std::max<int64_t>(group_sizes(given).rbegin()->first, 0) + 1};
  Mesh faces;
  for (int64_t face = 0; face < kept.face_count(); ++face) {
    const bool is_mouth = kept.groups[face] == sheet;
    faces.add_part_of(given,
                      sunk.source_faces.emplace_back(is_mouth ? sunk_face : kept.groups[face]),
                      kept.face(face));
    if (!is_mouth) continue;
    faces.groups.back() = sunk.mouth_group;
    if (!faces.list_of_face.empty()) faces.list_of_face.back() = 0;
  }
  sunk.mesh.vertices = std::move(kept.vertices);
  sunk.mesh.take_faces(faces);
  drop_unused_vertices(sunk.mesh);
  if (sunk_face >= 0) sunk.mesh.group_names[sunk.mouth_group] = mouth_group_name;
  if (given.facets)
    if (auto facets = sink_into_baffle(*given.facets, mirrors, {}))
      sunk.mesh.facets = std::make_shared<const Mesh>(std::move(facets->mesh));
  return sunk;
}

}  // namespace tdbem
