"""The frequency axes, grids and legends that the pictures share."""

from collections.abc import Sized
from typing import Any

import numpy as np
from matplotlib import ticker
from numpy.typing import ArrayLike

WIDEST_LINEAR_BAND = 8
FEWEST_FOR_CURVE = 30
KILO = 1000


def name_frequency(frequency: float, in_hertz: bool) -> str:
    if not in_hertz:
        return f"{frequency:.4g}"
    return f"{frequency / KILO:.3g} kHz" if round(frequency) >= KILO else f"{frequency:.3g} Hz"


def label_frequency(axes: Any, frequencies: ArrayLike, in_hertz: bool,
                    logarithmic: bool = False) -> None:
    """A wide band is always logarithmic. One that starts below 1 kHz reads 500, 1k, 2k."""
    low, high = np.min(frequencies), np.max(frequencies)
    if high > WIDEST_LINEAR_BAND * low or (logarithmic and high > low):
        axes.set_xscale("log")
        steps = (1, 2, 5) if high > WIDEST_LINEAR_BAND * low else (1, 1.5, 2, 3, 4, 5, 7)
        axes.xaxis.set_major_locator(ticker.LogLocator(subs=steps))
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    in_kilohertz = in_hertz and low >= KILO

    def name(value: float, _: int) -> str:
        if in_kilohertz:
            return f"{value / KILO:g}"
        return f"{value / KILO:g}k" if in_hertz and value >= KILO else f"{value:g}"

    axes.xaxis.set_major_formatter(name)
    if high > low:
        axes.set_xlim(low, high)
    axes.set_xlabel("frequency" + (" (kHz)" if in_kilohertz else " (Hz)" if in_hertz else ""))


def marker_for(frequencies: Sized) -> str | None:
    return "." if len(frequencies) < FEWEST_FOR_CURVE else None


def add_grid(axes: Any) -> None:
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)


def add_legend(axes: Any, **options: Any) -> None:
    """Its labels may be the user's names, so they are not read as mathematics."""
    for label in axes.legend(frameon=False, fontsize=9, **options).get_texts():
        label.set_parse_math(False)
