"""The paper's table and long runs, through the command. Each test prints its figures.

Run: TDBEM=build/bin/tdbem TDBEM_PUBLIC_MESHES=DIR python3 -m pytest -s tests/slow/test_marching.py
Add -k "not M3" to leave out the largest sphere.
"""

import json

import h5py
import numpy as np
import pytest

from test_physics import (DATA, assert_no_growth, call, cube, public, quarters, show, square, table,
                          write_polygons)

ROWS = [pytest.param(int(level), int(steps), error, id=f"M{level:.0f}-{steps:.0f}")
        for level, _, steps, error in table(DATA / "sphere_table.csv")[:, :4]]


def solve(mesh, options, out):
    done = call("solve", mesh, *options.split(), "--out", out, "--overwrite", "--json")
    return json.loads(done.stdout)


def kick(mesh, step):
    """A pulse from a point nearby, a few steps wide, so that it excites every mode."""
    size = json.loads(call("info", mesh, "--json").stdout)["diameter"]
    return (f"--dt {step} --point-source {1.1 * size},{0.3 * size},{-0.5 * size} "
            f"--signal gauss:{8 * step},{1.5 * step}")


def density_peaks(out, steps):
    """The file is removed, since it is large."""
    with h5py.File(out / "run.h5") as run:
        peaks = [np.abs(run["density"][k:k + 1000]).max() for k in range(0, steps, 1000)]
    (out / "run.h5").unlink()
    return quarters(np.array(peaks))


@pytest.mark.parametrize("level, steps, expected", ROWS)
def test_sphere_table(level, steps, expected, tmp_path):
    solve(f"sphere:{level}", f"--dt {20 / steps} --steps {steps} --uniform --signal paper",
          tmp_path)
    times, means = table(tmp_path / "density.csv")[:steps].T
    since_echo = np.maximum(times[:, None] - 2 * np.arange(10), 0)
    exact = (2 * since_echo ** 3 * (2 - since_echo) * np.exp(-2 * since_echo)).sum(1)
    error = np.abs(means - exact).max()
    show(f"M{level}, {steps} steps: error, and that less the table's",
         [error, error - expected])
    assert abs(error - expected) < 5e-5


@pytest.mark.parametrize("name", ["sphere:1", "cube_tets.msh"])
def test_100000_steps_in_constant_memory(name, tmp_path):
    mesh = name if name.startswith("sphere") else public(name)
    step = json.loads(call("info", mesh, "--json").stdout)["suggested_dt"]
    runs = [solve(mesh, f"{kick(mesh, step)} --steps {n}", tmp_path) for n in (25000, 100000)]
    megabytes = [run["peak_memory_bytes"] / 1e6 for run in runs]
    show(f"{name}: MB after 25,000 and 100,000 steps", megabytes)
    assert_no_growth(show("density", density_peaks(tmp_path, 100000)))
    assert megabytes[1] < 1.1 * megabytes[0]


def test_threads_on_a_large_history(tmp_path):
    """Only so large a history has more shares than threads."""
    def density(threads):
        solve("sphere:3", f"{kick('sphere:3', 0.05)} --steps 130 --threads {threads}", tmp_path)
        with h5py.File(tmp_path / "run.h5") as run:
            return run["density"][:]

    one, two, again = density(1), density(2), density(2)
    assert np.array_equal(two, again)
    assert np.abs(two - one).max() < 1e-11 * np.abs(one).max()


def triangles(squares):
    return np.concatenate([squares[:, :3], squares[:, [0, 2, 3]]])


@pytest.mark.parametrize("space", ["p0", "p1"])
@pytest.mark.parametrize("steps_per_panel", [10, 4, 2, 1, 0.5])
@pytest.mark.parametrize("shape", ["sphere", "cube", "screen"])
def test_dg1_is_stable(shape, steps_per_panel, space, tmp_path):
    """Each of the meshes has edges of about 0.4 to 0.5."""
    mesh = "sphere:1" if shape == "sphere" else write_polygons(
        tmp_path / "mesh.off", triangles(cube(4) if shape == "cube" else square(5)))
    step = (0.5 if shape == "cube" else 0.4) / steps_per_panel
    out = tmp_path / "run"
    solve(mesh, f"{kick(mesh, step)} --time dg1 --space {space} --steps 20000", out)
    assert_no_growth(show(f"{shape} {space}, dt {step}", density_peaks(out, 20000)))
