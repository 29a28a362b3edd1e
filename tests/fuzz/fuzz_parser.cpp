// The libFuzzer targets. The environment variable TDBEM_FUZZ_TARGET chooses one; see run.py.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <numeric>

#include "formats/meshes/parsers.hpp"
#include "formats/meshes/surface.hpp"
#include "formats/results/vibration.hpp"
#include "formats/sound/samples.hpp"
#include "formats/tables/driver_sheet.hpp"
#include "formats/tables/material_tables.hpp"
#include "formats/tables/points.hpp"
#include "formats/text/encoding.hpp"
#include "support/error.hpp"

using namespace tdbem::io;

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

bool all_finite(const std::vector<double>& values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

void check_arrays(const Surface& surface) {
  const int64_t points = std::ssize(surface.xyz) / 3;
  require(all_finite(surface.xyz) && surface.groups.size() == surface.face_sizes.size());
  require(std::ranges::min(surface.face_sizes) >= 3);
  require(std::reduce(surface.face_sizes.begin(), surface.face_sizes.end()) ==
          std::ssize(surface.corners));
  require(std::ranges::min(surface.corners) >= 0 && std::ranges::max(surface.corners) < points);
}

void check_surface(const Model& model) {
  for (const std::vector<std::string>& selected : {std::vector<std::string>{}, {"1"}})
    check_arrays(surface_of(model, selected));
}

void check_vibration(const Model& model) {
  for (const Analysis analysis : {Analysis::automatic, Analysis::modal}) {
    const Vibration vibration = vibration_of(model, {}, {analysis});
    check_arrays(vibration.surface);
    const size_t nodes = vibration.surface.node_numbers.size();
    require(vibration.surface.xyz.size() == 3 * nodes && !vibration.names.empty());
    for (size_t i = 0; i < vibration.names.size(); ++i) {
      require(as_utf8(vibration.names[i]) == vibration.names[i]);
      require(vibration.real[i].size() == nodes && vibration.imaginary[i].size() % nodes == 0);
      require(std::ranges::all_of(vibration.real[i], [](auto& v) { return is_finite(v); }));
    }
    if (vibration.analysis == Analysis::transient || vibration.analysis == Analysis::harmonic)
      require(all_finite(vibration.abscissae) &&
              std::ranges::is_sorted(vibration.abscissae, std::less()));
  }
}

void check_model(const Model& model) {
  model.has_results() ? check_vibration(model) : check_surface(model);
}

/// A form feed parts an input into two files.
std::pair<std::string_view, std::string_view> halves_of(const InputFile& file) {
  const std::string_view bytes = file.bytes();
  const size_t middle = std::min(bytes.find('\f'), bytes.size());
  return {bytes.substr(0, middle), bytes.substr(std::min(middle + 1, bytes.size()))};
}

/// Every file that the first half names is the second half.
template <auto parse, Content... content>
void fuzz_deck(const InputFile& file) {
  const auto halves = halves_of(file);
  const auto open = [&](const std::string& path) {
    return path.size() % 4 == 3 ? nullptr : std::make_unique<InputFile>(path, halves.second);
  };
  check_model(parse(InputFile("deck", halves.first), open, content...));
}

void fuzz_punch(const InputFile& file) {
  const auto [punch, deck] = halves_of(file);
  check_model(parse_punch(
      InputFile("punch", punch), InputFile("deck", deck),
      [](const std::string&) { return nullptr; }, Content::results));
}

/// Raw appended data may hold a form feed, so the file is not parted.
template <Content content>
void fuzz_xml_vtk(const InputFile& file) {
  check_model(parse_xml_vtk(file, nullptr, content));
}

void fuzz_mesh2hrtf(const InputFile& file) {
  const auto [nodes, elements] = halves_of(file);
  check_surface(parse_mesh2hrtf(InputFile("nodes", nodes), InputFile("elements", elements)));
}

void fuzz_any_mesh(const InputFile& file) {
  const auto [vertices, faces] = halves_of(file);
  if (vertices.size() < file.bytes().size() && file.bytes().find('\0') == std::string_view::npos)
    return check_surface(parse_vertices_and_faces(InputFile("V", vertices), InputFile("F", faces)));
  check_surface(parse_mesh(file, [](const std::string&) { return nullptr; }));
}

void fuzz_table(const InputFile& file) {
  const size_t columns = file.bytes().size() % 4;
  const bool toggle = file.bytes().size() % 8 >= 4;
  const Table table = columns == 3   ? parse_points(file, toggle, {.si = true})
                      : columns == 2 ? parse_time_series(file)
                      : columns == 0 ? parse_table(file, 0)
                      : toggle       ? parse_frequencies(file, {.si = true})
                                     : parse_admittances(file, {});
  require(all_finite(table.values) && (columns == 0 || table.columns == columns));
  require(table.rows() > 0 && table.values.size() == table.rows() * table.columns);
}

void fuzz_material(const InputFile& file) {
  const bool is_impedance = file.bytes().size() % 2 == 1;
  const std::vector<double> rows =
      parse_material_table(file, is_impedance, {.si = true, .material = "top"}).values;
  require(all_finite(rows) && !rows.empty() && rows.size() % (is_impedance ? 3 : 2) == 0);
}

void fuzz_signal(const InputFile& file) {
  const Samples samples =
      parse_samples(file, {.si = true, .channel = std::ssize(file.bytes()) % 3});
  require(all_finite(samples.values) && samples.values.size() == samples.times.size());
  require(std::ranges::adjacent_find(samples.times, std::greater_equal()) == samples.times.end());
}

template <auto parse, Content... content>
void fuzz_mesh(const InputFile& file) {
  check_model(parse(file, content...));
}

using Target = void (*)(const InputFile&);

Target chosen_target() {
  const std::map<std::string_view, Target> targets = {
      {"gmsh", fuzz_mesh<parse_gmsh>},
      {"stl", fuzz_mesh<parse_stl>},
      {"obj", fuzz_mesh<parse_obj>},
      {"ply", fuzz_mesh<parse_ply>},
      {"off", fuzz_mesh<parse_off>},
      {"vtk", fuzz_mesh<parse_legacy_vtk, Content::mesh>},
      {"vtu", fuzz_xml_vtk<Content::mesh>},
      {"nastran", fuzz_deck<parse_nastran, Content::mesh>},
      {"abaqus", fuzz_deck<parse_abaqus>},
      {"comsol", fuzz_mesh<parse_comsol>},
      {"universal", fuzz_mesh<parse_universal, Content::mesh>},
      {"frd", fuzz_mesh<parse_frd, Content::results>},
      {"universal_results", fuzz_mesh<parse_universal, Content::results>},
      {"punch", fuzz_punch},
      {"vtk_results", fuzz_mesh<parse_legacy_vtk, Content::results>},
      {"vtu_results", fuzz_xml_vtk<Content::results>},
      {"pvd", fuzz_deck<parse_xml_vtk, Content::results>},
      {"mesh2hrtf", fuzz_mesh2hrtf},
      {"any_mesh", fuzz_any_mesh},
      {"table", fuzz_table},
      {"material", fuzz_material},
      {"driver", [](const InputFile& file) { require(!parse_driver_sheet(file).empty()); }},
      {"signal", fuzz_signal}};
  const char* const name = std::getenv("TDBEM_FUZZ_TARGET");
  return targets.at(name == nullptr ? "any_mesh" : name);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const Target target = chosen_target();
  try {
    target(InputFile("input", {reinterpret_cast<const char*>(data), size}));
  } catch (const tdbem::Error& error) {
    require(error.status() == TDBEM_ERROR_FORMAT || error.status() == TDBEM_ERROR_ARGUMENT);
    require(as_utf8(error.what()) == error.what());
  }
  return 0;
}
