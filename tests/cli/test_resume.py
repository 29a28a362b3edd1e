"""Checkpoints, --resume, and saved runs that are damaged or of another release."""

import os
import random
import resource
import shutil
import signal
import time
from pathlib import Path

import h5py
import pytest

from command import (PULSE, SMALL, TRACES, assert_close, assert_same_run, contents, finish,
                     refusal, report, start, table, tdbem, write_box)

# Its density never dies away, so a step that is lost or repeated shows.
RINGING = f"solve sphere:0 --dt 0.2 --uniform --signal paper {TRACES}"
ENDLESS = f"{RINGING} --steps 1000000 --out run"
STEP_BYTES = 49 * 8


def start_until_saved(line, steps):
    process = start(line)
    journal = Path("run/run.journal")
    while process.poll() is None and not (journal.exists()
                                          and journal.stat().st_size >= steps * STEP_BYTES):
        time.sleep(0.001)
    return process


def assert_resumes(least_saved):
    steps = os.path.getsize("run/run.journal") // STEP_BYTES + 50
    summary = report(f"{RINGING} --steps {steps} --out run --resume")
    assert summary["resumed_at_step"] >= least_saved
    tdbem(f"{RINGING} --steps {steps} --out whole")
    assert_same_run("run", "whole")
    assert contents("run").keys() == contents("whole").keys()


@pytest.mark.parametrize("elements", [
    *(f"--space {space} --time {time}" for space in ("p0", "p1") for time in ("box", "dg1", "hat")),
    "--boundary hard", "--boundary admittance:0.5 --storage suitesparse",
    "--admittance front=1 --inside", "--history fast", "--boundary admittance:0.5 --history fine"])
def test_every_kind_of_run_is_extended_and_evaluated(elements):
    write_box("box.obj")
    line = f"solve box.obj --dt 0.2 {PULSE} {elements}"
    results = f"{TRACES} --field total"
    tdbem(f"{line} {results} --steps 36 --out whole")
    tdbem(f"{line} --steps 18 --out run")
    tdbem(f"{line} --steps 36 --out run --resume")
    tdbem(f"evaluate run {results} --out run")
    assert_same_run("run", "whole")


def test_a_run_is_extended_from_before_its_longest_lag_and_by_nothing():
    tdbem(f"{RINGING} --steps 45 --out whole")
    for steps in (1, 45, 45):
        tdbem(f"{RINGING} --steps {steps} --out run --resume")
    assert_same_run("run", "whole")


def test_a_directory_takes_one_run_at_a_time():
    process = start_until_saved(ENDLESS, 100)
    process.send_signal(signal.SIGSTOP)
    try:
        assert "another run is writing" in refusal(ENDLESS + " --resume", 1)
    finally:
        process.kill()
        process.wait()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_stops_at_a_checkpoint(number):
    process = start_until_saved(ENDLESS, 100)
    process.send_signal(number)
    message = finish(process, 1)[1]
    saved = int(message.split("checkpoint after step ")[1].split(";")[0])
    assert "unfinished" in tdbem("evaluate run --probes points.csv --out part")[1]
    assert_resumes(saved)
    assert_close(table("part/probes.csv"), table("whole/probes.csv")[:saved + 1], 1e-12)


def test_a_torn_journal_ends_at_its_last_good_step():
    process = start_until_saved(ENDLESS, 100)
    process.kill()
    process.wait()
    with open("run/run.journal", "r+b") as journal:
        journal.seek(70 * STEP_BYTES + 16)
        journal.write(bytes(8))
    assert_resumes(70)


def test_the_journal_of_another_run_is_ignored():
    process = start_until_saved(ENDLESS.replace("paper", "gauss:3,1"), 100)
    process.kill()
    process.wait()
    shutil.move("run/run.journal", "other.journal")
    process = start_until_saved(ENDLESS + " --overwrite", 1)
    process.kill()
    process.wait()
    shutil.move("other.journal", "run/run.journal")
    assert_resumes(0)


def test_a_run_killed_at_random_moments_ends_as_if_it_never_was():
    line = f"{RINGING} --steps 3000 --checkpoint 0"
    began = time.monotonic()
    tdbem(f"{line} --out whole")
    seconds = time.monotonic() - began
    moments = random.Random(1)
    for kill in range(20):
        process = start(f"{line} --out run --resume")
        time.sleep(moments.uniform(0, seconds))
        process.kill()
        assert process.wait() in (0, -signal.SIGKILL)
        if kill % 4 == 3:
            tdbem(f"{line} --out run --resume")
            assert_same_run("run", "whole")
            shutil.rmtree("run")


@pytest.mark.parametrize("limit, least_saved", [(100, 0), (100_000, 200), (450_000, 1000)])
def test_a_full_disk_loses_no_checkpoint(limit, least_saved):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    line = f"{RINGING} --steps 1000"
    tdbem(f"{line} --out whole")
    for _ in range(2):
        assert "cannot write run/run." in refusal(f"{line} --out run --resume", 1,
                                                  preexec_fn=limit_files)
    assert report(f"{line} --out run --resume")["resumed_at_step"] >= least_saved
    assert_same_run("run", "whole")


def test_a_different_run_is_refused_by_what_differs():
    write_box("box.obj")
    line = f"solve box.obj --dt 0.25 --steps 10 {PULSE} --out run --resume"
    tdbem(line)
    before = contents("run")
    for other, words in [
        (line.replace("box.obj", "sphere:0"), "faces is 24 there and 48 here"),
        (line + " --scale 1.000001", "mesh's coordinates"),
        (line.replace("0.25", "0.2500000001"), "time step' is 0.25 there and 0.2500000001 here"),
        (line + " --speed 2", "speed"),
        (line + " --tolerance 1e-4", "tolerance"),
        (line + " --time dg1", "box there and dg1 here"),
        (line + " --boundary hard", "soft there and hard here"),
        (line.replace("0.6,0,0.8", "0,0,1"), "plane-wave source's parameters"),
        (line.replace("gauss", "ricker"), "gauss there and ricker here"),
        (line.replace("4,0.6", "4,0.7"), "signal parameters"),
        (line.replace("--steps 10", "--steps 9"), "finished 10 steps"),
    ]:
        assert words in refusal(other, 1)
    assert contents("run") == before
    assert report(line.replace("4,0.6", "4,0.7") + " --overwrite")["resumed_at_step"] == 0


def test_a_damaged_or_newer_file_is_refused_by_name():
    tdbem(f"{SMALL} --steps 30 --out run")
    path = Path("run/run.h5")
    good = path.read_bytes()
    with h5py.File(path) as run:
        density, vertices = (run[name].id.get_offset() for name in ("density", "mesh/vertices"))

    def assert_refused(words):
        before = contents("run")
        for line in ("evaluate run --probes points.csv --out new",
                     f"{SMALL} --steps 40 --out run --resume"):
            message = refusal(line, 1)
            assert "run/run.h5" in message and words in message
        assert contents("run") == before and not Path("new").exists()

    for content in (b"", good[:len(good) // 2], good[:density] + bytes(len(good) - density)):
        path.write_bytes(content)
        assert_refused("damaged")
    for place in (density + 9000, vertices + 3, good.index(b"time_step") + 50,
                  good.rindex(b"OHDR", 0, good.index(b"plane-wave")) + 20):
        path.write_bytes(good[:place] + bytes([good[place] ^ 1]) + good[place + 1:])
        assert_refused("damaged")
    for group, name, value, words in [("/", "format_version", 4, "newer"),
                                      ("/", "steps", 99, "99 steps"),
                                      ("settings", "speed", -1.0, "speed"),
                                      ("settings", "unknowns", 0, "unknowns")]:
        path.write_bytes(good)
        with h5py.File(path, "r+") as run:
            run[group].attrs[name] = value
        assert_refused(words)
