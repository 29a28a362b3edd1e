"""Runs the programs that TDBEM and TDBEM_MPI name, and reads what they write."""

import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import h5py
import numpy as np

DATA = Path(__file__).resolve().parents[1] / "data"
ENVIRONMENT = {**os.environ, "OMP_NUM_THREADS": "1", "OMP_WAIT_POLICY": "passive"}

PULSE = "--plane-wave 0.6,0,0.8 --signal gauss:4,0.6"
SMALL = f"solve sphere:0 --dt 0.2 {PULSE}"
TRACES = "--probes points.csv --far-field directions.csv"
TABLES = ("density.csv", "probes.csv", "far_field.csv")


def start(line, launcher=None, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": ENVIRONMENT, **options}
    return subprocess.Popen([*(launcher or [os.environ["TDBEM"]]), *shlex.split(line)],
                            text=True, **options)


def finish(process, status=0, timeout=120):
    try:
        out, err = process.communicate(timeout=timeout)
    finally:
        process.terminate()
    assert process.returncode == status, err
    return out, err


def tdbem(line, timeout=120, **options):
    """Returns standard output and error of a call that succeeds."""
    return finish(start(line, **options), 0, timeout)


def report(line, **options):
    return json.loads(tdbem(line + " --json", **options)[0])


def refusal(line, status, **options):
    """Returns the message of a call that fails with this status."""
    out, err = finish(start(line, **options), status)
    assert out == "" and err.count("tdbem: error: ") == 1 and not re.search("^HDF5", err, re.M)
    return err


def table(path):
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)


def densities(folder):
    with h5py.File(f"{folder}/run.h5") as run:
        return run["density"][:run.attrs["steps"]]


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def assert_close(actual, expected, share):
    """Within a share of the peak, which must not be 0."""
    assert actual.shape == expected.shape
    assert np.abs(actual - expected).max() < share * np.abs(expected).max()


def assert_same_tables(folder, reference, names=TABLES, share=1e-12):
    for name in names:
        actual, expected = table(f"{folder}/{name}"), table(f"{reference}/{name}")
        assert np.array_equal(actual[:, 0], expected[:, 0])
        assert_close(actual[:, 1:], expected[:, 1:], share)


def assert_same_run(folder, reference, share=1e-12):
    assert_close(densities(folder), densities(reference), share)
    assert_same_tables(folder, reference, share=share)


def write_box(path, names=("front", "rest"), shift=0.0):
    """The cube [-1/2, 1/2]^3, moved along x, as an OBJ file of 24 triangles. The first group is the
    side towards +x."""
    vertices, sides = [], []
    for axis in range(3):
        for sign in (1, -1):
            first = len(vertices) + 1
            for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1), (0, 0)):
                vertices.append(np.roll([sign, sign * u, v], axis) / 2 + [shift, 0, 0])
            sides.append("".join(f"f {first + i} {first + (i + 1) % 4} {first + 4}\n"
                                 for i in range(4)))
    Path(path).write_text("".join("v {} {} {}\n".format(*vertex) for vertex in vertices)
                          + f"g {names[0]}\n{sides[0]}g {names[1]}\n{''.join(sides[1:])}")
