import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    """Each test starts in a folder of its own, with points.csv and directions.csv."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "points.csv").write_text("x,y,z\n0,0,-2\n2,0,0\n0.3,0.2,1.4\n")
    (tmp_path / "directions.csv").write_text("0,0,-1\n1,2,2\n")
