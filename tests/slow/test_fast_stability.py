"""The whole sweep of tests/unit/test_fast_stability.cpp, which prints a line for each case.

Run: TDBEM_BUILD_DIR=build python3 -m pytest -s THIS_FILE

The build must have a program for each test, as it has without CMAKE_UNITY_BUILD. TDBEM_SWEEP_SEED
draws other sizes, turns and admittances. A case is repeated alone by giving the program its number
as the first case, and 1 as the number of cases.
"""

import os
import subprocess
from pathlib import Path

import pytest

PROGRAM = Path(os.environ.get("TDBEM_BUILD_DIR", "build")).resolve() / "tests/unit_fast_stability"
SEED = int(os.environ.get("TDBEM_SWEEP_SEED", 1))


def sweep(first_case, cases, size, travel, least_step, greatest_step, has_fluids=0):
    """The travel is in edges, and the steps are multiples of the suggested one."""
    words = [PROGRAM, SEED, first_case, cases, size, travel, least_step, greatest_step, has_fluids]
    assert subprocess.run([str(word) for word in words], check=False).returncode == 0


@pytest.mark.parametrize("first_case", range(0, 210, 35))
def test_each_shape_with_each_wall_and_step(first_case):
    sweep(first_case, 35, size=4, travel=300, least_step=0.25, greatest_step=4)


def test_larger_bodies_with_more_slots():
    sweep(210, 14, size=7, travel=400, least_step=1, greatest_step=4)


def test_steps_far_longer_than_the_edges():
    sweep(224, 42, size=4, travel=300, least_step=4, greatest_step=64)


def test_bodies_that_sound_enters():
    sweep(0, 35, size=3, travel=300, least_step=0.5, greatest_step=4, has_fluids=1)
