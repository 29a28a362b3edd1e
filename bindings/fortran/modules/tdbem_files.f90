! io_read.h. Traces count from 1, and paths lose their trailing blanks.
module tdbem_files
  use tdbem_interop
  implicit none

contains

  integer function tdbem_mesh_read(path, mesh) result(status)
    character(*), intent(in) :: path
    type(tdbem_mesh), intent(inout) :: mesh
    procedure(creates_from_text), bind(c, name="tdbem_mesh_read") :: c_function
    status = c_function(c_text(path), mesh%pointer)
  end function

  integer function tdbem_mesh_reader_create(reader) result(status)
    type(tdbem_mesh_reader), intent(inout) :: reader
    procedure(replaces_handle), bind(c, name="tdbem_mesh_reader_create") :: c_function
    status = c_function(reader%pointer)
  end function

  integer function tdbem_mesh_reader_destroy(reader) result(status)
    type(tdbem_mesh_reader), intent(inout) :: reader
    procedure(replaces_handle), bind(c, name="tdbem_mesh_reader_destroy") :: c_function
    status = c_function(reader%pointer)
  end function

  integer function tdbem_mesh_reader_set_context(reader, context) result(status)
    type(tdbem_mesh_reader), intent(in) :: reader
    type(tdbem_context), intent(in) :: context
    procedure(takes_handle), bind(c, name="tdbem_mesh_reader_set_context") :: c_function
    status = c_function(reader%pointer, context%pointer)
  end function

  integer function tdbem_mesh_reader_select_group(reader, name) result(status)
    type(tdbem_mesh_reader), intent(in) :: reader
    character(*), intent(in) :: name
    procedure(takes_text), bind(c, name="tdbem_mesh_reader_select_group") :: c_function
    status = c_function(reader%pointer, c_text(name))
  end function

  integer function tdbem_mesh_reader_set_weld_tolerance(reader, tolerance) result(status)
    type(tdbem_mesh_reader), intent(in) :: reader
    real(c_double), intent(in) :: tolerance
    procedure(takes_real), bind(c, name="tdbem_mesh_reader_set_weld_tolerance") :: c_function
    status = c_function(reader%pointer, tolerance)
  end function

  integer function tdbem_mesh_reader_set_repair(reader, repair) result(status)
    type(tdbem_mesh_reader), intent(in) :: reader
    logical, intent(in) :: repair
    procedure(takes_int), bind(c, name="tdbem_mesh_reader_set_repair") :: c_function
    status = c_function(reader%pointer, merge(1_c_int, 0_c_int, repair))
  end function

  integer function tdbem_mesh_reader_read(reader, path, mesh) result(status)
    type(tdbem_mesh_reader), intent(in) :: reader
    character(*), intent(in) :: path
    type(tdbem_mesh), intent(inout) :: mesh
    procedure(reads_file), bind(c, name="tdbem_mesh_reader_read") :: c_function
    status = c_function(reader%pointer, c_text(path), mesh%pointer)
  end function

  integer function tdbem_signal_read(path, signal) result(status)
    character(*), intent(in) :: path
    type(tdbem_signal), intent(inout) :: signal
    procedure(creates_from_text), bind(c, name="tdbem_signal_read") :: c_function
    status = c_function(c_text(path), signal%pointer)
  end function

  integer function tdbem_signal_parse(description, signal) result(status)
    character(*), intent(in) :: description
    type(tdbem_signal), intent(inout) :: signal
    procedure(creates_from_text), bind(c, name="tdbem_signal_parse") :: c_function
    status = c_function(c_text(description), signal%pointer)
  end function

  integer function tdbem_table_read(path, columns, table) result(status)
    character(*), intent(in) :: path
    integer, intent(in) :: columns
    type(tdbem_table), intent(inout) :: table
    procedure(creates_from_text_and_long), bind(c, name="tdbem_table_read") :: c_function
    status = c_function(c_text(path), int(columns, long), table%pointer)
  end function

  integer function tdbem_table_destroy(table) result(status)
    type(tdbem_table), intent(inout) :: table
    procedure(replaces_handle), bind(c, name="tdbem_table_destroy") :: c_function
    status = c_function(table%pointer)
  end function

  integer function tdbem_table_get_shape(table, rows, columns) result(status)
    type(tdbem_table), intent(in) :: table
    integer, intent(inout) :: rows, columns
    integer(long) :: wide_rows, wide_columns
    procedure(gives_two_longs), bind(c, name="tdbem_table_get_shape") :: c_function
    status = c_function(table%pointer, wide_rows, wide_columns)
    call narrow(wide_rows, rows, status)
    call narrow(wide_columns, columns, status)
  end function

  ! values(columns, rows).
  integer function tdbem_table_get_values(table, values) result(status)
    type(tdbem_table), intent(in) :: table
    real(c_double), intent(inout), contiguous :: values(:, :)
    integer :: rows, columns
    procedure(passes_reals), bind(c, name="tdbem_table_get_values") :: c_function
    status = tdbem_table_get_shape(table, rows, columns)
    if (status == TDBEM_SUCCESS) status = check_rows("values", size(values, 1), columns)
    if (status == TDBEM_SUCCESS) status = c_function(table%pointer, values, length(values))
  end function

  integer function tdbem_table_reader_create(reader) result(status)
    type(tdbem_table_reader), intent(inout) :: reader
    procedure(replaces_handle), bind(c, name="tdbem_table_reader_create") :: c_function
    status = c_function(reader%pointer)
  end function

  integer function tdbem_table_reader_destroy(reader) result(status)
    type(tdbem_table_reader), intent(inout) :: reader
    procedure(replaces_handle), bind(c, name="tdbem_table_reader_destroy") :: c_function
    status = c_function(reader%pointer)
  end function

  integer function tdbem_table_reader_set_context(reader, context) result(status)
    type(tdbem_table_reader), intent(in) :: reader
    type(tdbem_context), intent(in) :: context
    procedure(takes_handle), bind(c, name="tdbem_table_reader_set_context") :: c_function
    status = c_function(reader%pointer, context%pointer)
  end function

  integer function tdbem_table_reader_set_si(reader, si) result(status)
    type(tdbem_table_reader), intent(in) :: reader
    logical, intent(in) :: si
    procedure(takes_int), bind(c, name="tdbem_table_reader_set_si") :: c_function
    status = c_function(reader%pointer, merge(1_c_int, 0_c_int, si))
  end function

  integer function tdbem_table_reader_get_si(reader, si) result(status)
    type(tdbem_table_reader), intent(in) :: reader
    logical, intent(inout) :: si
    integer(c_int) :: given
    procedure(gives_int), bind(c, name="tdbem_table_reader_get_si") :: c_function
    status = c_function(reader%pointer, given)
    if (status == TDBEM_SUCCESS) si = given /= 0
  end function

  integer function tdbem_table_reader_set_channel(reader, channel) result(status)
    type(tdbem_table_reader), intent(in) :: reader
    integer, intent(in) :: channel
    procedure(takes_long), bind(c, name="tdbem_table_reader_set_channel") :: c_function
    status = c_function(reader%pointer, int(channel, long))
  end function

  integer function tdbem_table_reader_get_channel(reader, channel) result(status)
    type(tdbem_table_reader), intent(in) :: reader
    integer, intent(inout) :: channel
    integer(long) :: wide
    procedure(gives_long), bind(c, name="tdbem_table_reader_get_channel") :: c_function
    status = c_function(reader%pointer, wide)
    call narrow(wide, channel, status)
  end function

  integer function tdbem_table_reader_read(reader, path, table_kind, table) result(status)
    type(tdbem_table_reader), intent(in) :: reader
    character(*), intent(in) :: path
    integer, intent(in) :: table_kind
    type(tdbem_table), intent(inout) :: table
    interface
      integer(c_int) function c_function(reader, path, table_kind, table) &
        bind(c, name="tdbem_table_reader_read")
        import
        type(c_ptr), value :: reader
        character(kind=c_char), intent(in) :: path(*)
        integer(c_int), value :: table_kind
        type(c_ptr), intent(inout) :: table
      end function
    end interface
    status = c_function(reader%pointer, c_text(path), int(table_kind, c_int), table%pointer)
  end function

  integer function tdbem_table_reader_read_signal(reader, path, signal) result(status)
    type(tdbem_table_reader), intent(in) :: reader
    character(*), intent(in) :: path
    type(tdbem_signal), intent(inout) :: signal
    procedure(reads_file), bind(c, name="tdbem_table_reader_read_signal") :: c_function
    status = c_function(reader%pointer, c_text(path), signal%pointer)
  end function

  integer function tdbem_mesh_read_face_values(mesh, path, values) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    character(*), intent(in) :: path
    real(c_double), intent(inout), contiguous :: values(:)
    interface
      integer(c_int) function c_function(mesh, path, values, values_length) &
        bind(c, name="tdbem_mesh_read_face_values")
        import
        type(c_ptr), value :: mesh
        character(kind=c_char), intent(in) :: path(*)
        real(c_double), intent(inout) :: values(*)
        integer(long), value :: values_length
      end function
    end interface
    status = c_function(mesh%pointer, c_text(path), values, length(values))
  end function

  integer function tdbem_csv_writer_create(path, traces, writer) result(status)
    character(*), intent(in) :: path
    integer, intent(in) :: traces
    type(tdbem_csv_writer), intent(inout) :: writer
    procedure(creates_from_text_and_long), bind(c, name="tdbem_csv_writer_create") :: c_function
    status = c_function(c_text(path), int(traces, long), writer%pointer)
    if (status == TDBEM_SUCCESS) writer%traces = traces
  end function

  integer function tdbem_csv_writer_destroy(writer) result(status)
    type(tdbem_csv_writer), intent(inout) :: writer
    procedure(replaces_handle), bind(c, name="tdbem_csv_writer_destroy") :: c_function
    status = c_function(writer%pointer)
    writer = tdbem_csv_writer()
  end function

  integer function tdbem_csv_writer_set_name(writer, trace, name) result(status)
    type(tdbem_csv_writer), intent(in) :: writer
    integer, intent(in) :: trace
    character(*), intent(in) :: name
    procedure(takes_long_and_text), bind(c, name="tdbem_csv_writer_set_name") :: c_function
    status = c_function(writer%pointer, trace - 1_long, c_text(name))
  end function

  ! times(n) and values(traces, n).
  integer function tdbem_csv_writer_append(writer, times, values) result(status)
    type(tdbem_csv_writer), intent(in) :: writer
    real(c_double), intent(in), contiguous :: times(:), values(:, :)
    procedure(passes_two_arrays), bind(c, name="tdbem_csv_writer_append") :: c_function
    status = check_rows("values", size(values, 1), writer%traces)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(writer%pointer, times, length(times), values, length(values))
  end function

  integer function tdbem_csv_writer_finish(writer) result(status)
    type(tdbem_csv_writer), intent(in) :: writer
    procedure(acts), bind(c, name="tdbem_csv_writer_finish") :: c_function
    status = c_function(writer%pointer)
  end function

  ! values(channels, n).
  integer function tdbem_wav_write(path, interval, values, rate, full_scale) result(status)
    character(*), intent(in) :: path
    real(c_double), intent(in), contiguous :: values(:, :)
    real(c_double), intent(in) :: interval, full_scale
    integer, intent(in) :: rate
    interface
      integer(c_int) function c_function(path, interval, channels, values, values_length, rate, &
                                         full_scale) bind(c, name="tdbem_wav_write")
        import
        character(kind=c_char), intent(in) :: path(*)
        real(c_double), intent(in) :: values(*)
        integer(long), value :: values_length, channels, rate
        real(c_double), value :: interval, full_scale
      end function
    end interface
    status = c_function(c_text(path), interval, size(values, 1, long), values, length(values), &
                        int(rate, long), full_scale)
  end function

  integer function tdbem_mesh_write(mesh, path) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    character(*), intent(in) :: path
    procedure(takes_text), bind(c, name="tdbem_mesh_write") :: c_function
    status = c_function(mesh%pointer, c_text(path))
  end function
end module
