"""What an accuracy costs, and what the estimate and the mesher add to a job."""

import contextlib
import importlib
import json
import sys
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from report import number, ratio, ratios, seconds, table
from runner import Runner, environment

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
known_answers = importlib.import_module("known_answers")

ACCURACIES = [0.1, 0.03, 0.01, 0.003]
# The longest edges with which each problem is also solved on an even mesh.
EDGES = {"hard sphere": [0.4, 0.2, 0.14], "hard disc": [0.3, 0.15, 0.075, 0.05],
         "duct": [0.5, 0.25, 0.15]}


def time_and_error(runner: Runner, known: Any, options: str) -> tuple[float, float]:
    words = f"response {known.line} {options} --threads 1 --out out --overwrite".split()
    run = runner.execute([runner.build / "bin" / "tdbem", *words], environment(1))
    return run["cpu_seconds"], float(known_answers.true_errors(known).max())


def accuracy(runner: Runner) -> str:
    """The true error against CPU time, with --accuracy and with --max-edge, on one thread"""
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    rows = []
    kept = slice(1 if runner.trial else None)
    for axes, (name, edges) in zip(figure.subplots(1, 3, sharey=True), EDGES.items()):
        with contextlib.chdir(runner.scratch):
            known = known_answers.PROBLEMS[name]()
            curves = {
                "--max-edge": [time_and_error(runner, known, f"--max-edge {edge} --accuracy none")
                               for edge in edges[kept]],
                "--accuracy": [time_and_error(runner, known, f"--accuracy {asked}")
                               for asked in ACCURACIES[kept]]}
        for (option, points), style in zip(curves.items(), ("s--", "o-")):
            axes.loglog([time for time, _ in points], [100 * error for _, error in points], style,
                        label=option)
            rows.append([name, option, ", ".join(f"{number(100 * error)} % in {seconds(time)}"
                                                 for time, error in points)])
        axes.set(title=name.capitalize(), xlabel="CPU time (s)")
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("true error (%)")
    figure.axes[0].yaxis.set_major_formatter("{x:g}")
    figure.axes[0].legend()
    picture = runner.plot.with_name("accuracy.png")
    figure.savefig(picture, dpi=110)
    runner.accept_warnings("refined the mesh|the band reaches")
    return f"{table(['Problem', 'Option', 'Errors'], rows)}\n\n![Error and time]({picture.name})"


def smooth(runner: Runner) -> str:
    """A hard sphere five wavelengths round to 1 %, against even meshes in 1.1.0, on one thread"""
    def row(own: Runner, name: str, mesh: str, options: str) -> list[str]:
        with contextlib.chdir(runner.scratch):
            known = known_answers.sphere(0, 1 if runner.trial else 5, mesh)
            time, error = time_and_error(own, known, options)
        return [name, seconds(time), f"{number(100 * error)} %"]

    rows = [row(runner, "--accuracy 1%", "sphere:1", "--accuracy 1%")]
    if earlier := runner.earlier():
        rows += [row(earlier, f"Release 1.1.0 on {mesh}", mesh, "")
                 for mesh in ("sphere:3", "sphere:4")]
    return table(["Run", "CPU time", "Error"], rows)


def estimate(runner: Runner) -> str:
    """The CPU time of a response with and without the estimate of its error, on one thread"""
    job = [f"sphere:{runner.level(5)}", "--boundary", "hard", "--plane-wave", "0,0,1",
           "--backscatter", "--band", "0.05,0.3" if runner.trial else "0.4,3"]
    with_it = runner.tdbem("response", *job)["cpu_seconds"]
    without = runner.tdbem("response", *job, "--accuracy", "none")["cpu_seconds"]
    return ratios("With it", "Without it", ratio("A hard sphere:5", with_it, without))


def meshing(runner: Runner) -> str:
    """The time of `info --accuracy`, which is mostly the mesher's, for ten times the faces"""
    def seconds_for(level: int, top: float) -> tuple[float, int]:
        words = (f"info sphere:{runner.level(level)} --band 0.1,{top} --accuracy 10% "
                 "--memory-limit 1000G --threads 1 --json").split()
        run = runner.execute([runner.build / "bin" / "tdbem", *words], environment(1))
        return run["cpu_seconds"], json.loads(run["output"])["faces"]

    scale = 0.1 if runner.trial else 1
    (few, few_faces), (many, many_faces) = (seconds_for(2, scale * top) for top in (3, 9.5))
    small, large = (seconds_for(level, 0.5)[0] for level in (4, 6))
    return ratios("More faces", "Fewer faces",
                  ratio(f"Making {many_faces:,} and {few_faces:,} faces", many, few),
                  ratio("Coarsening 196,608 and 12,288 faces", large, small))
