#!/usr/bin/python3
"""Measures tdbem's speed and memory, and prints Markdown.

It needs a quiet machine, 8 GB, and the build that `cmake/bootstrap.sh test` makes. The exit status
is 1 if a run failed or gave a warning.
"""

import argparse
import os
import re
import sys
import tempfile
import time
from pathlib import Path

import accuracy
import fluid_bodies
import histories
import responses
import rooms
import sections
import solvers
from elements import errors
from flat_faces import flat
from prices import prices
from runner import RunFailed, Runner

SECTIONS = {
    section.__name__: section
    for section in [
        sections.peer, sections.threads, sections.meshes, sections.probes, sections.reading,
        sections.checks, sections.elements, errors, sections.boundaries, sections.mpi,
        sections.cancelling, sections.coupling, sections.interrupts, sections.python, sections.simd,
        sections.memory, sections.sizes, flat, histories.growth, histories.choice,
        histories.sharing, responses.damping, responses.sources, responses.hrtf, responses.treble,
        accuracy.accuracy, accuracy.smooth, accuracy.estimate, accuracy.meshing, prices,
        solvers.solvers, solvers.aspects, solvers.factors, solvers.modes, solvers.radiatterer,
        fluid_bodies.fluids, fluid_bodies.targets, rooms.mirror, rooms.repairs, rooms.rooms]}


def absolute(path: str) -> Path:
    return Path(path).resolve()


def parse_arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:11} {section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"sections:\n{listing}",
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="default: all")
    parser.add_argument("--build", type=absolute, default=absolute(__file__).parents[2] / "build")
    parser.add_argument("--peer", type=absolute, help="a build of github.com/johtausch/welle")
    parser.add_argument("--meshes", type=absolute, default=os.environ.get("TDBEM_PUBLIC_MESHES"),
                        help="the folder with cube_tets.msh, xyz_cube.stl and cylinder.stl")
    parser.add_argument("--jobs", type=absolute, help="the folder with the head and the other jobs")
    parser.add_argument("--numcalc", type=absolute, help="the program NumCalc of Mesh2HRTF")
    parser.add_argument("--earlier", type=absolute, help="a build of release 1.1.0")
    parser.add_argument("--plot", type=absolute, help="default: BUILD/elements.png")
    parser.add_argument("--trial", action="store_true", help="tiny sizes, to try the script")
    arguments = parser.parse_args()
    for name in arguments.sections:
        if name not in SECTIONS:
            parser.error(f"there is no section '{name}'")
    if not (arguments.build / "tests" / "bench_dgemm").exists():
        parser.error(f"{arguments.build} is not a build with the tests")
    return arguments


def machine(runner: Runner) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    target = runner.tdbem("assemble", "sphere:0", "--dt", 1)["simd_target"]
    return f"{model[1] if model else os.uname().machine}, {os.cpu_count()} cores, {target}."


def main() -> int:
    arguments = parse_arguments()
    status = 0
    with tempfile.TemporaryDirectory(prefix="tdbem-benchmark-") as scratch:
        runner = Runner(arguments.build, Path(scratch), arguments.peer, arguments.meshes,
                        arguments.plot or arguments.build / "elements.png", arguments.trial,
                        arguments.jobs, arguments.numcalc, arguments.earlier)
        print(machine(runner))
        if arguments.trial:
            print("\n**A trial: the sizes are not those named, and the figures mean nothing.**")
        for name in arguments.sections or SECTIONS:
            start = time.perf_counter()
            try:
                text = SECTIONS[name](runner)
            except RunFailed as failure:
                text, status = f"No result: {failure}", 1
            if runner.warnings and not arguments.trial:
                status = 1
                text += "".join(f"\n\n`{command}` warns: {warning}"
                                for warning, command in runner.warnings.items())
            runner.warnings.clear()
            print(f"\n## {SECTIONS[name].__doc__}\n\n{text}", flush=True)
            print(f"[{name} took {time.perf_counter() - start:.0f} s]", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
