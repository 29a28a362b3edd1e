"""Draws levels over frequency and angle, as a map and as polar patterns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import ticker

from .axes import add_legend, label_frequency, name_frequency
from .spectra import LEAST_ANGLES, Array, Spectra

LEVEL_RANGE = 40
POLAR_FREQUENCIES = 4
# A loudspeaker's beamwidth is where it has fallen to half the pressure on its axis.
BEAM_EDGE = -6
# No colour ends at 0 dB, where the least ripple would draw a pattern.
AXIAL_LEVELS = [*range(-30, 0, 3), -1, 1, 3, 6]


@dataclass
class Ring:
    """The traces that lie round the origin in one plane, by rising angle."""

    traces: Array
    degrees: Array
    label: str

    @staticmethod
    def through(traces: Array, degrees: Array, label: str) -> Ring:
        """An arc stays in one piece, even if it passes 180°."""
        degrees, first = np.unique(180 - (180 - np.round(degrees, 3)) % 360, return_index=True)
        gaps = np.diff(degrees, prepend=degrees[-1] - 360)
        start = int(np.argmax(gaps)) if gaps.max() > 2 * max(gaps[0], np.median(gaps)) else 0
        degrees[:start] += 360
        return Ring(np.roll(traces[first], -start), np.roll(degrees, -start), label)

    def closed(self) -> Ring:
        """A whole circle with its last trace at its start too, or an arc as it is."""
        if np.ptp(self.degrees) + 1.5 * np.diff(self.degrees).max(initial=0) < 360:
            return self
        return Ring(np.r_[self.traces[-1], self.traces],
                    np.r_[self.degrees[-1] - 360, self.degrees], self.label)


def find_rings(spectra: Spectra) -> list[Ring]:
    """One for each plane of two axes that has enough traces. Two rings start on the same axis."""
    lengths = np.maximum(np.linalg.norm(spectra.points, axis=1), 1e-300)

    def ring_in(along: int, up: int) -> Ring | None:
        traces = np.flatnonzero(np.abs(spectra.points[:, 3 - along - up]) < 1e-3 * lengths)
        if len(traces) < LEAST_ANGLES:
            return None
        radii = lengths[traces]
        if spectra.names[0].startswith("probe") and radii.std() > 0.01 * radii.max():
            return None
        angles = np.arctan2(spectra.points[traces, up], spectra.points[traces, along])
        ring = Ring.through(traces, np.degrees(angles),
                            f"angle from +{'xyz'[along]} towards +{'xyz'[up]} (°)")
        return ring if len(ring.degrees) >= LEAST_ANGLES else None

    planes = [plane for plane in [(0, 1), (2, 0), (1, 2)] if ring_in(*plane)]
    if len(planes) == 2:
        shared, = set(planes[0]) & set(planes[1])
        planes = [(shared, sum(plane) - shared) for plane in planes]
    return [ring for plane in planes if (ring := ring_in(*plane))]


@dataclass
class Pattern:
    """The levels round a ring, and the range of them that is shown."""

    ring: Ring
    frequencies: Array
    levels: Array  # [angle][frequency]
    label: str
    limits: tuple[float, float]
    is_axial: bool = False

    @staticmethod
    def of(spectra: Spectra, ring: Ring) -> Pattern:
        ring = ring.closed()
        levels, label = spectra.levels(), f"{spectra.title} (dB)"
        if spectra.title == "far field":
            levels, label = levels - levels.max(axis=0), "below the loudest direction (dB)"
        top = 5 * np.ceil(levels[ring.traces].max() / 5)
        return Pattern(ring, spectra.frequencies, levels[ring.traces], label,
                       (top - LEVEL_RANGE, top))

    @staticmethod
    def normalised(spectra: Spectra, ring: Ring, axis: int) -> Pattern:
        """To the trace `axis`, as loudspeakers are shown."""
        ring, levels = ring.closed(), spectra.levels()
        return Pattern(ring, spectra.frequencies, levels[ring.traces] - levels[axis],
                       "level re the axis (dB)", (AXIAL_LEVELS[0], AXIAL_LEVELS[-1]), True)


def draw_map(part: Any, pattern: Pattern, in_hertz: bool) -> None:
    axes = part.subplots()
    grid = (pattern.frequencies, pattern.ring.degrees, pattern.levels)
    if pattern.is_axial and len(pattern.levels) > 1:
        picture = axes.contourf(*grid, AXIAL_LEVELS, cmap="turbo", extend="both")
        bar = part.colorbar(picture, ax=axes, label=pattern.label, pad=0.01,
                            spacing="proportional", ticks=ticker.MultipleLocator(6))
        if pattern.levels.min() < BEAM_EDGE:
            bar.add_lines(axes.contour(*grid, [BEAM_EDGE], colors="black", linestyles="solid",
                                       linewidths=1.3))
    else:
        picture = axes.pcolormesh(*grid, vmin=pattern.limits[0], vmax=pattern.limits[1],
                                  cmap="magma", shading="nearest", rasterized=True)
        part.colorbar(picture, ax=axes, label=pattern.label, pad=0.01)
    label_frequency(axes, pattern.frequencies, in_hertz, logarithmic=pattern.is_axial)
    axes.set_ylabel(pattern.ring.label)
    axes.yaxis.set_major_locator(
        ticker.MultipleLocator(45 if np.ptp(pattern.ring.degrees) > 180 else 15))


def draw_polar(part: Any, pattern: Pattern, in_hertz: bool, wanted: list[float] | None) -> None:
    # The layout makes no room for a legend beside round axes, so it has axes of its own.
    cells = part.add_gridspec(1, 2, width_ratios=(10, 3))
    polar, key = part.add_subplot(cells[0], projection="polar"), part.add_subplot(cells[1])
    octaves = pattern.frequencies[-1] / 2 ** np.arange(POLAR_FREQUENCIES)
    lines = sorted({int(np.argmin(np.abs(pattern.frequencies - frequency)))
                    for frequency in wanted or octaves})
    # Beside a null on the axis, the levels exceed the map's range.
    step = 6 if pattern.is_axial else 10
    bottom, top = pattern.limits
    top += step * np.ceil(np.clip(pattern.levels[:, lines].max() - top, 0, LEVEL_RANGE) / step)
    for line in lines:
        polar.plot(np.radians(pattern.ring.degrees), np.maximum(pattern.levels[:, line], bottom),
                   label=name_frequency(pattern.frequencies[line], in_hertz))
    polar.set(rlim=(bottom, top), rticks=np.arange(top, bottom, -step))
    polar.set_thetagrids(range(0, 360, 45), [f"{angle - 360 * (angle > 180)}°".replace("-", "−")
                                             for angle in range(0, 360, 45)])
    polar.set_rlabel_position(67.5 if pattern.is_axial else 22.5)
    polar.tick_params(labelsize=8)
    polar.grid(color="0.82")
    key.set_axis_off()
    add_legend(key, handles=polar.lines, loc="upper left", borderaxespad=0, handlelength=1.4)


def draw_directivity(row: Any, pattern: Pattern, in_hertz: bool,
                     wanted: list[float] | None) -> None:
    if len(pattern.frequencies) > 1:
        left, right = row.subfigures(1, 2, width_ratios=(3, 2))
        draw_map(left, pattern, in_hertz)
    else:
        right = row
        row.suptitle(f"{pattern.label} over the {pattern.ring.label}", fontsize=10)
    draw_polar(right, pattern, in_hertz, wanted)
