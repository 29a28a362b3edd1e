"""Draws the field of a response on a plane, at one frequency."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from numpy.typing import NDArray

from .axes import name_frequency
from .sections import Section

Array = NDArray[Any]

LEVEL_RANGE = 30


def has_plane(directory: Path) -> bool:
    return (directory / "view.h5").exists()


def draw_plane(row: Any, directory: Path, source: int, wanted: list[float] | None,
               in_hertz: bool) -> None:
    import h5py
    with h5py.File(directory / "view.h5") as file:
        view, plane = file["view"], file["view/plane"]
        frequencies = view["times"][()]
        frame = int(np.argmin(np.abs(frequencies - (wanted or frequencies)[-1])))
        stem = f"frames/{frame}" if f"frames/{frame}_re" in plane else f"frames/{frame}_{source}"
        points = plane["points"][()].reshape(-1, plane.attrs["columns"], 3)
        values = (plane[f"{stem}_re"][()] + 1j * plane[f"{stem}_im"][()]).reshape(points.shape[:2])
        quantity = plane.attrs["quantity"].decode()
        sides = np.array([points[0, -1], points[-1, 0]]) - points[0, 0]
        axes = sides / np.linalg.norm(sides, axis=1, keepdims=True)
        is_aligned = np.allclose(axes.max(axis=1), 1)
        origin = points[0, 0] - (axes.T @ axes @ points[0, 0] if is_aligned else 0)
        grid = (points - origin) @ axes.T
        section = Section(view, origin, np.vstack([axes, np.cross(*axes)]), grid)
        has_baffle = "mirrors" in view
    across, up = np.moveaxis(grid, 2, 0)
    names = ["xyz"[int(axis.argmax())] for axis in axes] if is_aligned else ["along", "across"]
    # The few points beside a source would take all the colours.
    largest = max(float(np.percentile(np.abs(values), 99.5)), 1e-300)
    top = 20 * np.log10(largest)
    pictures = [
        (20 * np.log10(np.maximum(np.abs(values), 1e-300)), "level (dB)", "magma", "white",
         top - LEVEL_RANGE, top),
        (values.real, "real part", "RdBu_r", "black", -largest, largest)]
    for panel, (shown, label, colours, line, low, high) in zip(row.subplots(1, 2), pictures):
        picture = panel.pcolormesh(across, up, shown, cmap=colours, vmin=low, vmax=high,
                                   shading="gouraud", rasterized=True)
        if has_baffle:
            section.cover_solids(panel)
        panel.add_collection(LineCollection(section.outline, colors=line, linewidths=0.8, zorder=3),
                             autolim=False)
        panel.set(aspect="equal", xlabel=names[0], ylabel=names[1])
        row.colorbar(picture, ax=panel, label=label)
    row.suptitle(f"The {quantity} field at {name_frequency(frequencies[frame], in_hertz)}")
