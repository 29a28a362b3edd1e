"""--history: what is chosen, what is said of it, and what a saved run keeps."""

import shutil

import h5py
import pytest

import scenes
from command import (DATA, PULSE, SMALL, TRACES, assert_same_run, assert_same_tables,
                     refusal, report, tdbem)

LARGE = "info sphere:4 --boundary hard"


def test_info_follows_solve_and_tells_of_the_quicker_way():
    roomy = f"{LARGE} --steps 500 --memory-limit 100G"
    exact, fast = report(roomy), report(f"{roomy} --history auto")
    assert (exact["history"], fast["history"]) == ("exact", "fast")
    assert fast["estimated_seconds"] < exact["estimated_seconds"] / 4
    assert fast["memory_bytes"] < exact["memory_bytes"] / 4
    assert "--history fast would be" in tdbem(roomy)[1]
    assert report(f"{roomy} --history auto --tolerance 1e-6")["history"] == "exact"

    tight = f"{LARGE} --memory-limit 1500M"
    assert "takes --history fast" in tdbem(tight)[1]
    described = report(tight)
    assert described["history"] == "fast" and not described["warnings"]
    assert "estimated_seconds" not in described


def test_a_small_run_stays_exact_without_a_word():
    assert "history" not in tdbem(f"{SMALL} --steps 5 --out run")[1]
    assert report(f"{SMALL} --steps 5 --out other --history auto")["history"] == "exact"


def test_a_long_soft_rod_takes_the_grid():
    """The exact history would take three times as long."""
    scenes.write_obj("rod.obj", scenes.triangles(scenes.box([0, 0, 0], [150, 5, 5], 1)))
    rod = "info rod.obj --duration 510 --history auto --memory-limit 100G"
    assert report(rod)["history"] == "fast"


@pytest.mark.parametrize("wall", ["soft", "hard", "admittance:0.3"])
def test_the_traces_of_a_sphere_have_the_usual_errors(wall):
    line = (f"solve sphere:1 --boundary {wall} --plane-wave 0.6,0,0.8 --signal ricker:15,0.1 "
            f"--duration 30 {TRACES}")
    tdbem(f"{line} --history exact --out exact")
    for history, error in [("fast", 0.002), ("fine", 0.001)]:
        tdbem(f"{line} --history {history} --out {history}")
        assert_same_tables(history, "exact", ("probes.csv", "far_field.csv"), error)


def test_a_resumed_run_keeps_its_history():
    line = f"{SMALL} {TRACES} --boundary hard"
    tdbem(f"{line} --steps 60 --history fast --out whole")
    tdbem(f"{line} --steps 25 --history fast --out run")
    assert "'history' is fast there" in refusal(
        f"{line} --steps 60 --out run --resume --history exact", 1)
    assert report(f"{line} --steps 40 --out run --resume")["history"] == "fast"
    assert report(f"{line} --steps 60 --out run --resume --history auto")["history"] == "fast"
    assert_same_run("run", "whole")


def test_a_run_of_the_first_release_has_the_exact_history():
    shutil.copytree(DATA / "run_version_1", "old")
    with h5py.File("old/run.h5") as run:
        assert "history" not in run["settings"].attrs
    tdbem("evaluate old --probes points.csv --out again")
    tdbem(f"{SMALL} --steps 5 --out run")
    with h5py.File("run/run.h5", "r+") as run:
        del run["settings"].attrs["history"]
    assert report(f"{SMALL} --steps 9 --out run --resume --history auto")["history"] == "exact"


def test_wrong_combinations_are_wrong_calls():
    line = f"solve sphere:0 {PULSE} --steps 5 --out run --history fast"
    assert "default elements" in refusal(f"{line} --time dg1", 2)
    assert "--storage" in refusal(f"{line} --storage suitesparse", 2)
    assert "--history" in refusal("assemble sphere:0 --dt 0.5 --history fast", 2)
