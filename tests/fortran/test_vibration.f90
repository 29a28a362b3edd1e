! A sphere that swings, as a piston and as a mode, through the module and through FORTRAN 77.
program test_vibration
  use checks
  implicit none
  double precision, parameter :: pi = acos(-1d0), f(2) = [0.1d0, 0.15d0]
  type(tdbem_mesh) :: mesh
  type(tdbem_problem) :: problem
  type(tdbem_motion) :: motion
  type(tdbem_response) :: response
  double precision :: shapes(3, 98, 1), impedances(2, 2, 2), power(2, 2), same(4), k(2)
  complex(kind(1d0)) :: exact(2)
  integer :: none(0), ierr
  external :: tbhpow

  call ok(tdbem_mesh_create_sphere(1, mesh))
  call ok(tdbem_mesh_scale(mesh, 1.024d0))  ! It then has the volume of the unit sphere.
  call ok(tdbem_problem_create(mesh, problem))
  call ok(tdbem_problem_set_boundary(problem, TDBEM_BOUNDARY_HARD))
  shapes = 0
  shapes(3, :, 1) = 1
  call ok(tdbem_motion_create_modes(mesh, [0.1d0], shapes, motion))
  call ok(tdbem_response_create(problem, 0.08d0, 0.16d0, response))
  call ok(tdbem_response_add_piston(response, [0d0, 0d0, 1d0], none))
  call ok(tdbem_response_add_motion(response, motion))
  call ok(tdbem_response_set_power(response, .true.))
  call ok(tdbem_response_solve(response))

  k = 2 * pi * f
  exact = 4 * pi / 3 * cmplx(k**4, k * (2 + k**2), kind(1d0)) / (4 + k**4)
  call ok(tdbem_response_evaluate_impedances(response, 2, f, impedances))
  call near([impedances(:, :, 1)], [real(exact(1)), aimag(exact(1)), real(exact(2)), aimag(exact(2))], &
            0.04d0, "impedance")
  call ok(tdbem_response_evaluate_power(response, 2, f, power))
  call near(power(1, :), real(exact) / 2, 0.04d0, "power")
  call tbhpow(response, 1, f, 2, same, 4, ierr)
  call ok(ierr)
  call near(same, [power], 1d-6, "the piston in FORTRAN 77")
  call ok(tdbem_motion_destroy(motion))
  call ok(tdbem_response_destroy(response))
  call ok(tdbem_problem_destroy(problem))
  call ok(tdbem_mesh_destroy(mesh))
end program
