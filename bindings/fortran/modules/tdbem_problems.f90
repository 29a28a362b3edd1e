! problem.h.
module tdbem_problems
  use tdbem_interop
  implicit none

contains

  integer function tdbem_problem_create(mesh, problem) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    type(tdbem_problem), intent(inout) :: problem
    procedure(creates_from_handle), bind(c, name="tdbem_problem_create") :: c_function
    status = c_function(mesh%pointer, problem%pointer)
  end function

  integer function tdbem_problem_destroy(problem) result(status)
    type(tdbem_problem), intent(inout) :: problem
    procedure(replaces_handle), bind(c, name="tdbem_problem_destroy") :: c_function
    status = c_function(problem%pointer)
  end function

  integer function tdbem_problem_set_speed(problem, speed) result(status)
    type(tdbem_problem), intent(in) :: problem
    real(c_double), intent(in) :: speed
    procedure(takes_real), bind(c, name="tdbem_problem_set_speed") :: c_function
    status = c_function(problem%pointer, speed)
  end function

  integer function tdbem_problem_set_time_step(problem, time_step) result(status)
    type(tdbem_problem), intent(in) :: problem
    real(c_double), intent(in) :: time_step
    procedure(takes_real), bind(c, name="tdbem_problem_set_time_step") :: c_function
    status = c_function(problem%pointer, time_step)
  end function

  integer function tdbem_problem_set_fluid_density(problem, density) result(status)
    type(tdbem_problem), intent(in) :: problem
    real(c_double), intent(in) :: density
    procedure(takes_real), bind(c, name="tdbem_problem_set_fluid_density") :: c_function
    status = c_function(problem%pointer, density)
  end function

  integer function tdbem_problem_set_boundary(problem, boundary) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in) :: boundary
    procedure(takes_int), bind(c, name="tdbem_problem_set_boundary") :: c_function
    status = c_function(problem%pointer, int(boundary, c_int))
  end function

  integer function tdbem_problem_set_admittance(problem, beta) result(status)
    type(tdbem_problem), intent(in) :: problem
    real(c_double), intent(in) :: beta
    procedure(takes_real), bind(c, name="tdbem_problem_set_admittance") :: c_function
    status = c_function(problem%pointer, beta)
  end function

  integer function tdbem_problem_set_group_admittance(problem, group, beta) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in) :: group
    real(c_double), intent(in) :: beta
    interface
      integer(c_int) function c_function(problem, group, beta) &
        bind(c, name="tdbem_problem_set_group_admittance")
        import
        type(c_ptr), value :: problem
        integer(long), value :: group
        real(c_double), value :: beta
      end function
    end interface
    status = c_function(problem%pointer, int(group, long), beta)
  end function

  integer function tdbem_problem_set_face_admittances(problem, beta) result(status)
    type(tdbem_problem), intent(in) :: problem
    real(c_double), intent(in), contiguous :: beta(:)
    procedure(passes_reals), bind(c, name="tdbem_problem_set_face_admittances") :: c_function
    status = c_function(problem%pointer, beta, length(beta))
  end function

  integer function tdbem_problem_set_space(problem, space) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in) :: space
    procedure(takes_int), bind(c, name="tdbem_problem_set_space") :: c_function
    status = c_function(problem%pointer, int(space, c_int))
  end function

  integer function tdbem_problem_set_time(problem, time) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in) :: time
    procedure(takes_int), bind(c, name="tdbem_problem_set_time") :: c_function
    status = c_function(problem%pointer, int(time, c_int))
  end function

  integer function tdbem_problem_set_side(problem, side) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in) :: side
    procedure(takes_int), bind(c, name="tdbem_problem_set_side") :: c_function
    status = c_function(problem%pointer, int(side, c_int))
  end function

  integer function tdbem_problem_check(problem) result(status)
    type(tdbem_problem), intent(in) :: problem
    procedure(acts), bind(c, name="tdbem_problem_check") :: c_function
    status = c_function(problem%pointer)
  end function

  integer function tdbem_problem_create_mesh(problem, mesh) result(status)
    type(tdbem_problem), intent(in) :: problem
    type(tdbem_mesh), intent(inout) :: mesh
    procedure(creates_from_handle), bind(c, name="tdbem_problem_create_mesh") :: c_function
    status = c_function(problem%pointer, mesh%pointer)
  end function

  integer function tdbem_problem_get_boundary(problem, boundary) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(inout) :: boundary
    procedure(gives_int), bind(c, name="tdbem_problem_get_boundary") :: c_function
    status = get_choice(c_function, problem%pointer, boundary)
  end function

  integer function tdbem_problem_get_space(problem, space) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(inout) :: space
    procedure(gives_int), bind(c, name="tdbem_problem_get_space") :: c_function
    status = get_choice(c_function, problem%pointer, space)
  end function

  integer function tdbem_problem_get_time(problem, time) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(inout) :: time
    procedure(gives_int), bind(c, name="tdbem_problem_get_time") :: c_function
    status = get_choice(c_function, problem%pointer, time)
  end function

  integer function tdbem_problem_get_side(problem, side) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(inout) :: side
    procedure(gives_int), bind(c, name="tdbem_problem_get_side") :: c_function
    status = get_choice(c_function, problem%pointer, side)
  end function

  integer function tdbem_problem_get_face_admittances(problem, beta) result(status)
    type(tdbem_problem), intent(in) :: problem
    real(c_double), intent(inout), contiguous :: beta(:)
    procedure(passes_reals), bind(c, name="tdbem_problem_get_face_admittances") :: c_function
    status = c_function(problem%pointer, beta, length(beta))
  end function

  integer function tdbem_problem_get_count(problem, what, count) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in) :: what
    integer, intent(inout) :: count
    integer(long) :: wide
    procedure(gives_count), bind(c, name="tdbem_problem_get_count") :: c_function
    status = c_function(problem%pointer, int(what, c_int), wide)
    call narrow(wide, count, status)
  end function

  integer function tdbem_problem_get_measure(problem, what, value) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in) :: what
    real(c_double), intent(inout) :: value
    procedure(gives_measure), bind(c, name="tdbem_problem_get_measure") :: c_function
    status = c_function(problem%pointer, int(what, c_int), value)
  end function

  integer function tdbem_problem_estimate_damping(problem, frequency, admittance, &
      decay_time) result(status)
    type(tdbem_problem), intent(in) :: problem
    real(c_double), intent(in) :: frequency
    real(c_double), intent(inout) :: admittance, decay_time
    interface
      integer(c_int) function c_function(problem, frequency, admittance, decay_time) &
        bind(c, name="tdbem_problem_estimate_damping")
        import
        type(c_ptr), value :: problem
        real(c_double), value :: frequency
        real(c_double), intent(inout) :: admittance, decay_time
      end function
    end interface
    status = c_function(problem%pointer, frequency, admittance, decay_time)
  end function

  integer function tdbem_mesh_unite(mesh, boundary, side) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: boundary, side
    interface
      integer(c_int) function c_function(mesh, boundary, side) &
        bind(c, name="tdbem_mesh_unite")
        import
        type(c_ptr), value :: mesh
        integer(c_int), value :: boundary, side
      end function
    end interface
    status = c_function(mesh%pointer, int(boundary, c_int), int(side, c_int))
  end function

  integer function tdbem_problem_set_material(problem, material) result(status)
    type(tdbem_problem), intent(in) :: problem
    type(tdbem_material), intent(in) :: material
    procedure(takes_handle), bind(c, name="tdbem_problem_set_material") :: c_function
    status = c_function(problem%pointer, material%pointer)
  end function

  integer function tdbem_problem_set_group_material(problem, group, material) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in) :: group
    type(tdbem_material), intent(in) :: material
    interface
      integer(c_int) function c_function(problem, group, material) &
        bind(c, name="tdbem_problem_set_group_material")
        import
        type(c_ptr), value :: problem, material
        integer(long), value :: group
      end function
    end interface
    status = c_function(problem%pointer, int(group, long), material%pointer)
  end function

  integer function tdbem_problem_set_mirror(problem, axis, mirror, level) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in) :: axis, mirror
    real(c_double), intent(in) :: level
    interface
      integer(c_int) function c_function(problem, axis, mirror, level) &
        bind(c, name="tdbem_problem_set_mirror")
        import
        type(c_ptr), value :: problem
        integer(c_int), value :: axis, mirror
        real(c_double), value :: level
      end function
    end interface
    status = c_function(problem%pointer, int(axis, c_int), int(mirror, c_int), level)
  end function

  integer function tdbem_problem_get_mirror(problem, axis, mirror, level) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in) :: axis
    integer, intent(inout) :: mirror
    real(c_double), intent(inout) :: level
    integer(c_int) :: given_mirror
    interface
      integer(c_int) function c_function(problem, axis, mirror, level) &
        bind(c, name="tdbem_problem_get_mirror")
        import
        type(c_ptr), value :: problem
        integer(c_int), value :: axis
        integer(c_int), intent(inout) :: mirror
        real(c_double), intent(inout) :: level
      end function
    end interface
    status = c_function(problem%pointer, int(axis, c_int), given_mirror, level)
    if (status == TDBEM_SUCCESS) mirror = given_mirror
  end function

  integer function tdbem_problem_create_material(problem, index, material) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in) :: index
    type(tdbem_material), intent(inout) :: material
    interface
      integer(c_int) function c_function(problem, index, material) &
        bind(c, name="tdbem_problem_create_material")
        import
        type(c_ptr), value :: problem
        integer(long), value :: index
        type(c_ptr), intent(inout) :: material
      end function
    end interface
    status = c_function(problem%pointer, int(index, long) - 1, material%pointer)
  end function

  integer function tdbem_problem_set_face_material(problem, faces, material) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(in), contiguous :: faces(:)
    type(tdbem_material), intent(in) :: material
    integer(long), allocatable :: wide(:)
    interface
      integer(c_int) function c_function(problem, faces, faces_length, material) &
        bind(c, name="tdbem_problem_set_face_material")
        import
        type(c_ptr), value :: problem, material
        integer(long), intent(in) :: faces(*)
        integer(long), value :: faces_length
      end function
    end interface
    status = TDBEM_SUCCESS
    call widen(faces, size(faces, kind=long), 1, wide, status)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(problem%pointer, wide, size(faces, kind=long), material%pointer)
  end function

  integer function tdbem_problem_get_face_materials(problem, materials) result(status)
    type(tdbem_problem), intent(in) :: problem
    integer, intent(inout) :: materials(:)
    procedure(passes_longs), bind(c, name="tdbem_problem_get_face_materials") :: c_function
    status = get_integers(c_function, problem%pointer, 1, materials)
  end function
end module
