"""Long coupled runs with very light structures.

Run: TDBEM_BUILD_DIR=build python3 -m pytest -s THIS_FILE
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TDBEM_BUILD_DIR", ROOT / "build")).resolve()
sys.path[:0] = [str(ROOT / "bindings" / "python"), str(ROOT / "tests" / "support")]
from acoustics import struck_ball_errors  # noqa: E402
from coupled_shapes import SHAPES, couple, shake_light_faces  # noqa: E402


@pytest.mark.parametrize("history, allowed", [("EXACT", 0.01), ("FINE", 0.01), ("FAST", 0.02)])
def test_the_examples_ball_for_20000_steps(tmp_path, history, allowed):
    """The pressure with the fast history may itself differ from the exact one by 1 %."""
    program = (ROOT / "docs" / "examples" / "coupling.f90").read_text()
    create = "call check(tdbem_coupling_create"
    (tmp_path / "ball.f90").write_text(program.replace("steps = 400", "steps = 20000").replace(
        create, f"call check(tdbem_operator_set_history(op, TDBEM_HISTORY_{history})); {create}"))
    subprocess.run(["gfortran", "ball.f90", f"-I{BUILD / 'modules'}", f"-L{BUILD / 'lib'}",
                    "-ltdbem_fortran", "-ltdbem"], cwd=tmp_path, check=True)
    output = subprocess.run([tmp_path / "a.out"], check=True, text=True, stdout=subprocess.PIPE,
                            env=os.environ | {"LD_LIBRARY_PATH": str(BUILD / "lib")}).stdout
    errors = struck_ball_errors(output)
    displacement = abs(np.loadtxt(output.splitlines())[:, 1])
    left = displacement[10000:].max() / displacement.max()
    print(f"{history}: errors {errors[0]:.2%} and {errors[1]:.2%}, {left:.1e} of the peak is left")
    assert len(displacement) == 20001 and errors[0] < 0.01 and errors[1] < allowed and left < 1e-6


@pytest.mark.parametrize("history", ["exact", "fast"])
@pytest.mark.parametrize("shape", SHAPES)
def test_light_faces_do_not_grow(shape, history):
    for step_ratio, stiffness in [(0.25, 0.3), (1, 0.01), (1, 100), (4, 0.3), (16, 0.3)]:
        energies = shake_light_faces(couple(shape, history, step_ratio), 2000, stiffness)
        first, second, _, last = energies.reshape(4, -1).max(axis=1)
        print(f"{shape}, {history}, step {step_ratio}, stiffness {stiffness}: "
              f"{second / first:.1e}, then {last / first:.1e}")
        # Patterns that hardly radiate ring on, and trade a little energy with the fluid. With the
        # fast history, a room's mean pressure swings very slowly at about 1e-8 of the energy.
        assert last < 1.01 * max(second, 1e-6 * first)


@pytest.mark.parametrize("history", ["exact", "fast"])
@pytest.mark.parametrize("shape", ["sphere", "baffled panel"])
def test_a_steady_velocity_leaves_only_rounding(shape, history):
    coupling, steps = couple(shape, history), 20000
    for step in range(steps):
        pressures = coupling.try_faces(min(step / 100, 1) * coupling.normals[:, 2])
        coupling.accept()
    drift = abs(pressures).max() / steps
    print(f"{shape}, {history}: {drift:.1e} of ρc v in each step")
    assert drift < (1e-7 if history == "fast" else 1e-8)
