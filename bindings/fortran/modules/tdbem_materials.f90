! material.h.
module tdbem_materials
  use tdbem_interop
  implicit none

contains

  integer function tdbem_material_create(branches, material) result(status)
    real(c_double), intent(in), contiguous :: branches(:, :)
    type(tdbem_material), intent(inout) :: material
    interface
      integer(c_int) function c_function(branches, branches_length, material) &
        bind(c, name="tdbem_material_create")
        import
        real(c_double), intent(in) :: branches(*)
        integer(long), value :: branches_length
        type(c_ptr), intent(inout) :: material
      end function
    end interface
    status = check_rows("branches", size(branches, 1), 3)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(branches, length(branches), material%pointer)
  end function

  integer function tdbem_material_create_impedance(context, frequencies, impedances, &
      material) result(status)
    type(tdbem_context), intent(in) :: context
    real(c_double), intent(in), contiguous :: frequencies(:), impedances(:, :)
    type(tdbem_material), intent(inout) :: material
    interface
      integer(c_int) function c_function(context, frequencies, frequencies_length, &
          impedances, impedances_length, material) &
        bind(c, name="tdbem_material_create_impedance")
        import
        type(c_ptr), value :: context
        real(c_double), intent(in) :: frequencies(*), impedances(*)
        integer(long), value :: frequencies_length, impedances_length
        type(c_ptr), intent(inout) :: material
      end function
    end interface
    status = check_rows("impedances", size(impedances, 1), 2)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(context%pointer, frequencies, length(frequencies), impedances, &
        length(impedances), material%pointer)
  end function

  integer function tdbem_material_create_absorption(context, frequencies, coefficients, &
      material) result(status)
    type(tdbem_context), intent(in) :: context
    real(c_double), intent(in), contiguous :: frequencies(:), coefficients(:)
    type(tdbem_material), intent(inout) :: material
    interface
      integer(c_int) function c_function(context, frequencies, frequencies_length, &
          coefficients, coefficients_length, material) &
        bind(c, name="tdbem_material_create_absorption")
        import
        type(c_ptr), value :: context
        real(c_double), intent(in) :: frequencies(*), coefficients(*)
        integer(long), value :: frequencies_length, coefficients_length
        type(c_ptr), intent(inout) :: material
      end function
    end interface
    status = c_function(context%pointer, frequencies, length(frequencies), coefficients, &
        length(coefficients), material%pointer)
  end function

  integer function tdbem_material_destroy(material) result(status)
    type(tdbem_material), intent(inout) :: material
    procedure(replaces_handle), bind(c, name="tdbem_material_destroy") :: c_function
    status = c_function(material%pointer)
  end function

  integer function tdbem_material_get_branch_count(material, count) result(status)
    type(tdbem_material), intent(in) :: material
    integer, intent(inout) :: count
    integer(long) :: given_count
    procedure(gives_long), bind(c, name="tdbem_material_get_branch_count") :: c_function
    status = c_function(material%pointer, given_count)
    call narrow(given_count, count, status)
  end function

  integer function tdbem_material_get_branches(material, branches) result(status)
    type(tdbem_material), intent(in) :: material
    real(c_double), intent(inout), contiguous :: branches(:, :)
    procedure(passes_reals), bind(c, name="tdbem_material_get_branches") :: c_function
    status = check_rows("branches", size(branches, 1), 3)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(material%pointer, branches, length(branches))
  end function

  integer function tdbem_material_get_fit_error(material, error) result(status)
    type(tdbem_material), intent(in) :: material
    real(c_double), intent(inout) :: error
    procedure(gives_real), bind(c, name="tdbem_material_get_fit_error") :: c_function
    status = c_function(material%pointer, error)
  end function

  integer function tdbem_material_get_admittances(material, frequencies, admittances) result(status)
    type(tdbem_material), intent(in) :: material
    real(c_double), intent(in), contiguous :: frequencies(:)
    real(c_double), intent(inout), contiguous :: admittances(:, :)
    procedure(passes_two_arrays), bind(c, name="tdbem_material_get_admittances") :: c_function
    status = check_rows("admittances", size(admittances, 1), 2)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(material%pointer, frequencies, length(frequencies), admittances, &
        length(admittances))
  end function

  integer function tdbem_material_get_absorption(material, frequencies, coefficients) result(status)
    type(tdbem_material), intent(in) :: material
    real(c_double), intent(in), contiguous :: frequencies(:)
    real(c_double), intent(inout), contiguous :: coefficients(:)
    procedure(passes_two_arrays), bind(c, name="tdbem_material_get_absorption") :: c_function
    status = c_function(material%pointer, frequencies, length(frequencies), coefficients, &
        length(coefficients))
  end function
end module
