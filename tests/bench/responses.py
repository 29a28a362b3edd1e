"""Frequency responses: the step's damping, several sources, a head and a loudspeaker."""

from pathlib import Path

import meshio
import numpy as np
from numpy.typing import NDArray

import bodies
from report import NOT_RUN, gigabytes, number, ratio, ratios, seconds, table
from runner import Figures, Runner, Word, environment

ROOM = np.array([1.2, 0.8, 0.6])
EARS = ["0.002,0.063,-0.006", "0.002,-0.067,-0.006"]
EAR_RADIUS = 0.0055


def decay_rate(t: NDArray[np.float64], trace: NDArray[np.float64], frequency: float) -> float:
    """Of the amplitude of one mode, from its peaks in the spectra of the trace's two halves."""
    half = len(t) // 2
    near = frequency * np.linspace(0.99, 1.04, 500)
    weights = np.exp(-2j * np.pi * np.outer(near, t[:half])) * np.kaiser(half, 10)
    early, late = (abs(weights @ part).max() for part in (trace[:half], trace[half:2 * half]))
    return float(np.log(early / late) / (t[half] - t[0]))


def damping(runner: Runner) -> str:
    """The admittance that a rigid box seems to have, against the estimate for the step"""
    probe = runner.scratch / "corner.csv"
    probe.write_text("0.5,0.33,0.22\n")
    rows = []
    for edge, share in [(0.2, 0.5), (0.2, 0.27), (0.2, 0.13), (0.1, 0.5), (0.1, 0.27)][
            :1 if runner.trial else None]:
        cells = [round(side / edge) for side in ROOM]
        mesh = bodies.write_off(runner.scratch / f"room{edge}.off",
                                bodies.moved(bodies.box(cells), stretch=[edge] * 3))
        problem: list[Word] = [mesh, "--boundary", "hard", "--inside", "--dt", share * edge]
        run = runner.tdbem("solve", *problem, "--duration", 130, "--point-source=-0.5,-0.3,-0.2",
                           "--signal", "ricker:5,0.26", "--probes", probe, "--field", "total",
                           "--frames", 1, threads=2)
        info = runner.tdbem("info", *problem)
        t, trace = np.loadtxt(run["probes_csv"].splitlines()[1:], delimiter=",").T
        for mode in ([1, 0, 0], [0, 1, 0], [1, 1, 0]):
            frequency = float(np.linalg.norm(mode / ROOM)) / 2
            found = decay_rate(t[t > 10], trace[t > 10], frequency) / (np.add(mode, 1) / ROOM).sum()
            expected = info["damping_admittance"] * (frequency / info["highest_frequency"]) ** 2
            rows.append([number(edge), number(share * edge), number(frequency), number(found),
                         number(found / expected)])
    return table(["Edge", "Step", "Frequency", "Admittance", "Over the estimate"], rows)


def sources(runner: Runner) -> str:
    """Eight sources against one, on two threads: sphere:3 exactly, and sphere:4 by the grid"""
    rows = []
    waves = [f"--plane-wave=1,{index},-2" for index in range(8)]
    for history, level in (("exact", 3), ("fast", 4)):
        for wall in ("soft", "hard"):
            top = 0.3 if runner.trial else level - 2
            problem: list[Word] = [f"sphere:{runner.level(level)}", "--boundary", wall, "--band",
                                   f"{top / 10},{top}", "--history", history, "--accuracy", "none"]
            one, eight = (runner.tdbem("response", *problem, *waves[:count], "--backscatter",
                                       threads=2) for count in (1, 8))
            rows += [ratio(f"{history}, {wall}, {key.split('_')[0]}", eight[key], one[key])
                     for key in ("total_seconds", "marching_seconds")]
    return ratios("Eight", "One", *rows)


def numcalc_seconds(runner: Runner, head: meshio.Mesh, points: NDArray[np.float64],
                    frequency: float) -> float:
    """The CPU time of one ear at one frequency, by the multilevel fast multipole method."""
    folder = runner.scratch / f"numcalc{frequency}"
    folder.mkdir()
    xyz, corners = head.points / 1000, head.get_cells_type("triangle")
    first = len(xyz)
    grid = first + np.arange(len(points) // 3 * 3).reshape(-1, 3)
    for name, start, rows, tail in [("nodes", 0, xyz, ""), ("grid_nodes", first, points, ""),
                                    ("faces", 0, corners, " 0 0 0"),
                                    ("grid_faces", len(corners), grid, " 2 0 1")]:
        lines = (f"{start + i} {' '.join(map(str, row))}{tail}\n" for i, row in enumerate(rows))
        (folder / name).write_text(f"{len(rows)}\n{''.join(lines)}")
    distances = np.linalg.norm(xyz[corners].mean(axis=1) - np.fromstring(EARS[0], sep=","), axis=1)
    (folder / "NC.inp").write_text("\n".join([
        "Mesh2HRTF 1.0.0", "head", "0 0 0 0 7 0", "1 1 0.000001 0 1 0 0", "0 2", "0 0 0",
        f"0.000001 {frequency} 0",
        f"2 {len(corners) + len(grid)} {first + len(points)} 0 0 2 1 4 0",
        "0 0 0 0 0 0 0", "0 0 0 0", "343 1.1839 1 0 0 0 0", "NODES", "nodes", "grid_nodes",
        "ELEMENTS", "faces", "grid_faces", "BOUNDARY",
        *(f"ELEM {face} TO {face} VELO 0.1 -1 0 -1"
          for face in np.flatnonzero(distances <= EAR_RADIUS)), "RETU", "POST PROCESS", "END\n"]))
    return float(runner.execute([str(runner.numcalc)], environment(1), folder)["cpu_seconds"])


def head_job(jobs: Path, top: int, probes: Word) -> list[Word]:
    left, right = (f"ball:{ear},{EAR_RADIUS}" for ear in EARS)
    return ["hrtf", jobs / "head.ply", "--scale", 0.001, "--speed", 343, "--band", f"200,{top}",
            "--frequencies", f"200:{top}:100", "--left", left, "--right", right, "--probes", probes]


def differences(run: Figures, reference: NDArray[np.float64]) -> str:
    """Of the left ear, at each frequency of the reference."""
    found = np.loadtxt(run["response_csv"].splitlines()[1:], delimiter=",")
    shares = []
    for frequency in np.unique(reference[:, 0]):
        ours = found[(found[:, 0] == 1) & (found[:, 2] == frequency), 3:5]
        theirs = reference[reference[:, 0] == frequency, 4:6]
        share = float(np.linalg.norm(ours - theirs) / np.linalg.norm(theirs))
        shares.append(f"{number(100 * share)} % at {number(frequency)} Hz")
    return ", ".join(shares)


def hrtf(runner: Runner) -> str:
    """Both ears of a scanned head from 200 Hz to 10 kHz, on one thread"""
    if runner.jobs is None or runner.trial:
        return "This needs --jobs, and is not tried."
    reference = np.loadtxt(runner.jobs / "head_left.csv", delimiter=",", skiprows=1)
    points = reference[reference[:, 0] == reference[0, 0], 1:4]
    np.savetxt(runner.scratch / "around.csv", points, delimiter=",")
    job = head_job(runner.jobs, 10000, runner.scratch / "around.csv")
    run = runner.tdbem(*job, "--accuracy", "none")
    cpu = run["cpu_seconds"]

    def row(name: str, own: Figures, errors: str = NOT_RUN) -> list[str]:
        return [name, seconds(own["cpu_seconds"]), number(own["cpu_seconds"] / cpu),
                gigabytes(own["peak_bytes"]), errors]

    many = runner.tdbem(*head_job(runner.jobs, 10000, "sphere:1550,1.2"), "--accuracy", "none")
    rows = [row("72 probes", run, differences(run, reference)), row("1,550 probes", many)]
    if earlier := runner.earlier():
        old = earlier.tdbem(*job)
        rows.append(row("Release 1.1.0", old, differences(old, reference)))
    if runner.numcalc is not None:
        head = meshio.read(runner.jobs / "head.ply")
        each = [numcalc_seconds(runner, head, points, hertz) for hertz in (1800, 5100, 8400)]
        total = len(EARS) * len(range(200, 10001, 100)) * float(np.mean(each))
        rows.append([f"NumCalc, from {', '.join(map(seconds, each))}", seconds(total),
                     number(total / cpu), NOT_RUN, NOT_RUN])
    return table(["Run", "CPU time", "Over the first", "Memory", "Difference from NumCalc"], rows)


def treble(runner: Runner) -> str:
    """A head to 20 kHz and a two-way loudspeaker to 16 kHz, on one thread"""
    if runner.jobs is None or runner.trial:
        return "This needs --jobs, and is not tried."
    jobs: dict[str, list[Word]] = {
        "The head, at 1,550 probes": head_job(runner.jobs, 20000, "sphere:1550,1.2"),
        "The loudspeaker, at 72 probes": [
            "response", runner.jobs / "two_way.msh", "--scale", 0.001, "--speed", 343, "--boundary",
            "hard", "--velocity", "Woofer", "--velocity", "TWDome", "--band", "100,16000",
            "--probes", "circle:zx,72,2"]}
    rows = []
    for name, job in jobs.items():
        run = runner.tdbem(*job, "--accuracy", "none")
        rows.append([name, number(run["faces"]), number(run["steps"]), seconds(run["cpu_seconds"]),
                     gigabytes(run["peak_bytes"])])
    runner.accept_warnings("refined the mesh")
    return table(["Job", "Faces", "Steps", "CPU time", "Memory"], rows)
