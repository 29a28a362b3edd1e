"""An invented driver, boxes for it, and their lumped models, in air."""

from pathlib import Path

import numpy as np
import scenes

DENSITY, SPEED, VOLTAGE = 1.2, 343, 2.83
DRIVER = {"Re": 5.6, "Le": 4e-4, "Bl": 7.2, "Mmd": 0.012, "Cms": 9e-4, "Rms": 1.1}


def write_sheet(path="driver.csv", **changes):
    Path(path).write_text("name,value\n" + "".join(
        f"{name},{value!r}\n" for name, value in (DRIVER | changes).items()))


def cone_velocity(frequencies, load):
    """For the air's force over the velocity. Gives the electrical impedance too."""
    s = 2j * np.pi * frequencies
    coil = DRIVER["Re"] + s * DRIVER["Le"]
    cone = s * DRIVER["Mmd"] + DRIVER["Rms"] + 1 / (s * DRIVER["Cms"]) + load
    impedance = coil + DRIVER["Bl"] ** 2 / cone
    return DRIVER["Bl"] * VOLTAGE / impedance / cone, impedance


def level(pressure):
    return 20 * np.log10(abs(pressure) / 20e-6)


def write_groups(path, groups):
    """Each group is a list of polygons."""
    lines, count = [], 0
    for name, faces in groups.items():
        lines.append(f"g {name}")
        for face in faces:
            lines += ["v {} {} {}".format(*corner) for corner in face]
            lines.append("f " + " ".join(str(count + i + 1) for i in range(len(face))))
            count += len(face)
    Path(path).write_text("\n".join(lines) + "\n")


SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])


def square(side, height):
    return side / 2 * SQUARE + [0, 0, height]


def ring(outer, inner):
    return [np.array([outer[i - 1], outer[i], inner[i], inner[i - 1]]) for i in range(4)]


def cube(side, cone, vent=0.0):
    """The walls and the cone of a thin cube round the origin. The cone is in its top, and a vent
    without a tube in its bottom."""
    top, bottom = square(side, side / 2), square(side, -side / 2)
    floor = ring(bottom, square(vent, -side / 2)) if vent else [bottom]
    return ring(top, square(cone, side / 2)) + ring(bottom, top) + floor, [square(cone, side / 2)]


def write_disc(path, radius, sides=48):
    """It has the area of the circle."""
    angles = 2 * np.pi * np.arange(sides) / sides
    radius *= np.sqrt(2 * np.pi / sides / np.sin(2 * np.pi / sides))
    scenes.write_obj(path, [radius * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])])


def curves(folder):
    """The columns of cta2034.csv by their names."""
    return np.genfromtxt(f"{folder}/cta2034.csv", delimiter=",", names=True)
