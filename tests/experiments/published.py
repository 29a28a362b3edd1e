"""What the paper reports. Its tables are [row of STEPS][mesh]."""

from pathlib import Path

import numpy as np

from study import Array

MESHES = 4
STEPS = (400, 800, 1600, 3200, 6400)
ORDER = 5

ERRORS = [[0.1965, 0.1427, 0.0466, 0.1088],
          [0.1988, 0.1466, 0.0434, 0.1088],
          [0.2000, 0.1479, 0.0427, 0.0214],
          [0.2003, 0.1485, 0.0425, 0.0121],
          [0.2005, 0.1488, 0.0424, 0.0112]]

NONZEROS = [[4.90e4, 4.41e5, 4.14e6, 4.26e7],
            [9.40e4, 8.12e5, 7.12e6, 4.26e7],
            [1.84e5, 1.55e6, 1.31e7, 1.14e8],
            [3.62e5, 3.03e6, 2.50e7, 2.10e8],
            [7.20e5, 5.97e6, 4.88e7, 4.01e8]]

HULLS_PER_NONZERO = [[4.3, 3.9, 3.5, 2.9],
                     [4.5, 4.2, 3.9, 2.9],
                     [4.6, 4.3, 4.1, 3.9],
                     [4.6, 4.4, 4.3, 4.1],
                     [4.6, 4.4, 4.4, 4.3]]

SECONDS = [[0.472, 3.41, 24.7, 239],
           [0.902, 8.25, 61.1, 237],
           [1.81, 15.9, 130, 1040],
           [3.64, 31.0, 252, 1960],
           [6.84, 56.2, 486, 3850]]

# The data of the figures has no order 1.
FIGURE_ORDERS = range(3, 20, 2)


def hull_errors(peer: Path, area: float) -> Array:
    """The first figure, as [tdbem_hull_type][FIGURE_ORDERS]. Its integrals are over the standard
    triangle, and are scaled here to M0's triangles, which all have this area."""
    codes, reference = np.loadtxt(peer / "Data" / "q21", unpack=True)
    errors = np.array([abs(np.loadtxt(peer / "Data" / f"q{order:02}")[:, 1] - reference)
                       for order in FIGURE_ORDERS]) * (2 * area) ** 2
    return np.array([errors[:, codes == code].max(axis=1) for code in (2, 5, 1, 4, 3, 6)])


def mean_densities(peer: Path, level: int) -> Array:
    """The runs of the last figure, as [FIGURE_ORDERS][step]."""
    return np.array([np.loadtxt(peer / "Data" / f"u{level}{letter}")[:, 2]
                     for letter in "bcdefghik"])
