"""Sound that bodies scatter or radiate, by the space-time Galerkin boundary element method.

    mesh = tdbem.Mesh.read("head.ply", scale=0.001)
    problem = tdbem.Problem(mesh, speed=343, boundary="hard")
    result = problem.response([tdbem.PlaneWave([1, 0, 0])], band=(200, 4000), probes=points)

The classes are a thin layer on the C libraries, all of whose functions are in `tdbem.capi`.
"""

from .coupling import Coupling
from .decomposition import Decomposition, Hull
from .errors import ArgumentError, Error, Warning
from .library import capi
from .material import Material
from .mesh import Mesh
from .motions import Harmonic, Modes, Piston, Transient
from .problem import Problem
from .response import Response
from .run import Run
from .sources import Gauss, PlaneWave, PointSource, Ricker, Samples, Uniform, Velocity
from .tables import read_points
from .vibration import Vibration, read_vibration

__all__ = ["ArgumentError", "Coupling", "Decomposition", "Error", "Gauss", "Harmonic", "Hull",
           "Material", "Mesh", "Modes", "Piston", "PlaneWave", "PointSource", "Problem", "Response",
           "Ricker", "Run", "Samples", "Transient", "Uniform", "Velocity", "Vibration", "Warning",
           "capi", "read_points", "read_vibration"]


def __getattr__(name: str) -> str:
    # On demand, since pictures need no library.
    if name == "__version__":
        return str(capi.version_string())
    raise AttributeError(f"module 'tdbem' has no attribute '{name}'")
