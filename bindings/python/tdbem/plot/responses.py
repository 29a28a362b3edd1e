"""Puts together the picture of a frequency response, with a row for each of its results."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from .curves import draw_curves
from .decay import draw_decay
from .directivity import Pattern, draw_directivity, find_rings
from .loudspeaker import draw_drivers, draw_levels, polar_patterns, read_polars
from .planes import draw_plane, has_plane
from .power import draw_power
from .spectra import read_spectra, read_sweep

# Its height in inches, the function that draws it, and that function's further arguments.
Row = tuple[float, Callable[..., None], tuple[Any, ...]]


def draw_response(directory: Path, summary: dict[str, Any], source: int,
                  polar_frequencies: list[float] | None) -> Figure:
    if not 1 <= source <= len(summary["sources"]):
        raise ValueError(f"its sources count from 1 to {len(summary['sources'])}")
    in_hertz = "wav_rate" in summary or summary["band"][1] >= 10
    files = summary.get("files", ())
    rows: list[Row] = []
    if "polars.csv" in files:
        polars = read_polars(directory, source)
        rows.append((4.9, draw_levels, (directory, summary, source, polars, in_hertz)))
        rows += [(3.2, draw_directivity, (pattern, in_hertz, polar_frequencies))
                 for pattern in polar_patterns(polars[source])]
    if "drivers.csv" in files:
        rows.append((2.8, draw_drivers, (directory, summary)))
    if has_plane(directory):
        rows.append((5.2, draw_plane, (directory, source, polar_frequencies, in_hertz)))
    if "power.csv" in files:
        rows.append((3.8, draw_power, (directory, summary, in_hertz)))
    if sweep := read_sweep(directory, summary):
        for ring in find_rings(sweep):
            ring.label = "direction of the wave:\n" + ring.label
            rows.append((3.8, draw_directivity,
                         (Pattern.of(sweep, ring), in_hertz, polar_frequencies)))
    for spectra in read_spectra(directory, summary, source):
        rings = find_rings(spectra)
        for ring in rings:
            rows.append((3.8, draw_directivity,
                         (Pattern.of(spectra, ring), in_hertz, polar_frequencies)))
            rows.append((3.0, draw_curves, (spectra, ring, in_hertz)))
        if not rings:
            rows.append((3.0, draw_curves, (spectra, None, in_hertz)))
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
