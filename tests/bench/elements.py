"""Error against time for every combination of elements."""

import itertools

import numpy as np
from matplotlib.figure import Figure

import inputs
from report import number, seconds, table
from runner import Runner, environment, uniform_source

DURATION = 10
STEPS_AT_LEVEL_0 = 50
SPACES, TIMES = {"p0": 1, "p1": 2}, {"box": 1, "dg1": 2, "hat": 3}


def error_and_time(runner: Runner, space: str, time: str, level: int) -> tuple[float, float]:
    """The time is that of a uniform source, since a callback adds a cost of its own."""
    probes = np.loadtxt(inputs.write_probes(runner.scratch / "few_probes.csv", 8), delimiter=",")
    steps = STEPS_AT_LEVEL_0 * 2 ** level
    error = runner.execute([runner.build / "tests" / "bench_error", level, SPACES[space],
                            TIMES[time], DURATION / steps, steps, *probes.flat], environment(2))
    run = runner.tdbem("solve", f"sphere:{level}", "--dt", DURATION / steps, "--steps", steps,
                       "--space", space, "--time", time, *uniform_source(level),
                       threads=2)
    return float(error["output"]), run["assembly_seconds"] + run["marching_seconds"]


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
    axes.set(xlabel="assembly and marching (s)", ylabel="largest error / peak",
             title=f"sphere:0 to sphere:{levels[-1]} radiate as a monopole inside them")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(runner.plot, dpi=120)
    heads = [f"sphere:{level}, dt {DURATION / STEPS_AT_LEVEL_0 / 2 ** level:g}" for level in levels]
    return f"{table(['Space', 'Time', *heads], rows)}\n\n![Error against time]({runner.plot.name})"
