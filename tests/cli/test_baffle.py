"""Recesses in a baffle, beside the flanged pipe and beside what mirrors give."""

import numpy as np
import pytest

import acoustics
import fluids
import scenes
from command import assert_close, refusal, report, table, tdbem
from loudspeakers import write_groups

PIT = "--baffle z=0 --velocity piston --accuracy none"
PULSE = "--dt 0.08 --steps 150 --signal ricker:5,0.25 --probes places.csv --field total --frames 1"


@pytest.fixture(autouse=True)
def with_points(in_empty_folder):
    np.savetxt("up.csv", [[0, 0, 1]], delimiter=",")
    np.savetxt("places.csv", [[0.3, 0.2, 1], [0.1, 0.05, -0.2], [0.2, 0.1, 0], [1.5, 1, 0]],
               delimiter=",")


def pit(low=(-0.3, -0.3, -0.4), high=(0.3, 0.3, 0), is_open=True):
    faces = scenes.triangles(scenes.box(low, high, 0.15))
    return [face for face in faces if not (is_open and np.allclose(face[:, 2], high[2]))]


def write(path, faces, floor=-0.4):
    scenes.write_obj(path, faces, lambda centre: "piston" if np.isclose(centre[2], floor)
                     and abs(centre[:2]).max() < 0.3 else "wall")


def traces(line):
    summary = report(f"solve {line} {PULSE} --out out --overwrite")
    return table("out/probes.csv")[:, 1:], " ".join(summary["warnings"])


@pytest.mark.parametrize("solver", ["direct", "marching"])
def test_a_pit_rings_as_the_flanged_pipe_does(solver):
    fluids.write_pit("pit.obj", 0.4, 1, 16, 5)
    summary = report(f"response pit.obj {PIT} --crease-angle 30 --band 0.1,0.3 --dt 0.04 "
                     f"--frequencies 0.17:0.21:0.001 --far-field up.csv --solver {solver} --out o")
    frequencies, ((far,),) = acoustics.spectra("o/far_response.csv")
    expected = fluids.pit_on_axis(frequencies, 0.4, 1)
    assert abs(abs(far).argmax() - abs(expected).argmax()) <= 1
    assert abs(far).max() == pytest.approx(abs(expected).max(), 0.02)
    assert summary["mouth_faces"] > 16 and summary["mirrors"][0]["kind"] == "baffle"


def test_the_reference_is_a_baffled_piston_without_depth():
    frequencies = np.array([0.2, 0.7])
    assert np.allclose(fluids.pit_on_axis(frequencies, 1, 1e-7), 1j * np.pi * frequencies, 1e-4)


def test_a_mesh_that_is_not_sunk_has_the_field_of_a_mirror():
    write("block.obj", pit((-0.3, -0.3, 0), (0.3, 0.3, 0.4), False))
    np.savetxt("places.csv", [[0.3, 0.2, 1]], delimiter=",")
    line = "block.obj --plane-wave 0.6,0,-0.8"
    assert np.array_equal(traces(f"{line} --baffle z=0")[0],
                          traces(f"{line} --boundary hard --mirror z=0")[0])


@pytest.mark.parametrize("source", ["--velocity piston", "--point-source 0,0,-0.1",
                                    "--plane-wave 0,0,-1"])
def test_a_flange_a_cabinet_and_symmetry_change_nothing(source):
    write("pit.obj", pit())
    expected, _ = traces(f"pit.obj --baffle z=0 {source}")
    cabinet = [face for face in pit((-0.6, -0.6, -0.6), (0.6, 0.6, 0), False)
               if face[:, 2].min() < 0 or abs(face[:, :2].mean(axis=0)).max() > 0.3]
    write("cabinet.obj", pit() + cabinet)
    actual, warnings = traces(f"cabinet.obj --baffle z=0 {source}")
    assert "that the baffle buries" in warnings
    assert_close(actual, expected, 0.01)
    write("quarter.obj", [face for face in pit() if face[:, :2].min() > -1e-9])
    actual, _ = traces(f"quarter.obj --baffle z=0 --mirror x=0 --mirror y=0 {source}")
    assert_close(actual, expected * (1 if "velocity" in source else 4), 0.02)


@pytest.mark.parametrize("solver", ["direct", "marching"])
@pytest.mark.parametrize("parts", ["plug", "lid", "drop"])
def test_a_source_and_a_probe_change_places_through_the_mouth(solver, parts):
    """A plug rises through the mouth, a lid covers a half of it, or a drop lies in the pit."""
    points, triangles = fluids.ball(2)
    extra = {"plug": scenes.triangles(scenes.box((-0.2, -0.1, -0.2), (-0.05, 0.1, 0.25), 0.15)),
             "lid": scenes.rectangle((-0.3, -0.3, 0), (0.3, 0, 0), (0, 0.6, 0), (2, 4)),
             "drop": list(0.1 * points[triangles] - [0.1, 0.1, 0.2])}
    write_groups("pit.obj", {"wall": pit(), parts: extra[parts]})
    np.savetxt("two.csv", [[0.15, 0.1, -0.2], [0.5, 0.3, 0.6]], delimiter=",")
    tdbem("response pit.obj --baffle z=0 --point-source=0.15,0.1,-0.2 --point-source 0.5,0.3,0.6 "
          f"--band 0.2,0.6 --frequencies log:5 --probes two.csv --field scattered --accuracy none "
          f"--solver {solver} --out out {'--fluid drop=2,1.5' * (parts == 'drop')}")
    values = acoustics.spectra("out/response.csv")[1]
    assert_close(values[0, 1], values[1, 0], 0.02)


@pytest.mark.parametrize("turns", [1, 2])
def test_a_turned_and_moved_recess_has_the_same_sound(turns):
    write("pit.obj", pit())
    expected, _ = traces("pit.obj --baffle z=0 --velocity all")
    shift = np.array([3, -2, 5])
    write("moved.obj", [np.roll(face, turns, axis=1) + shift for face in pit()])
    places = np.loadtxt("places.csv", delimiter=",")
    np.savetxt("places.csv", np.roll(places, turns, axis=1) + shift, delimiter=",")
    actual, _ = traces(f"moved.obj --baffle {'xy'[turns - 1]}={shift[turns - 1]} --velocity all")
    assert_close(actual, expected, 0.01)


def test_a_plug_through_the_mouth_leaves_the_flow_of_the_piston():
    """At a low frequency the far field is that of the volume velocity, whatever is in the way."""
    plug = scenes.triangles(scenes.box((-0.1, -0.1, -0.2), (0.1, 0.1, 0.25), 0.15))
    write("pit.obj", pit() + plug)
    tdbem(f"response pit.obj {PIT} --band 0.005,0.01 --frequencies 0.005 --far-field up.csv "
          "--solver direct --out out")
    assert acoustics.spectra("out/far_response.csv")[1].item() == pytest.approx(
        0.005j * 0.36, 0.01)


def test_the_power_of_a_lined_recess_is_more_than_it_radiates():
    write("pit.obj", pit())
    line = f"response pit.obj {PIT} --band 0.2,0.6 --frequencies 0.4 --power --solver direct"
    powers = []
    for lining in ("0", "1e-9", "1e-5", "0.05"):
        tdbem(f"{line} --admittance wall={lining} --out out --overwrite")
        powers.append(table("out/impedance.csv")[0, 3])
    # Only for hard walls does the resistance come from the far field.
    assert powers[2] == pytest.approx(powers[0], 0.01) and powers[3] < 0.9 * powers[0]


def test_a_saved_mesh_and_a_saved_run_keep_their_mouths():
    write("pit.obj", pit())
    expected, _ = traces("pit.obj --baffle z=0 --velocity piston")
    tdbem("evaluate out --probes places.csv --field total --out again")
    assert np.array_equal(table("again/probes.csv")[:, 1:], expected)
    tdbem("info pit.obj --baffle z=0 --save-mesh covered.obj")
    assert_close(traces("covered.obj --baffle z=0 --velocity piston")[0], expected, 1e-6)


def test_a_probe_in_the_solid_gets_a_warning():
    write("pit.obj", pit())
    np.savetxt("places.csv", [[1, 0, 0.5], [1, 0, -0.5]], delimiter=",")
    values, warnings = traces("pit.obj --baffle z=0 --velocity piston")
    assert "probe 2 at (1, 0, -0.5) lies behind the baffle" in warnings
    assert_close(values[:, 1], values[:, 0], 1e-9)


@pytest.mark.parametrize("faces, options, status, words", [
    ("throat", "--baffle z=0", 1, "open behind the baffle z=0, at the edge from"),
    ("pit", "--baffle z=0.01", 1, "must reach the baffle"),
    ("box", "--baffle z=0.2", 1, "buried behind the baffle z=0.2"),
    ("pit", "--baffle z=0 --point-source=1,0,-1", 2, "lies behind the baffle"),
    ("pit", "--baffle z=0 --inside", 2, "a room has no --baffle"),
    ("pit", "--baffle z=0 --baffle x=-1", 2, "only one --baffle"),
    ("pit", "--baffle z=0 --mirror z=1", 2, "only one normal to z"),
    ("pit", "--baffle z=0:soft", 2, "z=Z is needed")])
def test_what_has_no_meaning_is_refused(faces, options, status, words):
    write("mesh.obj", {"pit": pit(), "box": pit(is_open=False),
                       "throat": [face for face in pit() if face[:, 2].max() > -0.39]}[faces])
    source = "" if "point" in options else "--plane-wave 0,0,-1"
    assert words in refusal(f"solve mesh.obj {options} {source} --signal gauss:20,5 --steps 2 "
                            "--out out", status)
