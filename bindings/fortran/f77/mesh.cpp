// mesh.h for FORTRAN 77.
#include "arguments.hpp"

using namespace tdbem::f77;

TDBEM_F77(tdbem_mesh_create, tbmnew, const double* xyz, Integer xyz_length, const int* corners,
          Integer corners_length, const int* sizes, Integer sizes_length, tdbem_mesh& mesh,
          Status ierr) {
  ierr = call(tdbem_mesh_create, xyz, xyz_length, In(corners, corners_length, First::one),
              corners_length, In(sizes, sizes_length), sizes_length, &mesh);
}

TDBEM_F77(tdbem_mesh_create_triangles, tbmtri, const double* xyz, Integer xyz_length,
          const int* corners, Integer corners_length, tdbem_mesh& mesh, Status ierr) {
  ierr = call(tdbem_mesh_create_triangles, xyz, xyz_length, In(corners, corners_length, First::one),
              corners_length, &mesh);
}

TDBEM_F77(tdbem_mesh_create_sphere, tbmsph, Integer level, tdbem_mesh& mesh, Status ierr) {
  ierr = tdbem_mesh_create_sphere(level, &mesh);
}

TDBEM_F77(tdbem_mesh_create_copy, tbmcpy, tdbem_mesh& mesh, tdbem_mesh& copy, Status ierr) {
  ierr = tdbem_mesh_create_copy(mesh, &copy);
}

TDBEM_F77(tdbem_mesh_destroy, tbmend, tdbem_mesh& mesh, Status ierr) {
  ierr = tdbem_mesh_destroy(&mesh);
}

TDBEM_F77(tdbem_mesh_set_context, tbmctx, tdbem_mesh& mesh, tdbem_context& context, Status ierr) {
  ierr = tdbem_mesh_set_context(mesh, context);
}

TDBEM_F77(tdbem_mesh_scale, tbmscl, tdbem_mesh& mesh, Real factor, Status ierr) {
  ierr = tdbem_mesh_scale(mesh, factor);
}

TDBEM_F77(tdbem_mesh_set_weld_tolerance, tbmswt, tdbem_mesh& mesh, Real tolerance, Status ierr) {
  ierr = tdbem_mesh_set_weld_tolerance(mesh, tolerance);
}

TDBEM_F77(tdbem_mesh_get_weld_tolerance, tbmgwt, tdbem_mesh& mesh, double& tolerance, Status ierr) {
  ierr = tdbem_mesh_get_weld_tolerance(mesh, &tolerance);
}

TDBEM_F77(tdbem_mesh_repair, tbmrep, tdbem_mesh& mesh, Status ierr) {
  ierr = tdbem_mesh_repair(mesh);
}

TDBEM_F77(tdbem_mesh_check, tbmchk, tdbem_mesh& mesh, Status ierr) {
  ierr = tdbem_mesh_check(mesh);
}

TDBEM_F77(tdbem_mesh_set_groups, tbmsgr, tdbem_mesh& mesh, const int* groups, Integer length,
          Status ierr) {
  ierr = call(tdbem_mesh_set_groups, mesh, In(groups, length), length);
}

TDBEM_F77(tdbem_mesh_get_groups, tbmggr, tdbem_mesh& mesh, int* groups, Integer length,
          Status ierr) {
  ierr = call(tdbem_mesh_get_groups, mesh, Out(groups, length), length);
}

TDBEM_F77(tdbem_mesh_add_to_group, tbmagr, tdbem_mesh& mesh, Integer group, const int* faces,
          Integer length, Status ierr) {
  ierr = call(tdbem_mesh_add_to_group, mesh, group, In(faces, length, First::one), length);
}

TDBEM_F77(tdbem_mesh_list_groups, tbmlgr, tdbem_mesh& mesh, int* numbers, Integer numbers_length,
          int* sizes, Integer sizes_length, Status ierr) {
  ierr = call(tdbem_mesh_list_groups, mesh, Out(numbers, numbers_length), numbers_length,
              Out(sizes, sizes_length), sizes_length);
}

TDBEM_F77(tdbem_mesh_get_group_faces, tbmggf, tdbem_mesh& mesh, Integer group, int* faces,
          Integer length, Status ierr) {
  ierr = call(tdbem_mesh_get_group_faces, mesh, group, Out(faces, length, First::one), length);
}

TDBEM_F77(tdbem_mesh_set_group_name, tbmsgn, tdbem_mesh& mesh, Integer group, const char* name,
          Status ierr, size_t size) {
  ierr = call(tdbem_mesh_set_group_name, mesh, group, Text(name, size));
}

TDBEM_F77(tdbem_mesh_get_group_name, tbmggn, tdbem_mesh& mesh, Integer group, char* name,
          Status ierr, size_t size) {
  ierr = call(tdbem_mesh_get_group_name, mesh, group, TextOut(name, size), TextOut::length(size));
}

TDBEM_F77(tdbem_mesh_find_group, tbmfgr, tdbem_mesh& mesh, const char* name, int& group,
          Status ierr, size_t size) {
  ierr = call(tdbem_mesh_find_group, mesh, Text(name, size), Out(group));
}

TDBEM_F77(tdbem_mesh_get_count, tbmcnt, tdbem_mesh& mesh, Integer what, int& count, Status ierr) {
  ierr = call(tdbem_mesh_get_count, mesh, what, Out(count));
}

TDBEM_F77(tdbem_mesh_get_measure, tbmmea, tdbem_mesh& mesh, Integer what, double& value,
          Status ierr) {
  ierr = tdbem_mesh_get_measure(mesh, what, &value);
}

TDBEM_F77(tdbem_mesh_get_vertices, tbmgve, tdbem_mesh& mesh, double* xyz, Integer length,
          Status ierr) {
  ierr = tdbem_mesh_get_vertices(mesh, xyz, length);
}

TDBEM_F77(tdbem_mesh_get_faces, tbmgfa, tdbem_mesh& mesh, int* corners, Integer corners_length,
          int* sizes, Integer sizes_length, Status ierr) {
  ierr = call(tdbem_mesh_get_faces, mesh, Out(corners, corners_length, First::one), corners_length,
              Out(sizes, sizes_length), sizes_length);
}

TDBEM_F77(tdbem_mesh_get_face_origins, tbmgfo, tdbem_mesh& mesh, int* origins, Integer length,
          Status ierr) {
  ierr = call(tdbem_mesh_get_face_origins, mesh, Out(origins, length, First::one), length);
}

TDBEM_F77(tdbem_mesh_get_face_property, tbmgfp, tdbem_mesh& mesh, Integer what, double* values,
          Integer length, Status ierr) {
  ierr = tdbem_mesh_get_face_property(mesh, what, values, length);
}

TDBEM_F77(tdbem_mesh_refine, tbmref, tdbem_mesh& mesh, Real max_edge, Integer keep_faces,
          Status ierr) {
  ierr = tdbem_mesh_refine(mesh, max_edge, keep_faces);
}

TDBEM_F77(tdbem_mesh_refine_for_wavelength, tbmrfw, tdbem_mesh& mesh, Real wavelength,
          Integer keep_faces, Status ierr) {
  ierr = tdbem_mesh_refine_for_wavelength(mesh, wavelength, keep_faces);
}
