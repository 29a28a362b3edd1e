// problem.h for FORTRAN 77.
#include "arguments.hpp"

using namespace tdbem::f77;

TDBEM_F77(tdbem_problem_create, tbpnew, tdbem_mesh& mesh, tdbem_problem& problem, Status ierr) {
  ierr = tdbem_problem_create(mesh, &problem);
}

TDBEM_F77(tdbem_problem_destroy, tbpend, tdbem_problem& problem, Status ierr) {
  ierr = tdbem_problem_destroy(&problem);
}

TDBEM_F77(tdbem_problem_set_speed, tbpsws, tdbem_problem& problem, Real speed, Status ierr) {
  ierr = tdbem_problem_set_speed(problem, speed);
}

TDBEM_F77(tdbem_problem_set_time_step, tbpsdt, tdbem_problem& problem, Real step, Status ierr) {
  ierr = tdbem_problem_set_time_step(problem, step);
}

TDBEM_F77(tdbem_problem_set_fluid_density, tbpsfd, tdbem_problem& problem, Real density,
          Status ierr) {
  ierr = tdbem_problem_set_fluid_density(problem, density);
}

TDBEM_F77(tdbem_problem_set_boundary, tbpsbc, tdbem_problem& problem, Integer boundary,
          Status ierr) {
  ierr = tdbem_problem_set_boundary(problem, boundary);
}

TDBEM_F77(tdbem_problem_set_admittance, tbpsad, tdbem_problem& problem, Real beta, Status ierr) {
  ierr = tdbem_problem_set_admittance(problem, beta);
}

TDBEM_F77(tdbem_problem_set_group_admittance, tbpsga, tdbem_problem& problem, Integer group,
          Real beta, Status ierr) {
  ierr = tdbem_problem_set_group_admittance(problem, group, beta);
}

TDBEM_F77(tdbem_problem_set_face_admittances, tbpsfa, tdbem_problem& problem, const double* beta,
          Integer length, Status ierr) {
  ierr = tdbem_problem_set_face_admittances(problem, beta, length);
}

TDBEM_F77(tdbem_problem_set_space, tbpssp, tdbem_problem& problem, Integer space, Status ierr) {
  ierr = tdbem_problem_set_space(problem, space);
}

TDBEM_F77(tdbem_problem_set_time, tbpsti, tdbem_problem& problem, Integer time, Status ierr) {
  ierr = tdbem_problem_set_time(problem, time);
}

TDBEM_F77(tdbem_problem_set_side, tbpssi, tdbem_problem& problem, Integer side, Status ierr) {
  ierr = tdbem_problem_set_side(problem, side);
}

TDBEM_F77(tdbem_problem_check, tbpchk, tdbem_problem& problem, Status ierr) {
  ierr = tdbem_problem_check(problem);
}

TDBEM_F77(tdbem_problem_create_mesh, tbpmsh, tdbem_problem& problem, tdbem_mesh& mesh,
          Status ierr) {
  ierr = tdbem_problem_create_mesh(problem, &mesh);
}

TDBEM_F77(tdbem_problem_get_boundary, tbpgbc, tdbem_problem& problem, int& boundary, Status ierr) {
  ierr = tdbem_problem_get_boundary(problem, &boundary);
}

TDBEM_F77(tdbem_problem_get_space, tbpgsp, tdbem_problem& problem, int& space, Status ierr) {
  ierr = tdbem_problem_get_space(problem, &space);
}

TDBEM_F77(tdbem_problem_get_time, tbpgti, tdbem_problem& problem, int& time, Status ierr) {
  ierr = tdbem_problem_get_time(problem, &time);
}

TDBEM_F77(tdbem_problem_get_side, tbpgsi, tdbem_problem& problem, int& side, Status ierr) {
  ierr = tdbem_problem_get_side(problem, &side);
}

TDBEM_F77(tdbem_problem_get_face_admittances, tbpgfa, tdbem_problem& problem, double* beta,
          Integer length, Status ierr) {
  ierr = tdbem_problem_get_face_admittances(problem, beta, length);
}

TDBEM_F77(tdbem_problem_get_count, tbpcnt, tdbem_problem& problem, Integer what, int& count,
          Status ierr) {
  ierr = call(tdbem_problem_get_count, problem, what, Out(count));
}

TDBEM_F77(tdbem_problem_get_measure, tbpmea, tdbem_problem& problem, Integer what, double& value,
          Status ierr) {
  ierr = tdbem_problem_get_measure(problem, what, &value);
}

TDBEM_F77(tdbem_problem_estimate_damping, tbpdmp, tdbem_problem& problem, Real frequency,
          double& admittance, double& decay_time, Status ierr) {
  ierr = tdbem_problem_estimate_damping(problem, frequency, &admittance, &decay_time);
}

TDBEM_F77(tdbem_mesh_unite, tbmuni, tdbem_mesh& mesh, Integer boundary, Integer side, Status ierr) {
  ierr = tdbem_mesh_unite(mesh, boundary, side);
}

TDBEM_F77(tdbem_problem_set_material, tbpsma, tdbem_problem& problem, tdbem_material& material,
          Status ierr) {
  ierr = tdbem_problem_set_material(problem, material);
}

TDBEM_F77(tdbem_problem_set_group_material, tbpsgm, tdbem_problem& problem, Integer group,
          tdbem_material& material, Status ierr) {
  ierr = tdbem_problem_set_group_material(problem, group, material);
}

TDBEM_F77(tdbem_problem_set_mirror, tbpsmi, tdbem_problem& problem, Integer axis, Integer mirror,
          Real level, Status ierr) {
  ierr = tdbem_problem_set_mirror(problem, axis, mirror, level);
}

TDBEM_F77(tdbem_problem_get_mirror, tbpgmi, tdbem_problem& problem, Integer axis, int& mirror,
          double& level, Status ierr) {
  ierr = tdbem_problem_get_mirror(problem, axis, &mirror, &level);
}

TDBEM_F77(tdbem_problem_create_material, tbpmat, tdbem_problem& problem, Integer index,
          tdbem_material& material, Status ierr) {
  ierr = tdbem_problem_create_material(problem, from_one(index), &material);
}

TDBEM_F77(tdbem_problem_set_face_material, tbpsfm, tdbem_problem& problem, const int* faces,
          Integer length, tdbem_material& material, Status ierr) {
  ierr = call(tdbem_problem_set_face_material, problem, In(faces, length, First::one), length,
              material);
}

TDBEM_F77(tdbem_problem_get_face_materials, tbpgfm, tdbem_problem& problem, int* materials,
          Integer length, Status ierr) {
  ierr =
      call(tdbem_problem_get_face_materials, problem, Out(materials, length, First::one), length);
}
