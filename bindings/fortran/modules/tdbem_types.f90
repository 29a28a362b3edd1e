! The handles, the constants and the callbacks. A handle's `pointer` is the C handle.
module tdbem_types
  use, intrinsic :: iso_c_binding, only: c_double, c_float, c_null_ptr, c_ptr
  implicit none
  private :: c_double, c_float, c_null_ptr, c_ptr

  include "tdbem.inc"

  type :: tdbem_context
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_mesh
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_material
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_problem
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_operator
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_signal
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_source
    type(c_ptr) :: pointer = c_null_ptr
  end type

  ! `unknowns` and `traces` are the first extents that arrays must have; 0 skips that check.
  type :: tdbem_solver
    type(c_ptr) :: pointer = c_null_ptr
    integer :: unknowns = 0
  end type

  type :: tdbem_field
    type(c_ptr) :: pointer = c_null_ptr
    integer :: unknowns = 0
  end type

  type :: tdbem_response
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_csv_writer
    type(c_ptr) :: pointer = c_null_ptr
    integer :: traces = 0
  end type

  type :: tdbem_decomposition
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_mesh_reader
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_table
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_table_reader
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_run
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type :: tdbem_driver
    type(c_ptr) :: pointer = c_null_ptr
  end type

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
  end interface
end module
