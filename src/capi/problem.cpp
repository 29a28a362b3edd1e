#include "capi/problem.hpp"

#include <algorithm>
#include <numeric>

#include "capi/material.hpp"
#include "capi/mesh.hpp"
#include "formulation/damping.hpp"
#include "mesh/checks/check.hpp"
#include "mesh/groups.hpp"
#include "mesh/topology.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

namespace {

const Problem& settings(tdbem_problem problem) { return required(problem, "problem").problem; }

Problem& to_change(tdbem_problem problem) {
  required(problem, "problem").checked_unknowns = 0;
  return problem->problem;
}

bool is_admittance(double beta) { return beta >= 0 && std::isfinite(beta); }

[[noreturn]] void refuse_admittance(double beta, const std::string& place) {
  fail(TDBEM_ERROR_ARGUMENT, "the admittance of ", place, " must be finite and not negative, not ",
       beta, beta < 0 ? ": such a wall would feed the wave without bound" : "");
}

/// The faces of a group that no smaller group has claimed, and the ranks once it has claimed them.
std::vector<int64_t> claim_faces(const tdbem_problem_s& handle, int64_t group,
                                 std::vector<int64_t>& ranks) {
  const std::vector<int64_t>& groups = handle.problem.mesh->groups;
  const std::vector<bool> is_member = faces_in_groups(*handle.problem.mesh, {group});
  const int64_t size = std::count(is_member.begin(), is_member.end(), true);
  if (size == 0) fail(TDBEM_ERROR_ARGUMENT, "no face is in group ", group);
  ranks = handle.admittance_ranks;
  ranks.resize(groups.size(), std::ssize(groups));
  std::vector<int64_t> faces;
  for (int64_t face = 0; face < std::ssize(groups); ++face) {
    const int64_t rank = groups[face] == group ? 0 : size;
    if (!is_member[face] || rank > ranks[face]) continue;
    ranks[face] = rank;
    faces.push_back(face);
  }
  return faces;
}

void line_faces(Problem& problem, std::span<const int64_t> faces, tdbem_material material) {
  const std::shared_ptr<const Material>& given = required(material, "material").material;
  const auto number = std::ranges::find(problem.materials, given) - problem.materials.begin();
  problem.face_materials.resize(problem.admittances.size(), -1);
  if (number == std::ssize(problem.materials)) problem.materials.push_back(given);
  for (const int64_t face : faces) {
    problem.face_materials[face] = static_cast<int32_t>(number);
    problem.admittances[face] = 0;
  }
  problem.boundary = Boundary::admittance;
}

void forget_groups_and_materials(tdbem_problem_s& handle) {
  handle.admittance_ranks.clear();
  handle.problem.face_materials.clear();
  handle.problem.materials.clear();
}

int axis_number(tdbem_axis axis) { return setting<int>(axis, TDBEM_AXIS_Z, "tdbem_axis"); }

}  // namespace

tdbem_status tdbem_problem_create(tdbem_mesh mesh, tdbem_problem* problem) {
  return safe_call([&] {
    required(mesh, "mesh");
    required(problem, "problem");
    check_mesh(*mesh->mesh, mesh->context);
    *problem = new tdbem_problem_s{Problem(mesh->mesh)};
  });
}

tdbem_status tdbem_problem_destroy(tdbem_problem* problem) {
  return destroy_handle(problem, "problem");
}

tdbem_status tdbem_problem_set_speed(tdbem_problem problem, double speed) {
  return safe_call([&] { to_change(problem).speed = positive(speed, "wave speed"); });
}

tdbem_status tdbem_problem_set_time_step(tdbem_problem problem, double time_step) {
  // The step leaves the unknowns as they were counted.
  return safe_call([&] {
    required(problem, "problem").problem.requested_time_step = positive(time_step, "time step");
  });
}

tdbem_status tdbem_problem_set_fluid_density(tdbem_problem problem, double density) {
  return safe_call([&] { to_change(problem).fluid_density = positive(density, "fluid density"); });
}

tdbem_status tdbem_problem_set_boundary(tdbem_problem problem, tdbem_boundary boundary) {
  return safe_call([&] {
    to_change(problem).boundary = setting(boundary, Boundary::admittance, "tdbem_boundary");
  });
}

tdbem_status tdbem_problem_set_admittance(tdbem_problem problem, double beta) {
  return safe_call([&] {
    Problem& target = to_change(problem);
    if (!is_admittance(beta)) refuse_admittance(beta, "the surface");
    std::ranges::fill(target.admittances, beta);
    forget_groups_and_materials(*problem);
    target.boundary = Boundary::admittance;
  });
}

tdbem_status tdbem_problem_set_group_admittance(tdbem_problem problem, int64_t group, double beta) {
  return safe_call([&] {
    Problem& target = to_change(problem);
    if (!is_admittance(beta)) refuse_admittance(beta, text("group ", group));
    std::vector<int64_t> ranks;
    for (const int64_t face : claim_faces(*problem, group, ranks)) {
      target.admittances[face] = beta;
      if (!target.face_materials.empty()) target.face_materials[face] = -1;
    }
    problem->admittance_ranks = std::move(ranks);
    target.boundary = Boundary::admittance;
  });
}

tdbem_status tdbem_problem_set_face_admittances(tdbem_problem problem, const double* beta,
                                                int64_t beta_length) {
  return safe_call([&] {
    Problem& target = to_change(problem);
    const auto values = sized_input_array(beta, beta_length, "beta", target.mesh->face_count());
    const auto bad = std::ranges::find_if_not(values, is_admittance);
    if (bad != values.end())
      refuse_admittance(*bad, describe_face(*target.mesh, bad - values.begin()));
    std::ranges::copy(values, target.admittances.begin());
    forget_groups_and_materials(*problem);
    target.boundary = Boundary::admittance;
  });
}

tdbem_status tdbem_problem_set_material(tdbem_problem problem, tdbem_material material) {
  return safe_call([&] {
    std::vector<int64_t> faces(to_change(problem).admittances.size());
    std::iota(faces.begin(), faces.end(), 0);
    line_faces(to_change(problem), faces, material);
    problem->admittance_ranks.clear();
  });
}

tdbem_status tdbem_problem_set_group_material(tdbem_problem problem, int64_t group,
                                              tdbem_material material) {
  return safe_call([&] {
    Problem& target = to_change(problem);
    std::vector<int64_t> ranks;
    line_faces(target, claim_faces(*problem, group, ranks), material);
    problem->admittance_ranks = std::move(ranks);
  });
}

tdbem_status tdbem_problem_set_face_material(tdbem_problem problem, const int64_t* faces,
                                             int64_t faces_length, tdbem_material material) {
  return safe_call([&] {
    Problem& target = to_change(problem);
    line_faces(target, face_list(*target.mesh, faces, faces_length), material);
  });
}

tdbem_status tdbem_problem_set_mirror(tdbem_problem problem, tdbem_axis axis, tdbem_mirror mirror,
                                      double level) {
  return safe_call([&] {
    std::vector<Mirror>& mirrors = to_change(problem).mirrors;
    const Mirror wanted{
        axis_number(axis), level,
        setting<int>(mirror, TDBEM_MIRROR_BAFFLE, "tdbem_mirror") == TDBEM_MIRROR_SOFT,
        mirror == TDBEM_MIRROR_BAFFLE};
    if (const Mirror* other = settings(problem).baffle();
        wanted.is_baffle && other != nullptr && other->axis != axis)
      fail(TDBEM_ERROR_ARGUMENT, "the problem already has the baffle ", other->name());
    if (!std::isfinite(level))
      fail(TDBEM_ERROR_ARGUMENT, "the level of a mirror must be finite, not ", level);
    mirrors.reserve(coordinate_axes.size());
    std::erase_if(mirrors, [&](const Mirror& old) { return old.axis == axis; });
    if (mirror != TDBEM_MIRROR_NONE)
      mirrors.insert(std::ranges::lower_bound(mirrors, axis, {}, &Mirror::axis), wanted);
  });
}

tdbem_status tdbem_problem_set_space(tdbem_problem problem, tdbem_space space) {
  return safe_call(
      [&] { to_change(problem).requested_space = setting(space, Space::p1, "tdbem_space"); });
}

tdbem_status tdbem_problem_set_time(tdbem_problem problem, tdbem_time time) {
  return safe_call([&] {
    to_change(problem).requested_time_basis = setting(time, TimeBasis::hat, "tdbem_time");
  });
}

tdbem_status tdbem_problem_set_side(tdbem_problem problem, tdbem_side side) {
  return safe_call(
      [&] { to_change(problem).side = setting(side, FluidSide::inside, "tdbem_side"); });
}

tdbem_status tdbem_problem_set_absorbing_interior(tdbem_problem problem, int absorbs) {
  return safe_call([&] { to_change(problem).has_absorbing_interior = flag(absorbs, "absorbs"); });
}

tdbem_status tdbem_problem_get_absorbing_interior(tdbem_problem problem, int* absorbs) {
  return safe_call(
      [&] { required(absorbs, "absorbs") = settings(problem).has_absorbing_interior ? 1 : 0; });
}

tdbem_status tdbem_problem_check(tdbem_problem problem) {
  return safe_call([&] {
    const Discretisation checked(settings(problem));
    problem->checked_unknowns = checked.unknowns();
  });
}

tdbem_status tdbem_problem_create_mesh(tdbem_problem problem, tdbem_mesh* mesh) {
  return safe_call([&] {
    const Problem& source = settings(problem);
    required(mesh, "mesh");
    *mesh = new tdbem_mesh_s{source.mesh, Context{}};
  });
}

tdbem_status tdbem_problem_get_boundary(tdbem_problem problem, tdbem_boundary* boundary) {
  return safe_call(
      [&] { required(boundary, "boundary") = static_cast<int>(settings(problem).boundary); });
}

tdbem_status tdbem_problem_get_space(tdbem_problem problem, tdbem_space* space) {
  return safe_call([&] { required(space, "space") = static_cast<int>(settings(problem).space()); });
}

tdbem_status tdbem_problem_get_time(tdbem_problem problem, tdbem_time* time) {
  return safe_call(
      [&] { required(time, "time") = static_cast<int>(settings(problem).time_basis()); });
}

tdbem_status tdbem_problem_get_side(tdbem_problem problem, tdbem_side* side) {
  return safe_call([&] { required(side, "side") = static_cast<int>(settings(problem).side); });
}

tdbem_status tdbem_problem_get_mirror(tdbem_problem problem, tdbem_axis axis, tdbem_mirror* mirror,
                                      double* level) {
  return safe_call([&] {
    const std::vector<Mirror>& mirrors = settings(problem).mirrors;
    const auto found = std::ranges::find(mirrors, axis_number(axis), &Mirror::axis);
    required(mirror, "mirror");
    required(level, "level") = found == mirrors.end() ? 0 : found->level;
    *mirror = found == mirrors.end() ? TDBEM_MIRROR_NONE
              : found->soft          ? TDBEM_MIRROR_SOFT
              : found->is_baffle     ? TDBEM_MIRROR_BAFFLE
                                     : TDBEM_MIRROR_RIGID;
  });
}

tdbem_status tdbem_problem_get_face_materials(tdbem_problem problem, int64_t* materials,
                                              int64_t materials_length) {
  return safe_call([&] {
    const Problem& source = settings(problem);
    const auto numbers =
        output_array(materials, materials_length, "materials", source.mesh->face_count());
    std::ranges::fill(numbers, -1);
    std::ranges::copy(source.face_materials, numbers.begin());
  });
}

tdbem_status tdbem_problem_create_material(tdbem_problem problem, int64_t index,
                                           tdbem_material* material) {
  return safe_call([&] {
    const auto& materials = settings(problem).materials;
    required(material, "material");
    if (index < 0 || index >= std::ssize(materials))
      fail(TDBEM_ERROR_ARGUMENT, "there is no material ", index, " among ", materials.size());
    *material = new tdbem_material_s{materials[index]};
  });
}

tdbem_status tdbem_problem_get_face_admittances(tdbem_problem problem, double* beta,
                                                int64_t beta_length) {
  return safe_call([&] {
    const std::vector<double>& values = settings(problem).admittances;
    std::ranges::copy(values, output_array(beta, beta_length, "beta", std::ssize(values)).begin());
  });
}

tdbem_status tdbem_problem_get_count(tdbem_problem problem, tdbem_problem_count what,
                                     int64_t* count) {
  return safe_call([&] {
    const Problem& source = settings(problem);
    int64_t& result = required(count, "count");
    switch (what) {
      case TDBEM_PROBLEM_UNKNOWNS:
        result = problem->checked_unknowns;
        if (result == 0) result = count_unknowns(source);
        break;
      case TDBEM_PROBLEM_MARCHES: result = source.marches() ? 1 : 0; break;
      case TDBEM_PROBLEM_MATERIALS: result = std::ssize(source.materials); break;
      default: fail(TDBEM_ERROR_ARGUMENT, what, " is not a tdbem_problem_count");
    }
  });
}

tdbem_status tdbem_problem_get_measure(tdbem_problem problem, tdbem_problem_measure what,
                                       double* value) {
  return safe_call([&] {
    const Problem& source = settings(problem);
    double& result = required(value, "value");
    switch (what) {
      case TDBEM_PROBLEM_SPEED: result = source.speed; break;
      case TDBEM_PROBLEM_TIME_STEP: result = source.time_step(); break;
      case TDBEM_PROBLEM_FLUID_DENSITY: result = source.fluid_density; break;
      case TDBEM_PROBLEM_SUGGESTED_STEP: result = source.suggested_time_step(); break;
      case TDBEM_PROBLEM_HIGHEST_FREQUENCY: result = source.highest_frequency(); break;
      default: fail(TDBEM_ERROR_ARGUMENT, what, " is not a tdbem_problem_measure");
    }
  });
}

tdbem_status tdbem_problem_estimate_damping(tdbem_problem problem, double frequency,
                                            double* admittance, double* decay_time) {
  return safe_call([&] {
    const Problem& source = settings(problem);
    required(admittance, "admittance");
    const double added = admittance_of_step(source, positive(frequency, "frequency"));
    required(decay_time, "decay_time") =
        source.side == FluidSide::inside ? reverberation_time(Discretisation(source), added) : 0;
    *admittance = added;
  });
}
