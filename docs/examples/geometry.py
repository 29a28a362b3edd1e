#!/usr/bin/python3
"""Writes the mesh and the points of a worked example into a folder: geometry.py NAME FOLDER."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
Mesh = tuple[Points, NDArray[np.int64]]


def box(size: Sequence[float], edge: float) -> Mesh:
    """With a corner at the origin, and squares of about this edge that are cut in two."""
    cells = [max(round(side / edge), 1) for side in size]
    triangles = []
    for axis, far in np.ndindex(3, 2):
        u, v = (axis + 1) % 3, (axis + 2) % 3
        for i, j in np.ndindex(cells[u], cells[v]):
            square = np.zeros((4, 3))
            square[:, axis] = far * cells[axis]
            square[:, u], square[:, v] = [i, i + 1, i + 1, i], [j, j, j + 1, j + 1]
            square = np.roll(square if far else square[::-1], i + j, axis=0)
            triangles += [square[[0, 1, 2]], square[[0, 2, 3]]]
    xyz, corners = np.unique(np.reshape(triangles, (-1, 3)), axis=0, return_inverse=True)
    return xyz * np.divide(size, cells), corners.reshape(-1, 3)


def spheroid(length: float, radius: float, around: int) -> Mesh:
    """Along x, with these semi-axes. Its rings have `around` points, so it is finer at the tips."""
    angles = [1.5 * radius / length]
    while angles[-1] < np.pi / 2:
        sine, cosine = np.sin(angles[-1]), np.cos(angles[-1])
        angles.append(angles[-1] + 2 * np.pi / around * radius * max(sine, 0.4)
                      / np.hypot(length * sine, radius * cosine))
    half = np.concatenate([np.array([0.3, 0.55, 0.8]) * angles[0], angles])
    half *= np.pi / 2 / half[-1]
    polar = np.concatenate([half, np.pi - half[-2::-1]])[:, None]
    turn = 2 * np.pi / around * (np.arange(around) + np.arange(len(polar))[:, None] / 2)
    rings = np.stack([length * np.cos(polar) + 0 * turn, radius * np.sin(polar) * np.cos(turn),
                      radius * np.sin(polar) * np.sin(turn)], axis=-1)
    here = np.arange(turn.size).reshape(turn.shape)
    ahead = np.roll(here, -1, axis=1)
    tip = np.full(around, turn.size)
    faces = [(here[:-1], here[1:], ahead[:-1]), (ahead[:-1], here[1:], ahead[1:]),
             (tip, here[0], ahead[0]), (tip + 1, ahead[-1], here[-1])]
    return (np.vstack([rings.reshape(-1, 3), [[length, 0, 0], [-length, 0, 0]]]),
            np.vstack([np.stack(corners, axis=-1).reshape(-1, 3) for corners in faces]))


def circle(radius: float, degrees: int) -> Points:
    """In the plane z = 0, from +x towards +y."""
    angles = np.radians(np.arange(0, 360, degrees))
    return radius * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])


def write_obj(path: Path, mesh: Mesh,
              group_at: Callable[[Points], str] = lambda centre: "surface") -> None:
    xyz, corners = mesh
    names = np.array([group_at(centre) for centre in xyz[corners].mean(axis=1)])
    with open(path, "w") as file:
        np.savetxt(file, xyz, fmt="v %.15g %.15g %.15g")
        for name in sorted(set(names)):
            print("g", name, file=file)
            np.savetxt(file, corners[names == name] + 1, fmt="f %d %d %d")


def sonar_target(folder: Path) -> Points:
    """A prolate spheroid of 14 cm by 2 cm."""
    write_obj(folder / "mesh.obj", spheroid(0.07, 0.01, 24))
    return circle(1, 2)


def fish(folder: Path) -> Points:
    """12 cm long, with its head towards +x and its back towards +z. Its swimbladder of 3 cm rises
    towards the head by 8°."""
    body, body_faces = spheroid(0.06, 0.012, 20)
    along = body[:, 0] / 0.06
    body[:, 1:] *= np.outer(1 + 0.35 * along, [0.7, 1.2])
    bladder, bladder_faces = spheroid(0.015, 0.0035, 16)
    cosine, sine = np.cos(np.radians(8)), np.sin(np.radians(8))
    bladder = bladder @ [[cosine, 0, sine], [0, 1, 0], [-sine, 0, cosine]] + [0.008, 0, 0.003]
    write_obj(folder / "mesh.obj",
              (np.vstack([body, bladder]), np.vstack([body_faces, bladder_faces + len(body)])),
              lambda centre: "bladder" if np.hypot((centre[0] - 0.008) / 0.022,
                                                   np.hypot(centre[1], centre[2] - 0.003) / 0.0065)
              < 1 else "flesh")
    return circle(1, 4)[:, [0, 2, 1]]


def loudspeaker(folder: Path) -> Points:
    """A box that is 18 cm wide, 30 cm high and 21 cm deep. Its front is in the plane x = 0, with
    a cone of 10.4 cm round the origin."""
    radius, depth = 0.052, 0.018
    xyz, corners = box((0.21, 0.18, 0.3), 0.015)
    xyz -= [0.21, 0.09, 0.21]
    # The front's squares round the origin become circles, up to the rim at the square of 12 cm.
    square = np.abs(xyz[:, 1:]).max(axis=1)
    front = np.isclose(xyz[:, 0], 0) & (square > 1e-9) & (square < 0.089)
    to_circle = radius / 0.06 * square[front] / np.hypot(*xyz[front, 1:].T)
    blend = np.interp(square[front], [0.06, 0.09], [0, 1])
    xyz[front, 1:] *= (blend + (1 - blend) * to_circle)[:, None]
    xyz[:, 0] -= np.isclose(xyz[:, 0], 0) * np.interp(square, [0.015, 0.06], [depth, 0])
    write_obj(folder / "mesh.obj", (xyz, corners),
              lambda centre: "cone" if centre[0] > -0.1 and np.hypot(*centre[1:]) < radius
              else "cabinet")
    return circle(1, 5)


def head(folder: Path) -> Points:
    """An ellipsoid of a head's size, with a nose, and a ridge behind each ear."""
    xyz, corners = box((2, 2, 2), 2 / 22)
    direction = np.tan(np.pi / 4 * (xyz - 1))
    direction /= np.linalg.norm(direction, axis=1, keepdims=True)
    xyz = direction * [0.097, 0.075, 0.11]
    for centre, widths, height in [((0.095, 0, -0.02), (0.03, 0.014, 0.022), 0.02),
                                   ((-0.022, 0.073, 0.005), (0.011, 0.03, 0.026), 0.016),
                                   ((-0.022, -0.073, 0.005), (0.011, 0.03, 0.026), 0.016)]:
        bump = height * np.exp(-(((xyz - centre) / widths) ** 2).sum(axis=1, keepdims=True))
        xyz = xyz + bump * direction
    write_obj(folder / "mesh.obj", (xyz, corners))
    return circle(1.2, 5)


def room(folder: Path) -> Points:
    """5.2 m by 4 m, with a ceiling that rises from 2.6 m to 3.2 m."""
    xyz, corners = box((5.2, 4, 2.6), 0.25)
    xyz[:, 2] *= 1 + 0.6 / 2.6 * xyz[:, 0] / 5.2
    write_obj(folder / "mesh.obj", (xyz, corners),
              lambda centre: "ceiling" if centre[2] > 2.599 + 0.6 * centre[0] / 5.2 else "walls")
    return np.array([[3.6, 1.5, 1.2], [4.6, 3.3, 1.6]])


def housing(folder: Path) -> Points:
    """The shells of housing.inp: a box of 24 cm by 18 cm by 12 cm."""
    xyz, corners = box((0.24, 0.18, 0.12), 0.012)
    squares = np.column_stack([corners[::2], corners[1::2, 2]]) + 1
    feet = np.flatnonzero(np.isclose(abs(xyz - [0.12, 0.09, 0]), [0.12, 0.09, 0]).all(axis=1)) + 1
    driven = np.linalg.norm(xyz - [0.168, 0.12, 0.12], axis=1).argmin() + 1
    with open(folder / "shells.inp", "w") as file:
        np.savetxt(file, np.column_stack([np.arange(len(xyz)) + 1, xyz - [0.12, 0.09, 0.06]]),
                   fmt="%d,%.6f,%.6f,%.6f", header="*NODE", comments="")
        np.savetxt(file, np.column_stack([np.arange(len(squares)) + 1, squares]), fmt="%d",
                   delimiter=",", header="*ELEMENT,TYPE=S4,ELSET=SHELLS", comments="")
        print("*NSET,NSET=FEET", *feet, "*NSET,NSET=DRIVEN", driven, sep="\n", file=file)
    return np.array([[0, 0, 1], [1, 0, 0]])


if __name__ == "__main__":
    examples = {"sonar": sonar_target, "fish": fish, "loudspeaker": loudspeaker, "head": head,
                "room": room, "housing": housing}
    if len(sys.argv) != 3 or sys.argv[1] not in examples:
        sys.exit(f"{__doc__}\nNAME is one of {', '.join(examples)}.")
    out = Path(sys.argv[2])
    out.mkdir(parents=True, exist_ok=True)
    np.savetxt(out / "points.csv", examples[sys.argv[1]](out), fmt="%.12g", delimiter=",")
