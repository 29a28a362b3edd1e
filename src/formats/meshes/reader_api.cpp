#include <tdbem/io_read.h>
#include <tdbem/meshing.h>

#include "formats/meshes/parsers.hpp"
#include "formats/meshes/reader.hpp"
#include "formats/text/encoding.hpp"
#include "formats/text/words.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;
using namespace tdbem::io;

namespace {

constexpr std::string_view sphere_prefix = "sphere:";

OwnedMesh sphere_named(std::string_view name) {
  const auto level = parse_integer(name.substr(sphere_prefix.size()));
  if (!level)
    fail(TDBEM_ERROR_ARGUMENT, in_quotes(name),
         " is not of the form sphere:K, with K a whole number");
  return OwnedMesh::from(tdbem_mesh_create_sphere, *level);
}

/// The folder of Mesh2HRTF's pair of files, given that folder, either file or a whole project.
std::optional<std::string> mesh2hrtf_folder(const std::string& path) {
  std::string folder = folder_of(path);
  if (path == folder + "Nodes.txt" || path == folder + "Elements.txt") return folder;
  for (const char* const below : {"/", "/ObjectMeshes/Reference/"})
    if (is_regular_file(path + below + "Nodes.txt")) return path + below;
  return {};
}

OwnedMesh mesh_in_file(const tdbem_mesh_reader_s& reader, const std::string& path) {
  const Surface surface = surface_of(read_model(reader, path, Content::mesh), reader.groups);
  for (const std::string& note : surface.notes)
    check(tdbem_context_warn(reader.context, note.c_str()));
  return mesh_of(surface);
}

void read_mesh(const tdbem_mesh_reader_s& reader, const char* path, tdbem_mesh* result) {
  required(result, "mesh");
  const bool is_sphere = std::string_view(&required(path, "path")).starts_with(sphere_prefix);
  for (const std::string& group : reader.groups)
    if (is_sphere && group != "0")
      fail(TDBEM_ERROR_ARGUMENT, "the sphere has no group ", in_quotes(group));
  OwnedMesh mesh = is_sphere ? sphere_named(path) : mesh_in_file(reader, path);
  check(tdbem_mesh_set_context(mesh, reader.context));
  if (reader.weld_tolerance) check(tdbem_mesh_set_weld_tolerance(mesh, *reader.weld_tolerance));
  if (reader.repairs) check(tdbem_mesh_repair(mesh));
  *result = mesh.release();
}

}  // namespace

/// Reads the file at `path`, the pair <path>V and <path>F, or Mesh2HRTF's pair.
Model tdbem::io::read_model(const tdbem_mesh_reader_s& reader, const std::string& path,
                            Content content) {
  const auto progress = [&](double fraction) {
    check(tdbem_context_report_progress(reader.context, "reading", fraction));
  };
  const auto is_pair = [](const std::string& base) {
    return is_regular_file(base + "V") && is_regular_file(base + "F");
  };
  const auto read_pair = [](const std::string& base) {
    const InputFile vertices(base + "V");
    return parse_vertices_and_faces(vertices, InputFile(base + "F"));
  };
  if (!is_regular_file(path) && (is_regular_file(path + "V") || is_regular_file(path + "F")))
    return read_pair(path);
  const std::string base = path.substr(0, std::max<size_t>(path.size(), 1) - 1);
  if ((path.ends_with('V') || path.ends_with('F')) && is_pair(base)) return read_pair(base);
  if (const auto folder = mesh2hrtf_folder(path)) {
    const InputFile nodes(*folder + "Nodes.txt", progress);
    return parse_mesh2hrtf(nodes, InputFile(*folder + "Elements.txt", progress));
  }
  const InputFile file(path, progress);
  if (file.bytes().starts_with("\x89HDF\r\n\x1A\n")) return read_med(path);
  const auto open = [&](const std::string& included) {
    return is_regular_file(included) ? std::make_unique<InputFile>(included, progress) : nullptr;
  };
  return parse_mesh(file, open, content, reader.deck);
}

OwnedMesh tdbem::io::mesh_of(const Surface& surface) {
  auto mesh = OwnedMesh::from(tdbem_mesh_create, surface.xyz.data(), std::ssize(surface.xyz),
                              surface.corners.data(), std::ssize(surface.corners),
                              surface.face_sizes.data(), std::ssize(surface.face_sizes));
  check(tdbem_mesh_set_groups(mesh, surface.groups.data(), std::ssize(surface.groups)));
  for (const auto& [group, faces] : surface.further_faces)
    check(tdbem_mesh_add_to_group(mesh, group, faces.data(), std::ssize(faces)));
  for (const auto& [group, name] : surface.group_names)
    check(tdbem_mesh_set_group_name(mesh, group, name.c_str()));
  check(tdbem_mesh_set_curved_edges(mesh, surface.curved_edges.data(),
                                    std::ssize(surface.curved_edges)));
  return mesh;
}

tdbem_status tdbem_mesh_read(const char* path, tdbem_mesh* mesh) {
  return safe_call([&] { read_mesh({}, path, mesh); });
}

tdbem_status tdbem_mesh_reader_create(tdbem_mesh_reader* reader) {
  return safe_call([&] {
    required(reader, "reader");
    *reader = new tdbem_mesh_reader_s;
  });
}

tdbem_status tdbem_mesh_reader_destroy(tdbem_mesh_reader* reader) {
  return destroy_handle(reader, "reader");
}

tdbem_status tdbem_mesh_reader_set_context(tdbem_mesh_reader reader, tdbem_context context) {
  return safe_call([&] {
    required(reader, "reader");
    reader->context = OwnedContext::from(tdbem_context_create_copy, context);
  });
}

tdbem_status tdbem_mesh_reader_select_group(tdbem_mesh_reader reader, const char* name) {
  return safe_call(
      [&] { required(reader, "reader").groups.emplace_back(&required(name, "name")); });
}

tdbem_status tdbem_mesh_reader_set_weld_tolerance(tdbem_mesh_reader reader, double tolerance) {
  return safe_call([&] {
    required(reader, "reader");
    // A mesh knows the range that is allowed, and this way the failure comes at once.
    check(tdbem_mesh_set_weld_tolerance(sphere_named("sphere:0"), tolerance));
    reader->weld_tolerance = tolerance;
  });
}

tdbem_status tdbem_mesh_reader_set_repair(tdbem_mesh_reader reader, int repair) {
  return safe_call([&] {
    if (repair != 0 && repair != 1)
      fail(TDBEM_ERROR_ARGUMENT, "`repair` must be 0 or 1, not ", repair);
    required(reader, "reader").repairs = repair == 1;
  });
}

tdbem_status tdbem_mesh_reader_read(tdbem_mesh_reader reader, const char* path, tdbem_mesh* mesh) {
  return safe_call([&] { read_mesh(required(reader, "reader"), path, mesh); });
}
