#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "client/handles.hpp"

// The C API's getters, with their results as values.
namespace tdbem::io {

inline int64_t count_of(tdbem_mesh mesh, tdbem_mesh_count what) {
  return get<int64_t>(tdbem_mesh_get_count, mesh, what);
}

inline int64_t count_of(tdbem_problem problem, tdbem_problem_count what) {
  return get<int64_t>(tdbem_problem_get_count, problem, what);
}

inline int64_t count_of(tdbem_operator op, tdbem_operator_count what) {
  return get<int64_t>(tdbem_operator_get_count, op, what);
}

inline int64_t count_of(tdbem_run run, tdbem_run_count what) {
  return get<int64_t>(tdbem_run_get_count, run, what);
}

inline int64_t count_of(tdbem_response response, tdbem_response_count what) {
  return get<int64_t>(tdbem_response_get_count, response, what);
}

inline double measure_of(tdbem_response response, tdbem_response_measure what) {
  return get<double>(tdbem_response_get_measure, response, what);
}

inline double measure_of(tdbem_mesh mesh, tdbem_mesh_measure what) {
  return get<double>(tdbem_mesh_get_measure, mesh, what);
}

inline double measure_of(tdbem_problem problem, tdbem_problem_measure what) {
  return get<double>(tdbem_problem_get_measure, problem, what);
}

/// Calls a function whose last arguments are an array for the result and its length.
template <class Element, class Function, class... Arguments>
std::vector<Element> get_array(int64_t length, Function function, const Arguments&... arguments) {
  std::vector<Element> values(length);
  check(function(arguments..., values.data(), length));
  return values;
}

inline std::vector<double> vertices_of(tdbem_mesh mesh) {
  return get_array<double>(3 * count_of(mesh, TDBEM_MESH_VERTICES), tdbem_mesh_get_vertices, mesh);
}

inline std::vector<int64_t> groups_of(tdbem_mesh mesh) {
  return get_array<int64_t>(count_of(mesh, TDBEM_MESH_FACES), tdbem_mesh_get_groups, mesh);
}

/// The number of faces in each group.
inline std::map<int64_t, int64_t> group_sizes_of(tdbem_mesh mesh) {
  const int64_t count = count_of(mesh, TDBEM_MESH_GROUPS);
  std::vector<int64_t> numbers(count);
  const auto sizes = get_array<int64_t>(count, tdbem_mesh_list_groups, mesh, numbers.data(), count);
  std::map<int64_t, int64_t> result;
  for (int64_t i = 0; i < count; ++i) result[numbers[i]] = sizes[i];
  return result;
}

inline std::vector<int64_t> face_origins_of(tdbem_mesh mesh) {
  return get_array<int64_t>(count_of(mesh, TDBEM_MESH_FACES), tdbem_mesh_get_face_origins, mesh);
}

inline std::string group_name(tdbem_mesh mesh, int64_t group) {
  constexpr int64_t longest_name = int64_t{1} << 30;
  std::vector<char> name(256);
  while (tdbem_mesh_get_group_name(mesh, group, name.data(), std::ssize(name)) != TDBEM_SUCCESS) {
    if (std::ssize(name) > longest_name) check(TDBEM_ERROR_ARGUMENT);
    name.resize(4 * name.size());
  }
  return name.data();
}

/// The JSON.
inline std::string report_of(tdbem_driver driver) {
  return get_array<char>(get<int64_t>(tdbem_driver_get_report_size, driver),
                         tdbem_driver_get_report, driver)
      .data();
}

struct MirrorPlane {
  tdbem_axis axis = TDBEM_AXIS_X;
  tdbem_mirror kind = TDBEM_MIRROR_RIGID;
  double level = 0;
};

inline std::vector<MirrorPlane> mirrors_of(tdbem_problem problem) {
  std::vector<MirrorPlane> mirrors;
  for (const tdbem_axis axis : {TDBEM_AXIS_X, TDBEM_AXIS_Y, TDBEM_AXIS_Z}) {
    MirrorPlane mirror{axis};
    mirror.level = get<double>(tdbem_problem_get_mirror, problem, axis, &mirror.kind);
    if (mirror.kind != TDBEM_MIRROR_NONE) mirrors.push_back(mirror);
  }
  return mirrors;
}

/// See tdbem_problem_get_fluids. Both are empty if all faces are walls.
struct FluidsOfFaces {
  std::vector<double> fluids;
  std::vector<int64_t> of_faces;
};

inline FluidsOfFaces fluids_of(tdbem_problem problem) {
  std::vector<double> fluids(2 * get<int64_t>(tdbem_problem_get_fluid_count, problem));
  auto of_faces = get_array<int64_t>(
      count_of(OwnedMesh::from(tdbem_problem_create_mesh, problem), TDBEM_MESH_FACES),
      tdbem_problem_get_fluids, problem, fluids.data(), std::ssize(fluids));
  if (std::ranges::count(of_faces, TDBEM_FACE_WALL) == std::ssize(of_faces)) return {};
  return {std::move(fluids), std::move(of_faces)};
}

/// The steps that some samples of a field need.
struct StepRange {
  int64_t first = 0;
  int64_t steps = 0;

  StepRange(tdbem_field field, int64_t first_sample, int64_t samples) {
    check(tdbem_field_get_window(field, first_sample, samples, &first, &steps));
  }

  /// How many steps must have been solved.
  [[nodiscard]] int64_t end() const { return steps > 0 ? first + steps : 0; }
};

}  // namespace tdbem::io
