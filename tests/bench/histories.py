"""The fast history beside the exact one."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import bodies
from report import NOT_RUN, gigabytes, number, ratio, ratios, seconds, table
from runner import Figures, Runner, Word

SERIES = Path(__file__).resolve().parents[1] / "data" / "sphere_scattering.csv"
LEVELS = {"exact": range(2, 5), "fast": range(2, 7)}


def solve(runner: Runner, problem: list[Word], *source: Word, threads: int = 2,
          processes: int = 0) -> Figures:
    """A run's figures, with those that `info` expected of it."""
    run = runner.tdbem("solve", *problem, *source, "--frames", 1, threads=threads,
                       processes=processes)
    expected = runner.tdbem("info", *problem, threads=threads)
    return run | {"time_estimate": expected["estimated_seconds"] / run["total_seconds"],
                  "memory_estimate": expected["memory_bytes"] / run["peak_memory_bytes"]}


def sphere(runner: Runner, level: int, history: str, threads: int = 2,
           processes: int = 0) -> Figures:
    """A pulse meets a rigid sphere, with a step of half an edge."""
    level = runner.level(level)
    probes = runner.scratch / "back_and_front.csv"
    probes.write_text("0,0,-2\n0,0,2\n")
    problem: list[Word] = [f"sphere:{level}", "--boundary", "hard", "--dt", 0.4 / 2 ** level,
                           "--steps", 30 * 2 ** level, "--history", history]
    return solve(runner, problem, "--plane-wave", "0,0,1", "--signal", "gauss:4,0.6", "--probes",
                 probes, threads=threads, processes=processes)


def error_of(run: Figures) -> float:
    """Against the exact series, relative to the peak of each trace."""
    traces = np.loadtxt(run["probes_csv"].splitlines()[1:], delimiter=",")
    names, *rows = SERIES.read_text().splitlines()
    series = dict(zip(names.split(","), np.loadtxt(rows, delimiter=",").T))
    shared = np.abs(traces[:, 0] / 0.025 - np.round(traces[:, 0] / 0.025)) < 1e-6
    exact = np.transpose([np.interp(traces[shared, 0], series["t"], series[name])
                          for name in ("hard_back", "hard_front")])
    return float((abs(traces[shared, 1:] - exact).max(axis=0) / abs(exact).max(axis=0)).max())


def draw_growth(runs: dict[str, list[Figures]], path: Path) -> None:
    figure = Figure(figsize=(8, 3.4), layout="constrained")
    quantities = [("cpu_seconds", 1, "CPU time (s)"), ("peak_memory_bytes", 1e9, "Memory (GB)")]
    for axes, (key, unit, label) in zip(figure.subplots(1, 2), quantities):
        for history, sizes in runs.items():
            axes.loglog([run["faces"] for run in sizes], [run[key] / unit for run in sizes], "o-",
                        label=f"--history {history}")
        axes.set(xlabel="Triangles", ylabel=label)
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(path, dpi=120)


def growth(runner: Runner) -> str:
    """Time and memory against size, for both histories: a rigid sphere, on two threads"""
    runs = {history: [sphere(runner, level, history) for level in levels]
            for history, levels in LEVELS.items()}
    plot = runner.plot.with_name("histories.png")
    draw_growth(runs, plot)
    rows = [[number(run["faces"]), history, seconds(run["assembly_seconds"]),
             seconds(run["marching_seconds"]), seconds(run["cpu_seconds"]),
             gigabytes(run["peak_memory_bytes"]), f"{100 * error_of(run):.3f} %",
             number(run["time_estimate"]), number(run["memory_estimate"])]
            for history, sizes in runs.items() for run in sizes]
    heads = ["Triangles", "History", "Assembly", "Marching", "CPU time", "Memory", "Error",
             "Estimated / true time", "Estimated / true memory"]
    return f"{table(heads, rows)}\n\n![Time and memory against size]({plot.name})"


def choice(runner: Runner) -> str:
    """What --history auto chooses, and what `info` estimates, on two threads"""
    shapes = [("Cube", (7, 7, 7)), ("Cube", (12, 12, 12)), ("Cube", (20, 20, 20)),
              ("Rod", (32, 2, 2)), ("Rod", (90, 3, 3)), ("Rod", (150, 5, 5))]
    rows = []
    for name, cells in shapes[:1] if runner.trial else shapes:
        mesh = bodies.write_off(runner.scratch / f"{name}{cells[0]}.off", bodies.box(cells))
        for wall in ("soft", "hard"):
            problem: list[Word] = [mesh, "--boundary", wall, "--duration", 60 + 3 * cells[0]]
            runs = {history: solve(runner, [*problem, "--history", history], "--plane-wave",
                                   "0,0.6,0.8", "--signal", "gauss:30,4") for history in LEVELS}
            chosen = runner.tdbem("info", *problem, "--history", "auto", threads=2)["history"]
            times = {history: run["total_seconds"] for history, run in runs.items()}
            rows.append([f"{name}, {wall}", number(runs["fast"]["faces"]),
                         *map(seconds, times.values()), chosen,
                         number(times[chosen] / min(times.values())),
                         *(" and ".join(number(run[key]) for run in runs.values())
                           for key in ("time_estimate", "memory_estimate"))])
    return table(["Body", "Triangles", "Exact", "Fast", "Choice", "Its time / the better",
                  "Estimated / true time", "Estimated / true memory"], rows)


def sharing(runner: Runner) -> str:
    """The fast history on two threads and on two processes: a rigid sphere:4"""
    one, two = (sphere(runner, 4, "fast", threads) for threads in (1, 2))
    rows = [ratio("Two threads", one["total_seconds"], two["total_seconds"])]
    difference = NOT_RUN
    if (runner.build / "bin" / "tdbem-mpi").exists():
        pair = sphere(runner, 4, "fast", 1, 2)
        rows.append(ratio("Two processes", one["total_seconds"], pair["total_seconds"]))
        alone, shared = (np.loadtxt(run["probes_csv"].splitlines()[1:], delimiter=",")[:, 1:]
                         for run in (one, pair))
        difference = number(abs(shared - alone).max() / abs(alone).max())
    return (f"{ratios('One', 'Two', *rows)}\n\n"
            f"The traces of two processes differ by {difference} of the peak.")
