"""Draws frequency responses: magnitude and phase, directivity, and a room's decay curves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .planes import draw_plane, has_plane
from .power import draw_power

Array = NDArray[Any]

MOST_CURVES = 6
LEAST_ANGLES = 8
LEVEL_RANGE = 40
WIDEST_LINEAR_BAND = 8
POLAR_FREQUENCIES = 4
THIRD_OCTAVE = 2 ** (1 / 3)


@dataclass
class Spectra:
    """One source's rows of response.csv or far_response.csv."""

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


@dataclass
class Ring:
    """The traces that lie round the origin in one plane, by rising angle."""

    traces: Array
    degrees: Array
    label: str

    @staticmethod
    def among(spectra: Spectra) -> Ring | None:
        """The plane is that of two axes which holds most of them."""
        lengths = np.maximum(np.linalg.norm(spectra.points, axis=1, keepdims=True), 1e-300)
        flat = np.abs(spectra.points / lengths) < 1e-3
        normal = 2 - int(np.argmax(flat.sum(axis=0)[::-1]))
        along, up = [(1, 2), (2, 0), (0, 1)][normal]
        traces = np.flatnonzero(flat[:, normal])
        degrees = np.degrees(np.arctan2(spectra.points[traces, up], spectra.points[traces, along]))
        degrees, first = np.unique(np.round(degrees, 3), return_index=True)
        if len(degrees) < LEAST_ANGLES:
            return None
        if spectra.names[0].startswith("probe") and lengths[traces].std() > 0.01 * lengths.max():
            return None
        return Ring(traces[first], degrees, f"angle from +{'xyz'[along]} towards +{'xyz'[up]} (°)")


def label_frequency(axes: Any, spectra: Spectra, unit: str) -> None:
    low, high = spectra.frequencies[[0, -1]]
    if high > WIDEST_LINEAR_BAND * low:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    axes.margins(x=0)
    axes.set_xlabel(f"frequency{unit}")


def draw_error_bands(magnitude: Any, phase: Any, spectra: Spectra, traces: list[int]) -> None:
    """Round the curves that the axes have for these traces."""
    uncertainty = spectra.uncertainty()
    for trace, level_curve, phase_curve in zip(traces, magnitude.lines, phase.lines):
        share = uncertainty / np.maximum(np.abs(spectra.values[trace]), 1e-300)
        level, angle = level_curve.get_ydata(), phase_curve.get_ydata()
        style = {"color": level_curve.get_color(), "alpha": 0.2, "linewidth": 0}
        magnitude.fill_between(spectra.frequencies, level + 20 * np.log10(1 + share),
                               level + 20 * np.log10(np.maximum(1 - share, 1e-9)), **style)
        turn = np.degrees(np.arcsin(np.minimum(share, 1)))
        phase.fill_between(spectra.frequencies, angle + turn, angle - turn, **style)
    greatest = 100 * np.asarray(spectra.errors).max()
    magnitude.set_title(f"Shaded: the estimated error, at most {greatest:.2g} %",
                        loc="right", fontsize=9, color="0.4")


def draw_curves(row: Any, spectra: Spectra, ring: Ring | None, unit: str) -> None:
    names = dict(enumerate(spectra.names[:MOST_CURVES]))
    if ring:
        chosen = [int(np.argmin(np.abs((ring.degrees - angle + 180) % 360 - 180)))
                  for angle in (0, 90, 180, -90)]
        names = {ring.traces[index]: f"{ring.degrees[index] + 0:g}°" for index in chosen}
        if spectra.names[0] == "backscatter":
            names = {0: "backscatter"} | {key: name for key, name in names.items() if key != 0}
    magnitude, phase = row.subplots(1, 2, width_ratios=(3, 2))
    marker = "." if len(spectra.frequencies) < 30 else None
    drawn: list[Array] = []
    for trace, name in names.items():
        values = spectra.values[trace]
        # On a symmetric body, one curve would hide its twin.
        is_twin = any(abs(values - other).max() < 0.02 * abs(other).max() for other in drawn)
        drawn.append(values)
        style = {"marker": marker, "linestyle": (0, (4, 4)) if is_twin else "-"}
        magnitude.plot(spectra.frequencies, spectra.levels()[trace], label=name, **style)
        phase.plot(spectra.frequencies, np.degrees(np.unwrap(np.angle(values))), **style)
    bottom, top = magnitude.get_ylim()
    magnitude.set_ylim(max(bottom, top - 2 * LEVEL_RANGE), top)
    if spectra.errors is not None:
        draw_error_bands(magnitude, phase, spectra, list(names))
    magnitude.legend(frameon=False, ncols=2, fontsize=9)
    for axes, label in ((magnitude, f"{spectra.title} (dB)"), (phase, "phase (°)")):
        label_frequency(axes, spectra, unit)
        axes.set_ylabel(label)
        axes.grid(color="0.9")
        axes.spines[["top", "right"]].set_visible(False)


def draw_directivity(row: Any, spectra: Spectra, ring: Ring, unit: str,
                     wanted: list[float] | None) -> None:
    levels = spectra.levels()[ring.traces]
    label = f"{spectra.title} (dB)"
    if spectra.title == "far field":
        levels, label = levels - levels.max(axis=0), "below the loudest direction (dB)"
    top = 5 * np.ceil(levels.max() / 5)
    left, right = row.subfigures(1, 2, width_ratios=(3, 2))
    axes = left.subplots()
    picture = axes.pcolormesh(spectra.frequencies, ring.degrees, levels, vmin=top - LEVEL_RANGE,
                              vmax=top, cmap="magma", shading="nearest", rasterized=True)
    label_frequency(axes, spectra, unit)
    axes.set_ylabel(ring.label)
    axes.yaxis.set_major_locator(ticker.MultipleLocator(45))
    left.colorbar(picture, ax=axes, label=label, pad=0.01)

    polar = right.add_subplot(projection="polar")
    is_closed = np.ptp(ring.degrees) + 2 * np.diff(ring.degrees).max() > 360
    order = np.arange(len(ring.degrees) + is_closed) % len(ring.degrees)
    highest = spectra.frequencies[-1]
    for line in sorted({int(np.argmin(np.abs(spectra.frequencies - frequency)))
                        for frequency in wanted or highest / 2 ** np.arange(POLAR_FREQUENCIES)}):
        polar.plot(np.radians(ring.degrees[order]),
                   np.maximum(levels[order, line], top - LEVEL_RANGE),
                   label=f"{spectra.frequencies[line]:.5g}{unit.replace('(', '').replace(')', '')}")
    polar.set(rlim=(top - LEVEL_RANGE, top), rticks=top - np.arange(0, LEVEL_RANGE, 10))
    polar.set_thetagrids(range(0, 360, 45), [f"{angle - 360 * (angle > 180)}°".replace("-", "−")
                                             for angle in range(0, 360, 45)])
    polar.tick_params(labelsize=8)
    polar.legend(loc="upper left", bbox_to_anchor=(1.08, 1), frameon=False, fontsize=9)


def read_first_channel(path: Path) -> tuple[int, Array]:
    """The rate and the samples of a WAV file of floats, as tdbem writes it."""
    content = path.read_bytes()
    chunks, start = {}, 12
    while start + 8 <= len(content):
        size = int.from_bytes(content[start + 4:start + 8], "little")
        chunks[content[start:start + 4]] = content[start + 8:start + 8 + size]
        start += 8 + size + size % 2
    channels = int.from_bytes(chunks[b"fmt "][2:4], "little")
    return (int.from_bytes(chunks[b"fmt "][4:8], "little"),
            np.frombuffer(chunks[b"data"], "<f4")[::channels].astype(float))


def draw_decay(row: Any, directory: Path, summary: dict[str, Any], source: int) -> None:
    rate, impulse = read_first_channel(directory / f"impulse_{source}.wav")
    times = summary["impulse_start"] + np.arange(len(impulse)) / rate
    curves, wave = row.subplots(1, 2, width_ratios=(3, 2))
    table: Any = np.genfromtxt(directory / "decay.csv", delimiter=",", names=True).reshape(-1)
    spectrum = np.fft.rfft(impulse, 2 * len(impulse))
    frequencies = np.maximum(np.fft.rfftfreq(2 * len(impulse), 1 / rate), 1e-9)
    for octave in table[(table["source"] == source) & (table["probe"] == 1)]:
        ratio = frequencies / octave["frequency"]
        s = 1j * np.sqrt(2) * (ratio - 1 / ratio)  # A Butterworth band-pass of order 3.
        energy = np.fft.irfft(spectrum / ((s + 1) * (s * s + s + 1)))[:len(impulse)] ** 2
        later = np.cumsum(energy[::-1])[::-1]
        known = "" if np.isnan(octave["t30"]) else f", T30 = {octave['t30']:.2f} s"
        curves.plot(times, 10 * np.log10(np.maximum(later / later[0], 1e-30)),
                    label=f"{octave['frequency']:g} Hz{known}")
    curves.set(ylim=(-55, 2), ylabel="decay at probe 1 (dB)")
    if curves.lines:
        curves.legend(frameon=False, fontsize=9)
    wave.plot(times, impulse, linewidth=0.7)
    wave.set_ylabel("impulse response at probe 1")
    for axes in (curves, wave):
        axes.set(xlabel="time (s)", xlim=(times[0], min(times[-1], summary["duration"])))
        axes.grid(color="0.9")
        axes.spines[["top", "right"]].set_visible(False)


def draw_response(directory: Path, summary: dict[str, Any], source: int,
                  polar_frequencies: list[float] | None) -> Figure:
    if not 1 <= source <= len(summary["sources"]):
        raise ValueError(f"its sources count from 1 to {len(summary['sources'])}")
    unit = " (Hz)" if "wav_rate" in summary or summary["band"][1] >= 10 else ""
    rows: list[tuple[float, Callable[..., None], tuple[Any, ...]]] = []
    if has_plane(directory):
        rows.append((5.2, draw_plane, (directory, source, polar_frequencies, unit)))
    if "power.csv" in summary.get("files", ()):
        rows.append((3.8, draw_power, (directory, summary, unit)))
    if (sweep := read_sweep(directory, summary)) and (ring := Ring.among(sweep)):
        ring.label = "direction of the wave:\n" + ring.label
        rows.append((3.8, draw_directivity, (sweep, ring, unit, polar_frequencies)))
    for spectra in read_spectra(directory, summary, source):
        ring = Ring.among(spectra)
        if ring:
            rows.append((3.8, draw_directivity, (spectra, ring, unit, polar_frequencies)))
        rows.append((3.0, draw_curves, (spectra, ring, unit)))
    if (directory / "decay.csv").exists() and (directory / f"impulse_{source}.wav").exists():
        rows.append((3.0, draw_decay, (directory, summary, source)))
    if not rows:
        raise ValueError(f"it has no results for source {source}")
    heights = [height for height, _, _ in rows]
    figure = Figure(figsize=(12, sum(heights)), layout="constrained")
    for part, (_, draw, arguments) in zip(
            figure.subfigures(len(rows), height_ratios=heights, squeeze=False)[:, 0], rows):
        draw(part, *arguments)
    return figure
