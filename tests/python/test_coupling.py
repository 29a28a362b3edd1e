"""A coupling against closed forms and against the solver, with ρ = c = 1 unless they are given."""

import numpy as np
import pytest
import scenes
import tdbem
from acoustics import error, pulsating_sphere
from coupled_shapes import couple, cube, lining, mesh_of, shake_light_faces, square
from scipy.special import j1, struve
from tdbem import capi


def coupling_on(mesh, **options):
    return tdbem.Coupling(tdbem.Problem(mesh, **{"boundary": "hard", "threads": 1} | options))


def unit_sphere():
    """With the volume of the true one."""
    mesh = tdbem.Mesh.read("sphere:1")
    volume = mesh.areas @ (mesh.centroids * mesh.normals).sum(axis=1) / 3
    return tdbem.Mesh(mesh.vertices * np.cbrt(4 * np.pi / 3 / volume), mesh.faces)


def pulse(t):
    return np.exp(-((t - 6) / 1.5) ** 2)


def drive(coupling, shape, steps):
    """Gives the times, and the pressures and densities if the faces move with the pulse."""
    times = coupling.time_step * np.arange(1, steps + 1)
    pressures, densities = [], []
    for t in times:
        pressures.append(coupling.try_faces(pulse(t) * shape))
        coupling.accept()
        densities.append(coupling.density)
    return times, np.array(pressures), np.array(densities)


def filtered(times, transfer):
    """The pulse through a function of the wave number."""
    k = 2 * np.pi * np.fft.rfftfreq(4 * len(times), times[0]) + 1e-9
    return np.fft.irfft(transfer(k) * np.fft.rfft(pulse(times), 4 * len(times)))[:len(times)]


@pytest.mark.parametrize("wall, admittance", [
    ({}, lambda k: 0), ({"history": "fast"}, lambda k: 0), ({"admittance": 0.7}, lambda k: 0.7),
    ({"materials": lining}, lambda k: scenes.lining(k / (2 * np.pi)))],
    ids=["hard", "fast", "absorbing", "lined"])
def test_a_pulsating_sphere(wall, admittance):
    wall = {name: value() if callable(value) else value for name, value in wall.items()}
    coupling = coupling_on(unit_sphere(), **wall)
    # The faces have more area than the sphere, and must give its volume velocity.
    shape = np.full(192, 4 * np.pi / coupling.mesh.areas.sum())
    times, pressures, densities = drive(coupling, shape, 150)
    for distance, found in [(1, np.average(pressures, axis=1, weights=coupling.mesh.areas)),
                            (2, coupling.probes([0, 2, 0], densities)[1:, 0])]:
        exact = filtered(times, lambda k: pulsating_sphere(k, admittance(k))
                         * np.exp(-1j * k * distance) / distance)
        assert error(found, exact) < 0.01


@pytest.mark.parametrize("history", ["exact", "fast"])
def test_a_piston_in_a_baffle(history):
    sides = 16
    radii = np.linspace(0, 1, 6) * np.sqrt(2 * np.pi / sides / np.sin(2 * np.pi / sides))
    disc = mesh_of(scenes.revolved([(radius, 0) for radius in radii], sides))
    coupling = coupling_on(disc, mirror="z=0", history=history)
    times, pressures, _ = drive(coupling, np.ones(disc.face_count), 200)
    exact = filtered(times, lambda k: 1 - (j1(2 * k) - 1j * struve(1, 2 * k)) / k)
    assert error(pressures @ disc.areas / np.pi, exact) < 0.01


def test_a_piston_in_a_soft_baffle_bears_half_the_load_of_a_screen():
    mesh = mesh_of(square(4))
    whole, half = (drive(coupling_on(mesh, **options), np.ones(16), 50)[1]
                   for options in ({}, {"mirror": "z=0:soft"}))
    assert error(2 * half, whole) < 1e-5


def test_a_room_is_a_spring_and_a_face_outside_it_bears_nothing():
    mesh = mesh_of(cube() + square(2, height=3))
    coupling = coupling_on(mesh, inside=True, speed=1.5, fluid_density=3)
    is_outside = coupling.mesh.centroids[:, 2] > 2
    _, pressures, _ = drive(coupling, np.ones(mesh.face_count), 130)
    displaced = 24 * 1.5 * np.sqrt(np.pi)
    assert pressures[-1, ~is_outside] == pytest.approx(3 * 1.5 ** 2 * displaced / 8, rel=0.01)
    assert is_outside.sum() == 4 and not pressures[:, is_outside].any()


def test_a_wave_pushes_a_sphere_at_rest():
    coupling = coupling_on(unit_sphere())
    coupling.add_wave(tdbem.PlaneWave([0, 0, 1]), tdbem.Gauss(6, 1.5))
    forces, densities = [], []
    for _ in range(120):
        forces.append(coupling.try_vertices(np.zeros((98, 3)))[:, 2].sum())
        coupling.accept()
        densities.append(coupling.density)
    times = coupling.time_step * np.arange(1, 121)
    exact = filtered(times, lambda k: 4j * np.pi * k * np.exp(1j * k) / (2 + 2j * k - k ** 2))
    assert error(np.array(forces), exact) < 0.01
    total, scattered = (coupling.probes([0, 0, 2], densities, field)[1:, 0]
                        for field in ("total", "scattered"))
    assert error(total - scattered, pulse(times - 2)) < 1e-12
    with pytest.raises(tdbem.Error, match="before the first try"):
        coupling.add_wave(tdbem.PointSource([0, 0, 3]), tdbem.Gauss(6, 1.5))


@pytest.mark.parametrize("shape", ["screen", "cube with a fin"])
def test_the_densities_are_those_of_a_solver(shape):
    coupling = couple(shape)
    motion = np.random.default_rng(1).standard_normal(len(coupling.normals))
    times, _, densities = drive(coupling, motion, 40)
    op = capi.operator_create(coupling._problem)
    capi.operator_assemble(op)
    solver = capi.solver_create(op)
    capi.solver_add_source(solver, capi.source_create_array(
        capi.QUANTITY_VELOCITY, times[0], len(motion), np.outer([0, *pulse(times)], motion)))
    solved = np.empty_like(densities)
    capi.solver_run(solver, len(times), solved)
    assert error(densities, solved) < 1e-10


@pytest.mark.parametrize("history", ["exact", "fast"])
def test_tries_differ_by_the_impedance_and_leave_no_trace(history):
    straight, hesitant = (couple("lined cube", history) for _ in range(2))
    random = np.random.default_rng(1)
    for _ in range(30):
        v, other = random.standard_normal((2, 98, 3))
        discarded = hesitant.try_vertices(v + other)
        forces = hesitant.try_vertices(v)
        assert error(forces - discarded, hesitant.apply_vertex_impedance(other)) < 1e-10
        with pytest.raises(tdbem.Error, match="not finite"):
            hesitant.try_vertices(1e308 * np.sign(v))
        assert np.array_equal(forces, straight.try_vertices(v))
        straight.accept()
        hesitant.accept()


def test_forces_do_the_work_of_the_pressures_on_any_polygon():
    corners = np.array([[0, 0, 0], [2, 0, 0], [1.5, 1, 0], [0.2, 0.7, 0], [1, -1, 0], [3, 1, 0],
                        [3.2, 0, 0], [2.5, 1.5, 0]])
    coupling = coupling_on(tdbem.Mesh(corners, [[0, 1, 2, 3], [1, 0, 4], [1, 6, 5, 7, 2]]),
                           mirror="z=0")
    mesh, normals = coupling.mesh, coupling.normals
    motions = np.random.default_rng(1).standard_normal((3, 2, 3))
    shapes, means = (np.array([shift + np.cross(turn, points) for shift, turn in motions])
                     for points in (mesh.vertices, mesh.centroids))
    means = (means * normals).sum(axis=2)
    pressures = np.array([coupling.apply_face_impedance(mean) for mean in means])
    matrix = coupling.project_impedance(shapes)
    assert error(matrix, means * mesh.areas @ pressures.T) < 1e-8
    assert np.linalg.eigvalsh(matrix).min() > 0


@pytest.mark.parametrize("shape, history", [("cube", "fast"), ("thin plate", "exact"),
                                            ("baffled panel", "fast")])
def test_very_light_faces_lose_energy(shape, history):
    energies = shake_light_faces(couple(shape, history, 2), 400, stiffness=0.3)
    assert energies[300:].max() < 0.5 * energies[:100].max()


@pytest.mark.parametrize("shape, dashpot", [("cube", 1), ("screen", 2)])
def test_the_manuals_dashpots_bound_the_impedance(shape, dashpot):
    coupling = couple(shape)
    impedance = [coupling.apply_face_impedance(row) for row in np.eye(len(coupling.normals))]
    assert 0.9 * dashpot < np.linalg.eigvalsh(impedance).max() < dashpot


def test_wrong_calls_say_what_to_do():
    mesh = tdbem.Mesh.read("sphere:0")
    with pytest.raises(tdbem.Error, match="soft wall"):
        coupling_on(mesh, boundary="soft")
    coupling = coupling_on(mesh)
    for call, words in [(coupling.accept, "no try to accept"),
                        (lambda: coupling.try_faces(np.zeros(47)), "must have 48"),
                        (lambda: coupling.try_vertices(np.zeros((3, 26))), r"shape \(n, 3\)"),
                        (lambda: coupling.try_faces([0] * 47 + [np.nan]), "at face 47"),
                        (lambda: coupling.project_impedance(np.ones((2, 13, 3))), "26 vertices"),
                        (lambda: coupling.add_wave(tdbem.Velocity(), tdbem.Gauss(6, 1)), "a wave")]:
        with pytest.raises(tdbem.Error, match=words):
            call()
