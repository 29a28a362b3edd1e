"""A surface with its fluid and its walls, and all that can be computed on it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .context import Progress
from .driver import Driver, warn_of_ignored
from .errors import ArgumentError
from .library import Closable, capi, filled
from .mesh import FilePath, Mesh
from .response import Response
from .run import Run
from .sources import Option, Signal, Source
from .temporary import TemporaryFolder


def options_of(sources: Source | Iterable[Source]) -> list[Option]:
    given = list(sources) if isinstance(sources, Iterable) else [sources]
    if not all(isinstance(source, Source) for source in given):
        raise ArgumentError("a source must be a PlaneWave, a PointSource, a Velocity or Uniform, "
                            "or a Piston, Modes, Harmonic or Transient")
    return [source.option() for source in given]


class Problem(Closable):
    """A mesh with the command's options for the problem, which are spelt with _ for -.

    Among them are `speed`, `boundary`, `inside`, `dt`, `fluid_density`, `max_edge`, `history`,
    `tolerance` and `threads`. An option that may be repeated takes a list, or a dict by group:
    `mirror=["x=0", "z=0:soft"]`, `admittance={"carpet": 0.2}`, `absorption={"all": "wool.csv"}`,
    `fluid={"bladder": (1.24, 345)}`.
    `admittance` may also be one number, or one for each of `mesh.faces`. `materials` takes a
    Material, or a dict of them by group. A method passes over those of the problem's options
    that its command lacks, and warns of such an option that it is given itself.
    """

    def __init__(self, mesh: Mesh, **options: Any) -> None:
        if not isinstance(mesh, Mesh):
            raise ArgumentError(f"`mesh` must be a tdbem.Mesh, not {type(mesh).__name__}")
        self._handle = capi.mesh_create_copy(mesh.handle)
        self._options = options
        if "out" in options:
            raise ArgumentError("`out` belongs to one result, so give it to `solve` or `response`")
        capi.driver_check(self._driver().handle, capi.TASK_INFO)

    def _driver(self, *sources: Option, progress: Progress = None, **options: Any) -> Driver:
        given = {name: value for name, value in options.items() if value is not None}
        return Driver(self.handle, [*(self._options | given).items(), *sources], progress)

    def info(self, sources: Source | Iterable[Source] = (), **options: Any) -> dict[str, Any]:
        """The report of `tdbem info`: the mesh as it is solved on, and what a run needs.

        With `band`, it takes the sources and the keywords of `response` or `hrtf`, and prices that.
        """
        driver = self._driver(*options_of(sources), **options)
        warn_of_ignored(capi.TASK_INFO, options)
        return driver.run(capi.TASK_INFO)

    def prepared_mesh(self) -> Mesh:
        """The mesh after uniting, `max_edge` and `crease_angle`."""
        problem = capi.driver_create_problem(self._driver().handle)
        return Mesh.from_handle(capi.problem_create_mesh(problem))

    def solve(self, source: Source | Iterable[Source], signal: Signal | FilePath | None = None,
              duration: float | None = None, steps: int | None = None, out: FilePath | None = None,
              progress: Progress = None, **options: Any) -> Run:
        """Marches for a duration or for some steps, as `tdbem solve` does with these options.

        The run is saved in `out`, or else in a temporary folder that goes with the Run. With `out`,
        `resume=True` goes on after Ctrl-C or extends the run, and `overwrite=True` replaces it.
        A Transient needs neither a signal nor a duration.
        """
        if out is None:
            out, options = TemporaryFolder(), {"frames": 1} | options
        driver = self._driver(
            *options_of(source), progress=progress, duration=duration, steps=steps, out=out,
            signal=signal.value() if isinstance(signal, Signal) else signal, **options)
        warn_of_ignored(capi.TASK_SOLVE, options)
        return Run(out, driver.run(capi.TASK_SOLVE)["threads"], progress)

    def response(self, sources: Source | Iterable[Source], band: ArrayLike | None = None,
                 probes: ArrayLike | None = None, frequencies: ArrayLike | None = None,
                 far_field: ArrayLike | None = None, out: FilePath | None = None,
                 progress: Progress = None, **options: Any) -> Response:
        """Gives each source's frequency response over a band, as `tdbem response` does.

        `far_field` takes directions, and `backscatter=True` puts each plane wave's own first.
        `plane_waves` adds a source for each direction. These three also take the command's grids,
        such as "circle:xy,36". `accuracy=0.01` makes the mesh and chooses the step for that error.
        With `out`, the command's files are kept there. Modes with frequencies and a Harmonic need
        no `band`. `power=True`, `contributions=True` and `elastic=zeta` are the command's options.
        `driver={"cone": sheet}` takes a file, or a dict such as {"Fs": 38, "Vas": "24 l", ...}.
        """
        return self._respond(capi.TASK_RESPONSE, out, frequencies, *options_of(sources),
                             progress=progress, band=band, probes=probes, far_field=far_field,
                             **options)

    def hrtf(self, left: str | None, right: str | None, band: ArrayLike, probes: ArrayLike,
             frequencies: ArrayLike | None = None, out: FilePath | None = None,
             progress: Progress = None, **options: Any) -> Response:
        """Gives the HRTFs of the ears, each a group, a ball or None. `out` gets a SOFA file."""
        return self._respond(capi.TASK_HRTF, out, frequencies, progress=progress, left=left,
                             right=right, band=band, probes=probes, **options)

    def _respond(self, task: int, out: FilePath | None, frequencies: ArrayLike | None,
                 *sources: Option, progress: Progress, **options: Any) -> Response:
        directory = TemporaryFolder() if out is None else out
        driver = self._driver(*sources, out=directory, frequencies=frequencies, progress=progress,
                              **options)
        warn_of_ignored(task, options)
        summary = driver.run(task)
        has_surface = "surface.h5" in summary["files"]
        return Response(capi.driver_take_response(driver.handle), summary,
                        directory=directory if has_surface else None)

    def matrices(self, progress: Progress = None) -> dict[int, Any]:
        """The matrices A_d by their lag d, as SciPy's csc_matrix and with the paper's signs."""
        from scipy.sparse import csc_matrix
        driver = self._driver(progress=progress, history="exact")
        capi.driver_check(driver.handle, capi.TASK_ASSEMBLE)
        op = capi.driver_create_operator(driver.handle)
        capi.operator_assemble(op)
        size, first, last = (capi.operator_get_count(op, what) for what in (
            capi.OPERATOR_UNKNOWNS, capi.OPERATOR_FIRST_LAG, capi.OPERATOR_LAST_LAG))
        matrices = {}
        for lag in range(first, last + 1):
            starts = np.empty(size + 1, np.int64)
            rows = np.empty(capi.operator_get_matrix_size(op, lag), np.int64)
            values = filled(capi.operator_get_matrix, len(rows), op, lag, starts, rows)
            matrices[lag] = csc_matrix((values, rows, starts), shape=(size, size))
        return matrices

    def __getstate__(self) -> tuple[Mesh, dict[str, Any]]:
        return Mesh.from_handle(self.handle), self._options

    def __setstate__(self, state: tuple[Mesh, dict[str, Any]]) -> None:
        self._handle, self._options = state[0].handle, state[1]
