"""Ordinary mistakes get a warning or a refusal that names them, and ordinary runs get none."""

import os
import resource
import shutil
from pathlib import Path

import numpy as np
import pytest

from command import DATA, ENVIRONMENT, assert_close, contents, refusal, report, table, tdbem

ROOM = "--boundary hard --speed 343 --dt 8e-4 --field total --signal ricker:0.04,30"
INSIDE = f"{ROOM} --inside --duration 0.1"
AIR = "--boundary hard --speed 343 --duration 0.006 --signal gauss:0.002,0.0005"
WAVE = "--plane-wave 1,0,0"
SOFT = f"solve box.off --speed 343 --signal gauss:0.002,0.0005 {WAVE} --probes mic.csv --out out"


@pytest.fixture(autouse=True)
def with_the_cases(in_empty_folder):
    shutil.copytree(DATA / "mistakes", ".", dirs_exist_ok=True)
    for name, rows in [("seat", "3,2,1.2"), ("seats", "3,2,1.2\n2,1,1\n6,1,1"),
                       ("mic", "0.5,0.2,0.1"), ("centre", "0,0,0"), ("distant", "10,0,0")]:
        Path(f"{name}.csv").write_text(rows + "\n")


def warnings_of(line):
    return [warning for warning in report(f"solve {line} --out out --overwrite")["warnings"]
            if not warning.startswith(("welded", "reversed"))]


def trace_of(line):
    assert warnings_of(line) == []
    return table("out/probes.csv")[:, 1:]


@pytest.mark.parametrize("line, words", [
    (f"room.off {INSIDE} --probes seat.csv --point-source=-1,1,1", "source at (-1, 1, 1) lies out"),
    (f"room.off {INSIDE} --probes seats.csv --point-source 1,1,1", "probe 3 at (6, 1, 1) lies out"),
    (f"room.off {ROOM} --duration 0.1 --probes seat.csv --velocity all", "--inside"),
    (f"box.off {AIR} --probes mic.csv --point-source 0,0,0", "source at (0, 0, 0) lies inside"),
    (f"box.off {AIR} {WAVE} --probes centre.csv", "probe 1 at (0, 0, 0) lies inside"),
    (f"plate_thin.off --speed 343 --duration 0.02 --signal gauss:0.004,0.001 {WAVE} --order 3",
     "--order"),
    (f"box_moved.off {AIR} --velocity all --far-field distant.csv", "delay the signal by"),
    (f"box.off {AIR} {WAVE} --probes distant.csv", "--duration of 0.03"),
    (f"box.off {AIR} {WAVE} --probes mic.csv --dt 1e-4".replace("0.006", "0.0024"), "still rising"),
    ("room.off --inside --boundary hard --speed 343 --field total --duration 2 --point-source 1,1,1"
     " --probes seat.csv --signal burst.csv", "drifts"),
    (f"box_hole.off {AIR} {WAVE}", "has a hole at"),
    (f"box_half.off {AIR} {WAVE}", "open shell"),
    (f"box_crossed.off {AIR} {WAVE}", "crosses itself at")])
def test_a_mistake_gets_a_warning(line, words):
    assert any(words in warning for warning in warnings_of(line))


@pytest.mark.parametrize("line", [
    f"box.off {AIR} {WAVE} --probes mic.csv --far-field mic.csv --plane z=0 --plane-points 9",
    f"plate_thin.off --speed 343 --duration 0.02 --signal gauss:0.004,0.001 {WAVE}",
    f"room.off {ROOM} --inside --duration 1 --probes seat.csv --point-source 1,1,1"])
def test_an_ordinary_run_gets_none(line):
    assert warnings_of(line) == []


def test_a_source_is_checked_before_the_assembly():
    line = f"solve box.off {AIR} --point-source 0,0,0 --memory-limit 1K --out out"
    assert "lies inside" in refusal(line, 1)


def test_points_on_a_wall_of_single_precision_are_in_the_fluid():
    probe = f"{INSIDE} --point-source 1,1,1 --probes on_wall.csv"
    assert_close(trace_of(f"room.stl {probe}"), trace_of(f"room.off {probe}"), 2e-3)
    source = f"room.stl {INSIDE} --probes seat.csv --point-source"
    assert_close(trace_of(f"{source} 4.1,1.9,1.3"), trace_of(f"{source} 4.0999,1.9,1.3"), 1e-2)


def limited(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size)),
            "env": ENVIRONMENT | {"OPENBLAS_NUM_THREADS": "1"}}


def test_a_refused_call_leaves_the_old_result():
    tdbem(f"{SOFT} --steps 60")
    before = contents("out")
    too_long = f"{SOFT} --overwrite --steps 200000 --time hat --memory-limit 100M"
    assert "memory" in refusal(too_long, 1)
    assert contents("out") == before


@pytest.mark.parametrize("options, name", [
    ("--steps 1000000000000", "--steps"), ("--steps 60 --dt 1e-12", "--dt"),
    ("--steps 60 --plane z=0 --plane-points 10000", "--plane-points")])
def test_what_cannot_be_done_is_refused_before_the_work(options, name):
    message = refusal(f"{SOFT} {options}", 1, **limited(resource.RLIMIT_AS, 2 << 30))
    assert name in message and "mic.csv" not in message and not os.path.exists("out")


def test_a_limit_on_the_data_segment_counts():
    line = "assemble sphere:4 --dt 0.02"
    assert "needs an estimated" in refusal(line, 1, **limited(resource.RLIMIT_DATA, 500 << 20))


def test_threads_that_cannot_start_are_done_without():
    tdbem(f"{SOFT} --steps 60")
    expected = table("out/probes.csv")
    tdbem(f"{SOFT} --steps 60 --overwrite --threads 1000", **limited(resource.RLIMIT_AS, 3 << 30))
    assert np.allclose(table("out/probes.csv"), expected, rtol=0, atol=1e-12)


def test_an_extended_run_keeps_no_shorter_trace():
    tdbem(f"{SOFT} --steps 60 --wav-rate 48000")
    assert "removed probes.csv" in tdbem(
        f"{SOFT} --steps 90 --resume".replace("--probes mic.csv", ""))[1]
    assert not any(name.startswith("probes") for name in os.listdir("out"))
