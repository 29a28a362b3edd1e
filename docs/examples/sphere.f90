! The paper's test: a unit sphere radiates t^4 exp(-2t) / 2. Prints the error of the density for
! the mesh M1 and 400 steps.
!
!   gfortran sphere.f90 $(pkg-config --cflags --libs tdbem-fortran) -o sphere
program sphere
  use tdbem
  implicit none
  integer, parameter :: steps = 400
  double precision, parameter :: dt = 20d0 / steps
  type(tdbem_mesh) :: mesh
  type(tdbem_problem) :: problem
  type(tdbem_operator) :: op
  type(tdbem_signal) :: signal
  type(tdbem_source) :: source
  type(tdbem_solver) :: solver
  type(tdbem_field) :: field
  double precision, allocatable :: density(:, :)
  double precision :: mean(1, steps)
  integer :: unknowns, k

  call check(tdbem_mesh_create_sphere(1, mesh))
  call check(tdbem_problem_create(mesh, problem))
  call check(tdbem_problem_set_time_step(problem, dt))
  call check(tdbem_problem_get_count(problem, TDBEM_PROBLEM_UNKNOWNS, unknowns))
  call check(tdbem_operator_create(problem, op))
  call check(tdbem_operator_assemble(op))

  allocate (density(unknowns, steps))
  call check(tdbem_signal_create_paper(signal))
  call check(tdbem_source_create_uniform(signal, source))
  call check(tdbem_solver_create(op, solver))
  call check(tdbem_solver_add_source(solver, source))
  call check(tdbem_solver_run(solver, steps, density))

  call check(tdbem_field_create_surface_mean(problem, field))
  call check(tdbem_field_evaluate(field, 1, density, 1, steps, mean))
  print "(a, f9.7)", "error ", maxval([(abs(mean(1, k) - exact((k - 0.5d0) * dt)), k=1, steps)])

  deallocate (density)
  call check(tdbem_field_destroy(field))
  call check(tdbem_solver_destroy(solver))
  call check(tdbem_source_destroy(source))
  call check(tdbem_signal_destroy(signal))
  call check(tdbem_operator_destroy(op))
  call check(tdbem_problem_destroy(problem))
  call check(tdbem_mesh_destroy(mesh))

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status == TDBEM_SUCCESS) return
    print "(3a)", tdbem_status_string(status), ": ", tdbem_last_error()
    error stop
  end subroutine

  ! Twice the signal's slope, and the same again for every crossing of the sphere.
  double precision function exact(t)
    double precision, intent(in) :: t
    double precision :: s
    integer :: echo
    exact = 0
    do echo = 0, int(t / 2)
      s = t - 2 * echo
      exact = exact + (4 - 2 * s) * s**3 * exp(-2 * s)
    end do
  end function
end program
