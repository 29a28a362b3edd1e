"""What CalculiX itself writes to its .frd file, against the table that it prints to its .dat file.

Run: TDBEM_BUILD_DIR=build python3 -m pytest tests/slow/test_calculix.py
It needs the program ccx, which Debian has in calculix-ccx.
"""
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).parent.parent / "io"))

from cube import QUADS, TETRAHEDRA, TRIANGLES, WEDGES  # noqa: E402
from reading import read_vibration  # noqa: E402
from result_samples import with_midside_nodes  # noqa: E402
from test_vibration import HARMONIC, MODAL, TRANSIENT, area_of  # noqa: E402

# The input has the midside nodes of Abaqus, in another order than the results.
ELEMENTS = {
    "C3D8": ([range(8)], ""), "C3D6": (WEDGES, ""), "C3D4": (TETRAHEDRA, ""),
    "C3D20": ([range(8)], "01 12 23 30 45 56 67 74 04 15 26 37"),
    "C3D15": (WEDGES, "01 12 20 34 45 53 03 14 25"), "C3D10": (TETRAHEDRA, "01 12 20 03 13 23"),
    "S3": (TRIANGLES[4:6], ""), "S6": (TRIANGLES[4:6], "01 12 20"),
    "S4": (QUADS[2:3], ""), "S8R": (QUADS[2:3], "01 12 23 30")}
MODES = "*STEP\n*FREQUENCY,STORAGE=YES\n3\n*CLOAD\n6,2,0.\n{}*END STEP\n"
LOAD = "*MODAL DAMPING\n1,3,0.05\n*CLOAD\n6,2,1.\n"


def output(keys, keyword="FILE"):
    """The keyword OUTPUT makes the file binary. The stresses are there to be skipped."""
    stresses = "*EL FILE" if keyword == "FILE" else "*ELEMENT OUTPUT"
    return f"*NODE {keyword},OUTPUT=2D\n{keys}\n{stresses}\nS\n*NODE PRINT,NSET=ALL\n{keys[0]}\n"


def solved(folder, element, steps):
    """The results, and the printed vectors of each frame at their nodes."""
    xyz, cells = with_midside_nodes(*ELEMENTS[element])
    used = sorted({node for cell in cells for node in cell})
    is_shell = element[0] == "S"
    (folder / "job.inp").write_text(
        "*NODE,NSET=ALL\n" + "".join("{},{},{},{}\n".format(i + 1, *xyz[i]) for i in used)
        + f"*ELEMENT,TYPE={element},ELSET=ALL\n"
        + "".join(f"{i}," + ",".join(("\n" if k == 15 else "") + str(node + 1)
                                     for k, node in enumerate(cell)) + "\n"
                  for i, cell in enumerate(cells, 1))
        + "*MATERIAL,NAME=STEEL\n*ELASTIC\n2e11,0.3\n*DENSITY\n7800\n"
        + f"*{'SHELL' if is_shell else 'SOLID'} SECTION,ELSET=ALL,MATERIAL=STEEL\n"
        + "0.05\n" * is_shell + "*BOUNDARY\n"
        + "".join(f"{i + 1},1,{6 if is_shell else 3}\n" for i in used if xyz[i, 2] == 0) + steps)
    subprocess.run(["ccx", "-i", "job"], cwd=folder, check=True, capture_output=True, timeout=60)
    read = read_vibration(folder / "job.frd")
    printed = []
    for table in re.findall(r"for set ALL.*\n\n((?: +\d.*\n)+)", (folder / "job.dat").read_text()):
        rows = {row[0]: row[1:4] for row in np.loadtxt(table.splitlines())}
        printed.append([rows[number] for number in read.numbers])
    np.testing.assert_array_equal(read.mesh.xyz, xyz[read.numbers - 1])
    return read, np.array(printed)


def assert_same(values, printed):
    np.testing.assert_allclose(values, printed, atol=1e-5 * abs(printed).max())


@pytest.mark.parametrize("keyword", ["FILE", "OUTPUT"], ids=["text", "binary"])
@pytest.mark.parametrize("element", ELEMENTS)
def test_modes(tmp_path, element, keyword):
    read, printed = solved(tmp_path, element, MODES.format(output("U", keyword)))
    assert (read.analysis, read.masses.tolist(), read.mesh.notes) == (MODAL, [1, 1, 1], "")
    assert area_of(read.mesh) == pytest.approx(1 if element[0] == "S" else 6)
    assert_same(read.values, printed)


def test_transient_velocity(tmp_path):
    read, printed = solved(tmp_path, "C3D20", MODES.format("") + (
        f"*STEP\n*MODAL DYNAMIC\n1e-4,5e-4\n{LOAD}{output('V,U')}*END STEP\n"))
    assert (read.analysis, read.quantity) == (TRANSIENT, 1)
    np.testing.assert_allclose(read.abscissae, 1e-4 * np.arange(1, 6))
    assert_same(read.values, printed)


@pytest.mark.parametrize("keys", ["U", "U,PU", "U,V"])
def test_steady_state_lags_behind_its_force(tmp_path, keys):
    read, printed = solved(tmp_path, "C3D20", MODES.format("") + (
        f"*STEP\n*STEADY STATE DYNAMICS\n100,400,4,1.\n{LOAD}{output(keys)}*END STEP\n"))
    assert (read.analysis, read.quantity) == (HARMONIC, 0)
    np.testing.assert_allclose(read.abscissae, [100, 200, 300, 400])
    assert_same(read.values, printed[::2] + 1j * printed[1::2])
    # For exp(+i omega t), a force that does work on a damped structure leads its displacement.
    assert (read.values[:, read.numbers == 6, 1].imag < 0).all()
