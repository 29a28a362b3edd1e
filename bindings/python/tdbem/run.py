"""Traces in time, from a run that has been solved."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .context import create_context
from .errors import ArgumentError
from .library import Array, Closable, Handle, as_rows, capi, filled
from .mesh import FilePath, Mesh


class Run(Closable):
    """The run that is saved in a directory. `summary` is the command's report, if it is known."""

    def __init__(self, directory: FilePath, summary: dict[str, Any] | None = None,
                 keeper: object = None, threads: int | None = None) -> None:
        self.directory, self.summary = directory, summary
        self._keeper = keeper  # Of a temporary directory.
        self._context = create_context()
        capi.context_set_threads(self._context, int(threads or 0))
        self._handle = capi.run_create()
        capi.run_set_context(self.handle, self._context)
        capi.run_load(self.handle, directory)

    def close(self) -> None:
        super().close()
        self._keeper = None

    def _problem(self) -> Handle:
        problem: Handle = capi.run_create_problem(self.handle)
        return problem

    @property
    def steps(self) -> int:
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

    def probes(self, points: ArrayLike, field: str = "scattered") -> Array:
        """The "scattered" or the "total" field at points (P, 3), with the shape (times, P)."""
        if field not in ("scattered", "total"):
            raise ArgumentError(f"`field` must be 'scattered' or 'total', not {field!r}")
        traces = capi.field_create_probes(self._problem(), as_rows(points, "points", 3))
        capi.field_set_context(traces, self._context)
        for source in range(capi.run_get_count(self.handle, capi.RUN_SOURCES) * (field == "total")):
            capi.field_add_source(traces, capi.run_create_source(self.handle, source))
        return self._evaluate(traces)

    def far_field(self, directions: ArrayLike) -> Array:
        """The limit of r u(r e, t + r / c) for directions e (P, 3), with the shape (times, P)."""
        traces = capi.field_create_far(self._problem(), as_rows(directions, "directions", 3))
        capi.field_set_context(traces, self._context)
        return self._evaluate(traces)

    def _evaluate(self, traces: Handle) -> Array:
        shape = self.steps + 1, capi.field_get_trace_count(traces)
        return filled(capi.run_evaluate, shape, self.handle, traces, 0, shape[0])
