! The target strength of a rigid sphere with a radius of 1 m, in air, from one run. Each line has a
! frequency in Hz and the level in dB.
!
!   gfortran response.f90 $(pkg-config --cflags --libs tdbem-fortran) -o response
program target_strength
  use tdbem
  implicit none
  double precision, parameter :: frequencies(4) = [30, 45, 60, 75]
  type(tdbem_mesh) :: mesh
  type(tdbem_problem) :: problem
  type(tdbem_response) :: response
  double precision :: echo(2, 4, 1)
  integer :: i

  call check(tdbem_mesh_create_sphere(2, mesh))
  call check(tdbem_problem_create(mesh, problem))
  call check(tdbem_problem_set_speed(problem, 343d0))
  call check(tdbem_problem_set_boundary(problem, TDBEM_BOUNDARY_HARD))
  call check(tdbem_response_create(problem, 20d0, 80d0, response))
  call check(tdbem_response_add_plane_wave(response, [0d0, 0d0, 1d0]))
  call check(tdbem_response_set_backscatter(response, 1))
  call check(tdbem_response_solve(response))
  call check(tdbem_response_evaluate_far(response, 1, frequencies, echo))
  print "(f5.1, f7.2)", (frequencies(i), 20 * log10(norm2(echo(:, i, 1))), i=1, 4)

  call check(tdbem_response_destroy(response))
  call check(tdbem_problem_destroy(problem))
  call check(tdbem_mesh_destroy(mesh))

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status == TDBEM_SUCCESS) return
    print "(a)", tdbem_last_error()
    error stop
  end subroutine
end program
