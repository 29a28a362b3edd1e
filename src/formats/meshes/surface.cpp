#include "formats/meshes/surface.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <tuple>

#include "formats/meshes/groups.hpp"
#include "formats/meshes/split_faces.hpp"
#include "formats/text/encoding.hpp"
#include "formats/text/limits.hpp"
#include "support/error.hpp"

namespace tdbem::io {
namespace {

constexpr Index no_index = std::numeric_limits<Index>::max();

/// A face or a solid's side, with a key that is the same for those on the same points.
struct Candidate {
  std::array<Index, 4> key;
  Index index;
  bool is_side;
};

/// The lowest four corners. Two sides of a volume mesh that share four corners are the same.
std::array<Index, 4> key_of(std::span<const Index> corners) {
  std::array<Index, 4> key = {no_index, no_index, no_index, no_index};
  for (Index corner : corners) {
    if (std::ranges::find(key, corner) != key.end()) continue;
    for (Index& held : key)
      if (corner < held) std::swap(corner, held);
  }
  return key;
}

struct Taken {
  std::vector<bool> faces;
  std::vector<bool> sides;
  size_t inner_faces = 0;
  std::optional<Index> crowded_side = {};
};

/// Decides on polygons that lie on the same points. The faces come first.
void decide(std::span<const Candidate> same, bool keep_inner_faces, Taken& taken) {
  const auto sides = static_cast<size_t>(std::ranges::count(same, true, &Candidate::is_side));
  const std::span<const Candidate> faces = same.first(same.size() - sides);
  if (sides > 2) taken.crowded_side = same.back().index;
  if (sides == 1 && faces.empty()) taken.sides[same[0].index] = true;
  for (const Candidate& face : faces) {
    if (sides == 1) taken.faces[face.index] = true;
    if (sides > 1 && !keep_inner_faces) {
      taken.faces[face.index] = false;
      ++taken.inner_faces;
    }
  }
}

/// All faces, and the sides that are wanted, sorted by their keys and with the faces first.
template <class Wanted>
std::vector<Candidate> candidates_of(const Model& model, const Wanted& is_wanted) {
  std::vector<Candidate> candidates;
  candidates.reserve(model.faces().size() + model.sides().size());
  for (Index i = 0; i < model.sides().size(); ++i)
    if (is_wanted(model.sides().label(i)))
      candidates.push_back({key_of(model.sides()[i]), i, true});
  for (Index i = 0; i < model.faces().size(); ++i)
    candidates.push_back({key_of(model.faces()[i]), i, false});
  std::ranges::sort(candidates, [](const Candidate& a, const Candidate& b) {
    return std::tie(a.key, a.is_side) < std::tie(b.key, b.is_side);
  });
  return candidates;
}

/// Of a side that two solids share only one is marked, so that selecting its group takes it. A face
/// that is listed there is marked too, since it stands in for the side.
void apply_marks(Model& model) {
  const std::vector<Candidate> candidates = candidates_of(model, [](Label) { return true; });
  size_t members = 0;
  for (const SideMark& mark : model.marks()) {
    const std::array<Index, 4> key = key_of(mark.corners);
    const std::span same(std::ranges::lower_bound(candidates, key, {}, &Candidate::key),
                         std::ranges::upper_bound(candidates, key, {}, &Candidate::key));
    if ((members += same.size()) > 3 * limits::cells)
      model.refuse("the marked faces are duplicated");
    if (mark.only_if_free && std::ranges::count(same, true, &Candidate::is_side) > 1) continue;
    for (const Candidate& candidate : same) {
      model.add_to_group(candidate.is_side, candidate.index, mark.group);
      if (candidate.is_side) break;
    }
  }
}

/// A side that only one solid has is on the boundary. A face listed there stands in for it.
void take_boundary(const Model& model, const GroupChoice& choice, Taken& taken) {
  const std::vector<Candidate> candidates =
      candidates_of(model, [&](Label label) { return choice.takes(label); });
  for (auto first = candidates.begin(); first != candidates.end();) {
    const auto last = std::find_if(first, candidates.end(),
                                   [&](const Candidate& other) { return other.key != first->key; });
    decide({first, last}, !choice.takes_all(), taken);
    first = last;
  }
}

/// `model` decides, and `cells` has the same faces and sides, perhaps on points that are not
/// joined.
PolygonList chosen_polygons(Model& model, const GroupChoice& choice, const Model& cells) {
  Taken taken{std::vector<bool>(model.faces().size()), std::vector<bool>(model.sides().size())};
  for (size_t i = 0; i < taken.faces.size(); ++i)
    taken.faces[i] = choice.takes(model.faces().label(i));
  if (model.sides().size() > 0) take_boundary(model, choice, taken);
  if (taken.crowded_side)
    model.refuse(text("volume elements are duplicated or overlap: more than two share a face at ",
                      model.points()[model.sides()[*taken.crowded_side][0]]));

  PolygonList polygons;
  for (size_t i = 0; i < taken.faces.size(); ++i)
    if (taken.faces[i]) polygons.add(cells.faces()[i], model.faces().label(i));
  const size_t listed = polygons.size();
  for (size_t i = 0; i < taken.sides.size(); ++i)
    if (taken.sides[i]) polygons.add(cells.sides()[i], model.sides().label(i));
  if (polygons.size() == 0)
    model.refuse("the volume elements have no boundary, so they are duplicated");

  if (polygons.size() > listed)
    model.add_note(
        text("took ", polygons.size() - listed, " faces from the boundary of the volume mesh"));
  if (taken.inner_faces > 0)
    model.add_note(text("left out ", taken.inner_faces, " faces inside the volume mesh; ",
                        "select their group to have them"));
  return polygons;
}

/// Points that only other cells use are no fault of the file, so they go without a note.
void copy_geometry(const Model& model, const PolygonList& polygons, bool drop_unused,
                   Surface& surface) {
  std::vector<Index> new_index(model.points().size(), drop_unused ? no_index : 0);
  for (size_t i = 0; i < polygons.size(); ++i)
    for (const Index corner : polygons[i]) new_index[corner] = 0;
  Index kept = 0;
  for (size_t i = 0; i < new_index.size(); ++i) {
    if (new_index[i] == no_index) continue;
    new_index[i] = kept++;
    const Vec3& point = model.points()[i];
    surface.xyz.insert(surface.xyz.end(), {point.x, point.y, point.z});
  }
  for (size_t i = 0; i < polygons.size(); ++i) {
    for (const Index corner : polygons[i]) surface.corners.push_back(new_index[corner]);
    surface.face_sizes.push_back(std::ssize(polygons[i]));
  }
}

/// Each edge of the polygons, and each diagonal of those with four corners, takes the first middle
/// that any cell gives it. So a linear face on the side of a curved solid is curved too.
void copy_curved_edges(const Model& model, const PolygonList& polygons, Surface& surface) {
  if (model.curved_edges().empty()) return;
  using Ends = std::pair<Index, Index>;
  std::vector<Ends> wanted;
  std::vector<bool> is_corner(model.points().size());
  for (size_t polygon = 0; polygon < polygons.size(); ++polygon) {
    const std::span<const Index> corners = polygons[polygon];
    for (size_t i = 0; i < corners.size(); ++i) {
      is_corner[corners[i]] = true;
      wanted.emplace_back(std::minmax(corners[i], corners[(i + 1) % corners.size()]));
      if (corners.size() == 4 && i < 2)
        wanted.emplace_back(std::minmax(corners[i], corners[i + 2]));
    }
  }
  std::ranges::sort(wanted);

  std::vector<bool> is_listed(wanted.size());
  for (const auto& [start, end, middle] : model.curved_edges()) {
    if (!is_corner[start] || !is_corner[end]) continue;
    const Ends ends = std::minmax(start, end);
    const auto found = std::ranges::lower_bound(wanted, ends);
    if (found == wanted.end() || *found != ends || is_listed[found - wanted.begin()]) continue;
    is_listed[found - wanted.begin()] = true;
    for (const Vec3& point : {model.points()[start], middle, model.points()[end]})
      surface.curved_edges.insert(surface.curved_edges.end(), {point.x, point.y, point.z});
  }
}

void note_curved_cells(Model& model) {
  std::string note =
      text(model.curved_cells(),
           " elements are of second or higher order; only their "
           "corners are used, but --accuracy or --crease-angle uses their midside nodes too");
  if (const std::optional<Vec3>& corner = model.flattened_cell())
    note += text(
        ", except where these are missing, out of place or of an unknown kind, as in an element "
        "at ",
        *corner);
  model.add_note(note);
}

void refuse_if_empty(const Model& model) {
  const bool is_empty = model.faces().size() + model.sides().size() == 0;
  if (is_empty && model.hidden_cells() > 0) model.refuse("vtkGhostType hides every cell");
  if (is_empty)
    model.refuse(text("the file holds ", model.points().size(),
                      " points but no faces or volume elements; it may be cut off"));
}

}  // namespace

Surface surface_of(Model model, const std::vector<std::string>& selected) {
  refuse_if_empty(model);
  // Pieces of a volume mesh often repeat the points between them.
  if (model.sides().size() > 0) model.join_equal_points();
  if (!model.marks().empty()) apply_marks(model);
  const GroupChoice choice(model, selected);
  const PolygonList polygons = chosen_polygons(model, choice, model);
  if (model.curved_cells() > 0) note_curved_cells(model);

  Surface surface;
  const bool drop_unused = !choice.takes_all() || model.sides().size() > 0 ||
                           model.curved_cells() + model.hidden_cells() + model.skipped_cells() > 0;
  copy_geometry(model, polygons, drop_unused, surface);
  copy_curved_edges(model, polygons, surface);
  choice.assign(polygons, model, surface);
  surface.notes = model.notes();
  return surface;
}

Surface nodal_surface_of(const Model& model, const std::vector<std::string>& selected) {
  refuse_if_empty(model);
  Model joined = model;
  if (model.sides().size() > 0) joined.join_equal_points();
  const GroupChoice choice(model, selected);
  Surface surface;
  const PolygonList parts =
      split_at_midside_nodes(model, chosen_polygons(joined, choice, model), surface);
  choice.assign(parts, model, surface);
  surface.notes = model.notes();
  if (const std::optional<Vec3>& corner = model.flattened_cell())
    surface.notes.push_back(as_utf8(model.path()) +
                            text(": only the values at the corners are used of elements of third "
                                 "or higher order, and of "
                                 "those whose midside nodes are missing or out of place, as at ",
                                 *corner));
  return surface;
}

}  // namespace tdbem::io
