"""Draws the materials that were fitted for a run, over the tables that they came from."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .axes import add_grid

MOST_MARKERS = 120


def draw_materials(directory: Path, summary: dict[str, Any]) -> Figure:
    if "materials" not in summary:
        raise ValueError("its walls have no --impedance or --absorption")
    materials = summary["materials"]
    table: Any = np.genfromtxt(directory / "materials.csv", delimiter=",", names=True)
    figure = Figure(figsize=(12, 2.8 * len(materials)), layout="constrained")
    all_axes = figure.subplots(len(materials), 2, squeeze=False)
    for number, (material, (absorption, impedance)) in enumerate(zip(materials, all_axes), 1):
        rows = table[table["material"] == number]
        for axes, column, label in [(absorption, "alpha", "fit"), (impedance, "re", "real part"),
                                    (impedance, "im", "imaginary part")]:
            curve, = axes.semilogx(rows["frequency"], rows[column], label=label)
            given = rows[np.isfinite(rows["table_" + column])]
            given = given[::len(given) // MOST_MARKERS + 1]
            if len(given) > 0:
                axes.semilogx(given["frequency"], given["table_" + column], "o", markersize=4,
                              color=curve.get_color(), markerfacecolor="white",
                              label=None if column == "im" else "table")
        absorption.set(ylabel="absorption, random incidence", ylim=(0, None))
        absorption.set_title(f"{material['file']}: {material['branches']} branches, "
                             f"error {material['fit_error']:.2g}", loc="left", parse_math=False)
        # Far from its resonances a wall is so hard that it would hide them.
        reach = 4 * np.nanmedian(np.hypot(rows["re"], rows["im"]))
        low, high = np.clip(impedance.get_ylim(), -reach, reach) if reach > 0 else (-1, 1)
        impedance.set(ylabel="Z / ρc", ylim=(low, high))
        for axes in (absorption, impedance):
            if "band" in summary:
                axes.axvspan(*summary["band"], color="0.94", label="band")
            axes.set_xlabel("frequency")
            axes.legend(frameon=False, fontsize=9)
            add_grid(axes)
    return figure
