"""Exact fields of fluid spheres and of a pit in a baffle, for an outer density and speed of 1, with
the time factor exp(+iωt)."""

import numpy as np
from scipy.special import eval_legendre, j1, jn_zeros, spherical_jn, spherical_yn

import scenes
from loudspeakers import write_groups
from vibration import ball

# Densities and speeds, over those of water.
BONE = (1.85, 1.87)
OIL = (0.8, 0.7)
GAS = (1.24 / 1026.8, 345 / 1477.3)
WEAK = (1028.9 / 1026.8, 1480.3 / 1477.3)
FLESH = (1.07, 1.06)
ORDERS = np.arange(26)


def option(group, fluid):
    return f"--fluid {group}={fluid[0]!r},{fluid[1]!r}"


def write_spheres(path, radii, cuts=3, centre=(0, 0, 0)):
    """A group for each name in `radii`."""
    points, triangles = ball(cuts)
    write_groups(path, {name: list(radius * points[triangles] + centre)
                        for name, radius in radii.items()})


def radial(k, radius, fluid):
    """[pressure, its slope over the density][regular, outgoing][order]"""
    density, speed = fluid
    waves = [np.array([spherical_jn(ORDERS, k * radius / speed, slope)] * 2, complex)
             for slope in (False, True)]
    for wave, slope in zip(waves, (False, True)):
        wave[1] -= 1j * spherical_yn(ORDERS, k * radius / speed, slope)
    return np.array([waves[0], waves[1] * k / speed / density])


def amplitudes(k, layers, core):
    """Of the regular and the outgoing wave outside and in each (radius, fluid), for a regular one
    of 1 outside. `core` is None, or the radius and the admittance of a wall; None is soft."""
    fluids = [(1, 1)] + [fluid for radius, fluid in layers]
    waves = [np.array([np.ones(len(ORDERS)), np.zeros(len(ORDERS))], complex)]
    if core:
        pressure, slope = radial(k, core[0], fluids[-1])
        wall = pressure if core[1] is None else (
            slope - 1j * k * core[1] / np.prod(fluids[-1]) * pressure)
        waves[0][1] = -wall[0] / wall[1]
    for (radius, inner), outer in zip(layers[::-1], fluids[-2::-1]):
        pressure, slope = (radial(k, radius, inner) * waves[0]).sum(axis=1)
        (a, b), (c, d) = radial(k, radius, outer)
        waves.insert(0, np.array([d * pressure - b * slope, a * slope - c * pressure])
                     / (a * d - b * c))
    return [wave / waves[0][0] for wave in waves]


def far_field(frequencies, cosines, layers, core=None):
    """[cosine][frequency], of a plane wave."""
    legendre = (2 * ORDERS + 1) * eval_legendre(ORDERS, np.atleast_1d(cosines)[:, None])
    return np.array([1j / k * legendre @ amplitudes(k, layers, core)[0][1]
                     for k in 2 * np.pi * frequencies]).T


def pressure(frequencies, points, layers, core=None):
    """The total field [point][frequency] of a plane wave along z."""
    def at(k, point):
        r = np.linalg.norm(point)
        layer = sum(r < radius for radius, fluid in layers)
        regular, outgoing = (radial(k, r, layers[layer - 1][1] if layer else (1, 1))[0]
                             * amplitudes(k, layers, core)[layer])
        terms = (2 * ORDERS + 1) * (-1j) ** ORDERS * eval_legendre(ORDERS, point[2] / r)
        return terms @ outgoing + (terms @ regular if layer else np.exp(-1j * k * point[2]))
    return np.array([[at(k, point) for k in 2 * np.pi * frequencies] for point in points])


def write_pit(path, radius, depth, sides=24, rings=4):
    """A pipe from z = 0 down to its piston."""
    wall = [(radius, -depth * ring / rings) for ring in range(rings + 1)]
    write_groups(path, {"wall": scenes.revolved(wall, sides),
                        "piston": scenes.revolved([(radius, -depth), (0, -depth)], sides)})


def pit_on_axis(frequencies, radius, depth, modes=24):
    """The far field of a piston of velocity 1 at the bottom of a flanged pipe, from the pipe's
    modes and their radiation impedances."""
    roots = np.r_[0, jn_zeros(1, modes - 1)] / radius
    nodes, weights = np.polynomial.legendre.leggauss(16)
    fields = []
    for k in 2 * np.pi * frequencies:
        def rule(ends):
            half = np.diff(ends)[:, None] / 2
            return (ends[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
        angles, over_angles = rule(np.linspace(0, np.pi / 2, 5))
        decays, over_decays = rule(np.r_[0, np.geomspace(k / 8, 2 / radius, 8),
                                         np.arange(4, 4000, 2) / radius])
        along = np.r_[k * np.sin(angles), np.hypot(k, decays)]
        # Hankel's transforms of the modes, each with a square integral of 1 / (2π) over the radius.
        shapes = np.sqrt(2) * along * j1(along * radius) / (along ** 2 - roots[:, None] ** 2)
        measure = np.r_[k * np.sin(angles) * over_angles, 1j * over_decays]
        impedance = k * (shapes * measure) @ shapes.T
        rates = np.sqrt((roots ** 2 - k ** 2).astype(complex))
        # A mode's pressure in the mouth follows from its velocities there and at the piston.
        inner = 1j * k / (rates * np.tanh(rates * depth))
        drive = np.zeros(modes, complex)
        drive[0] = 1j * k / (rates[0] * np.sinh(rates[0] * depth))
        velocities = np.linalg.solve(impedance + np.diag(inner), drive)
        fields.append(1j * k * radius ** 2 / 2 * velocities[0])
    return np.array(fields)
