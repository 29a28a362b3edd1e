"""What makes the sound, and the signals s(t) that drive it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import ArgumentError
from .library import Array, Handle, as_array, as_vector, capi, filled
from .mesh import FilePath
from .tables import read_table

Option = tuple[str, Any]
"""An option of the command, and its value."""


class Source:
    """What all sources are."""

    def option(self) -> Option:
        raise NotImplementedError


@dataclass(frozen=True)
class PlaneWave(Source):
    """The incident wave s(t - d·x / c), d being the direction normalised."""

    direction: ArrayLike

    def option(self) -> Option:
        return "plane-wave", as_vector(self.direction, "direction")


@dataclass(frozen=True)
class PointSource(Source):
    """The incident wave s(t - r / c) / (4π r)."""

    position: ArrayLike

    def option(self) -> Option:
        return "point-source", as_vector(self.position, "position")


@dataclass(frozen=True)
class Velocity(Source):
    """Faces that move into the fluid at s(t): a group, "all", "ball:x,y,z,R" or a sum "A+B"."""

    group: str | int = "all"

    def option(self) -> Option:
        return "velocity", self.group


@dataclass(frozen=True)
class Uniform(Source):
    """The radiated field equals s(t) all over a soft surface."""

    def option(self) -> Option:
        return "uniform", True


class Signal:
    """What all signals are."""

    def value(self) -> str | Array:
        """As the option --signal takes it."""
        raise NotImplementedError

    def create(self) -> Handle:
        handle: Handle = capi.signal_parse(self.value())
        return handle

    def __call__(self, times: ArrayLike) -> Array:
        """s at these times."""
        given = as_array(times, "times")
        return filled(capi.signal_evaluate, given.shape, self.create(), given)


@dataclass(frozen=True)
class Gauss(Signal):
    """exp(-((t - centre) / width)²)"""

    centre: float
    width: float

    def value(self) -> str:
        return "gauss:{!r},{!r}".format(*as_vector([self.centre, self.width], "Gauss").tolist())


@dataclass(frozen=True)
class Ricker(Signal):
    """(1 - 2a) exp(-a), with a = (π frequency (t - centre))². Its mean is zero, as a room needs."""

    centre: float
    frequency: float

    def value(self) -> str:
        numbers = as_vector([self.centre, self.frequency], "Ricker")
        return "ricker:{!r},{!r}".format(*numbers.tolist())


@dataclass(frozen=True)
class Samples(Signal):
    """A smooth curve through values at rising times, and 0 outside them."""

    times: ArrayLike
    values: ArrayLike

    @classmethod
    def read(cls, path: FilePath, si: bool = False, channel: int = 0) -> Samples:
        """Reads a CSV or a WAV file as --signal does."""
        return cls(*read_table(path, capi.TABLE_SAMPLES, si, channel).T)

    def value(self) -> Array:
        times, values = as_vector(self.times, "times"), as_vector(self.values, "values")
        if len(times) != len(values):
            raise ArgumentError(f"there are {len(times)} times, but {len(values)} values")
        return np.column_stack([times, values])

    def create(self) -> Handle:
        handle: Handle = capi.signal_create_samples(*self.value().T)
        return handle
