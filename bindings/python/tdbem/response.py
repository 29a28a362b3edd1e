"""Frequency responses."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .context import Progress
from .driver import Driver
from .errors import ArgumentError
from .library import Array, Closable, Handle, as_vector, capi, filled
from .mesh import FilePath, Mesh
from .temporary import TemporaryFolder

DECAY_PARAMETERS = ("edt", "t20", "t30", "c80", "d50")
CTA2034_CURVES = ("on_axis", "listening_window", "early_reflections", "sound_power",
                  "early_reflections_di", "sound_power_di")


class Response(Closable):
    """The spectra of the traces over that of the signal, with the time factor exp(+iωt).

    `values` (sources, probes, F) and `far_values` (sources, directions, F) are complex, at the
    `frequencies` (F,), as in response.csv and far_response.csv. `errors` (sources, F) are the
    estimates of error.csv, or NaN with `accuracy="none"`. `summary` is the command's report.
    """

    def __init__(self, handle: Handle, summary: dict[str, Any],
                 frequencies: ArrayLike | None = None, directory: FilePath | None = None) -> None:
        self._directory = directory  # A temporary folder lasts as long as this does.
        self._handle, self.summary = handle, summary
        if frequencies is None:
            frequencies = filled(capi.response_get_frequencies,
                                 self._count(capi.RESPONSE_FREQUENCIES), handle)
        self.frequencies: Array = as_vector(frequencies, "frequencies").copy()
        self.values = self.at(self.frequencies)
        self.far_values = self.far_at(self.frequencies)
        self.errors = self.errors_at(self.frequencies)

    def _count(self, what: int) -> int:
        return int(capi.response_get_count(self.handle, what))

    def _of_sources(self, function: Callable[..., Any], shape: tuple[int, ...], *arguments: Any,
                    dtype: Any = np.float64) -> Array:
        values = np.empty((self._count(capi.RESPONSE_SOURCES), *shape), dtype)
        for source in range(len(values) if values.size else 0):
            function(self.handle, source, *arguments, values[source].view(np.float64))
        return values

    def _spectra(self, function: Callable[..., Any], traces: int, frequencies: ArrayLike) -> Array:
        lines = as_vector(frequencies, "frequencies")
        return self._of_sources(function, (self._count(traces), len(lines)), lines,
                                dtype=np.complex128)

    def at(self, frequencies: ArrayLike) -> Array:
        """Like `values`, at any frequencies in the band. Nothing is solved again."""
        return self._spectra(capi.response_evaluate, capi.RESPONSE_PROBES, frequencies)

    def far_at(self, frequencies: ArrayLike) -> Array:
        """Like `far_values`. For a plane wave, its level in dB is the target strength."""
        return self._spectra(capi.response_evaluate_far, capi.RESPONSE_DIRECTIONS, frequencies)

    def errors_at(self, frequencies: ArrayLike) -> Array:
        """Like `errors`, at any frequencies in the band."""
        lines = as_vector(frequencies, "frequencies")
        return self._of_sources(capi.response_estimate_errors, (len(lines),), lines)

    def _lines(self, frequencies: ArrayLike | None) -> Array:
        return self.frequencies if frequencies is None else as_vector(frequencies, "frequencies")

    def power(self, frequencies: ArrayLike | None = None) -> tuple[Array, Array]:
        """The radiated power and the efficiency, each (sources, F). It needs `power=True`."""
        lines = self._lines(frequencies)
        values = self._of_sources(capi.response_evaluate_power, (len(lines), 2), lines)
        return values[..., 0], values[..., 1]

    def impedances(self, frequencies: ArrayLike | None = None) -> Array:
        """Those of impedance.csv, as (sources, receivers, F). It needs `power=True`."""
        return self._spectra(capi.response_evaluate_impedances, capi.RESPONSE_SOURCES,
                             self._lines(frequencies))

    def contributions(self, frequencies: ArrayLike | None = None) -> Array:
        """What each of `summary["contributing_groups"]` sends, as (sources, groups, probes, F)."""
        lines = self._lines(frequencies)
        shape = (self._count(capi.RESPONSE_CONTRIBUTING_GROUPS), self._count(capi.RESPONSE_PROBES),
                 len(lines))
        return self._of_sources(capi.response_evaluate_contributions, shape, lines,
                                dtype=np.complex128)

    def modal_velocities(self, frequencies: ArrayLike | None = None) -> Array:
        """With which an `elastic` structure answers each source, as (sources, modes, F)."""
        return self._spectra(capi.response_evaluate_modal_velocities, capi.RESPONSE_ELASTIC_MODES,
                             self._lines(frequencies))

    def drivers(self, frequencies: ArrayLike | None = None) -> tuple[Array, Array]:
        """The electrical impedance and the peak excursion, each (sources, F), or NaN."""
        lines = self._lines(frequencies)
        values = self._of_sources(capi.response_evaluate_transducer, (len(lines), 3), lines)
        return values[..., :2] @ [1, 1j], values[..., 2]

    def polars(self, frequencies: ArrayLike | None = None) -> tuple[Array, Array]:
        """The angles in degrees, and the pressures at 1 m as (sources, 2, angles, F).

        The horizontal plane comes before the vertical one. It needs an `axis` or a `driver`.
        """
        lines = self._lines(frequencies)
        angles = np.linspace(-180, 180, capi.POLAR_ANGLES + 1)[1:]
        return angles, self._of_sources(capi.response_evaluate_polars,
                                        (2, len(angles), len(lines)), lines, dtype=np.complex128)

    def cta2034(self, frequencies: ArrayLike | None = None) -> dict[str, Array]:
        """The curves of cta2034.csv by their names, each (sources, F) and in dB."""
        lines = self._lines(frequencies)
        values = self._of_sources(capi.response_evaluate_cta2034,
                                  (len(lines), len(CTA2034_CURVES)), lines)
        return dict(zip(CTA2034_CURVES, np.moveaxis(values, -1, 0)))

    def solved_mesh(self) -> Mesh:
        """The mesh that gave the results."""
        return Mesh.from_handle(capi.problem_create_mesh(capi.response_create_problem(self.handle)))

    def surface_at(self, frequencies: ArrayLike) -> Array:
        """The pressure on each face of `solved_mesh()`, with the shape (sources, faces, F).

        It needs `keep_surface=True`. On a screen it is the difference between the two sides, and
        on a soft wall it is the density.
        """
        lines = as_vector(frequencies, "frequencies")
        shape = self.solved_mesh().face_count, len(lines), 2
        return np.asarray(self._of_sources(capi.response_get_face_means, shape, lines) @ [1, 1j])

    def evaluate(self, probes: ArrayLike | None = None, far_field: ArrayLike | None = None,
                 frequencies: ArrayLike | None = None, progress: Progress = None,
                 **options: Any) -> Response:
        """The spectra at other probes or directions, without solving, as `tdbem evaluate` does.

        It needs `keep_surface=True`, and the `frequencies` must be among this response's own.
        """
        if self._directory is None:
            raise ArgumentError("this response has no surface: compute it with keep_surface=True")
        out = TemporaryFolder()
        given = {"run": self._directory, "out": out, "probes": probes, "far_field": far_field,
                 "frequencies": frequencies}
        driver = Driver(self.solved_mesh().handle, (given | options).items(), progress)
        summary = driver.run(capi.TASK_EVALUATE)
        return Response(capi.driver_take_response(driver.handle), summary)

    def bands(self) -> tuple[Array, Array]:
        """The centres of the third octaves in the band, and levels in dB (sources, probes, n)."""
        count = self._count(capi.RESPONSE_THIRD_OCTAVES)
        return (filled(capi.response_get_band_centres, count, self.handle, 3), self._of_sources(
            capi.response_get_band_levels, (self._count(capi.RESPONSE_PROBES), count)))

    def decay(self) -> tuple[Array, dict[str, Array]]:
        """The centres of the octaves in the band, and edt, t20, t30, c80 and d50 of ISO 3382-1.

        Each has the shape (sources, probes, n), and is NaN where the run cannot tell.
        """
        count = self._count(capi.RESPONSE_OCTAVES)
        values = self._of_sources(capi.response_get_decay, (
            self._count(capi.RESPONSE_PROBES), count, len(DECAY_PARAMETERS)))
        return (filled(capi.response_get_band_centres, count, self.handle, 1),
                dict(zip(DECAY_PARAMETERS, np.moveaxis(values, -1, 0))))

    def impulse(self, rate: float) -> tuple[Array, Array]:
        """Times at this rate, and the impulse responses in the band (sources, times, probes)."""
        if not isinstance(rate, Real) or not 0 < float(rate) < np.inf:
            raise ArgumentError(f"`rate` must be a positive number, not {rate!r}")
        start, end = (capi.response_get_measure(self.handle, what)
                      for what in (capi.RESPONSE_IMPULSE_START, capi.RESPONSE_IMPULSE_END))
        times = start + np.arange(int((end - start) * rate) + 1) / rate
        return times, self._of_sources(capi.response_get_impulse,
                                       (len(times), self._count(capi.RESPONSE_PROBES)), rate)
