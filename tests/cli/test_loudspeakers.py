"""Drivers, their boxes, and what a designer gets."""

from pathlib import Path

import h5py
import loudspeakers
import numpy as np
import pytest
from acoustics import error, spectra
from command import assert_close, refusal, report, table, tdbem, write_box
from loudspeakers import (DENSITY, SPEED, cone_velocity, cube, curves, level, write_groups,
                          write_sheet)
from scipy.special import j1, struve

QUICK = "--accuracy none --out out --overwrite"
RADIUS = 0.06
AREA = np.pi * RADIUS ** 2
BAFFLE = "response disc.obj --mirror z=0 --axis 0,0,1 --max-edge 0.025 --band 30,1000"


@pytest.fixture(autouse=True)
def inputs(in_empty_folder):
    write_sheet()
    loudspeakers.write_disc("disc.obj", RADIUS, 16)


def load_in_baffle(frequencies):
    x = 4 * np.pi * frequencies / SPEED * RADIUS
    return DENSITY * SPEED * AREA * (1 - 2 * j1(x) / x + 2j * struve(1, x) / x)


@pytest.mark.parametrize("solver, volume", [("marching", np.inf), ("direct", 0.008)])
def test_a_driver_in_a_baffle(solver, volume):
    box = f"--box all={volume}" if volume < np.inf else ""
    summary = report(f"{BAFFLE} --driver all=driver.csv {box} --solver {solver} {QUICK}")
    assert summary["warnings"] == []
    f, re, im, excursion = table("out/drivers.csv")[:, 1:].T
    s = 2j * np.pi * f
    velocity, impedance = cone_velocity(
        f, load_in_baffle(f) + DENSITY * (SPEED * AREA) ** 2 / volume / s)
    assert re + 1j * im == pytest.approx(impedance, rel=0.01)
    assert excursion == pytest.approx(np.sqrt(2) * abs(velocity / s), rel=0.005)
    pressure = DENSITY * s * velocity * AREA / (2 * np.pi)
    assert curves("out")["on_axis"] == pytest.approx(level(pressure), abs=0.05)
    assert curves("out")["sound_power_di"][0] == pytest.approx(3.01, abs=0.02)
    frd, zma = (np.loadtxt(f"out/source_1{end}", comments="*") for end in ("_ver_0.frd", ".zma"))
    assert 20e-6 * 10 ** (frd[:, 1] / 20) * np.exp(1j * np.radians(frd[:, 2])) == pytest.approx(
        pressure, rel=0.01)
    assert zma[:, 1] * np.exp(1j * np.radians(zma[:, 2])) == pytest.approx(impedance, rel=0.01)
    assert "source_1_hor_-90.frd" in summary["files"]
    assert "source_1_hor_100.frd" not in summary["files"]


def test_mirrors_complete_a_cone_and_its_pattern():
    results = []
    for low, mirrors in ((-1, ""), (0, "--mirror x=0 --mirror y=0")):
        faces = loudspeakers.scenes.box([0.1 * low, 0.1 * low, -0.1], [0.1, 0.1, 0.1], 0.05)
        faces = [face for face in faces if face[:, 0].any() and face[:, 1].any()]
        is_cone = [face[:, 2].min() > 0.09 and abs(face[:, :2]).max() < 0.06 for face in faces]
        write_groups("box.obj", {name: [face for face, own in zip(faces, is_cone) if own == wanted]
                                 for name, wanted in (("cone", True), ("box", False))})
        tdbem(f"response box.obj {mirrors} --piston cone=0,0,1 --driver cone=driver.csv "
              f"--box cone=0.005 --band 40,400 --solver direct {QUICK}")
        results.append((table("out/cta2034.csv"), table("out/drivers.csv")[:, 2:4] @ [1, 1j]))
    assert results[1][0] == pytest.approx(results[0][0], abs=0.1)
    assert results[1][1] == pytest.approx(results[0][1], rel=0.01)


def write_sealed_box(kind):
    """Each holds a cube of air with sides of 0.24, and has a square cone with sides of 0.1."""
    inner, cone = cube(0.24, 0.1)
    if kind == "thin":
        return write_groups("box.obj", {"box": inner, "cone": cone})
    outer, front = cube(0.28, 0.1)
    if kind == "thick":
        return write_groups("box.obj", {"box": inner + outer, "cone": cone + front})
    write_groups("box.obj",
                 {"box": inner + outer + loudspeakers.ring(front[0], cone[0]), "cone": cone})


@pytest.mark.parametrize("kind", ["thin", "thick", "thick with a thin cone"])
def test_a_sealed_box_loads_the_back_of_its_cone(kind):
    write_sealed_box(kind)
    tdbem(f"response box.obj --driver cone=driver.csv {'--box cone=inside' * ('thin' in kind)} "
          "--axis 0,0,1 --band 25,70 --frequencies 25,40,70 --max-edge 0.14 "
          f"--solver direct {QUICK}")
    f = curves("out")["frequency"]
    s = 2j * np.pi * f
    velocity = cone_velocity(f, DENSITY * (SPEED * 0.01) ** 2 / 0.24 ** 3 / s + s * 8e-4)[0]
    assert curves("out")["sound_power"] == pytest.approx(
        level(DENSITY * s * velocity * 0.01 / (4 * np.pi)), abs=0.3)


def test_a_buried_inside_gets_a_warning():
    write_sealed_box("thick with a thin cone")
    summary = report("response box.obj --driver cone=driver.csv --axis 0,0,1 --band 25,70 "
                     f"--frequencies 40 --solver direct {QUICK}")
    assert any("--box GROUP=inside" in warning for warning in summary["warnings"])


def test_a_shorted_driver_is_pushed_by_the_other():
    walls, cone = cube(0.24, 0.1, 0.1)
    write_groups("box.obj", {"box": walls, "a": cone, "b": [loudspeakers.square(0.1, -0.12)]})
    tdbem("response box.obj --piston a=0,0,1 --piston b=0,0,-1 --driver a=driver.csv "
          "--voltage 5.66 --driver b=driver.csv --box a=inside --band 25,70 "
          f"--frequencies 25,40,70 --max-edge 0.14 --solver direct {QUICK}")
    f = curves("out")["frequency"][:3]
    s = 2j * np.pi * f
    # Half of the voltage moves both outwards, and half moves one against the other.
    box = DENSITY * (SPEED * 0.01) ** 2 / 0.24 ** 3 / s
    together, against = (cone_velocity(f, s * 8e-4 + count * box)[0] for count in (2, 0))
    excursions = table("out/drivers.csv")[:, 4].reshape(2, 3)
    assert excursions == pytest.approx(np.sqrt(2) * abs(np.array([together + against] * 2) / s),
                                       rel=0.03)


def test_the_directivity_of_a_monopole_and_a_dipole():
    tdbem("response sphere:1 --crease-angle 30 --velocity all --piston all=1,2,2 --axis 1,2,2 "
          f"--band 0.05,0.1 --frequencies 0.07 {QUICK}")
    assert curves("out")["sound_power_di"][0] == pytest.approx(0, abs=0.01)
    dipole = curves("out")[1]
    assert dipole["on_axis"] - dipole["sound_power"] == pytest.approx(10 * np.log10(3), abs=0.03)


def test_the_curves_are_sums_over_the_far_field():
    write_box("box.obj")
    angles = np.arange(-170, 181, 10)
    axis, right, up = np.array([[0.6, 0, 0.8], [0, 1, 0], [-0.8, 0, 0.6]])
    np.savetxt("orbits.csv", [np.cos(a) * axis + np.sin(a) * side for side in (right, up)
                              for a in np.radians(angles)], delimiter=",")
    tdbem("response box.obj --piston ball:0.5,0.3,0,0.2=1,0,0 --axis 3,0,4 --up 0,0,1 "
          f"--max-edge 0.5 --band 0.2,0.33 --frequencies 0.33 --far-field orbits.csv {QUICK}")
    far = spectra("out/far_response.csv")[1].reshape(2, -1)
    h, v = (dict(zip(angles, abs(own) ** 2)) for own in far)

    def mean(plane, *degrees):
        return np.mean([plane[own] for own in degrees])
    window = np.mean([*(h[a] for a in range(-30, 31, 10)), v[10], v[-10]])
    early = np.mean([mean(v, -20, -30, -40), mean(v, 40, 50, 60), mean(h, *range(-30, 31, 10)),
                     mean(h, *range(40, 81, 10), *range(-80, -39, 10)),
                     mean(h, *range(90, 181, 10), *range(-170, -89, 10))])
    weights = np.maximum(abs(np.sin(np.radians(angles))), np.radians(2.5))
    power = np.average(abs(far) ** 2, axis=1, weights=weights).mean()
    levels = level(np.sqrt([h[0], window, early, power]))
    assert table("out/cta2034.csv")[0, 2:] == pytest.approx([*levels, *(levels[1] - levels[2:])],
                                                            abs=0.01)
    assert np.loadtxt("out/source_1_hor_-40.frd",
                      comments="*")[1] == pytest.approx(level(h[-40] ** 0.5), abs=0.001)
    assert abs(h[40] / h[-40] - 1) > 0.05


def test_another_voltage_needs_no_solve():
    line = f"{BAFFLE} --driver all=driver.csv --probes points.csv --out out --resume"
    line += " --accuracy none"
    tdbem(line)
    first = spectra("out/response.csv")[1]
    assert report(f"{line} --voltage 1")["resumed_at_step"] > 0
    assert error(2.83 * spectra("out/response.csv")[1], first) < 1e-9


@pytest.mark.parametrize("options, status, cause", [
    ("--driver all=driver.csv", 2, "direction of its cone"),
    ("--velocity all --driver all=driver.csv", 2, "in place of --velocity"),
    ("--piston all=0,0,1 --axis 0,0,1 --box all=0.01", 2, "for the group of a --driver"),
    ("--piston all=0,0,1 --axis 0,0,1 --up 0,0,2", 2, "along the axis"),
    ("--driver all=driver.csv --axis 0,0,1 --scale 30", 2, "must be in metres"),
    ("--driver all=points.csv --axis 0,0,1", 1, "no line with a driver's parameter")])
def test_refusals(options, status, cause):
    assert cause in refusal(f"response disc.obj --mirror z=0 --band 3,10 {options} {QUICK}", status)


def test_one_ear_and_a_chosen_length():
    line = ("hrtf sphere:1 --scale 0.09 --speed 343 --band 200,1000 --probes points.csv "
            "--wav-rate 8000 --right ball:0,-0.09,0,0.03 --accuracy none")
    tdbem(f"{line} --left ball:0,0.09,0,0.03 --out both")
    assert report(f"{line} --impulse-length 256 --out one")["warnings"] == []
    assert "changes an impulse" in report(f"{line} --impulse-length 66 --out cut")["warnings"][0]
    with h5py.File("both/hrtf.sofa") as both, h5py.File("one/hrtf.sofa") as one:
        assert one["Data.IR"].shape == (3, 1, 256) and one["ReceiverPosition"][0, 1, 0] < 0
        assert_close(*(abs(np.fft.rfft(own["Data.IR"][:, -1], 256)) for own in (one, both)), 0.01)
    assert Path("one/impulse_1.wav").stat().st_size // (4 * 3) in range(256, 300)


def test_many_probes_get_wav_files_on_request():
    line = ("response sphere:0 --scale 0.1 --speed 343 --band 200,400 --frequencies 300 "
            "--plane-wave 0,0,1 --probes sphere:1025,1 --accuracy none --out out --resume")
    assert not any(name.endswith(".wav") for name in report(line)["files"])
    assert "impulse_1_2.wav" in report(f"{line} --wav-rate 2000")["files"]
