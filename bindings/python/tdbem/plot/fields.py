"""Draws the results of tdbem solve or evaluate: snapshots of the field, and the traces."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from matplotlib import animation, colormaps, patheffects
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import NDArray

from .sections import Section, read_triangles

Array = NDArray[Any]

SNAPSHOTS = 4
MOST_LABELLED_TRACES = 10
COLOURS = "RdBu_r"


class SurfaceView:
    """The density on the surface."""

    projection: str | None = "3d"
    aspect = 1.0
    label = "density"

    def __init__(self, view: Any) -> None:
        self.frames = view["surface/frames"]
        self.triangles, self.owners = read_triangles(view["surface/cells"][()])
        self.corners = view["surface/points"][()][self.triangles]

    def visible_values(self, frame: int) -> Array:
        return np.asarray(self.frames[str(frame)])

    def draw(self, axes: Any, frame: int, scale: Normalize) -> Any:
        faces = Poly3DCollection(self.corners, cmap=COLOURS, norm=scale, edgecolors=(0, 0, 0, 0.3),
                                 linewidths=min(0.3, 300 / len(self.corners)))
        faces.set_array(self.visible_values(frame)[self.owners])
        axes.add_collection3d(faces)
        centre = (self.corners.min(axis=(0, 1)) + self.corners.max(axis=(0, 1))) / 2
        reach = 0.68 * np.linalg.norm(self.corners - centre, axis=2).max()
        limits = [(middle - reach, middle + reach) for middle in centre]
        axes.set(xlim=limits[0], ylim=limits[1], zlim=limits[2], box_aspect=(1, 1, 1))
        axes.view_init(elev=20, azim=-135)
        axes.set_axis_off()
        return faces


class PlaneView:
    """The field on a plane, with the body's section and the probes that lie in it."""

    projection: str | None = None

    def __init__(self, view: Any, summary: dict[str, Any]) -> None:
        plane = view["plane"]
        self.frames = plane["frames"]
        self.label = f"{plane.attrs['quantity'].decode()} field"
        points = plane["points"][()].reshape(-1, plane.attrs["columns"], 3)
        along, up = points[0, -1] - points[0, 0], points[-1, 0] - points[0, 0]
        normal = np.cross(along, up)
        basis = np.array([along, np.cross(normal, along), normal])
        basis /= np.linalg.norm(basis, axis=1, keepdims=True)
        self.axis_names = [self.name_of(direction) for direction in basis[:2]]
        level = np.array([0, 0, points[0, 0] @ basis[2]])

        self.grid = points @ basis[:2].T
        low, high = self.grid.min(axis=(0, 1)), self.grid.max(axis=(0, 1))
        self.extent = (low[0], high[0], low[1], high[1])
        self.aspect = float((high[1] - low[1]) / (high[0] - low[0]))
        self.section = Section(view, level @ basis, basis, self.grid)

        probes = np.reshape(summary.get("probe_points", []), (-1, 3)) @ basis.T - level
        near = 0.02 * np.linalg.norm(high - low)
        self.probes = {f"p{number}": point[:2]
                       for number, point in enumerate(probes[:MOST_LABELLED_TRACES], 1)
                       if abs(point[2]) < near}

    @staticmethod
    def name_of(direction: Array) -> str:
        axis = int(np.argmax(np.abs(direction)))
        if not np.isclose(abs(direction[axis]), 1):
            return "along ({:.2g}, {:.2g}, {:.2g})".format(*direction)
        return ("" if direction[axis] > 0 else "−") + "xyz"[axis]

    def visible_values(self, frame: int) -> Array:
        values = np.asarray(self.frames[str(frame)])
        in_fluid = self.section.in_fluid
        return np.asarray(values[in_fluid]) if in_fluid.any() else values

    def draw(self, axes: Any, frame: int, scale: Normalize) -> Any:
        values = self.frames[str(frame)][()].reshape(self.grid.shape[:2])
        picture = axes.pcolormesh(self.grid[..., 0], self.grid[..., 1], values, cmap=COLOURS,
                                  norm=scale, shading="gouraud", rasterized=True)
        self.section.cover_solids(axes)
        axes.add_collection(LineCollection(self.section.outline, colors="#33363b", linewidths=1.1,
                                           capstyle="round", zorder=3))
        halo = [patheffects.withStroke(linewidth=2, foreground="white")]
        for name, point in self.probes.items():
            axes.plot(*point, "o", color=f"C{int(name[1:]) - 1}", markeredgecolor="white", zorder=4)
            axes.annotate(name, point, (4, 4), textcoords="offset points", fontsize=8,
                          path_effects=halo)
        axes.set(xlim=self.extent[:2], ylim=self.extent[2:], aspect="equal",
                 xlabel=self.axis_names[0], ylabel=self.axis_names[1])
        axes.locator_params(nbins=5, steps=[1, 2, 5, 10])
        axes.label_outer()
        return picture


@dataclass
class Movie:
    times: Array
    surface: SurfaceView
    shown: SurfaceView | PlaneView

    def telling_frames(self) -> list[int]:
        """Frames from when the wave meets the surface until a little after it has left it."""
        change = np.zeros(len(self.times))
        before = np.zeros(1)
        for frame in range(len(self.times)):
            now = self.surface.visible_values(frame)
            change[frame], before = np.sum((now - before) ** 2), now
        first, last = np.searchsorted(np.cumsum(change), np.array([0.02, 0.98]) * change.sum())
        if isinstance(self.shown, PlaneView):
            first, last = first - (last - first) // 8, last + (last - first) // 4
        ends = np.clip([first, last], 0, len(self.times) - 1)
        return sorted({round(frame) for frame in np.linspace(ends[0], ends[1], SNAPSHOTS)})

    def scale(self, frames: list[int]) -> Normalize:
        """A symmetric range that the few points next to a source do not set."""
        sizes = [np.nanpercentile(np.abs(self.shown.visible_values(frame)), 99.5)
                 for frame in frames]
        rank = 70 if isinstance(self.shown, PlaneView) else 100
        limit = float(np.percentile(sizes, rank) or max(sizes) or 1)
        return Normalize(-limit, limit)

    def draw(self, axes: Any, frame: int, scale: Normalize) -> Any:
        axes.set_title(f"t = {self.times[frame]:.4g}", fontsize=10)
        return self.shown.draw(axes, frame, scale)


def open_movie(directory: Path, summary: dict[str, Any]) -> Movie | None:
    for path in (directory / "view.h5", directory / "run.h5"):
        view = h5py.File(path, "r").get("view") if path.exists() else None
        if view is not None:
            surface = SurfaceView(view)
            plane = PlaneView(view, summary) if "plane" in view else None
            return Movie(view["times"][()], surface, plane or surface)
    return None


def read_traces(directory: Path, summary: dict[str, Any]) -> dict[str, Array]:
    """The tables of probes and of the far field by their titles, or else the mean density's."""
    def read(titles: dict[str, str]) -> dict[str, Array]:
        return {title: np.loadtxt(directory / name, delimiter=",", skiprows=1, ndmin=2)
                for name, title in titles.items() if (directory / name).exists()}

    at_probes = f"{summary.get('field', '')} field at the probes".strip()
    return (read({"probes.csv": at_probes, "far_field.csv": "far field"})
            or read({"density.csv": "mean density"}))


def draw_traces(axes: Any, title: str, table: Array, marks: Array) -> None:
    count = table.shape[1] - 1
    if count > MOST_LABELLED_TRACES:
        limit = np.abs(table[:, 1:]).max() or 1
        picture = axes.imshow(table[:, 1:].T, cmap=colormaps[COLOURS], vmin=-limit, vmax=limit,
                              aspect="auto", origin="lower",
                              extent=(table[0, 0], table[-1, 0], 0.5, count + 0.5))
        axes.figure.colorbar(picture, ax=axes, label=title, pad=0.01)
        axes.set_ylabel("trace")
    else:
        for trace in range(1, count + 1):
            axes.plot(table[:, 0], table[:, trace], linewidth=1.4, label=f"p{trace}")
        axes.set_ylabel(title)
        axes.margins(x=0)
        axes.grid(axis="y", color="0.9")
        axes.spines[["top", "right"]].set_visible(False)
        if count > 1:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    for time in marks:
        axes.axvline(time, color="0.5", linewidth=0.8, linestyle=":")
    axes.set_xlabel("t")


def draw_snapshots(row: Any, movie: Movie, frames: list[int]) -> None:
    panels = row.subplots(1, len(frames), squeeze=False,
                          subplot_kw={"projection": movie.shown.projection})[0]
    scale = movie.scale(frames)
    pictures = [movie.draw(axes, frame, scale) for axes, frame in zip(panels, frames)]
    row.colorbar(pictures[0], ax=panels, label=movie.shown.label, pad=0.01, shrink=0.9,
                 extend="both")


def draw_body(part: Any, movie: Movie, frames: list[int]) -> None:
    """The surface, in that one of the frames in which its density is largest."""
    peak, frame = max((np.abs(movie.surface.visible_values(frame)).max(), frame)
                      for frame in frames)
    axes = part.add_subplot(projection="3d")
    axes.set_title(f"density on the surface, t = {movie.times[frame]:.4g}", fontsize=10)
    movie.surface.draw(axes, frame, Normalize(-(peak or 1), peak or 1))


def draw_sheet(movie: Movie | None, frames: list[int], traces: dict[str, Array],
               with_body: bool) -> Figure:
    width = 12.0
    heights = [2.9 if with_body else 2.5] * len(traces)
    if movie:
        heights.insert(0, min(0.85 * width / len(frames) * movie.shown.aspect, 5) + 0.75)
    figure = Figure(figsize=(width, sum(heights)), layout="constrained")
    rows = list(figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0])
    if movie:
        draw_snapshots(rows.pop(0), movie, frames)
    if movie and with_body and rows:
        corner, rows[0] = rows[0].subfigures(1, 2, width_ratios=(1, 3))
        draw_body(corner, movie, frames)
    for row, (title, table) in zip(rows, traces.items()):
        draw_traces(row.subplots(), title, table, movie.times[frames] if movie else np.zeros(0))
    return figure


def write_movie(movie: Movie, path: Path) -> None:
    figure = Figure(figsize=(6.4, min(5 * movie.shown.aspect, 8) + 0.8), layout="constrained")
    axes = figure.add_subplot(projection=movie.shown.projection)
    scale = movie.scale(movie.telling_frames())
    figure.colorbar(movie.draw(axes, 0, scale), ax=axes, label=movie.shown.label)
    writer = animation.PillowWriter(20) if path.suffix == ".gif" else animation.FFMpegWriter(20)
    with writer.saving(figure, path, dpi=100):
        for frame in range(len(movie.times)):
            axes.clear()
            movie.draw(axes, frame, scale)
            writer.grab_frame()
            figure.set_layout_engine("none")


def draw_run(directory: Path, summary: dict[str, Any], times: list[float] | None, with_body: bool,
             movie_path: Path | None) -> Figure:
    movie = open_movie(directory, summary)
    traces = read_traces(directory, summary)
    if not movie and (movie_path or not traces):
        raise ValueError(f"{directory} holds no {'frames' if traces else 'finished result'}")
    frames = []
    if movie:
        frames = ([int(np.argmin(np.abs(movie.times - time))) for time in times]
                  if times else movie.telling_frames())
        if movie_path:
            write_movie(movie, movie_path)
    return draw_sheet(movie, frames, traces, with_body)
