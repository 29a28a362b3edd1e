! The C functions that call Fortran procedures. For the binding's own use.
!
! The address of the procedure or of the caller's closure travels as C's `user` pointer, so nothing
! is allocated or kept here.
module tdbem_callbacks
  use, intrinsic :: iso_c_binding, only: c_associated, c_f_procpointer, c_funloc, c_loc, &
                                         c_null_funptr, c_null_ptr
  use tdbem_interop
  implicit none

  ! Two procedures need a record; relay_release frees it.
  type :: process_callbacks
    procedure(tdbem_sum_callback), pointer, nopass :: sum => null()
    procedure(tdbem_release_callback), pointer, nopass :: release => null()
  end type

contains

  type(c_ptr) function as_user(address)
    type(c_funptr), value :: address
    as_user = transfer(address, c_null_ptr)
  end function

  type(c_funptr) function as_procedure(user)
    type(c_ptr), value :: user
    as_procedure = transfer(user, c_null_funptr)
  end function

  subroutine relay_warning(message, user) bind(c, name="")
    type(c_ptr), value :: message, user
    procedure(tdbem_warning_callback), pointer :: callback
    character(:), allocatable :: text
    call c_f_procpointer(as_procedure(user), callback)
    call copy_text(message, text)
    call callback(text)
  end subroutine

  integer(c_int) function relay_progress(stage, fraction, user) bind(c, name="")
    type(c_ptr), value :: stage, user
    real(c_double), value :: fraction
    procedure(tdbem_progress_callback), pointer :: callback
    character(:), allocatable :: text
    call c_f_procpointer(as_procedure(user), callback)
    call copy_text(stage, text)
    relay_progress = int(callback(text, fraction), c_int)
  end function

  integer(c_int) function relay_sum(values, count, user) bind(c, name="")
    integer(long), value :: count
    real(c_double), intent(inout) :: values(count)
    type(c_ptr), value :: user
    type(process_callbacks), pointer :: callbacks
    call c_f_pointer(user, callbacks)
    relay_sum = int(callbacks%sum(values), c_int)
  end function

  integer(c_int) function relay_transpose(from, to, block_length, user) bind(c, name="")
    use, intrinsic :: iso_c_binding, only: c_float
    real(c_float), intent(inout) :: from(*), to(*)
    integer(long), value :: block_length
    type(c_ptr), value :: user
    procedure(tdbem_transpose_callback), pointer :: callback
    relay_transpose = 1
    if (block_length > huge(0)) return
    call c_f_procpointer(as_procedure(user), callback)
    relay_transpose = int(callback(from, to, int(block_length)), c_int)
  end function

  subroutine relay_release(user) bind(c, name="")
    type(c_ptr), value :: user
    type(process_callbacks), pointer :: callbacks
    call c_f_pointer(user, callbacks)
    if (associated(callbacks%release)) call callbacks%release()
    deallocate (callbacks)
  end subroutine

  real(c_double) function relay_signal(t, user) bind(c, name="")
    real(c_double), value :: t
    type(c_ptr), value :: user
    procedure(tdbem_signal_callback), pointer :: callback
    call c_f_procpointer(as_procedure(user), callback)
    relay_signal = callback(t)
  end function

  integer(c_int) function relay_wave(t, count, xyz, values, gradients, user) bind(c, name="")
    real(c_double), value :: t
    integer(long), value :: count
    real(c_double), intent(in) :: xyz(3, count)
    real(c_double), intent(out) :: values(count)
    type(c_ptr), value :: gradients, user
    procedure(tdbem_wave_callback), pointer :: callback
    real(c_double), pointer :: wanted(:, :)
    call c_f_procpointer(as_procedure(user), callback)
    if (c_associated(gradients)) then
      call c_f_pointer(gradients, wanted, [3_long, count])
      relay_wave = int(callback(t, xyz, values, wanted), c_int)
    else
      relay_wave = int(callback(t, xyz, values), c_int)
    end if
  end function

  integer(c_int) function relay_surface(t, count, xyz, normals, faces, values, user) &
    bind(c, name="")
    real(c_double), value :: t
    integer(long), value :: count
    real(c_double), intent(in) :: xyz(3, count), normals(3, count)
    integer(long), intent(in) :: faces(count)
    real(c_double), intent(out) :: values(count)
    type(c_ptr), value :: user
    procedure(tdbem_surface_callback), pointer :: callback
    integer, allocatable :: from_one(:)
    allocate (from_one(count), stat=relay_surface)
    if (relay_surface /= 0) return
    from_one(:) = int(faces + 1)
    call c_f_procpointer(as_procedure(user), callback)
    relay_surface = int(callback(t, xyz, normals, from_one, values), c_int)
  end function

  ! Whether the closure has its `user` and the procedure of this name.
  integer function check_closure(closure, name) result(status)
    type(tdbem_closure), pointer, intent(in) :: closure
    character(*), intent(in) :: name
    logical :: is_set
    status = TDBEM_SUCCESS
    if (.not. associated(closure)) then
      call fail(TDBEM_ERROR_ARGUMENT, "`closure` is null", status)
      return
    end if
    is_set = .false.
    select case (name)
    case ("warning"); is_set = associated(closure%warning)
    case ("progress"); is_set = associated(closure%progress)
    case ("sum"); is_set = associated(closure%sum)
    case ("transpose"); is_set = associated(closure%transpose)
    case ("signal"); is_set = associated(closure%signal)
    case ("wave"); is_set = associated(closure%wave)
    case ("surface"); is_set = associated(closure%surface)
    end select
    if (.not. associated(closure%user)) then
      call fail(TDBEM_ERROR_ARGUMENT, "`closure%user` is null", status)
    else if (.not. is_set) then
      call fail(TDBEM_ERROR_ARGUMENT, "`closure%"//name//"` is null", status)
    end if
  end function

  subroutine relay_warning_with_user(message, user) bind(c, name="")
    type(c_ptr), value :: message, user
    type(tdbem_closure), pointer :: closure
    character(:), allocatable :: text
    call c_f_pointer(user, closure)
    call copy_text(message, text)
    call closure%warning(closure%user, text)
  end subroutine

  integer(c_int) function relay_progress_with_user(stage, fraction, user) result(status) &
    bind(c, name="")
    type(c_ptr), value :: stage, user
    real(c_double), value :: fraction
    type(tdbem_closure), pointer :: closure
    character(:), allocatable :: text
    call c_f_pointer(user, closure)
    call copy_text(stage, text)
    status = int(closure%progress(closure%user, text, fraction), c_int)
  end function

  integer(c_int) function relay_sum_with_user(values, count, user) result(status) bind(c, name="")
    integer(long), value :: count
    real(c_double), intent(inout) :: values(count)
    type(c_ptr), value :: user
    type(tdbem_closure), pointer :: closure
    call c_f_pointer(user, closure)
    status = int(closure%sum(closure%user, values), c_int)
  end function

  integer(c_int) function relay_transpose_with_user(from, to, block_length, user) result(status) &
    bind(c, name="")
    use, intrinsic :: iso_c_binding, only: c_float
    real(c_float), intent(inout) :: from(*), to(*)
    integer(long), value :: block_length
    type(c_ptr), value :: user
    type(tdbem_closure), pointer :: closure
    procedure(tdbem_transpose_with_user), pointer :: callback
    status = 1
    if (block_length > huge(0)) return
    call c_f_pointer(user, closure)
    callback => closure%transpose  ! gfortran passes no assumed size through a component.
    status = int(callback(closure%user, from, to, int(block_length)), c_int)
  end function

  subroutine relay_release_with_user(user) bind(c, name="")
    type(c_ptr), value :: user
    type(tdbem_closure), pointer :: closure
    call c_f_pointer(user, closure)
    if (associated(closure%release)) call closure%release(closure%user)
  end subroutine

  real(c_double) function relay_signal_with_user(t, user) result(signal) bind(c, name="")
    real(c_double), value :: t
    type(c_ptr), value :: user
    type(tdbem_closure), pointer :: closure
    call c_f_pointer(user, closure)
    signal = closure%signal(closure%user, t)
  end function

  integer(c_int) function relay_wave_with_user(t, count, xyz, values, gradients, user) &
    result(status) bind(c, name="")
    real(c_double), value :: t
    integer(long), value :: count
    real(c_double), intent(in) :: xyz(3, count)
    real(c_double), intent(out) :: values(count)
    type(c_ptr), value :: gradients, user
    type(tdbem_closure), pointer :: closure
    real(c_double), pointer :: wanted(:, :)
    call c_f_pointer(user, closure)
    if (c_associated(gradients)) then
      call c_f_pointer(gradients, wanted, [3_long, count])
      status = int(closure%wave(closure%user, t, xyz, values, wanted), c_int)
    else
      status = int(closure%wave(closure%user, t, xyz, values), c_int)
    end if
  end function

  integer(c_int) function relay_surface_with_user(t, count, xyz, normals, faces, values, user) &
    result(status) bind(c, name="")
    real(c_double), value :: t
    integer(long), value :: count
    real(c_double), intent(in) :: xyz(3, count), normals(3, count)
    integer(long), intent(in) :: faces(count)
    real(c_double), intent(out) :: values(count)
    type(c_ptr), value :: user
    type(tdbem_closure), pointer :: closure
    integer, allocatable :: from_one(:)
    allocate (from_one(count), stat=status)
    if (status /= 0) return
    from_one(:) = int(faces + 1)
    call c_f_pointer(user, closure)
    status = int(closure%surface(closure%user, t, xyz, normals, from_one, values), c_int)
  end function
end module
