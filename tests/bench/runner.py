"""Runs the programs and keeps their figures, so that sections share their runs."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

Figures = dict[str, Any]
Word = str | int | float | Path

DURATION = 20
MOST_REPEATS = 7
ENOUGH_SECONDS = 3.0
LEAST_REPEATS = 3
LONG_SECONDS = 15.0
MPIRUN = ("mpirun --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader "
          "--mca oob_tcp_if_include lo").split()


class RunFailed(Exception):
    pass


def best_of_repeats(run: Callable[[], Figures]) -> Figures:
    """Repeats a run unless it is long, and takes the least of each time."""
    runs = [run()]
    first = runs[0]["wall_seconds"]
    if first < LONG_SECONDS:
        count = min(max(int(ENOUGH_SECONDS / first), LEAST_REPEATS), MOST_REPEATS)
        runs += [run() for _ in range(count - 1)]
    times = {key: min(r[key] for r in runs) for key in runs[0] if key.endswith("_seconds")}
    return runs[0] | times


def environment(threads: int) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items()
                 if name not in ("OMP_WAIT_POLICY", "TDBEM_SIMD_TARGET")}
    return inherited | {"OMP_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": str(threads),
                        "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def uniform_source(level: int) -> list[Word]:
    """The paper's signal is too sharp for sphere:0, and no cost depends on the signal."""
    return ["--uniform", "--signal", "paper" if level > 0 else "gauss:6,2"]


@dataclass
class Runner:
    build: Path
    scratch: Path
    peer_folder: Path | None
    meshes: Path | None
    plot: Path
    trial: bool
    jobs: Path | None
    numcalc: Path | None
    earlier_build: Path | None
    kept: dict[str, Figures] = field(default_factory=dict)
    warnings: dict[str, str] = field(default_factory=dict)  # Each with a command that gave it.

    def level(self, level: int) -> int:
        return max(level - 2, 0) if self.trial else level

    def steps(self, steps: int) -> int:
        return steps // 4 if self.trial else steps

    def execute(self, command: Sequence[Word], variables: dict[str, str],
                folder: Path | None = None, status: int = 0) -> Figures:
        """Gives a command's output, its time and its peak memory."""
        words = [str(word) for word in command]
        peak = self.scratch / "peak"
        start = time.perf_counter()
        result = subprocess.run(["time", "-qf", "%M %U %S", "-o", str(peak), *words],
                                env=variables, cwd=folder, text=True, capture_output=True)
        seconds = time.perf_counter() - start
        if result.returncode != status:
            raise RunFailed(f"`{' '.join(words)}` gave {result.returncode}: {result.stderr}")
        for warning in re.findall(r"warning: (.*)", result.stderr):
            self.warnings[warning] = " ".join(words)
        kibibytes, user, system = map(float, peak.read_text().split())
        return {"output": result.stdout, "wall_seconds": seconds, "cpu_seconds": user + system,
                "peak_bytes": 1024 * kibibytes}

    def accept_warnings(self, pattern: str) -> None:
        self.warnings = {warning: command for warning, command in self.warnings.items()
                         if not re.match(pattern, warning)}

    def once(self, words: Sequence[Word], run: Callable[[], Figures]) -> Figures:
        key = " ".join(str(word) for word in words)
        if key not in self.kept:
            print(key, file=sys.stderr)
            self.kept[key] = run() if self.trial else best_of_repeats(run)
        return self.kept[key]

    def tdbem(self, *arguments: Word, threads: int = 1, processes: int = 0,
              target: str = "") -> Figures:
        """The command's JSON with its time and memory, and the text of its tables if any."""
        program: list[Word] = [self.build / "bin" / "tdbem"]
        if processes > 0:
            program = [*MPIRUN, "-n", processes, self.build / "bin" / "tdbem-mpi"]
        out = self.scratch / "out"
        solves = arguments[0] in ("solve", "response", "hrtf")
        options: list[Word] = ["--out", out] if solves else ["--json"]
        options += ["--threads", threads]
        variables = environment(threads) | ({"TDBEM_SIMD_TARGET": target} if target else {})

        def run() -> Figures:
            shutil.rmtree(out, ignore_errors=True)
            figures = self.execute([*program, *arguments, *options], variables)
            figures |= json.loads((out / "summary.json").read_text() if solves
                                  else figures["output"])
            for name in ("probes", "response", "far_response", "power"):
                if (out / f"{name}.csv").exists():
                    figures[f"{name}_csv"] = (out / f"{name}.csv").read_text()
            return figures

        return self.once([*arguments, f"threads={threads} processes={processes}", target], run)

    def earlier(self) -> "Runner | None":
        """The same with the build of release 1.1.0, if that was given."""
        if self.earlier_build is None:
            return None
        return replace(self, build=self.earlier_build, kept={}, warnings={})

    def sphere(self, level: int, steps: int, *options: Word, threads: int = 1, processes: int = 0,
               target: str = "") -> Figures:
        """The paper's test."""
        steps = self.steps(steps)
        return self.tdbem("solve", f"sphere:{self.level(level)}", "--dt", DURATION / steps,
                          "--steps", steps, *uniform_source(level), *options,
                          threads=threads, processes=processes, target=target)

    def peer(self, level: int, steps: int) -> Figures | None:
        """The same by the paper's code, at order 5 on one thread, if its folder was given."""
        if self.peer_folder is None:
            return None
        command = ["./welle", "-j=2", "-v=1", f"Meshes/sphere{self.level(level)}",
                   f"-T={DURATION}", f"-N={self.steps(steps)}", "-q=5"]

        def run() -> Figures:
            figures = self.execute(command, environment(1), self.peer_folder)
            times = dict(re.findall(r"(\w+)Time *= *(\S+)", figures["output"]))
            return figures | {"assembly_seconds": float(times["setup"]),
                              "marching_seconds": float(times["solve"])}

        return self.once(command, run)

    def dgemm_rate(self, threads: int) -> float:
        """The better rate with OpenBLAS's kernel as the environment names it and as it chooses."""
        named = environment(threads)
        free = {name: value for name, value in named.items()
                if name not in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")}
        program = [self.build / "tests" / "bench_dgemm"]
        rate = float(self.execute(program, named)["output"])
        try:
            return max(rate, float(self.execute(program, free)["output"]))
        except RunFailed:  # That is why a kernel was named.
            return rate
