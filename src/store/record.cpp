#include "store/record.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "client/getters.hpp"
#include "client/names.hpp"
#include "formats/text/words.hpp"

namespace tdbem::io {
namespace {

void record_mesh(tdbem_mesh mesh, ProblemRecord& record) {
  const int64_t faces = count_of(mesh, TDBEM_MESH_FACES);
  record.vertices = vertices_of(mesh);
  record.corners.resize(count_of(mesh, TDBEM_MESH_CORNERS));
  record.face_sizes.resize(faces);
  check(tdbem_mesh_get_faces(mesh, record.corners.data(), std::ssize(record.corners),
                             record.face_sizes.data(), faces));
  record.groups = groups_of(mesh);
  record.face_origins = face_origins_of(mesh);
  record.named_groups.clear();
  record.group_names.clear();
  for (const int64_t group : std::set(record.groups.begin(), record.groups.end())) {
    const std::string name = group_name(mesh, group);
    if (name.empty()) continue;
    record.named_groups.push_back(group);
    append_string(record.group_names, name);
  }
}

void record_scene(tdbem_problem problem, ProblemRecord& record) {
  record.mirrors = record.branches = {};
  record.face_materials = record.branch_counts = {};
  for (const auto& [axis, kind, level] : mirrors_of(problem))
    record.mirrors.insert(record.mirrors.end(),
                          {static_cast<double>(axis), static_cast<double>(kind), level});
  for (int64_t index = 0; index < count_of(problem, TDBEM_PROBLEM_MATERIALS); ++index)
    append_material(OwnedMaterial::from(tdbem_problem_create_material, problem, index),
                    record.branch_counts, record.branches);
  auto [fluids, of_faces] = fluids_of(problem);
  record.fluids = std::move(fluids);
  record.face_fluids = std::move(of_faces);
  if (!record.branch_counts.empty())
    record.face_materials = get_array<int64_t>(std::ssize(record.face_sizes),
                                               tdbem_problem_get_face_materials, problem);
}

/// Release 1.0.0 has no junctions or absorbing screens, and a value of the jump for each vertex.
bool needs_version_2(const ProblemRecord& record) {
  if (!record.mirrors.empty() || !record.branch_counts.empty()) return true;
  const bool has_junction = count_of(*record.mesh, TDBEM_MESH_JUNCTION_EDGES) > 0;
  if (record.boundary == "soft") return has_junction && record.side == "inside";
  if (record.boundary == "hard")
    return has_junction || record.unknowns > std::ssize(record.vertices) / 3;
  return has_junction || count_of(*record.mesh, TDBEM_MESH_RIM_EDGES) > 0;
}

void set_scene(const ProblemRecord& record, tdbem_problem problem) {
  const auto require = [](bool holds) {
    if (!holds) fail(TDBEM_ERROR_ARGUMENT, "its mirrors are incomplete");
  };
  require(record.mirrors.size() % 3 == 0);
  for (size_t i = 0; i < record.mirrors.size(); i += 3) {
    require(std::abs(record.mirrors[i]) + std::abs(record.mirrors[i + 1]) < 6);
    check(tdbem_problem_set_mirror(problem, static_cast<int>(record.mirrors[i]),
                                   static_cast<int>(record.mirrors[i + 1]), record.mirrors[i + 2]));
  }
  if (!record.face_fluids.empty())
    check(tdbem_problem_set_fluids(problem, record.fluids.data(), std::ssize(record.fluids),
                                   record.face_fluids.data(), std::ssize(record.face_fluids)));
  const std::vector<OwnedMaterial> materials = materials_in(record.branch_counts, record.branches);
  for (int64_t index = 0; index < std::ssize(materials); ++index) {
    std::vector<int64_t> faces;
    for (int64_t face = 0; face < std::ssize(record.face_materials); ++face)
      if (record.face_materials[face] == index) faces.push_back(face);
    check(tdbem_problem_set_face_material(problem, faces.data(), std::ssize(faces),
                                          materials[index]));
  }
}

std::vector<int64_t> group_numbers(const std::vector<double>& parameters) {
  std::vector<int64_t> groups;
  for (const double number : parameters) {
    if (!(std::abs(number) <= 0x1p53) || number != std::floor(number))
      fail(TDBEM_ERROR_ARGUMENT, number, " is not the number of a group");
    groups.push_back(static_cast<int64_t>(number));
  }
  return groups;
}

std::vector<int64_t> faces_moved(const Record& record, const SourceRecord& velocity) {
  const std::set<int64_t> groups(velocity.parameters.begin(), velocity.parameters.end());
  std::vector<int64_t> faces;
  for (int64_t face = 0; face < std::ssize(record.groups); ++face)
    if (groups.contains(record.groups[face])) faces.push_back(face);
  return faces;
}

std::string shown(double value) { return exact_text(value); }
std::string shown(bool value) { return value ? "on" : "off"; }
std::string shown(int64_t value) { return std::to_string(value); }
std::string shown(const std::string& value) { return value; }

/// Keeps the first difference among those that it is shown.
class Comparison {
 public:
  template <class Value>
  void operator()(std::string what, const Value& saved, const Value& wanted) {
    if (difference || saved == wanted) return;
    std::ranges::replace(what, '_', ' ');
    difference = text(what, " is ", shown(saved), " there and ", shown(wanted), " here");
  }

  template <class Element>
  void operator()(const std::string& what, const std::vector<Element>& saved,
                  const std::vector<Element>& wanted) {
    (*this)("the length of " + what, std::ssize(saved), std::ssize(wanted));
    if (difference) return;
    const auto [there, here] = std::ranges::mismatch(saved, wanted);
    if (there != saved.end())
      (*this)(text("value ", there - saved.begin() + 1, " of ", what), *there, *here);
  }

  std::optional<std::string> difference;
};

}  // namespace

bool moves_some_groups(const SourceRecord& source) {
  return (source.kind == source_names[TDBEM_SOURCE_VELOCITY] ||
          source.kind == source_names[TDBEM_SOURCE_PISTON]) &&
         !source.parameters.empty();
}

bool has_baffle(const ProblemRecord& record) {
  for (size_t kind = 1; kind < record.mirrors.size(); kind += 3)
    if (record.mirrors[kind] == static_cast<double>(TDBEM_MIRROR_BAFFLE)) return true;
  return false;
}

void Record::add_source(SourceRecord source) {
  create_source(source);
  sources.push_back(std::move(source));
  if (sources.back().has_structure()) format_version = 3;
}

void record_problem(tdbem_problem problem, ProblemRecord& record) {
  record_geometry(problem, record);
  record.unknowns = count_of(problem, TDBEM_PROBLEM_UNKNOWNS);
}

void record_geometry(tdbem_problem problem, ProblemRecord& record) {
  record.mesh =
      std::make_shared<const OwnedMesh>(OwnedMesh::from(tdbem_problem_create_mesh, problem));
  record_mesh(*record.mesh, record);
  record.speed = measure_of(problem, TDBEM_PROBLEM_SPEED);
  record.time_step = measure_of(problem, TDBEM_PROBLEM_TIME_STEP);
  record.fluid_density = measure_of(problem, TDBEM_PROBLEM_FLUID_DENSITY);
  record.boundary =
      name_of(boundary_names, get<int>(tdbem_problem_get_boundary, problem), "boundary");
  record.side = name_of(side_names, get<int>(tdbem_problem_get_side, problem), "side");
  record.space = name_of(space_names, get<int>(tdbem_problem_get_space, problem), "space");
  record.time = name_of(time_names, get<int>(tdbem_problem_get_time, problem), "time basis");
  record.admittances.resize(record.face_sizes.size());
  check(tdbem_problem_get_face_admittances(problem, record.admittances.data(),
                                           std::ssize(record.admittances)));
  record_scene(problem, record);
  record.has_absorbing_interior = get<int>(tdbem_problem_get_absorbing_interior, problem) != 0;
  // A source that was added before the problem may have asked for version 3.
  if (record.has_absorbing_interior || !record.face_fluids.empty() || has_baffle(record))
    record.format_version = 3;
  if (record.format_version < 3) record.format_version = needs_version_2(record) ? 2 : 1;
}

OwnedMesh create_mesh(const ProblemRecord& record) {
  if (record.mesh) return OwnedMesh::from(tdbem_mesh_create_copy, *record.mesh);
  auto mesh = OwnedMesh::from(
      tdbem_mesh_create, record.vertices.data(), std::ssize(record.vertices), record.corners.data(),
      std::ssize(record.corners), record.face_sizes.data(), std::ssize(record.face_sizes));
  check(tdbem_mesh_set_groups(mesh, record.groups.data(), std::ssize(record.groups)));
  const std::vector<std::string> names = strings_in(record.group_names);
  if (names.size() < record.named_groups.size())
    fail(TDBEM_ERROR_ARGUMENT, "a group's name is missing");
  for (size_t index = 0; index < record.named_groups.size(); ++index)
    check(tdbem_mesh_set_group_name(mesh, record.named_groups[index], names[index].c_str()));
  return mesh;
}

OwnedProblem create_problem(const ProblemRecord& record, tdbem_mesh mesh) {
  auto problem = OwnedProblem::from(tdbem_problem_create, mesh);
  check(tdbem_problem_set_speed(problem, record.speed));
  check(tdbem_problem_set_time_step(problem, record.time_step));
  check(tdbem_problem_set_fluid_density(problem, record.fluid_density));
  check(tdbem_problem_set_face_admittances(problem, record.admittances.data(),
                                           std::ssize(record.admittances)));
  set_scene(record, problem);
  check(tdbem_problem_set_boundary(problem, value_of(boundary_names, record.boundary)));
  check(tdbem_problem_set_side(problem, value_of(side_names, record.side)));
  check(tdbem_problem_set_space(problem, value_of(space_names, record.space)));
  check(tdbem_problem_set_time(problem, value_of(time_names, record.time)));
  check(tdbem_problem_set_absorbing_interior(problem, record.has_absorbing_interior ? 1 : 0));
  return problem;
}

OwnedSource create_source(const SourceRecord& source) {
  const StructureRecord& structure = source.structure;
  if (source.kind == source_names[TDBEM_SOURCE_VIBRATION])
    return OwnedSource::from(tdbem_source_create_transient,
                             structure.create_motion(TDBEM_ANALYSIS_TRANSIENT));
  const auto signal = OwnedSignal::from(create_signal, source.signal);
  const double* const numbers = source.parameters.data();
  const int64_t count = std::ssize(source.parameters);
  switch (value_of(source_names, source.kind)) {
    case TDBEM_SOURCE_UNIFORM:
      sized_input_array(numbers, count, "parameters", 0);
      return OwnedSource::from(tdbem_source_create_uniform, signal);
    case TDBEM_SOURCE_PLANE_WAVE:
      return OwnedSource::from(tdbem_source_create_plane_wave, signal, numbers, count);
    case TDBEM_SOURCE_POINT:
      return OwnedSource::from(tdbem_source_create_point, signal, numbers, count);
    case TDBEM_SOURCE_PISTON:
      return OwnedSource::from(tdbem_source_create_piston, signal, structure.vectors.data(),
                               std::ssize(structure.vectors),
                               group_numbers(source.parameters).data(), count);
    case TDBEM_SOURCE_MODE:
      return OwnedSource::from(tdbem_source_create_mode, signal,
                               structure.create_motion(TDBEM_ANALYSIS_MODAL), 0);
    default:
      return OwnedSource::from(tdbem_source_create_velocity, signal,
                               group_numbers(source.parameters).data(), count);
  }
}

std::optional<std::string> first_difference(const ProblemRecord& saved,
                                            const ProblemRecord& wanted) {
  Comparison compare;
  compare("the mesh's number of faces", std::ssize(saved.face_sizes),
          std::ssize(wanted.face_sizes));
  compare("the mesh's coordinates", saved.vertices, wanted.vertices);
  compare("the mesh's face sizes", saved.face_sizes, wanted.face_sizes);
  compare("the mesh's corners", saved.corners, wanted.corners);
  compare("the mirrors", saved.mirrors, wanted.mirrors);
  compare("the fluids", saved.fluids, wanted.fluids);
  compare("the faces' fluids", saved.face_fluids, wanted.face_fluids);
  for_each_problem_setting([&](const char* name, auto member) {
    compare(text("the setting '", name, "'"), saved.*member, wanted.*member);
  });
  compare("the absorbing interior", saved.has_absorbing_interior, wanted.has_absorbing_interior);
  compare("the admittances", saved.admittances, wanted.admittances);
  compare("the faces' materials", saved.face_materials, wanted.face_materials);
  compare("the materials' sizes", saved.branch_counts, wanted.branch_counts);
  compare("the materials' branches", saved.branches, wanted.branches);
  return compare.difference;
}

std::optional<std::string> first_difference(const Record& saved, const Record& wanted) {
  Comparison compare{first_difference(static_cast<const ProblemRecord&>(saved), wanted)};
  for_each_operator_setting([&](const char* name, auto member) {
    compare(text("the setting '", name, "'"), saved.*member, wanted.*member);
  });
  compare("the number of sources", std::ssize(saved.sources), std::ssize(wanted.sources));
  for (size_t index = 0; index < saved.sources.size() && !compare.difference; ++index) {
    SourceRecord there = saved.sources[index];
    SourceRecord here = wanted.sources[index];
    compare("the source", there.kind, here.kind);
    // A later release may find more groups in a file, and so number them otherwise.
    if (moves_some_groups(there) && moves_some_groups(here)) {
      compare("the faces in the groups that move", faces_moved(saved, there),
              faces_moved(wanted, here));
      there.parameters = here.parameters = {};
    }
    compare("the signal", there.signal.kind, here.signal.kind);
    const auto compare_member = [&](const char* name, const auto&... members) {
      compare(text("the ", here.kind, " source's ", name), members...);
    };
    for_each_source_array(compare_member, there, here);
    for_each_structure_setting(compare_member, there.structure, here.structure);
  }
  return compare.difference;
}

std::optional<std::string> first_difference(const Record& saved, tdbem_problem problem) {
  ProblemRecord wanted;
  record_problem(problem, wanted);
  Comparison compare;
  compare("the mesh's coordinates", saved.vertices, wanted.vertices);
  compare("the mesh's corners", saved.corners, wanted.corners);
  compare("the mirrors", saved.mirrors, wanted.mirrors);
  compare("the fluids", saved.fluids, wanted.fluids);
  compare("the faces' fluids", saved.face_fluids, wanted.face_fluids);
  if (!saved.fluids.empty()) compare("the density", saved.fluid_density, wanted.fluid_density);
  compare("the speed", saved.speed, wanted.speed);
  compare("the time step", saved.time_step, wanted.time_step);
  compare("the boundary", saved.boundary, wanted.boundary);
  compare("the absorbing interior", saved.has_absorbing_interior, wanted.has_absorbing_interior);
  compare("the space", saved.space, wanted.space);
  compare("the time basis", saved.time, wanted.time);
  // A single layer is the same from either side.
  if (saved.boundary != "soft" || !saved.fluids.empty())
    compare("the side", saved.side, wanted.side);
  return compare.difference;
}

}  // namespace tdbem::io
