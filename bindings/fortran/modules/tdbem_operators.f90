! operator.h and cholmod.h. Rows and column starts count from 1.
module tdbem_operators
  use tdbem_interop
  implicit none
  private :: get_count, get_long_count

  ! Nonzeros and bytes may need the count of 64 bits.
  interface tdbem_operator_get_count
    module procedure get_count, get_long_count
  end interface

contains

  integer function tdbem_operator_create(problem, op) result(status)
    type(tdbem_problem), intent(in) :: problem
    type(tdbem_operator), intent(inout) :: op
    procedure(creates_from_handle), bind(c, name="tdbem_operator_create") :: c_function
    status = c_function(problem%pointer, op%pointer)
  end function

  integer function tdbem_operator_destroy(op) result(status)
    type(tdbem_operator), intent(inout) :: op
    procedure(replaces_handle), bind(c, name="tdbem_operator_destroy") :: c_function
    status = c_function(op%pointer)
  end function

  integer function tdbem_operator_set_context(op, context) result(status)
    type(tdbem_operator), intent(in) :: op
    type(tdbem_context), intent(in) :: context
    procedure(takes_handle), bind(c, name="tdbem_operator_set_context") :: c_function
    status = c_function(op%pointer, context%pointer)
  end function

  integer function tdbem_operator_set_tolerance(op, tolerance) result(status)
    type(tdbem_operator), intent(in) :: op
    real(c_double), intent(in) :: tolerance
    procedure(takes_real), bind(c, name="tdbem_operator_set_tolerance") :: c_function
    status = c_function(op%pointer, tolerance)
  end function

  integer function tdbem_operator_set_method(op, method) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: method
    procedure(takes_int), bind(c, name="tdbem_operator_set_method") :: c_function
    status = c_function(op%pointer, int(method, c_int))
  end function

  integer function tdbem_operator_set_order(op, order) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: order
    procedure(takes_long), bind(c, name="tdbem_operator_set_order") :: c_function
    status = c_function(op%pointer, int(order, long))
  end function

  integer function tdbem_operator_set_storage(op, storage) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: storage
    procedure(takes_int), bind(c, name="tdbem_operator_set_storage") :: c_function
    status = c_function(op%pointer, int(storage, c_int))
  end function

  integer function tdbem_operator_set_memory_limit(op, bytes) result(status)
    type(tdbem_operator), intent(in) :: op
    integer(long), intent(in) :: bytes
    procedure(takes_long), bind(c, name="tdbem_operator_set_memory_limit") :: c_function
    status = c_function(op%pointer, bytes)
  end function

  integer function tdbem_operator_estimate_memory(op, bytes) result(status)
    type(tdbem_operator), intent(in) :: op
    integer(long), intent(inout) :: bytes
    procedure(gives_long), bind(c, name="tdbem_operator_estimate_memory") :: c_function
    status = c_function(op%pointer, bytes)
  end function

  integer function tdbem_operator_assemble(op) result(status)
    type(tdbem_operator), intent(in) :: op
    procedure(acts), bind(c, name="tdbem_operator_assemble") :: c_function
    status = c_function(op%pointer)
  end function

  integer function get_long_count(op, what, count) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: what
    integer(long), intent(inout) :: count
    procedure(gives_count), bind(c, name="tdbem_operator_get_count") :: c_function
    status = c_function(op%pointer, int(what, c_int), count)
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

  integer function tdbem_operator_get_matrix_size(op, lag, entries) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: lag
    integer, intent(inout) :: entries
    integer(long) :: wide
    procedure(gives_size_of), bind(c, name="tdbem_operator_get_matrix_size") :: c_function
    status = c_function(op%pointer, int(lag, long), wide)
    call narrow(wide, entries, status)
  end function

  integer function tdbem_operator_get_matrix(op, lag, column_starts, rows, values) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: lag
    integer, intent(inout) :: column_starts(:), rows(:)
    real(c_double), intent(inout), contiguous :: values(:)
    integer(long), allocatable :: wide_starts(:), wide_rows(:)
    interface
      integer(c_int) function c_function(op, lag, starts, starts_length, rows, rows_length, &
                                         values, values_length) &
        bind(c, name="tdbem_operator_get_matrix")
        import
        type(c_ptr), value :: op
        integer(long), value :: lag, starts_length, rows_length, values_length
        integer(long), intent(inout) :: starts(*), rows(*)
        real(c_double), intent(inout) :: values(*)
      end function
    end interface
    status = TDBEM_SUCCESS
    call reserve(wide_starts, size(column_starts, kind=long), status)
    call reserve(wide_rows, size(rows, kind=long), status)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(op%pointer, int(lag, long), wide_starts, size(column_starts, kind=long), &
                        wide_rows, size(rows, kind=long), values, length(values))
    call narrow_all(wide_starts, 1, column_starts, status)
    call narrow_all(wide_rows, 1, rows, status)
  end function

  ! `common` points to a cholmod_common, and `matrix` will to a cholmod_sparse, which counts from 0.
  integer function tdbem_operator_create_cholmod_sparse(op, lag, common, matrix) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: lag
    type(c_ptr), intent(in) :: common
    type(c_ptr), intent(inout) :: matrix
    interface
      integer(c_int) function c_function(op, lag, common, matrix) &
        bind(c, name="tdbem_operator_create_cholmod_sparse")
        import
        type(c_ptr), value :: op, common
        integer(long), value :: lag
        type(c_ptr), intent(inout) :: matrix
      end function
    end interface
    status = c_function(op%pointer, int(lag, long), common, matrix)
  end function

  integer function tdbem_operator_set_history(op, history) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: history
    procedure(takes_int), bind(c, name="tdbem_operator_set_history") :: c_function
    status = c_function(op%pointer, int(history, c_int))
  end function

  integer function tdbem_operator_get_history(op, history) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(inout) :: history
    procedure(gives_int), bind(c, name="tdbem_operator_get_history") :: c_function
    status = get_choice(c_function, op%pointer, history)
  end function

  integer function tdbem_operator_set_expected_steps(op, steps) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: steps
    procedure(takes_long), bind(c, name="tdbem_operator_set_expected_steps") :: c_function
    status = c_function(op%pointer, int(steps, long))
  end function

  integer function tdbem_operator_get_expected_steps(op, steps) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(inout) :: steps
    integer(long) :: given_steps
    procedure(gives_long), bind(c, name="tdbem_operator_get_expected_steps") :: c_function
    status = c_function(op%pointer, given_steps)
    call narrow(given_steps, steps, status)
  end function

  integer function tdbem_operator_choose_history(op, history) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(inout) :: history
    procedure(gives_int), bind(c, name="tdbem_operator_choose_history") :: c_function
    status = get_choice(c_function, op%pointer, history)
  end function

  integer function tdbem_operator_get_tolerance(op, tolerance) result(status)
    type(tdbem_operator), intent(in) :: op
    real(c_double), intent(inout) :: tolerance
    procedure(gives_real), bind(c, name="tdbem_operator_get_tolerance") :: c_function
    status = c_function(op%pointer, tolerance)
  end function

  integer function tdbem_operator_estimate_time(op, seconds) result(status)
    type(tdbem_operator), intent(in) :: op
    real(c_double), intent(inout) :: seconds
    procedure(gives_real), bind(c, name="tdbem_operator_estimate_time") :: c_function
    status = c_function(op%pointer, seconds)
  end function
end module
