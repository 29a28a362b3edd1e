"""Where a plane cuts the surface, and which parts of the plane are solid."""

from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from numpy.typing import NDArray

Array = NDArray[Any]

BODY_COLOUR = "#b9bcc2"
MASK_PIXELS = 600
# The kinds of face and of mirror in <tdbem/fluids.h> and <tdbem/problem.h>.
WALL, MOUTH = 0, -1
BAFFLE = 3


def read_triangles(cells: Array) -> tuple[Array, Array]:
    """The triangles of XDMF's cells, and the cell that each lies in."""
    if cells.ndim == 2:
        return cells, np.arange(len(cells))
    triangles, owners = [], []
    start = cell = 0
    while start < len(cells):
        size = 3 if cells[start] == 4 else 4
        corners = cells[start + 1:start + 1 + size]
        for last in range(2, size):
            triangles.append(corners[[0, last - 1, last]])
            owners.append(cell)
        start += 1 + size
        cell += 1
    return np.array(triangles), np.array(owners)


def is_closed(corners: Array) -> bool:
    """Of triangles [m][3][3]."""
    triangles = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 3)
    edges = np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
    return bool(np.all(np.unique(edges, axis=0, return_counts=True)[1] == 2))


def cut(corners: Array) -> Array:
    """The segments [n][2][2] in which triangles [m][3][3] cross the plane z = 0."""
    ends = np.roll(corners, -1, axis=1)
    crosses = (corners[..., 2] > 0) != (ends[..., 2] > 0)
    start, end = corners[crosses], ends[crosses]
    fraction = start[:, 2:] / (start[:, 2:] - end[:, 2:])
    return np.asarray(start + fraction * (end - start))[:, :2].reshape(-1, 2, 2)


def enclosed(segments: Array, x: Array, y: Array) -> Array:
    """Whether each point of the grid [y][x] is inside the closed curves that the segments form."""
    inside = np.zeros((len(y), len(x)), dtype=bool)
    for row, level in enumerate(y):
        crossing = segments[(segments[:, 0, 1] > level) != (segments[:, 1, 1] > level)]
        start, run = crossing[:, 0], crossing[:, 1] - crossing[:, 0]
        places = start[:, 0] + (level - start[:, 1]) * run[:, 0] / run[:, 1]
        inside[row] = np.searchsorted(np.sort(places), x) % 2 == 1
    return inside


def with_images(corners: Array, mirrors: Array) -> Array:
    """Without the triangles that lie in a mirror, so that a surface that ends on it is closed."""
    for axis, _, level in mirrors:
        heights = corners[..., int(axis)] - level
        heights[abs(heights) < 1e-5 * abs(heights).max(initial=0)] = 0
        halves = np.array([corners, corners])
        halves[..., int(axis)] = level + np.array([heights, -heights])
        corners = halves[:, heights.any(axis=1)].reshape(-1, 3, 3)
    return corners


class Section:
    """The rows of `basis` are the plane's two axes and its normal, and `grid` has the places of its
    points along the first two, counted from `origin`."""

    def __init__(self, view: Any, origin: Array, basis: Array, grid: Array) -> None:
        triangles, owners = read_triangles(view["surface/cells"][()])
        corners = view["surface/points"][()][triangles]
        kinds = view["surface/fluids"][()][owners] if "fluids" in view["surface"] else 0 * owners
        low, high = grid.min(axis=(0, 1)), grid.max(axis=(0, 1))
        x, y = np.linspace(low, high, MASK_PIXELS).T

        def segments(own: Array) -> Array:
            return cut((own - origin) @ basis.T)

        def within(own: Array, otherwise: bool) -> Array:
            if not is_closed(own):
                return np.full((MASK_PIXELS, MASK_PIXELS), otherwise)
            return enclosed(segments(own), x, y)

        self.extent = (low[0], high[0], low[1], high[1])
        self.outline = segments(corners[kinds != MOUTH])
        walls = corners[kinds == WALL]
        if "mirrors" not in view:
            is_room = view.attrs["side"] == b"inside"
            self.solid = within(walls, is_room) != is_room
        else:
            mirrors = view["mirrors"][()]
            axis, _, height = mirrors[mirrors[:, 1] == BAFFLE][0]
            is_sunk = walls[..., int(axis)].mean(axis=1) < height
            is_behind = np.add.outer(y * basis[1, int(axis)], x * basis[0, int(axis)]) < (
                height - origin[int(axis)])
            self.solid = np.where(is_behind, ~within(with_images(walls[is_sunk], mirrors), True),
                                  within(with_images(walls[~is_sunk], mirrors), False))
        pixels = np.rint((grid - low) / (high - low) * (MASK_PIXELS - 1)).astype(int)
        self.in_fluid = ~self.solid[pixels[..., 1], pixels[..., 0]].ravel()

    def cover_solids(self, axes: Any) -> None:
        if self.in_fluid.any():
            axes.imshow(np.where(self.solid, 1, np.nan), extent=self.extent, origin="lower",
                        cmap=ListedColormap([BODY_COLOUR]), interpolation="nearest", zorder=2)
