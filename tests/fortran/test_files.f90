! Files through the module and through the FORTRAN 77 subroutines: each reads what the other wrote.
program test_files
  use, intrinsic :: iso_c_binding, only: c_int64_t
  use checks
  implicit none
  external :: tbmrea, tbmcnt, tbmend, tbtrea, tbtgva, tbtend, tbcnew, tbcsna, tbcapp, tbcfin, &
    tbcend, tbrnew, tbrloa, tbrgde, tbrsrc, tbqend, tbrend, tbvnew, tbvset, tbvget, &
    tbvrun, tbvgrs, tbvgrp, tbvgrn, tbvend, tbenew, tbervi, tbeend, tbigva, tbigna, tbiend

  call test_meshes()
  call test_vibration()
  call test_tables()
  call test_table_reader()
  call test_signals()
  call test_runs()
  call test_driver()
  call test_arrays_for_files()

contains

  subroutine write_lines(path, lines)
    character(*), intent(in) :: path, lines(:)
    integer :: unit
    open (newunit=unit, file=path, status="replace")
    write (unit, "(a)") lines
    close (unit)
  end subroutine

  function first_line(path)
    character(*), intent(in) :: path
    character(80) :: first_line
    integer :: unit
    open (newunit=unit, file=path, status="old")
    read (unit, "(a)") first_line
    close (unit)
  end function

  subroutine test_meshes()
    character(40) :: path
    type(tdbem_mesh_reader) :: reader
    type(tdbem_mesh) :: mesh
    integer(c_int64_t) :: handle
    integer :: count, ierr
    double precision :: values(2)
    path = "two.obj"
    call write_lines(path, [character(9) :: "v 0 0 0", "v 1 0 0", "v 1 1 1", "v 0 1 0", "v 0 0 2", &
                            "g warped", "f 1 2 3 4", "g flat", "f 1 2 5"])
    call tbmrea(path, handle, ierr)
    call ok(ierr)
    call tbmcnt(handle, TDBEM_MESH_FACES, count, ierr)
    call tbmend(handle, ierr)
    call expect(count == 3, "a padded path")

    call ok(tdbem_mesh_reader_create(reader))
    call ok(tdbem_mesh_reader_select_group(reader, "warped  "))
    call ok(tdbem_mesh_reader_set_weld_tolerance(reader, 0d0))
    call ok(tdbem_mesh_reader_set_repair(reader, .false.))
    call ok(tdbem_mesh_reader_read(reader, path, mesh))
    call ok(tdbem_mesh_get_count(mesh, TDBEM_MESH_CORNERS, count))
    call expect(count == 4, "the selected face, as in the file")
    call ok(tdbem_mesh_repair(mesh))
    call write_lines("beta.csv", ["0.25"])
    call ok(tdbem_mesh_read_face_values(mesh, "beta.csv", values))
    call near(values, [0.25d0, 0.25d0], 1d-15, "the halves of a face")
    call ok(tdbem_mesh_destroy(mesh))
    call ok(tdbem_mesh_reader_destroy(reader))
    call fails(tdbem_mesh_read("absent.stl", mesh), TDBEM_ERROR_FILE, "absent.stl")
  end subroutine

  subroutine test_vibration()
    type(tdbem_mesh_reader) :: reader
    type(tdbem_vibration) :: vibration
    integer(c_int64_t) :: old_reader, handle
    integer :: analysis, numbers(3), ierr, i
    double precision :: values(3, 3, 2), flat(18), too_few_nodes(3, 2, 3)
    character(8) :: name
    call write_lines("shapes.vtk", [character(26) :: "# vtk DataFile Version 3.0", "shapes", &
                                    "ASCII", "DATASET POLYDATA", "POINTS 3 float", &
                                    "0 0 0 1 0 0 0 1 0", "POLYGONS 1 4", "3 0 1 2", "POINT_DATA 3", &
                                    "VECTORS first float", "1 2 3 4 5 6 7 8 9", &
                                    "VECTORS second float", "10 11 12 13 14 15 16 17 18"])
    call ok(tdbem_mesh_reader_create(reader))
    call ok(tdbem_mesh_reader_set_analysis(reader, TDBEM_ANALYSIS_MODAL))
    call ok(tdbem_mesh_reader_read_vibration(reader, "shapes.vtk", vibration))
    call ok(tdbem_vibration_get_analysis(vibration, analysis))
    call ok(tdbem_vibration_get_node_numbers(vibration, numbers))
    call expect(analysis == TDBEM_ANALYSIS_OTHER .and. all(numbers == [0, 1, 2]), "VTK's points")
    call ok(tdbem_vibration_get_values(vibration, values))
    call near(values(:, 2, 2), [13d0, 14d0, 15d0], 1d-15, "a node in a frame")
    call fails(tdbem_vibration_get_values(vibration, too_few_nodes), TDBEM_ERROR_ARGUMENT, "values")
    call ok(tdbem_vibration_get_name(vibration, 1, name))
    call expect(name == "first", "frames count from 1")
    call ok(tdbem_vibration_destroy(vibration))
    call ok(tdbem_mesh_reader_destroy(reader))

    call tbenew(old_reader, ierr)
    call tbervi(old_reader, "shapes.vtk", handle, ierr)
    call ok(ierr)
    call tbigva(handle, flat, size(flat), ierr)
    call near(flat, [(dble(i), i=1, 18)], 1d-15, "all frames")
    call tbigna(handle, 2, name, ierr)
    call expect(name == "second", "a padded name")
    call tbiend(handle, ierr)
    call tbeend(old_reader, ierr)
  end subroutine

  subroutine test_tables()
    double precision, parameter :: times(2) = [0d0, 0.1d0]
    double precision, parameter :: traces(2, 2) = reshape([1, 2, 3, 4] / 3d0, [2, 2])
    double precision, parameter :: expected(6) = [times(1), traces(:, 1), times(2), traces(:, 2)]
    type(tdbem_csv_writer) :: writer
    type(tdbem_table) :: table
    integer(c_int64_t) :: handle
    integer :: rows, columns, ierr(8)
    double precision :: values(3, 2)
    call ok(tdbem_csv_writer_create("new.csv", 2, writer))
    call ok(tdbem_csv_writer_set_name(writer, 2, "last"))
    call ok(tdbem_csv_writer_append(writer, times, traces))
    call ok(tdbem_csv_writer_finish(writer))
    call ok(tdbem_csv_writer_destroy(writer))
    call tbtrea("new.csv", 0, handle, ierr(1))
    call tbtgva(handle, values, 6, ierr(2))
    call tbtend(handle, ierr(3))
    call near([values], expected, 1d-16, "the module's table")

    call tbcnew("old.csv", 2, handle, ierr(4))
    call tbcsna(handle, 2, "last", ierr(5))
    call tbcapp(handle, times, 2, traces, 4, ierr(6))
    call tbcfin(handle, ierr(7))
    call tbcend(handle, ierr(8))
    call ok(maxval(ierr))
    call expect(first_line("old.csv") == first_line("new.csv"), "the same names")
    call expect(index(first_line("old.csv"), "t,p1,") == 1, "trace 2 is the last")
    call ok(tdbem_table_read("old.csv", 0, table))
    call ok(tdbem_table_get_shape(table, rows, columns))
    call expect(rows == 2 .and. columns == 3, "the shape")
    values = 0
    call ok(tdbem_table_get_values(table, values))
    call near([values], expected, 1d-16, "the subroutines' table")
    call ok(tdbem_table_destroy(table))
  end subroutine

  subroutine test_table_reader()
    type(tdbem_table_reader) :: reader
    type(tdbem_table) :: table
    type(tdbem_signal) :: signal
    double precision :: values(2, 2), value(1)
    integer :: unit, channel
    logical :: si
    open (newunit=unit, file="scope.csv", status="replace")
    write (unit, "(a)") "t (ms),a,b", "0,1,2", "500,3,4"
    close (unit)
    call ok(tdbem_table_reader_create(reader))
    call ok(tdbem_table_reader_set_si(reader, .true.))
    call ok(tdbem_table_reader_set_channel(reader, 2))
    call ok(tdbem_table_reader_get_si(reader, si))
    call ok(tdbem_table_reader_get_channel(reader, channel))
    call expect(si .and. channel == 2, "the reader's settings")
    call ok(tdbem_table_reader_read(reader, "scope.csv", TDBEM_TABLE_SAMPLES, table))
    call ok(tdbem_table_get_values(table, values))
    call ok(tdbem_table_reader_read_signal(reader, "scope.csv", signal))
    call ok(tdbem_signal_evaluate(signal, [0.25d0], value))
    call near([values, value], [0d0, 2d0, 0.5d0, 4d0, 3d0], 1d-15, "channel 2, in seconds")
    call ok(tdbem_signal_destroy(signal))
    call ok(tdbem_table_destroy(table))
    call ok(tdbem_table_reader_destroy(reader))
  end subroutine

  subroutine test_signals()
    type(tdbem_signal) :: signal
    double precision :: values(2)
    integer :: k
    call ok(tdbem_wav_write("tone.wav", 1d-3, reshape([(sin(0.1d0 * k), k=0, 99)], [1, 100]), 0, &
                            2d0))
    call ok(tdbem_signal_read("tone.wav", signal))
    call ok(tdbem_signal_evaluate(signal, [0.02d0], values(1:1)))
    call ok(tdbem_signal_destroy(signal))
    call ok(tdbem_signal_parse("gauss:1,2", signal))
    call ok(tdbem_signal_evaluate(signal, [3d0], values(2:2)))
    call ok(tdbem_signal_destroy(signal))
    call near(values, [sin(2d0) / 2, exp(-1d0)], 1d-6, "signals")
  end subroutine

  subroutine test_runs()
    double precision, parameter :: plane(3, 3) = reshape([2, 0, 0, 3, 0, 0, 2, 1, 0], [3, 3])
    type(tdbem_mesh) :: mesh
    type(tdbem_problem) :: problem
    type(tdbem_run) :: run
    type(tdbem_source) :: source
    type(tdbem_field) :: field
    type(tdbem_operator) :: op
    integer(c_int64_t) :: handle, old_source
    integer :: k, ierr(6)
    double precision :: density(48, 4), stored(48, 2), mean(1, 2)
    density = spread([1d0, 2d0, 3d0, 4d0], 1, 48)
    call ok(tdbem_mesh_read("sphere:0", mesh))
    call ok(tdbem_problem_create(mesh, problem))
    call ok(tdbem_run_create(run))
    call ok(tdbem_run_set_problem(run, problem))
    call ok(tdbem_run_set_integration(run, TDBEM_METHOD_AUTO, 1d-4, 0))
    call ok(tdbem_run_add_source(run, TDBEM_SOURCE_POINT, [0d0, 0d0, 3d0], "paper"))
    call ok(tdbem_run_add_sampled_source(run, TDBEM_SOURCE_UNIFORM, [double precision ::], &
                                         [0d0, 1d0, 2d0], [0d0, 1d0, 0d0]))
    call ok(tdbem_run_set_frames(run, 2))
    call ok(tdbem_run_set_plane(run, plane, 2, 2, TDBEM_FIELD_TOTAL))
    call ok(tdbem_run_start(run, "saved", TDBEM_START_OVERWRITE))
    call ok(tdbem_run_append(run, -density))
    call ok(tdbem_run_rewind(run))
    call ok(tdbem_run_append(run, density))
    call ok(tdbem_run_checkpoint(run))
    call ok(tdbem_run_finish(run, 4))
    call ok(tdbem_run_destroy(run))
    call ok(tdbem_problem_destroy(problem))

    call tbrnew(handle, ierr(1))
    call tbrloa(handle, "saved ", ierr(2))
    call tbrgde(handle, 3, 2, stored, 96, ierr(3))
    call tbrsrc(handle, 2, old_source, ierr(4))
    call tbqend(old_source, ierr(5))
    call tbrend(handle, ierr(6))
    call ok(maxval(ierr))
    call near([stored], [density(:, 3:)], 1d-16, "steps 3 and 4")

    call ok(tdbem_run_create(run))
    call ok(tdbem_run_load(run, "saved"))
    call ok(tdbem_run_get_count(run, TDBEM_RUN_SOURCES, k))
    call ok(tdbem_run_create_source(run, k, source))
    call ok(tdbem_run_create_problem(run, problem))
    call ok(tdbem_field_create_surface_mean(problem, field))
    call ok(tdbem_run_get_density(run, 1, 2, stored))
    call ok(tdbem_run_evaluate(run, field, 2, 2, mean))
    call near([stored(48, :), mean], [1d0, 2d0, 2d0, 3d0], 1d-14, "steps and samples")
    call ok(tdbem_run_write_view(run, "saved"))

    call ok(tdbem_operator_create(problem, op))
    call ok(tdbem_operator_assemble(op))
    call ok(tdbem_operator_write_matrix(op, 0, " "))
    call ok(tdbem_operator_write_matrix(op, 0, "saved/A_0.mtx"))
    call expect(index(first_line("saved/A_0.mtx"), "%%MatrixMarket") == 1, "a matrix file")
    call ok(tdbem_operator_destroy(op))
    call ok(tdbem_field_destroy(field))
    call ok(tdbem_source_destroy(source))
    call ok(tdbem_problem_destroy(problem))
    call ok(tdbem_run_destroy(run))
    call ok(tdbem_mesh_destroy(mesh))
  end subroutine

  ! The module and the subroutines give what the driver wrote.
  subroutine test_arrays_for_files()
    double precision, parameter :: sheet(2, 2) = reshape([0.05d0, 0.3d0, 0.2d0, 0.5d0], [2, 2])
    double precision, parameter :: point(3, 1) = reshape([0d0, 0d0, 2d0], [3, 1])
    character(*), parameter :: options(2, 7) = reshape([character(10) :: "mesh", "sphere:0", &
      "plane-wave", "0,0,1", "signal", "gauss:6,2", "steps", "50", "field", "total", &
      "out", "lined", "overwrite", "true"], [2, 7])
    character(*), parameter :: files(2) = ["lined/probes.csv   ", "lined/far_field.csv"]
    type(tdbem_driver) :: driver
    type(tdbem_run) :: run
    type(tdbem_table) :: table
    integer :: k, ierr(3)
    double precision :: traces(2, 51, 2), one(1, 51), old(51)
    call ok(tdbem_driver_create(driver))
    do k = 1, size(options, 2)
      call ok(tdbem_driver_set_option(driver, options(1, k), options(2, k)))
    end do
    call ok(tdbem_driver_set_numbers(driver, "probes", [point]))
    call ok(tdbem_driver_set_numbers(driver, "far-field", [point]))
    call fails(tdbem_driver_add_material(driver, "all", TDBEM_TABLE_IMPEDANCE, sheet), &
               TDBEM_ERROR_ARGUMENT, "must be 3")
    call tbvmat(driver%pointer, "all ", TDBEM_TABLE_ABSORPTION, sheet / 2, 4, ierr(1))
    call ok(tdbem_driver_add_material(driver, "all", TDBEM_TABLE_ABSORPTION, sheet))
    call ok(tdbem_driver_run(driver, TDBEM_TASK_SOLVE))
    call ok(tdbem_driver_destroy(driver))
    call expect(index(first_line("lined/materials.csv"), "material") == 1, "a material")
    do k = 1, 2
      call ok(tdbem_table_read(files(k), 2, table))
      call ok(tdbem_table_get_values(table, traces(:, :, k)))
      call ok(tdbem_table_destroy(table))
    end do

    call ok(tdbem_run_create(run))
    call ok(tdbem_run_load(run, "lined"))
    call ok(tdbem_run_evaluate_probes(run, point, TDBEM_FIELD_TOTAL, one))
    call tbrprb(run%pointer, point, 3, TDBEM_FIELD_TOTAL, old, 51, ierr(2))
    call near([one, old], [traces(2, :, 1), traces(2, :, 1)], 1d-12, "a probe")
    call ok(tdbem_run_evaluate_far(run, point, one))
    call tbrfar(run%pointer, point, 3, old, 51, ierr(3))
    call near([one, old], [traces(2, :, 2), traces(2, :, 2)], 1d-12, "a far field")
    call ok(maxval(ierr))
    call fails(tdbem_run_evaluate_far(run, point, traces(:, :, 1)), TDBEM_ERROR_ARGUMENT, "must be 1")
    call ok(tdbem_run_destroy(run))
  end subroutine

  ! The module solves, and the subroutines evaluate what it saved.
  subroutine test_driver()
    type(tdbem_driver) :: driver
    type(tdbem_mesh) :: mesh
    integer(c_int64_t) :: handle
    integer :: ierr(10), bytes
    character(2000) :: text
    double precision :: number
    call ok(tdbem_mesh_read("sphere:0", mesh))
    call ok(tdbem_driver_create(driver))
    call ok(tdbem_driver_set_mesh(driver, mesh))
    call ok(tdbem_driver_set_option(driver, "boundary ", "hard  "))
    call ok(tdbem_driver_add_option(driver, "velocity", "all"))
    call ok(tdbem_driver_set_option(driver, "signal", "gauss:4,0.6"))
    call ok(tdbem_driver_set_numbers(driver, "dt", [0.25d0]))
    call ok(tdbem_driver_set_option(driver, "duration", "3"))
    call fails(tdbem_driver_check(driver, TDBEM_TASK_SOLVE), TDBEM_ERROR_ARGUMENT, "out")
    call ok(tdbem_driver_set_option(driver, "out", "driven"))
    call ok(tdbem_driver_set_option(driver, "overwrite", "true"))
    call ok(tdbem_driver_get_option(driver, "dt", text))
    call expect(text == "0.25", "an option")
    call ok(tdbem_driver_run(driver, TDBEM_TASK_SOLVE))
    call ok(tdbem_driver_get_report_size(driver, bytes))
    call ok(tdbem_driver_get_report(driver, text))
    call expect(len_trim(text) == bytes - 1 .and. index(text, '"steps": 12,') > 0, "a report")
    call ok(tdbem_driver_destroy(driver))
    call ok(tdbem_mesh_destroy(mesh))

    call write_lines("point.csv", ["0,0,2"])
    call tbvnew(handle, ierr(1))
    call tbvset(handle, "run ", "driven  ", ierr(2))
    call tbvset(handle, "out", "driven", ierr(3))
    call tbvset(handle, "probes", "point.csv", ierr(4))
    call tbvrun(handle, TDBEM_TASK_EVALUATE, ierr(5))
    call tbvgrn(handle, "steps", number, ierr(6))
    call tbvgrs(handle, bytes, ierr(7))
    call tbvgrp(handle, text, ierr(8))
    call expect(len_trim(text) == bytes - 1 .and. nint(number) == 12, "the same steps")
    call tbvget(handle, "run", text, ierr(9))
    call tbvend(handle, ierr(10))
    call ok(maxval(ierr))
    call expect(text == "driven", "a padded option")
    call expect(first_line("driven/probes.csv") == "t,p1", "the traces")
  end subroutine
end program
