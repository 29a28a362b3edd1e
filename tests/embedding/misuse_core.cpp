#include <cholmod.h>
#include <tdbem/cholmod.h>

#include <span>

#include "misuse.hpp"
#include "testing.h"

namespace embedding {
namespace {

using Reals = std::vector<double>;
using Integers = std::vector<int64_t>;

constexpr int64_t faces = 4;
constexpr std::array<double, 3> outside{0, 0, -2};

void ignore_warning(const char*, void*) {}
int go_on(const char*, double, void*) { return 0; }
int keep_values(double*, int64_t, void*) { return 0; }
void keep_user(void*) {}
double silence(double, void*) { return 0; }
int refuse_wave(double, int64_t, const double*, double*, double*, void*) { return 1; }
int refuse_surface(double, int64_t, const double*, const double*, const int64_t*, double*, void*) {
  return 1;
}

void create_wave(Source& source) {
  Signal signal;
  assert_ok(tdbem_signal_create_gauss(6, 1, signal.renewed()));
  assert_ok(tdbem_source_create_plane_wave(signal, ARRAY(outside), source.renewed()));
}

}  // namespace

void misuse_status_and_version(void**) {
  int version[3] = {};
  SPOIL(tdbem_get_version, &version[0], &version[1], &version[2]);
  assert_int_equal(std::atoi(tdbem_version_string()), TDBEM_VERSION_MAJOR);
  assert_string_equal(tdbem_status_string(-1), "unknown status");
  assert_int_equal(tdbem_set_last_error(TDBEM_ERROR_FILE, nullptr), TDBEM_ERROR_FILE);
  assert_string_equal(tdbem_last_error(), tdbem_status_string(TDBEM_ERROR_FILE));
  assert_string_not_equal(tdbem_simd_target(), "");
  for (const char* name : {"tdbem_version_string", "tdbem_status_string", "tdbem_set_last_error",
                           "tdbem_last_error", "tdbem_simd_target"})
    mark_tested(name);
}

void misuse_context(void**) {
  Context context;
  Context copy;
  int64_t count = 0;
  double value = 0;
  SPOIL(tdbem_context_create, context.renewed());
  SPOIL(tdbem_context_create_copy, context, copy.renewed());
  SPOIL(tdbem_context_set_threads, context, 1);
  SPOIL(tdbem_context_get_threads, context, &count);
  SPOIL(tdbem_context_set_warning_callback, context, any{ignore_warning}, nullptr);
  SPOIL(tdbem_context_set_progress_callback, context, any{go_on}, nullptr);
  SPOIL(tdbem_context_set_processes, context, 0, any{1}, keep_values, any{keep_user}, nullptr);
  SPOIL(tdbem_context_set_transpose_callback, context, any<tdbem_transpose_callback>{nullptr},
        nullptr);
  SPOIL(tdbem_context_get_processes, context, &count, &count);
  SPOIL(tdbem_context_agree, context, any{TDBEM_SUCCESS});
  SPOIL(tdbem_context_broadcast, context, &value, any{1});
  SPOIL(tdbem_context_sum, context, &value, any{1});
  SPOIL(tdbem_context_warn, context, "warning");
  SPOIL(tdbem_context_report_progress, context, "stage", 0.5);
  SPOIL(tdbem_context_destroy, context.address());
}

void misuse_mesh(void**) {
  Context context;
  Mesh mesh;
  Reals xyz(tetrahedron_xyz.begin(), tetrahedron_xyz.end());
  Integers corners(tetrahedron_corners.begin(), tetrahedron_corners.end());
  Integers per_face(faces, 3);
  std::array<char, 5> name{};
  int64_t count = 0;
  double value = 0;
  assert_ok(tdbem_context_create(context.renewed()));
  SPOIL(tdbem_mesh_create_sphere, 0, mesh.renewed());
  SPOIL(tdbem_mesh_create_triangles, ARRAY(xyz), ARRAY(corners), mesh.renewed());
  SPOIL(tdbem_mesh_create, ARRAY(xyz), ARRAY(corners), ARRAY(per_face), mesh.renewed());
  SPOIL(tdbem_mesh_set_context, mesh, context);
  SPOIL(tdbem_mesh_scale, mesh, 2.0);
  SPOIL(tdbem_mesh_set_weld_tolerance, mesh, 1e-6);
  double weld = 0;
  SPOIL(tdbem_mesh_get_weld_tolerance, mesh, &weld);
  SPOIL(tdbem_mesh_repair, mesh);
  SPOIL(tdbem_mesh_check, mesh);
  SPOIL(tdbem_mesh_set_groups, mesh, ARRAY(per_face));
  SPOIL(tdbem_mesh_get_groups, mesh, ARRAY(per_face));
  Integers members{0, 2};
  std::array<int64_t, 2> numbers{};
  SPOIL(tdbem_mesh_add_to_group, mesh, any{7}, members.data(), any{2});
  assert_ok(tdbem_mesh_set_groups(mesh, ARRAY(per_face)));
  assert_ok(tdbem_mesh_add_to_group(mesh, 7, ARRAY(members)));
  SPOIL(tdbem_mesh_get_group_faces, mesh, 7, ARRAY(members));
  SPOIL(tdbem_mesh_list_groups, mesh, ARRAY(numbers), ARRAY(members));
  SPOIL(tdbem_mesh_set_group_name, mesh, any{3}, "wall");
  SPOIL(tdbem_mesh_get_group_name, mesh, any{3}, ARRAY(name));
  SPOIL(tdbem_mesh_find_group, mesh, "wall", &count);
  SPOIL(tdbem_mesh_get_count, mesh, TDBEM_MESH_FACES, &count);
  SPOIL(tdbem_mesh_get_measure, mesh, TDBEM_MESH_AREA, &value);
  SPOIL(tdbem_mesh_get_vertices, mesh, ARRAY(xyz));
  SPOIL(tdbem_mesh_get_faces, mesh, ARRAY(corners), ARRAY(per_face));
  SPOIL(tdbem_mesh_get_face_origins, mesh, ARRAY(per_face));
  SPOIL(tdbem_mesh_get_face_property, mesh, TDBEM_FACE_NORMAL, ARRAY(xyz));
  SPOIL(tdbem_mesh_set_face_origins, mesh, ARRAY(per_face));
  SPOIL(tdbem_mesh_add_ball_to_group, mesh, any{8}, ARRAY(outside), 100.0);
  Reals edge{0, 0, 0, 0.5, -0.1, 0, 1, 0, 0};
  SPOIL(tdbem_mesh_set_curved_edges, mesh, ARRAY(edge));
  SPOIL(tdbem_mesh_get_curved_edge_count, mesh, &count);
  SPOIL(tdbem_mesh_get_curved_edges, mesh, ARRAY(edge));
  Mesh copy;
  const int64_t face = 0;
  SPOIL(tdbem_mesh_create_part, mesh, &face, 1, copy.renewed());
  SPOIL(tdbem_mesh_create_copy, mesh, copy.renewed());
  SPOIL(tdbem_mesh_destroy, mesh.address());
}

void misuse_decomposition(void**) {
  const Reals x{0, 0, 0, 1, 0, 0, 0, 1, 0};
  const Reals y{0, 0, 1, 1, 0, 1, 0, 1, 2};
  const Reals coefficient{2};
  const Integers exponents{1, 0, 0, 0, 0, 0};
  Decomposition pair;
  double value = 0;
  tdbem_hull_type type = 0;
  int64_t hulls = 0, apices = 0, x_corners = 0, y_corners = 0, points = 0;
  SPOIL(tdbem_decomposition_create, ARRAY(x), ARRAY(y), any{1.2}, pair.renewed());
  SPOIL(tdbem_decomposition_get_distances, pair, &value, &value);
  SPOIL(tdbem_decomposition_get_hull_count, pair, &hulls);
  SPOIL(tdbem_decomposition_get_hull_type, pair, 0, &type);
  SPOIL(tdbem_decomposition_get_hull_size, pair, 0, &apices, &x_corners, &y_corners);
  Reals apex_list(6 * apices), x_base(3 * x_corners), y_base(3 * y_corners), integrals(hulls);
  SPOIL(tdbem_decomposition_get_hull_apices, pair, 0, ARRAY(apex_list));
  SPOIL(tdbem_decomposition_get_hull_base, pair, 0, ARRAY(x_base), ARRAY(y_base));
  SPOIL(tdbem_decomposition_set_tolerance, pair, 1e-3);
  SPOIL(tdbem_decomposition_set_method, pair, TDBEM_METHOD_PYRAMIDS);
  SPOIL(tdbem_decomposition_set_order, pair, 2);
  SPOIL(tdbem_decomposition_set_weight, pair, ARRAY(coefficient), ARRAY(exponents));
  SPOIL(tdbem_decomposition_integrate, pair, -1, &value);
  SPOIL(tdbem_decomposition_integrate_hulls, pair, -1, ARRAY(integrals));
  SPOIL(tdbem_decomposition_get_rule_size, pair, 0, &points);
  Reals x_points(3 * points), y_points(3 * points), weights(points);
  SPOIL(tdbem_decomposition_get_rule, pair, 0, ARRAY(x_points), ARRAY(y_points), ARRAY(weights));
  SPOIL(tdbem_decomposition_destroy, pair.address());
}

void misuse_problem(void**) {
  Mesh mesh;
  Problem problem;
  Reals beta(48, 0.5);
  int choice = 0;
  int64_t count = 0;
  double value = 0;
  assert_ok(tdbem_mesh_create_sphere(0, mesh.renewed()));
  SPOIL(tdbem_problem_create, mesh, problem.renewed());
  SPOIL(tdbem_problem_set_speed, problem, 343.0);
  SPOIL(tdbem_problem_set_time_step, problem, 1e-3);
  SPOIL(tdbem_problem_set_fluid_density, problem, 1.2);
  SPOIL(tdbem_problem_set_boundary, problem, TDBEM_BOUNDARY_HARD);
  SPOIL(tdbem_problem_set_admittance, problem, 0.5);
  SPOIL(tdbem_problem_set_group_admittance, problem, 0, 0.25);
  SPOIL(tdbem_problem_set_face_admittances, problem, ARRAY(beta));
  SPOIL(tdbem_problem_set_space, problem, TDBEM_SPACE_P1);
  SPOIL(tdbem_problem_set_time, problem, TDBEM_TIME_HAT);
  SPOIL(tdbem_problem_set_side, problem, TDBEM_SIDE_INSIDE);
  SPOIL(tdbem_problem_check, problem);
  SPOIL(tdbem_problem_create_mesh, problem, mesh.renewed());
  SPOIL(tdbem_problem_get_boundary, problem, &choice);
  SPOIL(tdbem_problem_get_space, problem, &choice);
  SPOIL(tdbem_problem_get_time, problem, &choice);
  SPOIL(tdbem_problem_get_side, problem, &choice);
  SPOIL(tdbem_problem_set_absorbing_interior, problem, 0);
  SPOIL(tdbem_problem_get_absorbing_interior, problem, &choice);
  SPOIL(tdbem_problem_get_face_admittances, problem, ARRAY(beta));
  SPOIL(tdbem_problem_get_count, problem, TDBEM_PROBLEM_UNKNOWNS, &count);
  SPOIL(tdbem_problem_get_measure, problem, TDBEM_PROBLEM_SPEED, &value);
  SPOIL(tdbem_problem_destroy, problem.address());
}

void misuse_scene(void**) {
  Context context;
  Material material;
  Reals frequencies{1, 2}, pairs{2, 0, 2, 0}, coefficients{0.3, 0.3}, branch{0.1, 2, 3};
  int64_t count = 0;
  double value = 0;
  assert_ok(tdbem_context_create(context.renewed()));
  SPOIL(tdbem_material_create_impedance, context, ARRAY(frequencies), ARRAY(pairs),
        material.renewed());
  SPOIL(tdbem_material_create_absorption, context, ARRAY(frequencies), ARRAY(coefficients),
        material.renewed());
  SPOIL(tdbem_material_create, ARRAY(branch), material.renewed());
  SPOIL(tdbem_material_get_branch_count, material, &count);
  SPOIL(tdbem_material_get_branches, material, ARRAY(branch));
  SPOIL(tdbem_material_get_fit_error, material, &value);
  SPOIL(tdbem_material_get_admittances, material, frequencies.data(), any{2}, ARRAY(pairs));
  SPOIL(tdbem_material_get_absorption, material, frequencies.data(), any{2}, ARRAY(coefficients));

  Mesh mesh;
  assert_ok(tdbem_mesh_create_sphere(0, mesh.renewed()));
  SPOIL(tdbem_mesh_unite, mesh, TDBEM_BOUNDARY_HARD, TDBEM_SIDE_OUTSIDE);
  SPOIL(tdbem_mesh_refine, mesh, 2.0, 0);
  SPOIL(tdbem_mesh_refine_for_wavelength, mesh, 12.0, 1);

  Problem problem;
  Integers numbers(48);
  int kind = 0;
  assert_ok(tdbem_problem_create(mesh, problem.renewed()));
  SPOIL(tdbem_problem_set_material, problem, material);
  SPOIL(tdbem_problem_set_group_material, problem, 0, material);
  SPOIL(tdbem_problem_set_face_material, problem, numbers.data(), any{2}, material);
  SPOIL(tdbem_problem_get_face_materials, problem, ARRAY(numbers));
  SPOIL(tdbem_problem_set_mirror, problem, TDBEM_AXIS_Z, TDBEM_MIRROR_SOFT, -2.0);
  SPOIL(tdbem_problem_get_mirror, problem, TDBEM_AXIS_Z, &kind, &value);
  SPOIL(tdbem_problem_create_material, problem, 0, material.renewed());
  SPOIL(tdbem_material_destroy, material.address());
}

void misuse_operator(void**) {
  Body body;
  prepare(body, variants[0], 1, call_once);
  Operator& op = body.op;
  int64_t count = 0;
  SPOIL(tdbem_operator_create, body.problem, op.renewed());
  SPOIL(tdbem_operator_set_context, op, body.context);
  SPOIL(tdbem_operator_set_tolerance, op, 1e-3);
  SPOIL(tdbem_operator_set_method, op, TDBEM_METHOD_AUTO);
  SPOIL(tdbem_operator_set_order, op, 0);
  SPOIL(tdbem_operator_set_storage, op, TDBEM_STORAGE_PACKED);
  SPOIL(tdbem_operator_set_memory_limit, op, any{0});
  SPOIL(tdbem_operator_estimate_memory, op, &count);
  tdbem_history history = TDBEM_HISTORY_EXACT;
  double number = 0;
  SPOIL(tdbem_operator_set_history, op, TDBEM_HISTORY_AUTO);
  SPOIL(tdbem_operator_get_history, op, &history);
  SPOIL(tdbem_operator_set_expected_steps, op, any{10});
  SPOIL(tdbem_operator_get_expected_steps, op, &count);
  SPOIL(tdbem_operator_choose_history, op, &history);
  SPOIL(tdbem_operator_get_tolerance, op, &number);
  SPOIL(tdbem_operator_estimate_time, op, &number);

  Integers starts(faces + 1), rows(faces * faces);
  Reals values(faces * faces);
  Solver solver;
  cholmod_common common;
  cholmod_sparse* matrix = nullptr;
  cholmod_l_start(&common);
  assert_out_of_order(tdbem_operator_get_count(op, TDBEM_OPERATOR_NONZEROS, &count));
  assert_out_of_order(tdbem_operator_get_matrix_size(op, 0, &count));
  assert_out_of_order(tdbem_operator_get_matrix(op, 0, ARRAY(starts), ARRAY(rows), ARRAY(values)));
  assert_out_of_order(tdbem_operator_create_cholmod_sparse(op, 0, &common, &matrix));
  assert_out_of_order(tdbem_solver_create(op, solver.renewed()));

  SPOIL(tdbem_operator_assemble, op);
  assert_out_of_order(tdbem_operator_assemble(op));
  assert_out_of_order(tdbem_operator_set_context(op, body.context));
  assert_out_of_order(tdbem_operator_set_tolerance(op, 1e-4));
  assert_out_of_order(tdbem_operator_set_method(op, TDBEM_METHOD_PYRAMIDS));
  assert_out_of_order(tdbem_operator_set_order(op, 3));
  assert_out_of_order(tdbem_operator_set_storage(op, TDBEM_STORAGE_SUITESPARSE));
  assert_out_of_order(tdbem_operator_set_history(op, TDBEM_HISTORY_FAST));
  assert_out_of_order(tdbem_operator_set_memory_limit(op, 1));

  SPOIL(tdbem_operator_get_count, op, TDBEM_OPERATOR_NONZEROS, &count);
  SPOIL(tdbem_operator_get_matrix_size, op, 0, &count);
  SPOIL(tdbem_operator_get_matrix, op, 0, ARRAY(starts), ARRAY(rows), ARRAY(values));
  SPOIL(tdbem_operator_create_cholmod_sparse, op, 0, &common, &matrix);
  SPOIL(tdbem_operator_destroy, op.address());
  cholmod_l_free_sparse(&matrix, &common);
  cholmod_l_finish(&common);
}

void misuse_signal_and_source(void**) {
  Signal signal;
  const Reals times{0, 1, 2};
  Reals values{0, 1, 0};
  SPOIL(tdbem_signal_create_paper, signal.renewed());
  SPOIL(tdbem_signal_create_gauss, 4.0, 1.0, signal.renewed());
  SPOIL(tdbem_signal_create_ricker, 4.0, 1.0, signal.renewed());
  SPOIL(tdbem_signal_create_callback, silence, nullptr, signal.renewed());
  SPOIL(tdbem_signal_create_samples, ARRAY(times), ARRAY(values), signal.renewed());
  SPOIL(tdbem_signal_evaluate, signal, times.data(), any{3}, ARRAY(values));
  double resampled = 0;
  SPOIL(tdbem_signal_resample, values.data(), 2, 1, 1.0, &resampled, any{1});

  Source source;
  const int64_t group = 0;
  const Reals samples(3 * faces, 1.0);
  SPOIL(tdbem_source_create_uniform, signal, source.renewed());
  SPOIL(tdbem_source_create_plane_wave, signal, ARRAY(outside), source.renewed());
  SPOIL(tdbem_source_create_point, signal, ARRAY(outside), source.renewed());
  SPOIL(tdbem_source_create_velocity, signal, &group, any{1}, source.renewed());
  SPOIL(tdbem_source_create_wave_callback, refuse_wave, nullptr, source.renewed());
  SPOIL(tdbem_source_create_surface_callback, TDBEM_QUANTITY_PRESSURE, refuse_surface, nullptr,
        source.renewed());
  SPOIL(tdbem_source_create_array, TDBEM_QUANTITY_PRESSURE, 0.5, faces, ARRAY(samples),
        source.renewed());
  SPOIL(tdbem_source_destroy, source.address());
  SPOIL(tdbem_signal_destroy, signal.address());
}

void misuse_solver(void**) {
  Body body;
  prepare(body, variants[0], 1, call_once);
  assert_ok(tdbem_operator_assemble(body.op));
  Source source;
  create_wave(source);
  Solver solver;
  Reals density(2 * faces);
  int64_t steps = 0;
  SPOIL(tdbem_source_check, source, body.problem, body.context);
  SPOIL(tdbem_solver_create, body.op, solver.renewed());
  SPOIL(tdbem_solver_set_context, solver, body.context);
  assert_out_of_order(tdbem_solver_step(solver, ARRAY(density)));
  SPOIL(tdbem_solver_add_source, solver, source);
  SPOIL(tdbem_solver_step, solver, density.data(), faces);
  assert_out_of_order(tdbem_solver_add_source(solver, source));
  SPOIL(tdbem_solver_run, solver, 2, any{density.data()}, 2 * faces);
  SPOIL(tdbem_solver_get_step_count, solver, &steps);
  assert_int_equal(steps, 3);
  SPOIL(tdbem_solver_resume, solver, 2, ARRAY(density));
  SPOIL(tdbem_solver_destroy, solver.address());
}

void misuse_coupling(void**) {
  Body body;
  Coupling coupling;
  prepare(body, variants[0], 1, call_once);
  assert_fails(tdbem_coupling_create(body.op, coupling.renewed()), TDBEM_ERROR_UNSUPPORTED, "soft");
  prepare(body, variants[4], 1, call_once);
  assert_fails(tdbem_coupling_create(body.op, coupling.renewed()), TDBEM_ERROR_UNSUPPORTED,
               "tdbem_problem_set_absorbing_interior");
  assert_ok(tdbem_problem_set_absorbing_interior(body.problem, 1));
  assert_ok(tdbem_operator_create(body.problem, body.op.renewed()));
  SPOIL(tdbem_coupling_create, body.op, coupling.renewed());
  SPOIL(tdbem_coupling_set_context, coupling, body.context);
  Source source;
  const Reals on_faces(faces, 1.0), at_vertices(tetrahedron_xyz.size(), 1.0);
  assert_ok(
      tdbem_source_create_array(TDBEM_QUANTITY_VELOCITY, 1, 1, ARRAY(on_faces), source.renewed()));
  assert_fails(tdbem_coupling_add_source(coupling, source), TDBEM_ERROR_UNSUPPORTED, "waves");
  create_wave(source);
  SPOIL(tdbem_coupling_add_source, coupling, source);
  Reals pressures(faces), vectors(3 * faces), density(2 * faces);
  double matrix = 0;
  int64_t steps = 0;
  SPOIL(tdbem_coupling_get_normals, coupling, ARRAY(vectors));
  SPOIL(tdbem_coupling_apply_face_impedance, coupling, ARRAY(on_faces), ARRAY(pressures));
  SPOIL(tdbem_coupling_apply_vertex_impedance, coupling, ARRAY(at_vertices), ARRAY(vectors));
  SPOIL(tdbem_coupling_project_impedance, coupling, 1, ARRAY(at_vertices), &matrix, 1);
  assert_out_of_order(tdbem_coupling_accept(coupling));
  SPOIL(tdbem_coupling_try_faces, coupling, ARRAY(on_faces), ARRAY(pressures));
  SPOIL(tdbem_coupling_try_vertices, coupling, ARRAY(at_vertices), ARRAY(vectors));
  assert_out_of_order(tdbem_coupling_add_source(coupling, source));
  assert_out_of_order(tdbem_coupling_get_density(coupling, ARRAY(density)));
  SPOIL(tdbem_coupling_accept, coupling);
  assert_out_of_order(tdbem_coupling_accept(coupling));
  SPOIL(tdbem_coupling_get_density, coupling, ARRAY(density));
  SPOIL(tdbem_coupling_get_step_count, coupling, &steps);
  assert_int_equal(steps, 1);
  SPOIL(tdbem_coupling_destroy, coupling.address());
}

void misuse_field(void**) {
  Body body;
  prepare(body, variants[0], 1, call_once);
  Source source;
  create_wave(source);
  Field field;
  int64_t first = 0, count = 0;
  SPOIL(tdbem_field_create_far, body.problem, ARRAY(outside), field.renewed());
  SPOIL(tdbem_field_create_face_means, body.problem, field.renewed());
  SPOIL(tdbem_field_create_surface_mean, body.problem, field.renewed());
  SPOIL(tdbem_field_create_probes, body.problem, ARRAY(outside), field.renewed());
  SPOIL(tdbem_field_set_context, field, body.context);
  SPOIL(tdbem_field_add_source, field, source);
  SPOIL(tdbem_field_get_trace_count, field, &count);
  Reals values(10);
  SPOIL(tdbem_field_get_window, field, 0, std::ssize(values), &first, &count);
  const Reals density((first + count) * faces, 1.0);
  SPOIL(tdbem_field_evaluate, field, 0, ARRAY(density), 0, std::ssize(values), ARRAY(values));
  SPOIL(tdbem_field_check_traces, field, 0, std::ssize(values), values.data(), any{1});
  Problem copy;
  SPOIL(tdbem_field_create_problem, field, copy.renewed());
  SPOIL(tdbem_field_destroy, field.address());
}

void misuse_response(void**) {
  Body body;
  prepare(body, variants[4], 1, call_once);
  Response response;
  Operator op;
  const int64_t group = 0;
  const std::array<double, 1> frequency{0.02};
  int64_t count = 0;
  int choice = 0;
  double number = 0;
  Reals values(15);
  const auto some = [&](int64_t length) { return std::span(values).first(length); };
  SPOIL(tdbem_problem_estimate_damping, body.problem, 0.1, &number, &number);
  SPOIL(tdbem_response_create, body.problem, 0.02, 0.045, response.renewed());
  SPOIL(tdbem_response_set_context, response, body.context);
  assert_out_of_order(tdbem_response_solve(response));
  SPOIL(tdbem_response_add_plane_wave, response, ARRAY(outside));
  SPOIL(tdbem_response_add_point_source, response, ARRAY(outside));
  SPOIL(tdbem_response_add_velocity, response, &group, any{1});
  SPOIL(tdbem_response_set_probes, response, ARRAY(outside));
  SPOIL(tdbem_response_get_probes, response, ARRAY(some(3)));
  SPOIL(tdbem_response_set_directions, response, ARRAY(outside));
  SPOIL(tdbem_response_get_directions, response, ARRAY(some(3)));
  SPOIL(tdbem_response_set_backscatter, response, 1);
  SPOIL(tdbem_response_get_backscatter, response, &choice);
  SPOIL(tdbem_response_set_field, response, TDBEM_RESPONSE_SCATTERED);
  SPOIL(tdbem_response_get_field, response, &choice);
  SPOIL(tdbem_response_set_duration, response, 250.0);
  SPOIL(tdbem_response_set_frequencies, response, frequency.data(), any{1});
  SPOIL(tdbem_response_get_frequencies, response, ARRAY(some(1)));
  SPOIL(tdbem_response_create_operator, response, op.renewed());
  SPOIL(tdbem_response_estimate_time, response, op, &number);
  SPOIL(tdbem_response_estimate_memory, response, op, &count);
  SPOIL(tdbem_response_estimate_length, response, &count, &count, &number);
  assert_fails(tdbem_response_check_memory(nullptr, op, 0), TDBEM_ERROR_ARGUMENT, "response");
  assert_fails(tdbem_response_check_memory(response, nullptr, 0), TDBEM_ERROR_ARGUMENT, "op");
  assert_fails(tdbem_response_check_memory(response, op, -1), TDBEM_ERROR_ARGUMENT, "negative");
  assert_fails(tdbem_response_check_memory(response, op, INT64_MAX), TDBEM_ERROR_MEMORY, "results");
  assert_int_equal(tdbem_response_check_memory(response, op, 0), TDBEM_SUCCESS);
  mark_tested("tdbem_response_check_memory");
  assert_out_of_order(tdbem_response_estimate_time(response, body.op, &number));
  assert_out_of_order(tdbem_response_advance(response, op, 1));
  assert_ok(tdbem_operator_assemble(op));
  assert_ok(tdbem_operator_assemble(body.op));
  assert_out_of_order(tdbem_response_advance(response, body.op, 1));
  SPOIL(tdbem_response_advance, response, op, any{1});
  assert_out_of_order(tdbem_response_evaluate(response, 0, ARRAY(frequency), ARRAY(values)));
  SPOIL(tdbem_response_get_count, response, TDBEM_RESPONSE_STATE_SIZE, &count);
  Reals state(count);
  SPOIL(tdbem_response_get_state, response, ARRAY(state));
  SPOIL(tdbem_response_get_state_part, response, 0, state.data(), any{count});
  SPOIL(tdbem_response_set_state, response, ARRAY(state));
  SPOIL(tdbem_response_solve, response);
  SPOIL(tdbem_response_get_measure, response, TDBEM_RESPONSE_TAIL_LEVEL, &number);
  SPOIL(tdbem_response_evaluate, response, 0, frequency.data(), any{1}, ARRAY(some(2)));
  SPOIL(tdbem_response_evaluate_far, response, 0, frequency.data(), any{1}, ARRAY(some(4)));
  SPOIL(tdbem_response_get_band_centres, response, 1, ARRAY(some(1)));
  SPOIL(tdbem_response_get_band_levels, response, 0, ARRAY(some(3)));
  SPOIL(tdbem_response_get_decay, response, 0, ARRAY(some(5)));
  SPOIL(tdbem_response_get_impulse, response, 0, 1.0, ARRAY(some(1)));
  SPOIL(tdbem_response_destroy, response.address());
}

void misuse_meshing(void**) {
  Context context;
  Mesh mesh;
  Problem problem;
  Problem made;
  double number = 0;
  const std::array<double, 3> pole{0, 0, 1};
  assert_ok(tdbem_context_create(context.renewed()));
  assert_ok(tdbem_mesh_create_sphere(0, mesh.renewed()));
  SPOIL(tdbem_mesh_set_crease_angle, mesh, 45.0);
  SPOIL(tdbem_mesh_get_crease_angle, mesh, &number);
  SPOIL(tdbem_mesh_cut_ball, mesh, any{8}, ARRAY(pole), 0.9);
  SPOIL(tdbem_mesh_set_longest_edge, mesh, 8, 0.5);
  SPOIL(tdbem_mesh_get_longest_edge, mesh, any{8}, &number);
  assert_ok(tdbem_problem_create(mesh, problem.renewed()));
  SPOIL(tdbem_problem_create_fitted, problem, made.renewed());
  SPOIL(tdbem_problem_create_remeshed, problem, context, 0.1, 0.2, made.renewed());
}

void misuse_fluids(void**) {
  Context context;
  Mesh mesh;
  Problem problem;
  Problem sunk;
  Field field;
  Signal signal;
  Source source;
  int64_t count = 0;
  std::array<double, 2> fluid{2, 1.5};
  std::vector<int64_t> of_faces(48, 1);
  assert_ok(tdbem_context_create(context.renewed()));
  assert_ok(tdbem_mesh_create_sphere(0, mesh.renewed()));
  assert_ok(tdbem_problem_create(mesh, problem.renewed()));
  SPOIL(tdbem_problem_set_group_mouth, problem, 0);
  assert_fails(tdbem_problem_check(problem), TDBEM_ERROR_UNSUPPORTED, "does not lie in a baffle");
  SPOIL(tdbem_problem_set_group_fluid, problem, 0, 1.1, 1.1);
  SPOIL(tdbem_problem_set_fluids, problem, fluid.data(), any{2}, ARRAY(of_faces));
  of_faces[5] = 2;
  assert_fails(tdbem_problem_set_fluids(problem, ARRAY(fluid), ARRAY(of_faces)),
               TDBEM_ERROR_ARGUMENT, "face 5");
  SPOIL(tdbem_problem_get_fluid_count, problem, &count);
  SPOIL(tdbem_problem_get_fluids, problem, ARRAY(fluid), ARRAY(of_faces));
  assert_ok(tdbem_field_create_far(problem, ARRAY(outside), field.renewed()));
  assert_ok(tdbem_signal_create_gauss(4, 1, signal.renewed()));
  assert_ok(tdbem_source_create_point(signal, ARRAY(outside), source.renewed()));
  SPOIL(tdbem_field_declare_source, field, source);
  assert_ok(tdbem_problem_set_mirror(problem, TDBEM_AXIS_Z, TDBEM_MIRROR_BAFFLE, 0.2));
  assert_fails(tdbem_problem_set_mirror(problem, TDBEM_AXIS_X, TDBEM_MIRROR_BAFFLE, -2),
               TDBEM_ERROR_ARGUMENT, "already has the baffle z=0.2");
  assert_fails(tdbem_problem_check(problem), TDBEM_ERROR_UNSUPPORTED, "tdbem_problem_create_sunk");
  SPOIL(tdbem_problem_create_sunk, problem, context, sunk.renewed());
  assert_ok(tdbem_problem_check(sunk));
}

void misuse_accuracy(void**) {
  Mesh mesh;
  Problem problem;
  Problem made;
  Response response;
  Response forecast;
  const std::array<double, 1> frequency{0.04};
  int64_t count = 0;
  int choice = 0;
  double number = 0;
  Reals errors(1);
  assert_ok(tdbem_mesh_create_sphere(0, mesh.renewed()));
  assert_ok(tdbem_problem_create(mesh, problem.renewed()));
  assert_ok(tdbem_response_create(problem, 0.02, 0.045, response.renewed()));
  assert_ok(tdbem_response_add_plane_wave(response, ARRAY(outside)));
  assert_ok(tdbem_response_set_backscatter(response, 1));
  SPOIL(tdbem_response_set_accuracy, response, 0.2);
  SPOIL(tdbem_response_get_accuracy, response, &number);
  SPOIL(tdbem_response_set_meshing, response, TDBEM_MESHING_NEVER);
  SPOIL(tdbem_response_get_meshing, response, &choice);
  SPOIL(tdbem_response_set_geometry, response, problem);
  SPOIL(tdbem_response_create_geometry, response, made.renewed());
  SPOIL(tdbem_response_set_history, response, TDBEM_HISTORY_EXACT);
  SPOIL(tdbem_response_get_history, response, &choice);
  SPOIL(tdbem_response_set_memory_limit, response, any{0});
  assert_fails(tdbem_response_set_memory_limit(response, -1), TDBEM_ERROR_ARGUMENT, "negative");
  SPOIL(tdbem_response_get_memory_limit, response, &count);
  SPOIL(tdbem_response_create_problem, response, made.renewed());
  SPOIL(tdbem_response_create_forecast, response, forecast.renewed());
  assert_out_of_order(tdbem_response_refine(response));
  assert_out_of_order(tdbem_response_stop_refining(response, ""));
  assert_out_of_order(tdbem_response_estimate_errors(response, 0, ARRAY(frequency), ARRAY(errors)));
  assert_ok(tdbem_response_solve(response));
  SPOIL(tdbem_response_refine, response);
  SPOIL(tdbem_response_stop_refining, response, "it is late");
  SPOIL(tdbem_response_estimate_errors, response, 0, frequency.data(), any{1}, ARRAY(errors));
  Reals runs(8);
  SPOIL(tdbem_response_get_runs, response, ARRAY(runs));
  SPOIL(tdbem_response_get_sharp_resonances, response, any{runs.data()}, any{0});
}

void misuse_response_solvers(void**) {
  Mesh mesh;
  Problem problem;
  Response response;
  const std::array<double, 1> frequency{0.04};
  int choice = 0;
  Reals values(96);
  assert_ok(tdbem_mesh_create_sphere(0, mesh.renewed()));
  assert_ok(tdbem_problem_create(mesh, problem.renewed()));
  assert_ok(tdbem_response_create(problem, 0.02, 0.045, response.renewed()));
  assert_ok(tdbem_response_add_plane_wave(response, ARRAY(outside)));
  assert_ok(tdbem_response_set_backscatter(response, 1));
  SPOIL(tdbem_response_set_solver, response, TDBEM_SOLVER_DIRECT);
  SPOIL(tdbem_response_get_solver, response, &choice);
  SPOIL(tdbem_response_choose_solver, response, &choice);
  assert_ok(tdbem_response_solve(response));
  assert_out_of_order(tdbem_response_get_surface(response, 0, ARRAY(frequency), ARRAY(values)));
  SPOIL(tdbem_response_set_keep_surface, response, 1);
  SPOIL(tdbem_response_get_keep_surface, response, &choice);
  assert_out_of_order(tdbem_response_get_face_means(response, 0, ARRAY(frequency), ARRAY(values)));
  assert_ok(tdbem_response_solve(response));
  SPOIL(tdbem_response_get_face_means, response, 0, frequency.data(), any{1}, ARRAY(values));
  SPOIL(tdbem_response_get_surface, response, 0, frequency.data(), any{1}, ARRAY(values));
  SPOIL(tdbem_response_set_surface, response, ARRAY(frequency), ARRAY(values));
}

}  // namespace embedding
