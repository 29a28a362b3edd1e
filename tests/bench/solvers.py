"""The direct solver against marching, and what `auto` makes of the two."""

import importlib
import sys
from pathlib import Path

import numpy as np

from report import gigabytes, number, ratio, ratios, seconds, table
from runner import Runner, Word, environment

sys.path.append(str(Path(__file__).resolve().parents[2] / "docs" / "examples"))
sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
geometry = importlib.import_module("geometry")
vibration = importlib.import_module("vibration")

# The wall, the sphere's level, the top of the band, and the numbers of plane waves.
JOBS = [("soft", 1, 0.33, [1, 200]), ("hard", 1, 0.33, [1, 200]), ("soft", 2, 0.6, [1, 20, 200]),
        ("hard", 2, 0.6, [1, 20, 200]), ("soft", 3, 1.2, [1, 40]), ("hard", 3, 1.2, [1, 40])]


def solvers(runner: Runner) -> str:
    """The CPU time of each solver for a sphere's echoes over three octaves, on one thread"""
    rows = []
    for wall, level, top, counts in JOBS[:1] if runner.trial else JOBS:
        for count in counts:
            job: list[Word] = [f"sphere:{level}", "--boundary", wall, "--band", f"{top / 8},{top}",
                               "--plane-waves", f"sphere:{count}", "--backscatter", "--accuracy",
                               "none"]
            cells, times = [], {}
            for solver in ("marching", "direct"):
                price = runner.tdbem("info", *job, "--solver", solver)["estimated_seconds"]
                times[solver] = runner.tdbem("response", *job, "--solver", solver)["cpu_seconds"]
                cells += [seconds(times[solver]), number(price / times[solver])]
            choice = runner.tdbem("info", *job)["solver"]
            rows.append([wall, f"{48 * 4 ** level:,}", str(count), *cells, choice,
                         number(times[choice] / min(times.values()))])
    return table(["Wall", "Faces", "Sources", "Marching", "Estimate over it", "Direct",
                  "Estimate over it", "`auto`", "Over the better"], rows)


def aspects(runner: Runner) -> str:
    """The echo of a rigid spheroid from 30 to 40 kHz at 181 aspects and at one, on one thread"""
    mesh, waves = runner.scratch / "spheroid.obj", runner.scratch / "aspects.csv"
    geometry.write_obj(mesh, geometry.spheroid(0.07, 0.01, 6 if runner.trial else 24))
    angles = np.radians(np.arange(181))
    np.savetxt(waves, np.c_[np.cos(angles), np.sin(angles), 0 * angles], delimiter=",")
    job: list[Word] = ["response", mesh, "--speed", 1477.3, "--boundary", "hard", "--band",
                       "30000,40000", "--frequencies", "30000:40000:100", "--backscatter",
                       "--accuracy", "none"]
    many = runner.tdbem(*job, "--plane-waves", waves)
    one = runner.tdbem(*job, "--plane-wave", "0,1,0", "--solver", "direct")
    text = ratios("181 aspects", "One", ratio("CPU time", many["cpu_seconds"], one["cpu_seconds"]))
    text += (f"\n\n`auto` took the solver {many['solver']}, for {many['faces']:,} faces in "
             f"{gigabytes(many['peak_bytes'])}, at {many.get('solved_frequencies')} frequencies.")
    if runner.jobs is None:
        return text
    rows = np.loadtxt(many["far_response_csv"].splitlines()[1:], delimiter=",")
    degrees, levels = np.loadtxt(runner.jobs / "spheroid_aspects.csv", delimiter=",", skiprows=1).T
    differences = abs(rows[rows[:, 2] == 38000, 5][degrees.astype(int)] - levels)
    return f"{text} At 38 kHz it differs from Jech et al. by {number(np.median(differences))} dB."


def factors(runner: Runner) -> str:
    """The rate of the direct solver's factors against zgemm, on one thread"""
    rows = []
    for size in [300] if runner.trial else [1000, 3000]:
        run = runner.execute([runner.build / "tests" / "bench_factor", size], environment(1))
        ours, theirs = (float(word) / 1e9 for word in run["output"].split())
        rows.append(ratio(f"{size:,} unknowns", ours, theirs, "Gflop/s"))
    return ratios("Factors", "zgemm", *rows)


def modes(runner: Runner) -> str:
    """The power of a hundred mode shapes and of one, on a sphere of 3,072 faces and one thread"""
    points, triangles = vibration.ball(20)
    waves = 2.5 * np.random.default_rng(1).normal(size=(100, 3))
    path = runner.scratch / "modes.vtk"
    vibration.write_vtk(path, points, triangles, {
        f"shape{i}": np.cos(points @ wave + i)[:, None] * points for i, wave in enumerate(waves)})
    job = ("sphere:0 --band 0.02,0.1" if runner.trial else "sphere:3 --band 0.08,0.64").split()
    many, one = (runner.tdbem("response", *job, "--modes", f"{path}{choice}", "--power",
                              "--accuracy", "none") for choice in ("", ":1"))
    return (ratios("100 modes", "One", ratio("CPU time", many["cpu_seconds"], one["cpu_seconds"]))
            + f"\n\n`auto` took the solvers {many['solver']} and {one['solver']}.")


def radiatterer(runner: Runner) -> str:
    """The EAA's benchmark for radiation from 20 to 300 Hz, on two threads"""
    if runner.jobs is None or runner.trial:
        return "This needs --jobs, and is not tried."
    probes = runner.scratch / "radiatterer_probes.csv"
    probes.write_text("-0.3,0.3,0\n0.2,-0.3,0.4\n0,0,-0.3\n0.5,1.6,0.8\n0.6,0.5,0.8\n2,0.5,0.8\n")
    run = runner.tdbem("response", runner.jobs / "radiatterer.obj", "--speed", 340, "--boundary",
                       "hard", "--fluid-density", 1.3, "--velocity", "all", "--band", "20,300",
                       "--frequencies", "20:300:1", "--probes", probes, "--accuracy", "none",
                       "--power", threads=2)
    runner.accept_warnings("refined the mesh|the sound rings for longer")
    ours = np.loadtxt(run["response_csv"].splitlines()[1:], delimiter=",")[:, 5].reshape(6, -1)
    theirs = np.loadtxt(runner.jobs / "radiatterer.csv", delimiter=",", skiprows=1)[:281].T
    medians = ", ".join(map(number, np.median(abs(ours - theirs[1:7]), axis=1)))
    power = np.loadtxt(run["power_csv"].splitlines()[1:], delimiter=",")[:, 2]
    of_power = np.percentile(abs(10 * np.log10(power / theirs[7])), [50, 90, 100])
    return table(["Solver", "Faces", "Frequencies", "CPU time", "Memory", "Median difference",
                  "Of the power: median, ninth decile and greatest"],
                 [[run["solver"], f"{run['faces']:,}", str(run.get("solved_frequencies")),
                   seconds(run["cpu_seconds"]), gigabytes(run["peak_bytes"]), f"{medians} dB",
                   ", ".join(map(number, of_power)) + " dB"]])
