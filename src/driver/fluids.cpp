#include "driver/fluids.hpp"

#include "driver/group_names.hpp"
#include "support/fluid_words.hpp"

namespace tdbem::io::driver {
namespace {

/// The longest edges may be so many to a wavelength, if most are to be six.
constexpr double longest_edges_per_wavelength = 5.2;
constexpr double slow_speed_ratio = 0.95;

std::vector<int64_t> groups_of_fluid(tdbem_mesh mesh, const FluidChoice& fluid) {
  std::vector<int64_t> groups = groups_of_sum(mesh, fluid.groups);
  if (groups.empty())
    for (const auto& [group, faces] : group_sizes_of(mesh)) groups.push_back(group);
  return groups;
}

std::optional<int64_t> mouth_group_of(const Options& options, tdbem_mesh mesh) {
  int64_t group = 0;
  if (!options.has_baffle() ||
      tdbem_mesh_find_group(mesh, mouth_group_name, &group) != TDBEM_SUCCESS)
    return std::nullopt;
  return group;
}

}  // namespace

void set_mirrors(const Options& options, tdbem_problem problem) {
  for (const MirrorPlane& mirror : options.mirrors)
    check(tdbem_problem_set_mirror(problem, mirror.axis, mirror.kind, mirror.level));
}

// A group that is named wins over "all", whatever their order.
void set_fluids(const Options& options, tdbem_mesh mesh, tdbem_problem problem) {
  for (const bool is_all : {true, false})
    for (const FluidChoice& fluid : options.fluids)
      if (means_all(mesh, fluid.groups) == is_all)
        for (const int64_t group : groups_of_fluid(mesh, fluid))
          check(tdbem_problem_set_group_fluid(problem, group, fluid.density, fluid.speed));
  if (const std::optional<int64_t> mouth = mouth_group_of(options, mesh))
    check(tdbem_problem_set_group_mouth(problem, *mouth));
}

OwnedMesh sunk_mesh(const Job& job, tdbem_mesh mesh) {
  const auto problem = OwnedProblem::from(tdbem_problem_create, mesh);
  set_mirrors(job.options, problem);
  if (const std::optional<int64_t> mouth = mouth_group_of(job.options, mesh))
    check(tdbem_problem_set_group_mouth(problem, *mouth));
  auto sunk = OwnedMesh::from(tdbem_problem_create_mesh,
                              OwnedProblem::from(tdbem_problem_create_sunk, problem, job.context));
  check(tdbem_mesh_set_context(sunk, job.context));
  return sunk;
}

void limit_edges_of_slow_fluids(const Options& options, tdbem_mesh mesh) {
  for (const FluidChoice& fluid : options.fluids) {
    // Round any other fluid, the edges that the outermost one needs will do.
    if (fluid.speed > slow_speed_ratio * options.speed) continue;
    const double edge = fluid.speed / options.band.highest / longest_edges_per_wavelength;
    for (const int64_t group : groups_of_fluid(mesh, fluid))
      if (get<double>(tdbem_mesh_get_longest_edge, mesh, group) == 0)
        check(tdbem_mesh_set_longest_edge(mesh, group, edge));
  }
}

void describe_fluids(tdbem_problem problem, Report& report) {
  const auto [fluids, of_faces] = fluids_of(problem);
  Report::List list;
  for (int64_t i = 0; i < std::ssize(fluids) / 2; ++i)
    list.emplace_back()
        .add("density", fluids[2 * i])
        .add("speed", fluids[2 * i + 1])
        .add("faces", int64_t{std::ranges::count(of_faces, i + 1)});
  if (!list.empty()) report.add("fluids", std::move(list));
  if (const int64_t mouths = std::ranges::count(of_faces, TDBEM_FACE_MOUTH); mouths > 0)
    report.add("mouth_faces", mouths);
}

}  // namespace tdbem::io::driver
