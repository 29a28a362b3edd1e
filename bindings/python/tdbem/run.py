"""Traces in time, from a run that has been solved."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .context import Progress, create_context
from .errors import ArgumentError
from .library import Array, Closable, Handle, as_rows, capi, filled
from .mesh import FilePath, Mesh


class Run(Closable):
    """The run that is saved in a directory.

    `summary` is the command's report, or None if the run has not finished or has none.
    """

    def __init__(self, directory: FilePath, threads: int = 0, progress: Progress = None) -> None:
        context = create_context(progress)
        capi.context_set_threads(context, threads)
        self._handle = capi.run_create()
        capi.run_set_context(self.handle, context)
        capi.run_load(self.handle, directory)
        self._given: FilePath | None = directory  # A temporary folder lasts as long as this does.
        path = Path(os.fsdecode(directory))
        self.directory: Path = path.parent if path.is_file() else path
        self.summary = self._read_summary()

    def _read_summary(self) -> dict[str, Any] | None:
        try:
            summary = json.loads((self.directory / "summary.json").read_bytes())
            return dict(summary) if summary["steps"] == self.steps else None
        except (OSError, ValueError, LookupError):
            return None

    def close(self) -> None:
        """Also removes a temporary folder."""
        super().close()
        self._given = None

    def _problem(self) -> Handle:
        problem: Handle = capi.run_create_problem(self.handle)
        return problem

    @property
    def steps(self) -> int:
        """How many were solved, without those that only the far field needs."""
        return int(capi.run_get_count(self.handle, capi.RUN_STEPS))

    @property
    def times(self) -> Array:
        """Of the samples of a trace: 0, dt, ..., steps dt."""
        step = capi.problem_get_measure(self._problem(), capi.PROBLEM_TIME_STEP)
        return np.arange(self.steps + 1) * float(step)

    @property
    def mesh(self) -> Mesh:
        """As it was solved on."""
        return Mesh.from_handle(capi.problem_create_mesh(self._problem()))

    @property
    def density(self) -> Array:
        """The unknowns of each step, laid out as <tdbem/problem.h> says."""
        shape = self.steps, capi.run_get_count(self.handle, capi.RUN_UNKNOWNS)
        return filled(capi.run_get_density, shape, self.handle, 0, self.steps)

    def probes(self, points: ArrayLike, field: str | None = None) -> Array:
        """The "scattered" or the "total" field at points (P, 3), with the shape (times, P).

        By default it is the `field` that the run was solved with, which is else the scattered one.
        """
        if field is None:
            field = (self.summary or {}).get("field", "scattered")
        if field not in ("scattered", "total"):
            raise ArgumentError(f"`field` must be 'scattered' or 'total', not {field!r}")
        xyz = as_rows(points, "points", 3)
        return filled(capi.run_evaluate_probes, (self.steps + 1, len(xyz)), self.handle, xyz,
                      getattr(capi, f"FIELD_{field.upper()}"))

    def far_field(self, directions: ArrayLike) -> Array:
        """The limit of r u(r e, t + r / c) for directions e (P, 3), with the shape (times, P).

        For a body far from the origin, give them to `solve` as `far_field` too. The last rows may
        else need steps that the run lacks, and are then NaN, with a warning.
        """
        xyz = as_rows(directions, "directions", 3)
        return filled(capi.run_evaluate_far, (self.steps + 1, len(xyz)), self.handle, xyz)
