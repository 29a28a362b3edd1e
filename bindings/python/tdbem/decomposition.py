"""The paper's decomposition of a pair of polygons, and quadrature over it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .library import Array, Closable, as_rows, capi, filled

HULL_TYPES = ("singular near", "singular far", "regular near", "regular far", "mixed near",
              "mixed far")


@dataclass(frozen=True)
class Hull:
    """The convex hull of apices (n, 6) and of the product of the faces x and y of the polygons."""

    type: str
    apices: Array
    x: Array
    y: Array


class Decomposition(Closable):
    """The pairs of points of two flat convex polygons (corners, 3) that are within a radius.

    An `order` takes the paper's quadrature of that degree in place of the `tolerance`.
    """

    def __init__(self, x: ArrayLike, y: ArrayLike, radius: float, tolerance: float = 1e-6,
                 order: int = 0) -> None:
        self._handle = capi.decomposition_create(as_rows(x, "x", 3), as_rows(y, "y", 3), radius)
        capi.decomposition_set_tolerance(self.handle, tolerance)
        capi.decomposition_set_order(self.handle, order)

    @property
    def hulls(self) -> list[Hull]:
        """In the order in which `rule` counts them."""
        hulls = []
        for hull in range(capi.decomposition_get_hull_count(self.handle)):
            apices, x_corners, y_corners = capi.decomposition_get_hull_size(self.handle, hull)
            x = np.empty((x_corners, 3))
            y = filled(capi.decomposition_get_hull_base, (y_corners, 3), self.handle, hull, x)
            hulls.append(Hull(
                HULL_TYPES[capi.decomposition_get_hull_type(self.handle, hull)],
                filled(capi.decomposition_get_hull_apices, (apices, 6), self.handle, hull), x, y))
        return hulls

    def integrate(self, power: int = -1) -> float:
        """The integral of r^power / (4π), for a power from -1 to 16."""
        return float(capi.decomposition_integrate(self.handle, power))

    def rule(self, hull: int) -> tuple[Array, Array, Array]:
        """Points x (n, 3) and y (n, 3) with their weights (n,), for a kernel of your own."""
        count = capi.decomposition_get_rule_size(self.handle, hull)
        x, y = np.empty((count, 3)), np.empty((count, 3))
        return x, y, filled(capi.decomposition_get_rule, count, self.handle, hull, x, y)
