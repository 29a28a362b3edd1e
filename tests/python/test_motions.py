"""Shapes and motions as arrays."""

import numpy as np
import pytest
import vibration
from acoustics import error

import tdbem

POINTS, TRIANGLES = vibration.ball(4)
K = np.array([0.5, 1, 1.5])


@pytest.fixture
def mesh():
    return tdbem.Mesh(POINTS, TRIANGLES)


def test_arrays_give_what_a_piston_does(mesh):
    along = np.tile([0.0, 0, 1], (len(POINTS), 1))
    frequencies = K / 2 / np.pi
    sources = [tdbem.Piston([0, 0, 1]), tdbem.Modes(mesh, [along]),
               tdbem.Harmonic(mesh, frequencies, [2j * along] * 3, "acceleration")]
    response = tdbem.Problem(mesh, crease_angle=30).response(
        sources, power=True, contributions=True, probes=[[0, 0, 3]], accuracy="none")
    matrix, (power, efficiency) = response.impedances(), response.power()
    assert error(matrix[0, 0], vibration.zonal_impedance(1, K)) < 0.04
    assert error(response.values[1], response.values[0]) < 0.025
    assert power[2] == pytest.approx(power[1] * (2 / K) ** 2, rel=1e-6)
    assert efficiency[2] == pytest.approx(efficiency[1], rel=1e-6)
    assert response.contributions()[:, 0] == pytest.approx(response.values)
    with pytest.raises(tdbem.Error, match="only at its own frequencies"):
        response.impulse(10)


def test_an_elastic_structure_rings_in_the_impulse_response(mesh):
    modes = tdbem.Modes(mesh, [0.2 * mesh.vertices], [0.2])
    response = tdbem.Problem(mesh, fluid_density=0.1).response(
        [modes, tdbem.PlaneWave([0, 0, 1])], (0.1, 0.3), probes=[[3, 0, 0]], elastic=0.02,
        frequencies=np.linspace(0.1, 0.3, 201), accuracy="none")
    wet, = response.summary["wet_frequencies"]
    peak = abs(response.modal_velocities()).argmax()
    assert response.frequencies[peak] == pytest.approx(wet, 0.01)
    times, impulse = response.impulse(2)
    assert abs(np.exp(-2j * np.pi * wet * times) @ impulse[0, :, 0]) == pytest.approx(
        abs(response.at([wet]).item()), 0.01)


def test_frames_give_what_a_signal_does(mesh):
    times, pulse = np.arange(0, 12, 0.5), tdbem.Gauss(6, 1.5)
    problem = tdbem.Problem(mesh, dt=0.25)
    frames = problem.solve(tdbem.Transient(mesh, times, pulse(times)[:, None, None] * POINTS))
    signal = problem.solve(tdbem.Modes(mesh, POINTS), pulse, steps=len(frames.times) - 1)
    assert error(frames.probes([[0, 2, 0]]), signal.probes([[0, 2, 0]])) < 0.002


def test_wrong_arrays(mesh):
    problem = tdbem.Problem(mesh)
    for source, cause in [(tdbem.Modes(mesh, POINTS.T), "must have the shape"),
                          (tdbem.Modes(mesh, np.nan * POINTS), "not finite"),
                          (tdbem.Harmonic(mesh, [2, 1], [POINTS] * 2), "must rise"),
                          (tdbem.Transient(mesh, [0, 1], [POINTS] * 2), "a response a harmonic")]:
        with pytest.raises(tdbem.ArgumentError, match=cause):
            problem.response(source, (0.1, 0.2), power=True)
