! mesh.h. Vertices and faces count from 1.
module tdbem_meshes
  use tdbem_interop
  implicit none
  private :: get_face_values, get_face_vectors, get_face_property

  ! values(faces), or values(3, faces) for centroids and normals.
  interface tdbem_mesh_get_face_property
    module procedure get_face_values, get_face_vectors
  end interface

contains

  integer function tdbem_mesh_create(xyz, corners, face_sizes, mesh) result(status)
    real(c_double), intent(in), contiguous :: xyz(:, :)
    integer, intent(in), contiguous :: corners(:), face_sizes(:)
    type(tdbem_mesh), intent(inout) :: mesh
    integer(long), allocatable :: wide_corners(:), wide_sizes(:)
    interface
      integer(c_int) function c_function(xyz, xyz_length, corners, corners_length, sizes, &
                                         sizes_length, mesh) bind(c, name="tdbem_mesh_create")
        import
        real(c_double), intent(in) :: xyz(*)
        integer(long), intent(in) :: corners(*), sizes(*)
        integer(long), value :: xyz_length, corners_length, sizes_length
        type(c_ptr), intent(inout) :: mesh
      end function
    end interface
    status = check_rows("xyz", size(xyz, 1), 3)
    call widen(corners, size(corners, kind=long), 1, wide_corners, status)
    call widen(face_sizes, size(face_sizes, kind=long), 0, wide_sizes, status)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(xyz, length(xyz), wide_corners, size(corners, kind=long), wide_sizes, &
                        size(face_sizes, kind=long), mesh%pointer)
  end function

  integer function tdbem_mesh_create_triangles(xyz, corners, mesh) result(status)
    real(c_double), intent(in), contiguous :: xyz(:, :)
    integer, intent(in), contiguous :: corners(:, :)
    type(tdbem_mesh), intent(inout) :: mesh
    integer(long), allocatable :: wide(:)
    interface
      integer(c_int) function c_function(xyz, xyz_length, corners, corners_length, mesh) &
        bind(c, name="tdbem_mesh_create_triangles")
        import
        real(c_double), intent(in) :: xyz(*)
        integer(long), intent(in) :: corners(*)
        integer(long), value :: xyz_length, corners_length
        type(c_ptr), intent(inout) :: mesh
      end function
    end interface
    status = check_rows("xyz", size(xyz, 1), 3)
    if (status == TDBEM_SUCCESS) status = check_rows("corners", size(corners, 1), 3)
    call widen(corners, size(corners, kind=long), 1, wide, status)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(xyz, length(xyz), wide, size(corners, kind=long), mesh%pointer)
  end function

  integer function tdbem_mesh_create_sphere(level, mesh) result(status)
    integer, intent(in) :: level
    type(tdbem_mesh), intent(inout) :: mesh
    interface
      integer(c_int) function c_function(level, mesh) bind(c, name="tdbem_mesh_create_sphere")
        import
        integer(long), value :: level
        type(c_ptr), intent(inout) :: mesh
      end function
    end interface
    status = c_function(int(level, long), mesh%pointer)
  end function

  integer function tdbem_mesh_create_copy(mesh, copy) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    type(tdbem_mesh), intent(inout) :: copy
    procedure(creates_from_handle), bind(c, name="tdbem_mesh_create_copy") :: c_function
    status = c_function(mesh%pointer, copy%pointer)
  end function

  integer function tdbem_mesh_destroy(mesh) result(status)
    type(tdbem_mesh), intent(inout) :: mesh
    procedure(replaces_handle), bind(c, name="tdbem_mesh_destroy") :: c_function
    status = c_function(mesh%pointer)
  end function

  integer function tdbem_mesh_set_context(mesh, context) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    type(tdbem_context), intent(in) :: context
    procedure(takes_handle), bind(c, name="tdbem_mesh_set_context") :: c_function
    status = c_function(mesh%pointer, context%pointer)
  end function

  integer function tdbem_mesh_scale(mesh, factor) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    real(c_double), intent(in) :: factor
    procedure(takes_real), bind(c, name="tdbem_mesh_scale") :: c_function
    status = c_function(mesh%pointer, factor)
  end function

  integer function tdbem_mesh_set_weld_tolerance(mesh, tolerance) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    real(c_double), intent(in) :: tolerance
    procedure(takes_real), bind(c, name="tdbem_mesh_set_weld_tolerance") :: c_function
    status = c_function(mesh%pointer, tolerance)
  end function

  integer function tdbem_mesh_get_weld_tolerance(mesh, tolerance) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    real(c_double), intent(inout) :: tolerance
    procedure(gives_real), bind(c, name="tdbem_mesh_get_weld_tolerance") :: c_function
    status = c_function(mesh%pointer, tolerance)
  end function

  integer function tdbem_mesh_repair(mesh) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    procedure(acts), bind(c, name="tdbem_mesh_repair") :: c_function
    status = c_function(mesh%pointer)
  end function

  integer function tdbem_mesh_check(mesh) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    procedure(acts), bind(c, name="tdbem_mesh_check") :: c_function
    status = c_function(mesh%pointer)
  end function

  integer function tdbem_mesh_set_groups(mesh, groups) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in), contiguous :: groups(:)
    integer(long), allocatable :: wide(:)
    procedure(passes_longs), bind(c, name="tdbem_mesh_set_groups") :: c_function
    status = TDBEM_SUCCESS
    call widen(groups, size(groups, kind=long), 0, wide, status)
    if (status == TDBEM_SUCCESS) status = c_function(mesh%pointer, wide, size(groups, kind=long))
  end function

  integer function tdbem_mesh_get_groups(mesh, groups) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(inout) :: groups(:)
    procedure(passes_longs), bind(c, name="tdbem_mesh_get_groups") :: c_function
    status = get_integers(c_function, mesh%pointer, 0, groups)
  end function

  integer function tdbem_mesh_add_to_group(mesh, group, faces) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: group
    integer, intent(in), contiguous :: faces(:)
    integer(long), allocatable :: wide(:)
    procedure(passes_long_and_longs), bind(c, name="tdbem_mesh_add_to_group") :: c_function
    status = TDBEM_SUCCESS
    call widen(faces, size(faces, kind=long), 1, wide, status)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(mesh%pointer, int(group, long), wide, size(faces, kind=long))
  end function

  integer function tdbem_mesh_list_groups(mesh, numbers, sizes) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(inout) :: numbers(:), sizes(:)
    procedure(gives_two_lists), bind(c, name="tdbem_mesh_list_groups") :: c_function
    status = get_two_lists(c_function, mesh%pointer, 0, numbers, sizes)
  end function

  integer function tdbem_mesh_get_group_faces(mesh, group, faces) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: group
    integer, intent(inout) :: faces(:)
    integer(long), allocatable :: wide(:)
    procedure(passes_long_and_longs), bind(c, name="tdbem_mesh_get_group_faces") :: c_function
    status = TDBEM_SUCCESS
    call reserve(wide, size(faces, kind=long), status)
    if (status /= TDBEM_SUCCESS) return
    status = c_function(mesh%pointer, int(group, long), wide, size(faces, kind=long))
    call narrow_all(wide, 1, faces, status)
  end function

  integer function tdbem_mesh_set_group_name(mesh, group, name) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: group
    character(*), intent(in) :: name
    procedure(takes_long_and_text), bind(c, name="tdbem_mesh_set_group_name") :: c_function
    status = c_function(mesh%pointer, int(group, long), c_text(name))
  end function

  ! The name is padded with blanks.
  integer function tdbem_mesh_get_group_name(mesh, group, name) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: group
    character(*), intent(inout) :: name
    character(len(name) + 1, c_char) :: text
    interface
      integer(c_int) function c_function(mesh, group, name, name_length) &
        bind(c, name="tdbem_mesh_get_group_name")
        import
        type(c_ptr), value :: mesh
        integer(long), value :: group, name_length
        character(kind=c_char), intent(inout) :: name(*)
      end function
    end interface
    status = c_function(mesh%pointer, int(group, long), text, len(text, long))
    if (status == TDBEM_SUCCESS) name = text(:index(text, c_null_char) - 1)
  end function

  integer function tdbem_mesh_find_group(mesh, name, group) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    character(*), intent(in) :: name
    integer, intent(inout) :: group
    integer(long) :: wide
    interface
      integer(c_int) function c_function(mesh, name, group) bind(c, name="tdbem_mesh_find_group")
        import
        type(c_ptr), value :: mesh
        character(kind=c_char), intent(in) :: name(*)
        integer(long), intent(inout) :: group
      end function
    end interface
    status = c_function(mesh%pointer, c_text(name), wide)
    call narrow(wide, group, status)
  end function

  integer function tdbem_mesh_get_count(mesh, what, count) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: what
    integer, intent(inout) :: count
    integer(long) :: wide
    procedure(gives_count), bind(c, name="tdbem_mesh_get_count") :: c_function
    status = c_function(mesh%pointer, int(what, c_int), wide)
    call narrow(wide, count, status)
  end function

  integer function tdbem_mesh_get_measure(mesh, what, value) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: what
    real(c_double), intent(inout) :: value
    procedure(gives_measure), bind(c, name="tdbem_mesh_get_measure") :: c_function
    status = c_function(mesh%pointer, int(what, c_int), value)
  end function

  integer function tdbem_mesh_get_vertices(mesh, xyz) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    real(c_double), intent(inout), contiguous :: xyz(:, :)
    procedure(passes_reals), bind(c, name="tdbem_mesh_get_vertices") :: c_function
    status = check_rows("xyz", size(xyz, 1), 3)
    if (status == TDBEM_SUCCESS) status = c_function(mesh%pointer, xyz, length(xyz))
  end function

  integer function tdbem_mesh_get_faces(mesh, corners, face_sizes) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(inout) :: corners(:), face_sizes(:)
    procedure(gives_two_lists), bind(c, name="tdbem_mesh_get_faces") :: c_function
    status = get_two_lists(c_function, mesh%pointer, 1, corners, face_sizes)
  end function

  integer function tdbem_mesh_get_face_origins(mesh, origins) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(inout) :: origins(:)
    procedure(passes_longs), bind(c, name="tdbem_mesh_get_face_origins") :: c_function
    status = get_integers(c_function, mesh%pointer, 1, origins)
  end function

  integer function get_face_values(mesh, what, values) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: what
    real(c_double), intent(inout), contiguous :: values(:)
    status = get_face_property(mesh, what, values, length(values))
  end function

  integer function get_face_vectors(mesh, what, values) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: what
    real(c_double), intent(inout), contiguous :: values(:, :)
    status = check_rows("values", size(values, 1), &
                        merge(3, 1, what == TDBEM_FACE_CENTROID .or. what == TDBEM_FACE_NORMAL))
    if (status == TDBEM_SUCCESS) status = get_face_property(mesh, what, values, length(values))
  end function

  integer function get_face_property(mesh, what, values, count) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    integer, intent(in) :: what
    real(c_double), intent(inout) :: values(*)
    integer(long), intent(in) :: count
    interface
      integer(c_int) function c_function(mesh, what, values, values_length) &
        bind(c, name="tdbem_mesh_get_face_property")
        import
        type(c_ptr), value :: mesh
        integer(c_int), value :: what
        real(c_double), intent(inout) :: values(*)
        integer(long), value :: values_length
      end function
    end interface
    status = c_function(mesh%pointer, int(what, c_int), values, count)
  end function

  integer function tdbem_mesh_refine(mesh, max_edge, keep_faces) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    real(c_double), intent(in) :: max_edge
    integer, intent(in) :: keep_faces
    interface
      integer(c_int) function c_function(mesh, max_edge, keep_faces) &
        bind(c, name="tdbem_mesh_refine")
        import
        type(c_ptr), value :: mesh
        real(c_double), value :: max_edge
        integer(c_int), value :: keep_faces
      end function
    end interface
    status = c_function(mesh%pointer, max_edge, int(keep_faces, c_int))
  end function

  integer function tdbem_mesh_refine_for_wavelength(mesh, wavelength, keep_faces) result(status)
    type(tdbem_mesh), intent(in) :: mesh
    real(c_double), intent(in) :: wavelength
    integer, intent(in) :: keep_faces
    interface
      integer(c_int) function c_function(mesh, wavelength, keep_faces) &
        bind(c, name="tdbem_mesh_refine_for_wavelength")
        import
        type(c_ptr), value :: mesh
        real(c_double), value :: wavelength
        integer(c_int), value :: keep_faces
      end function
    end interface
    status = c_function(mesh%pointer, wavelength, int(keep_faces, c_int))
  end function
end module
