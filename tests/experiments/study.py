"""What the experiments share: the runs of the program, and the forms of their results."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

Array = NDArray[np.float64]
Run = dict[str, Any]

DURATION = 20


class StudyFailed(Exception):
    pass


def accuracy_options(order: int) -> list[str]:
    """Order 0 stands for the closed forms, at the tightest tolerance."""
    return ["--order", str(order)] if order else ["--tolerance", "1e-10"]


def table(heads: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [heads, ["---"] * len(heads), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def short(value: float, digits: int = 2) -> str:
    """Such as 1.2e-5."""
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


@dataclass
class Study:
    build: Path
    out: Path
    most_steps: list[int]  # For each mesh.
    threads: int
    reuse: bool
    peer: Path | None
    fresh: set[Path] = field(default_factory=set)

    def tdbem(self, *arguments: object) -> None:
        words = [str(word) for word in (*arguments, "--threads", self.threads)]
        result = subprocess.run([str(self.build / "bin" / "tdbem"), *words], text=True,
                                capture_output=True)
        if result.returncode != 0:
            raise StudyFailed(f"tdbem {' '.join(words)} failed: {result.stderr.strip()}")

    def solve(self, level: int, steps: int, *options: str) -> Run:
        """The paper's test: its summary, with the mean density at the middle of each step."""
        kept = self.out / f"M{level}-{steps}{''.join(options)}.json"
        if kept not in self.fresh and not (self.reuse and kept.exists()):
            print(f"M{level}, {steps} steps", *options, file=sys.stderr)
            with tempfile.TemporaryDirectory(dir=self.out) as folder:
                self.tdbem("solve", f"sphere:{level}", "--dt", DURATION / steps, "--steps", steps,
                           "--uniform", "--signal", "paper", "--out", folder, *options)
                times, density = np.loadtxt(Path(folder, "density.csv"), delimiter=",", skiprows=1,
                                            unpack=True)
                summary = json.loads(Path(folder, "summary.json").read_text())
            kept.write_text(json.dumps(summary | {"t": list(times), "density": list(density)}))
            self.fresh.add(kept)
        run: Run = json.loads(kept.read_text())
        return run

    def save(self, figure: Figure, name: str) -> str:
        """Gives the Markdown that shows it."""
        for axes in figure.axes:
            axes.grid(alpha=0.3)
            axes.legend(fontsize="small")
        figure.savefig(self.out / name, dpi=110)
        return f"![]({self.out / name})"
