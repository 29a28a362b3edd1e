! signal.h and source.h.
module tdbem_sources
  use tdbem_callbacks
  implicit none

contains

  integer function tdbem_signal_create_paper(signal) result(status)
    type(tdbem_signal), intent(inout) :: signal
    procedure(replaces_handle), bind(c, name="tdbem_signal_create_paper") :: c_function
    status = c_function(signal%pointer)
  end function

  integer function tdbem_signal_create_gauss(centre, width, signal) result(status)
    real(c_double), intent(in) :: centre, width
    type(tdbem_signal), intent(inout) :: signal
    procedure(creates_from_two_numbers), bind(c, name="tdbem_signal_create_gauss") :: c_function
    status = c_function(centre, width, signal%pointer)
  end function

  integer function tdbem_signal_create_ricker(centre, frequency, signal) result(status)
    real(c_double), intent(in) :: centre, frequency
    type(tdbem_signal), intent(inout) :: signal
    procedure(creates_from_two_numbers), bind(c, name="tdbem_signal_create_ricker") :: c_function
    status = c_function(centre, frequency, signal%pointer)
  end function

  integer function tdbem_signal_create_samples(times, values, signal) result(status)
    real(c_double), intent(in), contiguous :: times(:), values(:)
    type(tdbem_signal), intent(inout) :: signal
    interface
      integer(c_int) function c_function(times, times_length, values, values_length, signal) &
        bind(c, name="tdbem_signal_create_samples")
        import
        real(c_double), intent(in) :: times(*), values(*)
        integer(long), value :: times_length, values_length
        type(c_ptr), intent(inout) :: signal
      end function
    end interface
    status = c_function(times, length(times), values, length(values), signal%pointer)
  end function

  integer function tdbem_signal_create_callback(callback, signal) result(status)
    procedure(tdbem_signal_callback) :: callback
    type(tdbem_signal), intent(inout) :: signal
    procedure(creates_from_callback), bind(c, name="tdbem_signal_create_callback") :: c_function
    status = c_function(c_funloc(relay_signal), as_user(c_funloc(callback)), signal%pointer)
  end function

  integer function tdbem_signal_destroy(signal) result(status)
    type(tdbem_signal), intent(inout) :: signal
    procedure(replaces_handle), bind(c, name="tdbem_signal_destroy") :: c_function
    status = c_function(signal%pointer)
  end function

  integer function tdbem_signal_evaluate(signal, times, values) result(status)
    type(tdbem_signal), intent(in) :: signal
    real(c_double), intent(in), contiguous :: times(:)
    real(c_double), intent(inout), contiguous :: values(:)
    procedure(passes_two_arrays), bind(c, name="tdbem_signal_evaluate") :: c_function
    status = c_function(signal%pointer, times, length(times), values, length(values))
  end function

  integer function tdbem_source_create_uniform(signal, source) result(status)
    type(tdbem_signal), intent(in) :: signal
    type(tdbem_source), intent(inout) :: source
    procedure(creates_from_handle), bind(c, name="tdbem_source_create_uniform") :: c_function
    status = c_function(signal%pointer, source%pointer)
  end function

  integer function tdbem_source_create_plane_wave(signal, direction, source) result(status)
    type(tdbem_signal), intent(in) :: signal
    real(c_double), intent(in), contiguous :: direction(:)
    type(tdbem_source), intent(inout) :: source
    procedure(creates_from_reals), bind(c, name="tdbem_source_create_plane_wave") :: c_function
    status = c_function(signal%pointer, direction, length(direction), source%pointer)
  end function

  integer function tdbem_source_create_point(signal, position, source) result(status)
    type(tdbem_signal), intent(in) :: signal
    real(c_double), intent(in), contiguous :: position(:)
    type(tdbem_source), intent(inout) :: source
    procedure(creates_from_reals), bind(c, name="tdbem_source_create_point") :: c_function
    status = c_function(signal%pointer, position, length(position), source%pointer)
  end function

  integer function tdbem_source_create_velocity(signal, groups, source) result(status)
    type(tdbem_signal), intent(in) :: signal
    integer, intent(in), contiguous :: groups(:)
    type(tdbem_source), intent(inout) :: source
    integer(long), allocatable :: wide(:)
    interface
      integer(c_int) function c_function(signal, groups, groups_length, source) &
        bind(c, name="tdbem_source_create_velocity")
        import
        type(c_ptr), value :: signal
        integer(long), intent(in) :: groups(*)
        integer(long), value :: groups_length
        type(c_ptr), intent(inout) :: source
      end function
    end interface
    status = TDBEM_SUCCESS
    call widen(groups, size(groups, kind=long), 0, wide, status)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(signal%pointer, wide, size(groups, kind=long), source%pointer)
  end function

  integer function tdbem_source_create_wave_callback(callback, source) result(status)
    procedure(tdbem_wave_callback) :: callback
    type(tdbem_source), intent(inout) :: source
    procedure(creates_from_callback), bind(c, name="tdbem_source_create_wave_callback") :: &
      c_function
    status = c_function(c_funloc(relay_wave), as_user(c_funloc(callback)), source%pointer)
  end function

  integer function tdbem_source_create_surface_callback(quantity, callback, source) result(status)
    integer, intent(in) :: quantity
    procedure(tdbem_surface_callback) :: callback
    type(tdbem_source), intent(inout) :: source
    interface
      integer(c_int) function c_function(quantity, callback, user, source) &
        bind(c, name="tdbem_source_create_surface_callback")
        import
        integer(c_int), value :: quantity
        type(c_funptr), value :: callback
        type(c_ptr), value :: user
        type(c_ptr), intent(inout) :: source
      end function
    end interface
    status = c_function(int(quantity, c_int), c_funloc(relay_surface), &
                        as_user(c_funloc(callback)), source%pointer)
  end function

  ! values(faces, samples).
  integer function tdbem_source_create_array(quantity, interval, values, source) result(status)
    integer, intent(in) :: quantity
    real(c_double), intent(in) :: interval
    real(c_double), intent(in), contiguous :: values(:, :)
    type(tdbem_source), intent(inout) :: source
    interface
      integer(c_int) function c_function(quantity, interval, faces, values, values_length, &
                                         source) bind(c, name="tdbem_source_create_array")
        import
        integer(c_int), value :: quantity
        real(c_double), value :: interval
        integer(long), value :: faces, values_length
        real(c_double), intent(in) :: values(*)
        type(c_ptr), intent(inout) :: source
      end function
    end interface
    status = c_function(int(quantity, c_int), interval, size(values, 1, long), values, &
                        length(values), source%pointer)
  end function

  integer function tdbem_source_destroy(source) result(status)
    type(tdbem_source), intent(inout) :: source
    procedure(replaces_handle), bind(c, name="tdbem_source_destroy") :: c_function
    status = c_function(source%pointer)
  end function

  integer function tdbem_source_check(source, problem, context) result(status)
    type(tdbem_source), intent(in) :: source
    type(tdbem_problem), intent(in) :: problem
    type(tdbem_context), intent(in) :: context
    interface
      integer(c_int) function c_function(source, problem, context) &
        bind(c, name="tdbem_source_check")
        import
        type(c_ptr), value :: source, problem, context
      end function
    end interface
    status = c_function(source%pointer, problem%pointer, context%pointer)
  end function
end module
