"""Small problems for a coupling, and a structure that is far lighter than its fluid."""

import numpy as np
import scenes
import tdbem
from scipy.linalg import lu_factor, lu_solve


def mesh_of(polygons):
    xyz, numbers = np.unique(np.vstack(polygons).round(12) + 0.0, axis=0, return_inverse=True)
    return tdbem.Mesh(xyz, np.split(numbers.ravel(), np.cumsum(list(map(len, polygons)))[:-1]))


def lining():
    frequencies = np.geomspace(0.02, 2, 60)
    return tdbem.Material(frequencies, impedance=1 / scenes.lining(frequencies))


def square(parts, height=0):
    return scenes.rectangle([-1, -1, height], [2, 0, 0], [0, 2, 0], [parts, parts])


def cube():
    return scenes.box([-1, -1, -1], [1, 1, 1], 0.5)


SHAPES = {
    "sphere": lambda: (tdbem.Mesh.read("sphere:1"), {}),
    "cube": lambda: (mesh_of(cube()), {}),
    "thin plate": lambda: (mesh_of(scenes.box([0, 0, 0], [2, 1.5, 0.03], 0.25)), {}),
    "screen": lambda: (mesh_of(scenes.triangles(square(6))), {}),
    "baffled panel": lambda: (mesh_of(square(8)), {"mirror": "z=0"}),
    "cube with a fin": lambda: (
        mesh_of(cube() + scenes.rectangle([1, -1, 0], [1.5, 0, 0], [0, 2, 0], [3, 4])), {}),
    "cube under water": lambda: (mesh_of(cube()), {"mirror": "z=1.3:soft"}),
    "lined cube": lambda: (mesh_of(cube()), {"materials": lining()}),
    "room": lambda: (mesh_of(cube()), {"inside": True}),
    "room with a partition": lambda: (mesh_of(cube() + square(4)), {"inside": True}),
}


def couple(shape, history="exact", step_ratio=1):
    """The step is a multiple of the suggested one."""
    mesh, options = SHAPES[shape]()
    options |= {"boundary": "hard", "history": history, "threads": 1}
    step = tdbem.capi.problem_get_measure(tdbem.capi.problem_create(mesh.handle),
                                          tdbem.capi.PROBLEM_SUGGESTED_STEP)
    return tdbem.Coupling(tdbem.Problem(mesh, dt=step_ratio * step, **options))


def shake_light_faces(coupling, steps, stiffness, mass=1e-4):
    """Each face is a mass on a spring, with these values for a unit of area. Random forces act for
    20 steps. Gives the structure's energy after each step of the trapezoidal rule."""
    areas, dt = coupling.mesh.areas, coupling.time_step
    unit = np.eye(len(areas))
    impedance = np.column_stack([coupling.apply_face_impedance(column) for column in unit])
    factors = lu_factor(impedance + (2 * mass / dt + stiffness * dt / 2) * unit)
    forces = np.random.default_rng(1).standard_normal((20, len(areas)))
    rest = u = v = a = 0 * areas
    energies = np.empty(steps)
    for step in range(steps):
        force = (forces[step] if step < len(forces) else 0) - coupling.try_faces(rest)
        new = lu_solve(factors, force + mass * (2 * v / dt + a) - stiffness * (u + v * dt / 2))
        coupling.try_faces(new)
        coupling.accept()
        u, v, a = u + (v + new) * dt / 2, new, 2 * (new - v) / dt - a
        energies[step] = areas @ (mass * v ** 2 + stiffness * u ** 2) / 2
    return energies
