"""Loudspeakers with the default options, against closed forms. Each test prints its figures.

Run: TDBEM=build/bin/tdbem python3 -m pytest -s THIS_FILE
"""

import os
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.special import eval_legendre, j1, struve

sys.path += [str(Path(__file__).resolve().parents[1] / name) for name in ("support", "cli")]
import loudspeakers  # noqa: E402
from acoustics import ORDERS, hankel  # noqa: E402
from command import report, table  # noqa: E402
from loudspeakers import DENSITY, SPEED, cone_velocity, cube, curves, level  # noqa: E402


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    loudspeakers.write_sheet()


def respond(line):
    summary = report(f"response {line} --axis 0,0,1 --out out", env=os.environ, timeout=7200)
    print(f"\n{summary['faces']} faces, {summary['solver']}, {summary['total_seconds']:.0f} s, "
          f"estimate {summary['estimated_error']:.2%}, {summary['warnings']}", end="")
    return curves("out")["frequency"]


def decibels_off(column, pressure):
    worst = abs(curves("out")[column] - level(pressure)).max()
    print(f", {worst:.3f} dB", end=" ")
    return worst


def test_flat_piston_in_a_baffle():
    loudspeakers.write_disc("disc.obj", 0.06)
    f = respond("disc.obj --mirror z=0 --driver all=driver.csv --band 30,2500")
    area, x = np.pi * 0.06 ** 2, 4 * np.pi * f / SPEED * 0.06
    velocity, impedance = cone_velocity(
        f, DENSITY * SPEED * area * (1 - 2 * j1(x) / x + 2j * struve(1, x) / x))
    assert decibels_off("on_axis", DENSITY * f * velocity * area) < 20 * np.log10(1.02)
    assert table("out/drivers.csv")[:, 2:4] @ [1, 1j] == pytest.approx(impedance, rel=0.02)


@pytest.mark.parametrize("vent", [0, 0.03])
def test_box(vent):
    """A square hole in an endless thin wall has the conductivity 1.155 times its side. Rayleigh's
    correction for a finite resonator is taken from the sphere of the box's volume."""
    walls, cone = cube(0.3, 0.12, vent)
    loudspeakers.write_groups("box.obj", {"box": walls, "cone": cone})
    f = respond(f"box.obj --driver cone=driver.csv {'' if vent else '--box cone=inside'} "
                "--band 20,120")
    s, area = 2j * np.pi * f, 0.12 ** 2
    conductivity, radius = 1.155 * vent, 0.3 * (3 / (4 * np.pi)) ** (1 / 3)
    opening = conductivity * (1 + 0.9 * conductivity / (np.pi * radius)) / (DENSITY * s)
    inside = 1 / (s * 0.3 ** 3 / (DENSITY * SPEED ** 2) + opening)
    velocity = cone_velocity(f, area ** 2 * inside + s * 1.3e-3)[0]
    k, of_cone, of_vent = s.imag / SPEED, area * velocity, -area * velocity * inside * opening
    # Two monopoles on opposite sides, whose paths round the box are about 1.7 times its side.
    squares = (abs(of_cone) ** 2 + abs(of_vent) ** 2
               + 2 * (of_cone * of_vent.conj()).real * np.sinc(k * 0.51 / np.pi))
    assert decibels_off("sound_power", DENSITY * f / 2 * np.sqrt(squares)) < 0.5


def test_dome_on_a_sphere():
    radius, reach = 0.04, 0.0125
    f = respond(f"sphere:2 --scale {radius} --piston ball:0,0,{radius},{reach}=0,0,1 --speed 343 "
                "--fluid-density 1.2 --band 500,16000 --accuracy 2%")
    nodes, weights = np.polynomial.legendre.leggauss(60)
    depth = (reach / radius) ** 2 / 2
    z = 1 - depth * (nodes + 1) / 2
    shares = (2 * ORDERS + 1) / 4 * depth * (eval_legendre(ORDERS, z) * z @ weights)[:, None]
    k = 2 * np.pi * f / SPEED
    series = DENSITY * SPEED * (shares * 1j ** ORDERS / (k * hankel(k * radius, True))).sum(axis=0)
    assert decibels_off("on_axis", series) < 0.2
