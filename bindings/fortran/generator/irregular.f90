! The parts of the modules that do not follow from the headers. generate.py copies each into the
! module of its name, so this file is not compiled.

module tdbem_types
  ! Those with an integer result return 0 to go on.
  abstract interface
    subroutine tdbem_warning_callback(message)
      character(*), intent(in) :: message
    end subroutine

    integer function tdbem_progress_callback(stage, fraction)
      import :: c_double
      character(*), intent(in) :: stage
      real(c_double), intent(in) :: fraction
    end function

    integer function tdbem_sum_callback(values)
      import :: c_double
      real(c_double), intent(inout) :: values(:)
    end function

    ! The arrays have a block for each process.
    integer function tdbem_transpose_callback(from, to, block_length)
      import :: c_float
      real(c_float), intent(inout) :: from(*), to(*)
      integer, intent(in) :: block_length
    end function

    subroutine tdbem_release_callback()
    end subroutine

    real(c_double) function tdbem_signal_callback(t)
      import :: c_double
      real(c_double), intent(in) :: t
    end function

    integer function tdbem_wave_callback(t, xyz, values, gradients)
      import :: c_double
      real(c_double), intent(in) :: t, xyz(:, :)
      real(c_double), intent(out) :: values(:)
      real(c_double), intent(out), optional :: gradients(:, :)
    end function

    integer function tdbem_surface_callback(t, xyz, normals, faces, values)
      import :: c_double
      real(c_double), intent(in) :: t, xyz(:, :), normals(:, :)
      integer, intent(in) :: faces(:)
      real(c_double), intent(out) :: values(:)
    end function

    ! The same for a closure, whose `user` they get first.
    subroutine tdbem_warning_with_user(user, message)
      character(*), intent(in) :: message
      class(*), intent(inout) :: user
    end subroutine

    integer function tdbem_progress_with_user(user, stage, fraction)
      import :: c_double
      character(*), intent(in) :: stage
      real(c_double), intent(in) :: fraction
      class(*), intent(inout) :: user
    end function

    integer function tdbem_sum_with_user(user, values)
      import :: c_double
      real(c_double), intent(inout) :: values(:)
      class(*), intent(inout) :: user
    end function

    integer function tdbem_transpose_with_user(user, from, to, block_length)
      import :: c_float
      real(c_float), intent(inout) :: from(*), to(*)
      integer, intent(in) :: block_length
      class(*), intent(inout) :: user
    end function

    subroutine tdbem_release_with_user(user)
      class(*), intent(inout) :: user
    end subroutine

    real(c_double) function tdbem_signal_with_user(user, t)
      import :: c_double
      real(c_double), intent(in) :: t
      class(*), intent(inout) :: user
    end function

    integer function tdbem_wave_with_user(user, t, xyz, values, gradients)
      import :: c_double
      real(c_double), intent(in) :: t, xyz(:, :)
      real(c_double), intent(out) :: values(:)
      real(c_double), intent(out), optional :: gradients(:, :)
      class(*), intent(inout) :: user
    end function

    integer function tdbem_surface_with_user(user, t, xyz, normals, faces, values)
      import :: c_double
      real(c_double), intent(in) :: t, xyz(:, :), normals(:, :)
      integer, intent(in) :: faces(:)
      real(c_double), intent(out) :: values(:)
      class(*), intent(inout) :: user
    end function
  end interface

  ! Callbacks with the caller's data. Its address is C's `user`, so it must last as long.
  type :: tdbem_closure
    class(*), pointer :: user => null()
    procedure(tdbem_warning_with_user), pointer, nopass :: warning => null()
    procedure(tdbem_progress_with_user), pointer, nopass :: progress => null()
    procedure(tdbem_sum_with_user), pointer, nopass :: sum => null()
    procedure(tdbem_transpose_with_user), pointer, nopass :: transpose => null()
    procedure(tdbem_release_with_user), pointer, nopass :: release => null()
    procedure(tdbem_signal_with_user), pointer, nopass :: signal => null()
    procedure(tdbem_wave_with_user), pointer, nopass :: wave => null()
    procedure(tdbem_surface_with_user), pointer, nopass :: surface => null()
  end type
end module

module tdbem_contexts
contains
  ! Ranks count from 0, as in MPI.
  integer function tdbem_context_set_processes(context, rank, size, sum, release) result(status)
    type(tdbem_context), intent(in) :: context
    integer, intent(in) :: rank, size
    procedure(tdbem_sum_callback) :: sum
    procedure(tdbem_release_callback), optional :: release
    type(process_callbacks), pointer :: callbacks
    allocate (callbacks, stat=status)
    if (status /= 0) then
      call fail(TDBEM_ERROR_MEMORY, "out of memory", status)
      return
    end if
    callbacks%sum => sum
    if (present(release)) callbacks%release => release
    status = c_context_set_processes(context%pointer, int(rank, long), int(size, long), &
                                     c_funloc(relay_sum), c_funloc(relay_release), c_loc(callbacks))
    if (status /= TDBEM_SUCCESS) deallocate (callbacks)
  end function

  integer function tdbem_context_set_processes_with_user(context, rank, size, closure) &
      result(status)
    type(tdbem_context), intent(in) :: context
    integer, intent(in) :: rank, size
    type(tdbem_closure), pointer, intent(in) :: closure
    status = check_closure(closure, "sum")
    if (status /= TDBEM_SUCCESS) return
    status = c_context_set_processes(context%pointer, int(rank, long), int(size, long), &
        c_funloc(relay_sum_with_user), c_funloc(relay_release_with_user), c_loc(closure))
  end function
end module

module tdbem_meshes
  private :: get_face_values, get_face_vectors

  ! values(faces), or values(3, faces) for centroids and normals.
  interface tdbem_mesh_get_face_property
    module procedure get_face_values, get_face_vectors
  end interface
contains
  integer function get_face_values(mesh, what, values) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: what
    real(c_double), intent(inout), contiguous :: values(:)
    status = c_mesh_get_face_property(mesh%pointer, int(what, c_int), values, length(values))
  end function

  integer function get_face_vectors(mesh, what, values) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: what
    real(c_double), intent(inout), contiguous :: values(:, :)
    status = check_rows("values", size(values, 1), &
                        merge(3, 1, what == TDBEM_FACE_CENTROID .or. what == TDBEM_FACE_NORMAL))
    if (status /= TDBEM_SUCCESS) return
    status = c_mesh_get_face_property(mesh%pointer, int(what, c_int), values, length(values))
  end function
end module

module tdbem_operators
  private :: get_count, get_long_count

  ! Nonzeros and bytes may need the count of 64 bits.
  interface tdbem_operator_get_count
    module procedure get_count, get_long_count
  end interface
contains
  integer function get_long_count(op, what, count) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: what
    integer(long), intent(inout) :: count
    status = c_operator_get_count(op%pointer, int(what, c_int), count)
  end function

  integer function get_count(op, what, count) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: what
    integer(c_int), intent(inout) :: count
    integer(long) :: wide
    status = get_long_count(op, what, wide)
    if (status /= TDBEM_SUCCESS) return
    if (wide <= huge(count)) then
      count = int(wide, c_int)
    else
      call fail(TDBEM_ERROR_ARGUMENT, "this count needs an integer of 64 bits", status)
    end if
  end function
end module

module tdbem_solvers
contains
  ! Without `density`, the densities are dropped.
  integer function tdbem_solver_run(solver, steps, density) result(status)
    type(tdbem_solver), intent(in) :: solver
    integer, intent(in) :: steps
    real(c_double), intent(inout), contiguous, optional :: density(:, :)
    if (present(density)) then
      status = check_rows("density", size(density, 1), solver%unknowns)
      if (status /= TDBEM_SUCCESS) return
      status = c_solver_run(solver%pointer, int(steps, long), density, length(density))
    else
      status = c_solver_run(solver%pointer, int(steps, long), density_length=0_long)
    end if
  end function
end module

module tdbem_runs
contains
  ! A blank path stands for C's null: this process takes part but writes nothing.
  integer function tdbem_operator_write_matrix(op, lag, path) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: lag
    character(*), intent(in) :: path
    if (path == "") then
      status = c_operator_write_matrix(op%pointer, int(lag, long))
    else
      status = c_operator_write_matrix(op%pointer, int(lag, long), c_text(path))
    end if
  end function
end module
