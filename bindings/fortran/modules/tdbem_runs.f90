! io_run.h. Steps, samples and sources count from 1.
module tdbem_runs
  use tdbem_fields, only: tdbem_field_get_trace_count
  use tdbem_interop
  implicit none
  private :: check_density

contains

  integer function check_density(run, density) result(status)
    type(tdbem_run), intent(in) :: run
    real(c_double), intent(in) :: density(:, :)
    integer :: unknowns
    status = tdbem_run_get_count(run, TDBEM_RUN_UNKNOWNS, unknowns)
    if (status == TDBEM_SUCCESS) status = check_rows("density", size(density, 1), unknowns)
  end function

  integer function tdbem_run_create(run) result(status)
    type(tdbem_run), intent(inout) :: run
    procedure(replaces_handle), bind(c, name="tdbem_run_create") :: c_function
    status = c_function(run%pointer)
  end function

  integer function tdbem_run_destroy(run) result(status)
    type(tdbem_run), intent(inout) :: run
    procedure(replaces_handle), bind(c, name="tdbem_run_destroy") :: c_function
    status = c_function(run%pointer)
  end function

  integer function tdbem_run_set_context(run, context) result(status)
    type(tdbem_run), intent(in) :: run
    type(tdbem_context), intent(in) :: context
    procedure(takes_handle), bind(c, name="tdbem_run_set_context") :: c_function
    status = c_function(run%pointer, context%pointer)
  end function

  integer function tdbem_run_set_problem(run, problem) result(status)
    type(tdbem_run), intent(in) :: run
    type(tdbem_problem), intent(in) :: problem
    procedure(takes_handle), bind(c, name="tdbem_run_set_problem") :: c_function
    status = c_function(run%pointer, problem%pointer)
  end function

  integer function tdbem_run_set_integration(run, method, tolerance, order) result(status)
    type(tdbem_run), intent(in) :: run
    integer, intent(in) :: method, order
    real(c_double), intent(in) :: tolerance
    interface
      integer(c_int) function c_function(run, method, tolerance, order) &
        bind(c, name="tdbem_run_set_integration")
        import
        type(c_ptr), value :: run
        integer(c_int), value :: method
        real(c_double), value :: tolerance
        integer(long), value :: order
      end function
    end interface
    status = c_function(run%pointer, int(method, c_int), tolerance, int(order, long))
  end function

  integer function tdbem_run_add_source(run, kind, parameters, signal) result(status)
    type(tdbem_run), intent(in) :: run
    integer, intent(in) :: kind
    real(c_double), intent(in), contiguous :: parameters(:)
    character(*), intent(in) :: signal
    interface
      integer(c_int) function c_function(run, kind, parameters, parameters_length, signal) &
        bind(c, name="tdbem_run_add_source")
        import
        type(c_ptr), value :: run
        integer(c_int), value :: kind
        real(c_double), intent(in) :: parameters(*)
        integer(long), value :: parameters_length
        character(kind=c_char), intent(in) :: signal(*)
      end function
    end interface
    status = c_function(run%pointer, int(kind, c_int), parameters, length(parameters), &
                        c_text(signal))
  end function

  integer function tdbem_run_add_sampled_source(run, kind, parameters, times, values) result(status)
    type(tdbem_run), intent(in) :: run
    integer, intent(in) :: kind
    real(c_double), intent(in), contiguous :: parameters(:), times(:), values(:)
    interface
      integer(c_int) function c_function(run, kind, parameters, parameters_length, times, &
                                         times_length, values, values_length) &
        bind(c, name="tdbem_run_add_sampled_source")
        import
        type(c_ptr), value :: run
        integer(c_int), value :: kind
        real(c_double), intent(in) :: parameters(*), times(*), values(*)
        integer(long), value :: parameters_length, times_length, values_length
      end function
    end interface
    status = c_function(run%pointer, int(kind, c_int), parameters, length(parameters), times, &
                        length(times), values, length(values))
  end function

  integer function tdbem_run_start(run, directory, mode) result(status)
    type(tdbem_run), intent(in) :: run
    character(*), intent(in) :: directory
    integer, intent(in) :: mode
    interface
      integer(c_int) function c_function(run, directory, mode) bind(c, name="tdbem_run_start")
        import
        type(c_ptr), value :: run
        character(kind=c_char), intent(in) :: directory(*)
        integer(c_int), value :: mode
      end function
    end interface
    status = c_function(run%pointer, c_text(directory), int(mode, c_int))
  end function

  integer function tdbem_run_load(run, directory) result(status)
    type(tdbem_run), intent(in) :: run
    character(*), intent(in) :: directory
    procedure(takes_text), bind(c, name="tdbem_run_load") :: c_function
    status = c_function(run%pointer, c_text(directory))
  end function

  integer function tdbem_run_append(run, density) result(status)
    type(tdbem_run), intent(in) :: run
    real(c_double), intent(in), contiguous :: density(:, :)
    procedure(passes_reals), bind(c, name="tdbem_run_append") :: c_function
    status = check_density(run, density)
    if (status == TDBEM_SUCCESS) status = c_function(run%pointer, density, length(density))
  end function

  integer function tdbem_run_rewind(run) result(status)
    type(tdbem_run), intent(in) :: run
    procedure(acts), bind(c, name="tdbem_run_rewind") :: c_function
    status = c_function(run%pointer)
  end function

  integer function tdbem_run_checkpoint(run) result(status)
    type(tdbem_run), intent(in) :: run
    procedure(acts), bind(c, name="tdbem_run_checkpoint") :: c_function
    status = c_function(run%pointer)
  end function

  integer function tdbem_run_set_frames(run, frames) result(status)
    type(tdbem_run), intent(in) :: run
    integer, intent(in) :: frames
    procedure(takes_long), bind(c, name="tdbem_run_set_frames") :: c_function
    status = c_function(run%pointer, int(frames, long))
  end function

  ! corners(:, i) is a point.
  integer function tdbem_run_set_plane(run, corners, rows, columns, part) result(status)
    type(tdbem_run), intent(in) :: run
    real(c_double), intent(in), contiguous :: corners(:, :)
    integer, intent(in) :: rows, columns, part
    interface
      integer(c_int) function c_function(run, corners, corners_length, rows, columns, part) &
        bind(c, name="tdbem_run_set_plane")
        import
        type(c_ptr), value :: run
        real(c_double), intent(in) :: corners(*)
        integer(long), value :: corners_length, rows, columns
        integer(c_int), value :: part
      end function
    end interface
    status = c_function(run%pointer, corners, length(corners), int(rows, long), &
                        int(columns, long), int(part, c_int))
  end function

  integer function tdbem_run_finish(run, steps) result(status)
    type(tdbem_run), intent(in) :: run
    integer, intent(in) :: steps
    procedure(takes_long), bind(c, name="tdbem_run_finish") :: c_function
    status = c_function(run%pointer, int(steps, long))
  end function

  integer function tdbem_run_write_view(run, directory) result(status)
    type(tdbem_run), intent(in) :: run
    character(*), intent(in) :: directory
    procedure(takes_text), bind(c, name="tdbem_run_write_view") :: c_function
    status = c_function(run%pointer, c_text(directory))
  end function

  integer function tdbem_run_get_count(run, what, count) result(status)
    type(tdbem_run), intent(in) :: run
    integer, intent(in) :: what
    integer, intent(inout) :: count
    integer(long) :: wide
    procedure(gives_count), bind(c, name="tdbem_run_get_count") :: c_function
    status = c_function(run%pointer, int(what, c_int), wide)
    call narrow(wide, count, status)
  end function

  integer function tdbem_run_create_problem(run, problem) result(status)
    type(tdbem_run), intent(in) :: run
    type(tdbem_problem), intent(inout) :: problem
    procedure(creates_from_handle), bind(c, name="tdbem_run_create_problem") :: c_function
    status = c_function(run%pointer, problem%pointer)
  end function

  integer function tdbem_run_create_source(run, index, source) result(status)
    type(tdbem_run), intent(in) :: run
    integer, intent(in) :: index
    type(tdbem_source), intent(inout) :: source
    interface
      integer(c_int) function c_function(run, index, source) bind(c, name="tdbem_run_create_source")
        import
        type(c_ptr), value :: run
        integer(long), value :: index
        type(c_ptr), intent(inout) :: source
      end function
    end interface
    status = c_function(run%pointer, index - 1_long, source%pointer)
  end function

  integer function tdbem_run_get_density(run, first_step, steps, density) result(status)
    type(tdbem_run), intent(in) :: run
    integer, intent(in) :: first_step, steps
    real(c_double), intent(inout), contiguous :: density(:, :)
    interface
      integer(c_int) function c_function(run, first_step, steps, density, density_length) &
        bind(c, name="tdbem_run_get_density")
        import
        type(c_ptr), value :: run
        integer(long), value :: first_step, steps, density_length
        real(c_double), intent(inout) :: density(*)
      end function
    end interface
    status = check_density(run, density)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(run%pointer, first_step - 1_long, int(steps, long), density, &
                        length(density))
  end function

  integer function tdbem_run_evaluate(run, field, first_sample, samples, values) result(status)
    type(tdbem_run), intent(in) :: run
    type(tdbem_field), intent(in) :: field
    integer, intent(in) :: first_sample, samples
    real(c_double), intent(inout), contiguous :: values(:, :)
    integer :: traces
    interface
      integer(c_int) function c_function(run, field, first_sample, samples, values, values_length) &
        bind(c, name="tdbem_run_evaluate")
        import
        type(c_ptr), value :: run, field
        integer(long), value :: first_sample, samples, values_length
        real(c_double), intent(inout) :: values(*)
      end function
    end interface
    status = tdbem_field_get_trace_count(field, traces)
    if (status == TDBEM_SUCCESS) status = check_rows("values", size(values, 1), traces)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(run%pointer, field%pointer, first_sample - 1_long, int(samples, long), &
                        values, length(values))
  end function

  integer function tdbem_run_evaluate_probes(run, xyz, part, values) result(status)
    type(tdbem_run), intent(in) :: run
    real(c_double), intent(in), contiguous :: xyz(:, :)
    integer, intent(in) :: part
    real(c_double), intent(inout), contiguous :: values(:, :)
    interface
      integer(c_int) function c_function(run, xyz, xyz_length, part, values, values_length) &
        bind(c, name="tdbem_run_evaluate_probes")
        import
        type(c_ptr), value :: run
        real(c_double), intent(in) :: xyz(*)
        integer(long), value :: xyz_length, values_length
        integer(c_int), value :: part
        real(c_double), intent(inout) :: values(*)
      end function
    end interface
    status = check_rows("xyz", size(xyz, 1), 3)
    if (status == TDBEM_SUCCESS) status = check_rows("values", size(values, 1), size(xyz, 2))
    if (status /= TDBEM_SUCCESS) return
    status = c_function(run%pointer, xyz, length(xyz), int(part, c_int), values, length(values))
  end function

  integer function tdbem_run_evaluate_far(run, directions, values) result(status)
    type(tdbem_run), intent(in) :: run
    real(c_double), intent(in), contiguous :: directions(:, :)
    real(c_double), intent(inout), contiguous :: values(:, :)
    interface
      integer(c_int) function c_function(run, directions, directions_length, values, &
                                         values_length) bind(c, name="tdbem_run_evaluate_far")
        import
        type(c_ptr), value :: run
        real(c_double), intent(in) :: directions(*)
        integer(long), value :: directions_length, values_length
        real(c_double), intent(inout) :: values(*)
      end function
    end interface
    status = check_rows("directions", size(directions, 1), 3)
    if (status == TDBEM_SUCCESS) status = check_rows("values", size(values, 1), size(directions, 2))
    if (status /= TDBEM_SUCCESS) return
    status = c_function(run%pointer, directions, length(directions), values, length(values))
  end function

  ! A blank path stands for C's null: this process takes part but writes nothing.
  integer function tdbem_operator_write_matrix(op, lag, path) result(status)
    type(tdbem_operator), intent(in) :: op
    integer, intent(in) :: lag
    character(*), intent(in) :: path
    interface
      integer(c_int) function c_function(op, lag, path) bind(c, name="tdbem_operator_write_matrix")
        import
        type(c_ptr), value :: op
        integer(long), value :: lag
        character(kind=c_char), intent(in), optional :: path(*)
      end function
    end interface
    if (path == "") then
      status = c_function(op%pointer, int(lag, long))
    else
      status = c_function(op%pointer, int(lag, long), c_text(path))
    end if
  end function

  integer function tdbem_run_set_history(run, history) result(status)
    type(tdbem_run), intent(in) :: run
    integer, intent(in) :: history
    procedure(takes_int), bind(c, name="tdbem_run_set_history") :: c_function
    status = c_function(run%pointer, int(history, c_int))
  end function

  integer function tdbem_run_get_history(run, history) result(status)
    type(tdbem_run), intent(in) :: run
    integer, intent(inout) :: history
    procedure(gives_int), bind(c, name="tdbem_run_get_history") :: c_function
    status = get_choice(c_function, run%pointer, history)
  end function
end module
