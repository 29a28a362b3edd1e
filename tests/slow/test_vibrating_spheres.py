"""Vibrating and elastic spheres to a stated accuracy. Each test prints its figures.

Run: TDBEM=build/bin/tdbem python3 -m pytest -s THIS_FILE
"""

import os
import sys
from pathlib import Path

import numpy as np
import pytest

sys.path += [str(Path(__file__).resolve().parents[1] / name) for name in ("support", "cli")]
import vibration  # noqa: E402
from acoustics import spectra, sphere_far_field  # noqa: E402
from command import report  # noqa: E402
from known_answers import AROUND, band  # noqa: E402


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("around.csv", AROUND, delimiter=",")


def respond(line):
    summary = report(f"response sphere:1 {line} --far-field around.csv --accuracy 1% --out out",
                     env=os.environ, timeout=7200)
    print(f"\n{summary['faces']} faces, {summary['solver']}, {summary['total_seconds']:.0f} s, "
          f"estimate {summary['estimated_error']:.2%}", end="")
    assert summary["warnings"] == []
    frequencies, far = spectra("out/far_response.csv")
    return summary, 2 * np.pi * frequencies, far[0]


def worst(name, actual, exact):
    share = (np.linalg.norm(np.atleast_2d(actual - exact), axis=0)
             / np.linalg.norm(np.atleast_2d(exact), axis=0)).max()
    print(f", {name} {share:.2%}", end="")
    return share


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_sphere(degree):
    points, triangles = vibration.ball(40)
    vibration.write_vtk("shape.vtk", points, triangles, {"a": vibration.zonal(points, degree)})
    source = "--piston all=0,0,1" if degree == 1 else "--modes shape.vtk"
    _, k, far = respond(f"{source} {band(0.5, 4, 15)} --power")
    assert max(
        worst("far field", far, vibration.zonal_far_field(degree, k, AROUND[:, 2])),
        worst("impedance", vibration.impedances("out")[1][0, 0],
              vibration.zonal_impedance(degree, k)),
        worst("efficiency", vibration.powers("out")[1][0],
              vibration.surface_impedance(degree, k).real)) < 0.015


def check_elastic(points, triangles, modes, damping, highest):
    vibration.write_universal("modes.unv", points, triangles, "modal",
                              [mode[1] / 2 / np.pi for mode in modes], [mode[3] for mode in modes])
    _, k, far = respond(f"--modes modes.unv --elastic {damping} --plane-wave 0,0,1 "
                        + band(0.4, highest, 101))
    exact = [sphere_far_field(k, z) + vibration.elastic_far_field(k, z, modes, damping)
             for z in AROUND[:, 2]]
    assert worst("far field", far, np.array(exact)) < 0.02


def test_sphere_on_a_spring():
    points, triangles = vibration.ball(16)
    mass = 0.5 * 4 / 3 * np.pi
    check_elastic(points, triangles, [(1, 1.5, mass ** -0.5, 0 * points + [0, 0, mass ** -0.5])],
                  0.01, 2.5)


def test_steel_shell_in_water():
    """It is a fiftieth of its radius thick, and the band holds its first resonance."""
    points, triangles = vibration.ball(64)
    check_elastic(points, triangles, list(vibration.shell_modes(points, range(5), 0.02)), 0.02, 1.7)
