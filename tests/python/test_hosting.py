"""Mistakes, warnings, interrupts, threads and memory."""

import ctypes
import gc
import os
import re
import signal
import tempfile
import threading
import warnings
from pathlib import Path

import numpy as np
import pytest

import tdbem
from tdbem import capi

WAVE, PULSE = tdbem.PlaneWave([1, 0, 0]), tdbem.Gauss(6, 1.5)
CORNERS = np.eye(3)


def sphere(level=0, **options):
    return tdbem.Problem(tdbem.Mesh.read(f"sphere:{level}"), **options)


def test_every_function_of_the_headers_can_be_called():
    headers = (Path(__file__).resolve().parents[2] / "include" / "tdbem").glob("*.h")
    text = "".join(path.read_text() for path in headers if path.stem not in ("mpi", "cholmod"))
    names = set(re.findall(r"^TDBEM_API [^(]*\btdbem_(\w+)\(", text, re.M))
    assert len(names) > 250
    for name in names - {name for name in names if name.endswith("_destroy")}:
        assert getattr(capi, name).__doc__, name
        with pytest.raises(tdbem.ArgumentError):
            getattr(capi, name)(*[object()] * 20)


@pytest.mark.parametrize("mistake, words", [
    (lambda: tdbem.Mesh(np.zeros((3, 4)), [[0, 1, 2]]), "vertices.*shape"),
    (lambda: tdbem.Mesh(CORNERS * 1j, [[0, 1, 2]]), "real numbers"),
    (lambda: tdbem.Mesh(CORNERS, [[0, 1, 2.5]]), "whole numbers"),
    (lambda: tdbem.Mesh(CORNERS, [[0, 1, 3]]), "vertex"),
    (lambda: tdbem.Mesh(CORNERS, None), "faces"),
    (lambda: tdbem.Mesh(CORNERS, [[0, 1, 2]], {"a": [True, False]}), "mask"),
    (lambda: tdbem.Mesh.read("absent.obj"), "absent.obj"),
    (lambda: tdbem.Mesh.read(None), "text"),
    (lambda: tdbem.Mesh.read("sphere:0", scale="big"), "big"),
    (lambda: tdbem.Problem("sphere:0"), "Mesh"),
    (lambda: sphere(sped=343), "sped"),
    (lambda: sphere(speed=-1), "speed"),
    (lambda: sphere(speed=object()), "speed"),
    (lambda: sphere(boundary="hard", materials=0.3), "Material"),
    (lambda: sphere().solve([1, 0, 0], PULSE, steps=2), "source"),
    (lambda: sphere().solve(tdbem.PlaneWave([1, 0]), PULSE, steps=2), "plane-wave"),
    (lambda: sphere().solve(WAVE, tdbem.Samples([0, 1], [1]), steps=2), "2 times"),
    (lambda: sphere().solve(WAVE, PULSE), "duration"),
    (lambda: sphere().solve(WAVE, PULSE, steps=2).probes(np.ones((3, 2))), "shape"),
    (lambda: sphere().solve(WAVE, PULSE, steps=2).probes([np.nan, 0, 0]), "finite"),
    (lambda: sphere().response(WAVE, (0.2, 0.1), [0, 0, 2]), "band"),
    (lambda: tdbem.Material([1, 2], [0.1]), "2"),
    (lambda: tdbem.Run("absent"), "absent"),
    (lambda: capi.mesh_get_vertices(capi.mesh_create_sphere(0), np.empty(5)), "5"),
    (lambda: capi.mesh_scale(capi.context_create(), 2), "tdbem_mesh"),
    (lambda: capi.mesh_create_sphere(2 ** 32), "level")])
@pytest.mark.filterwarnings("ignore::tdbem.Warning")
def test_a_mistake_is_named(mistake, words):
    with pytest.raises(tdbem.Error, match=words):
        mistake()


def test_a_closed_object_is_refused_and_others_live_on():
    with tdbem.Mesh.read("sphere:0") as mesh:
        problem = tdbem.Problem(mesh)
    for use in (lambda: mesh.vertices, lambda: tdbem.Problem(mesh)):
        with pytest.raises(tdbem.Error, match="closed"):
            use()
    assert problem.info()["faces"] == 48


def test_a_warning_points_at_the_caller_and_may_be_an_error():
    def sharp():
        return sphere().solve(WAVE, tdbem.Gauss(2, 0.05), steps=20)
    with pytest.warns(tdbem.Warning) as caught:
        sharp()
    assert {warning.filename for warning in caught} == {__file__}
    with pytest.raises(tdbem.Warning), warnings.catch_warnings():
        warnings.simplefilter("error", tdbem.Warning)
        sharp()


def test_ctrl_c_stops_the_work_and_the_run_resumes():
    stages = []

    def interrupt(stage, fraction):
        stages.append(stage)
        os.kill(os.getpid(), signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        sphere(1).solve(WAVE, PULSE, steps=10 ** 7, out="run", progress=interrupt)
    assert len(stages) == 1 and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert sphere(1).solve(WAVE, PULSE, steps=5, out="run", resume=True).steps == 5


def test_an_exception_in_a_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        sphere().solve(WAVE, PULSE, steps=5, progress=lambda *_: 1 / 0)


def test_threads_solve_side_by_side():
    problem, traces = sphere(1, threads=1), []

    def work():
        traces.append(problem.solve(WAVE, PULSE, steps=40).probes([0, 0, 2]))
    threads = [threading.Thread(target=work) for _ in range(3)]
    for action in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            action(thread)
    work()
    assert len(traces) == 4 and abs(np.diff(traces, axis=0)).max() < 1e-9 * np.max(np.abs(traces))


class HeapInfo(ctypes.Structure):
    """glibc's mallinfo2."""

    _fields_ = [(name, ctypes.c_size_t) for name in (
        "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost").split()]


def resources_after(cycles):
    for _ in range(cycles):
        problem = tdbem.Problem(tdbem.Mesh(CORNERS, [[0, 1, 2]]), threads=1)
        problem.solve(WAVE, PULSE, steps=3).probes([0, 0, 2])
        with pytest.raises(tdbem.Error):
            problem.response(WAVE, (2, 1), [0, 0, 2])
    gc.collect()
    measure = ctypes.CDLL(None).mallinfo2
    measure.restype = HeapInfo
    heap = measure()
    return np.array([heap.uordblks + heap.hblkhd, len(os.listdir("/proc/self/fd"))])


@pytest.mark.filterwarnings("ignore::tdbem.Warning")
def test_cycles_leak_no_memory_file_or_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    cycles = int(os.environ.get("TDBEM_CYCLES", 100))
    before = resources_after(30)
    memory, files = resources_after(cycles) - before
    assert memory < 200 * cycles and files == 0 and not os.listdir(tmp_path)
