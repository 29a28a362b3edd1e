"""Meshes of any size with edges of about 1, as (vertices, triangles), for tests and benchmarks."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Body = tuple[NDArray[np.float64], NDArray[np.int64]]
Triple = Sequence[float]
ALL_SIDES = [(axis, side) for axis in range(3) for side in (0, 1)]


def box(cells: Sequence[int], sides: Sequence[tuple[int, int]] = ALL_SIDES) -> Body:
    """A box of unit squares, each cut in two, with its centre at the origin."""
    triangles = []
    for axis, side in sides:
        u, v = (axis + 1) % 3, (axis + 2) % 3
        for i, j in np.ndindex(cells[u], cells[v]):
            square = np.zeros((4, 3))
            square[:, axis] = side * cells[axis]
            square[:, u], square[:, v] = [i, i + 1, i + 1, i], [j, j, j + 1, j + 1]
            square = square if side else square[[0, 3, 2, 1]]
            triangles += [square[[0, 1, 2]], square[[0, 2, 3]]]
    xyz, corners = np.unique(np.reshape(triangles, (-1, 3)), axis=0, return_inverse=True)
    return xyz - np.array(cells) / 2, corners.reshape(-1, 3)


def screen(width: int, height: int) -> Body:
    return box((width, height, 0), [(2, 0)])


def spheroid(cells: Sequence[int]) -> Body:
    """A box blown up into the ellipsoid of about its area."""
    xyz, corners = box(cells)
    direction = np.tan(np.pi / 2 * xyz / cells)
    return 0.65 * np.array(cells) * direction / np.linalg.norm(direction, axis=1)[:, None], corners


def rough(body: Body, seed: int = 1) -> Body:
    xyz, corners = body
    return xyz + np.random.default_rng(seed).uniform(-0.25, 0.25, xyz.shape), corners


def moved(body: Body, shift: Triple = (0, 0, 0), turn: Triple = (0, 0, 0),
          stretch: Triple = (1, 1, 1)) -> Body:
    return Rotation.from_rotvec(turn).apply(body[0] * stretch) + shift, body[1]


def joined(*parts: Body) -> Body:
    starts = np.cumsum([0] + [len(xyz) for xyz, _ in parts])
    return (np.vstack([xyz for xyz, _ in parts]),
            np.vstack([corners + start for (_, corners), start in zip(parts, starts)]))


def write_off(path: Path, body: Body) -> Path:
    xyz, corners = body
    with open(path, "w") as file:
        print("OFF", len(xyz), len(corners), 0, file=file)
        np.savetxt(file, xyz, fmt="%.17g")
        np.savetxt(file, corners, fmt="3 %d %d %d")
    return path
