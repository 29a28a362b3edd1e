"""Bodies that sound enters, beside the modal series of spheres and beside each other."""

from pathlib import Path

import h5py
import numpy as np
import pytest

import acoustics
import fluids
import scenes
from command import assert_close, assert_same_run, refusal, report, table, tdbem
from fluids import BONE, FLESH, GAS, OIL, WEAK, option
from known_answers import AROUND
from loudspeakers import write_groups

# Three outside the unit sphere, and three in it that are outside a core of radius 0.5.
PLACES = np.array([[0, 0, -2], [1.5, 0, 0.3], [0, 0.2, 3], [0, 0.8, 0], [0.1, 0, -0.75],
                   [0.3, 0, 0.7]])
SMOOTH = "--crease-angle 50 --accuracy none --frequencies log:5"
WAVE = f"{SMOOTH} --plane-wave 0,0,1 --probes places.csv --far-field around.csv"


@pytest.fixture(autouse=True)
def with_points(in_empty_folder):
    np.savetxt("places.csv", PLACES, delimiter=",")
    np.savetxt("around.csv", AROUND, delimiter=",")
    fluids.write_spheres("two.obj", {"shell": 1, "core": 0.5})


def respond(line, name="response.csv"):
    summary = report(f"response {line} --out out --overwrite")
    return summary, *acoustics.spectra(f"out/{name}")


def worst(actual, expected):
    """The greatest root mean square error at a frequency."""
    return (np.linalg.norm(actual - expected, axis=0) / np.linalg.norm(expected, axis=0)).max()


def assert_near_series(line, layers, core, share):
    summary, frequencies, (pressures,) = respond(f"{line} {WAVE}")
    expected = fluids.pressure(frequencies, PLACES, layers, core)
    assert worst(pressures[:3], expected[:3]) < share
    assert worst(pressures[3:], expected[3:]) < share
    assert worst(acoustics.spectra("out/far_response.csv")[1][0],
                 fluids.far_field(frequencies, AROUND[:, 2], layers, core)) < share
    return summary


@pytest.mark.parametrize("fluid, top, way", [
    (BONE, 0.2, "--solver direct"), (OIL, 0.15, "--history exact"), (OIL, 0.15, "--history fast"),
    (GAS, 0.06, "--solver direct"), (WEAK, 0.2, "--solver direct"), (WEAK, 0.2, "--history exact")])
def test_a_sphere_scatters_as_its_series_says(fluid, top, way):
    summary = assert_near_series(f"sphere:1 {option('all', fluid)} --band {top / 4},{top} {way} "
                                 f"--dt {1 / (50 * top)}",
                                 [(1, fluid)], None, 0.005 if "direct" in way else 0.015)
    assert summary["history"] == ("fast" if "fast" in way else "exact")
    assert summary["fluids"] == [{"density": fluid[0], "speed": fluid[1], "faces": 192}]


@pytest.mark.parametrize("solver", ["direct", "marching"])
@pytest.mark.parametrize("shell, inside, layer, core", [
    (OIL, option("core", BONE), [(0.5, BONE)], None),
    (WEAK, option("core", (1.004, 1.004)), [(0.5, (1.004, 1.004))], None),
    (FLESH, "--boundary soft", [], (0.5, None)), (BONE, "--boundary hard", [], (0.5, 0)),
    (BONE, "--admittance core=0.4", [], (0.5, 0.4))])
def test_a_shell_holds_a_fluid_or_a_wall(solver, shell, inside, layer, core):
    assert_near_series(f"two.obj {option('shell', shell)} {inside} --band 0.04,0.13 "
                       f"--solver {solver} --dt 0.15", [(1, shell)] + layer, core, 0.02)


@pytest.mark.parametrize("solver", ["direct", "marching"])
def test_a_material_in_a_fluid_is_relative_to_that_fluid(solver):
    frequencies = np.geomspace(0.01, 1, 40)
    admittance = 1 / (1.5 + 1j * (frequencies / 0.08 - 0.08 / frequencies))
    scenes.write_impedance("lining.csv", frequencies, admittance)
    summary, lines, (far,) = respond(
        f"two.obj {option('shell', BONE)} --impedance core=lining.csv --band 0.04,0.13 {WAVE} "
        f"--solver {solver}", "far_response.csv")
    expected = np.hstack([
        fluids.far_field(np.array([line]), AROUND[:, 2], [(1, BONE)],
                         (0.5, 1 / (1.5 + 1j * (line / 0.08 - 0.08 / line)))) for line in lines])
    assert worst(far, expected) < 0.025


@pytest.mark.parametrize("solver", ["direct", "marching"])
def test_a_wall_moves_in_a_fluid_and_its_power_reaches_the_far_field(solver):
    fluids.write_spheres("two.obj", {"shell": 1, "core": 0.5}, 5)
    line = f"two.obj {option('shell', OIL)} --boundary hard --band 0.04,0.13 {SMOOTH}"
    summary, frequencies, (far,) = respond(
        f"{line} --velocity all --far-field around.csv --power --solver {solver}",
        "far_response.csv")
    # By reciprocity, it is the integral of a plane wave's pressure over the wall.
    k = 2 * np.pi * frequencies
    mean = np.array([(fluids.radial(own, 0.5, OIL)[0] * fluids.amplitudes(
        own, [(1, OIL)], (0.5, 0))[1]).sum(axis=0)[0] for own in k])
    assert worst(far, np.tile(1j * k * 0.25 * mean, (len(far), 1))) < 0.015
    assert np.allclose(table("out/power.csv")[:, 2], 2 * np.pi * abs(k * 0.25 * mean) ** 2, 0.03)


@pytest.mark.parametrize("solver", ["direct", "marching"])
def test_a_body_of_the_outer_fluid_is_not_heard(solver):
    summary, _, far = respond(f"sphere:0 --fluid all=1,1 --band 0.04,0.1 --plane-wave 0,0,1 "
                              f"--far-field around.csv --solver {solver}", "far_response.csv")
    assert abs(far).max() < 1e-8 and summary["warnings"] == []


def test_a_bubble_rings_at_minnaerts_frequency():
    summary, frequencies, ((echo,),) = respond(
        "sphere:1 --scale 0.001 --speed 1500 --fluid-density 1000 --fluid all=1.2,343 "
        "--plane-wave 0,0,1 --backscatter --band 1000,10000 --frequencies 3200:3350:1 "
        "--crease-angle 40 --accuracy none", "far_response.csv")
    exact = 1e-3 * fluids.far_field(frequencies / 1.5e6, -1, [(1, (1.2e-3, 343 / 1500))])[0]
    assert abs(abs(echo).argmax() - abs(exact).argmax()) <= 2
    assert abs(echo).max() == pytest.approx(abs(exact).max(), 0.005)


@pytest.mark.parametrize("solver", ["direct", "marching"])
def test_a_source_and_a_probe_change_places_between_fluids(solver):
    points = [(0.1, 0.1, 0), (0, -0.75, 0.1), (1.2, 0.9, 0.4)]
    np.savetxt("three.csv", points, delimiter=",")
    sources = " ".join("--point-source=" + ",".join(map(str, point)) for point in points)
    *_, values = respond(f"two.obj {option('shell', FLESH)} {option('core', OIL)} {sources} "
                         f"--band 0.04,0.13 {SMOOTH} --probes three.csv --field scattered "
                         f"--solver {solver}")
    # A point source is a volume acceleration of 1 over the density where it lies.
    values *= np.array([OIL[0], FLESH[0], 1])[:, None, None]
    for source, probe in [(0, 1), (0, 2), (1, 2)]:
        assert_close(values[source, probe], values[probe, source], 0.02)


PULSE = "--duration 26 --signal ricker:12,0.1 --frames 1 --probes places.csv --far-field around.csv"


def traces(line, step=0.2):
    tdbem(f"solve {line} {PULSE} --dt {step} --out out --overwrite")
    return np.hstack([table(f"out/{name}.csv")[:, 1:] for name in ("probes", "far_field")])


@pytest.mark.parametrize("fluid, field", [(OIL, "total"), (WEAK, "scattered")])
def test_the_traces_of_a_solve_are_those_of_the_series(fluid, field):
    actual = traces(f"sphere:1 --crease-angle 40 {option('all', fluid)} --plane-wave 0,0,1 "
                    f"--field {field}", 0.1)
    frequencies = np.arange(1, 24) / 60
    spectrum = (frequencies / 0.1) ** 2 * np.exp(-(frequencies / 0.1) ** 2
                                                 - 24j * np.pi * frequencies)
    spectrum *= 4 / (np.sqrt(np.pi) * 0.1 * 60)
    pressures = fluids.pressure(frequencies, PLACES, [(1, fluid)])
    if field == "scattered":
        pressures[:3] -= np.exp(-2j * np.pi * np.outer(PLACES[:3, 2], frequencies))
    spectra = np.vstack([pressures, fluids.far_field(frequencies, AROUND[:, 2], [(1, fluid)])])
    waves = np.exp(2j * np.pi * np.outer(table("out/probes.csv")[:, 0], frequencies))
    expected = (waves @ (spectra * spectrum).T).real
    for columns in (slice(3), slice(3, 6), slice(6, None)):
        assert_close(actual[:, columns], expected[:, columns], 0.02)


@pytest.mark.parametrize("kind, sign", [("", 1), (":soft", -1)])
@pytest.mark.parametrize("source", [(1.5, 0.6, 1.2), (0.1, 0.7, 0.2), (0.1, 0.1, -2)])
def test_a_part_on_a_mirror_equals_the_whole(kind, sign, source):
    """The shell is cut by the mirror, and the drop lies clear of it."""
    points, triangles = fluids.ball(2)
    ball = points[triangles]
    upper = {"shell": ball[ball[:, :, 2].min(axis=1) >= 0], "drop": 0.4 * ball + [0, 0, 2]}
    write_groups("part.obj", {name: list(faces) for name, faces in upper.items()})
    write_groups("whole.obj", {name: [*faces, *scenes.mirrored(faces[:, ::-1], 2, 0)]
                               for name, faces in upper.items()})
    line = f"{option('shell', OIL)} {option('drop', BONE)} --field total --point-source="
    np.savetxt("places.csv", PLACES + [0.05, 0.1, 0], delimiter=",")
    expected = sum(weight * traces(f"whole.obj {line}{source[0]},{source[1]},{side * source[2]}")
                   for side, weight in [(1, 1), (-1, sign)])
    actual = traces(f"part.obj --mirror z=0{kind} {line}" + ",".join(map(str, source)))
    assert_close(actual, expected, 1e-5)


@pytest.mark.parametrize("solver", ["direct", "marching"])
def test_a_weak_body_far_below_a_soft_surface_keeps_its_accuracy(solver):
    """Each body is so weak that it hears only the incident wave and its reflection."""
    np.savetxt("up.csv", [[0.6, 0, 0.8]], delimiter=",")
    _, frequencies, ((far,),) = respond(
        f"sphere:1 {option('all', WEAK)} --mirror z=-20:soft --plane-wave 0,0,-1 {SMOOTH} "
        f"--band 0.05,0.2 --far-field up.csv --solver {solver}", "far_response.csv")
    back, on = fluids.far_field(frequencies, np.array([-0.8, 0.8]), [(1, WEAK)])
    reflected, image = (-np.exp(-2j * np.pi * frequencies * way) for way in (40, 32))
    assert_close(far, back * (1 + reflected * image) + on * (reflected + image), 0.015)


def test_a_run_is_saved_with_its_fluids():
    line = (f"solve two.obj {option('shell', WEAK)} --plane-wave 0,0,1 --signal gauss:5,1.2 "
            "--dt 0.3 --probes places.csv --far-field around.csv --frames 1")
    tdbem(f"{line} --steps 40 --out whole")
    tdbem(f"{line} --steps 17 --out parts")
    tdbem(f"{line} --steps 40 --out parts --resume")
    assert_same_run("parts", "whole")
    tdbem("evaluate whole --probes places.csv --out again")
    assert np.array_equal(table("again/probes.csv"), table("whole/probes.csv"))
    with h5py.File("whole/run.h5") as run:
        assert run.attrs["format_version"] == 3
    other = line.replace("1.002", "1.003")
    assert "fluids" in refusal(f"{other} --steps 50 --out parts --resume", 1)
    tdbem(f"{line} --steps 40 --storage suitesparse --out sparse")
    assert_same_run("sparse", "whole", 1e-9)


def test_a_kept_surface_gives_probes_in_any_fluid():
    *_, expected = respond(f"two.obj {option('shell', FLESH)} --band 0.04,0.13 {WAVE} "
                           "--solver direct --keep-surface")
    tdbem("evaluate out --probes places.csv --field total --out again")
    assert_close(acoustics.spectra("again/response.csv")[1], expected, 1e-3)


def test_a_solve_takes_the_exact_history_and_says_so():
    summary = report("solve sphere:0 --fluid all=2,2 --plane-wave 0,0,1 --signal gauss:9,2 "
                     "--steps 5 --history fast --out out")
    assert summary["history"] == "exact"
    assert ["took the exact history" in warning for warning in summary["warnings"]] == [True]


@pytest.mark.parametrize("options", [option("core", GAS), ""])
def test_a_body_that_is_sealed_inside_a_wall_gets_a_warning(options):
    fluids.write_spheres("three.obj", {"flesh": 1.4, "shell": 1, "core": 0.5}, 2)
    summary = report(f"solve three.obj {option('flesh', FLESH)} {options} --plane-wave 0,0,1 "
                     "--signal gauss:20,5 --steps 2 --out out")
    assert sum("sealed inside a wall" in warning for warning in summary["warnings"]) == 1


@pytest.mark.parametrize("task", ["solve --signal gauss:20,5 --steps 2",
                                  "response --band 0.02,0.05 --probes one.csv --accuracy none"])
@pytest.mark.parametrize("height, count", [(0.1, 0), (3, 1)])
def test_a_hollow_is_sealed_off_only_from_a_source_outside(task, height, count):
    Path("one.csv").write_text(f"0.1,0.1,{height}\n")
    summary = report(f"{task} two.obj --point-source 0,0,{height} --out out")
    assert sum("sealed inside a wall" in warning for warning in summary["warnings"]) == count


@pytest.mark.parametrize("groups, options, status, words", [
    ("halves", "--fluid top=2,2", 1, "is not closed: it ends at the edge from"),
    ("top", "--fluid top=2,2", 1, "is not closed: it ends at the edge from"),
    ("crossing", "--fluid top=2,2", 1, "surfaces cross at ("),
    ("touching", "--fluid top=2,2", 1, "touches another surface at (0, 0, -1)"),
    ("halves", "--fluid all=2,2 --inside", 1, "a room needs a closed wall"),
    ("halves", "--fluid all=0,2", 2, "the density in 'all' must be positive, not 0"),
    ("halves", "--fluid all=2,-1", 2, "the speed in 'all' must be positive, not -1"),
    ("halves", "--fluid all=2", 2, "GROUP=RHO,C is needed"),
    ("halves", "--fluid top=2,2 --fluid top=3,3", 2, "twice for top"),
    ("halves", "--fluid top=2,2 --admittance top=1", 2, "both a --fluid and a wall"),
    ("halves", "--fluid all=2,2 --space p0", 2, "fluids need --space p1"),
    ("halves", "--fluid all=2,2 --boundary hard --velocity top", 2, "a velocity needs a wall")])
def test_what_has_no_meaning_is_refused(groups, options, status, words):
    points, triangles = fluids.ball(2)
    ball = points[triangles]
    is_top = ball[:, :, 2].min(axis=1) >= 0
    meshes = {"halves": {"top": ball[is_top], "rest": ball[~is_top]}, "top": {"top": ball[is_top]},
              "crossing": {"top": ball, "rest": ball + [0.3, 0.2, 1]},
              "touching": {"top": ball, "rest": ball - [0, 0, 2]}}
    write_groups("body.obj", {name: list(faces) for name, faces in meshes[groups].items()})
    source = "" if "velocity" in options else "--plane-wave 0,0,1"
    assert words in refusal(f"solve body.obj {options} {source} --signal gauss:20,5 --steps 2 "
                            "--out out", status)
    assert not Path("out/run.h5").exists()
