"""Fluid bodies and a recess to a stated accuracy, and in long runs. Each test prints its figures.

Run: TDBEM=build/bin/tdbem python3 -m pytest -s THIS_FILE
"""

import os
import sys
from pathlib import Path

import numpy as np
import pytest

sys.path += [str(Path(__file__).resolve().parents[1] / name) for name in ("support", "cli")]
import fluids  # noqa: E402
from acoustics import spectra  # noqa: E402
from command import report, table  # noqa: E402
from fluids import BONE, FLESH, GAS, OIL, WEAK, option  # noqa: E402
from known_answers import AROUND, band  # noqa: E402

OUTSIDE = np.array([[0, 0, -2], [1.5, 0, 0.3], [0, 0.2, 1.3]])
INSIDE = np.array([[0, 0.8, 0], [0.1, 0, -0.75], [0.3, 0, 0.7], [0.1, 0.2, -0.3]])


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("around.csv", AROUND, delimiter=",")
    np.savetxt("places.csv", np.vstack([OUTSIDE, INSIDE]), delimiter=",")


def run(line):
    summary = report(f"{line} --out out --overwrite", env=os.environ, timeout=7200)
    print(f"\n{line}\n{summary['faces']} faces, {summary.get('solver', '')} {summary['history']}, "
          f"{summary['total_seconds']:.0f} s, estimate {summary.get('estimated_error', 0):.2%}",
          end="")


def error(frequencies, actual, exact):
    """As docs/using/accuracy.md defines it."""
    is_near = abs(np.log2(frequencies / frequencies[:, None])) <= 1 / 3
    sizes = (is_near * np.linalg.norm(exact, axis=0)).max(axis=1)
    return (np.linalg.norm(actual - exact, axis=0) / sizes).max()


@pytest.mark.parametrize("layers, top", [
    ([(1, BONE)], 3), ([(1, OIL)], 2.5), ([(1, GAS)], 0.7), ([(1, WEAK)], 3),
    ([(1, FLESH), (0.6, OIL)], 2.5)])
def test_a_sphere_is_within_one_per_cent_outside_and_inside(layers, top):
    fluids.write_spheres("body.obj", {f"layer{i}": own[0] for i, own in enumerate(layers)}, 8)
    options = " ".join(option(f"layer{i}", own[1]) for i, own in enumerate(layers))
    run(f"response body.obj {options} {band(top / 5, top, 41)} --plane-wave 0,0,1 --accuracy 1% "
        "--probes places.csv --far-field around.csv")
    frequencies, (near,) = spectra("out/response.csv")
    errors = [error(frequencies, spectra("out/far_response.csv")[1][0],
                    fluids.far_field(frequencies, AROUND[:, 2], layers)),
              error(frequencies, near[:3], fluids.pressure(frequencies, OUTSIDE, layers)),
              error(frequencies, near[3:], fluids.pressure(frequencies, INSIDE, layers))]
    print(", far field, outside and inside", *(f"{own:.2%}" for own in errors))
    assert max(errors) < 0.01


def assert_same_peak(frequencies, actual, exact, share, decibels):
    shift = frequencies[abs(actual).argmax()] / frequencies[abs(exact).argmax()] - 1
    level = 20 * np.log10(abs(actual).max() / abs(exact).max())
    print(f", the peak is off by {shift:.3%} and {level:.3f} dB")
    assert abs(shift) < share and abs(level) < decibels


def test_a_bubble_has_its_resonance():
    run("response sphere:2 --scale 0.001 --speed 1500 --fluid-density 1000 --fluid all=1.2,343 "
        "--plane-wave 0,0,1 --backscatter --band 1000,10000 --frequencies 3200:3350:0.25 "
        "--accuracy 1%")
    frequencies, ((echo,),) = spectra("out/far_response.csv")
    exact = 1e-3 * fluids.far_field(frequencies / 1.5e6, -1, [(1, (1.2e-3, 343 / 1500))])[0]
    assert_same_peak(frequencies, echo, exact, 0.005, 0.3)


def test_a_pit_has_the_resonance_of_the_flanged_pipe():
    fluids.write_pit("pit.obj", 0.25, 1)
    np.savetxt("up.csv", [[0, 0, 1]], delimiter=",")
    run("response pit.obj --baffle z=0 --velocity piston --band 0.1,0.35 --far-field up.csv "
        "--frequencies 0.204:0.214:0.0001 --accuracy 3%")
    frequencies, ((far,),) = spectra("out/far_response.csv")
    assert_same_peak(frequencies, far, fluids.pit_on_axis(frequencies, 0.25, 1), 0.01, 0.5)


@pytest.mark.parametrize("problem", [
    *(f"sphere:1 {option('all', fluid)}" for fluid in (BONE, OIL, GAS, WEAK)),
    f"two.obj {option('shell', FLESH)} {option('core', GAS)}", f"two.obj {option('shell', FLESH)}",
    "pit.obj --baffle z=0"])
def test_nothing_grows_in_100000_steps_after_a_sharp_pulse(problem):
    fluids.write_spheres("two.obj", {"shell": 1, "core": 0.5})
    fluids.write_pit("pit.obj", 0.4, 1, 10, 4)
    np.savetxt("places.csv", [[0.3, 0.2, 1.5], [0.1, 0.1, -0.8]], delimiter=",")
    run(f"solve {problem} --plane-wave 0.6,0,-0.8 --signal gauss:3,0.05 --steps 100000 "
        "--probes places.csv --frames 1")
    tenths = abs(table("out/probes.csv")[:100000, 1:]).reshape(10, -1).max(axis=1)
    print(", tenths", *(f"{tenth / tenths[0]:.0e}" for tenth in tenths))
    assert tenths[-1] < tenths[4] + 1e-10 * tenths[0]
