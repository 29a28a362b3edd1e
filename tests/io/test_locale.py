"""A host program whose locale has a decimal comma and points between the thousands."""
import locale
import subprocess
from contextlib import ExitStack

import numpy as np
import pytest

from reading import Refused, call, owned, read_mesh, read_table, signal_at
from samples import POINT_TABLES, cubes

NUMBERS = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n'


@pytest.fixture(autouse=True)
def comma_locale(tmp_path, monkeypatch):
    # It fails for the categories that are left out, but writes the locale all the same.
    subprocess.run(["localedef", "--force", tmp_path / "comma"], input=NUMBERS.encode())
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    before = locale.setlocale(locale.LC_NUMERIC)
    locale.setlocale(locale.LC_NUMERIC, "comma")
    yield
    assert locale.localeconv()["decimal_point"] == ","
    locale.setlocale(locale.LC_NUMERIC, before)


def test_reading(saved):
    for name, content in cubes().items():
        assert read_mesh(saved(name, content)).area == pytest.approx(6)
    for name, content in POINT_TABLES.items():
        assert read_table(saved(name, content), 3) == [[0.5, -2, 0.001], [1250.25, 0, 3]]
    assert signal_at("gauss:4.5,0.5", [5]) == pytest.approx(np.exp(-1))


def test_writing_and_messages(saved, tmp_path):
    with ExitStack() as stack:
        writer = owned(stack, "csv_writer", "csv_writer_create", tmp_path / "a.csv", 1)
        call("csv_writer_append", writer, np.array([0.5]), np.array([1250.25]))
        call("csv_writer_finish", writer)
    assert (tmp_path / "a.csv").read_text() == "t,p1\n0.5,1250.25\n"
    with pytest.raises(Refused, match=r"0\.5 follows 1250\.25"):
        signal_at(saved("b.csv", "1250.25,0\n0.5,0\n"), [0])
