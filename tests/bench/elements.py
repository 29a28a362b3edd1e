"""Error against time for every combination of elements."""

import itertools

import numpy as np
from matplotlib.figure import Figure

import inputs
from report import number, seconds, table
from runner import Runner

SOURCE = np.array([0.2, 0.1, -0.3])
CENTRE, WIDTH, DURATION = 4.0, 0.8, 10
STEPS_AT_LEVEL_0 = 50


def error_and_time(runner: Runner, space: str, time: str, level: int) -> tuple[float, float]:
    """With a source inside the sphere the total field outside is zero: what is left is error."""
    probes = inputs.write_probes(runner.scratch / "few_probes.csv", 8)
    steps = STEPS_AT_LEVEL_0 * 2 ** level
    run = runner.tdbem(
        "solve", f"sphere:{level}", "--dt", DURATION / steps, "--steps", steps, "--space", space,
        "--time", time, "--point-source", ",".join(map(str, SOURCE)), "--signal",
        f"gauss:{CENTRE},{WIDTH}", "--probes", probes, "--field", "total", threads=2)
    traces = np.loadtxt(run["probes_csv"].splitlines()[1:], delimiter=",")[:, 1:]
    distances = np.linalg.norm(np.loadtxt(probes, delimiter=",") - SOURCE, axis=1)
    error = float(abs(4 * np.pi * distances * traces).max())
    return error, run["assembly_seconds"] + run["marching_seconds"]


def errors(runner: Runner) -> str:
    """Error against time for each combination of elements, on two threads"""
    levels = range(runner.level(3) + 1) if runner.trial else range(3)
    figure = Figure(figsize=(6, 4.2), layout="constrained")
    axes = figure.subplots()
    rows = []
    for (space, line), (time, colour) in itertools.product(
            [("p0", "o--"), ("p1", "s-")], [("box", "C0"), ("dg1", "C1"), ("hat", "C2")]):
        results = [error_and_time(runner, space, time, level) for level in levels]
        axes.loglog([t for _, t in results], [e for e, _ in results], line, color=colour,
                    label=f"{space}, {time}")
        rows.append([space, time, *(f"{number(100 * e)} % in {seconds(t)}" for e, t in results)])
    axes.set(xlabel="assembly and marching (s)", ylabel="largest error / incident peak",
             title=f"A point source inside sphere:0 to sphere:{levels[-1]}")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(runner.plot, dpi=120)
    heads = [f"sphere:{level}, dt {DURATION / STEPS_AT_LEVEL_0 / 2 ** level:g}" for level in levels]
    return f"{table(['Space', 'Time', *heads], rows)}\n\n![Error against time]({runner.plot.name})"
