! response.h. Sources count from 1.
module tdbem_responses
  use tdbem_interop
  implicit none
  private :: check_count

contains

  ! An extent of an array must be one of the response's counts.
  integer function check_count(response, what, name, extent) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in) :: what, extent
    character(*), intent(in) :: name
    integer :: needed
    needed = 0
    status = tdbem_response_get_count(response, what, needed)
    if (status == TDBEM_SUCCESS) status = check_rows(name, extent, needed)
  end function

  integer function tdbem_response_create(problem, lowest, highest, response) result(status)
    type(tdbem_problem), intent(in) :: problem
    real(c_double), intent(in) :: lowest, highest
    type(tdbem_response), intent(inout) :: response
    interface
      integer(c_int) function c_function(problem, lowest, highest, response) &
        bind(c, name="tdbem_response_create")
        import
        type(c_ptr), value :: problem
        real(c_double), value :: lowest, highest
        type(c_ptr), intent(inout) :: response
      end function
    end interface
    status = c_function(problem%pointer, lowest, highest, response%pointer)
  end function

  integer function tdbem_response_destroy(response) result(status)
    type(tdbem_response), intent(inout) :: response
    procedure(replaces_handle), bind(c, name="tdbem_response_destroy") :: c_function
    status = c_function(response%pointer)
  end function

  integer function tdbem_response_set_context(response, context) result(status)
    type(tdbem_response), intent(in) :: response
    type(tdbem_context), intent(in) :: context
    procedure(takes_handle), bind(c, name="tdbem_response_set_context") :: c_function
    status = c_function(response%pointer, context%pointer)
  end function

  integer function tdbem_response_add_plane_wave(response, direction) result(status)
    type(tdbem_response), intent(in) :: response
    real(c_double), intent(in), contiguous :: direction(:)
    procedure(passes_reals), bind(c, name="tdbem_response_add_plane_wave") :: c_function
    status = c_function(response%pointer, direction, length(direction))
  end function

  integer function tdbem_response_add_point_source(response, position) result(status)
    type(tdbem_response), intent(in) :: response
    real(c_double), intent(in), contiguous :: position(:)
    procedure(passes_reals), bind(c, name="tdbem_response_add_point_source") :: c_function
    status = c_function(response%pointer, position, length(position))
  end function

  integer function tdbem_response_add_velocity(response, groups) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in), contiguous :: groups(:)
    integer(long), allocatable :: wide(:)
    procedure(passes_longs), bind(c, name="tdbem_response_add_velocity") :: c_function
    status = TDBEM_SUCCESS
    call widen(groups, size(groups, kind=long), 0, wide, status)
    if (status == TDBEM_SUCCESS) status = c_function(response%pointer, wide, size(wide, kind=long))
  end function

  integer function tdbem_response_set_probes(response, xyz) result(status)
    type(tdbem_response), intent(in) :: response
    real(c_double), intent(in), contiguous :: xyz(:, :)
    procedure(passes_reals), bind(c, name="tdbem_response_set_probes") :: c_function
    status = check_rows("xyz", size(xyz, 1), 3)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(response%pointer, xyz, length(xyz))
  end function

  integer function tdbem_response_get_probes(response, xyz) result(status)
    type(tdbem_response), intent(in) :: response
    real(c_double), intent(inout), contiguous :: xyz(:, :)
    procedure(passes_reals), bind(c, name="tdbem_response_get_probes") :: c_function
    status = check_rows("xyz", size(xyz, 1), 3)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(response%pointer, xyz, length(xyz))
  end function

  integer function tdbem_response_set_directions(response, xyz) result(status)
    type(tdbem_response), intent(in) :: response
    real(c_double), intent(in), contiguous :: xyz(:, :)
    procedure(passes_reals), bind(c, name="tdbem_response_set_directions") :: c_function
    status = check_rows("xyz", size(xyz, 1), 3)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(response%pointer, xyz, length(xyz))
  end function

  integer function tdbem_response_get_directions(response, xyz) result(status)
    type(tdbem_response), intent(in) :: response
    real(c_double), intent(inout), contiguous :: xyz(:, :)
    procedure(passes_reals), bind(c, name="tdbem_response_get_directions") :: c_function
    status = check_rows("xyz", size(xyz, 1), 3)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(response%pointer, xyz, length(xyz))
  end function

  integer function tdbem_response_set_backscatter(response, backscatter) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in) :: backscatter
    procedure(takes_int), bind(c, name="tdbem_response_set_backscatter") :: c_function
    status = c_function(response%pointer, int(backscatter, c_int))
  end function

  integer function tdbem_response_get_backscatter(response, backscatter) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(inout) :: backscatter
    procedure(gives_int), bind(c, name="tdbem_response_get_backscatter") :: c_function
    status = get_choice(c_function, response%pointer, backscatter)
  end function

  integer function tdbem_response_set_field(response, field) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in) :: field
    procedure(takes_int), bind(c, name="tdbem_response_set_field") :: c_function
    status = c_function(response%pointer, int(field, c_int))
  end function

  integer function tdbem_response_get_field(response, field) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(inout) :: field
    procedure(gives_int), bind(c, name="tdbem_response_get_field") :: c_function
    status = get_choice(c_function, response%pointer, field)
  end function

  integer function tdbem_response_set_duration(response, duration) result(status)
    type(tdbem_response), intent(in) :: response
    real(c_double), intent(in) :: duration
    procedure(takes_real), bind(c, name="tdbem_response_set_duration") :: c_function
    status = c_function(response%pointer, duration)
  end function

  integer function tdbem_response_solve(response) result(status)
    type(tdbem_response), intent(in) :: response
    procedure(acts), bind(c, name="tdbem_response_solve") :: c_function
    status = c_function(response%pointer)
  end function

  integer function tdbem_response_create_operator(response, op) result(status)
    type(tdbem_response), intent(in) :: response
    type(tdbem_operator), intent(inout) :: op
    procedure(creates_from_handle), bind(c, name="tdbem_response_create_operator") :: c_function
    status = c_function(response%pointer, op%pointer)
  end function

  integer function tdbem_response_advance(response, op, steps) result(status)
    type(tdbem_response), intent(in) :: response
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: steps
    interface
      integer(c_int) function c_function(response, op, steps) &
        bind(c, name="tdbem_response_advance")
        import
        type(c_ptr), value :: response, op
        integer(long), value :: steps
      end function
    end interface
    status = c_function(response%pointer, op%pointer, int(steps, long))
  end function

  integer function tdbem_response_get_state(response, state) result(status)
    type(tdbem_response), intent(in) :: response
    real(c_double), intent(inout), contiguous :: state(:)
    procedure(passes_reals), bind(c, name="tdbem_response_get_state") :: c_function
    status = c_function(response%pointer, state, length(state))
  end function

  integer function tdbem_response_set_state(response, state) result(status)
    type(tdbem_response), intent(in) :: response
    real(c_double), intent(in), contiguous :: state(:)
    procedure(passes_reals), bind(c, name="tdbem_response_set_state") :: c_function
    status = c_function(response%pointer, state, length(state))
  end function

  integer function tdbem_response_get_count(response, what, count) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in) :: what
    integer, intent(inout) :: count
    integer(long) :: given_count
    procedure(gives_count), bind(c, name="tdbem_response_get_count") :: c_function
    status = c_function(response%pointer, int(what, c_int), given_count)
    call narrow(given_count, count, status)
  end function

  integer function tdbem_response_get_measure(response, what, value) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in) :: what
    real(c_double), intent(inout) :: value
    procedure(gives_measure), bind(c, name="tdbem_response_get_measure") :: c_function
    status = c_function(response%pointer, int(what, c_int), value)
  end function

  integer function tdbem_response_evaluate(response, source, frequencies, values) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in) :: source
    real(c_double), intent(in), contiguous :: frequencies(:)
    real(c_double), intent(inout), contiguous :: values(:, :, :)
    interface
      integer(c_int) function c_function(response, source, frequencies, frequencies_length, &
          values, values_length) &
        bind(c, name="tdbem_response_evaluate")
        import
        type(c_ptr), value :: response
        integer(long), value :: source, frequencies_length, values_length
        real(c_double), intent(in) :: frequencies(*)
        real(c_double), intent(inout) :: values(*)
      end function
    end interface
    status = check_rows("values", size(values, 1), 2)
    if (status == TDBEM_SUCCESS) &
      status = check_rows("values(1, :, :)", size(values, 2), size(frequencies))
    if (status /= TDBEM_SUCCESS) return
    status = c_function(response%pointer, int(source, long) - 1, frequencies, &
        length(frequencies), values, length(values))
  end function

  integer function tdbem_response_evaluate_far(response, source, frequencies, values) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in) :: source
    real(c_double), intent(in), contiguous :: frequencies(:)
    real(c_double), intent(inout), contiguous :: values(:, :, :)
    interface
      integer(c_int) function c_function(response, source, frequencies, frequencies_length, &
          values, values_length) &
        bind(c, name="tdbem_response_evaluate_far")
        import
        type(c_ptr), value :: response
        integer(long), value :: source, frequencies_length, values_length
        real(c_double), intent(in) :: frequencies(*)
        real(c_double), intent(inout) :: values(*)
      end function
    end interface
    status = check_rows("values", size(values, 1), 2)
    if (status == TDBEM_SUCCESS) &
      status = check_rows("values(1, :, :)", size(values, 2), size(frequencies))
    if (status /= TDBEM_SUCCESS) return
    status = c_function(response%pointer, int(source, long) - 1, frequencies, &
        length(frequencies), values, length(values))
  end function

  integer function tdbem_response_get_band_centres(response, per_octave, centres) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in) :: per_octave
    real(c_double), intent(inout), contiguous :: centres(:)
    interface
      integer(c_int) function c_function(response, per_octave, centres, centres_length) &
        bind(c, name="tdbem_response_get_band_centres")
        import
        type(c_ptr), value :: response
        integer(c_int), value :: per_octave
        real(c_double), intent(inout) :: centres(*)
        integer(long), value :: centres_length
      end function
    end interface
    status = c_function(response%pointer, int(per_octave, c_int), centres, length(centres))
  end function

  integer function tdbem_response_get_band_levels(response, source, levels) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in) :: source
    real(c_double), intent(inout), contiguous :: levels(:, :)
    procedure(passes_long_and_reals), bind(c, name="tdbem_response_get_band_levels") :: c_function
    status = check_count(response, TDBEM_RESPONSE_THIRD_OCTAVES, "levels", size(levels, 1))
    if (status /= TDBEM_SUCCESS) return
    status = c_function(response%pointer, int(source, long) - 1, levels, length(levels))
  end function

  integer function tdbem_response_get_decay(response, source, values) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in) :: source
    real(c_double), intent(inout), contiguous :: values(:, :, :)
    procedure(passes_long_and_reals), bind(c, name="tdbem_response_get_decay") :: c_function
    status = check_rows("values", size(values, 1), 5)
    if (status == TDBEM_SUCCESS) &
      status = check_count(response, TDBEM_RESPONSE_OCTAVES, "values(1, :, :)", size(values, 2))
    if (status /= TDBEM_SUCCESS) return
    status = c_function(response%pointer, int(source, long) - 1, values, length(values))
  end function

  integer function tdbem_response_get_impulse(response, source, rate, values) result(status)
    type(tdbem_response), intent(in) :: response
    integer, intent(in) :: source
    real(c_double), intent(in) :: rate
    real(c_double), intent(inout), contiguous :: values(:, :)
    interface
      integer(c_int) function c_function(response, source, rate, values, values_length) &
        bind(c, name="tdbem_response_get_impulse")
        import
        type(c_ptr), value :: response
        integer(long), value :: source, values_length
        real(c_double), value :: rate
        real(c_double), intent(inout) :: values(*)
      end function
    end interface
    status = check_count(response, TDBEM_RESPONSE_PROBES, "values", size(values, 1))
    if (status /= TDBEM_SUCCESS) return
    status = c_function(response%pointer, int(source, long) - 1, rate, values, length(values))
  end function
end module
