"""Builds and runs programs outside the checkout, as a user of tdbem would."""

import csv
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests" / "support"))
from acoustics import sphere_far_field, struck_ball_errors  # noqa: E402

EXAMPLES = ROOT / "docs" / "examples"
BUILD = Path(os.environ.get("TDBEM_BUILD_DIR", ROOT / "build"))
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]


def run(*command, cwd=None, **environment):
    """Gives the standard output of a command that must succeed."""
    environment = {name: str(value) for name, value in {**os.environ, **environment}.items()}
    result = subprocess.run(command, cwd=cwd, env=environment, text=True, capture_output=True)
    assert result.returncode == 0, f"{command}\n{result.stdout}\n{result.stderr}"
    return result.stdout


def is_built(part):
    cache = (BUILD / "CMakeCache.txt").read_text()
    return re.search(rf"^TDBEM_BUILD_{part}:\w+=(ON|TRUE|YES|1)$", cache, re.M) is not None


def reference(name):
    with open(ROOT / "tests" / "data" / name) as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def assert_sphere_error(output, level=1):
    """The output's last number is the paper's error for 400 steps."""
    (row,) = (row for row in reference("sphere_table.csv")
              if (row["level"], row["steps"]) == (str(level), "400"))
    assert abs(float(output.split()[-1]) - float(row["error"])) < 5e-5


def assert_struck_ball(output):
    assert all(error < 0.01 for error in struck_ball_errors(output))


def assert_target_strengths(output):
    """The lines have frequencies and levels, for a rigid sphere of 1 m in air."""
    frequencies, levels = np.loadtxt(output.splitlines()).T
    exact = 20 * np.log10(abs(sphere_far_field(2 * np.pi * frequencies / 343, -1)))
    assert len(levels) == 4 and abs(levels - exact).max() < 0.3


class Prefix:
    """An installation, used through pkg-config."""

    def __init__(self, path):
        self.path = path
        self.libraries = next(path.rglob("libtdbem.so")).parent

    def flags(self, *arguments):
        return shlex.split(run("pkg-config", *arguments,
                               PKG_CONFIG_LIBDIR=self.libraries / "pkgconfig"))

    def run(self, *command, cwd=None):
        return run(*command, cwd=cwd, LD_LIBRARY_PATH=self.libraries)

    def run_example(self, name, folder):
        """Builds an example with the plain compiler for its language, and gives its output."""
        if name.endswith(".c"):
            compiler, package = ["cc", "-std=c99", *STRICT], "tdbem"
        else:
            compiler, package = ["gfortran"], "tdbem-fortran"
        run(*compiler, EXAMPLES / name, *self.flags("--cflags", "--libs", package), "-lm",
            "-o", "example", cwd=folder)
        return self.run(folder / "example", cwd=folder)


def configure_project(folder, languages, body, *options):
    """Writes a CMake project and configures it. Gives the build folder."""
    (folder / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.21)\nproject(user {languages})\n{body}\n")
    run("cmake", "-S", folder, "-B", folder / "build", f"-DEXAMPLES={EXAMPLES}", *options)
    return folder / "build"


def build_project(folder, languages, body, *options, targets=("all",)):
    build = configure_project(folder, languages, body, *options)
    run("cmake", "--build", build, "--parallel", str(len(os.sched_getaffinity(0))),
        "--target", *targets)
    return build
