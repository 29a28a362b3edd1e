#include "mesh/repair/arrangement.hpp"

#include <algorithm>

#include "mesh/polygon.hpp"
#include "mesh/repair/face_cutting.hpp"

namespace tdbem {

Arrangement arrange(const Mesh& mesh, double tolerance, const Poll& poll, ArrangementNotes& notes) {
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

}  // namespace tdbem
