! decomposition.h. Hulls count from 1.
module tdbem_decompositions
  use tdbem_interop
  implicit none
  private :: check_points

contains

  integer function check_points(x, y) result(status)
    real(c_double), intent(in) :: x(:, :), y(:, :)
    status = check_rows("x", size(x, 1), 3)
    if (status == TDBEM_SUCCESS) status = check_rows("y", size(y, 1), 3)
  end function

  integer function tdbem_decomposition_create(x, y, radius, decomposition) result(status)
    real(c_double), intent(in), contiguous :: x(:, :), y(:, :)
    real(c_double), intent(in) :: radius
    type(tdbem_decomposition), intent(inout) :: decomposition
    interface
      integer(c_int) function c_function(x, x_length, y, y_length, radius, decomposition) &
        bind(c, name="tdbem_decomposition_create")
        import
        real(c_double), intent(in) :: x(*), y(*)
        integer(long), value :: x_length, y_length
        real(c_double), value :: radius
        type(c_ptr), intent(inout) :: decomposition
      end function
    end interface
    status = check_points(x, y)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(x, length(x), y, length(y), radius, decomposition%pointer)
  end function

  integer function tdbem_decomposition_destroy(decomposition) result(status)
    type(tdbem_decomposition), intent(inout) :: decomposition
    procedure(replaces_handle), bind(c, name="tdbem_decomposition_destroy") :: c_function
    status = c_function(decomposition%pointer)
  end function

  integer function tdbem_decomposition_get_distances(decomposition, least, greatest) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    real(c_double), intent(inout) :: least, greatest
    interface
      integer(c_int) function c_function(decomposition, least, greatest) &
        bind(c, name="tdbem_decomposition_get_distances")
        import
        type(c_ptr), value :: decomposition
        real(c_double), intent(inout) :: least, greatest
      end function
    end interface
    status = c_function(decomposition%pointer, least, greatest)
  end function

  integer function tdbem_decomposition_get_hull_count(decomposition, hulls) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    integer, intent(inout) :: hulls
    integer(long) :: wide
    procedure(gives_long), bind(c, name="tdbem_decomposition_get_hull_count") :: c_function
    status = c_function(decomposition%pointer, wide)
    call narrow(wide, hulls, status)
  end function

  integer function tdbem_decomposition_get_hull_type(decomposition, hull, type) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    integer, intent(in) :: hull
    integer, intent(inout) :: type
    integer(c_int) :: given
    interface
      integer(c_int) function c_function(decomposition, hull, type) &
        bind(c, name="tdbem_decomposition_get_hull_type")
        import
        type(c_ptr), value :: decomposition
        integer(long), value :: hull
        integer(c_int), intent(inout) :: type
      end function
    end interface
    status = c_function(decomposition%pointer, hull - 1_long, given)
    if (status == TDBEM_SUCCESS) type = given
  end function

  integer function tdbem_decomposition_get_hull_size(decomposition, hull, apices, x_corners, &
                                                     y_corners) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    integer, intent(in) :: hull
    integer, intent(inout) :: apices, x_corners, y_corners
    integer(long) :: wide(3)
    interface
      integer(c_int) function c_function(decomposition, hull, apices, x_corners, y_corners) &
        bind(c, name="tdbem_decomposition_get_hull_size")
        import
        type(c_ptr), value :: decomposition
        integer(long), value :: hull
        integer(long), intent(inout) :: apices, x_corners, y_corners
      end function
    end interface
    status = c_function(decomposition%pointer, hull - 1_long, wide(1), wide(2), wide(3))
    call narrow(wide(1), apices, status)
    call narrow(wide(2), x_corners, status)
    call narrow(wide(3), y_corners, status)
  end function

  ! apices(6, :).
  integer function tdbem_decomposition_get_hull_apices(decomposition, hull, apices) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    integer, intent(in) :: hull
    real(c_double), intent(inout), contiguous :: apices(:, :)
    procedure(passes_long_and_reals), bind(c, name="tdbem_decomposition_get_hull_apices") :: &
      c_function
    status = check_rows("apices", size(apices, 1), 6)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(decomposition%pointer, hull - 1_long, apices, length(apices))
  end function

  integer function tdbem_decomposition_get_hull_base(decomposition, hull, x, y) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    integer, intent(in) :: hull
    real(c_double), intent(inout), contiguous :: x(:, :), y(:, :)
    interface
      integer(c_int) function c_function(decomposition, hull, x, x_length, y, y_length) &
        bind(c, name="tdbem_decomposition_get_hull_base")
        import
        type(c_ptr), value :: decomposition
        integer(long), value :: hull, x_length, y_length
        real(c_double), intent(inout) :: x(*), y(*)
      end function
    end interface
    status = check_points(x, y)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(decomposition%pointer, hull - 1_long, x, length(x), y, length(y))
  end function

  integer function tdbem_decomposition_set_tolerance(decomposition, tolerance) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    real(c_double), intent(in) :: tolerance
    procedure(takes_real), bind(c, name="tdbem_decomposition_set_tolerance") :: c_function
    status = c_function(decomposition%pointer, tolerance)
  end function

  integer function tdbem_decomposition_set_method(decomposition, method) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    integer, intent(in) :: method
    procedure(takes_int), bind(c, name="tdbem_decomposition_set_method") :: c_function
    status = c_function(decomposition%pointer, int(method, c_int))
  end function

  integer function tdbem_decomposition_set_order(decomposition, order) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    integer, intent(in) :: order
    procedure(takes_long), bind(c, name="tdbem_decomposition_set_order") :: c_function
    status = c_function(decomposition%pointer, int(order, long))
  end function

  ! coefficients(terms) and exponents(6, terms).
  integer function tdbem_decomposition_set_weight(decomposition, coefficients, exponents) &
    result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    real(c_double), intent(in), contiguous :: coefficients(:)
    integer, intent(in), contiguous :: exponents(:, :)
    integer(long), allocatable :: wide(:)
    interface
      integer(c_int) function c_function(decomposition, coefficients, coefficients_length, &
                                         exponents, exponents_length) &
        bind(c, name="tdbem_decomposition_set_weight")
        import
        type(c_ptr), value :: decomposition
        real(c_double), intent(in) :: coefficients(*)
        integer(long), intent(in) :: exponents(*)
        integer(long), value :: coefficients_length, exponents_length
      end function
    end interface
    status = check_rows("exponents", size(exponents, 1), 6)
    call widen(exponents, size(exponents, kind=long), 0, wide, status)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(decomposition%pointer, coefficients, length(coefficients), wide, &
                        size(exponents, kind=long))
  end function

  integer function tdbem_decomposition_integrate(decomposition, power, integral) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    integer, intent(in) :: power
    real(c_double), intent(inout) :: integral
    interface
      integer(c_int) function c_function(decomposition, power, integral) &
        bind(c, name="tdbem_decomposition_integrate")
        import
        type(c_ptr), value :: decomposition
        integer(long), value :: power
        real(c_double), intent(inout) :: integral
      end function
    end interface
    status = c_function(decomposition%pointer, int(power, long), integral)
  end function

  integer function tdbem_decomposition_integrate_hulls(decomposition, power, integrals) &
    result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    integer, intent(in) :: power
    real(c_double), intent(inout), contiguous :: integrals(:)
    procedure(passes_long_and_reals), bind(c, name="tdbem_decomposition_integrate_hulls") :: &
      c_function
    status = c_function(decomposition%pointer, int(power, long), integrals, length(integrals))
  end function

  integer function tdbem_decomposition_get_rule_size(decomposition, hull, points) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    integer, intent(in) :: hull
    integer, intent(inout) :: points
    integer(long) :: wide
    procedure(gives_size_of), bind(c, name="tdbem_decomposition_get_rule_size") :: c_function
    status = c_function(decomposition%pointer, hull - 1_long, wide)
    call narrow(wide, points, status)
  end function

  integer function tdbem_decomposition_get_rule(decomposition, hull, x, y, weights) result(status)
    type(tdbem_decomposition), intent(in) :: decomposition
    integer, intent(in) :: hull
    real(c_double), intent(inout), contiguous :: x(:, :), y(:, :), weights(:)
    interface
      integer(c_int) function c_function(decomposition, hull, x, x_length, y, y_length, weights, &
                                         weights_length) &
        bind(c, name="tdbem_decomposition_get_rule")
        import
        type(c_ptr), value :: decomposition
        integer(long), value :: hull, x_length, y_length, weights_length
        real(c_double), intent(inout) :: x(*), y(*), weights(*)
      end function
    end interface
    status = check_points(x, y)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(decomposition%pointer, hull - 1_long, x, length(x), y, length(y), &
                        weights, length(weights))
  end function
end module
