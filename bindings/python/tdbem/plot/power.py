"""Draws the radiated power and the efficiency of the sources that move."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import ticker

MOST_SOURCES = 10
FEWEST_FOR_CURVE = 30
REFERENCE_POWER = 1e-12


def draw_power(row: Any, directory: Path, summary: dict[str, Any], unit: str) -> None:
    """A circle marks each mode's own frequency."""
    table: Any = np.genfromtxt(directory / "power.csv", delimiter=",", names=True).reshape(-1)
    efficiency, power = row.subplots(1, 2)
    numbers = np.unique(table["source"]).astype(int)
    for number in numbers[:MOST_SOURCES]:
        rows = np.sort(table[table["source"] == number], order="frequency")
        source = summary["sources"][number - 1]
        style = {"marker": "." if len(rows) < FEWEST_FOR_CURVE else None}
        curve, = efficiency.plot(rows["frequency"], rows["efficiency"], **style,
                                 label=f"{number}: {source.get('name', source['kind'])}")
        power.plot(rows["frequency"],
                   10 * np.log10(np.where(rows["power"] > 0, rows["power"], np.nan)
                                 / REFERENCE_POWER), **style)
        own = rows[np.isclose(rows["frequency"], source.get("frequency", np.nan), rtol=1e-9)]
        efficiency.plot(own["frequency"], own["efficiency"], "o", color=curve.get_color(),
                        markerfacecolor="white", zorder=3)
    if (table["efficiency"] > 0).any():
        efficiency.set_yscale("log")
    title = f"first {MOST_SOURCES} of {len(numbers)}" if len(numbers) > MOST_SOURCES else None
    legend = power.legend(*efficiency.get_legend_handles_labels(), loc="upper left",
                          bbox_to_anchor=(1, 1), frameon=False, fontsize=9, title=title)
    for label in legend.get_texts():
        label.set_parse_math(False)
    for axes, name in ((efficiency, "radiation efficiency"), (power, "power (dB re 1 pW)")):
        axes.set(xscale="log", xlabel=f"frequency{unit}", ylabel=name)
        axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 3, 5, 7)))
        axes.xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
        axes.grid(color="0.9")
        axes.spines[["top", "right"]].set_visible(False)
