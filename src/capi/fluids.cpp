#include <tdbem/fluids.h>

#include <algorithm>

#include "capi/context.hpp"
#include "capi/problem.hpp"
#include "mesh/groups.hpp"
#include "mesh/repair/sink.hpp"
#include "mesh/topology.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

static_assert(TDBEM_FACE_WALL == Problem::no_fluid + 1 &&
              TDBEM_FACE_MOUTH == Problem::open_mouth + 1);

namespace {

Fluid checked_fluid(double density, double speed, const std::string& name) {
  for (const auto& [what, value] : {std::pair("density", density), std::pair("speed", speed)})
    if (!(value > 0 && std::isfinite(value)))
      fail(TDBEM_ERROR_ARGUMENT, "the ", what, " of ", name, " must be positive and finite, not ",
           value);
  return {density, speed};
}

/// Keeps one of the fluids that are the same, and none that no face has.
void assign_fluids(tdbem_problem_s& handle, std::span<const Fluid> fluids,
                   std::vector<int32_t> of_faces) {
  Problem changed = handle.problem;
  changed.inner_fluids.clear();
  std::vector<int32_t> numbers(fluids.size(), -1);
  for (const int32_t fluid : of_faces)
    if (fluid >= 0) numbers[fluid] = 0;
  for (size_t fluid = 0; fluid < fluids.size(); ++fluid) {
    if (numbers[fluid] < 0) continue;
    std::vector<Fluid>& kept = changed.inner_fluids;
    numbers[fluid] = static_cast<int32_t>(std::ranges::find(kept, fluids[fluid]) - kept.begin());
    if (numbers[fluid] == std::ssize(kept)) kept.push_back(fluids[fluid]);
  }
  for (int32_t& fluid : of_faces)
    if (fluid >= 0) fluid = numbers[fluid];
  changed.set_face_fluids(std::move(of_faces));
  handle.problem = std::move(changed);
  handle.checked_unknowns = 0;
}

std::vector<int32_t> with_group_as(const Problem& problem, int64_t group, int32_t kind) {
  const std::vector<bool> is_member = faces_in_groups(*problem.mesh, {group});
  if (std::ranges::count(is_member, true) == 0)
    fail(TDBEM_ERROR_ARGUMENT, "no face is in group ", group);
  std::vector<int32_t> of_faces = problem.face_fluids;
  of_faces.resize(is_member.size(), Problem::no_fluid);
  for (size_t face = 0; face < of_faces.size(); ++face)
    if (is_member[face]) of_faces[face] = kind;
  return of_faces;
}

}  // namespace

tdbem_status tdbem_problem_set_group_fluid(tdbem_problem problem, int64_t group, double density,
                                           double speed) {
  return safe_call([&] {
    const Problem& given = required(problem, "problem").problem;
    std::vector<Fluid> fluids = given.inner_fluids;
    fluids.push_back(checked_fluid(density, speed, text("the fluid of group ", group)));
    assign_fluids(*problem, fluids,
                  with_group_as(given, group, static_cast<int32_t>(given.inner_fluids.size())));
  });
}

tdbem_status tdbem_problem_set_fluids(tdbem_problem problem, const double* fluids,
                                      int64_t fluids_length, const int64_t* face_fluids,
                                      int64_t face_fluids_length) {
  return safe_call([&] {
    const Mesh& mesh = *required(problem, "problem").problem.mesh;
    const auto rows = input_array(fluids, fluids_length, "fluids", 2);
    std::vector<Fluid> all;
    for (size_t i = 0; i < rows.size(); i += 2)
      all.push_back(checked_fluid(rows[i], rows[i + 1], text("fluid ", i / 2 + 1)));
    std::vector<int32_t> of_faces;
    for (const int64_t fluid :
         sized_input_array(face_fluids, face_fluids_length, "face_fluids", mesh.face_count())) {
      if (fluid < TDBEM_FACE_MOUTH || fluid > std::ssize(all))
        fail(TDBEM_ERROR_ARGUMENT, "`face_fluids` has ", fluid, " for ",
             describe_face(mesh, std::ssize(of_faces)), ", but there are ", all.size(), " fluids");
      of_faces.push_back(static_cast<int32_t>(fluid - 1));
    }
    assign_fluids(*problem, all, std::move(of_faces));
  });
}

tdbem_status tdbem_problem_get_fluid_count(tdbem_problem problem, int64_t* count) {
  return safe_call([&] {
    required(count, "count") = std::ssize(required(problem, "problem").problem.inner_fluids);
  });
}

tdbem_status tdbem_problem_get_fluids(tdbem_problem problem, double* fluids, int64_t fluids_length,
                                      int64_t* face_fluids, int64_t face_fluids_length) {
  return safe_call([&] {
    const Problem& given = required(problem, "problem").problem;
    const auto rows =
        output_array(fluids, fluids_length, "fluids", 2 * std::ssize(given.inner_fluids));
    const auto of_faces =
        output_array(face_fluids, face_fluids_length, "face_fluids", given.mesh->face_count());
    for (auto row = rows.begin(); const auto& [density, speed] : given.inner_fluids) {
      *row++ = density;
      *row++ = speed;
    }
    std::ranges::fill(of_faces, TDBEM_FACE_WALL);
    std::ranges::transform(given.face_fluids, of_faces.begin(),
                           [](int32_t fluid) { return fluid + 1; });
  });
}

tdbem_status tdbem_problem_create_sunk(tdbem_problem problem, tdbem_context context,
                                       tdbem_problem* sunk) {
  return safe_call([&] {
    const Problem& given = required(problem, "problem").problem;
    const Context& used = required(context, "context").context;
    required(sunk, "sunk");
    std::optional<SunkMesh> made;
    if (std::ranges::count(given.face_fluids, Problem::open_mouth) == 0)
      made = sink_into_baffle(*given.mesh, given.mirrors, used);
    std::unique_ptr<tdbem_problem_s> result(
        new tdbem_problem_s{made ? with_faces_of(given, made->mesh, made->source_faces) : given});
    if (made && std::ranges::count(made->mesh.groups, made->mouth_group) > 0)
      assign_fluids(*result, given.inner_fluids,
                    with_group_as(result->problem, made->mouth_group, Problem::open_mouth));
    *sunk = result.release();
  });
}

tdbem_status tdbem_problem_set_group_mouth(tdbem_problem problem, int64_t group) {
  return safe_call([&] {
    const Problem& given = required(problem, "problem").problem;
    assign_fluids(*problem, given.inner_fluids, with_group_as(given, group, Problem::open_mouth));
  });
}
