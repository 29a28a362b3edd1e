"""Structures' results as files, and the closed forms of vibrating spheres for ρ = c = a = 1."""

from pathlib import Path

import numpy as np
from acoustics import hankel
from scipy.special import eval_legendre, spherical_jn


def ball(cuts):
    """The unit sphere from an octahedron whose edges are cut so often: points and triangles."""
    numbers, triangles = {}, []
    for signs in np.ndindex(2, 2, 2):
        def number(i, j):
            key = tuple((2 * np.array(signs) - 1) * (i, j, cuts - i - j))
            return numbers.setdefault(key, len(numbers))
        for i in range(cuts):
            for j in range(cuts - i):
                triangles.append([number(i, j), number(i + 1, j), number(i, j + 1)])
                if i + j + 1 < cuts:
                    triangles.append([number(i + 1, j), number(i + 1, j + 1), number(i, j + 1)])
    points = np.sin(np.pi / 2 / cuts * np.array(list(numbers)))
    points, triangles = points / np.linalg.norm(points, axis=1)[:, None], np.array(triangles)
    is_reversed = np.linalg.det(points[triangles]) < 0
    triangles[is_reversed] = triangles[is_reversed, ::-1]
    return points, triangles


def zonal(points, degree):
    """The radial shape P(cos θ) on the unit sphere."""
    return eval_legendre(degree, points[:, 2:]) * points


def write_vtk(path, points, triangles, shapes):
    def rows(values):
        return "".join(" ".join(map(repr, row)) + "\n" for row in np.asarray(values).tolist())
    Path(path).write_text(
        f"# vtk DataFile Version 3.0\nshapes\nASCII\nDATASET POLYDATA\nPOINTS {len(points)} "
        "double\n"
        f"{rows(points)}POLYGONS {len(triangles)} {4 * len(triangles)}\n"
        f"{rows(np.insert(triangles, 0, 3, axis=1))}POINT_DATA {len(points)}\n"
        + "".join(f"VECTORS {name} double\n{rows(shape)}" for name, shape in shapes.items()))


def write_universal(path, points, triangles, analysis, abscissae, frames, derivative=0):
    """Dataset 55 of a "modal", "transient" or "harmonic" analysis."""
    def dataset(number, lines):
        return f"    -1\n{number:6d}\n" + "".join(line + "\n" for line in lines) + "    -1\n"

    def whole(*numbers):
        return "".join(f"{number:10d}" for number in numbers)

    def real(numbers, form="13.5E"):
        return "".join(format(number, form) for number in numbers)

    text = dataset(2411, [f"{whole(i + 1, 0, 0, 11)}\n{real(point, '25.16E')}"
                          for i, point in enumerate(points)])
    text += dataset(2412, [f"{whole(i + 1, 91, 1, 1, 7, 3)}\n{whole(*(triangle + 1))}"
                           for i, triangle in enumerate(triangles)])
    kind, is_complex = {"modal": 2, "transient": 4, "harmonic": 5}[analysis], analysis == "harmonic"
    for count, (abscissa, frame) in enumerate(zip(abscissae, frames), 1):
        reals = [abscissa, 1, 0, 0] if analysis == "modal" else [abscissa]
        values = np.array(frame, complex).view(float) if is_complex else frame
        text += dataset(55, [
            *["NONE"] * 5, whole(1, kind, 2, (8, 11, 12)[derivative], 5 if is_complex else 2, 3),
            whole(2, len(reals), 1, count), real(reals),
            *(f"{whole(i + 1)}\n{real(row)}" for i, row in enumerate(values))])
    Path(path).write_text(text)


def surface_impedance(degree, k):
    """The pressure on the sphere over its radial velocity."""
    return -1j * hankel(k)[degree] / hankel(k, True)[degree]


def zonal_impedance(degree, k):
    return 4 * np.pi / (2 * degree + 1) * surface_impedance(degree, k)


def zonal_far_field(degree, k, cosines):
    """As [direction][wave number]."""
    return (eval_legendre(degree, np.asarray(cosines))[:, None] * 1j ** degree
            / (k * hankel(k, True)[degree]))


def shell_modes(points, degrees, thickness=0.01, density=7.85, speed=3.6, poisson=0.3):
    """Of a spherical membrane, symmetric about z, after Junger and Feit's *Sound, Structures, and
    Their Interaction*. Gives rows of the degree, ω, the radial amplitude and the shape, for a
    modal mass of 1. `speed` is that of waves in a plate."""
    z = points[:, 2:]
    for n in degrees:
        square = n * (n + 1)
        roots = np.roots([1, -(1 + 3 * poisson + square), (square - 2) * (1 - poisson ** 2)])
        for root in roots[:2 if n > 0 else 1]:
            along = (1 + poisson) / (square - 1 + poisson - root) if n > 0 else 0
            mass = density * thickness * 4 * np.pi / (2 * n + 1) * (1 + square * along ** 2)
            radial = mass ** -0.5
            gradient = np.polynomial.Legendre.basis(n).deriv()(z) * ([0, 0, 1] - z * points)
            yield n, speed * np.sqrt(abs(root)), radial, radial * (
                zonal(points, n) + along * gradient)


def elastic_far_field(k, cosine, modes, damping):
    """What the `shell_modes` add to a rigid sphere's echo of a plane wave along z."""
    total = 0
    for n in {mode[0] for mode in modes}:
        mobility = sum(4 * np.pi / (2 * n + 1) * radial ** 2 * 1j * k
                       / (omega ** 2 - k ** 2 + 2j * damping * omega * k)
                       for degree, omega, radial, _ in modes if degree == n)
        blocked = (2 * n + 1) * (-1j) ** n * (
            spherical_jn(n, k) - spherical_jn(n, k, True) * hankel(k)[n] / hankel(k, True)[n])
        velocity = -mobility * blocked / (1 + mobility * surface_impedance(n, k))
        total = total + velocity * zonal_far_field(n, k, [cosine])[0]
    return total


def impedances(folder):
    """The frequencies, and the values of impedance.csv as [source][receiver][frequency]."""
    rows = np.loadtxt(f"{folder}/impedance.csv", delimiter=",", skiprows=1, ndmin=2)
    shape = len(set(rows[:, 0])), len(set(rows[:, 1])), -1
    return rows[:, 2].reshape(shape)[0, 0], (rows[:, 3] + 1j * rows[:, 4]).reshape(shape)


def powers(folder):
    """The powers and the efficiencies of power.csv, each as [source][frequency]."""
    rows = np.genfromtxt(f"{folder}/power.csv", delimiter=",", skip_header=1).reshape(-1, 4)
    return rows[:, 2:].T.reshape(2, len(set(rows[:, 0])), -1)
