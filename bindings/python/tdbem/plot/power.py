"""Draws the radiated power and the efficiency of the sources that move."""

from pathlib import Path
from typing import Any

import numpy as np

from .axes import add_grid, add_legend, label_frequency, marker_for

MOST_SOURCES = 10
REFERENCE_POWER = 1e-12


def draw_power(row: Any, directory: Path, summary: dict[str, Any], in_hertz: bool) -> None:
    """A circle marks each mode's own frequency."""
    table: Any = np.genfromtxt(directory / "power.csv", delimiter=",", names=True).reshape(-1)
    efficiency, power = row.subplots(1, 2)
    numbers = np.unique(table["source"]).astype(int)
    for number in numbers[:MOST_SOURCES]:
        rows = np.sort(table[table["source"] == number], order="frequency")
        source = summary["sources"][number - 1]
        style = {"marker": marker_for(rows)}
        curve, = efficiency.plot(rows["frequency"], rows["efficiency"], **style,
                                 label=f"{number}: {source.get('name', source['kind'])}")
        power.plot(rows["frequency"],
                   10 * np.log10(np.where(rows["power"] > 0, rows["power"], np.nan)
                                 / REFERENCE_POWER), **style)
        own = rows[np.isclose(rows["frequency"], source.get("frequency", np.nan), rtol=1e-9)]
        efficiency.plot(own["frequency"], own["efficiency"], "o", color=curve.get_color(),
                        markerfacecolor="white", zorder=3, clip_on=False, in_layout=False)
    if (table["efficiency"] > 0).any():
        efficiency.set_yscale("log")
    title = f"first {MOST_SOURCES} of {len(numbers)}" if len(numbers) > MOST_SOURCES else None
    add_legend(power, handles=efficiency.get_legend_handles_labels()[0], loc="upper left",
               bbox_to_anchor=(1, 1), title=title)
    for axes, name in ((efficiency, "radiation efficiency"), (power, "power (dB re 1 pW)")):
        label_frequency(axes, table["frequency"], in_hertz, logarithmic=True)
        axes.set_ylabel(name)
        add_grid(axes)
