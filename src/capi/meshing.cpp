// The true shape of a mesh, and new meshes of it.
#include <tdbem/meshing.h>

#include "capi/context.hpp"
#include "capi/mesh.hpp"
#include "capi/points.hpp"
#include "capi/problem.hpp"
#include "mesh/checks/check.hpp"
#include "mesh/groups.hpp"
#include "mesh/meshing/ball_cut.hpp"
#include "response/accuracy/run_planner.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

namespace {

constexpr int64_t numbers_per_curved_edge = 9;
constexpr double greatest_crease_angle = 90;

void check_curved_edge(const CurvedEdge& edge, size_t number) {
  for (const Vec3& point : edge)
    if (!is_finite(point))
      fail(TDBEM_ERROR_ARGUMENT, "curved edge ", number, " has the point ", point,
           ", which is not finite");
  const auto& [start, middle, end] = edge;
  if (!(dot(middle - start, end - start) > 0 && dot(middle - end, start - end) > 0))
    fail(TDBEM_ERROR_ARGUMENT, "the midside node ", middle, " of curved edge ", number,
         " does not lie between its start ", start, " and its end ", end);
}

}  // namespace

tdbem_status tdbem_mesh_set_curved_edges(tdbem_mesh mesh, const double* xyz, int64_t xyz_length) {
  return safe_call([&] {
    tdbem_mesh_s& handle = required(mesh, "mesh");
    const auto given = input_array(xyz, xyz_length, "xyz", numbers_per_curved_edge);
    std::vector<CurvedEdge> edges(given.size() / numbers_per_curved_edge);
    auto next = given.begin();
    for (size_t i = 0; i < edges.size(); ++i) {
      for (Vec3& point : edges[i]) point = {*next++, *next++, *next++};
      check_curved_edge(edges[i], i);
    }
    writable(handle).curved_edges = std::move(edges);
  });
}

tdbem_status tdbem_mesh_get_curved_edge_count(tdbem_mesh mesh, int64_t* count) {
  return safe_call(
      [&] { required(count, "count") = std::ssize(required(mesh, "mesh").mesh->curved_edges); });
}

tdbem_status tdbem_mesh_get_curved_edges(tdbem_mesh mesh, double* xyz, int64_t xyz_length) {
  return safe_call([&] {
    const std::vector<CurvedEdge>& edges = required(mesh, "mesh").mesh->curved_edges;
    auto next =
        output_array(xyz, xyz_length, "xyz", numbers_per_curved_edge * std::ssize(edges)).begin();
    for (const CurvedEdge& edge : edges)
      for (const Vec3& point : edge)
        for (const double coordinate : {point.x, point.y, point.z}) *next++ = coordinate;
  });
}

double tdbem::checked_crease_angle(double degrees) {
  if (!(degrees >= 0 && degrees <= greatest_crease_angle))
    fail(TDBEM_ERROR_ARGUMENT, "the crease angle must be from 0 to ", greatest_crease_angle,
         " degrees, not ", degrees);
  return degrees;
}

tdbem_status tdbem_mesh_set_crease_angle(tdbem_mesh mesh, double degrees) {
  return safe_call([&] {
    tdbem_mesh_s& handle = required(mesh, "mesh");
    std::shared_ptr<Mesh> facets;
    if (checked_crease_angle(degrees) > 0) {
      check_faces(*handle.mesh);
      facets = std::make_shared<Mesh>(*handle.mesh);
      facets->facets.reset();
    }
    Mesh& target = writable(handle);
    target.crease_angle = degrees;
    target.facets = std::move(facets);
  });
}

tdbem_status tdbem_mesh_get_crease_angle(tdbem_mesh mesh, double* degrees) {
  return safe_call(
      [&] { required(degrees, "degrees") = required(mesh, "mesh").mesh->crease_angle; });
}

tdbem_status tdbem_mesh_set_longest_edge(tdbem_mesh mesh, int64_t group, double length) {
  return safe_call([&] {
    tdbem_mesh_s& handle = required(mesh, "mesh");
    if (!group_sizes(*handle.mesh).contains(group))
      fail(TDBEM_ERROR_ARGUMENT, "no face is in group ", group);
    if (length == 0)
      writable(handle).longest_edges.erase(group);
    else
      writable(handle).longest_edges[group] = positive(length, "longest edge");
  });
}

tdbem_status tdbem_mesh_get_longest_edge(tdbem_mesh mesh, int64_t group, double* length) {
  return safe_call([&] {
    const std::map<int64_t, double>& limits = required(mesh, "mesh").mesh->longest_edges;
    required(length, "length") = limits.contains(group) ? limits.at(group) : 0;
  });
}

tdbem_status tdbem_mesh_cut_ball(tdbem_mesh mesh, int64_t group, const double* centre,
                                 int64_t centre_length, double radius) {
  return safe_call([&] {
    tdbem_mesh_s& handle = required(mesh, "mesh");
    const Vec3 point = ball_centre(centre, centre_length);
    check_faces(*handle.mesh);
    reshape(handle, cut_along_ball(*handle.mesh, group, point, positive(radius, "radius")));
  });
}

tdbem_status tdbem_problem_create_fitted(tdbem_problem problem, tdbem_problem* fitted) {
  return safe_call([&] {
    const Problem& given = required(problem, "problem").problem;
    required(fitted, "fitted");
    *fitted = new tdbem_problem_s{on_mesh(given, fitted_to_shape(*given.mesh, given.mirrors))};
  });
}

tdbem_status tdbem_problem_create_remeshed(tdbem_problem problem, tdbem_context context,
                                           double highest, double accuracy,
                                           tdbem_problem* remeshed) {
  return safe_call([&] {
    const Problem& given = required(problem, "problem").problem;
    required(remeshed, "remeshed");
    const double wavelength = given.speed / positive(highest, "highest frequency");
    const MeshSizes resolution{fineness_for(checked_accuracy(accuracy))};
    const Context& used = required(context, "context").context;
    *remeshed = new tdbem_problem_s{on_mesh(
        given, Mesher(*given.mesh, purpose_of(given, {}, wavelength)).make(resolution, used))};
  });
}
