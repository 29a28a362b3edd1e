! solver.h. Densities are density(unknowns, steps).
module tdbem_solvers
  use tdbem_interop
  use tdbem_operators, only: tdbem_operator_get_count
  implicit none

contains

  integer function tdbem_solver_create(op, solver) result(status)
    type(tdbem_operator), intent(in) :: op
    type(tdbem_solver), intent(inout) :: solver
    procedure(creates_from_handle), bind(c, name="tdbem_solver_create") :: c_function
    status = c_function(op%pointer, solver%pointer)
    if (status /= TDBEM_SUCCESS) return
    status = tdbem_operator_get_count(op, TDBEM_OPERATOR_UNKNOWNS, solver%unknowns)
  end function

  integer function tdbem_solver_destroy(solver) result(status)
    type(tdbem_solver), intent(inout) :: solver
    procedure(replaces_handle), bind(c, name="tdbem_solver_destroy") :: c_function
    status = c_function(solver%pointer)
    solver = tdbem_solver()
  end function

  integer function tdbem_solver_set_context(solver, context) result(status)
    type(tdbem_solver), intent(in) :: solver
    type(tdbem_context), intent(in) :: context
    procedure(takes_handle), bind(c, name="tdbem_solver_set_context") :: c_function
    status = c_function(solver%pointer, context%pointer)
  end function

  integer function tdbem_solver_add_source(solver, source) result(status)
    type(tdbem_solver), intent(in) :: solver
    type(tdbem_source), intent(in) :: source
    procedure(takes_handle), bind(c, name="tdbem_solver_add_source") :: c_function
    status = c_function(solver%pointer, source%pointer)
  end function

  integer function tdbem_solver_step(solver, density) result(status)
    type(tdbem_solver), intent(in) :: solver
    real(c_double), intent(inout), contiguous :: density(:)
    procedure(passes_reals), bind(c, name="tdbem_solver_step") :: c_function
    status = c_function(solver%pointer, density, length(density))
  end function

  ! Without `density`, the densities are dropped.
  integer function tdbem_solver_run(solver, steps, density) result(status)
    type(tdbem_solver), intent(in) :: solver
    integer, intent(in) :: steps
    real(c_double), intent(inout), contiguous, optional :: density(:, :)
    interface
      integer(c_int) function c_function(solver, steps, density, density_length) &
        bind(c, name="tdbem_solver_run")
        import
        type(c_ptr), value :: solver
        integer(long), value :: steps, density_length
        real(c_double), intent(inout), optional :: density(*)
      end function
    end interface
    if (present(density)) then
      status = check_rows("density", size(density, 1), solver%unknowns)
      if (status /= TDBEM_SUCCESS) return
      status = c_function(solver%pointer, int(steps, long), density, length(density))
    else
      status = c_function(solver%pointer, int(steps, long), density_length=0_long)
    end if
  end function

  integer function tdbem_solver_get_step_count(solver, steps) result(status)
    type(tdbem_solver), intent(in) :: solver
    integer, intent(inout) :: steps
    integer(long) :: wide
    procedure(gives_long), bind(c, name="tdbem_solver_get_step_count") :: c_function
    status = c_function(solver%pointer, wide)
    call narrow(wide, steps, status)
  end function

  integer function tdbem_solver_resume(solver, steps, density) result(status)
    type(tdbem_solver), intent(in) :: solver
    integer, intent(in) :: steps
    real(c_double), intent(in), contiguous :: density(:, :)
    procedure(passes_long_and_reals), bind(c, name="tdbem_solver_resume") :: c_function
    status = check_rows("density", size(density, 1), solver%unknowns)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(solver%pointer, int(steps, long), density, length(density))
  end function
end module
