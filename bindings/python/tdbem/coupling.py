"""A fluid that a structural code drives step by step."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from .context import Progress, create_context
from .errors import ArgumentError
from .library import Array, Closable, Handle, as_array, as_rows, as_vector, capi, filled
from .mesh import Mesh
from .problem import Problem
from .sources import PlaneWave, PointSource, Signal


def create_operator(problem: Handle, context: Handle, options: dict[str, Any]) -> Handle:
    """With those of a Problem's options that belong to the operator."""
    op: Handle = capi.operator_create(problem)
    capi.operator_set_context(op, context)
    capi.operator_set_history(op, capi.HISTORY_EXACT_IF_FITS)
    for name in ("history", "method", "storage", "tolerance", "order", "memory_limit"):
        value = options.get(name)
        if isinstance(value, str) and name in ("history", "method", "storage"):
            value = getattr(capi, f"{name}_{value}".upper().replace("-", "_"))
        if value is not None:
            getattr(capi, f"operator_set_{name}")(op, value)
    return op


class Coupling(Closable):
    """The fluid of a problem with hard or absorbing walls, at rest at t = 0.

    In each step, try the velocities at its end, which is `time + time_step`, as often as you like.
    Then accept the last try. Faces and vertices are those of `mesh`, which is the problem's
    `prepared_mesh()`. The `normals` (faces, 3) point into the fluid.
    """

    def __init__(self, problem: Problem, progress: Progress = None) -> None:
        if not isinstance(problem, Problem):
            raise ArgumentError(f"`problem` must be a tdbem.Problem, not {type(problem).__name__}")
        self._context = create_context(progress)
        capi.context_set_threads(self._context, problem._options.get("threads") or 0)
        self._problem = capi.driver_create_problem(problem._driver(progress=progress).handle)
        capi.problem_set_absorbing_interior(self._problem, 1)
        self._handle = capi.coupling_create(
            create_operator(self._problem, self._context, problem._options))
        self._waves: list[Handle] = []
        self._unknowns = capi.problem_get_count(self._problem, capi.PROBLEM_UNKNOWNS)
        self.mesh = Mesh.from_handle(capi.problem_create_mesh(self._problem))
        self.normals = filled(capi.coupling_get_normals, (self.mesh.face_count, 3), self.handle)
        self.time_step: float = capi.problem_get_measure(self._problem, capi.PROBLEM_TIME_STEP)

    def add_wave(self, wave: PlaneWave | PointSource, signal: Signal) -> None:
        """Adds an incident wave, before the first try. The pressures then include it."""
        if not isinstance(wave, (PlaneWave, PointSource)) or not isinstance(signal, Signal):
            raise ArgumentError("a wave is a PlaneWave or a PointSource, with a signal like Gauss")
        is_plane = isinstance(wave, PlaneWave)
        create = capi.source_create_plane_wave if is_plane else capi.source_create_point
        source = create(signal.create(), wave.option()[1])
        capi.coupling_add_source(self.handle, source)
        self._waves.append(source)

    def try_faces(self, velocities: ArrayLike) -> Array:
        """Gives the mean pressures (faces,) for the normal velocities (faces,)."""
        given = as_vector(velocities, "velocities")
        return filled(capi.coupling_try_faces, len(self.normals), self.handle, given)

    def try_vertices(self, velocities: ArrayLike) -> Array:
        """Gives the forces (vertices, 3) on the structure for the velocities (vertices, 3)."""
        given = as_rows(velocities, "velocities", 3)
        return filled(capi.coupling_try_vertices, given.shape, self.handle, given)

    def accept(self) -> None:
        """Ends the step with its last try."""
        capi.coupling_accept(self.handle)

    def apply_face_impedance(self, velocities: ArrayLike) -> Array:
        """The rise of a try's pressures (faces,), if its velocities rise by these."""
        given = as_vector(velocities, "velocities")
        return filled(capi.coupling_apply_face_impedance, len(self.normals), self.handle, given)

    def apply_vertex_impedance(self, velocities: ArrayLike) -> Array:
        """The fall of a try's forces (vertices, 3), if its velocities rise by these."""
        given = as_rows(velocities, "velocities", 3)
        return filled(capi.coupling_apply_vertex_impedance, given.shape, self.handle, given)

    def project_impedance(self, shapes: ArrayLike) -> Array:
        """The damping matrix (n, n) that a step adds to shapes (n, vertices, 3)."""
        given = as_array(shapes, "shapes")
        if given.ndim != 3 or given.shape[2] != 3:
            raise ArgumentError(f"`shapes` must have the shape (n, vertices, 3), not {given.shape}")
        count = len(given)
        return filled(capi.coupling_project_impedance, (count, count), self.handle, count, given)

    @property
    def steps(self) -> int:
        """How many have been accepted."""
        return int(capi.coupling_get_step_count(self.handle))

    @property
    def time(self) -> float:
        """At the end of the last step that was accepted."""
        return self.steps * self.time_step

    @property
    def density(self) -> Array:
        """The unknowns of the last step that was accepted. Keep them for `probes`."""
        return filled(capi.coupling_get_density, self._unknowns, self.handle)

    def probes(self, points: ArrayLike, densities: ArrayLike, field: str = "scattered") -> Array:
        """The "scattered" or the "total" field at points (P, 3), from the densities of the first
        n steps. It has the shape (n + 1, P), for t = 0, dt, ..., n dt."""
        if field not in ("scattered", "total"):
            raise ArgumentError(f"`field` must be 'scattered' or 'total', not {field!r}")
        xyz = as_rows(points, "points", 3)
        steps = as_rows(densities, "densities", self._unknowns)
        probes = capi.field_create_probes(self._problem, xyz)
        capi.field_set_context(probes, self._context)
        for wave in self._waves if field == "total" else []:
            capi.field_add_source(probes, wave)
        samples = len(steps) + 1
        return filled(capi.field_evaluate, (samples, len(xyz)), probes, 0, steps, 0, samples)
