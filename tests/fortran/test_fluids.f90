! A drop of another fluid, through the module and through the FORTRAN 77 subroutines.
program test_fluids
  use checks
  implicit none
  double precision, parameter :: pi = acos(-1d0), density = 2, speed = 1.5d0, frequency = 0.01d0
  type(tdbem_mesh) :: mesh
  type(tdbem_problem) :: problem, fitted
  type(tdbem_response) :: response
  double precision :: fluids(2, 1), echo(2, 1, 1), rayleigh
  integer :: of_faces(48), count, ierr
  external :: tbpsgf, tbpgfl

  call ok(tdbem_mesh_create_sphere(0, mesh))
  call ok(tdbem_mesh_set_crease_angle(mesh, 60d0))
  call ok(tdbem_problem_create(mesh, problem))
  call tbpsgf(problem, 0, 3d0, 3d0, ierr)
  call ok(ierr)
  call ok(tdbem_problem_get_fluids(problem, fluids, of_faces))
  call near([fluids, dble(of_faces(48))], [3d0, 3d0, 1d0], 1d-15, "fluids")
  call ok(tdbem_problem_set_fluids(problem, reshape([density, speed], [2, 1]), of_faces))
  call ok(tdbem_problem_get_fluid_count(problem, count))
  call tbpgfl(problem, fluids, 2, of_faces, 48, ierr)
  call ok(ierr)
  call near([fluids, dble([of_faces(1), count])], [density, speed, 1d0, 1d0], 1d-15, "in FORTRAN 77")

  call ok(tdbem_problem_create_fitted(problem, fitted))
  call ok(tdbem_response_create(fitted, frequency, 4 * frequency, response))
  call ok(tdbem_response_add_plane_wave(response, [0d0, 0d0, 1d0]))
  call ok(tdbem_response_set_backscatter(response, 1))
  call ok(tdbem_response_set_solver(response, TDBEM_SOLVER_DIRECT))
  call ok(tdbem_response_solve(response))
  call ok(tdbem_response_evaluate_far(response, 1, [frequency], echo))
  rayleigh = 4 * pi**2 / 3 * frequency**2 &
             * (1 / (density * speed**2) - 1 - 3 * (density - 1) / (2 * density + 1))
  call near([echo(1, 1, 1)], [rayleigh], 0.02d0, "Rayleigh's echo")
  call ok(tdbem_response_destroy(response))
  call ok(tdbem_problem_destroy(fitted))
  call ok(tdbem_problem_destroy(problem))
  call ok(tdbem_mesh_destroy(mesh))
end program
