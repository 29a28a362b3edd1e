"""Real scenes: what a mirror saves, how repair and refinement grow, and two public rooms."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import bodies
from report import gigabytes, number, ratio, ratios, seconds, table
from runner import Figures, Runner, Word

ROOMS = [("Industrial_hall.ply", "10,60", "2,6,2", "7.5,2.5,4"),
         ("vault.obj", "20,90", "0,1.5,0", "7.6,1.5,0")]
# These sections time the repairs, so the reports of them are wanted.
REPORT_OF_A_REPAIR = "(reversed|welded|split|joined|cut|dropped|united|refined) "


def part_of_sphere(runner: Runner, sphere: str, axes: str) -> Path:
    """Its faces on the positive side of each axis."""
    whole = runner.scratch / f"{sphere[-1]}.off"
    runner.tdbem("info", sphere, "--save-mesh", whole, "--overwrite")
    lines = whole.read_text().splitlines()
    count = int(lines[1].split()[0])
    xyz, corners = np.loadtxt(lines[2:2 + count]), np.loadtxt(lines[2 + count:], int)[:, 1:]
    centres = xyz[corners].mean(axis=1)[:, ["xyz".index(axis) for axis in axes]]
    used, kept = np.unique(corners[(centres > 0).all(axis=1)], return_inverse=True)
    return bodies.write_off(runner.scratch / f"{axes}.off", (xyz[used], kept.reshape(-1, 3)))


def mirror(runner: Runner) -> str:
    """A part of a hard sphere on mirrors against the whole, for each history"""
    probes = runner.scratch / "beside.csv"
    probes.write_text("2,0,0\n0,1,2\n")
    rows, differences = [], []
    for name, history, level, axes in [("Half", "exact", 3, "z"), ("A quarter", "fast", 5, "xz")]:
        level = min(runner.level(level), 2) if runner.trial else level
        sphere = f"sphere:{level}"
        problem: list[Word] = [
            "--boundary", "hard", "--history", history, "--dt", 0.24 / 2 ** level, "--duration", 12,
            "--velocity", "all", "--signal", "ricker:3,0.4", "--probes", probes, "--frames", 1]
        mirrors = [f"--mirror={axis}=0" for axis in axes]
        part = runner.tdbem("solve", part_of_sphere(runner, sphere, axes), *mirrors, *problem)
        whole = runner.tdbem("solve", sphere, *problem)
        ours, theirs = (np.loadtxt(run["probes_csv"].splitlines()[1:], delimiter=",")[:, 1:]
                        for run in (part, whole))
        differences.append(f"{abs(ours - theirs).max() / abs(theirs).max():.1e}")
        name = f"{name} of {sphere}, {history}"
        rows += [ratio(f"{name}: {what}", part[key] / scale, whole[key] / scale, unit)
                 for what, key, scale, unit in [("CPU time", "cpu_seconds", 1, "s"),
                                                ("memory", "peak_bytes", 1e6, "MB")]]
    return f"{ratios('Part', 'Whole', *rows)}\n\nThe traces differ by {' and '.join(differences)}."


def furnished_room(path: Path, cells: int) -> Path:
    """Turned, with a cabinet for every hundred faces. None of them matches the floor's edges."""
    room = bodies.moved(bodies.box([cells, cells, 4]), shift=(0, 0, 2))
    places = np.arange(5.3, cells - 2, 5) - cells / 2
    pieces = [bodies.moved(bodies.box([2, 2, 2]), stretch=(0.9, 0.7, 1), shift=(x, y, 1))
              for x in places for y in places]
    return bodies.write_off(path, bodies.moved(bodies.joined(room, *pieces), turn=(0.3, 0.5, 0.7)))


def repairs(runner: Runner) -> str:
    """The whole of `info` with uniting, and with refining, on ten times the faces"""
    rows = []
    sizes = (12, 38) if runner.trial else (50, 161)
    united = [runner.tdbem("info", furnished_room(runner.scratch / f"room{cells}.off", cells),
                           "--inside") for cells in sizes]
    plain = bodies.write_off(runner.scratch / "plain.off", bodies.box([1, 1, 1]))
    refined = [runner.tdbem("info", plain, "--max-edge", 1 / cells) for cells in sizes]
    for name, (small, large) in [("Uniting", united), ("Refining", refined)]:
        rows.append(ratio(f"{name}, {large['faces']:,} and {small['faces']:,} faces",
                          large["wall_seconds"], small["wall_seconds"]))
    runner.accept_warnings(REPORT_OF_A_REPAIR)
    return ratios("Large", "Small", *rows)


def rooms(runner: Runner) -> str:
    """Two public rooms as they were saved, with an admittance of 0.1, on two threads"""
    if runner.jobs is None or runner.trial:
        return "This needs --jobs, and is not tried."
    jobs: Path = runner.jobs

    def respond(name: str, band: str, source: str, probe: str, *options: Word) -> Figures:
        seat = runner.scratch / f"{probe}.csv"
        seat.write_text(probe + "\n")
        return runner.tdbem("response", jobs / name, "--inside", "--speed", 343, "--boundary",
                            "admittance:0.1", "--band", band, "--frequencies",
                            band.replace(",", ":") + ":0.25", "--point-source", source, "--probes",
                            seat, "--accuracy", "none", *options, threads=2)

    def values(run: Figures) -> NDArray[np.complex128]:
        rows = np.loadtxt(run["response_csv"].splitlines()[1:], delimiter=",")
        return np.asarray(rows[:, 3] + 1j * rows[:, 4])

    def change(run: Figures, base: Figures) -> str:
        return f"{number(100 * abs(values(run) - values(base)).max() / abs(values(base)).max())} %"

    rows = []
    for name, band, here, there in ROOMS:
        run = respond(name, band, here, there)
        edge = float(run["warnings"][-1].split("--max-edge ")[1].split()[0])
        finer = respond(name, band, here, there, "--max-edge", edge / 2)
        rows.append([name, band.replace(",", " to "), number(run["faces"]),
                     seconds(run["total_seconds"]), gigabytes(run["peak_bytes"]),
                     change(respond(name, band, there, here), run),
                     f"{change(run, finer)}, on {number(finer['faces'])} faces"])
    runner.accept_warnings(REPORT_OF_A_REPAIR)
    return table(["Room", "Band in Hz", "Faces", "Time", "Memory", "Swapped", "Half the edge"],
                 rows)
