"""Sources that move the wall as a piston or as a structure does."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import ArgumentError
from .library import Array, Handle, as_any_array, as_array, as_vector, capi
from .mesh import Mesh
from .sources import Option, Source
from .vibration import QUANTITIES


@dataclass(frozen=True)
class Piston(Source):
    """Faces that move as one along a direction at s(t). `group` is as for a Velocity."""

    direction: ArrayLike
    group: str | int = "all"

    def option(self) -> Option:
        numbers = as_vector(self.direction, "direction").tolist()
        return "piston", f"{self.group}={','.join(map(repr, numbers))}"


class Structure(Source):
    """Vectors at the vertices of a mesh, which need not be the problem's own."""

    mesh: Mesh

    def add_to(self, driver: Handle) -> None:
        raise NotImplementedError

    def _add(self, driver: Handle, analysis: int, quantity: str, abscissae: ArrayLike,
             values: Array) -> None:
        if not isinstance(self.mesh, Mesh):
            raise ArgumentError(f"`mesh` must be a tdbem.Mesh, not {type(self.mesh).__name__}")
        if quantity not in QUANTITIES:
            raise ArgumentError(f"`quantity` must be one of {QUANTITIES}, not {quantity!r}")
        if values.shape[-2:] != (len(self.mesh.vertices), 3) or values.ndim > 3:
            raise ArgumentError("the vectors must have the shape "
                                f"(n, {len(self.mesh.vertices)}, 3) "
                                f"for `mesh.vertices`, not {values.shape}")
        capi.driver_add_structure(driver, self.mesh.handle, analysis, QUANTITIES.index(quantity),
                                  as_vector(abscissae, "times or frequencies"),
                                  np.ascontiguousarray(values).view(np.float64))


@dataclass(frozen=True, eq=False)
class Modes(Structure):
    """Shapes (modes, vertices, 3), each of which is a source and is taken as a velocity.

    With `elastic`, they are a structure instead, and need a modal mass of 1 and their natural
    `frequencies`. A solve takes only one shape.
    """

    mesh: Mesh
    shapes: ArrayLike
    frequencies: ArrayLike = ()

    def option(self) -> Option:
        return "modes", self

    def add_to(self, driver: Handle) -> None:
        self._add(driver, capi.ANALYSIS_MODAL, "velocity", self.frequencies,
                  as_array(self.shapes, "shapes"))


@dataclass(frozen=True, eq=False)
class Harmonic(Structure):
    """Complex amplitudes (frequencies, vertices, 3) for exp(+iωt), as a source of a response."""

    mesh: Mesh
    frequencies: ArrayLike
    values: ArrayLike
    quantity: str = "velocity"

    def option(self) -> Option:
        return "vibration", self

    def add_to(self, driver: Handle) -> None:
        given: Any = as_any_array(self.values, "values")
        self._add(driver, capi.ANALYSIS_HARMONIC, self.quantity, self.frequencies,
                  as_array(given.real, "values") + 1j * as_array(given.imag, "values"))


@dataclass(frozen=True, eq=False)
class Transient(Structure):
    """Frames (times, vertices, 3) of a "displacement", "velocity" or "acceleration"."""

    mesh: Mesh
    times: ArrayLike
    values: ArrayLike
    quantity: str = "velocity"

    def option(self) -> Option:
        return "vibration", self

    def add_to(self, driver: Handle) -> None:
        self._add(driver, capi.ANALYSIS_TRANSIENT, self.quantity, self.times,
                  as_array(self.values, "values"))
