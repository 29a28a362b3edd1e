! The module `tdbem` against exact values, and its callbacks against the built-in sources.
module callbacks
  use checks
  implicit none
  character(200) :: last_message = ""
  integer :: releases = 0
  double precision :: centroids(3, 48), face_normals(3, 48)

contains

  subroutine keep_message(message)
    character(*), intent(in) :: message
    last_message = message
  end subroutine

  integer function cancel_late(stage, fraction)
    character(*), intent(in) :: stage
    double precision, intent(in) :: fraction
    last_message = stage
    cancel_late = merge(1, 0, fraction > 0.5d0)
  end function

  ! Stands for a second process whose values are all 0, but for the first of three.
  integer function add_other_process(values)
    double precision, intent(inout) :: values(:)
    if (size(values) == 3) values(1) = values(1) + 7
    add_other_process = 0
  end function

  subroutine count_release()
    releases = releases + 1
  end subroutine

  double precision function pulse(t)
    double precision, intent(in) :: t
    pulse = exp(-((t - 4) / 0.6d0)**2)
  end function

  integer function wave_along_z(t, xyz, values, gradients)
    double precision, intent(in) :: t, xyz(:, :)
    double precision, intent(out) :: values(:)
    double precision, intent(out), optional :: gradients(:, :)
    values = exp(-((t - xyz(3, :) - 4) / 0.6d0)**2)
    if (present(gradients)) then
      gradients = 0
      gradients(3, :) = 2 * (t - xyz(3, :) - 4) / 0.36d0 * values
    end if
    wave_along_z = 0
  end function

  ! Moves the first face alone, and fails if a point is not on the face that it is said to be on.
  integer function first_face_moves(t, xyz, normals, faces, values)
    double precision, intent(in) :: t, xyz(:, :), normals(:, :)
    integer, intent(in) :: faces(:)
    double precision, intent(out) :: values(:)
    values = merge(pulse(t), 0d0, faces == 1)
    first_face_moves = count(abs(sum((xyz - centroids(:, faces)) * normals, 1)) > 1d-12) &
                       + count(abs(normals - face_normals(:, faces)) > 1d-12)
  end function
end module

program test_modules
  use callbacks
  implicit none
  integer, parameter :: steps = 40
  double precision, parameter :: pi = acos(-1d0), dt = 0.2d0

  call test_contexts()
  call test_meshes()
  call test_settings()
  call test_signals()
  call test_decomposition()
  call test_matrices()
  call test_marching()
  call test_sources(TDBEM_BOUNDARY_SOFT)
  call test_sources(TDBEM_BOUNDARY_HARD)

contains

  subroutine test_contexts()
    type(tdbem_context) :: context, copy
    integer :: a, b, c
    double precision :: values(3)
    call ok(tdbem_get_version(a, b, c))
    call expect(all([a, b, c] == [TDBEM_VERSION_MAJOR, TDBEM_VERSION_MINOR, TDBEM_VERSION_PATCH]), &
                tdbem_version_string()//" on "//tdbem_simd_target())
    call fails(tdbem_set_last_error(TDBEM_ERROR_FILE, "mine  "), TDBEM_ERROR_FILE, "mine")
    call expect(len(tdbem_last_error()) == 4, "trailing blanks are cut")
    call fails(tdbem_context_set_threads(context, 1), TDBEM_ERROR_ARGUMENT, "null")

    call ok(tdbem_context_create(context))
    call ok(tdbem_context_set_threads(context, 3))
    call ok(tdbem_context_set_warning_callback(context, keep_message))
    call ok(tdbem_context_set_progress_callback(context, cancel_late))
    call ok(tdbem_context_report_progress(context, "early", 0.25d0))
    call fails(tdbem_context_report_progress(context, "late", 1d0), TDBEM_ERROR_CANCELLED, "late")
    call ok(tdbem_context_warn(context, "heard"))
    call ok(tdbem_context_set_warning_callback(context))
    call ok(tdbem_context_warn(context, "dropped"))
    call expect(last_message == "heard", last_message)

    call fails(tdbem_context_set_processes(context, 2, 2, add_other_process, count_release), &
               TDBEM_ERROR_ARGUMENT, "process")
    call ok(tdbem_context_set_processes(context, 1, 2, add_other_process, count_release))
    call ok(tdbem_context_create_copy(context, copy))
    call ok(tdbem_context_destroy(context))
    call ok(tdbem_context_get_threads(copy, a))
    call ok(tdbem_context_get_processes(copy, b, c))
    call expect(all([a, b, c, releases] == [3, 1, 2, 0]), "the copy's settings")
    call ok(tdbem_context_agree(copy, TDBEM_SUCCESS))
    values = 1
    call ok(tdbem_context_broadcast(copy, values))
    call near(values, [7d0, 0d0, 0d0], 1d-15, "broadcast")
    call ok(tdbem_context_destroy(copy))
    call expect(releases == 1, "one release")
  end subroutine

  subroutine test_meshes()
    double precision, parameter :: xyz(3, 4) = reshape([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], [3, 4])
    type(tdbem_mesh) :: mesh
    integer :: corners(8), sizes(2), numbers(4), group
    double precision :: area, vertices(3, 4), areas(2), normals(3, 2)
    character(6) :: name
    call fails(tdbem_mesh_create(transpose(xyz), [1, 2, 3], [3], mesh), TDBEM_ERROR_ARGUMENT, &
               "is 4 but must be 3")
    call fails(tdbem_mesh_create(xyz, [0, 1, 2], [3], mesh), TDBEM_ERROR_ARGUMENT, "out of range")
    call ok(tdbem_mesh_create_triangles(xyz, reshape([1, 1, 2, 1, 2, 3, 1, 3, 4], [3, 3]), mesh))
    call ok(tdbem_mesh_set_groups(mesh, [5, 0, -2]))
    call ok(tdbem_mesh_set_weld_tolerance(mesh, 1d-9))
    block
      double precision :: weld
      call ok(tdbem_mesh_get_weld_tolerance(mesh, weld))
      call near([weld], [1d-9], 1d-20, "the weld tolerance")
    end block
    call ok(tdbem_mesh_repair(mesh))
    call ok(tdbem_mesh_scale(mesh, 2d0))
    call ok(tdbem_mesh_check(mesh))

    corners = 99
    call ok(tdbem_mesh_get_faces(mesh, corners, sizes))
    call expect(all([corners, sizes] == [1, 2, 3, 1, 3, 4, 99, 99, 3, 3]), "faces")
    call ok(tdbem_mesh_get_face_origins(mesh, numbers(1::2)))
    call ok(tdbem_mesh_get_groups(mesh, numbers(2::2)))
    call expect(all(numbers == [2, 0, 3, -2]), "origins count from 1, and groups do not")
    call ok(tdbem_mesh_get_measure(mesh, TDBEM_MESH_AREA, area))
    call ok(tdbem_mesh_get_vertices(mesh, vertices))
    call ok(tdbem_mesh_get_face_property(mesh, TDBEM_FACE_AREA, areas))
    call ok(tdbem_mesh_get_face_property(mesh, TDBEM_FACE_NORMAL, normals))
    call near([area, areas, normals(3, :), vertices], [4d0, 2d0, 2d0, 1d0, 1d0, 2 * xyz], 1d-15, &
              "measures")

    call ok(tdbem_mesh_add_to_group(mesh, -2, [1]))
    call ok(tdbem_mesh_list_groups(mesh, numbers(:2), numbers(3:)))
    call expect(all(numbers == [-2, 0, 2, 1]), "groups that overlap")
    call ok(tdbem_mesh_get_group_faces(mesh, -2, numbers(:2)))
    call expect(all(numbers(:2) == [1, 2]), "a group's faces count from 1")
    call ok(tdbem_mesh_set_group_name(mesh, -2, "a wall  "))
    call ok(tdbem_mesh_get_group_name(mesh, -2, name))
    call ok(tdbem_mesh_find_group(mesh, name, group))
    call expect(name == "a wall" .and. group == -2, name)
    call fails(tdbem_mesh_get_group_name(mesh, -2, name(:5)), TDBEM_ERROR_ARGUMENT, "name")
    call ok(tdbem_mesh_destroy(mesh))
    call fails(tdbem_mesh_get_count(mesh, TDBEM_MESH_FACES, group), TDBEM_ERROR_ARGUMENT, "null")
  end subroutine

  ! M0, with the first face in group 7.
  type(tdbem_problem) function sphere_problem() result(problem)
    type(tdbem_mesh) :: mesh
    integer :: i
    call ok(tdbem_mesh_create_sphere(0, mesh))
    call ok(tdbem_mesh_set_groups(mesh, [7, (0, i=2, 48)]))
    call ok(tdbem_mesh_get_face_property(mesh, TDBEM_FACE_CENTROID, centroids))
    call ok(tdbem_mesh_get_face_property(mesh, TDBEM_FACE_NORMAL, face_normals))
    call ok(tdbem_problem_create(mesh, problem))
    call ok(tdbem_problem_set_time_step(problem, dt))
    call ok(tdbem_mesh_destroy(mesh))
  end function

  subroutine test_settings()
    type(tdbem_problem) :: problem
    type(tdbem_mesh) :: mesh
    integer :: got(5), i
    double precision :: beta(48), speed, density
    problem = sphere_problem()
    call ok(tdbem_problem_set_speed(problem, 343d0))
    call ok(tdbem_problem_set_fluid_density(problem, 1.2d0))
    call ok(tdbem_problem_set_admittance(problem, 0.5d0))
    call ok(tdbem_problem_set_face_admittances(problem, [(0.01d0 * i, i=1, 48)]))
    call ok(tdbem_problem_set_group_admittance(problem, 7, 1d0))
    call ok(tdbem_problem_set_space(problem, TDBEM_SPACE_P1))
    call ok(tdbem_problem_set_time(problem, TDBEM_TIME_HAT))
    call ok(tdbem_problem_set_side(problem, TDBEM_SIDE_INSIDE))
    call ok(tdbem_problem_check(problem))
    call ok(tdbem_problem_get_boundary(problem, got(1)))
    call ok(tdbem_problem_get_space(problem, got(2)))
    call ok(tdbem_problem_get_time(problem, got(3)))
    call ok(tdbem_problem_get_side(problem, got(4)))
    call ok(tdbem_problem_create_mesh(problem, mesh))
    call ok(tdbem_mesh_get_count(mesh, TDBEM_MESH_VERTICES, got(5)))
    call expect(all(got == [TDBEM_BOUNDARY_ADMITTANCE, TDBEM_SPACE_P1, TDBEM_TIME_HAT, &
                            TDBEM_SIDE_INSIDE, 26]), "settings")
    call ok(tdbem_problem_get_face_admittances(problem, beta))
    call ok(tdbem_problem_get_measure(problem, TDBEM_PROBLEM_SPEED, speed))
    call ok(tdbem_problem_get_measure(problem, TDBEM_PROBLEM_FLUID_DENSITY, density))
    call near([speed, density, beta(:2)], [343d0, 1.2d0, 1d0, 0.02d0], 1d-15, "numbers")
    call ok(tdbem_mesh_destroy(mesh))
    call ok(tdbem_problem_destroy(problem))
  end subroutine

  subroutine test_signals()
    type(tdbem_signal) :: signals(5)
    double precision :: values(5)
    integer :: i
    call ok(tdbem_signal_create_paper(signals(1)))
    call ok(tdbem_signal_create_gauss(2d0, 0.5d0, signals(2)))
    call ok(tdbem_signal_create_ricker(2d0, 1 / pi, signals(3)))
    call ok(tdbem_signal_create_samples([0d0, 3d0, 4d0], [0d0, 0.7d0, 0d0], signals(4)))
    call ok(tdbem_signal_create_callback(pulse, signals(5)))
    do i = 1, 5
      call ok(tdbem_signal_evaluate(signals(i), [3d0], values(i:i)))
      call ok(tdbem_signal_destroy(signals(i)))
    end do
    call near(values, [40.5d0 * exp(-6d0), exp(-4d0), -exp(-1d0), 0.7d0, pulse(3d0)], 1d-13, "s(3)")
  end subroutine

  ! A unit square with itself, whose integral of 1/r is known.
  subroutine test_decomposition()
    double precision, parameter :: p(3, 4) = reshape([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], [3, 4])
    double precision, parameter :: exact = (4 * asinh(1d0) + 4 * (1 - sqrt(2d0)) / 3) / (4 * pi)
    type(tdbem_decomposition) :: pair
    double precision, allocatable :: x(:, :), y(:, :), weights(:), by_hull(:), by_rule(:)
    double precision :: least, greatest, integral, apices(6, 4), f(3, 4), g(3, 4)
    integer :: hulls, hull, points, type, sizes(3)
    call ok(tdbem_decomposition_create(p, p, 2d0, pair))
    call ok(tdbem_decomposition_set_tolerance(pair, 1d-8))
    call ok(tdbem_decomposition_set_method(pair, TDBEM_METHOD_PYRAMIDS))
    call ok(tdbem_decomposition_get_distances(pair, least, greatest))
    call ok(tdbem_decomposition_integrate(pair, -1, integral))
    call near([least, greatest, integral], [0d0, sqrt(2d0), exact], 1d-8, "the square")
    call ok(tdbem_decomposition_set_order(pair, 5))
    call ok(tdbem_decomposition_get_hull_count(pair, hulls))
    allocate (by_hull(hulls), by_rule(hulls))
    call ok(tdbem_decomposition_integrate_hulls(pair, 0, by_hull))
    do hull = 1, hulls
      call ok(tdbem_decomposition_get_hull_type(pair, hull, type))
      call ok(tdbem_decomposition_get_hull_size(pair, hull, sizes(1), sizes(2), sizes(3)))
      call ok(tdbem_decomposition_get_hull_apices(pair, hull, apices))
      call ok(tdbem_decomposition_get_hull_base(pair, hull, f, g))
      call expect(any(type == [TDBEM_HULL_SINGULAR_NEAR, TDBEM_HULL_MIXED_NEAR]), "hull type")
      call expect(sizes(1) + sum(min(sizes(2:), 3) - 1) == 4, "a hull has four dimensions")
      call expect(norm2(apices(:3, 1) - apices(4:, 1)) < 1d-15, "the first apex is singular")
      call expect(norm2(f(:, 1) - g(:, 1)) > 0.1d0, "the base is not")
      call ok(tdbem_decomposition_get_rule_size(pair, hull, points))
      allocate (x(3, points), y(3, points), weights(points))
      call ok(tdbem_decomposition_get_rule(pair, hull, x, y, weights))
      by_rule(hull) = sum(weights) / (4 * pi)
      deallocate (x, y, weights)
    end do
    call near(by_rule, by_hull, 1d-12, "each hull's rule")
    call fails(tdbem_decomposition_get_hull_type(pair, 0, type), TDBEM_ERROR_ARGUMENT, "hull")
    call ok(tdbem_decomposition_set_weight(pair, [6d0], reshape([2, 0, 0, 0, 1, 0], [6, 1])))
    call ok(tdbem_decomposition_integrate(pair, 0, integral))
    call near([integral], [1 / (4 * pi)], 1d-12, "a weight")
    call ok(tdbem_decomposition_destroy(pair))
  end subroutine

  type(tdbem_operator) function assembled(problem) result(op)
    type(tdbem_problem), intent(in) :: problem
    call ok(tdbem_operator_create(problem, op))
    call ok(tdbem_operator_set_tolerance(op, 1d-4))
    call ok(tdbem_operator_assemble(op))
  end function

  subroutine test_matrices()
    type(tdbem_problem) :: problem
    type(tdbem_operator) :: op
    integer(selected_int_kind(18)) :: bytes, nonzeros
    integer :: last_lag, lag, entries, total, starts(49), rows(48 * 48)
    double precision :: values(48 * 48)
    problem = sphere_problem()
    call ok(tdbem_operator_create(problem, op))
    call ok(tdbem_operator_set_storage(op, TDBEM_STORAGE_SUITESPARSE))
    call ok(tdbem_operator_set_method(op, TDBEM_METHOD_AUTO))
    call ok(tdbem_operator_set_order(op, 0))
    call ok(tdbem_operator_estimate_memory(op, bytes))
    call ok(tdbem_operator_set_memory_limit(op, bytes / 100))
    call fails(tdbem_operator_assemble(op), TDBEM_ERROR_MEMORY, "")
    call ok(tdbem_operator_set_memory_limit(op, 10 * bytes))
    call ok(tdbem_operator_assemble(op))
    call ok(tdbem_operator_get_count(op, TDBEM_OPERATOR_LAST_LAG, last_lag))
    call ok(tdbem_operator_get_count(op, TDBEM_OPERATOR_NONZEROS, nonzeros))
    total = 0
    entries = 1
    do lag = last_lag, 0, -1
      call ok(tdbem_operator_get_matrix_size(op, lag, entries))
      call ok(tdbem_operator_get_matrix(op, lag, starts, rows, values))
      call expect(starts(1) == 1 .and. starts(49) == entries + 1, "column starts count from 1")
      total = total + entries
    end do
    call expect(total == nonzeros, "the lags add up")
    call expect(rows(1) == 1 .and. rows(entries) == 48 .and. values(1) < 0, "A_0's diagonal")
    call ok(tdbem_operator_destroy(op))
    call ok(tdbem_problem_destroy(problem))
  end subroutine

  ! Runs from rest, and destroys the source.
  function solve(op, source) result(density)
    type(tdbem_operator), intent(in) :: op
    type(tdbem_source), intent(inout) :: source
    double precision, allocatable :: density(:, :)
    type(tdbem_solver) :: solver
    call ok(tdbem_solver_create(op, solver))
    call ok(tdbem_solver_add_source(solver, source))
    allocate (density(solver%unknowns, steps))
    call ok(tdbem_solver_run(solver, steps, density))
    call ok(tdbem_solver_destroy(solver))
    call ok(tdbem_source_destroy(source))
  end function

  ! With a point source inside, the total field outside vanishes.
  subroutine test_marching()
    double precision, parameter :: probe(3, 1) = reshape([0, 0, 2], [3, 1])
    type(tdbem_problem) :: problem
    type(tdbem_operator) :: op
    type(tdbem_signal) :: signal
    type(tdbem_source) :: source
    type(tdbem_solver) :: solver
    type(tdbem_field) :: field
    double precision :: density(48, steps), trace(1, steps), part(1, 3), next(48), faces(48, 1)
    integer :: k, first, count
    problem = sphere_problem()
    op = assembled(problem)
    call ok(tdbem_signal_create_gauss(4d0, 0.6d0, signal))
    call ok(tdbem_source_create_point(signal, [0d0, 0d0, 0d0], source))
    call ok(tdbem_solver_create(op, solver))
    call ok(tdbem_solver_add_source(solver, source))
    call fails(tdbem_solver_run(solver, 2, density(:47, :)), TDBEM_ERROR_ARGUMENT, "must be 48")
    call ok(tdbem_solver_run(solver, steps, density))
    call ok(tdbem_solver_resume(solver, 20, density(:, :20)))
    call ok(tdbem_solver_run(solver, 4))
    call ok(tdbem_solver_step(solver, next))
    call ok(tdbem_solver_get_step_count(solver, k))
    call near([next, dble(k)], [density(:, 25), 25d0], 1d-14, "the resumed step")

    call ok(tdbem_field_create_probes(problem, probe, field))
    call ok(tdbem_field_evaluate(field, 1, density, 1, steps, trace))
    call near(trace(1, :), [(-pulse((k - 1) * dt - 2) / (8 * pi), k=1, steps)], 0.05d0, "scattered")
    call ok(tdbem_field_get_window(field, 30, 3, first, count))
    call ok(tdbem_field_evaluate(field, first, density(:, first:first + count - 1), 30, 3, part))
    call near(part(1, :), trace(1, 30:32), 1d-13, "a window")
    call ok(tdbem_field_add_source(field, source))
    call ok(tdbem_field_evaluate(field, 1, density, 31, 1, part))
    call near([part(1, 1) - trace(1, 31)], [1 / (8 * pi)], 1d-12, "the incident peak")
    call ok(tdbem_field_destroy(field))
    call ok(tdbem_field_create_far(problem, probe, field))
    call ok(tdbem_field_evaluate(field, 1, density, 21, 1, part))
    call near(part(:, 1), [-1 / (4 * pi)], 0.05d0, "the far field's peak")
    call ok(tdbem_field_destroy(field))
    call ok(tdbem_field_create_face_means(problem, field))
    call fails(tdbem_field_evaluate(field, 1, density, 1, 1, trace), TDBEM_ERROR_ARGUMENT, "values")
    call ok(tdbem_field_evaluate(field, 1, density, 25, 1, faces))
    call near(faces(:, 1), next, 1d-13, "sample 25 is step 25")

    call ok(tdbem_field_destroy(field))
    call ok(tdbem_solver_destroy(solver))
    call ok(tdbem_source_destroy(source))
    call ok(tdbem_signal_destroy(signal))
    call ok(tdbem_operator_destroy(op))
    call ok(tdbem_problem_destroy(problem))
  end subroutine

  subroutine test_sources(boundary)
    integer, intent(in) :: boundary
    type(tdbem_problem) :: problem
    type(tdbem_operator) :: op
    type(tdbem_signal) :: signal
    type(tdbem_source) :: built_in, own
    double precision, allocatable :: samples(:, :)
    integer :: k
    problem = sphere_problem()
    call ok(tdbem_problem_set_boundary(problem, boundary))
    op = assembled(problem)
    call ok(tdbem_signal_create_gauss(4d0, 0.6d0, signal))
    call ok(tdbem_source_create_plane_wave(signal, [0d0, 0d0, 1d0], built_in))
    call ok(tdbem_source_create_wave_callback(wave_along_z, own))
    call near([solve(op, own)], [solve(op, built_in)], 1d-3, "a wave callback")
    if (boundary == TDBEM_BOUNDARY_HARD) then
      call ok(tdbem_source_create_velocity(signal, [7], built_in))
      call ok(tdbem_source_create_surface_callback(TDBEM_QUANTITY_VELOCITY, first_face_moves, own))
    else
      samples = spread([(pulse(k * dt), k=0, steps)], 1, 48)
      call ok(tdbem_source_create_uniform(signal, built_in))
      call ok(tdbem_source_create_array(TDBEM_QUANTITY_PRESSURE, dt, samples, own))
    end if
    call near([solve(op, own)], [solve(op, built_in)], 1d-3, "data on the surface")
    call ok(tdbem_signal_destroy(signal))
    call ok(tdbem_operator_destroy(op))
    call ok(tdbem_problem_destroy(problem))
  end subroutine
end program
