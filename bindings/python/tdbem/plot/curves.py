"""Draws the magnitude and the phase of a few traces, with their estimated error."""

from typing import Any

import numpy as np

from .axes import add_grid, add_legend, label_frequency, marker_for
from .directivity import Ring
from .spectra import Array, Spectra

MOST_CURVES = 6
LEVEL_RANGE = 80


def draw_error_band(curve: Any, spectra: Spectra, trace: int, phase_curve: Any = None) -> None:
    """Round the curves of this trace's level and phase."""
    share = spectra.uncertainty() / np.maximum(np.abs(spectra.values[trace]), 1e-300)
    level = curve.get_ydata()
    style = {"color": curve.get_color(), "alpha": 0.2, "linewidth": 0}
    curve.axes.fill_between(spectra.frequencies, level + 20 * np.log10(1 + share),
                            level + 20 * np.log10(np.maximum(1 - share, 1e-9)), **style)
    if phase_curve:
        angle, turn = phase_curve.get_ydata(), np.degrees(np.arcsin(np.minimum(share, 1)))
        phase_curve.axes.fill_between(spectra.frequencies, angle + turn, angle - turn, **style)
    greatest = 100 * np.asarray(spectra.errors).max()
    curve.axes.set_title(f"Shaded: the estimated error, at most {greatest:.2g} %",
                         loc="right", fontsize=9, color="0.4")


def choose_traces(spectra: Spectra, ring: Ring | None) -> dict[int, str]:
    """With their names: the first few, or those of a ring that are nearest to its quarters."""
    if not ring:
        return dict(enumerate(spectra.names[:MOST_CURVES]))
    chosen = [int(np.argmin(np.abs((ring.degrees - angle + 180) % 360 - 180)))
              for angle in (0, 90, 180, -90)]
    names = {ring.traces[index]: f"{ring.degrees[index] + 0:g}°".replace("-", "−")
             for index in chosen}
    if spectra.names[0] == "backscatter":
        return {0: "backscatter"} | {key: name for key, name in names.items() if key != 0}
    return names


def draw_curves(row: Any, spectra: Spectra, ring: Ring | None, in_hertz: bool) -> None:
    names = choose_traces(spectra, ring)
    magnitude, phase = row.subplots(1, 2, width_ratios=(3, 2))
    drawn: list[Array] = []
    for trace, name in names.items():
        values = spectra.values[trace]
        # On a symmetric body, one curve would hide its twin.
        is_twin = any(abs(values - other).max() < 0.02 * abs(other).max() for other in drawn)
        drawn.append(values)
        style = {"marker": marker_for(values), "linestyle": (0, (4, 4)) if is_twin else "-"}
        magnitude.plot(spectra.frequencies, spectra.levels()[trace], label=name, **style)
        phase.plot(spectra.frequencies, np.degrees(np.unwrap(np.angle(values))), **style)
    bottom, top = magnitude.get_ylim()
    magnitude.set_ylim(max(bottom, top - LEVEL_RANGE), top)
    if spectra.errors is not None:
        for trace, level_curve, phase_curve in zip(names, magnitude.lines, phase.lines):
            draw_error_band(level_curve, spectra, trace, phase_curve)
    add_legend(magnitude, ncols=2)
    for axes, label in ((magnitude, f"{spectra.title} (dB)"), (phase, "phase (°)")):
        label_frequency(axes, spectra.frequencies, in_hertz)
        axes.set_ylabel(label)
        add_grid(axes)
