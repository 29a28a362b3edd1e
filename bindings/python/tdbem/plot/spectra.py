"""Reads the spectra of a response at its probes and far away, and their estimated error."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

LEAST_ANGLES = 8
THIRD_OCTAVE = 2 ** (1 / 3)


@dataclass
class Spectra:
    """One source's rows of response.csv, far_response.csv or polars.csv."""

    title: str
    frequencies: Array
    values: Array  # [trace][frequency]
    names: list[str]
    points: Array  # [trace][3]
    errors: Array | None  # [frequency], as in error.csv

    def uncertainty(self) -> Array:
        """The estimated error in the unit of the values, by the largest response nearby."""
        sizes = np.sqrt(np.mean(np.abs(self.values) ** 2, axis=0))
        firsts = np.searchsorted(self.frequencies, self.frequencies / THIRD_OCTAVE)
        ends = np.searchsorted(self.frequencies, self.frequencies * THIRD_OCTAVE, "right")
        largest = [sizes[first:end].max() for first, end in zip(firsts, ends)]
        return np.asarray(np.asarray(self.errors) * largest)

    def levels(self) -> Array:
        return np.asarray(20 * np.log10(np.maximum(np.abs(self.values), 1e-300)))


def read_errors(directory: Path, source: int) -> Array | None:
    if not (directory / "error.csv").exists():
        return None
    rows = np.loadtxt(directory / "error.csv", delimiter=",", skiprows=1, ndmin=2)
    rows = rows[rows[:, 0] == source]
    return np.asarray(rows[np.argsort(rows[:, 1]), 2])


def read_sweep(directory: Path, summary: dict[str, Any]) -> Spectra | None:
    """The echoes of all plane waves, with the directions in which those travel as the points."""
    waves = [source["direction"] for source in summary["sources"]
             if source["kind"] == "plane-wave"]
    if not summary["backscatter"] or len(waves) < LEAST_ANGLES:
        return None
    rows = np.loadtxt(directory / "far_response.csv", delimiter=",", skiprows=1, ndmin=2)
    rows = rows[rows[:, 1] == 1].reshape(len(waves), -1, 6)
    rows = rows[:, np.argsort(rows[0, :, 2])]
    return Spectra("target strength", rows[0, :, 2], rows[..., 3] + 1j * rows[..., 4],
                   ["echo"] * len(waves), np.array(waves, float), None)


def read_spectra(directory: Path, summary: dict[str, Any], source: int) -> list[Spectra]:
    wave = summary["sources"][source - 1]
    directions = np.reshape(summary["far_field_directions"], (-1, 3))
    if summary["backscatter"]:
        directions = np.vstack([np.negative(wave.get("direction", [0, 0, 0])), directions])
    at_probes = "HRTF" if summary["field"] == "head-related" else f"{summary['field']} field"
    far = "target strength" if wave["kind"] == "plane-wave" else "far field"
    found = []
    for name, title, word, points in [
            ("response.csv", at_probes, "probe", np.reshape(summary["probe_points"], (-1, 3))),
            ("far_response.csv", far, "direction", directions)]:
        if not (directory / name).exists():
            continue
        rows = np.loadtxt(directory / name, delimiter=",", skiprows=1, ndmin=2)
        rows = rows[rows[:, 0] == source]
        traces = np.unique(rows[:, 1]).astype(int)
        if len(traces) == 0:
            continue
        rows = rows.reshape(len(traces), -1, 6)
        rows = rows[:, np.argsort(rows[0, :, 2])]
        names = ["backscatter" if word == "direction" and summary["backscatter"] and trace == 1
                 else f"{word} {trace}" for trace in traces]
        found.append(Spectra(title, rows[0, :, 2], rows[..., 3] + 1j * rows[..., 4], names,
                             points[traces - 1], read_errors(directory, source)))
    return found
