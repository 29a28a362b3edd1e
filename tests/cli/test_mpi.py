"""tdbem-mpi beside tdbem, over shared memory."""

import os
import shutil
from pathlib import Path

import pytest

from command import (SMALL, TRACES, assert_close, assert_same_run, contents, refusal, report, table,
                     tdbem, write_box)

pytestmark = pytest.mark.skipif("TDBEM_MPI" not in os.environ, reason="built without MPI")


def processes(count):
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
            "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
            "--mca", "oob_tcp_if_include", "lo", "--mca", "mpi_yield_when_idle", "1",
            "--mca", "odls_base_sigkill_timeout", "0",
            "-n", str(count), os.environ["TDBEM_MPI"]]


@pytest.mark.parametrize("boundary, counts", [
    ("soft", (4, 1)), ("hard", (2, 3)), ("admittance:0.5", (3, 4))])
def test_a_run_resumes_on_other_processes_and_matches_the_serial_one(boundary, counts):
    line = f"{SMALL} --boundary {boundary} {TRACES} --plane y=0 --plane-points 5"
    tdbem(f"{line} --steps 40 --out serial")
    for count, steps in zip(counts, (18, 40)):
        summary = report(f"{line} --steps {steps} --out run --resume", launcher=processes(count))
        assert summary["processes"] == len(summary["process_bytes"]) == count
        assert sum(summary["process_bytes"]) == summary["matrix_bytes"]
    assert summary["resumed_at_step"] >= 18
    assert_same_run("run", "serial", 1e-10)
    assert contents("run").keys() == contents("serial").keys()


def test_matrices_and_traces_of_a_saved_run_match_the_serial_ones():
    tdbem(f"{SMALL} --steps 30 --out run")
    for line in (f"evaluate run {TRACES}", "assemble sphere:0 --dt 0.5"):
        tdbem(f"{line} --out serial")
        tdbem(f"{line} --out parallel", launcher=processes(2))
    assert contents("parallel") == contents("serial")


def test_a_failure_on_one_process_ends_all_with_its_message():
    for folder in ("here", "there"):
        os.mkdir(folder)
    write_box("here/box.obj")
    line = SMALL.replace("sphere:0", "box.obj") + " --steps 5 --out run"
    *launcher, _, _, program = processes(1)
    both = f"-n 1 -wdir here {program} {line} : -n 1 -wdir there {program} {line}"
    assert "box.obj" in refusal(both, 1, launcher=launcher)
    shutil.copy("here/box.obj", "there")
    assert "needs" in refusal(both + " --memory-limit 1K", 1, launcher=launcher)
    assert "same mesh" in refusal(both + " --scale 2", 1, launcher=launcher)
    assert "--speed" in refusal(both + " --speed 0", 2, launcher=launcher)
    assert not os.path.exists("here/run")


@pytest.mark.parametrize("history", ["exact", "fast"])
def test_a_response_matches_the_serial_one(history):
    line = (f"response sphere:0 --boundary hard --band 0.02,0.15 --history {history} {TRACES} "
            "--plane-wave 0,0,1 --velocity all")
    tdbem(f"{line} --out serial")
    tdbem(f"{line} --out run", launcher=processes(2))
    tdbem(f"{line} --out run --resume", launcher=processes(3))
    for name in ("response.csv", "far_response.csv"):
        assert_close(table(f"run/{name}")[:, 3:5], table(f"serial/{name}")[:, 3:5], 1e-5)


def test_processes_share_the_cpus_that_they_were_given():
    cpus = sorted(os.sched_getaffinity(0))[:2]
    free = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    for count in (1, 2):
        summary = report("assemble sphere:0 --dt 0.5", launcher=processes(count), env=free,
                         preexec_fn=lambda: os.sched_setaffinity(0, cpus))
        assert summary["threads"] == max(len(cpus) // count, 1)


@pytest.mark.parametrize("history", ["exact", "fast"])
def test_materials_and_mirrors_match_the_serial_run(history):
    Path("sheet.csv").write_text("0.05,0.1\n0.1,0.3\n0.2,0.8\n")
    line = f"{SMALL} --absorption all=sheet.csv --mirror z=-1.5:soft --history {history} {TRACES}"
    tdbem(f"{line} --steps 50 --out serial")
    tdbem(f"{line} --steps 25 --out run")
    tdbem(f"{line} --steps 50 --out run --resume", launcher=processes(2))
    assert_same_run("run", "serial", 1e-10 if history == "exact" else 1e-4)


@pytest.mark.parametrize("way", ["--history exact", "--history fast", "--solver direct"])
def test_a_fluid_body_matches_the_serial_response(way):
    line = (f"response sphere:0 --fluid all=1.1,1.1 --band 0.04,0.15 {way} {TRACES} "
            "--plane-wave 0,0,1 --accuracy none")
    tdbem(f"{line} --out serial")
    tdbem(f"{line} --out run", launcher=processes(2))
    for name in ("response.csv", "far_response.csv"):
        assert_close(table(f"run/{name}")[:, 3:5], table(f"serial/{name}")[:, 3:5], 1e-4)
