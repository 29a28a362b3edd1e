"""The tutorial word for word, the movie, and the memory of a long run."""

import json
import math
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import PIL.Image
import pytest

DOCS = Path(__file__).resolve().parents[2] / "docs"


def tdbem(line, folder, suffix=""):
    return subprocess.run([os.environ["TDBEM"] + suffix, *line.split()], cwd=folder, check=True,
                          stdout=subprocess.PIPE).stdout


def test_the_tutorial_focuses_the_click_as_ray_theory_says(tmp_path):
    (tmp_path / "build").mkdir()
    (tmp_path / "build" / "bin").symlink_to(Path(os.environ["TDBEM"]).resolve().parent)
    tutorial = (DOCS / "using" / "tutorial.md").read_text()
    script = "".join(re.findall(r"```sh\n(.*?)```", tutorial, re.DOTALL))
    shown = subprocess.run(["bash", "-ec", script], cwd=tmp_path, capture_output=True, text=True)
    assert shown.returncode == 0 and "warning" not in shown.stderr, shown.stderr
    quoted = tutorial.split("among others:\n\n")[1].split("\n\n")[0]
    assert {line.strip() for line in quoted.splitlines()} <= set(shown.stdout.splitlines())

    folder = tmp_path / "build" / "tutorial"
    for name in ("dish.geo", "microphones.csv"):
        assert (folder / name).read_text() == (DOCS / "examples" / "dish" / name).read_text()
    assert (folder / "click" / "plot.png").exists() and (folder / "echo" / "far_field.wav").exists()
    t, at_focus = np.loadtxt(folder / "click" / "probes.csv", delimiter=",", skiprows=1).T[:2]
    radius, focus, speed, width = 0.6, 0.4, 343, 0.0003
    gain = 2 * focus / speed * math.log(1 + radius**2 / (4 * focus**2))
    steepest = math.sqrt(2 / math.e) / width
    assert t[-1] >= 0.02 and at_focus.max() == pytest.approx(gain * steepest, rel=0.03)


@pytest.mark.parametrize("view", ["", "--plane z=0 --plane-points 20"])
def test_a_movie_has_every_frame(tmp_path, view):
    tdbem("solve sphere:1 --dt 0.1 --steps 60 --plane-wave 1,0,0 --signal gauss:4,1 --frames 6 "
          f"{view} --out run", tmp_path)
    tdbem("run --movie run.gif --out run.pdf", tmp_path, "-plot")
    assert PIL.Image.open(tmp_path / "run.gif").n_frames == 6
    assert (tmp_path / "run.pdf").read_bytes().startswith(b"%PDF")


def test_the_memory_does_not_grow_with_the_steps(tmp_path):
    (tmp_path / "point.csv").write_text("2,0,0\n")
    short, long = (json.loads(tdbem(
        f"solve sphere:1 --dt 0.1 --steps {steps} --uniform --signal paper --probes point.csv "
        f"--far-field point.csv --threads 1 --out {steps} --json", tmp_path))["peak_memory_bytes"]
        for steps in (5_000, 100_000))
    # The densities alone are 150 MB.
    assert long < short + 4e6
