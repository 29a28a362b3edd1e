#include "store/surface_file.hpp"

#include "client/names.hpp"

namespace tdbem::io {
namespace {

constexpr const char* surface_format_name = "tdbem surface";
constexpr int64_t surface_format_version = 1;
/// It always has the datasets of mirrors and materials.
constexpr int64_t version_of_surface_problem = 2;

std::string group_of_source(size_t source) { return text("/sources/", source); }

}  // namespace

int64_t surface_record_bytes(const SurfaceRecord& surface) {
  int64_t bytes = problem_bytes(surface.record) + 8 * std::ssize(surface.frequencies);
  for (const std::vector<int64_t>& faces : surface.moving_faces)
    bytes += 8 * (Hdf5Writer::dataset_overhead + std::ssize(faces));
  return bytes;
}

void write_surface_record(Hdf5Writer& file, const SurfaceRecord& surface) {
  ProblemRecord problem = surface.record;  // NOLINT(cppcoreguidelines-slicing)
  problem.format_version = version_of_surface_problem;
  file.set("/", "format", std::string(surface_format_name));
  file.set("/", "format_version", surface_format_version);
  file.set("/", "field", surface.field);
  write_problem(file, problem);
  file.write("/band", surface.band);
  file.write("/frequencies", surface.frequencies);
  file.add_group("/sources");
  file.set<int64_t>("/sources", "count", std::ssize(surface.record.sources));
  for (size_t index = 0; const SourceRecord& source : surface.record.sources) {
    const std::string group = group_of_source(index);
    file.add_group(group);
    file.set(group, "kind", source.kind);
    file.write(group + "/parameters", source.parameters);
    file.write(group + "/faces", surface.moving_faces[index++]);
  }
}

void write_surface_values(Hdf5Writer& file, const SurfaceRecord& surface, int64_t source,
                          const std::vector<double>& values) {
  file.write(group_of_source(source) + "/density", values, 2 * std::ssize(surface.frequencies));
}

SurfaceRecord read_surface_record(const Hdf5Reader& file, const std::string& path) {
  if (!file.has("/", "format") || file.get<std::string>("/", "format") != surface_format_name)
    file.refuse("it is not the surface of a response");
  if (const auto version = file.get<int64_t>("/", "format_version");
      version != surface_format_version)
    fail(TDBEM_ERROR_FORMAT, path, " has format version ", version,
         ", which needs a later release");
  SurfaceRecord surface;
  static_cast<ProblemRecord&>(surface.record) = read_problem(file, version_of_surface_problem);
  surface.field = file.get<std::string>("/", "field");
  surface.band = file.read<double>("/band");
  surface.frequencies = file.read<double>("/frequencies");
  if (surface.band.size() != 2 || surface.frequencies.empty())
    file.refuse("it lacks its band or its frequencies");
  for (int64_t index = 0; index < file.get<int64_t>("/sources", "count"); ++index) {
    const std::string group = group_of_source(index);
    const SourceRecord& source = surface.record.sources.emplace_back(SourceRecord{
        file.get<std::string>(group, "kind"), file.read<double>(group + "/parameters"), {}});
    const auto kind = std::ranges::find(source_names, source.kind) - source_names.begin();
    if (source.parameters.size() !=
        (kind == TDBEM_SOURCE_VELOCITY || kind >= TDBEM_SOURCE_MODE ? 0 : 3))
      file.refuse(text("source ", index + 1, " is not whole"));
    surface.moving_faces.push_back(file.read<int64_t>(group + "/faces"));
  }
  return surface;
}

std::vector<double> read_surface_values(const Hdf5Reader& file, const SurfaceRecord& surface,
                                        std::span<const size_t> lines) {
  const size_t width = 2 * surface.frequencies.size();
  std::vector<double> values;
  for (size_t source = 0; source < surface.record.sources.size(); ++source) {
    const auto all = file.read<double>(group_of_source(source) + "/density");
    for (size_t row = 0; row + width <= all.size(); row += width)
      for (const size_t line : lines)
        values.insert(values.end(), {all[row + 2 * line], all[row + 2 * line + 1]});
  }
  return values;
}

}  // namespace tdbem::io
