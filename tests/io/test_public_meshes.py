"""Files from other projects, in the folder that TDBEM_PUBLIC_MESHES names."""
import csv
import os
from pathlib import Path

import pytest

from reading import read_mesh

FOLDER = os.environ.get("TDBEM_PUBLIC_MESHES")
MANIFEST = Path(FOLDER, "manifest.csv").read_text() if FOLDER else ""
ROWS = [pytest.param(row, id=row["file"]) for row in csv.DictReader(MANIFEST.splitlines())]


@pytest.mark.parametrize("row", ROWS)
def test_file_matches_the_manifest(row):
    path = Path(FOLDER, row["file"])
    assert len(read_mesh(path).faces) == int(row["faces_stored"])
    mesh = read_mesh(path, repair=True)
    assert mesh.area == pytest.approx(float(row["area"]), rel=float(row["area_tolerance"]))
    assert mesh.closed == (row["closed"] == "yes")
    assert mesh.components == int(row["components"])


def test_folder_is_named_rightly():
    if not FOLDER:
        pytest.skip("TDBEM_PUBLIC_MESHES is not set")
    assert ROWS
