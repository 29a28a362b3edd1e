"""Pistons and structures as sources, and what the surface radiates and feels, for ρ = c = 1."""

import shutil
import subprocess
import sys
from pathlib import Path

import acoustics
import h5py
import known_answers
import numpy as np
import pytest
import scenes
import vibration
from acoustics import error, spectra
from command import assert_close, assert_same_run, refusal, report, table, tdbem, write_box
from scipy.special import j1, struve
from vibration import ball, impedances, powers, write_universal, write_vtk, zonal

SPHERE = "sphere:1 --crease-angle 30"
QUICK = "--accuracy none --out out --overwrite"
SOLVERS = ["--history exact", "--history fast", "--solver direct"]
POINTS, TRIANGLES = ball(10)
COSINES = [-1, 2 / 3]  # Of directions.csv.


def respond(line, lowest=0.5, highest=1.5, count=3):
    summary = report(f"response {line} {known_answers.band(lowest, highest, count)} {QUICK}")
    return summary, np.linspace(lowest, highest, count)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_sphere_that_swings_and_bends(solver):
    write_vtk("shape.vtk", POINTS, TRIANGLES, {"oval": zonal(POINTS, 2)})
    summary, k = respond(f"{SPHERE} --piston all=0,0,2 --modes shape.vtk --plane-wave 0,0,1 "
                         f"--power --far-field directions.csv {solver}")
    assert summary["warnings"] == [] and summary["sources"][1]["name"] == "oval"
    matrix, far = impedances("out")[1], spectra("out/far_response.csv")[1]
    power, efficiency = powers("out")
    assert matrix.shape == (2, 2, 3) and abs(matrix[0, 1]).max() < 0.005 * abs(matrix).max()
    for source, degree in enumerate((1, 2)):
        assert error(matrix[source, source], vibration.zonal_impedance(degree, k)) < 0.04
        assert error(far[source], vibration.zonal_far_field(degree, k, COSINES)) < 0.04
        exact = vibration.surface_impedance(degree, k).real
        assert efficiency[source] == pytest.approx(exact, rel=0.03)
        assert power[source] == pytest.approx(matrix[source, source].real / 2, rel=1e-6)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_piston_in_a_baffle(solver):
    known_answers.write_disc(32)
    _, k = respond(f"disc.obj --mirror z=0 --piston all=0,0,1 --power --max-edge 0.4 {solver}")
    exact = np.pi * (1 - j1(2 * k) / k + 1j * struve(1, 2 * k) / k)
    assert error(impedances("out")[1][0, 0], exact) < 0.02


@pytest.mark.parametrize("solver", SOLVERS[::2])
def test_a_piston_in_a_duct(solver):
    acoustics.write_duct("duct.obj", 3, 1, 1)
    _, k = respond(f"duct.obj --inside --admittance end=0.5 --piston piston=1,0,0 --power "
                   f"--max-edge 0.75 {solver}", 0.3, 0.9)
    exact = acoustics.duct_pressure(k, 0, 3, 0.5)
    assert error(impedances("out")[1][0, 0], exact) < 0.015
    assert error(powers("out")[0][0], exact.real / 2) < 0.015


@pytest.mark.parametrize("wall", ["--boundary admittance:0.4", "--impedance all=wall.csv"])
def test_a_wall_that_absorbs_takes_more_than_it_radiates(wall):
    """Here the resistance is that of the surface's pressure, and not of the far field."""
    Path("wall.csv").write_text("0.01,2.5,0\n0.1,2.5,0\n1,2.5,0\n")
    _, k = respond(f"{SPHERE} {wall} --velocity all --power")
    pressure = 1j * k / (1 + 1.4j * k)
    assert error(impedances("out")[1][0, 0], 4 * np.pi * pressure) < 0.025
    assert error(powers("out")[0][0],
                 2 * np.pi * abs(acoustics.pulsating_sphere(k, 0.4)) ** 2) < 0.025


def test_the_surface_and_the_far_field_agree_on_the_power():
    """A trace of absorption keeps the resistance from being taken from the far field."""
    write_box("box.obj")
    respond("box.obj --boundary admittance:2e-6 --velocity front --piston all=1,1,0 --power "
            "--max-edge 0.4 --solver direct", 1.5, 3)
    matrix = impedances("out")[1]
    assert powers("out")[0] == pytest.approx(matrix[[0, 1], [0, 1]].real / 2, rel=0.01)
    assert_close(matrix[0, 1], matrix[1, 0], 1e-6)


def test_half_a_body_on_a_mirror_has_half_the_power():
    results = []
    for low, mirror in ((-0.5, ""), (0, "--mirror y=0")):
        faces = scenes.box([-0.5, low, -0.5], [0.5, 0.5, 0.5], 0.25)
        scenes.write_obj("box.obj", [face for face in faces if face[:, 1].any()])
        respond(f"box.obj --piston all=1,0,1 --power {mirror} --solver direct")
        results.append((impedances("out")[1], powers("out")[1]))
    assert_close(2 * results[1][0], results[0][0], 0.005)
    assert_close(results[1][1], results[0][1], 0.005)


def test_the_volume_velocity_is_kept_on_a_coarse_mesh():
    """The 48 faces have 7 % less area than the structure."""
    turn = np.linalg.qr(np.random.default_rng(3).normal(size=(3, 3)))[0]
    points = POINTS @ turn
    write_vtk("shape.vtk", points, TRIANGLES, {"swell": points, "shift": 0 * points + [1, 2, 3]})
    _, k = respond("sphere:0 --modes shape.vtk --far-field sphere:64 --solver direct",
                   0.01, 0.02, 2)
    flows = abs(spectra("out/far_response.csv")[1].mean(axis=1)) * 4 * np.pi / k
    assert flows[0] == pytest.approx(abs(np.linalg.det(points[TRIANGLES])).sum() / 2, rel=0.001)
    assert flows[1].max() < 0.01


def test_a_panel_moves_alone_in_a_larger_body():
    write_box("box.obj")
    corners = np.array(
        [[0.5, y, z] for y, z in ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5))])
    write_vtk("panel.vtk", corners, np.array([[0, 1, 2], [0, 3, 2]]),
              {"a": 0 * corners + [1, 5, 0]})
    summary, _ = respond("box.obj --max-edge 0.5 --modes panel.vtk --velocity front --power")
    assert "the rest stays at rest" in summary["warnings"][-1]
    assert_close(powers("out")[:, 0], powers("out")[:, 1], 1e-6)


@pytest.mark.parametrize("scale, shift, cause", [
    (1000, 0, "1000 times as large"), (2.54, 0, "only 0 %"), (1, 1, "% of the mesh lies")])
def test_meshes_that_do_not_lie_on_each_other(scale, shift, cause):
    write_vtk("shape.vtk", scale * POINTS + shift, TRIANGLES, {"a": POINTS})
    message = refusal(f"response sphere:1 --modes shape.vtk --band 0.1,0.2 --power {QUICK}", 2)
    assert "do not lie on each other" in message and cause in message and "unit" in message


def test_a_harmonic_motion_is_solved_for_its_few_shapes():
    frequencies = np.linspace(0.08, 0.24, 21)
    k = 2 * np.pi * frequencies
    amplitudes = np.array([np.exp(3j * k), 1 / (1 - k ** 2 + 0.1j)])
    frames = np.einsum("dk,dpx->kpx", amplitudes, [zonal(POINTS, 0), zonal(POINTS, 1)])
    write_universal("sweep.unv", 1000 * POINTS, TRIANGLES, "harmonic", frequencies, 1000 * frames)
    write_vtk("ball.vtk", 1000 * ball(5)[0], ball(5)[1], {})
    line = ("response ball.vtk --scale 0.001 --crease-angle 30 --vibration sweep.unv --power "
            f"--far-field directions.csv --probes points.csv {QUICK}")
    assert "bands.csv" not in report(line)["files"]
    found, far = spectra("out/far_response.csv")
    assert found == pytest.approx(frequencies)
    velocities = 1j * k * amplitudes
    assert error(far[0], sum(velocities[n] * vibration.zonal_far_field(n, k, COSINES)
                             for n in (0, 1))) < 0.02
    taken = sum(abs(velocities[n]) ** 2 * vibration.zonal_impedance(n, k) for n in (0, 1))
    assert error(impedances("out")[1][0, 0], taken) < 0.03
    squares = 4 * np.pi * (abs(velocities[0]) ** 2 + abs(velocities[1]) ** 2 / 3)
    assert error(powers("out")[1][0], taken.real / squares) < 0.02
    with h5py.File("out/response.h5") as saved:
        assert saved["state"].size < 2e5  # Two sources, and not 42.
    assert "not known at the frequency 0.101" in refusal(f"{line} --frequencies 0.101", 2)


def burst(t, derivative):
    """The displacement, or a derivative of it. A period has four and a half frames."""
    s = 1.4j - 2 * (t - 14) / 25
    return ([1, s, s ** 2 - 2 / 25][derivative] * np.exp(1.4j * t - (t - 14) ** 2 / 25)).real


@pytest.mark.parametrize("derivative", range(3))
def test_a_transient_motion_is_smooth_between_its_frames(derivative):
    line = "solve sphere:0 --dt 0.2 --probes points.csv"
    points, triangles = ball(4)
    times, fine = np.arange(1.0, 31), np.arange(0, 30, 0.05)
    write_universal("burst.unv", points, triangles, "transient", times,
                    burst(times, derivative)[:, None, None] * zonal(points, 1), derivative)
    summary = report(f"{line} --vibration burst.unv --out frames")
    assert summary["duration"] > 40 and summary["source"] == "vibration"
    write_vtk("shape.vtk", points, triangles, {"other": points, "swing": zonal(points, 1)})
    np.savetxt("signal.csv", np.c_[fine, burst(fine, 1)], delimiter=",")
    tdbem(f"{line} --modes shape.vtk:2 --signal signal.csv --steps {summary['steps']} --out exact")
    assert_close(table("frames/probes.csv")[:, 1:], table("exact/probes.csv")[:, 1:], 0.01)


@pytest.mark.parametrize("values, doubt", [
    (lambda t: np.cos(2.4 * t) * np.sin(t / 6) ** 4, "frames to a period"),
    (lambda t: np.cos(0.3 * t), "begins with a click")])
def test_doubtful_frames(values, doubt):
    points, triangles = ball(2)
    times = np.arange(20.0)
    write_universal("a.unv", points, triangles, "transient", times,
                    values(times)[:, None, None] * points, 1)
    warnings = report("solve a.unv --vibration a.unv --steps 3 --out out")["warnings"]
    assert any(doubt in warning for warning in warnings)


def test_a_piston_in_a_solve_and_its_saved_run():
    line = (f"solve {SPHERE} --piston all=0,0,1 --signal gauss:5,1.5 --dt 0.2 "
            "--probes points.csv --far-field directions.csv")
    tdbem(f"{line} --steps 100 --out whole")
    t, back, _ = table("whole/far_field.csv").T
    k = 2 * np.pi * np.fft.rfftfreq(512, 0.2)
    pulse = np.fft.rfft(np.exp(-((0.2 * np.arange(512) - 5) / 1.5) ** 2))
    exact = np.fft.irfft(pulse * k ** 2 * np.exp(1j * k) / (2 + 2j * k - k ** 2))
    assert error(back, exact[:len(t)]) < 0.03
    tdbem(f"{line} --steps 30 --out parts")
    assert "vectors" in refusal(f"{line.replace('0,0,1', '0,1,1')} --steps 40 --out parts --resume",
                                1)
    tdbem(f"{line} --steps 100 --out parts --resume")
    assert_same_run("parts", "whole", 1e-9)
    with h5py.File("whole/run.h5") as run:
        assert run.attrs["format_version"] == 3


@pytest.mark.parametrize("solver", SOLVERS[::2])
def test_a_sphere_on_a_spring(solver):
    mass, dry = 2.0, 1.5
    shape = 0 * POINTS + [0, 0, mass ** -0.5]
    write_universal("spring.unv", POINTS, TRIANGLES, "modal", [dry / 2 / np.pi], [shape])
    summary, k = respond(f"{SPHERE} --modes spring.unv --elastic 0.01 --plane-wave 1,0,0 "
                         f"--plane-wave 0,0,1 --backscatter {solver}", 0.6, 1.4, 9)
    # The tangential part of a translation makes no sound, but has mass.
    mode = (1, dry, mass ** -0.5, None)
    exact = acoustics.sphere_far_field(k, -1) + [
        0 * k, vibration.elastic_far_field(k, -1, [mode], 0.01)]
    assert error(spectra("out/far_response.csv")[1][:, 0], exact) < 0.03
    wet = 2 * np.pi * np.array(summary["wet_frequencies"])
    assert mass * wet ** 2 + wet * vibration.zonal_impedance(1, wet).imag == pytest.approx(
        mass * dry ** 2, rel=0.01)
    velocities = table("out/modal_velocities.csv")[:, 3:].reshape(2, -1)
    assert abs(velocities[0]).max() < 0.01 * abs(velocities[1]).max()


def test_the_groups_add_up_to_the_field():
    write_box("box.obj")
    summary, _ = respond("box.obj --max-edge 0.5 --piston front=1,0,0 --point-source 2,2,0 "
                         "--probes points.csv --field scattered --contributions --keep-surface")
    assert [group["name"] for group in summary["contributing_groups"]] == ["front", "rest"]
    shares = (table("out/contributions.csv")[:, 4:] @ [1, 1j]).reshape(2, 2, 3, 3)
    field = spectra("out/response.csv")[1]
    assert_close(shares.sum(axis=1), field, 1e-9)
    assert (abs(shares[0, 0]) > 2 * abs(shares[0, 1])).all()
    tdbem("evaluate out --probes points.csv --out again")
    assert_close(spectra("again/response.csv")[1], field, 0.01)


def test_modes_bring_their_frequencies_and_are_drawn():
    points, triangles = ball(4)
    write_universal("modes.unv", points, triangles, "modal", [0, 0.11, 0.173],
                    [0 * points + [0, 0, 1], zonal(points, 2), np.cross(points, [0, 0, 1])])
    line = "response modes.unv --modes modes.unv --power --out out --overwrite"
    summary = report(f"{line} --accuracy none")
    assert [source["frequency"] for source in summary["sources"]] == [0, 0.11, 0.173]
    assert impedances("out")[0].tolist() == [0.11, 0.173]
    assert report(f"{line.replace('s modes.unv', 's modes.unv:2')} --band 0.1,0.2 --max-edge 1")[
        "estimated_error"] > 0
    assert 0.11 in impedances("out")[0] and len(impedances("out")[0]) > 200
    shutil.copytree("out", "drawn")
    plot = Path(__file__).resolve().parents[2] / "bindings" / "python"
    subprocess.run([sys.executable, "-c", "import sys, tdbem.plot as p; sys.exit(p.main())",
                    Path("drawn").resolve()], cwd=plot, check=True)
    assert Path("drawn/plot.png").stat().st_size > 10000


def test_an_elastic_structure_needs_its_frequencies():
    write_vtk("a.vtk", *ball(2), {"a": ball(2)[0]})
    assert "a.vtk: the modes of an elastic structure need their natural frequencies" in refusal(
        "response sphere:0 --modes a.vtk --elastic 0.1 --plane-wave 0,0,1 --band 0.1,0.2 --out a",
        1)


@pytest.mark.parametrize("line, cause", [
    ("response --piston all --band 0.1,0.2 --power", "GROUP=x,y,z"),
    ("response --piston all=0,0,0 --band 0.1,0.2 --power", "must not be zero"),
    ("response --piston all=0,0,1 --boundary soft --band 0.1,0.2 --power", "--boundary hard"),
    ("response --piston all=0,0,1 --power", "--band is required"),
    ("response --modes a.vtk --power", "have no frequencies"),
    ("response --modes a.vtk:3 --band 0.1,0.2 --power", "no shape 3"),
    ("response --plane-wave 0,0,1 --band 0.1,0.2 --power", "a source that moves"),
    ("response --modes a.vtk --elastic 0.1 --band 0.1,0.2", "must drive them"),
    ("response --piston all=0,0,1 --band 0.1,0.2 --power --contributions", "--probes"),
    ("solve --modes a.vtk --signal gauss:4,1 --steps 5", "a.vtk:1"),
    ("solve --piston all=0,0,1 --steps 5", "--signal is required"),
    ("solve --vibration a.vtk --signal gauss:4,1", "takes no --signal")])
def test_wrong_calls(line, cause):
    write_vtk("a.vtk", *ball(2), {"a": ball(2)[0], "b": -ball(2)[0]})
    task, options = line.split(" ", 1)
    assert cause in refusal(f"{task} sphere:0 {options} --out out", 2)
