"""Draws a loudspeaker's data sheet: CTA-2034's chart, its sources, and its drivers' loads."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import ticker

from .axes import add_grid, add_legend, label_frequency, marker_for
from .curves import draw_error_band
from .directivity import Pattern, Ring
from .spectra import Array, Spectra, read_errors

# CTA-2034 shows 50 dB, with the indices at the same scale near the bottom.
CHART_RANGE = 50
LOWEST_INDEX = -5
MOST_NAMED = 5
REFERENCE_PRESSURE = 20e-6
PLANES = {1: "horizontal angle (°),\npositive to the listener's right",
          2: "vertical angle (°),\npositive upwards"}
CURVES = {"on_axis": ("on axis", "black"), "listening_window": ("listening window", "C2"),
          "early_reflections": ("early reflections", "C0"), "sound_power": ("sound power", "C3")}
INDICES = {"early_reflections_di": ("early reflections DI", "C0"),
           "sound_power_di": ("sound power DI", "C3")}


def read_sources(path: Path) -> dict[int, Any]:
    """The rows of each source by rising frequency, with the columns' names."""
    with open(path) as file:
        columns = [(name, float) for name in file.readline().strip().split(",")]
        table = np.loadtxt(file, columns, delimiter=",", ndmin=1)
    table = table[np.argsort(table["frequency"], kind="stable")]
    return {int(source): table[table["source"] == source] for source in np.unique(table["source"])}


def read_polars(directory: Path, shown: int) -> dict[int, Spectra]:
    """In units of 20 µPa. The points are the plane and the angle, and trace 0 is on the axis."""
    polars = {}
    for source, rows in read_sources(directory / "polars.csv").items():
        rows = rows[np.lexsort((rows["plane"], rows["angle"], np.abs(rows["angle"])))]
        count = len(np.unique(rows[["plane", "angle"]]))
        rows = rows.reshape(count, -1)
        if rows["angle"][0, 0] != 0:
            raise ValueError("polars.csv has no rows on the axis")
        polars[source] = Spectra(
            "level", rows["frequency"][0], (rows["re"] + 1j * rows["im"]) / REFERENCE_PRESSURE, [],
            np.column_stack([rows["plane"][:, 0], rows["angle"][:, 0]]),
            read_errors(directory, source))
    if shown not in polars:
        raise ValueError(f"polars.csv has no rows for source {shown}")
    return polars


def polar_patterns(polars: Spectra) -> list[Pattern]:
    planes, degrees = polars.points.T
    rings = [Ring.through(np.flatnonzero(planes == plane), degrees[planes == plane], label)
             for plane, label in PLANES.items()]
    return [Pattern.normalised(polars, ring, 0) for ring in rings]


def name_source(summary: dict[str, Any], number: int) -> str:
    source = summary["sources"][number - 1]
    name = source.get("name") or source.get("groups") or source["kind"]
    drive = f" at {source['voltage']:g} V" if "voltage" in source else ""
    return f"{number}: {name}{drive}"


def frame_levels(axes: Any, frequencies: Array, levels: Array, in_hertz: bool) -> None:
    top = 5 * np.ceil((np.max(levels[np.isfinite(levels)], initial=-999) + 2) / 5)
    axes.set(ylim=(top - CHART_RANGE, top), ylabel="level at 1 m (dB SPL)")
    axes.yaxis.set_major_locator(ticker.MultipleLocator(5))
    label_frequency(axes, frequencies, in_hertz, logarithmic=True)
    axes.grid(color="0.88")
    axes.grid(which="minor", color="0.95")


def draw_chart(axes: Any, rows: Any, polars: Spectra, in_hertz: bool) -> None:
    indices = axes.twinx()
    for panel, columns, line in ((axes, CURVES, "-"), (indices, INDICES, "--")):
        for column, (label, colour) in columns.items():
            if np.isfinite(rows[column]).any():
                panel.plot(rows["frequency"], rows[column], color=colour, label=label,
                           linestyle=line, marker=marker_for(rows),
                           zorder=3 if column == "on_axis" else 2)
    frame_levels(axes, rows["frequency"], np.array([rows[name] for name in CURVES]), in_hertz)
    indices.set(ylim=(LOWEST_INDEX, LOWEST_INDEX + CHART_RANGE),
                yticks=np.arange(LOWEST_INDEX, CHART_RANGE / 2, 5))
    indices.set_ylabel("directivity index (dB)", loc="bottom")
    if polars.errors is not None and axes.lines:
        on_axis = Spectra("", polars.frequencies, polars.values[:1], [], polars.points[:1],
                          polars.errors)
        draw_error_band(axes.lines[0], on_axis, 0)
    add_legend(axes, handles=[*axes.lines, *indices.lines], loc="upper center",
               bbox_to_anchor=(0.5, -0.13), ncols=3)


def draw_sum(axes: Any, summary: dict[str, Any], polars: dict[int, Spectra],
             in_hertz: bool) -> None:
    """A harmonic motion has frequencies of its own, so the sum is at those that all share."""
    for number, spectra in polars.items():
        axes.plot(spectra.frequencies, spectra.levels()[0], color=f"C{number - 1}",
                  marker=marker_for(spectra.frequencies), label=name_source(summary, number))
    frequencies = np.concatenate([spectra.frequencies for spectra in polars.values()])
    shared = np.unique(frequencies)
    for spectra in polars.values():
        shared = np.intersect1d(shared, spectra.frequencies)
    total = sum(spectra.values[0, np.searchsorted(spectra.frequencies, shared)]
                for spectra in polars.values())
    axes.plot(shared, 20 * np.log10(np.maximum(np.abs(total), 1e-300)), color="black",
              marker=marker_for(shared), label="sum, with phases", zorder=1.9)
    frame_levels(axes, frequencies, np.concatenate([line.get_ydata() for line in axes.lines]),
                 in_hertz)
    axes.set_title("All sources on the axis", loc="left", fontsize=11)
    add_legend(axes, handles=[*axes.lines[:-1][:MOST_NAMED], axes.lines[-1]], loc="upper center",
               bbox_to_anchor=(0.5, -0.13), ncols=2)


def draw_levels(row: Any, directory: Path, summary: dict[str, Any], source: int,
                polars: dict[int, Spectra], in_hertz: bool) -> None:
    if len(polars) > 1:
        chart, sources = row.subplots(1, 2, width_ratios=(3, 2))
        draw_sum(sources, summary, polars, in_hertz)
    else:
        chart = row.subplots()
    draw_chart(chart, read_sources(directory / "cta2034.csv")[source], polars[source], in_hertz)
    row.suptitle(f"Source {name_source(summary, source)}", fontweight="bold", parse_math=False)
    chart.set_title("CTA-2034", loc="left", fontsize=11)


def draw_drivers(row: Any, directory: Path, summary: dict[str, Any]) -> None:
    magnitude, phase, excursion = row.subplots(1, 3)
    drivers = read_sources(directory / "drivers.csv")
    for number, rows in drivers.items():
        impedance = rows["impedance_re"] + 1j * rows["impedance_im"]
        for axes, values in ((magnitude, np.abs(impedance)), (phase, np.angle(impedance, deg=True)),
                             (excursion, 1e3 * rows["excursion"])):
            axes.plot(rows["frequency"], values, color=f"C{number - 1}", marker=marker_for(rows),
                      label=name_source(summary, number))
    magnitude.set(ylabel="electrical impedance (Ω)", ylim=(0, None))
    phase.set(ylabel="phase of the impedance (°)", ylim=(-90, 90), yticks=range(-90, 91, 30))
    excursion.set(ylabel="excursion (mm, peak)", ylim=(0, None))
    add_legend(excursion, loc="upper right")
    frequencies = np.concatenate([rows["frequency"] for rows in drivers.values()])
    for axes in (magnitude, phase, excursion):
        label_frequency(axes, frequencies, True, logarithmic=True)
        axes.tick_params(axis="x", labelsize=9)
        add_grid(axes)
