"""Error against time for every combination of elements."""

import itertools

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import bodies
from report import number, seconds, table
from runner import Runner

SOURCE = np.array([0.2, 0.1, -0.3])
PROBES = np.array(list(itertools.product([-0.5, 0.6], repeat=3)))
CENTRE, WIDTH, DURATION = 4.0, 0.8, 10
STEPS_AT_LEVEL_0 = 50


def by_images(t: NDArray[np.float64]) -> NDArray[np.float64]:
    """The field at the probes in the soft cube [-1, 1]³, as [time][probe]."""
    cells = np.array(list(itertools.product(range(-6, 7), repeat=3)))
    r = np.linalg.norm(PROBES[:, None] - (2 * cells + (-1.0) ** cells * SOURCE), axis=2)
    pulses = np.exp(-((t[:, None, None] - r - CENTRE) / WIDTH) ** 2) / (4 * np.pi * r)
    return np.asarray(pulses @ (-1.0) ** cells.sum(axis=1))


def error_and_time(runner: Runner, space: str, time: str, level: int) -> tuple[float, float]:
    """A cube is meshed exactly, so all of the error is that of the elements."""
    probes = runner.scratch / "few_probes.csv"
    np.savetxt(probes, PROBES, delimiter=",")
    cube = bodies.moved(bodies.box([2 << level] * 3), stretch=[0.5 ** level] * 3)
    steps = STEPS_AT_LEVEL_0 * 2 ** level
    run = runner.tdbem(
        "solve", bodies.write_off(runner.scratch / f"cube{level}.off", cube), "--inside", "--dt",
        DURATION / steps, "--steps", steps, "--space", space, "--time", time, "--point-source",
        ",".join(map(str, SOURCE)), "--signal", f"gauss:{CENTRE},{WIDTH}", "--probes", probes,
        "--field", "total", threads=2)
    traces = np.loadtxt(run["probes_csv"].splitlines()[1:], delimiter=",")
    distances = np.linalg.norm(PROBES - SOURCE, axis=1)
    error = float(abs(4 * np.pi * distances * (traces[:, 1:] - by_images(traces[:, 0]))).max())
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
             title=f"A point source in a soft cube of 48 to {48 * 4 ** levels[-1]} triangles")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(runner.plot, dpi=120)
    heads = [f"{48 * 4 ** level} triangles, dt {DURATION / STEPS_AT_LEVEL_0 / 2 ** level:g}"
             for level in levels]
    return f"{table(['Space', 'Time', *heads], rows)}\n\n![Error against time]({runner.plot.name})"
