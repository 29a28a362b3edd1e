! io_driver.h.
module tdbem_drivers
  use tdbem_callbacks
  use tdbem_interop
  implicit none

contains

  integer function tdbem_driver_create(driver) result(status)
    type(tdbem_driver), intent(inout) :: driver
    procedure(replaces_handle), bind(c, name="tdbem_driver_create") :: c_function
    status = c_function(driver%pointer)
  end function

  integer function tdbem_driver_destroy(driver) result(status)
    type(tdbem_driver), intent(inout) :: driver
    procedure(replaces_handle), bind(c, name="tdbem_driver_destroy") :: c_function
    status = c_function(driver%pointer)
  end function

  integer function tdbem_driver_set_context(driver, context) result(status)
    type(tdbem_driver), intent(in) :: driver
    type(tdbem_context), intent(in) :: context
    procedure(takes_handle), bind(c, name="tdbem_driver_set_context") :: c_function
    status = c_function(driver%pointer, context%pointer)
  end function

  ! Without a callback, notes are dropped.
  integer function tdbem_driver_set_note_callback(driver, callback) result(status)
    type(tdbem_driver), intent(in) :: driver
    procedure(tdbem_warning_callback), optional :: callback
    type(c_funptr) :: relay, address
    procedure(takes_callback), bind(c, name="tdbem_driver_set_note_callback") :: c_function
    relay = c_null_funptr
    address = c_null_funptr
    if (present(callback)) relay = c_funloc(relay_warning)
    if (present(callback)) address = c_funloc(callback)
    status = c_function(driver%pointer, relay, as_user(address))
  end function

  integer function tdbem_driver_set_option(driver, name, text) result(status)
    type(tdbem_driver), intent(in) :: driver
    character(*), intent(in) :: name, text
    procedure(takes_two_texts), bind(c, name="tdbem_driver_set_option") :: c_function
    status = c_function(driver%pointer, c_text(name), c_text(text))
  end function

  integer function tdbem_driver_add_option(driver, name, text) result(status)
    type(tdbem_driver), intent(in) :: driver
    character(*), intent(in) :: name, text
    procedure(takes_two_texts), bind(c, name="tdbem_driver_add_option") :: c_function
    status = c_function(driver%pointer, c_text(name), c_text(text))
  end function

  integer function tdbem_driver_set_numbers(driver, name, values) result(status)
    type(tdbem_driver), intent(in) :: driver
    character(*), intent(in) :: name
    real(c_double), intent(in), contiguous :: values(:)
    interface
      integer(c_int) function c_function(driver, name, values, values_length) &
        bind(c, name="tdbem_driver_set_numbers")
        import
        type(c_ptr), value :: driver
        character(kind=c_char), intent(in) :: name(*)
        real(c_double), intent(in) :: values(*)
        integer(long), value :: values_length
      end function
    end interface
    status = c_function(driver%pointer, c_text(name), values, length(values))
  end function

  integer function tdbem_driver_add_material(driver, group, kind, values) result(status)
    type(tdbem_driver), intent(in) :: driver
    character(*), intent(in) :: group
    integer, intent(in) :: kind
    real(c_double), intent(in), contiguous :: values(:, :)
    interface
      integer(c_int) function c_function(driver, group, table, values, values_length) &
        bind(c, name="tdbem_driver_add_material")
        import
        type(c_ptr), value :: driver
        character(kind=c_char), intent(in) :: group(*)
        integer(c_int), value :: table
        real(c_double), intent(in) :: values(*)
        integer(long), value :: values_length
      end function
    end interface
    status = check_rows("values", size(values, 1), merge(3, 2, kind == TDBEM_TABLE_IMPEDANCE))
    if (status /= TDBEM_SUCCESS) return
    status = c_function(driver%pointer, c_text(group), int(kind, c_int), values, length(values))
  end function

  integer function tdbem_driver_get_option(driver, name, text) result(status)
    type(tdbem_driver), intent(in) :: driver
    character(*), intent(in) :: name
    character(*), intent(inout) :: text
    character(len(text) + 1, c_char) :: letters
    interface
      integer(c_int) function c_function(driver, name, text, text_length) &
        bind(c, name="tdbem_driver_get_option")
        import
        type(c_ptr), value :: driver
        character(kind=c_char), intent(in) :: name(*)
        character(kind=c_char), intent(inout) :: text(*)
        integer(long), value :: text_length
      end function
    end interface
    status = c_function(driver%pointer, c_text(name), letters, len(letters, long))
    if (status == TDBEM_SUCCESS) text = letters(:index(letters, c_null_char) - 1)
  end function

  integer function tdbem_driver_set_mesh(driver, mesh) result(status)
    type(tdbem_driver), intent(in) :: driver
    type(tdbem_mesh), intent(in) :: mesh
    procedure(takes_handle), bind(c, name="tdbem_driver_set_mesh") :: c_function
    status = c_function(driver%pointer, mesh%pointer)
  end function

  integer function tdbem_driver_check(driver, task) result(status)
    type(tdbem_driver), intent(in) :: driver
    integer, intent(in) :: task
    procedure(takes_int), bind(c, name="tdbem_driver_check") :: c_function
    status = c_function(driver%pointer, int(task, c_int))
  end function

  integer function tdbem_driver_run(driver, task) result(status)
    type(tdbem_driver), intent(in) :: driver
    integer, intent(in) :: task
    procedure(takes_int), bind(c, name="tdbem_driver_run") :: c_function
    status = c_function(driver%pointer, int(task, c_int))
  end function

  integer function tdbem_driver_get_report_size(driver, size) result(status)
    type(tdbem_driver), intent(in) :: driver
    integer, intent(inout) :: size
    integer(long) :: wide
    procedure(gives_long), bind(c, name="tdbem_driver_get_report_size") :: c_function
    status = c_function(driver%pointer, wide)
    call narrow(wide, size, status)
  end function

  integer function tdbem_driver_get_report(driver, text) result(status)
    type(tdbem_driver), intent(in) :: driver
    character(*), intent(inout) :: text
    character(len(text) + 1, c_char) :: letters
    interface
      integer(c_int) function c_function(driver, text, text_length) &
        bind(c, name="tdbem_driver_get_report")
        import
        type(c_ptr), value :: driver
        character(kind=c_char), intent(inout) :: text(*)
        integer(long), value :: text_length
      end function
    end interface
    status = c_function(driver%pointer, letters, len(letters, long))
    if (status == TDBEM_SUCCESS) text = letters(:index(letters, c_null_char) - 1)
  end function

  integer function tdbem_driver_get_report_number(driver, key, number) result(status)
    type(tdbem_driver), intent(in) :: driver
    character(*), intent(in) :: key
    real(c_double), intent(inout) :: number
    interface
      integer(c_int) function c_function(driver, key, number) &
        bind(c, name="tdbem_driver_get_report_number")
        import
        type(c_ptr), value :: driver
        character(kind=c_char), intent(in) :: key(*)
        real(c_double), intent(inout) :: number
      end function
    end interface
    status = c_function(driver%pointer, c_text(key), number)
  end function

  integer function tdbem_driver_create_problem(driver, problem) result(status)
    type(tdbem_driver), intent(in) :: driver
    type(tdbem_problem), intent(inout) :: problem
    procedure(creates_from_handle), bind(c, name="tdbem_driver_create_problem") :: c_function
    status = c_function(driver%pointer, problem%pointer)
  end function

  integer function tdbem_driver_create_operator(driver, op) result(status)
    type(tdbem_driver), intent(in) :: driver
    type(tdbem_operator), intent(inout) :: op
    procedure(creates_from_handle), bind(c, name="tdbem_driver_create_operator") :: c_function
    status = c_function(driver%pointer, op%pointer)
  end function

  integer function tdbem_driver_take_response(driver, response) result(status)
    type(tdbem_driver), intent(in) :: driver
    type(tdbem_response), intent(inout) :: response
    procedure(creates_from_handle), bind(c, name="tdbem_driver_take_response") :: c_function
    status = c_function(driver%pointer, response%pointer)
  end function
end module
