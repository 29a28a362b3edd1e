! Callbacks that get the caller's data, through the module and through FORTRAN 77. Each is used with
! two sets of data at once, against a built-in source or a count.
module with_user
  use, intrinsic :: iso_c_binding, only: c_float
  use checks
  implicit none

  ! A pulse exp(-((t - centre) / 0.6)^2), and what the other callbacks have seen.
  type :: host
    double precision :: centre = 0
    integer :: calls = 0
  end type

contains

  double precision function pulse(user, t)
    class(*), intent(inout) :: user
    double precision, intent(in) :: t
    pulse = 0
    select type (user)
    type is (host)
      pulse = exp(-((t - user%centre) / 0.6d0)**2)
    end select
  end function

  integer function wave(user, t, xyz, values, gradients)
    class(*), intent(inout) :: user
    double precision, intent(in) :: t, xyz(:, :)
    double precision, intent(out) :: values(:)
    double precision, intent(out), optional :: gradients(:, :)
    wave = 1
    select type (user)
    type is (host)
      values = exp(-((t - xyz(3, :) - user%centre) / 0.6d0)**2)
      if (present(gradients)) then
        gradients = 0
        gradients(3, :) = 2 * (t - xyz(3, :) - user%centre) / 0.36d0 * values
      end if
      wave = 0
    end select
  end function

  integer function piston(user, t, xyz, normals, faces, values)
    class(*), intent(inout) :: user
    double precision, intent(in) :: t, xyz(:, :), normals(:, :)
    integer, intent(in) :: faces(:)
    double precision, intent(out) :: values(:)
    values = pulse(user, t)
    piston = count(faces < 1 .or. faces > 48)
  end function

  subroutine note(user, amount)
    class(*), intent(inout) :: user
    integer, intent(in) :: amount
    select type (user)
    type is (host)
      user%calls = user%calls + amount
    end select
  end subroutine

  subroutine hear(user, message)
    class(*), intent(inout) :: user
    character(*), intent(in) :: message
    call note(user, len(message))
  end subroutine

  integer function cancel(user, stage, fraction)
    class(*), intent(inout) :: user
    character(*), intent(in) :: stage
    double precision, intent(in) :: fraction
    call note(user, 10 * len(stage))
    cancel = merge(1, 0, fraction > 0.5d0)
  end function

  ! Stands for a second process whose values are all 0, but for the first of five.
  integer function add_up(user, values)
    class(*), intent(inout) :: user
    double precision, intent(inout) :: values(:)
    if (size(values) == 5) values(1) = values(1) + pulse(user, 4d0)
    add_up = 0
  end function

  integer function refuse(user, from, to, block_length)
    class(*), intent(inout) :: user
    real(c_float), intent(inout) :: from(*), to(*)
    integer, intent(in) :: block_length
    call note(user, merge(1, 0, block_length > 0))
    refuse = 1
  end function

  subroutine release(user)
    class(*), intent(inout) :: user
    call note(user, 1000)
  end subroutine

  ! The same for FORTRAN 77, which needs no interfaces.
  double precision function pulse77(user, t)
    type(host) :: user
    double precision :: t
    pulse77 = pulse(user, t)
  end function

  subroutine wave77(user, t, n, xyz, values, wanted, gradients, ierr)
    type(host) :: user
    integer :: n, wanted, ierr
    double precision :: t, xyz(3, n), values(n), gradients(3, n)
    ierr = wave(user, t, xyz, values, gradients)
  end subroutine

  subroutine piston77(user, t, n, xyz, normals, faces, values, ierr)
    type(host) :: user
    integer :: n, faces(n), ierr
    double precision :: t, xyz(3, n), normals(3, n), values(n)
    ierr = piston(user, t, xyz, normals, faces, values)
  end subroutine

  subroutine hear77(user, message)
    type(host) :: user
    character(*) :: message
    call hear(user, message)
  end subroutine

  subroutine cancel77(user, stage, fraction, ierr)
    type(host) :: user
    character(*) :: stage
    double precision :: fraction
    integer :: ierr
    ierr = cancel(user, stage, fraction)
  end subroutine

  subroutine add_up77(user, values, n, ierr)
    type(host) :: user
    integer :: n, ierr
    double precision :: values(n)
    ierr = add_up(user, values)
  end subroutine

  subroutine refuse77(user, from, to, block_length, ierr)
    type(host) :: user
    real(c_float) :: from(*), to(*)
    integer :: block_length, ierr
    ierr = refuse(user, from, to, block_length)
  end subroutine

  subroutine release77(user)
    type(host) :: user
    call release(user)
  end subroutine
end module

program test_closures
  use with_user
  implicit none
  integer, parameter :: steps = 30
  type(host), target, volatile :: hosts(2)
  type(tdbem_closure), target :: closures(2), empty
  type(tdbem_mesh) :: mesh
  type(tdbem_problem) :: problem
  type(tdbem_operator) :: op
  type(tdbem_signal) :: signal
  integer :: i, ierr
  external :: tbgufu, tbquwa, tbqusu, tbxuwa, tbxupg, tbxupr, tbxutr

  hosts%centre = [4d0, 4.6d0]
  do i = 1, 2
    closures(i)%user => hosts(i)
    closures(i)%signal => pulse
    closures(i)%wave => wave
    closures(i)%surface => piston
    closures(i)%warning => hear
    closures(i)%progress => cancel
    closures(i)%sum => add_up
    closures(i)%transpose => refuse
    closures(i)%release => release
  end do
  empty%signal => pulse
  call fails(tdbem_signal_create_callback_with_user(empty, signal), TDBEM_ERROR_ARGUMENT, &
             "closure%user")
  empty%user => hosts(1)
  empty%signal => null()
  call fails(tdbem_signal_create_callback_with_user(empty, signal), TDBEM_ERROR_ARGUMENT, &
             "closure%signal")

  call ok(tdbem_mesh_create_sphere(0, mesh))
  call ok(tdbem_problem_create(mesh, problem))
  call ok(tdbem_problem_set_boundary(problem, TDBEM_BOUNDARY_HARD))
  call ok(tdbem_problem_set_time_step(problem, 0.2d0))
  call ok(tdbem_operator_create(problem, op))
  call ok(tdbem_operator_assemble(op))
  call test_sources(.false.)
  call test_sources(.true.)
  call test_contexts(.false.)
  call test_contexts(.true.)
  call test_transpose(.false.)
  call test_transpose(.true.)
  call ok(tdbem_operator_destroy(op))
  call ok(tdbem_problem_destroy(problem))
  call ok(tdbem_mesh_destroy(mesh))

contains

  function solve(source) result(density)
    type(tdbem_source), intent(inout) :: source
    double precision :: density(26, steps)
    type(tdbem_solver) :: solver
    call ok(tdbem_solver_create(op, solver))
    call ok(tdbem_solver_add_source(solver, source))
    call ok(tdbem_solver_run(solver, steps, density))
    call ok(tdbem_solver_destroy(solver))
    call ok(tdbem_source_destroy(source))
  end function

  subroutine test_sources(in_77)
    logical, intent(in) :: in_77
    type(tdbem_signal) :: signals(2)
    type(tdbem_source) :: waves(2), pistons(2), built_in
    double precision :: values(1)
    do i = 1, 2
      if (in_77) then
        call tbgufu(pulse77, hosts(i), signals(i), ierr)
        if (ierr == 0) call tbquwa(wave77, hosts(i), waves(i), ierr)
        if (ierr == 0) call tbqusu(TDBEM_QUANTITY_VELOCITY, piston77, hosts(i), pistons(i), ierr)
        call ok(ierr)
      else
        call ok(tdbem_signal_create_callback_with_user(closures(i), signals(i)))
        call ok(tdbem_source_create_wave_callback_with_user(closures(i), waves(i)))
        call ok(tdbem_source_create_surface_callback_with_user(TDBEM_QUANTITY_VELOCITY, &
                                                               closures(i), pistons(i)))
      end if
    end do
    do i = 1, 2
      call ok(tdbem_signal_evaluate(signals(i), [4d0], values))
      call near(values, [exp(1d0 - i)], 1d-14, "a signal")
      call ok(tdbem_signal_destroy(signals(i)))
      call ok(tdbem_signal_create_gauss(hosts(i)%centre, 0.6d0, signal))
      call ok(tdbem_source_create_plane_wave(signal, [0d0, 0d0, 1d0], built_in))
      call near([solve(waves(i))], [solve(built_in)], 1d-3, "a wave")
      call ok(tdbem_source_create_velocity(signal, [integer ::], built_in))
      call near([solve(pistons(i))], [solve(built_in)], 1d-3, "a velocity")
      call ok(tdbem_signal_destroy(signal))
    end do
  end subroutine

  subroutine test_contexts(in_77)
    logical, intent(in) :: in_77
    type(tdbem_context) :: contexts(2)
    double precision :: values(5)
    hosts%calls = 0
    do i = 1, 2
      call ok(tdbem_context_create(contexts(i)))
      if (in_77) then
        call tbxuwa(contexts(i), hear77, hosts(i), ierr)
        if (ierr == 0) call tbxupg(contexts(i), cancel77, hosts(i), ierr)
        if (ierr == 0) call tbxupr(contexts(i), 0, 2, add_up77, release77, hosts(i), ierr)
        call ok(ierr)
      else
        call ok(tdbem_context_set_warning_callback_with_user(contexts(i), closures(i)))
        call ok(tdbem_context_set_progress_callback_with_user(contexts(i), closures(i)))
        call ok(tdbem_context_set_processes_with_user(contexts(i), 0, 2, closures(i)))
      end if
    end do
    do i = 1, 2
      call ok(tdbem_context_warn(contexts(i), repeat("w", i)))
      call fails(tdbem_context_report_progress(contexts(i), repeat("p", i), 0.6d0), &
                 TDBEM_ERROR_CANCELLED, "cancelled")
      values = 0
      call ok(tdbem_context_sum(contexts(i), values))
      call near(values, [exp(1d0 - i), 0d0, 0d0, 0d0, 0d0], 1d-14, "a sum")
      call ok(tdbem_context_destroy(contexts(i)))
    end do
    call expect(all(hosts%calls == [1011, 1022]), "each host has had its own calls")
  end subroutine

  subroutine test_transpose(in_77)
    logical, intent(in) :: in_77
    type(tdbem_context) :: context
    type(tdbem_operator) :: fast
    hosts%calls = 0
    call ok(tdbem_context_create(context))
    call ok(tdbem_context_set_processes_with_user(context, 0, 2, closures(1)))
    if (in_77) then
      call tbxutr(context, refuse77, hosts(2), ierr)
    else
      ierr = tdbem_context_set_transpose_callback_with_user(context, closures(2))
    end if
    call ok(ierr)
    call ok(tdbem_operator_create(problem, fast))
    call ok(tdbem_operator_set_context(fast, context))
    call ok(tdbem_operator_set_history(fast, TDBEM_HISTORY_FAST))
    call fails(tdbem_operator_assemble(fast), TDBEM_ERROR_CALLBACK, "processes")
    call expect(all(hosts%calls == [0, 1]), "the exchange has had its own data")
    call ok(tdbem_operator_destroy(fast))
    call ok(tdbem_context_destroy(context))
  end subroutine
end program
