"""Python gives a structure's results as arrays."""
import os
import sys
from pathlib import Path

import numpy as np
import pytest

import tdbem

sys.path.append(str(Path(__file__).parent.parent / "io"))

from result_samples import (XYZ, Frd, complex_motion, motion, nastran_deck,  # noqa: E402
                            punch_mode)


def test_each_analysis_is_an_array_on_its_mesh():
    Path("job.frd").write_bytes(Frd(6, 3).modes().harmonic().file())
    steady = tdbem.read_vibration("job.frd")
    assert repr(steady) == "<tdbem.Vibration: harmonic, 2 frames on 26 nodes>"
    assert (steady.quantity, steady.abscissae.tolist()) == ("displacement", [50, 100])
    np.testing.assert_allclose(steady.values[1], complex_motion(steady.mesh.vertices, 1))
    modes = tdbem.read_vibration(Path("job.frd"), "modal")
    assert modes.values.dtype == float and modes.names == ["mode 1", "mode 2"]
    assert modes.modal_masses.tolist() == [2.5, 2.5] and modes.node_numbers[0] == 7
    assert tdbem.read_vibration("job.frd", load_case=1).analysis == "modal"
    with pytest.raises(tdbem.Error, match="no transient results"):
        tdbem.read_vibration("job.frd", "transient")
    with pytest.raises(tdbem.ArgumentError, match="'static'"):
        tdbem.read_vibration("job.frd", "static")


def test_a_punch_file_takes_its_deck_and_groups():
    Path("job.pch").write_text(punch_mode(motion(XYZ)))
    Path("model.bdf").write_text(nastran_deck())
    lid = tdbem.read_vibration("job.pch", deck="model.bdf", groups=2)
    assert lid.mesh.face_count == 1
    np.testing.assert_allclose(lid.values[0], motion(lid.mesh.vertices))


@pytest.mark.parametrize("name, nodes, area, lowest", [
    ("beamf.frd", 218, 43, [13096.03106, 19319.52008]),
    ("plate_modes.uff", 441, 1, [0.956363, 2.34163])])
def test_other_projects_files_have_their_frequencies(name, nodes, area, lowest):
    path = Path(os.environ.get("TDBEM_PUBLIC_MESHES", "absent/meshes")).parent / "jobs" / name
    if not path.exists():
        pytest.skip("there is no folder jobs beside TDBEM_PUBLIC_MESHES")
    modes = tdbem.read_vibration(path)
    assert (modes.values.shape, modes.abscissae[:2].tolist()) == ((10, nodes, 3), lowest)
    assert modes.mesh.areas.sum() == pytest.approx(area)
