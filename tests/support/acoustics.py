"""Exact frequency responses, with the time factor exp(+iωt), and the tables of `tdbem response`."""

import sys
from pathlib import Path

import numpy as np
from scipy.special import eval_legendre, spherical_jn, spherical_yn

sys.path.append(str(Path(__file__).resolve().parents[2] / "docs" / "examples"))
import geometry  # noqa: E402

ORDERS = np.arange(40)[:, None]


def hankel(x, derivative=False):
    return spherical_jn(ORDERS, x, derivative) - 1j * spherical_yn(ORDERS, x, derivative)


def sphere_far_field(k, cosine, admittance=0.0):
    """Of a plane wave on the unit sphere; an admittance of None is a soft wall."""
    def wall(value, slope):
        return value if admittance is None else slope - 1j * admittance * value
    ratio = (wall(spherical_jn(ORDERS, k), spherical_jn(ORDERS, k, True))
             / wall(hankel(k), hankel(k, True)))
    return -1j / k * ((2 * ORDERS + 1) * ratio * eval_legendre(ORDERS, cosine)).sum(axis=0)


def pulsating_sphere(k, admittance=0.0):
    """The far field of the unit sphere with a velocity of 1, for ρ = c = 1."""
    return 1j * k * np.exp(1j * k) / (1 + 1j * k * (1 + admittance))


def sphere_hrtf(k, distance, cosine):
    """Of a point on the rigid unit sphere, for a source at this distance."""
    terms = ((2 * ORDERS + 1) * eval_legendre(ORDERS, cosine) * hankel(k * distance)
             / hankel(k, True))
    return -distance / k * np.exp(1j * k * distance) * terms.sum(axis=0)


def write_duct(path, length, width, edge):
    def group_at(centre):
        return "end" if centre[0] > 0.9999 * length else "piston" if centre[0] == 0 else "wall"
    geometry.write_obj(Path(path), geometry.box((length, width, width), edge), group_at)


def duct_pressure(k, x, length, admittance):
    """Over ρc, for a piston of velocity 1 at x = 0."""
    def wave(d):
        return np.cos(k * d) + 1j * admittance * np.sin(k * d)
    return wave(length - x) / (admittance * np.cos(k * length) + 1j * np.sin(k * length))


def duct_decay_time(length, speed, admittance):
    return 6 * np.log(10) * length / speed / np.log((1 + admittance) / (1 - admittance))


def spectra(path):
    """The frequencies, and the values as [source][trace][frequency]."""
    rows = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)
    values = rows[:, 3] + 1j * rows[:, 4]
    assert np.allclose(rows[:, 5], 20 * np.log10(abs(values)))
    shape = len(set(rows[:, 0])), len(set(rows[:, 1])), -1
    return rows[:, 2].reshape(shape)[0, 0], values.reshape(shape)


def error(actual, expected):
    """The largest, over the expected peak."""
    return float(abs(actual - expected).max() / abs(expected).max())


def spike(actual, expected, lines=10):
    """How far the error departs from the mean of its values some lines away, over the peak."""
    misfit = (actual - expected) / abs(expected).max()
    return float(abs(misfit[2 * lines:] + misfit[:-2 * lines] - 2 * misfit[lines:-lines]).max() / 2)


def paris_absorption(admittance):
    """For random incidence, by quadrature over the angle."""
    cosines, weights = np.polynomial.legendre.leggauss(200)
    cosines = (cosines[:, None] + 1) / 2
    reflection = (cosines - admittance) / (cosines + admittance)
    return weights @ ((1 - abs(reflection) ** 2) * cosines)


def shoebox_pressure(k, size, admittances, source, probe, terms=80):
    """Of a point source between walls with admittances[axis][low or high]: a sum over the damped
    modes across y and z, which come from a basis of cosines, of exact waves along x."""
    squares, products = [], []
    for axis in (1, 2):
        numbers = np.pi * np.arange(terms) / size[axis]

        def basis(x):
            return np.sqrt((2 - (numbers == 0)) / size[axis]) * np.cos(numbers * x)
        values, vectors = np.linalg.eig(np.diag(numbers ** 2) + sum(
            1j * k * beta * np.outer(basis(wall), basis(wall))
            for beta, wall in zip(admittances[axis], (0, size[axis]))))
        squares.append(values)
        products.append(
            basis(probe[axis]) @ vectors * np.linalg.solve(vectors, basis(source[axis])))
    decay = np.sqrt(np.add.outer(*squares) - k ** 2)
    low, high = ((decay - 1j * k * beta) / (decay + 1j * k * beta) for beta in admittances[0])
    near, far = sorted((source[0], probe[0]))
    along = (np.exp(-decay * (far - near)) * (1 + low * np.exp(-2 * decay * near))
             * (1 + high * np.exp(-2 * decay * (size[0] - far)))
             / (2 * decay * (1 - low * high * np.exp(-2 * decay * size[0]))))
    return products[0] @ along @ products[1]


def piston_on_axis(k, radius, distance):
    """Over ρc, for a velocity of 1 in a rigid baffle."""
    return np.exp(-1j * k * distance) - np.exp(-1j * k * np.hypot(radius, distance))


def struck_ball_errors(output):
    """Of the displacement and the pressure that docs/examples/coupling.f90 and .f print. In units
    of the radius, the speed and the density, the fluid's force on the ball is
    -4π/3 s² (1 + s) / (2 + 2s + s²) times its displacement."""
    t, *traces = np.loadtxt(output.splitlines()).T
    radius, speed, density, distance = 0.1, 1500, 1000, 3
    modulus, count = density * speed ** 2, 4 * len(t)
    s = 2j * np.pi * np.fft.rfftfreq(count, t[1] * speed / radius)
    blow = np.fft.rfft(1000 * np.exp(-((t - 4e-4) / 1e-4) ** 2), count) / (modulus * radius ** 2)
    dipole = s ** 2 / (2 + 2 * s + s ** 2)
    u = blow / (5e8 / (modulus * radius) + 4 * np.pi / 3 * (0.01 * s ** 2 + (1 + s) * dipole))
    p = u * dipole * (1 + s * distance) / distance ** 2 * np.exp(-s * (distance - 1))
    return [error(trace, np.fft.irfft(exact, count)[:len(t)])
            for trace, exact in zip(traces, (radius * u, modulus * p))]
