"""Draws the field of a response on a plane, at one frequency."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from numpy.typing import NDArray

from .axes import name_frequency

Array = NDArray[Any]

LEVEL_RANGE = 30


def has_plane(directory: Path) -> bool:
    return (directory / "view.h5").exists()


def outline(vertices: Array, cells: Array, origin: Array, axes: Array) -> Array:
    """The segments along which the plane cuts the faces, in its own coordinates."""
    if cells.ndim == 1:  # XDMF's mixed list, in which 4 stands for a triangle and 5 for a square.
        triangles, start = [], 0
        while start < len(cells):
            corners = cells[start + 1:start + cells[start]]
            triangles += [corners[[0, i - 1, i]] for i in range(2, len(corners))]
            start += cells[start]
        cells = np.array(triangles)
    local = ((vertices - origin) @ np.vstack([axes, np.cross(*axes)]).T)[cells]
    ends = np.roll(local, 1, axis=1)
    crosses = (local[..., 2] > 0) != (ends[..., 2] > 0)
    starts, ends = local[crosses], ends[crosses]
    shares = starts[:, 2:] / (starts[:, 2:] - ends[:, 2:])
    return np.asarray((starts + shares * (ends - starts))[:, :2].reshape(-1, 2, 2))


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
        segments = outline(view["surface/points"][()], view["surface/cells"][()], origin, axes)
    across, up = np.moveaxis((points - origin) @ axes.T, 2, 0)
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
        panel.add_collection(LineCollection(segments, colors=line, linewidths=0.8), autolim=False)
        panel.set(aspect="equal", xlabel=names[0], ylabel=names[1])
        row.colorbar(picture, ax=panel, label=label)
    row.suptitle(f"The {quantity} field at {name_frequency(frequencies[frame], in_hertz)}")
