"""Structures' results: every value must be the known motion at its own vertex."""
import re
import subprocess

import meshio
import numpy as np
import pytest

from cube import QUADS, TETRAHEDRA
from reading import ERROR_FORMAT, Refused, read_mesh, read_vibration
from result_samples import (AXES, FRD_TYPES, ORIGIN, XYZ, Frd, along_local_axes, by_grid,
                            collection, complex_motion, legacy_shapes, motion, nastran_deck,
                            nodal_data, number_of, punch_block, punch_mode, punch_series, seeds,
                            system_18, system_2420, universal_cube, with_midside_nodes, xml_shapes)
from vtk_samples import HEAD

MODAL, TRANSIENT, HARMONIC, OTHER = 1, 2, 3, 4
U = [motion(XYZ, i) for i in range(3)]
Z = [complex_motion(XYZ, i) for i in range(2)]


def assert_motion(read, analysis, abscissae, field=motion, factor=1, area=6):
    assert read.analysis == analysis
    np.testing.assert_allclose(read.abscissae, abscissae, rtol=1e-5)
    expected = [factor * field(read.mesh.xyz, i) for i in range(len(abscissae))]
    np.testing.assert_allclose(read.values, expected, atol=1e-4)
    assert sorted({corner for face in read.mesh.faces for corner in face}) == list(
        range(len(read.numbers)))
    assert area_of(read.mesh) == pytest.approx(area)


def area_of(mesh):
    return sum(np.linalg.norm(np.cross(face, np.roll(face, -1, 0)).sum(0)) / 2
               for face in map(np.array, mesh.polygons()))


def assert_refused(words, *arguments, **settings):
    with pytest.raises(Refused, match=words) as refusal:
        read_vibration(*arguments, **settings)
    assert refusal.value.status == ERROR_FORMAT


@pytest.mark.parametrize("coding", range(4))
@pytest.mark.parametrize("kind", FRD_TYPES)
def test_frd_has_every_element_in_every_coding(saved, kind, coding):
    frd = Frd(kind, coding).modes()
    path = saved("cube.frd", frd.file())
    read = read_vibration(path)
    assert_motion(read, MODAL, [100, 200])
    assert (read.names, read.masses.tolist()) == (["mode 1", "mode 2"], [2.5, 2.5])
    on_surface = [i for i, point in enumerate(frd.xyz) if {0, 1} & set(point)]
    assert read.numbers.tolist() == sorted(map(number_of, on_surface))
    assert (read.mesh.volume(), read.mesh.notes) == (pytest.approx(1), "")
    mesh = read_mesh(path, repair=True)
    assert (len(mesh.xyz), mesh.closed, mesh.names) == (8, True, {1: "STEEL"})


def test_analysis_is_the_last_or_the_chosen_one(saved):
    path = saved("steps", Frd().modes().transient().file())
    assert_motion(read_vibration(path), TRANSIENT, [0.25, 0.5, 0.75])
    assert_motion(read_vibration(path, MODAL), MODAL, [100, 200])
    assert_motion(read_vibration(path, load_case=1), MODAL, [100, 200])
    assert_refused("no harmonic results, only mode shapes and transient results", path, HARMONIC)
    assert_refused("no load case 5, only 1 and 2", path, load_case=5)
    static = saved("static.frd", Frd().block("DISP", U[0], 0, 1).file())
    assert_motion(read_vibration(static, MODAL), OTHER, [np.nan])
    assert_refused("no transient results, only shapes that are static", static, TRANSIENT)
    assert_refused("holds no displacements", saved("mesh.frd", Frd().file()))
    assert_refused("holds no displacements", saved("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3"))


@pytest.mark.parametrize("names, quantity, factor", [
    (["DISP", "VELO", "ACCE"], 1, 2), (["ACCE", "DISP"], 0, 2), (["ACCE"], 2, 1)])
def test_velocity_comes_before_displacement(saved, names, quantity, factor):
    read = read_vibration(saved("a.frd", Frd().transient(names).file()))
    assert_motion(read, TRANSIENT, [0.25, 0.5, 0.75], factor=factor)
    assert (read.quantity, read.names[0]) == (quantity, "time 0.25")


def test_velocity_at_a_few_nodes_yields_to_displacement(saved):
    frd = Frd().transient().block("VELO", U[0][:2], 1, 0.75, 2)
    assert read_vibration(saved("a.frd", frd.file())).quantity == 0


@pytest.mark.parametrize("names", ["DISP DISPI", "PDISP", "DISP VELO DISPI VELO PDISP"])
def test_frd_steady_state_is_harmonic(saved, names):
    read = read_vibration(saved("a.frd", Frd().modes().harmonic(names.split()).file()))
    assert_motion(read, HARMONIC, [50, 100], complex_motion)
    assert read.quantity == 0 and np.isnan(read.masses).all()


def test_steps_are_joined_if_they_continue_one_another(saved):
    joined = read_vibration(saved("a.frd", Frd().transient().transient(step=3, start=4).file()))
    assert (joined.abscissae.tolist(), joined.mesh.notes) == ([i / 4 for i in range(1, 7)], "")
    touching = Frd().transient().block("DISP", U[2], 1, 0.75, 3).block("DISP", U[0], 1, 1, 3)
    assert len(read_vibration(saved("a.frd", touching.file())).names) == 4
    again = Frd().block("DISP", U[1], 1, 1, 1).block("DISP", U[0], 1, 1, 2)
    assert_motion(read_vibration(saved("a.frd", again.file())), TRANSIENT, [1])
    path = saved("b.frd", Frd().transient().transient(["ACCE", "DISP"], step=3).file())
    assert_motion(read_vibration(path), TRANSIENT, [0.25, 0.5, 0.75], factor=2)
    assert "of the load cases 2 and 3, only the last" in read_vibration(path).mesh.notes
    assert_motion(read_vibration(path, load_case=2), TRANSIENT, [0.25, 0.5, 0.75])


def test_repeated_frame_must_be_the_same(saved):
    same = Frd().transient().block("DISP", U[2], 1, 0.75, 2)
    assert_motion(read_vibration(saved("a.frd", same.file())), TRANSIENT, [0.25, 0.5, 0.75])
    assert_refused("two different results for 'time 0.75'",
                   saved("a.frd", same.block("DISP", U[1], 1, 0.75, 2).file()))


def test_frd_from_windows_has_wider_numbers(saved):
    text = b"\r\n".join(re.sub(rb" ?(-?\d\.\d{5}E[+-])(\d\d)", rb"\g<1>0\2", line)
                        for line in Frd().modes().file().split(b"\n"))
    assert b"E+000-2.50000E-001" in text
    assert_motion(read_vibration(saved("a.frd", text)), MODAL, [100, 200])


@pytest.mark.parametrize("content, words", [
    (Frd().block("DISP", U[0][:7], 2, 1, mode=3).file(),
     rf"node {number_of(7)} at \(0, 1, 1\) has no displacement in 'mode 3'"),
    (Frd(coding=2).block("DISP", U[0] * np.nan, 2, 1).file(), "has no finite displacement"),
    (Frd().harmonic().block("DISP", U[0], 1, 150, 3).out, "DISPI is missing at the frequency 150"),
    (Frd().harmonic(["DISPI"]).file(), "DISPI follows no DISP"),
    (Frd().modes().file()[:-200], "cut off"),
    (Frd(coding=3).modes().file()[:-200], "cut off"),
    (Frd().file().replace(b"    9    0", b"   13    0"), "line 15: element 1 has the unknown type"),
    (Frd(coding=2).file().replace(b"        8  ", b"999999999  "), "promises 999999999 records"),
    (b"20 85.5 10\n40 88 5\n", "a record of CalculiX's results")])
def test_bad_frd_is_refused(saved, content, words):
    assert_refused(words, saved("bad.frd", content))


@pytest.mark.parametrize("number", [55, 2414])
def test_universal_file_has_each_analysis(saved, number):
    def read(frames, analysis, abscissae, result=8):
        data = "".join(nodal_data(number, frame, analysis, at, result, mode=i + 3)
                       for i, (frame, at) in enumerate(zip(frames, abscissae)))
        forces = nodal_data(number, U[0], 1, 0.0, result=9)
        return read_vibration(saved("a.unv", data + universal_cube(old=number == 55) + forces))

    modes = read(U, 2, [30.0, 10.0, 20.0], result=0)
    assert_motion(modes, MODAL, [30, 10, 20])
    assert (modes.names[0], modes.masses[0], modes.mesh.notes) == ("mode 3", 2.5, "")
    series = read(U[::-1], 4, [3.0, 2.0, 1.0], result=12)
    assert_motion(series, TRANSIENT, [1, 2, 3])
    assert series.quantity == 2
    assert_motion(read(Z, 5, [5.0, 6.0], result=11), HARMONIC, [5, 6], complex_motion)
    poles = read([Z[0], Z[1].conj()], 3, [-1 + 20j * np.pi, -2 - 40j * np.pi])
    assert_motion(poles, MODAL, [10, 20], complex_motion)
    assert np.isnan(poles.masses).all()
    assert_motion(read(U[:1], 1, [0.0]), OTHER, [np.nan])


def test_measured_shapes_need_a_surface(saved):
    nodes = universal_cube().split("    -1\n  2412")[0]
    assert_refused("8 nodes but no shells", saved("a.uff", nodes + nodal_data(55, U[0], 2, 1.0)))


def test_only_dataset_55_may_leave_out_zeros(saved):
    read = read_vibration(saved("a.unv", universal_cube() + nodal_data(55, U[0][:6], 2, 1.0)))
    assert "2 of the 8 nodes have no value" in read.mesh.notes
    assert np.count_nonzero(read.values[0].any(axis=1)) == 6
    assert_refused("has no displacement",
                   saved("a.unv", universal_cube() + nodal_data(2414, U[0][:6], 2, 1.0)))


@pytest.mark.parametrize("kind", "RC")
@pytest.mark.parametrize("system", [system_18, system_2420])
def test_universal_displacement_system_is_applied(saved, system, kind):
    data = nodal_data(55, along_local_axes(Z[0], kind), 5, 7.0)
    read = read_vibration(saved("a.uff", universal_cube(4) + data + system(4, kind)))
    assert_motion(read, HARMONIC, [7], complex_motion)
    assert "8 nodes are taken along the axes" in read.mesh.notes


@pytest.mark.parametrize("systems, words", [
    ("", "the file does not define"), (system_2420(4, "S"), "is spherical"),
    (system_2420(4, "R", 2 * AXES), "has no three perpendicular axes"),
    (system_2420(4, "R") + system_2420(4, "C"), "is defined twice")])
def test_universal_displacement_system_is_refused_by_name(saved, systems, words):
    path = saved("a.uff", systems + universal_cube(4) + nodal_data(55, U[0], 2, 7.0))
    assert_refused("in the coordinate system 4, which " + words, path)
    assert len(read_mesh(path).faces) == 6


@pytest.mark.parametrize("sort", [1, 2])
@pytest.mark.parametrize("form", ["REAL", "REAL-IMAGINARY", "MAGNITUDE-PHASE"])
def test_punch_file_in_either_sort(saved, form, sort):
    saved("job.dat", nastran_deck())
    frames, analysis, field = (U[:2], TRANSIENT, motion) if form == "REAL" else (
        Z, HARMONIC, complex_motion)
    blocks = [punch_series(factor * np.array(frames), [0.5, 2.0], form, sort, heading, subcase)
              for heading, subcase, factor in [
                  ("$DISPLACEMENTS", 1, 5), ("$VELOCITY", 1, 1), ("$VELOCITY", 2, 3),
                  ("$SPCF", 2, 7), ("$VELOCITY (SOLUTION SET)", 2, 9)]]
    path = saved("job.pch", "".join(blocks))
    assert_motion(read_vibration(path, load_case=1), analysis, [0.5, 2], field)
    last = read_vibration(path)
    assert_motion(last, analysis, [0.5, 2], field, factor=3)
    assert last.quantity == 1 and "load cases 1 and 2" in last.mesh.notes


@pytest.mark.parametrize("system, kind", enumerate("RCS", 1))
def test_punched_modes_are_along_the_grids_own_axes(saved, system, kind):
    xyz, cells = with_midside_nodes(*FRD_TYPES[4])
    scalar = f"{5000:10}       S{1:18.6E}{0:18.6E}{0:18.6E}\n-CONT-  0. 0. 0.\n"
    path = saved("job.pch", "".join(
        punch_mode(along_local_axes(motion(xyz, i), kind, xyz), 10 + i, i + 4) + scalar
        for i in range(2)) + "DMIG    KAAX           0       6       2       0\n")
    for deck in (nastran_deck(system, "GRID,900,,0.,0.,0.,77\n", xyz, cells, "CHEXA"),
                 nastran_deck("", f"GRDSET,,,,,,{system}\n", xyz, cells, "CHEXA")):
        read = read_vibration(path, deck=saved("model.bdf", deck))
        assert_motion(read, MODAL, [10, 11])
        assert (read.names, len(read.numbers), read.mesh.notes) == (["mode 4", "mode 5"], 20, "")


def test_punched_complex_mode(saved):
    saved("job.bdf", nastran_deck())
    place = f"$EIGENVALUE = ({-1:15.7E},{20 * np.pi:15.7E}) MODE =     1"
    path = saved("job.pch", punch_block("$EIGENVECTOR", "REAL-IMAGINARY", [place], by_grid(Z[0])))
    assert_motion(read_vibration(path), MODAL, [10], complex_motion)


def test_element_may_lack_some_midside_nodes(saved):
    xyz, cells = with_midside_nodes(QUADS, "01 12")
    saved("job.bdf", nastran_deck(xyz=xyz, cells=cells, card="CQUAD8"))
    read = read_vibration(saved("job.pch", punch_mode(motion(xyz))))
    assert_motion(read, MODAL, [100])
    assert (len(read.numbers), read.mesh.volume()) == (len(xyz), pytest.approx(1))


def test_grid_on_the_axis_has_the_azimuth_zero(saved):
    xyz = XYZ + ORIGIN + AXES[2]
    values = along_local_axes(motion(xyz), "C", xyz)
    values[0] = AXES @ motion(xyz[0])
    saved("job.bdf", nastran_deck(2, xyz=xyz))
    read = read_vibration(saved("job.pch", punch_mode(values)))
    assert_motion(read, MODAL, [100])
    assert re.search("node 7 at .* is on the axis of the coordinate system 2", read.mesh.notes)


def test_punch_file_is_a_mesh_through_its_deck(saved):
    path = saved("job.out", punch_mode(U[0][:7]))
    assert_refused(r"its deck must be beside it as .*job\.bdf", path)
    with pytest.raises(Refused, match="cannot find the Nastran deck nowhere.bdf"):
        read_vibration(path, deck="nowhere.bdf")
    saved("job.bdf", nastran_deck(cells=[*QUADS[1:], QUADS[0]]))
    assert len(read_mesh(path).faces) == 6
    assert_refused(f"job.out: node {number_of(7)} .* has no displacement", path)
    assert_motion(read_vibration(path, groups=["2"]), MODAL, [100], area=1)
    echo = saved("echo.pch", nastran_deck() + punch_mode(U[0]))
    assert_motion(read_vibration(echo), MODAL, [100])


@pytest.mark.parametrize("punch, deck, words", [
    (punch_mode(U[0])[:-81], nastran_deck(), "cut off: expected -CONT-"),
    (punch_mode(U[0]) + punch_mode(U[1]), nastran_deck(), "more than one displacement"),
    (punch_mode(U[0]).replace("$REAL", "$ODD"), nastran_deck(), "line 5: expected .REAL"),
    (punch_mode(U[0]), nastran_deck(8), "system 8, which is not defined"),
    (punch_mode(U[0]), nastran_deck(-1), "marks a fluid"),
    (punch_mode(U[0]), nastran_deck(8, "CORD2R,8,8\n"), "which cannot be read: .*circle"),
    (punch_mode(U[0]), nastran_deck(more="BEGIN SUPER=1\n" + nastran_deck().split("BULK")[1]),
     "superelements")])
def test_bad_punch_file_is_refused(saved, punch, deck, words):
    saved("job.bdf", deck)
    assert_refused(words, saved("job.pch", punch))


@pytest.mark.parametrize("binary", [False, True])
def test_legacy_vtk_has_three_kinds_of_point_vectors(saved, binary):
    read = read_vibration(saved("a.vtk", legacy_shapes(binary)), MODAL)
    assert_motion(read, OTHER, [np.nan] * 3)
    assert read.names == ["first mode", "second", "third"]


def test_pieces_share_their_arrays_but_not_their_nodes(saved):
    read = read_vibration(saved("a.vtu", xml_shapes({"b": U[0], "a": U[1]}, "raw", "ZLib")))
    assert_motion(read, OTHER, [np.nan] * 2)
    assert read.names == ["b", "a"] and len(read.numbers) > 8


def test_structured_grid_keeps_its_points_values(saved):
    xyz = np.mgrid[0:1:5j, 0:1:4j, 0:1:3j].reshape(3, -1).T[:, ::-1]
    text = (HEAD.format(3.0, "grid", "ASCII", "STRUCTURED_POINTS")
            + f"DIMENSIONS 3 4 5\nORIGIN 0 0 0\nSPACING 0.5 {1 / 3} 0.25\nPOINT_DATA 60\n"
            + "VECTORS u double\n" + " ".join(map(str, motion(xyz).flat)) + "\n")
    read = read_vibration(saved("a.vtk", text))
    assert_motion(read, OTHER, [np.nan])
    assert len(read.numbers) == 60 - 6
    assert_refused("has 59 vectors for 60 points", saved("a.vtk", text.replace("A 60", "A 59")))


@pytest.fixture(scope="module")
def meshed_boxes(tmp_path_factory):
    """Gmsh's hexahedra of second order, with and without their sides' centres."""
    folder = tmp_path_factory.mktemp("boxes")
    for incomplete, name in enumerate(["full", "box"]):
        (folder / "box.geo").write_text("""
            Point(1) = {0, 0, 0}; Extrude {1, 0, 0} { Point{1}; Layers{2}; }
            Extrude {0, 1, 0} { Curve{1}; Layers{2}; Recombine; }
            Extrude {0, 0, 1} { Surface{:}; Layers{2}; Recombine; }
            Physical Volume(1) = {1}; Mesh.SecondOrderIncomplete = %d; Mesh 3; SetOrder 2;
            Save "%s.msh"; Save "box.unv";
            """ % (incomplete, name))
        subprocess.run(["gmsh", "box.geo", "-v", "2", "-"], cwd=folder, check=True, timeout=300)
    return folder


@pytest.mark.parametrize("ending", ["vtk", "vtu"])
@pytest.mark.parametrize("name, nodes, faces", [("full", 98, 96), ("box", 74, 120)])
def test_arrays_that_meshio_writes(meshed_boxes, tmp_path, name, nodes, faces, ending):
    box = meshio.read(meshed_boxes / f"{name}.msh")
    path = tmp_path / f"a.{ending}"
    meshio.write(path, meshio.Mesh(box.points, box.cells, {"u": motion(box.points)}))
    read = read_vibration(path)
    assert_motion(read, OTHER, [np.nan])
    assert (len(read.numbers), len(read.mesh.faces)) == (nodes, faces)
    assert read.mesh.volume() == pytest.approx(1)


def test_universal_file_that_gmsh_writes(meshed_boxes, saved):
    text = (meshed_boxes / "box.unv").read_text()
    nodes = np.array(text.split("2411")[1].split("    -1\n")[0].replace("D", "E").split(),
                     float).reshape(-1, 7)
    data = nodal_data(2414, motion(nodes[:, 4:]), 2, 5.0, numbers=nodes[:, 0].astype(int))
    read = read_vibration(saved("a.unv", text + data))
    assert_motion(read, MODAL, [5])
    assert (len(read.numbers), read.mesh.notes) == (74, "")


def test_collection_is_a_transient_series(saved):
    def series(*arrays, **last):
        for i, own in enumerate(arrays):
            saved(f"steps/{i}.vtu", xml_shapes(own, **(last if i == len(arrays) - 1 else {})))
        return saved("a.pvd", collection(*((i / 2, f"steps/{i}.vtu")
                                           for i in reversed(range(len(arrays))))))

    path = series(*({"force": 2 * u, "Displacement": 3 * u, "Velocity": u} for u in U))
    read = read_vibration(path)
    assert_motion(read, TRANSIENT, [0, 0.5, 1])
    assert (read.quantity, read.mesh.notes, len(read_mesh(path).faces)) == (1, "", 12)
    assert "'w' is taken to be the displacement" in read_vibration(series({"w": U[0]})).mesh.notes
    assert_refused("is called displacement", series({"a": U[0], "b": U[1]}))
    assert_refused("1.vtu: the array 'disp' is missing", series({"disp": U[0]}, {"a": U[1]}))
    assert_refused("1.vtu: its cells differ",
                   series({"disp": U[0]}, {"disp": U[1]}, cells=TETRAHEDRA[::-1]))
    assert_refused("several data sets", saved("a.pvd", collection((1, "a"), (1, "b"))))
    assert_refused("cannot find the data set 'b'", saved("a.pvd", collection((1, "b"))))
    assert_refused("of type 'Collection'", saved("a.pvd", collection((1, "a.pvd"))))


def test_frames_that_omit_their_zeros_are_limited(saved):
    grid = "".join(f"{i} 0 0 0 {i % 100} {i // 100} 0\n" for i in range(1, 10002))
    faces = "".join(f"{i} 91 1 1 7 3\n{i} {i + 1} {i + 2}\n" for i in range(1, 10000))
    mesh = f"    -1\n    15\n{grid}    -1\n    -1\n  2412\n{faces}    -1\n"
    path = saved("a.unv", mesh + 5000 * nodal_data(55, U[0][:0], 2, 1.0))
    assert_refused("5000 frames on 10001 nodes are past the limit", path)


@pytest.mark.parametrize("name", seeds())
def test_fuzzer_begins_with_files_that_are_read(saved, name):
    content = seeds()[name]
    if name.endswith(("pch", "pvd")):
        content, other = content.split(b"\f")
        for needed in (name.replace("pch", "bdf"), "a.vtu", "b.vtu"):
            saved(needed, other)
    assert read_vibration(saved(name, content)).values.any()
