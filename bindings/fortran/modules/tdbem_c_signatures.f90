! The signatures that several C functions share. For the binding's own use.
!
! Call a procedure that is declared with one of them at one place only: from the second call on,
! gfortran 12 forgets which arguments go by value.
module tdbem_c_signatures
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_funptr, c_int, c_ptr, long => c_int64_t
  implicit none

  abstract interface
    type(c_ptr) function gives_text() bind(c)
      import
    end function

    integer(c_int) function replaces_handle(handle) bind(c)
      import
      type(c_ptr), intent(inout) :: handle
    end function

    integer(c_int) function acts(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end function

    integer(c_int) function takes_handle(handle, other) bind(c)
      import
      type(c_ptr), value :: handle, other
    end function

    integer(c_int) function takes_int(handle, number) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: number
    end function

    integer(c_int) function takes_long(handle, number) bind(c)
      import
      type(c_ptr), value :: handle
      integer(long), value :: number
    end function

    integer(c_int) function takes_real(handle, number) bind(c)
      import
      type(c_ptr), value :: handle
      real(c_double), value :: number
    end function

    integer(c_int) function takes_text(handle, text) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: text(*)
    end function

    integer(c_int) function takes_two_texts(handle, first, second) bind(c)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: first(*), second(*)
    end function

    integer(c_int) function takes_long_and_text(handle, number, text) bind(c)
      import
      type(c_ptr), value :: handle
      integer(long), value :: number
      character(kind=c_char), intent(in) :: text(*)
    end function

    integer(c_int) function takes_callback(handle, callback, user) bind(c)
      import
      type(c_ptr), value :: handle, user
      type(c_funptr), value :: callback
    end function

    integer(c_int) function passes_reals(handle, values, length) bind(c)
      import
      type(c_ptr), value :: handle
      real(c_double) :: values(*)
      integer(long), value :: length
    end function

    integer(c_int) function passes_longs(handle, values, length) bind(c)
      import
      type(c_ptr), value :: handle
      integer(long) :: values(*)
      integer(long), value :: length
    end function

    integer(c_int) function passes_long_and_reals(handle, number, values, length) bind(c)
      import
      type(c_ptr), value :: handle
      integer(long), value :: number, length
      real(c_double) :: values(*)
    end function

    integer(c_int) function passes_long_and_longs(handle, number, values, length) bind(c)
      import
      type(c_ptr), value :: handle
      integer(long), value :: number, length
      integer(long) :: values(*)
    end function

    integer(c_int) function gives_two_lists(handle, a, a_length, b, b_length) bind(c)
      import
      type(c_ptr), value :: handle
      integer(long), intent(inout) :: a(*), b(*)
      integer(long), value :: a_length, b_length
    end function

    integer(c_int) function passes_two_arrays(handle, a, a_length, b, b_length) bind(c)
      import
      type(c_ptr), value :: handle
      real(c_double) :: a(*), b(*)
      integer(long), value :: a_length, b_length
    end function

    integer(c_int) function gives_int(handle, number) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), intent(inout) :: number
    end function

    integer(c_int) function gives_long(handle, number) bind(c)
      import
      type(c_ptr), value :: handle
      integer(long), intent(inout) :: number
    end function

    integer(c_int) function gives_real(handle, number) bind(c)
      import
      type(c_ptr), value :: handle
      real(c_double), intent(inout) :: number
    end function

    integer(c_int) function gives_two_longs(handle, first, second) bind(c)
      import
      type(c_ptr), value :: handle
      integer(long), intent(inout) :: first, second
    end function

    integer(c_int) function gives_size_of(handle, item, size) bind(c)
      import
      type(c_ptr), value :: handle
      integer(long), value :: item
      integer(long), intent(inout) :: size
    end function

    integer(c_int) function gives_count(handle, what, count) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: what
      integer(long), intent(inout) :: count
    end function

    integer(c_int) function gives_measure(handle, what, measure) bind(c)
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: what
      real(c_double), intent(inout) :: measure
    end function

    integer(c_int) function creates_from_handle(handle, created) bind(c)
      import
      type(c_ptr), value :: handle
      type(c_ptr), intent(inout) :: created
    end function

    integer(c_int) function creates_from_reals(handle, values, length, created) bind(c)
      import
      type(c_ptr), value :: handle
      real(c_double), intent(in) :: values(*)
      integer(long), value :: length
      type(c_ptr), intent(inout) :: created
    end function

    integer(c_int) function creates_from_two_numbers(first, second, created) bind(c)
      import
      real(c_double), value :: first, second
      type(c_ptr), intent(inout) :: created
    end function

    integer(c_int) function creates_from_callback(callback, user, created) bind(c)
      import
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
      type(c_ptr), intent(inout) :: created
    end function

    integer(c_int) function creates_from_text(text, created) bind(c)
      import
      character(kind=c_char), intent(in) :: text(*)
      type(c_ptr), intent(inout) :: created
    end function

    integer(c_int) function reads_file(reader, path, created) bind(c)
      import
      type(c_ptr), value :: reader
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(inout) :: created
    end function

    integer(c_int) function creates_from_text_and_long(text, number, created) bind(c)
      import
      character(kind=c_char), intent(in) :: text(*)
      integer(long), value :: number
      type(c_ptr), intent(inout) :: created
    end function
  end interface
end module
