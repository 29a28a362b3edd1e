// What can be asked of a mesh.
#include <algorithm>
#include <charconv>
#include <numbers>
#include <set>

#include "capi/mesh.hpp"
#include "mesh/groups.hpp"
#include "mesh/polygon.hpp"
#include "mesh/topology.hpp"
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
  std::set<int64_t> groups;
  for (const auto& entry : group_sizes(mesh)) groups.insert(entry.first);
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

EdgeSummary edges_of(tdbem_mesh handle) {
  const std::scoped_lock lock(handle->edges_mutex);
  if (!handle->edges) handle->edges = summarise_edges(*handle->mesh);
  return *handle->edges;
}

int64_t count_of(tdbem_mesh handle, tdbem_mesh_count what) {
  const Mesh& mesh = shape(handle);
  switch (what) {
    case TDBEM_MESH_VERTICES: return mesh.vertex_count();
    case TDBEM_MESH_FACES: return mesh.face_count();
    case TDBEM_MESH_GIVEN_FACES: return mesh.given_faces;
    case TDBEM_MESH_CORNERS: return std::ssize(mesh.corners);
    case TDBEM_MESH_EDGES: return edges_of(handle).count;
    case TDBEM_MESH_RIM_EDGES: return edges_of(handle).rims;
    case TDBEM_MESH_JUNCTION_EDGES: return edges_of(handle).junctions;
    case TDBEM_MESH_COMPONENTS: return count_components(mesh);
    case TDBEM_MESH_CLOSED: return edges_of(handle).closed() ? 1 : 0;
    case TDBEM_MESH_ORIENTABLE: return edges_of(handle).orientable ? 1 : 0;
    case TDBEM_MESH_GROUPS: return std::ssize(group_sizes(mesh));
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

double measure_of(tdbem_mesh handle, tdbem_mesh_measure what) {
  const Mesh& mesh = shape(handle);
  switch (what) {
    case TDBEM_MESH_AREA: return total_area(mesh);
    case TDBEM_MESH_DIAMETER: return diameter(used_points(mesh));
    case TDBEM_MESH_SHORTEST_EDGE: return edges_of(handle).shortest;
    case TDBEM_MESH_MEAN_EDGE: return edges_of(handle).mean;
    case TDBEM_MESH_LONGEST_EDGE: return edges_of(handle).longest;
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

tdbem_status tdbem_mesh_list_groups(tdbem_mesh mesh, int64_t* numbers, int64_t numbers_length,
                                    int64_t* sizes, int64_t sizes_length) {
  return safe_call([&] {
    const std::map<int64_t, int64_t> groups = group_sizes(shape(mesh));
    auto number = output_array(numbers, numbers_length, "numbers", std::ssize(groups)).begin();
    auto size = output_array(sizes, sizes_length, "sizes", std::ssize(groups)).begin();
    for (const auto& entry : groups) std::tie(*number++, *size++) = entry;
  });
}

tdbem_status tdbem_mesh_get_group_faces(tdbem_mesh mesh, int64_t group, int64_t* faces,
                                        int64_t faces_length) {
  return safe_call([&] {
    const std::vector<bool> is_member = faces_in_groups(shape(mesh), {group});
    std::vector<int64_t> members;
    for (int64_t face = 0; face < std::ssize(is_member); ++face)
      if (is_member[face]) members.push_back(face);
    if (members.empty()) fail(TDBEM_ERROR_ARGUMENT, "no face is in group ", group);
    copy_out(members, faces, faces_length, "faces");
  });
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
  return safe_call([&] { required(count, "count") = count_of(mesh, what); });
}

tdbem_status tdbem_mesh_get_measure(tdbem_mesh mesh, tdbem_mesh_measure what, double* value) {
  return safe_call([&] { required(value, "value") = measure_of(mesh, what); });
}

tdbem_status tdbem_mesh_get_weld_tolerance(tdbem_mesh mesh, double* tolerance) {
  return safe_call(
      [&] { required(tolerance, "tolerance") = required(mesh, "mesh").weld_tolerance; });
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
