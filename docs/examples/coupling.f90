! A ball with a hundredth of the density of water sits on a spring in water, and is struck. Prints
! the time in s, its displacement in m, and the pressure in Pa at 0.3 m from its centre.
!
!   gfortran coupling.f90 $(pkg-config --cflags --libs tdbem-fortran) -o coupling
program coupled_ball
  use tdbem
  implicit none
  integer, parameter :: steps = 400
  double precision, parameter :: dt = 8d-6, radius = 0.1d0, speed = 1500, water = 1000
  double precision, parameter :: mass = 0.01d0 * water * 4 / 3 * acos(-1d0) * radius**3
  double precision, parameter :: stiffness = 5d8
  ! The mesh's flat faces cut inside the sphere. This factor gives it the sphere's volume.
  double precision, parameter :: enlargement = 1.02356d0
  type(tdbem_mesh) :: mesh
  type(tdbem_problem) :: problem
  type(tdbem_operator) :: op
  type(tdbem_coupling) :: fluid
  type(tdbem_field) :: probe
  double precision, allocatable :: mode(:, :, :), forces(:, :), density(:, :)
  double precision :: impedance(1, 1), u(0:steps), pressure(1, 0:steps), v, a, dv, blow, residual
  integer :: vertices, unknowns, k

  call check(tdbem_mesh_create_sphere(1, mesh))
  call check(tdbem_mesh_scale(mesh, enlargement * radius))
  call check(tdbem_mesh_get_count(mesh, TDBEM_MESH_VERTICES, vertices))
  call check(tdbem_problem_create(mesh, problem))
  call check(tdbem_problem_set_speed(problem, speed))
  call check(tdbem_problem_set_fluid_density(problem, water))
  call check(tdbem_problem_set_time_step(problem, dt))
  call check(tdbem_problem_set_boundary(problem, TDBEM_BOUNDARY_HARD))
  call check(tdbem_problem_set_absorbing_interior(problem, .true.))
  call check(tdbem_problem_get_count(problem, TDBEM_PROBLEM_UNKNOWNS, unknowns))
  call check(tdbem_operator_create(problem, op))
  call check(tdbem_coupling_create(op, fluid))

  ! The structure has one mode, in which all vertices move along z.
  allocate (mode(3, vertices, 1), forces(3, vertices), density(unknowns, steps))
  mode = 0
  mode(3, :, 1) = 1
  call check(tdbem_coupling_project_impedance(fluid, mode, impedance))

  u(0) = 0
  v = 0
  a = 0
  do k = 1, steps
    ! Try the old velocity, and see what is left of the equation of motion at t = k dt.
    call check(tdbem_coupling_try_vertices(fluid, v * mode(:, :, 1), forces))
    blow = 1000 * exp(-((k * dt - 4d-4) / 1d-4)**2)
    residual = blow + sum(mode(:, :, 1) * forces) + mass * a - stiffness * (u(k - 1) + dt * v)
    ! Solve it by the trapezoidal rule, with the fluid's impedance as damping.
    dv = residual / (2 * mass / dt + impedance(1, 1) + stiffness * dt / 2)
    u(k) = u(k - 1) + dt * (v + dv / 2)
    v = v + dv
    a = 2 * dv / dt - a
    ! The fluid goes on with the velocity of the last try.
    call check(tdbem_coupling_try_vertices(fluid, v * mode(:, :, 1), forces))
    call check(tdbem_coupling_accept(fluid))
    call check(tdbem_coupling_get_density(fluid, density(:, k)))
  end do

  call check(tdbem_field_create_probes(problem, reshape([0d0, 0d0, 0.3d0], [3, 1]), probe))
  call check(tdbem_field_evaluate(probe, 1, density, 1, steps + 1, pressure))
  print "(3es16.7)", (k * dt, u(k), pressure(1, k), k=0, steps)

  deallocate (mode, forces, density)
  call check(tdbem_field_destroy(probe))
  call check(tdbem_coupling_destroy(fluid))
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
end program
