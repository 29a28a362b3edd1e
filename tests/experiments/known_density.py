"""The paper's test on the unit sphere, whose density is known."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.figure import Figure

import published
from study import DURATION, Array, Run, Study, accuracy_options, short, table


def exact_density(times: Array) -> Array:
    """2 Σ g'(t - 2k), for g = t⁴ exp(-2t) / 2."""
    t = np.maximum(np.subtract.outer(times, np.arange(0, DURATION, 2)), 0)
    density: Array = ((4 * t ** 3 - 2 * t ** 4) * np.exp(-2 * t)).sum(axis=1)
    return density


def error_of(run: Run) -> float:
    return float(abs(run["density"] - exact_density(np.array(run["t"]))).max())


def hulls_per_nonzero(run: Run) -> float:
    """Of one triangle of the matrices, in which a pair has one entry more than it has integrals."""
    pairs = run["faces"] * (run["faces"] + 1) / 2
    return float(run["hulls"] / (run["integrals"] + pairs))


def report_tables(study: Study) -> str:
    """The tables of errors, nonzeros, hulls and time, with the paper's values in brackets"""

    def tabulate(title: str, measure: Callable[[Run], float], write: Callable[[float], str],
                 papers: Sequence[Sequence[float]], options: Sequence[str]) -> str:
        def cell(row: int, level: int) -> str:
            steps = published.STEPS[row]
            wanted = steps <= study.most_steps[level]
            ours = write(measure(study.solve(level, steps, *options))) if wanted else "–"
            return f"{ours} ({write(papers[row][level])})" if papers else ours

        levels = range(len(study.most_steps))
        rows = [[steps, *(cell(row, level) for level in levels)]
                for row, steps in enumerate(published.STEPS) if steps <= max(study.most_steps)]
        return f"{title}\n\n{table(['Steps', *(f'M{level}' for level in levels)], rows)}"

    def seconds(options: Sequence[str], method: str) -> str:
        return tabulate(f"Seconds of assembly {method}, on {study.threads} thread(s):",
                        lambda run: float(run["assembly_seconds"]),
                        lambda value: f"{float(f'{value:.3g}'):g}", published.SECONDS, options)

    fixed = accuracy_options(published.ORDER)
    return "\n\n".join([
        tabulate("Error at order 5:", error_of, "{:.4f}".format, published.ERRORS, fixed),
        tabulate("Error with the default method:", error_of, "{:.5f}".format, [], []),
        tabulate("Nonzeros:", lambda run: float(run["nonzeros"]), lambda value: short(value, 3),
                 published.NONZEROS, fixed),
        tabulate("Hulls per integral:", lambda run: float(run["hulls"] / run["integrals"]),
                 "{:.1f}".format, [], fixed),
        tabulate("Hulls per nonzero:", hulls_per_nonzero, "{:.1f}".format,
                 published.HULLS_PER_NONZERO, fixed),
        seconds(fixed, "at order 5"),
        seconds([], "with the default method")])


def report_density(study: Study) -> str:
    """The exact density and the computed ones"""
    figure = Figure(figsize=(9, 5.6), layout="constrained")
    above, below = figure.subplots(2, 1, sharex=True, height_ratios=[3, 2])
    times = np.linspace(0, DURATION, 2001)
    above.plot(times, exact_density(times), "k", linewidth=2.5, label="exact")
    for level, most_steps in enumerate(study.most_steps):
        steps = min(published.STEPS[level + 1], most_steps)
        run = study.solve(level, steps)
        above.plot(run["t"], run["density"], linewidth=1, label=f"M{level}, {steps} steps")
        errors = abs(run["density"] - exact_density(np.array(run["t"])))
        below.semilogy(run["t"], np.maximum.accumulate(errors), label=f"M{level}")
    above.set(ylabel="mean density", xlim=(0, DURATION))
    below.set(xlabel="t", ylabel="largest error up to t", ylim=(1e-4, 1))
    return study.save(figure, "paper-density.png")
