"""Bodies that sound enters: what they cost, and the benchmark for sonar targets."""

import importlib
import sys
from pathlib import Path

import numpy as np

from report import gigabytes, number, seconds, table
from runner import Runner, Word

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
scenes = importlib.import_module("scenes")

FLUIDS = {"Bone": "1.85,1.87", "Flesh": "1.07,1.06", "Oil": "0.8,0.7", "Gas": "0.0012,0.233"}


def fluids(runner: Runner) -> str:
    """The CPU time of a fluid sphere over an absorbing one, with the same mesh, step and steps"""
    job = ["solve", "sphere:0" if runner.trial else "sphere:2", "--dt", "0.08", "--steps", "400",
           "--plane-wave", "0,0,1", "--signal", "gauss:12,3", "--frames", "1"]
    wall = runner.tdbem(*job, "--boundary", "admittance:0.5")["cpu_seconds"]
    return table(list(FLUIDS), [[
        number(runner.tdbem(*job, "--fluid", f"all={fluid}")["cpu_seconds"] / wall)
        for fluid in FLUIDS.values()]])


def targets(runner: Runner) -> str:
    """The fluid spheres and cylinders of Jech et al. (2015), from 12 to 60 kHz, on one thread"""
    if runner.jobs is None or runner.trial:
        return "This needs --jobs, and is not tried."
    cylinder = runner.scratch / "cylinder.obj"
    end = [(radius, 3.5) for radius in (0.75, 0.5, 0.25, 0)]
    profile = [(r, -z) for r, z in end[::-1]] + [(1, z / 4) for z in range(-14, 15)] + end
    scenes.write_obj(cylinder, scenes.revolved(profile, 28))
    # The gas has hundreds of narrow resonances in this band, which marching passes over.
    options: dict[str, list[Word]] = {
        "gas sphere": ["--solver", "marching", "--accuracy", "3%"],
        "weak sphere": ["--accuracy", "3%"],
        "gas cylinder": ["--solver", "marching", "--accuracy", "none", "--max-edge", 1],
        "weak cylinder": ["--accuracy", "3%"]}
    theirs = np.loadtxt(runner.jobs / "fluid_targets.csv", delimiter=",", skiprows=1).T[1:]
    rows = []
    for name, levels in zip(options, theirs):
        run = runner.tdbem(
            "response", "sphere:2" if "sphere" in name else cylinder, "--scale", 0.01, "--speed",
            1477.3, "--fluid-density", 1026.8, "--plane-wave", "1,0,0", "--backscatter", "--fluid",
            "all=1.24,345" if "gas" in name else "all=1028.9,1480.3", "--band", "12000,60000",
            "--frequencies", "12000:60000:2000", *options[name])
        runner.accept_warnings("the fluid .* traps sound|the band reaches")
        ours = np.loadtxt(run["far_response_csv"].splitlines()[1:], delimiter=",")[:, 5]
        rows.append([name, run["solver"], f"{run['faces']:,}", seconds(run["cpu_seconds"]),
                     gigabytes(run["peak_bytes"]), f"{number(abs(ours - levels).mean())} dB"])
    return table(["Target", "Solver", "Faces", "CPU time", "Memory", "Mean difference"], rows)
