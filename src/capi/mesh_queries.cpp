// What can be asked of a mesh.
#include <algorithm>
#include <charconv>
#include <numbers>
#include <set>

#include "capi/mesh.hpp"
#include "mesh/orientation.hpp"
#include "mesh/polygon.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

namespace {

const Mesh& shape(tdbem_mesh mesh) { return *required(mesh, "mesh").mesh; }

void copy_out(const std::vector<int64_t>& from, int64_t* to, int64_t length, const char* name) {
  std::ranges::copy(from, output_array(to, length, name, std::ssize(from)).begin());
}

void put_point(std::span<double> values, int64_t row, const Vec3& point) {
  values[3 * row] = point.x;
  values[3 * row + 1] = point.y;
  values[3 * row + 2] = point.z;
}

std::string_view group_name(const Mesh& mesh, int64_t group) {
  const auto found = mesh.group_names.find(group);
  return found == mesh.group_names.end() ? std::string_view() : found->second;
}

std::string list_groups(const Mesh& mesh, const std::set<int64_t>& groups) {
  constexpr size_t most_shown = 40;
  std::string list;
  size_t shown = 0;
  for (const int64_t group : groups) {
    if (shown == most_shown) return text(list, " and ", groups.size() - shown, " more");
    list += text(shown++ == 0 ? "" : ", ", group);
    if (mesh.group_names.contains(group)) list += text(" \"", group_name(mesh, group), "\"");
  }
  return list;
}

int64_t find_group(const Mesh& mesh, std::string_view name) {
  const std::set<int64_t> groups(mesh.groups.begin(), mesh.groups.end());
  std::set<int64_t> named;
  for (const auto& [group, its_name] : mesh.group_names)
    if (its_name == name && groups.contains(group)) named.insert(group);
  if (named.size() == 1) return *named.begin();
  if (named.size() > 1)
    fail(TDBEM_ERROR_ARGUMENT, "several groups have the same name; give one of the numbers ",
         list_groups(mesh, named));
  int64_t number = 0;
  const auto [end, error] = std::from_chars(name.data(), name.data() + name.size(), number);
  if (error != std::errc() || end != name.data() + name.size() || !groups.contains(number))
    fail(TDBEM_ERROR_ARGUMENT, "no face is in a group \"", name, "\"; the groups are ",
         list_groups(mesh, groups));
  return number;
}

bool is_closed(const Edges& edges) {
  return edges.count() > 0 && edges.rim_count() == 0 && edges.junction_count() == 0;
}

int64_t count_of(const Mesh& mesh, tdbem_mesh_count what) {
  switch (what) {
    case TDBEM_MESH_VERTICES: return mesh.vertex_count();
    case TDBEM_MESH_FACES: return mesh.face_count();
    case TDBEM_MESH_CORNERS: return std::ssize(mesh.corners);
    case TDBEM_MESH_EDGES: return Edges(mesh).count();
    case TDBEM_MESH_RIM_EDGES: return Edges(mesh).rim_count();
    case TDBEM_MESH_JUNCTION_EDGES: return Edges(mesh).junction_count();
    case TDBEM_MESH_COMPONENTS: return count_components(mesh);
    case TDBEM_MESH_CLOSED: return is_closed(Edges(mesh)) ? 1 : 0;
    case TDBEM_MESH_ORIENTABLE: return find_orientation(mesh, Edges(mesh)).twist ? 0 : 1;
    default: fail(TDBEM_ERROR_ARGUMENT, what, " is not a tdbem_mesh_count");
  }
}

double total_area(const Mesh& mesh) {
  double sum = 0;
  Polygon polygon;
  for (int64_t face = 0; face < mesh.face_count(); ++face) {
    mesh.copy_polygon(face, polygon);
    sum += area(polygon);
  }
  return sum;
}

struct EdgeLengths {
  double shortest = 0;
  double mean = 0;
  double longest = 0;
};

EdgeLengths measure_edges(const Mesh& mesh) {
  const Edges edges(mesh);
  if (edges.count() == 0) return {};
  EdgeLengths lengths{.shortest = std::numeric_limits<double>::infinity()};
  for (const auto& [from, to] : edges.ends) {
    const double length = norm(mesh.vertices[to] - mesh.vertices[from]);
    lengths.shortest = std::min(lengths.shortest, length);
    lengths.mean += length;
    lengths.longest = std::max(lengths.longest, length);
  }
  lengths.mean /= static_cast<double>(edges.count());
  return lengths;
}

double measure_of(const Mesh& mesh, tdbem_mesh_measure what) {
  switch (what) {
    case TDBEM_MESH_AREA: return total_area(mesh);
    case TDBEM_MESH_DIAMETER: return diameter(used_points(mesh));
    case TDBEM_MESH_SHORTEST_EDGE: return measure_edges(mesh).shortest;
    case TDBEM_MESH_MEAN_EDGE: return measure_edges(mesh).mean;
    case TDBEM_MESH_LONGEST_EDGE: return measure_edges(mesh).longest;
    default: fail(TDBEM_ERROR_ARGUMENT, what, " is not a tdbem_mesh_measure");
  }
}

void append_property(std::vector<double>& values, const Polygon& face, tdbem_face_property what) {
  const auto append = [&](const Vec3& p) { values.insert(values.end(), {p.x, p.y, p.z}); };
  constexpr double degrees = 180 / std::numbers::pi;
  switch (what) {
    case TDBEM_FACE_AREA: return values.push_back(area(face));
    case TDBEM_FACE_CENTROID: return append(centroid(face));
    case TDBEM_FACE_NORMAL: return append(unit_normal(face));
    case TDBEM_FACE_SMALLEST_ANGLE: return values.push_back(degrees * smallest_angle(face));
    case TDBEM_FACE_DIAMETER: return values.push_back(diameter(face));
    default: fail(TDBEM_ERROR_ARGUMENT, what, " is not a tdbem_face_property");
  }
}

}  // namespace

tdbem_status tdbem_mesh_get_groups(tdbem_mesh mesh, int64_t* groups, int64_t groups_length) {
  return safe_call([&] { copy_out(shape(mesh).groups, groups, groups_length, "groups"); });
}

tdbem_status tdbem_mesh_get_group_name(tdbem_mesh mesh, int64_t group, char* name,
                                       int64_t name_length) {
  return safe_call([&] {
    const std::string_view found = group_name(shape(mesh), group);
    const auto out = output_array(name, name_length, "name", std::ssize(found) + 1);
    std::ranges::copy(found, out.begin());
    out.back() = '\0';
  });
}

tdbem_status tdbem_mesh_find_group(tdbem_mesh mesh, const char* name, int64_t* group) {
  return safe_call([&] {
    const Mesh& from = shape(mesh);
    required(group, "group") = find_group(from, &required(name, "name"));
  });
}

tdbem_status tdbem_mesh_get_count(tdbem_mesh mesh, tdbem_mesh_count what, int64_t* count) {
  return safe_call([&] { required(count, "count") = count_of(shape(mesh), what); });
}

tdbem_status tdbem_mesh_get_measure(tdbem_mesh mesh, tdbem_mesh_measure what, double* value) {
  return safe_call([&] { required(value, "value") = measure_of(shape(mesh), what); });
}

tdbem_status tdbem_mesh_get_vertices(tdbem_mesh mesh, double* xyz, int64_t xyz_length) {
  return safe_call([&] {
    const Mesh& from = shape(mesh);
    const auto out = output_array(xyz, xyz_length, "xyz", 3 * from.vertex_count());
    for (int64_t i = 0; i < from.vertex_count(); ++i) put_point(out, i, from.vertices[i]);
  });
}

tdbem_status tdbem_mesh_get_faces(tdbem_mesh mesh, int64_t* corners, int64_t corners_length,
                                  int64_t* face_sizes, int64_t face_sizes_length) {
  return safe_call([&] {
    const Mesh& from = shape(mesh);
    const auto sizes = output_array(face_sizes, face_sizes_length, "face_sizes", from.face_count());
    copy_out(from.corners, corners, corners_length, "corners");
    for (int64_t f = 0; f < from.face_count(); ++f) sizes[f] = std::ssize(from.face(f));
  });
}

tdbem_status tdbem_mesh_get_face_origins(tdbem_mesh mesh, int64_t* origins,
                                         int64_t origins_length) {
  return safe_call([&] { copy_out(shape(mesh).origins, origins, origins_length, "origins"); });
}

tdbem_status tdbem_mesh_get_face_property(tdbem_mesh mesh, tdbem_face_property what, double* values,
                                          int64_t values_length) {
  return safe_call([&] {
    const Mesh& from = shape(mesh);
    std::vector<double> found;
    Polygon polygon;
    for (int64_t face = 0; face < from.face_count(); ++face) {
      from.copy_polygon(face, polygon);
      append_property(found, polygon, what);
    }
    std::ranges::copy(found,
                      output_array(values, values_length, "values", std::ssize(found)).begin());
  });
}
