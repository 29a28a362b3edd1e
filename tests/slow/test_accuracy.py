"""The estimate of the error against independent answers. Each test prints its figures.

Run: TDBEM=build/bin/tdbem TDBEM_JOBS=DIR python3 -m pytest -s THIS_FILE
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

sys.path += [str(Path(__file__).resolve().parents[1] / name) for name in ("support", "cli")]
import known_answers  # noqa: E402
import scenes  # noqa: E402
from acoustics import spectra  # noqa: E402
from cad_files import BALL, write_cad  # noqa: E402
from command import report  # noqa: E402

JOBS = os.environ.get("TDBEM_JOBS")
AIR = "--speed 343 --boundary hard"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def respond(line, task="response"):
    summary = report(f"{task} {line} --out out --overwrite", env=os.environ, timeout=7200)
    print(f"\n{[run['faces'] for run in summary['runs']]} faces, {summary['solver']}, "
          f"{summary['total_seconds']:.1f} s, estimate {summary['estimated_error']:.3%}", end="")
    return summary


def check(known, accuracy):
    summary = respond(f"{known.line} --accuracy {accuracy}")
    true = known_answers.true_errors(known).max()
    print(f", true {true:.3%}, ratio {summary['estimated_error'] / true:.2f}", end=" ")
    assert max(true, summary["estimated_error"]) <= accuracy
    return summary, true


@pytest.mark.parametrize("accuracy", [0.1, 0.03, 0.01])
@pytest.mark.parametrize("name", known_answers.PROBLEMS)
def test_estimate(name, accuracy):
    summary, true = check(known_answers.PROBLEMS[name](), accuracy)
    assert summary["warnings"] == [] and 0.5 < summary["estimated_error"] / true < 5


def sphere_from(kind):
    if kind == "second order":
        Path("ball.geo").write_text(f'SetFactory("OpenCASCADE"); {BALL} Mesh.MeshSizeMin = 0.6;\n')
        subprocess.run("gmsh -2 -order 2 ball.geo -o ball.msh".split(), check=True,
                       stdout=subprocess.DEVNULL)
        return "ball.msh"
    return write_cad("ball.step", BALL) if kind == "STEP" else kind


@pytest.mark.parametrize("kind", ["sphere:1", "second order", "STEP", "sphere:6"])
@pytest.mark.parametrize("admittance", [None, 0], ids=["soft", "hard"])
def test_sphere_from_any_file(kind, admittance):
    summary, _ = check(known_answers.sphere(admittance, 6.4, sphere_from(kind)), 0.01)
    assert summary["faces"] <= 4000


@pytest.mark.parametrize("kind", ["sphere:1", "second order", "STEP", "sphere:6"])
@pytest.mark.parametrize("admittance", [None, 0], ids=["soft", "hard"])
def test_sphere_to_a_thousandth(kind, admittance):
    check(known_answers.sphere(admittance, 3.2, sphere_from(kind)), 0.001)


@pytest.mark.parametrize("option, tolerance", [
    ("--accuracy 1%", 1e-4), ("--accuracy 1% --duration 20", 1e-5), ("--accuracy none", 1e-5)])
def test_only_a_short_run_on_a_new_mesh_has_rough_entries(option, tolerance):
    known = known_answers.sphere(0, 3.2, "sphere:2")
    summary = report(f"response {known.line} {option} --history fast --out out", env=os.environ)
    assert summary["tolerance"] == tolerance


@pytest.mark.parametrize("gap, tolerance", [(0.02, 1e-5), (1, 1e-4)])
def test_a_thin_gap_has_no_rough_entries(gap, tolerance):
    summary = report(f"response sphere:2 --mirror z={-1 - gap} --band 0.1,0.3 --plane-wave 0,0,-1 "
                     "--backscatter --accuracy 3% --history fast --out out", env=os.environ)
    assert summary["tolerance"] == tolerance


@pytest.mark.parametrize("boundary, is_replaced", [("hard", True), ("soft", False)])
def test_info_foresees_a_new_mesh_for_coarse_rims(boundary, is_replaced):
    scenes.write_obj("plate.obj", scenes.rectangle([0, 0, 0], [0.2, 0, 0], [0, 0.2, 0], (1, 1)))
    line = f"plate.obj --speed 343 --boundary {boundary} --band 50,250 --plane-wave 0,0,1"
    price = report(f"info {line} --backscatter", env=os.environ)
    summary = respond(f"{line} --backscatter")
    assert (len(summary["runs"]) > 2) == is_replaced
    assert 0.7 < price["faces"] / summary["faces"] < 1.4


def test_plate():
    scenes.write_obj("plate.obj", scenes.rectangle([0, 0, 0], [0.2, 0, 0], [0, 0.2, 0], (1, 1)))
    respond(f"plate.obj {AIR} --band 50,250 --frequencies 50 --plane-wave 0,0,1 --backscatter "
            "--accuracy 1%")
    exact = 0.4547 * 0.2 ** 3 * (2 * np.pi * 50 / 343) ** 2 / (4 * np.pi)
    assert abs(spectra("out/far_response.csv")[1].item()) == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("option, share", [("", 0.03), ("--accuracy 1%", 0.01)])
def test_vented_box(option, share):
    """It resonates at 82.9 Hz, by extrapolation from meshes that are graded towards the rim."""
    square = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    outer, inner = (size * square + [0, 0, 0.15] for size in (0.15, 0.025))
    lid = [np.array([outer[i - 1], outer[i], inner[i], inner[i - 1]]) for i in range(4)]
    scenes.write_obj("vented.obj", scenes.box([-0.15] * 3, [0.15] * 3, 1)[:5] + lid)
    Path("centre.csv").write_text("0,0,0\n")
    respond(f"vented.obj {AIR} --band 30,150 --frequencies 30:150:0.05 --plane-wave 0,0,-1 "
            f"--probes centre.csv {option}")
    frequencies, values = spectra("out/response.csv")
    resonance = frequencies[abs(values).argmax()]
    print(f", {resonance} Hz", end=" ")
    assert resonance == pytest.approx(82.9, rel=share)


@pytest.mark.skipif(not JOBS, reason="TDBEM_JOBS is not set")
def test_head():
    rows = np.loadtxt(f"{JOBS}/head_left.csv", delimiter=",", skiprows=1)
    np.savetxt("around.csv", rows[rows[:, 0] == 500, 1:4], delimiter=",")
    summary = respond(f"{JOBS}/head.ply --scale 0.001 --speed 343 --band 200,4000 --frequencies "
                      "200:4000:100 --left ball:0.002,0.063,-0.006,0.0055 --probes around.csv "
                      "--right ball:0.002,-0.067,-0.006,0.0055 --accuracy 3% --crease-angle 0",
                      "hrtf")
    frequencies, values = spectra("out/response.csv")
    for frequency in (500, 2000, 4000):
        theirs = rows[rows[:, 0] == frequency, 4:6] @ [1, 1j]
        ours = values[0, :, abs(frequencies - frequency).argmin()]
        difference = np.linalg.norm(ours - theirs) / np.linalg.norm(theirs)
        print(f", {difference:.2%} at {frequency} Hz", end="")
        assert difference < 0.03
    assert summary["faces"] <= 9000
