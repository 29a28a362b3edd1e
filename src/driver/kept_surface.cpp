#include "driver/kept_surface.hpp"

#include <cmath>

#include "client/getters.hpp"
#include "driver/group_names.hpp"

namespace tdbem::io::driver {
namespace {

std::vector<std::string> parts_of_frame(size_t sources) {
  std::vector<std::string> parts;
  for (size_t source = 1; source <= sources; ++source)
    for (const char* part : {"_re", "_im", "_abs"})
      parts.push_back(sources > 1 ? text("_", source, part) : part);
  return parts;
}

/// The pressure behind a wall is zero, unless that is a screen, or a wall of a room or a recess
/// that moves.
std::string quantity_on_surface(const SurfaceRecord& surface) {
  const Record& record = surface.record;
  if (record.boundary == boundary_names[TDBEM_BOUNDARY_SOFT] && record.face_fluids.empty())
    return "density";
  const OwnedMesh mesh = create_mesh(record);
  const bool moves_room = (record.side == side_names[TDBEM_SIDE_INSIDE] || has_baffle(record)) &&
                          std::ranges::any_of(record.sources, [](const SourceRecord& source) {
                            return value_of(source_names, source.kind) >= TDBEM_SOURCE_VELOCITY;
                          });
  return count_of(mesh, TDBEM_MESH_CLOSED) != 0 && !moves_room ? "pressure" : "pressure_jump";
}

std::vector<int64_t> faces_that_move(tdbem_mesh mesh, const SourceChoice& source) {
  std::vector<int64_t> faces;
  if (!source.moves() || source.is_of_structure()) return faces;
  for (const int64_t group : groups_of_sum(mesh, source.groups))
    std::ranges::copy(
        get_array<int64_t>(group_sizes_of(mesh).at(group), tdbem_mesh_get_group_faces, mesh, group),
        back_inserter(faces));
  return faces;
}

}  // namespace

std::vector<double> some_of(std::span<const double> frequencies, int64_t most) {
  std::vector<double> rising(frequencies.begin(), frequencies.end());
  std::ranges::sort(rising);
  rising.erase(std::unique(rising.begin(), rising.end()), rising.end());
  const int64_t count = std::ssize(rising);
  const int64_t stride = (count - 1) / most + 1;
  std::vector<double> some;
  for (int64_t line = (count - 1) % stride; line < count; line += stride)
    some.push_back(rising[line]);
  return some;
}

ResponseView::ResponseView(const SurfaceRecord& surface, const std::optional<ViewPlane>& plane,
                           const std::vector<double>& frequencies)
    : RunView(surface.record, plane, frequencies, quantity_on_surface(surface),
              parts_of_frame(surface.record.sources.size())),
      frequencies_(frequencies) {}

void ResponseView::write(Hdf5Writer& file, tdbem_response response) const {
  write_meshes(file);
  const int64_t lines = std::ssize(frequencies_);
  const auto write_layer = [&](const ViewLayer& layer, int64_t count, auto evaluate) {
    for (int64_t source = 0; source < count_of(response, TDBEM_RESPONSE_SOURCES); ++source) {
      const auto values = get_array<double>(2 * count * lines, evaluate, response, source,
                                            frequencies_.data(), lines);
      for (int64_t line = 0; line < lines; ++line) {
        std::array<std::vector<double>, 3> parts;
        for (int64_t i = 0; i < count; ++i) {
          const double* value = &values[2 * (i * lines + line)];
          parts[0].push_back(value[0]);
          parts[1].push_back(value[1]);
          parts[2].push_back(std::hypot(value[0], value[1]));
        }
        for (int64_t part = 0; part < std::ssize(parts); ++part)
          write_frame(file, layer, line, parts[part], source * std::ssize(parts) + part);
      }
    }
  };
  write_layer(surface(), surface().faces.back() + 1, tdbem_response_get_face_means);
  if (plane()) write_layer(*plane(), plane()->value_count(), tdbem_response_evaluate);
}

void write_surface(const Job& job, tdbem_response response, std::span<const SourceChoice> sources,
                   std::span<const double> frequencies, const OutDirectory& out) {
  const auto problem = OwnedProblem::from(tdbem_response_create_problem, response);
  const auto mesh = OwnedMesh::from(tdbem_problem_create_mesh, problem);
  SurfaceRecord surface;
  record_problem(problem, surface.record);
  for (const SourceChoice& source : sources) {
    surface.record.sources.push_back(
        {name_of(source_names, source.kind, "source"), source.point, {}});
    surface.moving_faces.push_back(faces_that_move(mesh, source));
  }
  surface.band = {job.options.band.lowest, job.options.band.highest};
  surface.field =
      name_of(response_field_names, get<int>(tdbem_response_get_field, response), "field");
  surface.frequencies.assign(frequencies.begin(), frequencies.end());

  const int64_t numbers =
      2 * count_of(response, TDBEM_RESPONSE_SURFACE_SIZE) * std::ssize(frequencies);
  const ResponseView view(surface, std::nullopt, some_of(frequencies, job.options.frames));
  Hdf5Writer file(out.path_of(text(surface_stem, ".h5")),
                  surface_record_bytes(surface) + view.bytes() + 8 * numbers * std::ssize(sources));
  write_surface_record(file, surface);
  for (int64_t source = 0; source < std::ssize(sources); ++source)
    write_surface_values(file, surface, source,
                         get_array<double>(numbers, tdbem_response_get_surface, response, source,
                                           frequencies.data(), std::ssize(frequencies)));
  view.write(file, response);
  file.close();
  file.commit();
  view.write_xdmf(job.options.out, surface_stem);
}

}  // namespace tdbem::io::driver
