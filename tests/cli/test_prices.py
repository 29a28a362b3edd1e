"""What `info` says of a whole response, and the refusal of one whose results cannot fit."""

import json
import os
import resource
import shutil
from pathlib import Path

import numpy as np
import pytest

from command import contents, refusal, report, tdbem, write_box

BODY = "sphere:0 --band 0.05,0.3"
ECHO = "--plane-wave 0,0,1 --backscatter"
HEAD = ("sphere:1 --scale 0.09 --speed 343 --band 200,1000 --left ball:0,0.09,0,0.03 "
        "--right ball:0,-0.09,0,0.03")


def write_ring(count, radius=3.0):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    np.savetxt("ring.csv", radius * np.c_[np.cos(angles), np.sin(angles), 0 * angles],
               delimiter=",")


def priced_and_run(task, options):
    price = report(f"info {options} --out out")
    assert not os.path.exists("out")
    tdbem(f"{task} {options} --out out")
    return price, json.loads(Path("out/summary.json").read_text())


def test_info_takes_every_option_of_a_response():
    def options(task):
        return {word for word in tdbem(f"{task} --help")[0].split() if word.startswith("--")}

    assert {"--band", "--left"} <= options("hrtf")
    assert options("response") | options("hrtf") <= options("info")


@pytest.mark.parametrize("task, options", [
    ("response", f"{BODY} --boundary hard {ECHO} --plane-wave 1,0,0 --probes points.csv"),
    ("response", "sphere:0 --speed 343 --band 20,60 --point-source 0,0,2 --probes ring.csv"),
    ("response", "box.obj --inside --boundary admittance:0.05 --band 0.2,0.6 "
                 "--point-source 0.2,0.1,0.3 --probes inside.csv"),
    ("hrtf", f"{HEAD} --probes ring.csv")])
def test_the_price_is_that_of_the_job(task, options):
    write_ring(300)
    write_box("box.obj")
    Path("inside.csv").write_text("-0.3,0.2,-0.1\n")
    # With the mesh fixed, a response does not refine it by itself.
    price, run = priced_and_run(task, f"{options} --max-edge {0.05 if task == 'hrtf' else 0.6}")
    for key in ("faces", "dt", "history", "boundary"):
        assert price[key] == run[key]
    assert price["assumed"] == []
    assert 0.6 < price["estimated_steps"] / run["steps"] < 1.6
    assert 0.7 < price["disk_bytes"] / sum(map(len, contents("out").values())) < 1.4


def test_a_bottle_is_expected_to_ring_and_a_closed_box_is_not():
    write_box("box.obj")
    lines = Path("box.obj").read_text().splitlines()
    del lines[lines.index("g front") + 1]
    Path("bottle.obj").write_text("\n".join(lines) + "\n")
    job = f"--boundary hard --band 0.05,0.3 --max-edge 1 {ECHO} --solver marching"
    closed = report(f"info box.obj {job}")
    price, run = priced_and_run("response", f"bottle.obj {job}")
    assert price["estimated_steps"] > 3 * closed["estimated_steps"]
    assert 0.5 < price["estimated_steps"] / run["steps"] < 2


def test_sources_and_probes_raise_the_price():
    write_ring(1000)
    body = "info sphere:2 --band 0.1,0.6 --solver marching"
    waves = " ".join(f"--plane-wave 1,{index},0" for index in range(40))
    one, sources, probes = (report(f"{body} {options}") for options in (
        ECHO, f"{waves} --backscatter", f"{ECHO} --probes ring.csv"))
    assert sources["estimated_seconds"] > 4 * one["estimated_seconds"]
    assert probes["estimated_seconds"] > 1.3 * one["estimated_seconds"]
    assert probes["memory_bytes"] > one["memory_bytes"] + 30e6


@pytest.mark.parametrize("options, assumed", [
    (BODY, ["one source", "one probe"]),
    (f"{BODY} --mirror z=1.5 --mirror x=-2:soft", ["one source", "one probe"]),
    (f"{BODY} --inside --boundary admittance:0.2", ["one source", "one probe"]),
    (f"{BODY} --probes points.csv", ["one source"]),
    (HEAD, ["one probe"])])
def test_what_a_job_lacks_is_assumed(options, assumed):
    price = report(f"info {options}")
    assert price["assumed"] == assumed and price["estimated_seconds"] > 0
    assert [warning for warning in price["warnings"] if "refined" not in warning] == []


def test_without_a_band_it_describes_a_solve():
    assert report(f"info sphere:0 {ECHO} --velocity all --wav") == report("info sphere:0")


@pytest.mark.parametrize("options, words", [
    ("--left nose", "nose"), ("--frequencies 0.5", "outside the band"),
    ("--velocity all", "--boundary hard"), ("--point-source 0,0,0", "point source")])
def test_a_wrong_job_is_not_priced(options, words):
    assert words in refusal(f"info {BODY} {options}", 2)


def refused_before_the_work(options, status):
    def little_time():
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    message = refusal(f"response {options} --out out", status, preexec_fn=little_time)
    assert not os.path.exists("out")
    return message


def test_results_that_the_memory_cannot_hold_are_refused():
    write_ring(1000)
    job = "sphere:0 --speed 343 --plane-wave 0,0,1 --probes ring.csv --memory-limit 100M"
    for options in ["--band 20,60 --frequencies 20:60:0.001", "--band 1,60"]:
        assert "with its results" in refused_before_the_work(f"{job} {options}", 1)
    assert "traces" in refused_before_the_work(f"{job} --band 20,60 --duration 100 "
                                               "--wav-rate 200", 1)
    tdbem(f"response {job} --band 20,60 --frequencies 30 --wav-rate 200 --out out")


def test_results_that_the_disk_cannot_hold_are_refused():
    write_ring(1000)
    rows_of_a_source = 1000 * 100_000
    sources = 1 + shutil.disk_usage(".").free // (30 * rows_of_a_source)
    waves = " ".join(f"--plane-wave 1,{index},0" for index in range(sources))
    assert "MB are free" in refused_before_the_work(
        f"{BODY} {waves} --far-field ring.csv --frequencies 0.1:0.3:2e-6 --memory-limit 1000G", 1)


def test_sound_that_no_wav_file_holds_is_refused():
    write_ring(1000, radius=20_000)
    assert "WAV" in refused_before_the_work(
        "sphere:0 --speed 343 --band 20,60 --plane-wave 0,0,1 --probes ring.csv", 2)
