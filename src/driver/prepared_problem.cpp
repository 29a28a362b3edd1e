#include "driver/prepared_problem.hpp"

#include <numeric>

#include "driver/fluids.hpp"
#include "driver/group_names.hpp"
#include "support/accuracy_limits.hpp"

namespace tdbem::io::driver {
namespace {

/// A ball is in scaled units, so the reader cannot select it.
bool selects_a_ball(const Options& options) {
  return std::ranges::any_of(options.groups,
                             [](const std::string& name) { return ball_named(name).has_value(); });
}

OwnedMesh read_mesh(const Job& job) {
  const Options& options = job.options;
  const auto reader =
      Owned<tdbem_mesh_reader, tdbem_mesh_reader_destroy>::from(tdbem_mesh_reader_create);
  check(tdbem_mesh_reader_set_context(reader, job.context));
  for (const std::string& group : options.groups)
    if (!selects_a_ball(options)) check(tdbem_mesh_reader_select_group(reader, group.c_str()));
  if (options.weld_tolerance)
    check(tdbem_mesh_reader_set_weld_tolerance(reader, *options.weld_tolerance));
  return OwnedMesh::from(tdbem_mesh_reader_read, reader, options.mesh.path.c_str());
}

bool has_lost_area(tdbem_mesh given, tdbem_mesh united) {
  constexpr double kept_by_joining = 0.999;
  return measure_of(united, TDBEM_MESH_AREA) < kept_by_joining * measure_of(given, TDBEM_MESH_AREA);
}

/// The mesh itself knows only the machine's memory.
void require_room_for_faces(const Job& job, tdbem_mesh mesh, double max_edge) {
  constexpr double equilateral_area = 0.433;
  const double faces = measure_of(mesh, TDBEM_MESH_AREA) / (equilateral_area * max_edge * max_edge);
  if (const auto limit = static_cast<double>(job.options.memory_limit);
      limit > 0 && least_bytes_per_face * faces > limit)
    fail(TDBEM_ERROR_MEMORY, "edges of ", max_edge, " need ", two_digits(faces),
         " faces or more, for which the memory of --memory-limit is too little");
}

void refine(const Job& job, tdbem_mesh mesh) {
  const Options& options = job.options;
  const int keep_faces = options.face_admittances.is_given() ? 1 : 0;
  const double highest = job.options.band.highest;
  if (const std::optional<double> max_edge = options.max_edge()) {
    require_room_for_faces(job, mesh, *max_edge);
    check(tdbem_mesh_refine(mesh, *max_edge, keep_faces));
  } else if (highest > 0) {
    limit_edges_of_slow_fluids(options, mesh);
    const tdbem_status status =
        tdbem_mesh_refine_for_wavelength(mesh, options.speed / highest, keep_faces);
    if (status == TDBEM_ERROR_MEMORY)
      fail(status, "the mesh cannot be refined for a band up to ", highest, " at a --speed of ",
           options.speed, ": ", tdbem_last_error());
    check(status);
  } else if (!options.edge_limits.empty()) {
    check(tdbem_mesh_refine(mesh, measure_of(mesh, TDBEM_MESH_DIAMETER), keep_faces));
  }
}

void set_edge_limit(const Job& job, const EdgeLimit& limit, tdbem_mesh mesh) {
  for (const std::string& name : terms_of(limit.group)) add_ball(mesh, name, tdbem_mesh_cut_ball);
  std::vector<int64_t> groups = groups_of_sum(mesh, limit.group);
  if (groups.empty()) {
    require_room_for_faces(job, mesh, limit.length);
    for (const auto& [group, faces] : group_sizes_of(mesh)) groups.push_back(group);
  }
  for (const int64_t group : groups)
    if (const auto known = get<double>(tdbem_mesh_get_longest_edge, mesh, group);
        known == 0 || limit.length < known)
      check(tdbem_mesh_set_longest_edge(mesh, group, limit.length));
}

void add_balls(const Options& options, tdbem_mesh mesh, decltype(&tdbem_mesh_cut_ball) select) {
  for (const WallChoice& wall : options.walls) add_ball(mesh, wall.group, select);
  for (const SourceChoice& source : options.sources)
    for (const std::string& name : terms_of(source.groups)) add_ball(mesh, name, select);
}

/// A later release must give the same for the same inputs, or else it prepares the problem anew.
std::string checksum_of_inputs(const Options& options, tdbem_mesh mesh, const Walls& walls) {
  Checksum sum;
  for (const auto& [name, values] : options.shaping_values()) sum.add(name).add(values);
  std::vector<int64_t> corners(count_of(mesh, TDBEM_MESH_CORNERS));
  sum.add(get_array<int64_t>(count_of(mesh, TDBEM_MESH_FACES), tdbem_mesh_get_faces, mesh,
                             corners.data(), std::ssize(corners)));
  sum.add(corners).add(vertices_of(mesh)).add(face_origins_of(mesh));
  sum.add(std::array{get<double>(tdbem_mesh_get_weld_tolerance, mesh)});
  sum.add(get_array<double>(9 * get<int64_t>(tdbem_mesh_get_curved_edge_count, mesh),
                            tdbem_mesh_get_curved_edges, mesh));
  const GroupRecord groups(mesh);
  sum.add(groups.own).add(groups.numbers).add(groups.sizes).add(groups.faces).add(groups.names);
  walls.add_to(sum);
  if (options.has_motion) sum.add(std::string("motion"));
  return sum.as_text();
}

}  // namespace

OwnedMesh given_mesh(const Job& job) {
  const Options& options = job.options;
  OwnedMesh mesh = options.mesh.given ? OwnedMesh::from(tdbem_mesh_create_copy, *options.mesh.given)
                                      : read_mesh(job);
  if (options.scale != 1) check(tdbem_mesh_scale(mesh, options.scale));
  if (selects_a_ball(options)) mesh = part_of(mesh, options.groups);
  if (!options.face_admittances.numbers.empty()) {
    std::vector<int64_t> faces(count_of(mesh, TDBEM_MESH_FACES));
    std::iota(faces.begin(), faces.end(), 0);
    check(tdbem_mesh_set_face_origins(mesh, faces.data(), std::ssize(faces)));
  }
  check(tdbem_mesh_set_context(mesh, job.context));
  return mesh;
}

OwnedMesh united_mesh(const Job& job, tdbem_mesh given, bool tolerant) {
  const Options& options = job.options;
  auto mesh = OwnedMesh::from(tdbem_mesh_create_copy, given);
  // Uniting takes all that a surface encloses for solid.
  const tdbem_status united =
      !options.fluids.empty()
          ? TDBEM_SUCCESS
          : tdbem_mesh_unite(mesh, options.boundary_kind(),
                             options.inside ? TDBEM_SIDE_INSIDE : TDBEM_SIDE_OUTSIDE);
  if (!tolerant || united != TDBEM_ERROR_MESH) check(united);
  // A thin cone shuts the inside of a thick box in, which then looks like a further solid.
  if (!options.transducers.empty() && has_lost_area(given, mesh)) {
    if (std::ranges::any_of(options.boxes, &TransducerChoice::has_hollow_box))
      mesh = OwnedMesh::from(tdbem_mesh_create_copy, given);
    else if (options.boxes.empty())
      job.monitor.warn("if the dropped faces are the inside of a box, give --box GROUP=inside");
  }
  if (options.has_baffle()) {
    const tdbem_status status = safe_call([&] { mesh = sunk_mesh(job, mesh); });
    if (!tolerant || status != TDBEM_ERROR_MESH) check(status);
  }
  if (options.crease_angle || options.asks_for_accuracy())
    check(tdbem_mesh_set_crease_angle(mesh, options.crease_angle.value_or(usual_crease_angle)));
  for (const EdgeLimit& limit : options.edge_limits)
    if (!limit.group.empty()) set_edge_limit(job, limit, mesh);
  return mesh;
}

OwnedMesh refined_mesh(const Job& job, tdbem_mesh united) {
  auto mesh = OwnedMesh::from(tdbem_mesh_create_copy, united);
  refine(job, mesh);
  if (get<double>(tdbem_mesh_get_crease_angle, mesh) > 0) {
    const auto bare = OwnedProblem::from(tdbem_problem_create, mesh);
    set_mirrors(job.options, bare);
    mesh = OwnedMesh::from(tdbem_problem_create_mesh,
                           OwnedProblem::from(tdbem_problem_create_fitted, bare));
    check(tdbem_mesh_set_context(mesh, job.context));
  }
  add_balls(job.options, mesh, tdbem_mesh_add_ball_to_group);
  return mesh;
}

OwnedProblem create_problem(const Job& job, tdbem_mesh mesh, const Walls& walls) {
  const Options& options = job.options;
  auto problem = OwnedProblem::from(tdbem_problem_create, mesh);
  check(tdbem_problem_set_speed(problem, options.speed));
  if (options.time_step) check(tdbem_problem_set_time_step(problem, *options.time_step));
  check(tdbem_problem_set_fluid_density(problem, options.fluid_density));
  if (options.boundary_kind() == TDBEM_BOUNDARY_ADMITTANCE) walls.apply(mesh, problem);
  check(tdbem_problem_set_boundary(problem, options.boundary_kind()));
  check(tdbem_problem_set_space(problem, options.space));
  check(tdbem_problem_set_time(problem, options.time));
  check(tdbem_problem_set_side(problem, options.inside ? TDBEM_SIDE_INSIDE : TDBEM_SIDE_OUTSIDE));
  check(tdbem_problem_set_absorbing_interior(problem, options.has_absorbing_interior() ? 1 : 0));
  set_mirrors(options, problem);
  set_fluids(options, mesh, problem);
  return problem;
}

PreparedProblem::PreparedProblem(const Job& job, tdbem_mesh given,
                                 const std::optional<ProblemRecord>& saved)
    : job_(job), walls_(job, given) {
  preparation_.inputs = checksum_of_inputs(job.options, given, walls_);
  if (saved && restore(*saved)) {
    if (job.options.estimates_error()) add_geometry(united_mesh(job, given));
    return;
  }
  keeping_warnings([&] { prepare(united_mesh(job, given)); });
  job.monitor.poll();
  preparation_.groups = GroupRecord(mesh_);
  walls_.save_fits(preparation_);
}

OwnedProblem PreparedProblem::create_geometry(tdbem_mesh united) const {
  const auto mesh = OwnedMesh::from(tdbem_mesh_create_copy, united);
  add_balls(job_.options, mesh, tdbem_mesh_cut_ball);
  return create_problem(job_, mesh, walls_);
}

// A ball that has faces on the solved mesh may still be too small to cut.
void PreparedProblem::add_geometry(tdbem_mesh united) {
  if (safe_call([&] { geometry_ = create_geometry(united); }) != TDBEM_SUCCESS)
    geometry_ = create_problem(job_, mesh_, walls_);
}

void PreparedProblem::prepare(tdbem_mesh united) {
  walls_.fit();
  if (job_.options.makes_all_meshes()) {
    geometry_ = create_geometry(united);
    mesh_ = OwnedMesh::from(tdbem_problem_create_mesh, geometry_);
    problem_ = create_problem(job_, mesh_, walls_);
    return;
  }
  prepare_refined(united);
  if (job_.options.estimates_error()) add_geometry(united);
}

void PreparedProblem::prepare_refined(tdbem_mesh united) {
  const Options& options = job_.options;
  try {
    mesh_ = refined_mesh(job_, united);
    problem_ = create_problem(job_, mesh_, walls_);
    check(tdbem_problem_check(problem_));
  } catch (const Error& error) {
    // Faces that resolve the wave may still be too large for a ball or a screen.
    const bool may_be_coarse =
        error.status() == TDBEM_ERROR_ARGUMENT || error.status() == TDBEM_ERROR_UNSUPPORTED;
    if (!may_be_coarse || !options.estimates_error() || options.max_edge()) throw;
    const tdbem_status status = safe_call([&] {
      problem_ = OwnedProblem::from(tdbem_problem_create_remeshed, create_geometry(united),
                                    job_.context, options.band.highest, default_accuracy);
      mesh_ = OwnedMesh::from(tdbem_problem_create_mesh, problem_);
      check(tdbem_problem_check(problem_));
    });
    if (status != TDBEM_SUCCESS) throw;
    job_.monitor.warn(text("made a mesh of ", count_of(mesh_, TDBEM_MESH_FACES),
                           " faces, since the given ones would not do: ", error.what()));
  }
}

bool PreparedProblem::restore(const ProblemRecord& saved) {
  if (!saved.preparation || saved.preparation->inputs != preparation_.inputs) return false;
  const Preparation& preparation = *saved.preparation;
  try {
    OwnedMesh mesh = create_mesh(saved);
    check(tdbem_mesh_set_face_origins(mesh, saved.face_origins.data(),
                                      std::ssize(saved.face_origins)));
    preparation.groups.give_to(mesh);
    walls_.restore_fits(preparation);
    problem_ = io::create_problem(saved, mesh);
    mesh_ = std::move(mesh);
  } catch (const Error& error) {
    if (error.status() == TDBEM_ERROR_MEMORY) throw;
    return false;  // The file was edited, and opening it will say how it differs.
  }
  preparation_ = preparation;
  for (const std::string& warning : strings_in(preparation.warnings)) job_.monitor.warn(warning);
  return true;
}

void PreparedProblem::keeping_warnings(const std::function<void()>& work) {
  const std::vector<std::string>& warnings = job_.monitor.warnings();
  size_t next = warnings.size();
  work();
  for (; next < warnings.size(); ++next) append_string(preparation_.warnings, warnings[next]);
}

}  // namespace tdbem::io::driver
